//! The options of an enumeration, and the ways to start one.

use std::ops::{Bound, RangeBounds, RangeInclusive};
use std::time::Duration;

use reach_ast::{Command, Model, Sig};
use reach_bounds::{Partial, Scopes};
use reach_sat::Cancel;

use crate::plan::{Extent, Plan};
use crate::{
    Branch, Counter, Decision, Error, Limits, Position, Preference, Report, Samples, Scenario, Scenarios,
    Shard, Stage, StopReason, Subject, Symmetry, branch, smallest,
};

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
        Ok(Self {
            scopes: Scopes::derive(model, command)?,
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
            preference: Preference::Lean,
            order: Vec::new(),
            ignored: Vec::new(),
            sizes: (Bound::Unbounded, Bound::Unbounded),
            lengths: (Bound::Unbounded, Bound::Unbounded),
            time_limit: None,
            cancel: Cancel::new(),
        })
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
        Self { order: sigs.into_iter().collect(), ..self }
    }

    /// Leaves these top-level signatures out of the size. They keep their whole scope at every size.
    pub fn with_ignored(self, sigs: impl IntoIterator<Item = Sig>) -> Self {
        Self { ignored: sigs.into_iter().collect(), ..self }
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

    /// The same scenarios, without the options that choose among them.
    pub(crate) fn unsteered(&self) -> Self {
        Self { distinct_on: None, is_minimal: false, ..self.clone() }
    }

    /// Lists only the scenarios that agree with a partial instance, in place of any earlier one.
    pub fn with_partial(self, partial: &Partial) -> Result<Self, Error> {
        Ok(Self { scopes: Scopes::derive_within(self.model(), &self.command, partial)?, ..self })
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

    /// The most scenarios that a run delivers.
    pub fn limit(&self) -> Option<u64> {
        self.limit
    }

    /// How large a translation may grow.
    pub fn limits(&self) -> Limits {
        self.limits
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

    /// The last stage of a size.
    pub(crate) fn longest(&self, size: u32) -> Extent {
        Extent { size, length: self.lengths().map(|mut lengths| lengths.next_back().unwrap_or(0)) }
    }

    /// Starts a run that delivers the scenarios in order, as they are asked for.
    pub fn scenarios(&self) -> Scenarios {
        Scenarios::new(self)
    }

    /// Draws distinct scenarios at random, from each size in turn, until the limit or until none is left.
    ///
    /// A seed gives the same ones on any machine. They are not uniform, but each can be drawn. It takes no shard and no
    /// position, and in [`Symmetry::Alloy`] no two are isomorphic.
    pub fn samples(&self, seed: u64) -> Samples {
        Samples::new(self, seed)
    }

    /// Starts a run that only counts, a little at a time.
    pub fn counter(&self) -> Counter {
        Counter::new(self)
    }

    /// Counts the scenarios of each size. If the run ends early, the report says why.
    pub fn count(&self) -> Result<Report, Error> {
        let mut counter = self.counter();
        while counter.advance()? {}
        Ok(counter.report().clone())
    }

    /// A scenario of the least size that has any: one with the fewest atoms, from which no tuples can be dropped.
    /// A trace also has the least length of that size.
    ///
    /// This is the quick way to a verdict. It need not be the first scenario of the listing, and it takes no
    /// notice of the symmetry mode, the shard, the position or the limit. The effort to make it lean is
    /// bounded, and [`decide`](Self::decide) also tells whether that sufficed.
    pub fn smallest(&self) -> Result<Option<Scenario>, Error> {
        Ok(self.decide()?.scenario)
    }

    /// As [`smallest`](Self::smallest), with what is known of the scenario. It is the same on any number of threads.
    ///
    /// Calls that run side by side share their [jobs](Self::with_jobs): a hard one takes those that the others leave.
    pub fn decide(&self) -> Result<Decision, Error> {
        self.at_once(smallest::find)
    }

    /// A trace that is like those in `seen` up to a branch, and there differs from each of them under every renaming.
    ///
    /// The traces in `seen` are this enumerator's, and the same up to the branch. The answer is a lean one of their
    /// size and of the least length, so adding it to them and asking again gives every alternative once. It takes no
    /// notice of the shard, the position or the limit. A static command has no branches.
    pub fn branch(&self, seen: &[Scenario], at: Branch) -> Result<Option<Scenario>, Error> {
        self.at_once(|options, cancel| branch::find(options, seen, at, cancel))
    }

    /// The translation of one size, or `None` if the scopes alone show that it has no scenario.
    ///
    /// For traces it is that of the longest of the [lengths](Self::with_lengths) asked for.
    pub fn stage(&self, size: u32) -> Result<Option<Stage>, Error> {
        self.at_once(|options, cancel| Plan::new(options, cancel)?.stage(self.longest(size)))
    }

    /// Describes all that the scope and the options contribute to one size.
    ///
    /// Two enumerators of one model and formula that give the same key list the same scenarios of that size, in
    /// the same order. So after a scope has grown, only the sizes whose key has changed are new work.
    ///
    /// For traces it describes one length, as [`stage`](Self::stage) does, and does not depend on the steps.
    pub fn stage_key(&self, size: u32) -> Result<String, Error> {
        self.at_once(|options, cancel| Plan::new(options, cancel)?.key(self.longest(size)))
    }

    fn at_once<T>(&self, work: impl FnOnce(&Self, Cancel) -> Result<T, Error>) -> Result<T, Error> {
        let cancel = self.start_clock();
        work(self, cancel.clone()).map_err(|error| match error {
            Error::Stopped(_) => Error::Stopped(StopReason::of(&cancel)),
            error => error,
        })
    }

    /// A token that is cancelled when a run that starts now would have to stop. Several runs that are given it
    /// share one time limit.
    pub fn start_clock(&self) -> Cancel {
        self.cancel.child(self.time_limit)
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
