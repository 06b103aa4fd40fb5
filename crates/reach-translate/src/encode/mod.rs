//! From terms to bits: the variables in force, and the cache of sub-terms.
//!
//! **Invariant.** A term's encoding depends only on the term, on the moment, on the values of its free variables and, for a
//! formula, on the value that the whole wants it to have. Those make the cache's key. A term is cached only if it can be met again: when
//! it is shared, or when it depends on fewer quantified variables or laps than the term around it, or when overflow is
//! forbidden, which reads each term once more.

mod declarations;
mod demands;
mod events;
mod expr;
mod formula;
mod goal;
mod int;
mod objective;
mod overflow;
mod sigs;
mod spares;
mod step;
mod time;
mod within;

use std::rc::Rc;

use reach_ast::{Decl, Term, TermId, Var, with_stack};
use reach_bounds::{Bounds, Packing, Tuple};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use self::events::Candidate;
use self::overflow::{Binder, Taint};
use self::spares::Spares;
use self::time::Timeline;
use crate::boolean::{Algebra, Bit, Circuit, Integer, Linear, Matrix};
use crate::error::{Fallible, blame};
use crate::monitors::Monitors;
use crate::skolem::Goal;
use crate::symmetry::Vetoes;

/// What meeting a term costs, in steps. Caching one costs several times as much.
const TERM_COST: usize = 20;
/// The room that a cached term takes beside its cells, counted in cells.
const ENTRY_SIZE: usize = 12;
/// The caches are emptied when they hold this many cells. The gates are shared anyway, so that only costs time.
const CACHE_SIZE: usize = 8 * reach_bounds::MAX_TUPLES;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Identity {
    /// The variable is skolemized, and so has one value.
    Global,
    /// It stands for this tuple. If it can be blamed for an overflow, it comes with its depth and its binder.
    Tuple(Tuple, Option<(u32, Binder)>),
    /// It stands for the witness of this number.
    Witness(usize),
}

struct Local {
    var: Var,
    identity: Identity,
    value: Rc<Matrix>,
}

type Key = (TermId, Option<bool>, u32, SmallVec<[Identity; 2]>);

#[derive(Default)]
struct Caches {
    matrices: FxHashMap<Key, Rc<Matrix>>,
    integers: FxHashMap<Key, Integer>,
    linears: FxHashMap<Key, Linear>,
    bits: FxHashMap<Key, Bit>,
    overflows: FxHashMap<Key, Taint>,
    /// By the value of the operand, because inlining repeats a closure in distinct terms.
    closures: FxHashMap<Rc<Matrix>, Rc<Matrix>>,
    size: usize,
}

impl Caches {
    fn make_room(&mut self, cells: usize) {
        if self.size + cells > CACHE_SIZE {
            *self = Self::default();
        }
        self.size += ENTRY_SIZE + cells;
    }
}

pub(crate) struct Encoder<'a> {
    bounds: &'a Bounds,
    circuit: &'a mut Circuit,
    packing: Packing,
    width: u32,
    sigs: Vec<Timeline>,
    /// By signature, subsets aside: the atoms that it holds at any time.
    ever: Vec<Rc<Matrix>>,
    fields: Vec<Timeline>,
    univ: Timeline,
    /// `None` if all must be said in the circuit.
    pub(crate) vetoes: Option<Vetoes>,
    /// By state: whether it is on the loop. Empty if the command is static.
    on_loop: Vec<Bit>,
    /// The moment at which terms are read: its lap times the number of states, plus its state.
    now: usize,
    /// Only if one step is encoded, in place of a lasso.
    monitors: Option<Monitors>,
    /// Whether monitors may rely on the current formula being needed with one value only.
    is_one_sided: bool,
    laps: FxHashMap<TermId, usize>,
    /// The laps of the current term.
    outer_laps: usize,
    globals: FxHashMap<Var, Rc<Matrix>>,
    locals: Vec<Local>,
    /// The constants that the solver sets.
    switches: FxHashMap<TermId, Bit>,
    /// How many quantified variables can change between two encodings of the current term.
    varying: usize,
    witnesses: usize,
    forbids_overflow: bool,
    is_higher_order: bool,
    /// Whether the solver may pick the atom of an existential quantifier here: only one solution is wanted, and the
    /// current formula is needed with one value only.
    may_guess: bool,
    /// That each such pick is at most one atom.
    guesses: Vec<Bit>,
    has_integers: FxHashMap<TermId, bool>,
    /// Only within objectives.
    spares: Option<Spares>,
    caches: Caches,
}

