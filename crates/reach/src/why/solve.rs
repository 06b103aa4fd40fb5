//! Whether a draft has a scenario of the sizes in question.

use super::draft::Draft;
use super::reason::some_lengths;
use crate::bounds::{Bounds, Lassos, Scopes};
use crate::sat::{Cadical, ClauseSink, Lit, Outcome, Solver};
use crate::translate::{Limits, Translator};
use crate::{Cancel, Enumerator, Error, Partial, Result, Sig, StopReason, Symmetry, enumerate};

/// What stays the same for all drafts.
#[derive(Clone)]
pub(super) struct Question {
    measured: Vec<Sig>,
    /// It is taken as given.
    partial: Option<Partial>,
    pub(super) first: u32,
    /// `None` if the sizes go as far as the scope lets them.
    last: Option<u32>,
    /// `None` if all lengths are asked for.
    lengths: Option<Vec<Lassos>>,
    pub(super) limits: Limits,
    pub(super) cancel: Cancel,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Answer {
    Scenario,
    /// With the assumed constraints that the proof uses.
    Nothing(Vec<usize>),
    Unknown,
}

/// A draft as formulas, of which one must have a solution.
pub(super) struct Posed {
    formulas: Vec<Loaded>,
    cancel: Cancel,
    pub(super) clauses: usize,
}

struct Loaded {
    solver: Cadical,
    switches: Vec<(usize, Lit)>,
}

impl Question {
    pub(super) fn of(enumerator: &Enumerator) -> Self {
        let (measured, (first, last)) = (enumerator.measured(), enumerator.sizes().into_inner());
        let is_open = last == enumerator.scopes().largest_size(&measured) && (first == 0 || first < last);
        let last = (!is_open).then_some(last.max(first));
        let lengths = some_lengths(enumerator).map(|(first, last)| match first {
            1 => vec![Lassos::UpTo(last)],
            _ => (first..=last).map(Lassos::Shortest).collect(),
        });
        Self {
            measured,
            partial: enumerator.partial().cloned(),
            first,
            last,
            lengths,
            limits: enumerator.limits(),
            cancel: enumerator.start_clock(),
        }
    }

    /// The same question for the least sizes with an atom, if there are others.
    pub(super) fn least_size(&self, scopes: &Scopes) -> Option<Self> {
        let required = self.measured.iter().filter_map(|&sig| scopes.of(sig)).map(|scope| scope.required);
        let least = required.fold(self.first.max(1), u32::max);
        (least < self.last.unwrap_or(scopes.largest_size(&self.measured)))
            .then(|| Self { last: Some(least), ..self.clone() })
    }

    fn stages(&self, scopes: &Scopes) -> Result<Vec<(u32, Bounds)>> {
        let (last, mut stages) =
            (self.last.unwrap_or(u32::MAX).min(scopes.largest_size(&self.measured)), Vec::new());
        // The bounds of a size admit the smaller ones too.
        for size in if self.first == 0 { last..=last } else { self.first..=last } {
            let Some(bounds) = Bounds::of_size(scopes, size, &self.measured)? else { continue };
            match &self.lengths {
                Some(lengths) if bounds.lassos().is_some() => {
                    stages.extend(
                        lengths.iter().filter_map(|&it| Some((size, bounds.clone().with_lassos(it)?))),
                    );
                }
                // A draft that has lost its last temporal operator has traces of one state.
                Some(lengths) if matches!(lengths[..], [Lassos::Shortest(_), ..]) => {}
                _ => stages.push((size, bounds)),
            }
        }
        Ok(stages)
    }

