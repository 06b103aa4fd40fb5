//! Formulas. A quantifier over sets is drawn only where it is effectively existential.

use reach_ast::{Cardinality, Decl, Formula, FormulaKind, IntComparison, Quantifier, Relational, Term};

use super::{Column, Generator, Time};

/// A quantifier over sets may draw on this many tuples.
const MOST_SET_TUPLES: usize = 4;

/// No quantifier is drawn inside this many variables, which keeps evaluation quick.
const MOST_VARIABLES: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Polarity {
    Positive,
    Negative,
    /// Under `iff`, in a condition or in a comprehension.
    Both,
}

impl Polarity {
    fn flipped(self) -> Self {
        match self {
            Self::Positive => Self::Negative,
            Self::Negative => Self::Positive,
            Self::Both => Self::Both,
        }
    }
}

impl Generator {
    pub(super) fn formula(&mut self, polarity: Polarity, depth: usize) -> Formula {
        let Some(inner) = depth.checked_sub(1) else { return self.atomic(0) };
        if self.time != Time::Never && self.dice.below(5) >= if self.time == Time::First { 2 } else { 3 } {
            return self.temporal(polarity, inner);
        }
        let may_quantify = self.variables.len() < MOST_VARIABLES;
        let formula = match self.dice.below(20) {
            4 | 5 => !self.formula(polarity.flipped(), inner),
            6 => Formula::all_of(self.parts(polarity, inner)),
            7 | 8 => Formula::any_of(self.parts(polarity, inner)),
            9 => self.formula(polarity.flipped(), inner).implies(self.formula(polarity, inner)),
            10 => self.formula(Polarity::Both, inner).iff(self.formula(Polarity::Both, inner)),
            11..16 if may_quantify => {
                let quantifier = self.dice.pick(&[Quantifier::All, Quantifier::Some]);
                self.quantified(quantifier, Self::declare_tuples, polarity, inner)
            }
            16 | 17 if may_quantify && polarity != Polarity::Both => {
                let quantifier =
                    if polarity == Polarity::Positive { Quantifier::Some } else { Quantifier::All };
                self.quantified(quantifier, Self::declare_set, polarity, inner)
            }
            18 if !self.formulas.is_empty() => {
                let old = self.dice.pick(&self.formulas);
                return if self.is_in_scope(old.term()) { old } else { self.atomic(inner) };
            }
            _ => self.atomic(depth.min(2)),
        };
        if Term::descendants([formula.term()]).flat_map(Term::decls).all(Decl::is_first_order) {
            self.formulas.push(formula.clone());
        }
        formula
    }

    fn parts(&mut self, polarity: Polarity, depth: usize) -> Vec<Formula> {
        (0..self.dice.pick(&[2, 2, 2, 2, 3, 3, 1, 0])).map(|_| self.formula(polarity, depth)).collect()
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        declare: fn(&mut Self) -> Vec<Decl>,
        polarity: Polarity,
        depth: usize,
    ) -> Formula {
        let outer = self.variables.len();
        let decls = declare(self);
        let uses_variable =
            |body: &Formula| decls.iter().any(|decl| body.term().free_vars().contains(&decl.var));
        let mut body = self.formula(polarity, depth);
        for _ in 0..2 {
            if !uses_variable(&body) {
                body = self.formula(polarity, depth.max(usize::from(polarity != Polarity::Both)));
            }
        }
        self.variables.truncate(outer);
        FormulaKind::Quantified(quantifier, decls, body).into()
    }

    fn declare_set(&mut self) -> Vec<Decl> {
        let drawn = if self.dice.one_in(10) { self.defined_bound() } else { self.declared_bound() };
        if drawn.most_tuples > MOST_SET_TUPLES {
            return self.declare_tuples();
        }
        let decl = Decl::new("s", drawn.bound);
        self.variables.push((decl.var, drawn.columns));
        vec![decl]
    }

    fn atomic(&mut self, depth: usize) -> Formula {
        let columns = self.columns();
        let kind = match self.dice.below(32) {
            0..8 => {
                let tests = [Cardinality::Some, Cardinality::No, Cardinality::Lone, Cardinality::One];
                FormulaKind::Cardinality(self.dice.pick(&tests), self.relation(&columns, depth))
            }
            8..17 => FormulaKind::Within(self.relation(&columns, depth), self.bound_on(&columns, depth)),
            17..22 => {
                FormulaKind::Equal(self.relation(&columns, depth), self.loose_relation(&columns, depth))
            }
            22..30 => {
                let tests = [IntComparison::Equal, IntComparison::Less, IntComparison::LessOrEqual];
                FormulaKind::Compare(self.dice.pick(&tests), self.int(depth), self.int(depth))
            }
            30 => self.total_order(columns[0]),
            _ => FormulaKind::Constant(self.dice.one_in(2)),
        };
        kind.into()
    }

    /// A total order whose first atom is computed, so that it never has the shape that is pinned.
    fn total_order(&mut self, column: Column) -> FormulaKind {
        let (set, next) = (self.relation(&[column], 0), self.relation(&[column, column], 0));
        let others = if self.dice.one_in(3) { self.relation(&[column], 0) } else { set.join(&next) };
        FormulaKind::TotalOrder { first: set.difference(others), set, next }
    }
}
