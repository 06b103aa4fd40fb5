//! The quick way to a verdict: one lean scenario of the least size, or proof that there is none.
//!
//! A size's formula also admits the smaller scenarios. So once a size turns out to be hard, the largest is solved
//! first: if that has no solution, no size has, and a valid `check` has cost little more than it does unstaged.
//!
//! In the same way the longest lasso spells all shorter traces, so lengths are told apart only in a size that has some.

use std::ops::RangeInclusive;

use reach_bounds::{Class, Lassos};
use reach_sat::{Cancel, Outcome};

use crate::duel::{Attempt, Busy, FIRST_TURN};
use crate::error::STOPPED;
use crate::lean::shrink;
use crate::plan::Plan;
use crate::{Enumerator, Error, Preference, Scenario, Shard, Symmetry};

/// Whether a command has a scenario, and the smallest if so.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decision {
    /// A scenario of the least size, if there is any.
    pub scenario: Option<Scenario>,
    /// Whether the effort to make it lean ran out, so that another of that size may have fewer atoms, or only some
    /// of its tuples.
    pub may_shrink: bool,
}

pub(crate) fn find(options: &Enumerator, cancel: Cancel) -> Result<Decision, Error> {
    if let Some(lengths) = options.lengths().filter(|_| options.is_minimal) {
        return first_minimal_trace(options, lengths, &cancel);
    }
    let _busy = Busy::new();
    let plan = |symmetry| {
        let mut options = options.unsteered().with_symmetry(symmetry).with_preference(Preference::Lean);
        options.position = None;
        Plan::within(options.scopes.clone(), &options, cancel.clone())
    };
    // Kodkod's predicates put the witnesses first, which suits a refutation. Every mode has the same sizes.
    let plans = Plans { broken: plan(Symmetry::Alloy)?, plain: plan(Symmetry::Off)?, cancel: cancel.clone() };

    let (sizes, lengths) = (options.sizes(), options.lengths());
    let longest = lengths.as_ref().map(|lengths| Lassos::UpTo(*lengths.end()));
    let whole = Question { size: *sizes.end(), is_exact: false, lassos: longest };
    let of_size = |size, lassos| Question { size, is_exact: true, lassos };
    let of_length = |length| Some(Lassos::Shortest(length));
    // The whole is not worth solving if it may well have a solution that is not asked for.
    let is_all = *sizes.start() == 0 && lengths.as_ref().is_none_or(|lengths| *lengths.start() == 1);
    let shortcut = is_all.then_some(whole);

    let each_size = sizes.clone().map(|size| of_size(size, longest));
    let solved = match lengths {
        _ if sizes.is_empty() => None,
        None => plans.first(each_size, shortcut, |solved| Ok(Some(solved)))?,
        Some(lengths) if options.is_length_first => {
            let each_length = lengths.map(|length| Question { lassos: of_length(length), ..whole });
            plans.first(each_length, shortcut, |Attempt { stage, .. }| {
                let each_size = sizes.clone().map(|size| of_size(size, stage.bounds().lassos()));
                plans.first(each_size, None, |solved| Ok(Some(solved)))
            })?
        }
        Some(lengths) if *lengths.start() == 1 => {
            plans.first(each_size, shortcut, |solved| plans.shortened(solved).map(Some))?
        }
        Some(lengths) => plans.first(each_size, shortcut, |Attempt { stage, .. }| {
            let each_length = lengths.clone().map(|length| of_size(stage.size(), of_length(length)));
            plans.first(each_length, None, |solved| Ok(Some(solved)))
        })?,
    };
    let Some(solved) = solved else { return Ok(Decision { scenario: None, may_shrink: false }) };
    let plain = plans.plainly(&solved)?;
    shrink(solved, plain, &cancel)
}