impl<'a> Encoder<'a> {
    pub(crate) fn new(bounds: &'a Bounds, circuit: &'a mut Circuit, goal: &Goal, on_loop: Vec<Bit>) -> Self {
        let empty = Timeline::constant(Matrix::new(1, []));
        Self {
            bounds,
            circuit,
            packing: bounds.universe().packing(),
            width: bounds.scopes().arithmetic_width(),
            sigs: vec![empty.clone(); bounds.model().sigs().len()],
            ever: vec![empty.at(0).clone(); bounds.model().sigs().len()],
            fields: Vec::new(),
            univ: empty,
            vetoes: None,
            on_loop,
            now: 0,
            monitors: None,
            is_one_sided: false,
            laps: FxHashMap::default(),
            outer_laps: 0,
            globals: FxHashMap::default(),
            locals: Vec::new(),
            switches: FxHashMap::default(),
            varying: 0,
            witnesses: 0,
            forbids_overflow: false,
            is_higher_order: goal.is_higher_order,
            may_guess: false,
            guesses: Vec::new(),
            has_integers: FxHashMap::default(),
            spares: None,
            caches: Caches::default(),
        }
    }

    pub(crate) fn add_switch(&mut self, constant: &reach_ast::Formula) -> Bit {
        *self.switches.entry(constant.term().id()).or_insert_with(|| self.circuit.new_input())
    }

    fn algebra(&mut self) -> Algebra<'_> {
        Algebra { circuit: self.circuit, bounds: self.bounds, packing: self.packing }
    }

    fn local(&self, var: Var) -> Option<&Local> {
        self.locals.iter().rfind(|local| local.var == var)
    }

    /// Encodes a term, or finds it in a cache.
    fn cached<T: Clone>(
        &mut self,
        term: Term<'_>,
        wanted: Option<bool>,
        cache: impl Fn(&mut Caches) -> &mut FxHashMap<Key, T>,
        size: impl FnOnce(&T) -> usize,
        encode: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        blame(term.span(), self.circuit.spend(TERM_COST))?;
        let laps = self.laps(term);
        let now = self.earliest(laps);
        let identity = |&var: &Var| self.local(var).map_or(Identity::Global, |local| local.identity);
        let varying = term.free_vars().iter().filter(|var| identity(var) != Identity::Global).count();
        // A step has only two moments.
        let moment = now as u32 + if self.is_one_sided && wanted.is_some() { 2 } else { 0 };
        let key =
            (varying < self.varying || laps < self.outer_laps || term.is_shared() || self.forbids_overflow)
                .then(|| (term.id(), wanted, moment, term.free_vars().iter().map(identity).collect()));
        if let Some(known) = key.as_ref().and_then(|key| cache(&mut self.caches).get(key)) {
            return Ok(known.clone());
        }
        let outer = (self.varying, self.outer_laps, self.now);
        (self.varying, self.outer_laps, self.now) = (varying, laps, now);
        let value = blame(term.span(), with_stack(|| encode(self)));
        (self.varying, self.outer_laps, self.now) = outer;
        let value = value?;
        if let Some(key) = key {
            blame(term.span(), self.circuit.spend(4 * TERM_COST))?;
            self.caches.make_room(size(&value));
            cache(&mut self.caches).insert(key, value.clone());
        }
        Ok(value)
    }

    fn with_local<T>(&mut self, local: Local, encode: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        self.locals.push(local);
        self.varying += 1;
        let value = with_stack(|| encode(self));
        self.varying -= 1;
        self.locals.pop();
        value
    }

    /// Encodes something with a variable standing for one tuple.
    fn with_tuple<T>(
        &mut self,
        var: Var,
        tuple: Tuple,
        binder: Binder,
        encode: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        let value = Rc::new(Matrix::singleton(var.arity(), tuple));
        let blame =
            (self.forbids_overflow && binder != Binder::Every).then_some((self.locals.len() as u32, binder));
        self.with_local(Local { var, identity: Identity::Tuple(tuple, blame), value }, encode)
    }

    /// Calls `visit` for each value of first-order variables: the atoms so far, and whether they are in range.
    fn for_each_binding(
        &mut self,
        decls: &[Decl],
        so_far: (Tuple, Bit),
        visit: &mut dyn FnMut(&mut Self, Tuple, Bit) -> Fallible<()>,
    ) -> Fallible<()> {
        let Some((decl, rest)) = decls.split_first() else { return visit(self, so_far.0, so_far.1) };
        self.expr(decl.bound.expr())?.cells().iter().try_for_each(|&(tuple, bit)| {
            let longer =
                (self.packing.concat(so_far.0, tuple, decl.var.arity()), self.circuit.and(so_far.1, bit));
            self.with_tuple(decl.var, tuple, Binder::Other, |this| this.for_each_binding(rest, longer, visit))
        })
    }
}
