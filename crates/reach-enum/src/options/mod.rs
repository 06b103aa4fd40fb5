//! The options of an enumeration.

mod filter;
mod position;
mod shard;

use std::ops::{Bound, RangeBounds, RangeInclusive};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use reach_ast::{Command, Model, Objective, Sig};
use reach_bounds::{MAX_STEPS, Partial, Scopes};
use reach_sat::{Backend, Cancel, Efforts, Filter, Solver};

pub(crate) use self::filter::{AnyFilter, Filters};
pub use self::position::Position;
pub use self::shard::Shard;
use crate::optimum::Best;
use crate::threads::Share;
use crate::{Error, Limits, Preference, Stage, Subject, Symmetry, Threads};

/// How the scenarios of a phase are found. Both ways find the same ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// A backtracking search in a fixed order, with learning, and with CaDiCaL for the hard parts.
    #[default]
    Search,
    /// The paper's loop: ask CaDiCaL, block the answer with a clause, and ask again. Memory grows with the
    /// scenarios, and a phase runs on one thread, in no particular order.
    Blocking,
}

/// A command and the options for enumerating it.
///
/// It holds no running search. Every call of [`scenarios`](Self::scenarios) or [`count`](Self::count) starts an
/// independent run, so any number can be open at once, on any threads.
#[derive(Clone, Debug)]
#[must_use]
pub struct Enumerator {
    pub(crate) scopes: Scopes,
    pub(crate) command: Command,
    pub(crate) symmetry: Symmetry,
    pub(crate) strategy: Strategy,
    pub(crate) limits: Limits,
    pub(crate) shard: Shard,
    pub(crate) position: Option<Position>,
    pub(crate) limit: Option<u64>,
    pub(crate) jobs: usize,
    pub(crate) is_length_first: bool,
    pub(crate) distinct_on: Option<Vec<Subject>>,
    pub(crate) is_minimal: bool,
    pub(crate) takes_any: bool,
    pub(crate) filters: Option<Filters>,
    pub(crate) backend: Backend,
    pub(crate) share: Option<Share>,
    /// The optimum, once a run of this enumerator or of a clone has proved it.
    pub(crate) best: Arc<OnceLock<Option<Arc<Best>>>>,
    preference: Preference,
    order: Vec<Sig>,
    ignored: Vec<Sig>,
    sizes: (Bound<u32>, Bound<u32>),
    lengths: (Bound<u32>, Bound<u32>),
    time_limit: Option<Duration>,
    cancel: Cancel,
}

impl Enumerator {
    /// Checks a command against its model, and works out its scopes.
    pub fn new(model: &Model, command: &Command) -> Result<Self, Error> {
        Ok(Self::of(Scopes::derive(model, command)?, command))
    }

    /// As [`new`](Self::new) and then [`with_partial`](Self::with_partial), for a command that may lack scopes which the
    /// partial instance gives.
    pub fn within(model: &Model, command: &Command, partial: &Partial) -> Result<Self, Error> {
        Ok(Self::of(Scopes::derive_within(model, command, partial)?, command))
    }

    fn of(scopes: Scopes, command: &Command) -> Self {
        Self {
            scopes,
            command: command.clone(),
            symmetry: Symmetry::default(),
            strategy: Strategy::default(),
            limits: Limits::default(),
            shard: Shard::ALL,
            position: None,
            limit: None,
            jobs: 1,
            is_length_first: false,
            distinct_on: None,
            is_minimal: false,
            takes_any: false,
            filters: None,
            backend: Backend::default(),
            share: None,
            best: Arc::default(),
            preference: Preference::Lean,
            order: Vec::new(),
            ignored: Vec::new(),
            sizes: (Bound::Unbounded, Bound::Unbounded),
            lengths: (Bound::Unbounded, Bound::Unbounded),
            time_limit: None,
            cancel: Cancel::new(),
        }
    }

    /// Sets which of the isomorphic scenarios are listed. The default is one of each class.
    pub fn with_symmetry(self, symmetry: Symmetry) -> Self {
        Self { symmetry, ..self }
    }