/// A shortest trace need not be minimal, since a longer one may lie within it. So the listing is asked.
fn first_minimal_trace(
    options: &Enumerator,
    lengths: RangeInclusive<u32>,
    cancel: &Cancel,
) -> Result<Decision, Error> {
    let mut listed = options.clone().with_shard(Shard::ALL).with_cancel(cancel.clone());
    (listed.position, listed.limit) = (None, None);
    let turns =
        if options.is_length_first { lengths.map(|length| length..=length).collect() } else { vec![lengths] };
    let first = turns.into_iter().find_map(|lengths| listed.clone().with_lengths(lengths).scenarios().next());
    match first.transpose()? {
        None if cancel.is_cancelled() => Err(STOPPED),
        scenario => Ok(Decision { scenario, may_shrink: false }),
    }
}

/// Whether there is a scenario within some bounds.
#[derive(Clone, Copy)]
struct Question {
    size: u32,
    /// Whether smaller scenarios are ruled out.
    is_exact: bool,
    lassos: Option<Lassos>,
}

/// One command, with symmetry breaking and without.
struct Plans {
    broken: Plan,
    plain: Plan,
    cancel: Cancel,
}

impl Plans {
    /// The first solution that `refine` makes of a question's. If the `shortcut` has none, no question has.
    fn first(
        &self,
        questions: impl Iterator<Item = Question>,
        mut shortcut: Option<Question>,
        refine: impl Fn(Attempt) -> Result<Option<Attempt>, Error>,
    ) -> Result<Option<Attempt>, Error> {
        let mut questions = questions.peekable();
        while let Some(question) = questions.next() {
            let Some(mut attempt) = self.attempt(question)? else { continue };
            let solved = match attempt.take_turn(FIRST_TURN, &self.cancel)? {
                Outcome::Satisfiable => Some(attempt),
                Outcome::Unsatisfiable => None,
                Outcome::Unknown => {
                    if let Some(whole) = shortcut.take().filter(|_| questions.peek().is_some())
                        && let Some(whole) = self.attempt(whole)?
                        && self.settle(whole)?.is_none()
                    {
                        break;
                    }
                    self.settle(attempt)?
                }
            };
            if let Some(refined) = solved.map(&refine).transpose()?.flatten() {
                return Ok(Some(refined));
            }
        }
        Ok(None)
    }

    /// A solution of the least length, from one of the same size on a longer lasso. The length is doubled until it
    /// suffices, and then the gap is halved.
    fn shortened(&self, mut solved: Attempt) -> Result<Attempt, Error> {
        let mut too_short = 0;
        while let Some(enough) = solved.stage.length().filter(|&enough| enough > too_short + 1) {
            let length = (2 * too_short).clamp(1, too_short.midpoint(enough));
            let question =
                Question { size: solved.stage.size(), is_exact: true, lassos: Some(Lassos::UpTo(length)) };
            match self.first([question].into_iter(), None, |solved| Ok(Some(solved)))? {
                Some(shorter) => solved = shorter,
                None => too_short = length,
            }
        }
        Ok(solved)
    }

    /// With predicates, if there is any symmetry to break.
    fn attempt(&self, Question { size, is_exact, lassos }: Question) -> Result<Option<Attempt>, Error> {
        let Some(bounds) = self.broken.bounds(size, lassos)? else { return Ok(None) };
        let has_predicates = bounds.universe().classes().iter().any(Class::is_symmetric);
        let Some(stage) = if has_predicates { &self.broken } else { &self.plain }.translate(size, lassos)?
        else {
            return Ok(None);
        };
        Attempt::new(stage, is_exact, has_predicates, &self.cancel).map(Some)
    }

    /// The same question without predicates, if it has any.
    fn plainly(&self, attempt: &Attempt) -> Result<Option<Attempt>, Error> {
        let (size, lassos) = (attempt.stage.size(), attempt.stage.bounds().lassos());
        let stage = if attempt.has_predicates { self.plain.translate(size, lassos)? } else { None };
        stage.map(|stage| Attempt::new(stage, attempt.is_exact, false, &self.cancel)).transpose()
    }

    fn settle(&self, attempt: Attempt) -> Result<Option<Attempt>, Error> {
        let plain = self.plainly(&attempt)?;
        attempt.settle(plain, self.plain.options.jobs, &self.cancel)
    }
}
