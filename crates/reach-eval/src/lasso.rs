//! The states of a trace as tables, and the times at which a term repeats itself.
//!
//! A time counts steps from the start, however often they go round the loop. A term with no past operator has the same
//! value whenever the trace is in the same state. Each past operator that is nested in it can delay that by one more
//! round: `once p` may be false at some states in the first round, but is the same in all later ones.
//!
//! A log is a lasso too: after its states comes one of which nothing is known, and which repeats for ever.

use std::ops::Range;

use reach_ast::{Model, Term, TermId};
use rustc_hash::FxHashMap;

use crate::atoms::Atoms;
use crate::error::Evaluated;
use crate::table::Table;
use crate::{Instance, Relation};

/// How large a relation can be, beside those that the instance holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Bulk {
    #[default]
    Plain,
    /// As a product or a closure.
    Large,
    /// As `Int` or `iden`.
    Endless,
}

/// What is known of a term before it is evaluated.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    /// How deeply past operators nest in it.
    pub(crate) past_depth: usize,
    /// Whether its value can depend on the time, in this trace.
    pub(crate) varies: bool,
    pub(crate) bulk: Bulk,
}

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
    /// In a log: how many states are known. Otherwise `usize::MAX`.
    pub(crate) known: usize,
    /// Whether each can differ between two times.
    pub(crate) sig_varies: Vec<bool>,
    pub(crate) field_varies: Vec<bool>,
    pub(crate) objects_vary: bool,
    /// A term's identity holds only while it lives.
    pub(crate) traits: FxHashMap<TermId, Traits>,
}

impl Lasso {
    /// There must be a state at `loop_start`. Without one it is a log.
    pub(crate) fn new(
        instances: &[Instance],
        loop_start: Option<usize>,
        atoms: &mut Atoms,
    ) -> Evaluated<Self> {
        let (model, mut states) = (instances[0].model(), Vec::<State>::with_capacity(instances.len()));
        let mut before = &instances[0];
        for instance in instances {
            // What is static is often one relation for all states.
            let mut read = |relation: &Relation, old: &Relation, table: Option<&Table>, arity| {
                let same = table.filter(|_| std::ptr::eq(relation, old) || relation == old);
                same.map_or_else(|| atoms.table(relation, arity), |table| Ok(table.clone()))
            };
            let last = states.last();
            let sigs = model
                .sigs()
                .map(|it| read(instance.sig(it), before.sig(it), last.map(|last| &last.sigs[it.index()]), 1));
            let sigs = sigs.collect::<Evaluated<_>>()?;
            let fields = model.fields().map(|it| {
                read(
                    instance.field(it),
                    before.field(it),
                    last.map(|last| &last.fields[it.index()]),
                    it.arity(),
                )
            });
            states.push(State { sigs, fields: fields.collect::<Evaluated<_>>()?, objects: Table::empty(1) });
            before = instance;
        }
        let known = loop_start.map_or(states.len(), |_| usize::MAX);
        let (sig_varies, field_varies, objects_vary, traits) = Default::default();
        let loop_start = loop_start.unwrap_or(0);
        let mut lasso = Self { states, loop_start, known, sig_varies, field_varies, objects_vary, traits };
        lasso.survey(model)?;
        Ok(lasso)
    }

    /// Works out all that follows from the signatures and fields.
    pub(crate) fn survey(&mut self, model: &Model) -> Evaluated<()> {
        let (states, is_log) = (&self.states, self.is_log());
        let varies = |is_variable: bool, table: &dyn Fn(&State) -> &Table| {
            is_log && is_variable || states.windows(2).any(|pair| table(&pair[0]) != table(&pair[1]))
        };
        self.sig_varies =
            model.sigs().map(|it| varies(model[it].is_variable, &|state| &state.sigs[it.index()])).collect();
        self.field_varies = model
            .fields()
            .map(|it| varies(model[it].is_variable, &|state| &state.fields[it.index()]))
            .collect();
        let top_level = || model.sigs().filter(|&sig| model[sig].is_top_level());
        self.objects_vary = top_level().any(|sig| self.sig_varies[sig.index()]);
        for index in 0..self.states.len() {
            self.states[index].objects = match index {
                1.. if !self.objects_vary => self.states[0].objects.clone(),
                _ => {
                    Table::union_of(top_level().map(|sig| Ok(self.states[index].sigs[sig.index()].clone())))?
                }
            };
        }
        self.traits.clear();
        Ok(())
    }

    pub(crate) fn is_log(&self) -> bool {
        self.known < usize::MAX
    }

    /// The first round of the loop.
    fn round(&self) -> Range<usize> {
        if self.is_log() { self.known..self.known + 1 } else { self.loop_start..self.states.len() }
    }

    /// The index of the state at a time. Past the end of a log, the last stands in.
    pub(crate) fn index(&self, time: usize) -> usize {
        if self.is_log() { time.min(self.known - 1) } else { fold(time, self.round()) }
    }

    /// The first round of the loop whose values of the term all later rounds repeat.
    pub(crate) fn settled_round(&mut self, term: Term<'_>) -> Range<usize> {
        let (round, laps) = (self.round(), if term.is_temporal() { self.traits(term).past_depth } else { 0 });
        round.start + laps * round.len()..round.end + laps * round.len()
    }

    /// A time before the end of the term's settled round at which it has the same value as at `time`.
    pub(crate) fn earliest_like(&mut self, time: usize, term: Term<'_>) -> usize {
        if time < self.round().end { time } else { fold(time, self.settled_round(term)) }
    }
}

fn fold(time: usize, round: Range<usize>) -> usize {
    if time < round.end { time } else { round.start + (time - round.start) % round.len() }
}
