//! Takes the operands out of an operator that binds no variable, and puts others in.

use std::slice::Iter;

use reach_ast::{Bound, Expr, ExprKind, Formula, FormulaKind, IntExpr, IntKind, Relational, Term};
use reach_eval::EvalError;

pub(super) fn children(term: Term<'_>) -> Vec<Term<'_>> {
    let mut children = Vec::new();
    term.for_each_child(|child| children.push(child));
    children
}

/// The relations that a bound is made of, but for the indices of a sequence.
pub(super) fn leaves(bound: &Bound) -> Vec<Term<'_>> {
    match bound {
        Bound::Arrow(arrow) if arrow.is_sequence => leaves(&arrow.right),
        Bound::Arrow(arrow) => [leaves(&arrow.left), leaves(&arrow.right)].concat(),
        Bound::Of(_, expr) | Bound::Exactly(expr) => vec![expr.term()],
    }
}

/// The bound with other [`leaves`].
pub(super) fn bound_on(bound: &Bound, new: &mut Iter<'_, Expr>) -> Bound {
    let mut leaf = || new.next().expect("there is a relation for each leaf").clone();
    match bound {
        Bound::Of(multiplicity, _) => Bound::Of(*multiplicity, leaf()),
        Bound::Exactly(_) => Bound::Exactly(leaf()),
        Bound::Arrow(arrow) if arrow.is_sequence => Bound::sequence(bound_on(&arrow.right, new)),
        Bound::Arrow(arrow) => {
            let (left, right) = (bound_on(&arrow.left, new), bound_on(&arrow.right, new));
            Bound::arrow(left, arrow.left_multiplicity, arrow.right_multiplicity, right)
        }
    }
}

/// The atomic formula on other operands. Here and below, an integer is given as the set of its atom.
pub(super) fn formula_on(kind: &FormulaKind, new: &[Expr]) -> Result<Formula, EvalError> {
    let at = |position: usize| new[position].clone();
    Ok(Formula::from(match kind {
        FormulaKind::Within(_, bound) => FormulaKind::Within(at(0), bound_on(bound, &mut new[1..].iter())),
        FormulaKind::Equal(..) => FormulaKind::Equal(at(0), at(1)),
        FormulaKind::Cardinality(test, _) => FormulaKind::Cardinality(*test, at(0)),
        FormulaKind::Compare(test, ..) => FormulaKind::Compare(*test, at(0).sum(), at(1).sum()),
        FormulaKind::TotalOrder { .. } => FormulaKind::TotalOrder { set: at(0), first: at(1), next: at(2) },
        _ => return Err(EvalError::UnknownOperator),
    }))
}

pub(super) fn expr_on(kind: &ExprKind, new: &[Expr]) -> Result<Expr, EvalError> {
    Ok(match kind {
        ExprKind::Transpose(_) => new[0].transpose(),
        ExprKind::Closure(_) => new[0].closure(),
        ExprKind::Union(_) => Expr::union_of(new),
        ExprKind::Binary(op, ..) => ExprKind::Binary(*op, new[0].clone(), new[1].clone()).into(),
        ExprKind::Int(_) => new[0].clone(),
        _ => return Err(EvalError::UnknownOperator),
    })
}

pub(super) fn int_on(kind: &IntKind, new: &[Expr]) -> Result<IntExpr, EvalError> {
    Ok(match kind {
        IntKind::Count(_) => new[0].count(),
        IntKind::Sum(_) => new[0].sum(),
        IntKind::Binary(op, ..) => new[0].sum().apply(*op, new[1].sum()),
        _ => return Err(EvalError::UnknownOperator),
    })
}
