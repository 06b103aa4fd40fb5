//! The state of an evaluation: the instance as tables, the variables in scope, and the cache.
//!
//! A cached result is keyed by all that it depends on: the term, the context, and what each of its free
//! variables stands for. The cache is emptied before each public call, since a term's identity holds only while
//! the term lives, and whenever the overflow mode changes.

use reach_ast::{Overflow, Term, TermId, Var, with_stack};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::atoms::Atoms;
use crate::error::{Budget, Evaluated};
use crate::formula::Context;
use crate::table::Table;
use crate::{Atom, EvalError, Instance};

/// A cache entry takes about as much memory as this many cells of a table.
const STEPS_PER_ENTRY: usize = 32;

/// A value, and whether an integer overflowed on the way to it.
#[derive(Clone, Debug)]
pub(crate) struct Tracked<T> {
    pub(crate) value: T,
    pub(crate) overflows: bool,
}

impl<T> Tracked<T> {
    /// Gives the value, and adds its overflow to `overflows`.
    pub(crate) fn note(self, overflows: &mut bool) -> T {
        *overflows |= self.overflows;
        self.value
    }
}

/// What a variable stands for.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub(crate) value: Table,
    /// Whether an effectively universal quantifier takes the variable over `Int`.
    pub(crate) skips_overflow: bool,
    /// Slots with the same identity are equal.
    identity: u64,
}

pub(crate) type Cache<T> = FxHashMap<(TermId, Option<Context>, SmallVec<[u64; 3]>), T>;

#[derive(Debug)]
pub(crate) struct Machine {
    pub(crate) atoms: Atoms,
    pub(crate) arithmetic_width: u32,
    pub(crate) sequence_length: u32,
    pub(crate) sigs: Vec<Table>,
    pub(crate) fields: Vec<Table>,
    pub(crate) strings: Table,
    /// `univ` without the integers.
    pub(crate) objects_and_strings: Table,
    pub(crate) witnesses: Vec<(Var, Table)>,
    pub(crate) variables: FxHashMap<Var, Slot>,
    pub(crate) budget: Budget,
    pub(crate) forbids_overflow: bool,
    pub(crate) exprs: Cache<Tracked<Table>>,
    pub(crate) ints: Cache<Tracked<i32>>,
    pub(crate) formulas: Cache<bool>,
    /// How many variables the enclosing terms have declared.
    depth: usize,
    slots_made: u64,
}

impl Machine {
    pub(crate) fn new(instance: &Instance, work_limit: u64) -> Evaluated<Self> {
        let Instance { bit_width, arithmetic_width, sequence_length, .. } = *instance;
        if !(bit_width == arithmetic_width && bit_width <= 30 || bit_width == 0 && arithmetic_width <= 32) {
            return Err(EvalError::Width { bit_width, arithmetic_width });
        }
        let (model, mut atoms) = (instance.model(), Atoms::new(bit_width));
        let sigs =
            model.sigs().map(|sig| atoms.table(instance.sig(sig), 1)).collect::<Evaluated<Vec<_>>>()?;
        let fields = model.fields().map(|field| atoms.table(instance.field(field), field.arity()));
        let fields = fields.collect::<Evaluated<_>>()?;
        let strings = instance.strings.iter().map(|text| atoms.number(&Atom::String(text.clone())));
        let strings = Table::new(1, strings.collect::<Evaluated<_>>()?);
        let top_level = model.sigs().filter(|&sig| model[sig].is_top_level());
        let present = top_level.flat_map(|sig| sigs[sig.index()].cells()).chain(strings.cells());
        Ok(Self {
            objects_and_strings: Table::new(1, present.copied().collect()),
            atoms,
            arithmetic_width,
            sequence_length,
            sigs,
            fields,
            strings,
            witnesses: Vec::new(),
            variables: FxHashMap::default(),
            budget: Budget::new(work_limit),
            forbids_overflow: false,
            exprs: Cache::default(),
            ints: Cache::default(),
            formulas: Cache::default(),
            depth: 0,
            slots_made: 0,
        })
    }

    /// Empties the cache, and sets the overflow mode.
    pub(crate) fn restart(&mut self, overflow: Overflow) {
        self.forbids_overflow = overflow == Overflow::Forbid;
        self.exprs.clear();
        self.ints.clear();
        self.formulas.clear();
    }

    /// Gives a variable a value, and returns what it stood for before.
    pub(crate) fn assign(&mut self, var: Var, value: Table, skips_overflow: bool) -> Option<Slot> {
        self.slots_made += 1;
        let number = match *value.cells() {
            [atom] => u64::from(atom),
            _ => u64::from(u32::MAX) + self.slots_made,
        };
        let identity = number * 2 + u64::from(skips_overflow);
        self.variables.insert(var, Slot { value, skips_overflow, identity })
    }

    /// Runs `body` while a variable has a value.
    pub(crate) fn with_variable<T>(
        &mut self,
        var: Var,
        value: Table,
        skips_overflow: bool,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let shadowed = self.assign(var, value, skips_overflow);
        self.depth += 1;
        let result = with_stack(|| body(self));
        self.depth -= 1;
        match shadowed {
            Some(slot) => self.variables.insert(var, slot),
            None => self.variables.remove(&var),
        };
        result
    }

    /// Whether the term can come up again with the same values: it is shared, or ignores an enclosing variable.
    pub(crate) fn may_recur(&self, term: Term<'_>) -> bool {
        term.is_shared() || term.free_vars().len() < self.depth
    }

    /// Looks a term up in a cache, and computes it if it is not there.
    pub(crate) fn cached<T: Clone>(
        &mut self,
        cache: fn(&mut Self) -> &mut Cache<T>,
        term: Term<'_>,
        context: Option<Context>,
        compute: impl FnOnce(&mut Self) -> Evaluated<T>,
    ) -> Evaluated<T> {
        self.budget.spend(2 * term.free_vars().len())?;
        let slots = term.free_vars().iter().filter_map(|var| self.variables.get(var));
        let key = (term.id(), context, slots.map(|slot| slot.identity).collect());
        if let Some(result) = cache(self).get(&key) {
            return Ok(result.clone());
        }
        self.budget.spend(STEPS_PER_ENTRY)?;
        let result = with_stack(|| compute(self))?;
        cache(self).insert(key, result.clone());
        Ok(result)
    }
}
