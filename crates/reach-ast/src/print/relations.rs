//! Relational and integer expressions. Alloy converts between an integer and its atom by itself.

use super::text::{Level, Place, Text};
use super::{PrintError, Printed};
use crate::{Expr, ExprKind, Field, Formula, IntExpr, IntKind, IntOp, Relational, SetOp, Sig, Term};

fn literal(expr: &Expr) -> Option<i32> {
    let ExprKind::Int(int) = expr.kind() else { return None };
    if let IntKind::Literal(value) = int.kind() { Some(*value) } else { None }
}

/// The same relation, in a form that Alloy does not take for an integer.
pub(super) fn as_set(expr: &Expr) -> Expr {
    if matches!(expr.kind(), ExprKind::Int(_)) { expr.intersection(Expr::ints()) } else { expr.clone() }
}

impl Text<'_> {
    pub(super) fn expr(&mut self, expr: &Expr, place: Place) -> Printed {
        let printer = self.printer;
        for (order, alias) in printer.orders.iter().zip(&printer.names.orders) {
            if let Some(function) = order.function(expr) {
                return self.write(&format!("{alias}/{function}"));
            }
        }
        match expr.kind() {
            ExprKind::Sig(sig) => self.sig(*sig),
            ExprKind::Field(field) => self.field(*field),
            ExprKind::Var(var) => self.write(&self.variables[var].clone()),
            ExprKind::None => self.write("none"),
            ExprKind::Univ => self.write("univ"),
            ExprKind::Iden => self.write("iden"),
            ExprKind::Ints => self.write("Int"),
            ExprKind::SeqIndices => self.write("seq/Int"),
            ExprKind::Successor => self.write("fun/next"),
            ExprKind::Strings => self.write("String"),
            ExprKind::String(text) => self.string(text),
            ExprKind::Atom(name) => self.write(&format!("`{}`", name.replace('`', "``"))),
            ExprKind::Transpose(a) => self.prefix("~", Level::Prefix, (a.term(), Level::Prefix), place),
            ExprKind::Closure(a) => self.prefix("^", Level::Prefix, (a.term(), Level::Prefix), place),
            ExprKind::Union(parts) => {
                if let [closure, iden] = parts.as_slice()
                    && let (ExprKind::Closure(a), ExprKind::Iden) = (closure.kind(), iden.kind())
                {
                    return self.prefix("*", Level::Prefix, (a.term(), Level::Prefix), place);
                }
                let parts: Vec<Term<'_>> = parts.iter().map(Term::from).collect();
                self.infix(" + ", [Level::Union, Level::Union, Level::Multiply], &parts, place)
            }
            // Alloy reads `0 - 8` as -8.
            ExprKind::Binary(SetOp::Difference, a, b) if literal(a) == Some(0) && literal(b).is_some() => {
                self.expr(&as_set(a).difference(b), place)
            }
            ExprKind::Binary(op, a, b) => {
                let (operator, levels) = match op {
                    SetOp::Difference => (" - ", [Level::Union, Level::Union, Level::Multiply]),
                    SetOp::Override => (" ++ ", [Level::Override, Level::Override, Level::Intersection]),
                    SetOp::Intersection => (" & ", [Level::Intersection, Level::Intersection, Level::Arrow]),
                    SetOp::Product => (" -> ", [Level::Arrow, Level::Domain, Level::Arrow]),
                    SetOp::Domain => (" <: ", [Level::Domain, Level::Domain, Level::Range]),
                    SetOp::Range => (" :> ", [Level::Range, Level::Range, Level::Join]),
                    SetOp::Join => (".", [Level::Join, Level::Join, Level::Prime]),
                };
                self.infix(operator, levels, &[a.term(), b.term()], place)
            }
            // If the first branch is an integer, Alloy sums the second.
            ExprKind::If(condition, a, b) => self.choice(condition, as_set(a).term(), b.term(), place),
            ExprKind::Comprehension(decls, body) => self.scoped(|text| {
                text.binder("{ ", decls)?;
                text.term(body.term(), Place::FREE)?;
                text.write(" }")
            }),
            ExprKind::Int(int) => self.term(int.term(), place),
            ExprKind::Prime(a) => self.group(Level::Prime, place, |text, _| {
                text.term(a.term(), Level::Prime)?;
                text.write("'")
            }),
        }
    }

    fn refuse_holder(&self, sig: Sig) -> Printed {
        if self.printer.orders.iter().any(|order| order.holder == sig) {
            return Err(PrintError::Inexpressible("a use of the signature that `util/ordering` hides"));
        }
        Ok(())
    }

    pub(super) fn sig(&mut self, sig: Sig) -> Printed {
        if !self.printer.model.has_sig(sig) {
            return self.write(&format!("sig${}", sig.index()));
        }
        self.refuse_holder(sig)?;
        self.write(&self.printer.names.sigs[sig.index()])
    }

    fn field(&mut self, field: Field) -> Printed {
        if !self.printer.model.has_field(field) {
            return self.write(&format!("field${}", field.index()));
        }
        let (names, owner) = (&self.printer.names, self.printer.model[field].owner);
        self.refuse_holder(owner)?;
        let name = format!("{}{}", if self.is_in_sig { "@" } else { "" }, names.fields[field.index()]);
        if names.is_overloaded(field) {
            self.write(&format!("({} <: {name})", names.sigs[owner.index()]))
        } else {
            self.write(&name)
        }
    }

    fn string(&mut self, text: &str) -> Printed {
        if text.is_empty() || text.contains('\r') {
            return Err(PrintError::Inexpressible("a string that is empty or holds a carriage return"));
        }
        self.write(&format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n")))
    }

    fn choice(&mut self, condition: &Formula, a: Term<'_>, b: Term<'_>, place: Place) -> Printed {
        self.group(Level::Implies, place, |text, _| {
            text.term(condition.term(), Level::And)?;
            text.write(" implies ")?;
            text.term(a, Level::Implies)?;
            text.write(" else ")?;
            text.term(b, Level::Implies)
        })
    }

    pub(super) fn int(&mut self, int: &IntExpr, place: Place) -> Printed {
        match int.kind() {
            // Alloy reads the digits before the sign.
            IntKind::Literal(i32::MIN) => self.int(&(IntExpr::from(i32::MIN + 1) - 1), place),
            IntKind::Literal(value) => self.write(&value.to_string()),
            IntKind::Min => self.write("fun/min"),
            IntKind::Max => self.write("fun/max"),
            // Where it wants an integer, Alloy takes `#i` for `i`.
            IntKind::Count(a) => self.prefix("#", Level::Count, (as_set(a).term(), Level::Count), place),
            IntKind::Sum(a) => self.group(Level::Join, place, |text, _| {
                text.write("int[")?;
                text.term(a.term(), Place::FREE)?;
                text.write("]")
            }),
            IntKind::SumOver(decls, body) => self.group(Level::Binder, place, |text, _| {
                text.scoped(|text| {
                    text.binder("sum ", decls)?;
                    text.term(body.term(), Place::FREE)
                })
            }),
            IntKind::Binary(op, a, b) => {
                let (operator, level, right) = match op {
                    IntOp::Add => (" fun/add ", Level::Union, Level::Multiply),
                    IntOp::Subtract => (" fun/sub ", Level::Union, Level::Multiply),
                    IntOp::Multiply => (" fun/mul ", Level::Multiply, Level::Count),
                    IntOp::Divide => (" fun/div ", Level::Multiply, Level::Count),
                    IntOp::Remainder => (" fun/rem ", Level::Multiply, Level::Count),
                    IntOp::ShiftLeft => (" << ", Level::Shift, Level::Union),
                    IntOp::ShiftRight => (" >> ", Level::Shift, Level::Union),
                    IntOp::ShiftRightUnsigned => (" >>> ", Level::Shift, Level::Union),
                };
                self.infix(operator, [level, level, right], &[a.term(), b.term()], place)
            }
            IntKind::If(condition, a, b) => self.choice(condition, a.term(), b.term(), place),
        }
    }
}
