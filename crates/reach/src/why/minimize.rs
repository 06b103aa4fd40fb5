//! A minimal set of switches that leaves no scenario, by deletion.
//!
//! **Invariant.** A constraint is fixed on only after a scenario has been found without it, under constraints that
//! include all that can still be kept. One is fixed off only after a proof has done without it.
//!
//! Finding a scenario is mostly far easier than a proof. So the calls go in rounds, with more conflicts in each, and
//! a round translates afresh what the last one fixed: the hard proofs then see a formula much like the command's own.

use super::split::{Setting, Splitter};
use crate::enumerate::{self, Answer, Inquiry};
use crate::{Enumerator, Error, Result};

pub(super) struct Core {
    /// Each constraint is on or off, or is still a switch if the run was stopped.
    pub(super) settings: Vec<Setting>,
    /// The size of the command's formula.
    pub(super) clauses: usize,
}

struct Deletion {
    settings: Vec<Setting>,
    /// Whether the constraints that are not off are known to have no scenario.
    is_proved: bool,
    has_changed: bool,
}

/// `None` if there is a scenario.
pub(super) fn core(enumerator: &Enumerator, splitter: &Splitter<'_>) -> Result<Option<Core>> {
    let mut deletion = Deletion { settings: splitter.all_switches(), is_proved: false, has_changed: false };
    let mut clauses = 0;
    match deletion.run(enumerator, splitter, &mut clauses) {
        Ok(false) => Ok(None),
        Err(error)
            if !(deletion.is_proved && matches!(error, Error::Enumerate(enumerate::Error::Stopped(_)))) =>
        {
            Err(error)
        }
        _ => Ok(Some(Core { settings: deletion.settings, clauses })),
    }
}

impl Deletion {
    fn open(&self) -> Vec<usize> {
        (0..self.settings.len()).filter(|&number| self.settings[number] == Setting::Switch).collect()
    }

    /// Whether there is a reason.
    fn run(&mut self, enumerator: &Enumerator, splitter: &Splitter<'_>, clauses: &mut usize) -> Result<bool> {
        let mut inquiry = splitter.draft(&self.settings).inquiry(enumerator)?;
        // If the facts clash by themselves, that is the reason to give.
        let facts: Vec<usize> =
            self.open().into_iter().filter(|&number| !splitter.is_in_command(number)).collect();
        let (efforts, first) = (enumerator.efforts(), enumerator.efforts().turn.div_ceil(2));
        let (mut conflicts, facts_hold) = (first, self.try_with(&mut inquiry, &facts, efforts.aside.max(1))?);
        *clauses = inquiry.clauses();
        if facts_hold && self.open().len() == facts.len() + 1 {
            self.open()
                .into_iter()
                .filter(|it| !facts.contains(it))
                .for_each(|it| self.fix(&mut inquiry, it, true));
        }
        loop {
            let open = self.open();
            if !self.is_proved && self.try_with(&mut inquiry, &open, conflicts.saturating_mul(4))? {
                return Ok(false);
            }
            for number in open.into_iter().rev() {
                let others: Vec<usize> = self.open().into_iter().filter(|&other| other != number).collect();
                if self.settings[number] == Setting::Switch
                    && self.try_with(&mut inquiry, &others, conflicts)?
                {
                    self.fix(&mut inquiry, number, true);
                }
            }
            if self.is_proved && self.open().is_empty() {
                return Ok(true);
            }
            if std::mem::take(&mut self.has_changed) && conflicts == first {
                inquiry = splitter.draft(&self.settings).inquiry(enumerator)?;
            }
            conflicts = conflicts.saturating_mul(4);
        }
    }

    /// Whether a scenario is found with these switches on. A proof that there is none drops all that it does not use.
    fn try_with(&mut self, inquiry: &mut Inquiry, on: &[usize], conflicts: u32) -> Result<bool> {
        let answer = inquiry.ask(on, conflicts)?;
        if let Answer::Nothing(used) = &answer {
            self.is_proved = true;
            self.open()
                .into_iter()
                .filter(|it| !used.contains(it))
                .for_each(|it| self.fix(inquiry, it, false));
        }
        Ok(answer == Answer::Scenario)
    }

    fn fix(&mut self, inquiry: &mut Inquiry, number: usize, is_on: bool) {
        inquiry.fix(number, is_on);
        self.settings[number] = if is_on { Setting::On } else { Setting::Off };
        self.has_changed = true;
    }
}
