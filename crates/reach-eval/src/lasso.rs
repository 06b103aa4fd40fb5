//! The states of a trace as tables, and the times at which a term repeats itself.
//!
//! A time counts steps from the start, however often they go round the loop. A term with no past operator has the same
//! value whenever the trace is in the same state. Each past operator that is nested in it can delay that by one more
//! round: `once p` may be false at some states in the first round, but is the same in all later ones.

use std::ops::Range;

use reach_ast::{FormulaKind, Term, TermId, with_stack};
use rustc_hash::FxHashMap;

use crate::Instance;
use crate::atoms::Atoms;
use crate::error::Evaluated;
use crate::table::Table;

#[derive(Debug)]
pub(crate) struct State {
    pub(crate) sigs: Vec<Table>,
    pub(crate) fields: Vec<Table>,
    /// The atoms of the top-level signatures.
    pub(crate) objects: Table,
}

#[derive(Debug)]
pub(crate) struct Lasso {
    pub(crate) states: Vec<State>,
    loop_start: usize,
    past_depths: FxHashMap<TermId, usize>,
}

impl Lasso {
    /// There must be a state at `loop_start`.
    pub(crate) fn new(instances: &[Instance], loop_start: usize, atoms: &mut Atoms) -> Evaluated<Self> {
        let model = instances[0].model();
        let read = |instance: &Instance| {
            let sigs = model.sigs().map(|sig| atoms.table(instance.sig(sig), 1));
            let sigs = sigs.collect::<Evaluated<Vec<_>>>()?;
            let fields = model.fields().map(|field| atoms.table(instance.field(field), field.arity()));
            let top_level = model.sigs().filter(|&sig| model[sig].is_top_level());
            let objects =
                Table::new(1, top_level.flat_map(|sig| sigs[sig.index()].cells()).copied().collect());
            Ok(State { sigs, fields: fields.collect::<Evaluated<_>>()?, objects })
        };
        let states = instances.iter().map(read).collect::<Evaluated<_>>()?;
        Ok(Self { states, loop_start, past_depths: FxHashMap::default() })
    }

    /// Forgets what it knows of terms, whose identities hold only while they live.
    pub(crate) fn forget_terms(&mut self) {
        self.past_depths.clear();
    }

    /// The index of the state at a time.
    pub(crate) fn index(&self, time: usize) -> usize {
        if time < self.states.len() { time } else { fold(time, self.loop_start..self.states.len()) }
    }

    /// The first round of the loop whose values of the term all later rounds repeat.
    pub(crate) fn settled_round(&mut self, term: Term<'_>) -> Range<usize> {
        let period = self.states.len() - self.loop_start;
        let start = self.loop_start + self.past_depth(term) * period;
        start..start + period
    }

    /// A time before the end of the term's settled round at which it has the same value as at `time`.
    pub(crate) fn earliest_like(&mut self, time: usize, term: Term<'_>) -> usize {
        if time < self.states.len() { time } else { fold(time, self.settled_round(term)) }
    }

    fn past_depth(&mut self, term: Term<'_>) -> usize {
        if !term.is_temporal() {
            return 0;
        }
        if let Some(&depth) = self.past_depths.get(&term.id()) {
            return depth;
        }
        let mut depth = 0;
        with_stack(|| term.for_each_child(|child| depth = depth.max(self.past_depth(child))));
        depth += usize::from(is_past(term));
        self.past_depths.insert(term.id(), depth);
        depth
    }
}

fn fold(time: usize, round: Range<usize>) -> usize {
    time.checked_sub(round.start).map_or(time, |beyond| round.start + beyond % round.len())
}

fn is_past(term: Term<'_>) -> bool {
    let Term::Formula(formula) = term else { return false };
    match formula.kind() {
        FormulaKind::UnaryTemporal(op, _) => op.is_past(),
        FormulaKind::BinaryTemporal(op, ..) => op.is_past(),
        _ => false,
    }
}
