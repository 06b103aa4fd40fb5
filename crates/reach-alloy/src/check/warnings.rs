//! Warnings about what the types alone decide.

use rustc_hash::FxHashSet;

use super::{Checker, arithmetic};
use crate::Diagnostic;
use crate::syntax::{BinaryOp, Comparison, UnaryOp};
use crate::typed::{Kind, Marks, Node};

/// The warnings for resolved trees.
pub(crate) fn warnings<'n>(
    checker: &Checker<'_, '_>,
    roots: impl Iterator<Item = &'n Node>,
) -> Vec<Diagnostic> {
    let (mut pending, mut seen, mut found) = (Vec::from_iter(roots), FxHashSet::default(), Vec::new());
    while let Some(node) = pending.pop() {
        if matches!(node.kind, Kind::Unrolled(_)) || node.shared_id().is_some_and(|id| !seen.insert(id)) {
            continue;
        }
        node.kind.for_each_child(|child| pending.push(child));
        if !checker.session.is_built_in(node.span) {
            found.extend(warning(checker, node));
            found.extend(arithmetic::in_operands(checker.program, node));
        }
    }
    found
}

/// The first diagnostic of each place, in the order of the text.
pub(crate) fn tidy(mut found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    found.sort_by_key(Diagnostic::span);
    found.dedup_by_key(|it| it.span());
    found
}

fn warning(checker: &Checker<'_, '_>, node: &Node) -> Option<Diagnostic> {
    let (op, a, b) = match &node.kind {
        Kind::Binary(op, a, b) => (*op, a, b),
        // What is left of an overloaded name whose every meaning is empty.
        Kind::Unary(UnaryOp::Group, inner) if inner.span == node.span && inner.ty.is_relation() => {
            return (!node.ty.has_tuples()).then(|| Diagnostic::redundant(node.span, "this is always empty"));
        }
        _ => return None,
    };
    if let (BinaryOp::Is(Comparison::In), Some(ignored)) = (op, ignored_multiplicities(b)) {
        return Some(ignored);
    }
    let is_empty = || !node.ty.has_tuples();
    let are_disjoint = || !checker.types.overlap(&a.ty, &b.ty);
    let message = match op {
        // An empty operand is either meant, or has a warning of its own.
        _ if !a.ty.has_tuples() || !b.ty.has_tuples() => return None,
        BinaryOp::Join if is_empty() => "this join is always empty",
        BinaryOp::Intersection if is_empty() => "this intersection is always empty",
        BinaryOp::Domain | BinaryOp::Range if is_empty() => "this restriction is always empty",
        BinaryOp::Is(Comparison::Equal) if are_disjoint() => "this is false unless both sides are empty",
        BinaryOp::IsNot(Comparison::Equal) if are_disjoint() => "this is true unless both sides are empty",
        BinaryOp::Is(Comparison::In) if are_disjoint() => "this is false unless the left side is empty",
        BinaryOp::IsNot(Comparison::In) if are_disjoint() => "this is true unless the left side is empty",
        _ => return None,
    };
    let label = |operand: &Node| format!("this is {}", checker.program.describe(&operand.ty));
    Some(Diagnostic::redundant(node.span, message).with_label(a.span, label(a)).with_label(b.span, label(b)))
}

/// The warning for a bound whose multiplicities braces or a macro hide.
pub(crate) fn ignored_multiplicities(bound: &Node) -> Option<Diagnostic> {
    (bound.marks == Marks::None && bound.ungrouped().marks == Marks::Arrow).then(|| {
        Diagnostic::redundant(bound.span, "the multiplicities in this have no effect")
            .with_help("Alloy 6.2 ignores multiplicities inside a macro or braces; write the arrow out here")
    })
}
