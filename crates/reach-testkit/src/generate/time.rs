//! Temporal operators, and as many steps as the oracle can afford.

use reach_ast::{BinaryTemporal, Formula, FormulaKind, UnaryTemporal};

use super::formulas::Polarity;
use super::{Generator, Time};
use crate::lassos::TraceCandidates;

/// The limit on the number of lassos, times the values of the parameters.
const MOST_LASSOS: f64 = 4_000.0;

impl Generator {
    pub(super) fn temporal(&mut self, polarity: Polarity, depth: usize) -> Formula {
        let outer = std::mem::replace(&mut self.time, Time::Later);
        // A quantifier over sets may stand only where one state is enough.
        let only_if = |wanted: Polarity| if polarity == wanted { polarity } else { Polarity::Both };
        let kind = if self.dice.one_in(3) {
            let op = self.dice.binary_temporal(outer == Time::First);
            let right =
                if op == BinaryTemporal::Until { only_if(Polarity::Positive) } else { Polarity::Both };
            FormulaKind::BinaryTemporal(op, self.formula(Polarity::Both, depth), self.formula(right, depth))
        } else {
            let op = self.dice.unary_temporal(outer == Time::First);
            let inner = match op {
                UnaryTemporal::After => polarity,
                UnaryTemporal::Eventually => only_if(Polarity::Positive),
                UnaryTemporal::Always => only_if(Polarity::Negative),
                _ => Polarity::Both,
            };
            let depth =
                depth + usize::from(outer == Time::First && self.variables.is_empty() && self.dice.one_in(2));
            FormulaKind::UnaryTemporal(op, self.formula(inner, depth))
        };
        self.time = outer;
        kind.into()
    }

    /// Gives the command its steps. Its parameters have at most so many values.
    pub(super) fn add_steps(&mut self, parameter_values: f64) {
        let (model, most) = (self.model(), self.dice.pick(&[2, 3, 4, 5, 6, 6, 6, 6]));
        let lassos = TraceCandidates::new(&model, &self.command).expect("the generator makes small models");
        let steps = (2..=most).rfind(|&steps| lassos.spellings(steps) * parameter_values <= MOST_LASSOS);
        self.command.scope.steps = Some(steps.unwrap_or(1).into());
    }
}