    /// Sets which scenarios come first within a phase. The default is the lean ones.
    ///
    /// A run that [resumes](Self::resume_after) keeps the preference of its position.
    pub fn with_preference(self, preference: Preference) -> Self {
        Self { preference, ..self }
    }

    /// Puts these top-level signatures first within each size. The others follow in declaration order.
    pub fn with_order(self, sigs: impl IntoIterator<Item = Sig>) -> Self {
        Self { order: sigs.into_iter().collect(), best: Arc::default(), ..self }
    }

    /// Leaves these top-level signatures out of the size. They keep their whole scope at every size.
    pub fn with_ignored(self, sigs: impl IntoIterator<Item = Sig>) -> Self {
        Self { ignored: sigs.into_iter().collect(), best: Arc::default(), ..self }
    }

    /// Lists one scenario for each class of these signatures and fields, together with the atoms of the top-level
    /// signatures. The rest of it is one completion and, in a trace, a shortest one.
    pub fn with_distinct_on(self, subjects: impl IntoIterator<Item = impl Into<Subject>>) -> Self {
        Self { distinct_on: Some(subjects.into_iter().map(Into::into).collect()), ..self }
    }

    /// Lists only the scenarios from which no set of atoms and tuples can be taken away to leave another.
    ///
    /// From a trace they may be taken at any times, as long as a trace within the steps is left.
    pub fn with_minimal(self, is_minimal: bool) -> Self {
        Self { is_minimal, ..self }
    }

