//! Finds the traits of terms.

use reach_ast::{Expr, ExprKind, FormulaKind, SetOp, Term, with_stack};

use crate::lasso::{Bulk, Lasso, Traits};

impl Lasso {
    pub(crate) fn traits(&mut self, term: Term<'_>) -> Traits {
        match term.expr_kind() {
            Some(ExprKind::Var(_)) => return Traits::default(),
            Some(ExprKind::Sig(sig)) => {
                return Traits { varies: self.sig_varies[sig.index()], ..Traits::default() };
            }
            Some(ExprKind::Field(it)) => {
                return Traits { varies: self.field_varies[it.index()], ..Traits::default() };
            }
            _ => {}
        }
        if let Some(&traits) = self.traits.get(&term.id()) {
            return traits;
        }
        let mut traits = Traits { varies: term.is_temporal(), ..Traits::default() };
        with_stack(|| {
            term.for_each_child(|child| {
                let child = self.traits(child);
                traits.past_depth = traits.past_depth.max(child.past_depth);
                traits.varies |= child.varies;
            });
        });
        match term {
            Term::Expr(expr) => {
                traits.varies |= self.objects_vary && matches!(expr.kind(), ExprKind::Univ | ExprKind::Iden);
                traits.bulk = self.bulk_of_root(expr);
            }
            Term::Formula(formula) => {
                traits.past_depth += usize::from(match formula.kind() {
                    FormulaKind::UnaryTemporal(op, _) => op.is_past(),
                    FormulaKind::BinaryTemporal(op, ..) => op.is_past(),
                    _ => false,
                });
            }
            Term::Int(_) => {}
        }
        self.traits.insert(term.id(), traits);
        traits
    }

    fn bulk_of_root(&mut self, expr: &Expr) -> Bulk {
        let mut of = |expr: &Expr| self.traits(expr.term()).bulk;
        let is = |expr: &Expr, test: fn(&ExprKind) -> bool| test(expr.kind());
        match expr.kind() {
            ExprKind::Univ | ExprKind::Iden | ExprKind::Ints => Bulk::Endless,
            ExprKind::SeqIndices | ExprKind::Successor => Bulk::Endless,
            ExprKind::Closure(a) => of(a).max(Bulk::Large),
            ExprKind::Transpose(a) | ExprKind::Prime(a) | ExprKind::Binary(SetOp::Difference, a, _) => of(a),
            ExprKind::Union(parts) => parts.iter().map(of).max().unwrap_or_default(),
            ExprKind::Binary(SetOp::Intersection | SetOp::Domain | SetOp::Range, a, b) => of(a).min(of(b)),
            ExprKind::Binary(SetOp::Product, a, b) => {
                let is_tuple = |part| {
                    is(part, |it| matches!(it, ExprKind::Var(_) | ExprKind::Binary(SetOp::Product, ..)))
                };
                of(a).max(of(b)).max(if is_tuple(a) && is_tuple(b) { Bulk::Plain } else { Bulk::Large })
            }
            ExprKind::Binary(SetOp::Join, a, b) => {
                let is_closure = |part| is(part, |it| matches!(it, ExprKind::Closure(_)));
                match (a.arity(), b.arity()) {
                    (2.., 2..) => of(a).max(of(b)).min(Bulk::Large),
                    _ if is_closure(a) || is_closure(b) => of(if is_closure(a) { a } else { b }),
                    _ => Bulk::Plain,
                }
            }
            _ => Bulk::Plain,
        }
    }
}
