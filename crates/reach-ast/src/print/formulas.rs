//! Formulas.

use super::Printed;
use super::bounds::{count_test, is_declarable};
use super::text::{Level, Place, Text};
use crate::{
    Bound, Cardinality, Decl, Expr, Formula, FormulaKind, IntComparison, Multiplicity, Quantifier,
    Relational, Term,
};

const COMPARISON: [Level; 3] = [Level::Compare, Level::Shift, Level::Shift];

fn terms(parts: &[Formula]) -> Vec<Term<'_>> {
    parts.iter().map(Term::from).collect()
}

impl Text<'_> {
    pub(super) fn formula(&mut self, formula: &Formula, place: Place) -> Printed {
        match formula.kind() {
            FormulaKind::Constant(true) => self.formula(&Expr::none().no(), place),
            FormulaKind::Constant(false) => self.formula(&Expr::none().some(), place),
            FormulaKind::Not(a) => match a.kind() {
                FormulaKind::Equal(a, b) => self.infix(" != ", COMPARISON, &[a.term(), b.term()], place),
                FormulaKind::Within(a, Bound::Of(Multiplicity::Set, b)) => {
                    self.infix(" not in ", COMPARISON, &[a.term(), b.term()], place)
                }
                _ => self.prefix("not ", Level::Not, (a.term(), Level::Not), place),
            },
            FormulaKind::And(parts) if parts.is_empty() => self.formula(&true.into(), place),
            FormulaKind::Or(parts) if parts.is_empty() => self.formula(&false.into(), place),
            FormulaKind::And(parts) => self.infix(" and ", [Level::And; 3], &terms(parts), place),
            FormulaKind::Or(parts) => self.infix(" or ", [Level::Or; 3], &terms(parts), place),
            FormulaKind::Implies(a, b) => self.infix(
                " implies ",
                [Level::Implies, Level::And, Level::Implies],
                &[a.term(), b.term()],
                place,
            ),
            FormulaKind::Iff(a, b) => {
                self.infix(" iff ", [Level::Iff, Level::Iff, Level::Implies], &[a.term(), b.term()], place)
            }
            FormulaKind::Within(relation, bound) => self.within(relation, bound, place),
            FormulaKind::Equal(a, b) => self.infix(" = ", COMPARISON, &[a.term(), b.term()], place),
            FormulaKind::Cardinality(cardinality, a) => {
                let operator = match cardinality {
                    Cardinality::No => "no ",
                    Cardinality::Lone => "lone ",
                    Cardinality::One => "one ",
                    Cardinality::Some => "some ",
                };
                self.prefix(operator, Level::Compare, (a.term(), Level::Shift), place)
            }
            FormulaKind::Compare(comparison, a, b) => {
                let operator = match comparison {
                    IntComparison::Equal => " = ",
                    IntComparison::Less => " < ",
                    IntComparison::LessOrEqual => " <= ",
                };
                self.infix(operator, COMPARISON, &[a.term(), b.term()], place)
            }
            FormulaKind::Quantified(quantifier, decls, body) => {
                self.quantified(*quantifier, decls, body, place)
            }
            FormulaKind::UnaryTemporal(op, a) => {
                self.prefix(&format!("{} ", op.keyword()), Level::Not, (a.term(), Level::Not), place)
            }
            FormulaKind::BinaryTemporal(op, a, b) => {
                let levels = [Level::Until, Level::Until, Level::Not];
                self.infix(&format!(" {} ", op.keyword()), levels, &[a.term(), b.term()], place)
            }
            FormulaKind::TotalOrder { set, first, next } => {
                for (lead, operand) in [("pred/totalOrder[", set), (", ", first), (", ", next)] {
                    self.write(lead)?;
                    self.term(operand.term(), Level::Or)?;
                }
                self.write("]")
            }
        }
    }

    fn within(&mut self, relation: &Expr, bound: &Bound, place: Place) -> Printed {
        match bound {
            Bound::Exactly(whole) => self.formula(&relation.equals(whole), place),
            Bound::Of(Multiplicity::Set, whole) => {
                self.infix(" in ", COMPARISON, &[relation.term(), whole.term()], place)
            }
            Bound::Of(count, whole) => {
                self.formula(&relation.is_in(whole).and(count_test(*count, relation)), place)
            }
            Bound::Arrow(_) => self.group(Level::Compare, place, |text, _| {
                text.term(relation.term(), Level::Shift)?;
                text.write(" in ")?;
                text.side(bound, Level::Shift)
            }),
        }
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        decls: &[Decl],
        body: &Formula,
        place: Place,
    ) -> Printed {
        self.group(Level::Binder, place, |text, _| {
            text.scoped(|text| {
                text.binder(if quantifier == Quantifier::All { "all " } else { "some " }, decls)?;
                let is_loosened = |decl: &&Decl| {
                    !is_declarable(&decl.bound)
                        && !decl.is_first_order()
                        && !matches!(decl.bound, Bound::Exactly(_))
                };
                let guards: Vec<Formula> = decls
                    .iter()
                    .filter(is_loosened)
                    .map(|decl| decl.var.is_within(decl.bound.clone()))
                    .collect();
                let body = match quantifier {
                    _ if guards.is_empty() => body.clone(),
                    Quantifier::All => Formula::all_of(guards).implies(body),
                    Quantifier::Some => Formula::all_of(guards).and(body),
                };
                text.term(body.term(), Place::FREE)
            })
        })
    }
}