    pub(super) fn pose(&self, draft: &Draft, limits: Limits) -> Result<Posed> {
        let (model, command) = draft.build()?;
        let scopes = match &self.partial {
            Some(partial) => Scopes::derive_within(&model, &command, partial)?,
            None => Scopes::derive(&model, &command)?,
        };
        let switches = draft.switches.iter().map(|(_, switch)| switch.clone());
        // Kodkod's predicates put the witnesses first, which suits a refutation.
        let translator =
            Translator::new(&scopes, &command, Symmetry::Alloy)?.with_limits(limits).with_switches(switches);
        let mut posed = Posed { formulas: Vec::new(), cancel: self.cancel.clone(), clauses: 0 };
        for (size, bounds) in self.stages(&scopes)? {
            let translation = translator.translate(&bounds, &self.cancel);
            let translation =
                if self.cancel.is_cancelled() { return Err(stopped(&self.cancel)) } else { translation? };
            let mut solver =
                Cadical::load(translation.cnf(), &self.cancel).ok_or_else(|| stopped(&self.cancel))?;
            if self.first > 0 {
                let large = self.measured.iter().filter(|&&sig| bounds.sig(sig).upper.len() == size as usize);
                solver.add_clause(&large.filter_map(|&sig| translation.is_full(sig)).collect::<Vec<_>>());
            }
            let numbers = draft.switches.iter().map(|(number, _)| *number);
            posed.clauses += translation.cnf().clauses().len();
            posed.formulas.push(Loaded {
                solver,
                switches: numbers.zip(translation.switches().iter().copied()).collect(),
            });
        }
        Ok(posed)
    }
}

fn stopped(cancel: &Cancel) -> Error {
    enumerate::Error::Stopped(if cancel.is_overdue() { StopReason::TimeLimit } else { StopReason::Cancelled })
        .into()
}

impl Posed {
    /// Solves with these constraints, in ascending order, switched on. The others that are not fixed are off.
    pub(super) fn solve(&mut self, on: &[usize], conflicts: u32) -> Result<Answer> {
        let (mut used, mut is_known) = (Vec::new(), true);
        for Loaded { solver, switches } in &mut self.formulas {
            let is_on = |number| on.binary_search(number).is_ok();
            let assumptions: Vec<Lit> =
                switches.iter().map(|(it, lit)| if is_on(it) { *lit } else { !*lit }).collect();
            solver.limit_conflicts(conflicts);
            match solver.solve(&assumptions, &self.cancel) {
                Outcome::Satisfiable => return Ok(Answer::Scenario),
                Outcome::Unknown if self.cancel.is_cancelled() => return Err(stopped(&self.cancel)),
                Outcome::Unknown => is_known = false,
                Outcome::Unsatisfiable => {
                    let blamed =
                        switches.iter().filter(|(number, lit)| is_on(number) && solver.is_to_blame(*lit));
                    used.extend(blamed.map(|(number, _)| *number));
                }
            }
        }
        Ok(if is_known { Answer::Nothing(used) } else { Answer::Unknown })
    }

    /// Switches a constraint on or off for good.
    pub(super) fn fix(&mut self, number: usize, is_on: bool) {
        for Loaded { solver, switches } in &mut self.formulas {
            for (_, lit) in switches.extract_if(.., |(own, _)| *own == number) {
                solver.add_clause(&[if is_on { lit } else { !lit }]);
            }
        }
    }
}

/// Tries drafts until a fixed effort is spent. Effort is counted in clauses, so it is the same on every machine.
pub(super) struct Trials<'a> {
    question: &'a Question,
    left: usize,
}

impl<'a> Trials<'a> {
    const CONFLICTS: u32 = 1_500;
    /// What a trial costs beside its clauses, and what one costs that uses up its conflicts.
    const COST: [usize; 2] = [1_000, 100_000];

    /// The effort grows with the clauses of the command itself. A valid check gets less: nothing is amiss, so most
    /// trials end in a proof, which costs more than a scenario.
    pub(super) fn new(question: &'a Question, clauses: usize, is_valid_check: bool) -> Self {
        Self { question, left: if is_valid_check { 20_000 } else { 200_000 } + 3 * clauses }
    }

    /// More effort, for when there is something to find.
    pub(super) fn generous(self) -> Self {
        Self { left: 500_000 + 3 * self.left, ..self }
    }

    /// Whether a draft has a scenario; `None` if it is too large, too hard, or the effort is spent.
    pub(super) fn admits(&mut self, draft: &Draft) -> Option<bool> {
        if self.left == 0 {
            return None;
        }
        let mut limits = self.question.limits;
        limits.circuit_size = limits.circuit_size.min(2 * self.left);
        limits.steps = limits.steps.min(40 * self.left as u64);
        let Ok(mut posed) = self.question.pose(draft, limits) else {
            self.left /= 2;
            return None;
        };
        let answer = posed.solve(&[], Self::CONFLICTS).ok().filter(|answer| *answer != Answer::Unknown);
        self.left = self.left.saturating_sub(posed.clauses + Self::COST[usize::from(answer.is_none())]);
        answer.map(|answer| answer == Answer::Scenario)
    }

    pub(super) fn is_spent(&self) -> bool {
        self.left == 0
    }
}
