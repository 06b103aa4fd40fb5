//! One solution, with the decisions in an order of the caller's.

use super::{Search, State};
use crate::{Lit, Outcome, Var};

impl Search {
    /// Finds the solution that has the `given` literals and grants the wishes greedily: each holds if it can beside
    /// the earlier ones.
    /// Inputs without a wish get their preferred values. No filter is asked.
    ///
    /// It gives up after so many conflicts. Random wishes draw a random solution, which
    /// [`assignment`](Self::assignment) reads. To list solutions afterwards, [`restart`](Self::restart).
    pub fn draw(&mut self, given: &[Lit], wishes: &[Lit], conflicts: u32) -> Outcome {
        self.restart(given);
        let (inputs, mut spent, mut outcome) = (self.formula.inputs, 0, Outcome::Unsatisfiable);
        while self.state == State::Searching {
            if let Some(conflict) = self.clauses.propagate(&mut self.trail) {
                self.resolve(conflict);
                spent += 1;
                continue;
            } else if spent > conflicts {
                outcome = Outcome::Unknown;
                break;
            }
            // Here the cursor runs over the wishes, and then over the inputs.
            let choice = |place: usize| {
                wishes
                    .get(place)
                    .copied()
                    .unwrap_or_else(|| self.first_choice(Var::new(place - wishes.len())))
            };
            let is_open = |lit: Lit| lit.var().index() < inputs && self.trail.sign(lit) == 0;
            let Some(place) = (self.cursor..wishes.len() + inputs).find(|&place| is_open(choice(place)))
            else {
                outcome = Outcome::Satisfiable;
                break;
            };
            let decision = choice(place);
            self.cursor = place;
            self.decide(decision, true);
        }
        self.oracle.note_solution(0);
        self.state = State::Exhausted;
        outcome
    }
}
