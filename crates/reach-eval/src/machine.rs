//! The state of an evaluation: the trace as tables, the time, the variables in scope, and the cache.
//!
//! A cached result is keyed by all that it depends on: the term, the context, the time, and what each of its free
//! variables stands for. The cache is emptied before each public call, since a term's identity holds only while
//! the term lives, and whenever the overflow mode or the length of a log changes.

use std::ops::RangeInclusive;

use reach_ast::{Expr, Overflow, Term, TermId, Var, with_stack};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::atoms::Atoms;
use crate::context::Context;
use crate::error::{Budget, Evaluated};
use crate::lasso::{Lasso, State};
use crate::table::Table;
use crate::taint::{Taint, Tracked};
use crate::violation::Findings;
use crate::{Atom, EvalError, Instance};

/// A cache entry takes about as much memory as this many cells of a table.
const STEPS_PER_ENTRY: usize = 32;

/// The entries and the cells at which the cache drops all that depends on a variable or on the time.
const CACHE_ENTRIES: usize = 1 << 16;
const CACHE_CELLS: usize = 1 << 24;

/// What declares a variable, as far as that bears on an overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binder {
    /// An effectively universal quantifier over `Int`.
    EveryInt,
    /// Another effectively universal quantifier, or a field's declaration.
    Every,
    /// An effectively existential quantifier, a comprehension or a sum.
    Other,
}

/// What a variable stands for.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub(crate) value: Table,
    identity: Identity,
}

/// Slots with the same identity are alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Identity {
    value: u64,
    /// If the variable can be blamed for an overflow: how deep it is declared, and what that overflow comes to.
    blame: Option<(u32, bool)>,
}

pub(crate) type Key = (TermId, Option<Context>, usize, SmallVec<[Identity; 2]>);

#[derive(Debug, Default)]
pub(crate) struct Caches {
    pub(crate) exprs: FxHashMap<Key, Tracked<Table>>,
    pub(crate) ints: FxHashMap<Key, Tracked<i64>>,
    pub(crate) formulas: FxHashMap<Key, bool>,
    /// For a temporal operator: the times that its last walk passed, and the truth that it has at them all.
    pub(crate) walks: FxHashMap<Key, (RangeInclusive<usize>, bool)>,
    /// What has been added since it last made room.
    entries: usize,
    pub(crate) cells: usize,
}

impl Caches {
    fn make_room(&mut self) {
        let is_constant = |key: &Key| key.2 == 0 && key.3.is_empty();
        self.exprs.retain(|key, _| is_constant(key));
        self.ints.retain(|key, _| is_constant(key));
        self.formulas.retain(|key, _| is_constant(key));
        if self.walks.len() > 16 * CACHE_ENTRIES {
            self.walks.clear();
        }
        (self.entries, self.cells) = (0, 0);
    }
}

#[derive(Debug)]
pub(crate) struct Machine {
    pub(crate) atoms: Atoms,
    pub(crate) arithmetic_width: u32,
    pub(crate) sequence_length: u32,
    pub(crate) lasso: Lasso,
    /// The steps since the start of the trace.
    pub(crate) now: usize,
    pub(crate) strings: Table,
    pub(crate) witnesses: Vec<(Var, Table)>,
    pub(crate) variables: FxHashMap<Var, Slot>,
    pub(crate) budget: Budget,
    pub(crate) forbids_overflow: bool,
    pub(crate) caches: Caches,
    /// The latest time at which anything has been read.
    pub(crate) furthest: usize,
    /// Whether `Int` or `seq/Int` has been written out, or the bit width read in another way.
    pub(crate) has_listed_ints: bool,
    pub(crate) findings: Findings,
    /// How many variables the enclosing terms have declared.
    depth: usize,
    slots_made: u64,
}

impl Machine {
    /// There must be a state, and one at any `loop_start`.
    pub(crate) fn new(states: &[Instance], loop_start: Option<usize>, is_unbounded: bool) -> Evaluated<Self> {
        let Instance { bit_width, arithmetic_width, sequence_length, ref strings, .. } = states[0];
        if !(bit_width == arithmetic_width && bit_width <= 30 || bit_width == 0 && arithmetic_width <= 32) {
            return Err(EvalError::Width { bit_width, arithmetic_width });
        }
        let mut atoms = Atoms::new(bit_width, is_unbounded);
        let lasso = Lasso::new(states, loop_start, &mut atoms)?;
        let strings = strings.iter().map(|text| atoms.number(&Atom::String(text.clone())));
        let strings = Table::new(1, strings.collect::<Evaluated<_>>()?);
        Ok(Self {
            atoms,
            arithmetic_width,
            sequence_length,
            lasso,
            now: 0,
            strings,
            witnesses: Vec::new(),
            variables: FxHashMap::default(),
            budget: Budget::new(u64::MAX),
            forbids_overflow: false,
            caches: Caches::default(),
            furthest: 0,
            has_listed_ints: false,
            findings: Findings::default(),
            depth: 0,
            slots_made: 0,
        })
    }

