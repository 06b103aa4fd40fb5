//! The books of one run over saved progress. Each stage that needs work is a run of its own.
//!
//! **Invariant.** The progress under a stage key is a prefix of that stage's listing: its length, and the position
//! at its end. The listing's order depends only on the structure and the key, so a run from that position gives
//! exactly the rest. The record here is a draft, which reaches the state only by `save`.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use reach_enum::{
    Cancel, Enumerator, LengthReport, Position, Preference, Report, SizeReport, StopReason, Strategy,
};

use crate::Error;
use crate::file::StateFile;
use crate::format::{self, CommandRecord, Progress, StageRecord};

const SAVE_INTERVAL: Duration = Duration::from_secs(1);

/// What a state held for a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// Nothing, and nothing for any other command.
    NewState,
    /// Nothing, though it knows other commands.
    NewCommand,
    /// The progress of another model or formula, which the first save discards.
    Changed,
    /// The progress of this model and formula.
    Same,
}

/// What a run takes from a state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reuse {
    /// What the state held for the command.
    pub origin: Origin,
    /// The sizes that have progress only under another scope or other options, and so start afresh.
    pub changed_sizes: Vec<u32>,
    /// The sizes, of those reached so far, that were already complete. Ascending.
    pub reused_sizes: Vec<u32>,
    /// For traces, the same by size and length.
    pub reused_lengths: Vec<(u32, u32)>,
    /// The scenarios in the run's report that come from the state.
    pub earlier: u64,
}

impl Reuse {
    /// In words, what starts afresh although the state has progress. The label is the command's.
    pub fn note(&self, label: &str) -> Option<String> {
        let sizes: Vec<String> = self.changed_sizes.iter().map(u32::to_string).collect();
        let other = "saved for another scope or other options";
        let cause = match (self.origin, &sizes[..]) {
            (Origin::Changed, _) => format!("the model or `{label}` has changed since the state was saved"),
            (Origin::NewCommand, _) => format!("the state has no progress for `{label}`"),
            (_, []) => return None,
            (_, [size]) => format!("size {size} was {other}"),
            _ => format!("sizes {} were {other}", sizes.join(", ")),
        };
        Some(format!("{cause}: starting afresh"))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Count,
    List,
}

#[derive(Debug)]
pub(crate) struct Ledger<'a> {
    state: &'a mut StateFile,
    label: String,
    purpose: Purpose,
    options: Enumerator,
    clock: Cancel,
    at_start: CommandRecord,
    draft: CommandRecord,
    sizes: RangeInclusive<u32>,
    /// The size that has been reached, and the lengths that are left of it.
    lengths: Option<(u32, RangeInclusive<u32>)>,
    current: Option<Current>,
    saved_at: Instant,
    pub(crate) report: Report,
    pub(crate) reuse: Reuse,
}

/// The stage that is being worked on.
#[derive(Debug)]
struct Current {
    key: String,
    /// Its progress when the work began.
    base: Progress,
    /// Its progress now, but for the position.
    record: StageRecord,
    progress: Progress,
}

impl<'a> Ledger<'a> {
    pub(crate) fn open(
        state: &'a mut StateFile,
        label: &str,
        enumerator: &Enumerator,
        purpose: Purpose,
    ) -> Result<Self, Error> {
        if enumerator.strategy() == Strategy::Blocking {
            return Err(reach_enum::Error::CannotResume.into());
        }
        if enumerator.position().is_some() {
            return Err(reach_enum::Error::BadPosition.into());
        }
        let clock = enumerator.start_clock();
        // A scope that is too large is refused now, and not after hours spent on the smaller sizes.
        enumerator.sizes().next_back().map(|size| enumerator.stage_key(size)).transpose()?;

        let structure = format::structure(enumerator).map_err(|error| state.io_error(error))?;
        let blank = CommandRecord { structure, stages: Default::default() };
        let (origin, draft) = match state.commands.get(label) {
            Some(record) if record.structure == blank.structure => (Origin::Same, record.clone()),
            Some(_) => (Origin::Changed, blank),
            None if state.commands.is_empty() => (Origin::NewState, blank),
            None => (Origin::NewCommand, blank),
        };
        let enumerator = &in_saved_order(&draft, enumerator);
        let changed_sizes = changed_sizes(&draft, enumerator)?;
        Ok(Self {
            state,
            label: label.to_owned(),
            purpose,
            options: enumerator.clone().with_cancel(clock.clone()),
            clock,
            at_start: draft.clone(),
            draft,
            sizes: enumerator.sizes(),
            lengths: None,
            current: None,
            saved_at: Instant::now(),
            report: Report::default(),
            reuse: Reuse {
                origin,
                changed_sizes,
                reused_sizes: Vec::new(),
                reused_lengths: Vec::new(),
                earlier: 0,
            },
        })
    }

