//! Bounds and the declarations of variables.

use super::relations::as_set;
use super::text::{Level, Text};
use super::{PrintError, Printed};
use crate::{Bound, Decl, Expr, Formula, Multiplicity, Relational, Var, with_stack};

/// Whether Alloy takes this bound after a colon. It allows `one`, `lone` and `some` only on a set.
pub(super) fn is_declarable(bound: &Bound) -> bool {
    match bound {
        Bound::Of(count, whole) => *count == Multiplicity::Set || whole.arity() == 1,
        Bound::Exactly(_) => false,
        Bound::Arrow(_) => true,
    }
}

pub(super) fn count_test(count: Multiplicity, relation: &Expr) -> Formula {
    match count {
        Multiplicity::Set => true.into(),
        Multiplicity::Lone => relation.lone(),
        Multiplicity::One => relation.one(),
        Multiplicity::Some => relation.some(),
    }
}

/// The keyword and a space; nothing for `set`.
pub(super) fn keyword(count: Multiplicity) -> &'static str {
    match count {
        Multiplicity::Set => "",
        Multiplicity::Lone => "lone ",
        Multiplicity::One => "one ",
        Multiplicity::Some => "some ",
    }
}

impl Text<'_> {
    /// Writes what follows a colon. A bound that is not declarable loses its multiplicity.
    pub(super) fn bound(&mut self, bound: &Bound) -> Printed {
        let is_set = bound.expr().arity() == 1;
        self.write(match bound {
            Bound::Arrow(_) => return self.side(bound, Level::Compare),
            Bound::Of(Multiplicity::Set, _) | Bound::Exactly(_) if is_set => "set ",
            Bound::Of(count @ (Multiplicity::Lone | Multiplicity::Some), _) if is_set => keyword(*count),
            _ => "",
        })?;
        self.term(bound.expr().term(), Level::Shift)
    }

    /// Writes the bound that every relation of this arity is within.
    pub(super) fn loose_bound(&mut self, arity: u32) -> Printed {
        self.write(if arity == 1 { "set univ" } else { "univ" })?;
        (1..arity).try_for_each(|_| self.write(" -> univ"))
    }

    /// Writes an arrow, or one side of it.
    pub(super) fn side(&mut self, bound: &Bound, level: Level) -> Printed {
        with_stack(|| match bound {
            Bound::Of(Multiplicity::Set, whole) => self.term(whole.term(), level),
            Bound::Arrow(arrow) if arrow.is_sequence => {
                self.group(Level::Compare, level.into(), |text, _| {
                    text.write("seq ")?;
                    text.side(&arrow.right, Level::Shift)
                })
            }
            Bound::Arrow(arrow) => self.group(Level::Arrow, level.into(), |text, _| {
                text.side(&arrow.left, Level::Domain)?;
                text.write(&format!(
                    " {}-> {}",
                    keyword(arrow.left_multiplicity),
                    keyword(arrow.right_multiplicity)
                ))?;
                text.side(&arrow.right, Level::Arrow)
            }),
            _ => Err(PrintError::Inexpressible("an arrow whose side has a multiplicity of its own")),
        })
    }

    /// Writes `opening x: A, y: B | `, and brings the variables into scope.
    ///
    /// Alloy has no variables over single tuples, so each column gets its own. A variable with exactly one value
    /// is replaced by it, and if that leaves none then nothing is written.
    pub(super) fn binder(&mut self, opening: &str, decls: &[Decl]) -> Printed {
        let mut lead = opening;
        for decl in decls {
            let arity = decl.var.arity();
            match &decl.bound {
                Bound::Exactly(value) => self.replace(decl.var, &as_set(value))?,
                Bound::Of(Multiplicity::One, whole) if arity > 1 => {
                    if arity > MOST_COLUMNS {
                        return Err(PrintError::Inexpressible("a variable with so many columns"));
                    }
                    let (mut rest, mut columns) = (whole.clone(), Vec::new());
                    for later in (0..arity).rev() {
                        let domain = (0..later).fold(rest.clone(), |wider, _| wider.join(Expr::univ()));
                        let column = Decl::new(decl.name.clone(), domain.one_of());
                        self.decl(std::mem::replace(&mut lead, ", "), &column, Self::bound)?;
                        rest = column.var.join(rest);
                        columns.push(column.var.expr());
                    }
                    let tuple = columns.into_iter().rev().reduce(|tail, column| column.product(tail));
                    self.replace(decl.var, &tuple.unwrap_or_else(Expr::none))?;
                }
                _ => self.decl(std::mem::replace(&mut lead, ", "), decl, Self::bound)?,
            }
        }
        self.write(if lead == opening { "" } else { " | " })
    }

    /// Writes `lead name: bound`, and brings the variable into scope.
    pub(super) fn decl(
        &mut self,
        lead: &str,
        decl: &Decl,
        bound: fn(&mut Self, &Bound) -> Printed,
    ) -> Printed {
        self.write(lead)?;
        // The name is in force only after the bound, so it is written first and chosen last.
        let start = self.out.len();
        self.write(": ")?;
        bound(self, &decl.bound)?;
        let name = self.declare(decl.var, &decl.name);
        self.out.insert_str(start, &name);
        Ok(())
    }

    fn replace(&mut self, var: Var, value: &Expr) -> Printed {
        let start = self.out.len();
        self.write("(")?;
        self.term(value.term(), Level::Binder)?;
        self.write(")")?;
        let text = self.out.split_off(start);
        self.substitute(var, text.into());
        Ok(())
    }
}

/// Alloy numbers tuples with 31 bits.
const MOST_COLUMNS: u32 = 31;