    /// Empties the cache, refills the budget, goes to the first state, and sets the overflow mode.
    pub(crate) fn restart(&mut self, overflow: Overflow) {
        self.forbids_overflow = overflow == Overflow::Forbid;
        self.now = 0;
        self.budget.refill();
        self.lasso.traits.clear();
        self.caches = Caches::default();
    }

    /// A relation of the present state, which may be past the end of a log.
    pub(crate) fn stored(&self, table: &Table, varies: bool) -> Tracked<Table> {
        let is_unknown = varies && self.now >= self.lasso.known;
        Tracked { value: table.clone(), taint: if is_unknown { Taint::Skipped } else { Taint::Clean } }
    }

    /// The atoms of the top-level signatures.
    pub(crate) fn objects(&self) -> Tracked<Table> {
        self.stored(&self.state().objects, self.lasso.objects_vary)
    }

    /// Whether a term can be tainted now.
    pub(crate) fn may_taint(&self, term: Term<'_>) -> bool {
        self.forbids_overflow || self.lasso.is_log() && (term.is_temporal() || self.now >= self.lasso.known)
    }

    /// The state that the trace is in now.
    pub(crate) fn state(&self) -> &State {
        &self.lasso.states[self.lasso.index(self.now)]
    }

    /// Runs `body` at another time.
    pub(crate) fn at<T>(&mut self, time: usize, body: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.now, time);
        self.furthest = self.furthest.max(time);
        let result = body(self);
        self.now = before;
        result
    }

    /// Runs `body` at the time that the operand of a prime is read.
    pub(crate) fn after<T>(&mut self, prime: &Expr, body: impl FnOnce(&mut Self) -> T) -> T {
        let next = self.lasso.earliest_like(self.now, prime.term()) + 1;
        self.at(next, body)
    }

    /// Gives a variable a value, and returns what it stood for before.
    pub(crate) fn assign(&mut self, var: Var, value: Table, binder: Binder) -> Option<Slot> {
        self.slots_made += 1;
        let number = match *value.cells() {
            [atom] => u64::from(atom),
            _ => u64::from(u32::MAX) + self.slots_made,
        };
        let blame = (self.forbids_overflow && binder != Binder::Every)
            .then_some((self.depth as u32, binder == Binder::EveryInt));
        self.variables.insert(var, Slot { value, identity: Identity { value: number, blame } })
    }

    /// Runs `body` while a variable has a value.
    pub(crate) fn with_variable<T>(
        &mut self,
        var: Var,
        value: Table,
        binder: Binder,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let shadowed = self.assign(var, value, binder);
        self.depth += 1;
        let result = with_stack(|| body(self));
        self.depth -= 1;
        match shadowed {
            Some(slot) => self.variables.insert(var, slot),
            None => self.variables.remove(&var),
        };
        result
    }

    /// What it comes to that the operator at the root of a term overflows.
    pub(crate) fn overflow_of(&mut self, term: Term<'_>) -> Evaluated<Taint> {
        if !self.forbids_overflow {
            return Ok(Taint::Clean);
        }
        self.budget.spend(term.free_vars().len())?;
        let innermost = term.free_vars().iter().filter_map(|var| self.variables[var].identity.blame).max();
        Ok(if matches!(innermost, Some((_, true))) { Taint::Skipped } else { Taint::Unknown })
    }

    /// Whether the term can come up again with the same values: it is shared, or ignores an enclosing variable or the time.
    pub(crate) fn may_recur(&mut self, term: Term<'_>) -> bool {
        term.is_shared()
            || term.free_vars().len() < self.depth
            || self.now > 0 && !self.lasso.traits(term).varies
    }

    /// What a term's value depends on, at a time.
    pub(crate) fn key(&self, term: Term<'_>, context: Option<Context>, time: usize) -> Key {
        let slots = term.free_vars().iter().filter_map(|var| self.variables.get(var));
        (term.id(), context, time, slots.map(|slot| slot.identity).collect())
    }

    /// Looks a term up in a cache, and computes it if it is not there.
    pub(crate) fn cached<T: Clone>(
        &mut self,
        cache: fn(&mut Caches) -> &mut FxHashMap<Key, T>,
        term: Term<'_>,
        context: Option<Context>,
        compute: impl FnOnce(&mut Self) -> Evaluated<T>,
    ) -> Evaluated<T> {
        self.budget.spend(2 * term.free_vars().len())?;
        let varies = self.now > 0 && self.lasso.traits(term).varies;
        let time = if varies { self.lasso.earliest_like(self.now, term) } else { 0 };
        let key = self.key(term, context, time);
        if let Some(result) = cache(&mut self.caches).get(&key) {
            return Ok(result.clone());
        }
        self.budget.spend(STEPS_PER_ENTRY)?;
        let result = with_stack(|| compute(self))?;
        self.caches.entries += 1;
        if self.caches.entries > CACHE_ENTRIES || self.caches.cells > CACHE_CELLS {
            self.caches.make_room();
        }
        cache(&mut self.caches).insert(key, result.clone());
        Ok(result)
    }
}