    /// Goes on to the next stage, and gives the run for what is left of it. There is none if the stage is already
    /// complete, or if the whole run has ended.
    pub(crate) fn next_stage(&mut self) -> Result<Option<Enumerator>, Error> {
        self.try_next_stage().inspect_err(|_| self.report.stop_reason = Some(StopReason::Failed))
    }

    fn try_next_stage(&mut self) -> Result<Option<Enumerator>, Error> {
        if self.report.stop_reason.is_some() {
            return Ok(None);
        }
        let Some((size, length)) = self.next_extent() else { return self.stop(StopReason::Exhausted) };
        if self.clock.is_cancelled() {
            let is_late = self.clock.is_overdue();
            return self.stop(if is_late { StopReason::TimeLimit } else { StopReason::Cancelled });
        }
        let mut rest = self.options.clone().with_sizes(size..=size);
        if let Some(length) = length {
            rest = rest.with_lengths(length..=length);
        }
        let key = rest.stage_key(size)?;
        let record =
            self.draft.stages.get(&key).cloned().unwrap_or(StageRecord { size, ..Default::default() });
        let progress = record.progress(self.purpose).clone();
        let delivered = self.report.total() - self.reuse.earlier;
        self.reuse.earlier += progress.count;
        self.report.begin(record.report(&progress, length, self.ends_size()));
        if progress.complete {
            let reused = &mut self.reuse.reused_lengths;
            reused.extend(length.map(|length| (size, length)));
            let count = reused.iter().rev().take_while(|stage| stage.0 == size).count();
            if self.options.lengths().is_none_or(|lengths| lengths.count() == count) {
                self.reuse.reused_sizes.push(size);
            }
            return Ok(None);
        }
        if let Some(limit) = self.options.limit() {
            rest = rest.with_limit(limit - delivered);
        }
        if let Some(position) = &progress.position {
            rest = rest.resume_after(position.parse()?);
        }
        self.current = Some(Current { key, base: progress.clone(), record, progress });
        Ok(Some(rest))
    }

    fn next_extent(&mut self) -> Option<(u32, Option<u32>)> {
        let Some(all) = self.options.lengths() else { return Some((self.sizes.next()?, None)) };
        if self.ends_size() {
            self.lengths = Some((self.sizes.next()?, all));
        }
        let (size, left) = self.lengths.as_mut()?;
        Some((*size, Some(left.next()?)))
    }

    fn ends_size(&self) -> bool {
        self.lengths.as_ref().is_none_or(|(_, left)| left.is_empty())
    }

    fn stop(&mut self, reason: StopReason) -> Result<Option<Enumerator>, Error> {
        self.report.stop_reason = Some(reason);
        Ok(None)
    }

    /// Brings the report up to date with the current stage's run, and tells whether that run goes on.
    pub(crate) fn follow(&mut self, run: &Report, position: impl FnOnce() -> Option<Position>) -> bool {
        let ends_size = self.ends_size();
        if let (Some(Current { base, record, progress, .. }), Some(new), Some(row)) =
            (&mut self.current, run.sizes.last(), self.report.sizes.last_mut())
        {
            let (count, time) = (base.count + new.count, base.time() + new.time);
            let microseconds = time.as_micros().try_into().unwrap_or(u64::MAX);
            let before = std::mem::replace(
                progress,
                Progress { count, complete: new.is_complete, position: None, microseconds },
            );
            (record.primary_variables, record.variables, record.clauses) =
                (new.primary_variables, new.variables, new.clauses);
            (row.primary_variables, row.variables, row.clauses) =
                (new.primary_variables, new.variables, new.clauses);
            (row.count, row.time) =
                (row.count + count - before.count, row.time + progress.time() - before.time());
            row.is_complete = new.is_complete && ends_size;
            if let Some(last) = row.lengths.last_mut() {
                *last = record.length_report(progress, last.length);
            }
        }
        let Some(reason) = run.stop_reason else { return true };
        self.note(position());
        self.current = None;
        self.report.stop_reason = (reason != StopReason::Exhausted).then_some(reason);
        false
    }