    /// Lists only the scenarios that a filter keeps. The function makes one for each stage, whose variables it judges.
    ///
    /// A filter may be asked sooner than it wished, and again after it has accepted. Unless the symmetry mode is
    /// [`Off`](Symmetry::Off), it sees only some labellings of a scenario, and should judge them all alike. A verdict is
    /// then the listing's first scenario. Samples, branches, inquiries, stages and the blocking strategy are refused.
    pub fn with_filter<F: Filter + Clone + Send + 'static>(
        self,
        new: impl Fn(&Stage) -> F + Send + Sync + 'static,
    ) -> Self {
        Self { filters: Some(Filters::new(new)), ..self }
    }

    /// Uses the solvers that a function makes, each with no clauses, in place of CaDiCaL.
    pub fn with_solver<S: Solver + Send + 'static>(
        self,
        new: impl Fn() -> S + Send + Sync + 'static,
    ) -> Self {
        Self { backend: self.backend.with_solver(new), ..self }
    }

    /// Sets how long each kind of work goes on.
    pub fn with_efforts(self, efforts: Efforts) -> Self {
        Self { backend: self.backend.with_efforts(efforts), ..self }
    }

    /// The same options for another command, or for a model that has this one's signatures and fields.
    pub fn with_command(self, model: &Model, command: &Command) -> Result<Self, Error> {
        let scopes = match self.partial() {
            Some(partial) => Scopes::derive_within(model, command, partial)?,
            None => Scopes::derive(model, command)?,
        };
        Ok(Self { scopes, command: command.clone(), best: Arc::default(), ..self })
    }

    /// Keeps only the scenarios with the best value of one more objective, which weighs less than the command's others.
    ///
    /// Every run then starts by finding the [`optimum`](Self::optimum). Only an [inquiry](Self::inquiry) takes no notice.
    pub fn with_objective(self, objective: Objective) -> Result<Self, Error> {
        let (model, command) = (self.model().clone(), self.command.clone().with_objective(objective));
        self.with_command(&model, &command)
    }

    /// The same scenarios, without the options that choose among them.
    pub(crate) fn unsteered(&self) -> Self {
        Self { distinct_on: None, is_minimal: false, ..self.clone() }
    }

    /// Lists only the scenarios that agree with a partial instance, in place of any earlier one.
    pub fn with_partial(self, partial: &Partial) -> Result<Self, Error> {
        let scopes = Scopes::derive_within(self.model(), &self.command, partial)?;
        Ok(Self { scopes, best: Arc::default(), ..self })
    }

    /// Lists only these sizes.
    pub fn with_sizes(self, sizes: impl RangeBounds<u32>) -> Self {
        Self { sizes: (sizes.start_bound().cloned(), sizes.end_bound().cloned()), ..self }
    }

    /// Lists only the traces of these lengths, within the command's steps. It has no effect on a static command.
    pub fn with_lengths(self, lengths: impl RangeBounds<u32>) -> Self {
        Self { lengths: (lengths.start_bound().cloned(), lengths.end_bound().cloned()), ..self }
    }

    /// Makes [`smallest`](Self::smallest) give a trace of the least length, as Alloy does, and then of the least size.
    /// The order of a listing stays as it is.
    pub fn with_length_first(self, is_length_first: bool) -> Self {
        Self { is_length_first, ..self }
    }

    /// Makes [`smallest`](Self::smallest) take the first scenario that it finds, of whatever size and length.
    pub fn with_any(self, takes_any: bool) -> Self {
        Self { takes_any, ..self }
    }

    /// Ends a run after this many scenarios.
    pub fn with_limit(self, scenarios: u64) -> Self {
        Self { limit: Some(scenarios), ..self }
    }

    /// Ends a run this long after it starts, also inside a translation or a solve.
    pub fn with_time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit: Some(time_limit), ..self }
    }

    /// Ends a run when the token is cancelled, also inside a translation or a solve.
    pub fn with_cancel(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Sets how large a translation may grow.
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Searches on this many threads, which work ahead into a bounded buffer. The listing stays the same.
    ///
    /// The default, 1, starts no thread: all work happens in the caller's calls.
    pub fn with_jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// Has verdicts and inquiries take turns on these threads with other enumerators', in place of their jobs.
    pub fn with_threads(self, threads: &Threads) -> Self {
        Self { share: Some(threads.share()), ..self }
    }

    /// Lists only one part of the scenarios.
    pub fn with_shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// Sets how scenarios are found.
    pub fn with_strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Skips everything up to a position that an earlier run with the same options reached.
    pub fn resume_after(self, position: Position) -> Self {
        Self { position: Some(position), ..self }
    }

    /// The model.
    pub fn model(&self) -> &Model {
        self.scopes.model()
    }

    /// The command.
    pub fn command(&self) -> &Command {
        &self.command
    }

    /// The effective scopes.
    pub fn scopes(&self) -> &Scopes {
        &self.scopes
    }

    /// The partial instance, if there is one.
    pub fn partial(&self) -> Option<&Partial> {
        self.scopes.partial()
    }

    /// Whether there is a [filter](Self::with_filter).
    pub fn has_filter(&self) -> bool {
        self.filters.is_some()
    }

    /// The most scenarios that a run delivers.
    pub fn limit(&self) -> Option<u64> {
        self.limit
    }

    /// How large a translation may grow.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// How long each kind of work goes on.
    pub fn efforts(&self) -> Efforts {
        self.backend.efforts()
    }

    /// The position that a run starts after.
    pub fn position(&self) -> Option<&Position> {
        self.position.as_ref()
    }

    /// How scenarios are found.
    pub fn strategy(&self) -> Strategy {
        self.strategy
    }

    /// The symmetry mode.
    pub fn symmetry(&self) -> Symmetry {
        self.symmetry
    }

    /// Which scenarios come first within a phase.
    pub fn preference(&self) -> Preference {
        self.position.as_ref().map_or(self.preference, |position| position.preference)
    }

    /// The top-level signatures whose scope fixes their size, such as enums and ordered ones.
    ///
    /// They make every scenario at least that large, unless they are [ignored](Self::with_ignored).
    pub fn fixed(&self) -> Vec<Sig> {
        let is_fixed = |&sig: &Sig| self.scopes.of(sig).is_some_and(|scope| scope.required == scope.atoms);
        self.scopes.measurable().filter(is_fixed).collect()
    }

    /// The signatures that give a scenario its size, in the order of their phases.
    pub fn measured(&self) -> Vec<Sig> {
        let mut sigs: Vec<Sig> = self.scopes.measurable().filter(|sig| !self.ignored.contains(sig)).collect();
        sigs.sort_by_key(|sig| self.order.iter().position(|first| first == sig).unwrap_or(usize::MAX));
        sigs
    }

    /// The sizes that are asked for and that the scope allows. The range may be empty.
    pub fn sizes(&self) -> RangeInclusive<u32> {
        within(self.sizes, 0, self.scopes.largest_size(&self.measured()))
    }

    /// The lengths that are asked for and that the steps allow, or `None` if the command is static. The range may be
    /// empty.
    pub fn lengths(&self) -> Option<RangeInclusive<u32>> {
        self.scopes.max_steps().map(|steps| within(self.lengths, 1, steps))
    }

    /// The lengths that a verdict is about. With [open steps](Scopes::has_open_steps) they are all that are asked for, and
    /// end in [`u32::MAX`] unless a longest one is. Otherwise they are the [`lengths`](Self::lengths).
    pub fn verdict_lengths(&self) -> Option<RangeInclusive<u32>> {
        let asked = within(self.lengths, 1, u32::MAX);
        let most = if *asked.end() == u32::MAX && *asked.start() <= MAX_STEPS { u32::MAX } else { MAX_STEPS };
        if self.scopes.has_open_steps() { Some(within(self.lengths, 1, most)) } else { self.lengths() }
    }

    pub(crate) fn at_once<T>(&self, work: impl FnOnce(Cancel) -> Result<T, Error>) -> Result<T, Error> {
        let cancel = self.start_clock();
        work(cancel.clone()).map_err(|error| error.with_cause(&cancel))
    }

    /// A token that is cancelled when a run that starts now would have to stop. Several runs that are given it
    /// share one time limit.
    pub fn start_clock(&self) -> Cancel {
        self.cancel.child(self.time_limit)
    }

    /// Refuses a call that cannot apply a filter.
    pub(crate) fn check_unfiltered(&self, call: &'static str) -> Result<(), Error> {
        if self.has_filter() { Err(Error::Incompatible(call, "a filter")) } else { Ok(()) }
    }

    pub(crate) fn check_steering(&self) -> Result<(), Error> {
        let (model, is_distinct, is_alloy) =
            (self.model(), self.distinct_on.is_some(), self.symmetry == Symmetry::Alloy);
        let is_own = |subject: &Subject| match *subject {
            Subject::Sig(sig) => model.has_sig(sig),
            Subject::Field(field) => model.has_field(field),
            _ => false,
        };
        if !self.distinct_on.iter().flatten().all(is_own) {
            Err(Error::ForeignSubject)
        } else if is_alloy && (is_distinct || self.is_minimal) {
            Err(Error::Incompatible(if is_distinct { "distinct-on" } else { "minimal" }, "symmetry alloy"))
        } else if is_distinct && self.is_minimal && self.lengths().is_some() {
            Err(Error::Incompatible("on traces, distinct-on", "minimal"))
        } else {
            Ok(())
        }
    }

    pub(crate) fn check_sigs(&self) -> Result<(), Error> {
        let model = self.model();
        match self
            .order
            .iter()
            .chain(&self.ignored)
            .find(|&&sig| !model.has_sig(sig) || !model[sig].is_top_level())
        {
            Some(&sig) if model.has_sig(sig) => Err(Error::NotTopLevel(model[sig].name.clone())),
            Some(sig) => Err(Error::NotTopLevel(format!("signature {}", sig.index()))),
            None => Ok(()),
        }
    }
}

/// The numbers from `least` to `most` that are asked for.
fn within(asked: (Bound<u32>, Bound<u32>), least: u32, most: u32) -> RangeInclusive<u32> {
    let first = match asked.0 {
        Bound::Included(first) => first.max(least),
        Bound::Excluded(before) => before.saturating_add(1),
        Bound::Unbounded => least,
    };
    match asked.1 {
        Bound::Included(last) => first..=last.min(most),
        Bound::Excluded(0) => first.max(1)..=0,
        Bound::Excluded(after) => first..=(after - 1).min(most),
        Bound::Unbounded => first..=most,
    }
}