    /// Enters the current stage in the draft. The position is that of the run that was last followed.
    fn note(&mut self, position: Option<Position>) {
        let Some(Current { key, record, progress, .. }) = &self.current else { return };
        if !progress.complete && position.is_none() {
            return;
        }
        let position = position.filter(|_| !progress.complete).map(|position| position.to_string());
        let mut record = record.clone();
        match self.purpose {
            Purpose::Count => record.counted = Progress { position, ..*progress },
            Purpose::List => record.listed = Progress { position, ..*progress },
        }
        self.draft.stages.insert(key.clone(), record);
    }

    pub(crate) fn is_save_due(&self) -> bool {
        self.saved_at.elapsed() >= SAVE_INTERVAL
    }

    pub(crate) fn save(&mut self, position: Option<Position>) -> Result<(), Error> {
        self.note(position);
        self.state.store(&self.label, &self.draft)?;
        self.saved_at = Instant::now();
        Ok(())
    }

    pub(crate) fn undo(self) -> Result<(), Error> {
        self.state.store(&self.label, &self.at_start)
    }
}

/// The key of the stage that a size starts with, and so has progress for if it has any.
fn first_key(enumerator: &Enumerator, size: u32) -> Result<String, reach_enum::Error> {
    let shortest = enumerator.lengths().map_or(1, |lengths| *lengths.start());
    enumerator.clone().with_lengths(..=shortest).stage_key(size)
}

/// A run goes on with the preference that its progress was made with. Later sizes keep it too, since it also decides
/// which shard a scenario is in.
fn in_saved_order(record: &CommandRecord, enumerator: &Enumerator) -> Enumerator {
    let saved: BTreeSet<u32> = record.stages.values().map(|stage| stage.size).collect();
    let has_progress = |candidate: &Enumerator| {
        saved.iter().any(|&size| first_key(candidate, size).is_ok_and(|key| record.stages.contains_key(&key)))
    };
    let preferences = [enumerator.preference(), Preference::Full, Preference::Lean];
    let mut candidates = preferences.into_iter().map(|it| enumerator.clone().with_preference(it));
    candidates.find(has_progress).unwrap_or_else(|| enumerator.clone())
}

fn changed_sizes(record: &CommandRecord, enumerator: &Enumerator) -> Result<Vec<u32>, Error> {
    let wanted = enumerator.sizes();
    let saved: BTreeSet<u32> = record.stages.values().map(|stage| stage.size).collect();
    let mut changed = Vec::new();
    for size in saved.into_iter().filter(|size| wanted.contains(size)) {
        if !record.stages.contains_key(&first_key(enumerator, size)?) {
            changed.push(size);
        }
    }
    Ok(changed)
}

impl StageRecord {
    /// What was only counted was never delivered, but what was listed has also been counted.
    fn progress(&self, purpose: Purpose) -> &Progress {
        match purpose {
            Purpose::List => &self.listed,
            Purpose::Count => std::cmp::max_by_key(&self.listed, &self.counted, |it| (it.complete, it.count)),
        }
    }

    fn report(&self, progress: &Progress, length: Option<u32>, ends_size: bool) -> SizeReport {
        let mut report = SizeReport::default();
        (report.size, report.count) = (self.size, progress.count);
        (report.primary_variables, report.variables) = (self.primary_variables, self.variables);
        (report.clauses, report.time) = (self.clauses, progress.time());
        report.is_complete = progress.complete && ends_size;
        report.lengths.extend(length.map(|length| self.length_report(progress, length)));
        report
    }

    fn length_report(&self, progress: &Progress, length: u32) -> LengthReport {
        let mut report = LengthReport::default();
        (report.length, report.count, report.is_complete) = (length, progress.count, progress.complete);
        (report.primary_variables, report.variables) = (self.primary_variables, self.variables);
        (report.clauses, report.time) = (self.clauses, progress.time());
        report
    }
}

impl Progress {
    fn time(&self) -> Duration {
        Duration::from_micros(self.microseconds)
    }
}
