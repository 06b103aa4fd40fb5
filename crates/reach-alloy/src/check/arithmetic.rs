//! Warnings about `+` and `-` where addition and subtraction were probably meant.

use reach_ast::{Multiplicity, with_stack};

use crate::Diagnostic;
use crate::program::{Function, Program};
use crate::syntax::{BinaryOp, Comparison, Constant, ListOp, UnaryOp};
use crate::typed::{Decl, Kind, Node};

/// The warnings for the operands of a node that stand where one integer is wanted.
pub(super) fn in_operands(program: &Program, node: &Node) -> Vec<Diagnostic> {
    let is_single = |node| is_single(program, node);
    let operands = match &node.kind {
        Kind::Binary(op, a, b) if op.takes_integers() => vec![a, b],
        Kind::Binary(BinaryOp::Is(Comparison::Equal) | BinaryOp::IsNot(Comparison::Equal), a, b)
            if is_single(a) && is_single(b) =>
        {
            // `a + b = c + d` is a common way to compare pairs.
            let are_sets =
                |node: &Node| parts(node).is_some_and(|(_, all)| !all.iter().any(|it| it.ty.is_number));
            // A variable may well stand for a set of literals.
            let lists = |a: &Node, b: &Node| matches!(a.kind, Kind::Var(_)) && is_list(b);
            if are_sets(a) && are_sets(b) || lists(a, b) || lists(b, a) { Vec::new() } else { vec![a, b] }
        }
        Kind::Call(call) => {
            let bounds = Decl::each(&program[call.function].parameters).map(|(_, bound)| bound);
            let wanted =
                bounds.zip(&call.arguments).filter(|(bound, _)| bound.ty.is_int() && allows_one(bound));
            wanted.map(|(_, argument)| argument).collect()
        }
        Kind::Let(_, value, _) | Kind::Binary(BinaryOp::Arrow(..), _, value) if is_offset(value) => {
            vec![value]
        }
        _ => Vec::new(),
    };
    operands.into_iter().flat_map(|operand| warnings(program, operand)).collect()
}

/// The warnings for the body of a function that returns one integer.
pub(crate) fn in_body(program: &Program, function: &Function) -> Vec<Diagnostic> {
    let returns_one = function.result.as_ref().is_some_and(allows_one);
    if returns_one { warnings(program, &function.body) } else { Vec::new() }
}

fn warnings(program: &Program, root: &Node) -> Vec<Diagnostic> {
    let (mut pending, mut found) = (vec![root], Vec::new());
    while let Some(node) = pending.pop() {
        match (&node.ungrouped().kind, parts(node)) {
            (Kind::If(_, a, b), _) => {
                pending.extend([a, b].into_iter().filter(|it| it.shared_id().is_none()))
            }
            (_, Some((is_union, _))) if is_single(program, node) => {
                let (message, help) = if is_union {
                    ("`+` is the union of sets, and does not add", "write `plus[a, b]` to add integers")
                } else {
                    (
                        "`-` is the difference of sets, and does not subtract",
                        "write `minus[a, b]` to subtract integers",
                    )
                };
                found.push(Diagnostic::redundant(node.span, message).with_help(help));
            }
            _ => {}
        }
    }
    found
}

/// Whether a node is a union and not a difference, and its operands. Alloy reads `0 - 8` as a number.
fn parts(node: &Node) -> Option<(bool, Vec<&Node>)> {
    match &node.ungrouped().kind {
        Kind::List(ListOp::Union, parts) => Some((true, parts.iter().collect())),
        Kind::Binary(BinaryOp::Difference, a, b) => match (literal(a), literal(b)) {
            (Some(0), Some(n)) if n.count_ones() == 1 && n >= 8 => None,
            _ => Some((false, vec![a, b])),
        },
        _ => None,
    }
}

fn literal(node: &Node) -> Option<i32> {
    if let Kind::Constant(Constant::Number(value)) = node.ungrouped().kind { Some(value) } else { None }
}

fn is_list(node: &Node) -> bool {
    parts(node)
        .is_some_and(|(is_union, parts)| is_union && parts.into_iter().all(|part| literal(part).is_some()))
}

/// Whether a node looks like `x + 1`, and not like the set `1 + 2`.
fn is_offset(node: &Node) -> bool {
    parts(node).is_some_and(|(_, parts)| {
        parts.iter().any(|part| part.ty.is_number) && parts.iter().any(|part| literal(part).is_none())
    })
}

/// Whether a declared bound gives at most one atom in its last column.
fn allows_one(bound: &Node) -> bool {
    match &bound.kind {
        Kind::Unary(UnaryOp::Of(count), _) | Kind::Binary(BinaryOp::Arrow(_, count), ..) => {
            matches!(count, Multiplicity::One | Multiplicity::Lone)
        }
        Kind::Binary(BinaryOp::Sequence, ..) => true,
        _ => bound.ty.arity() == Some(1),
    }
}

fn is_many(program: &Program, node: &Node) -> bool {
    matches!(node.kind, Kind::Sig(sig) if program[sig].qualifiers.multiplicity != Multiplicity::One)
}

/// Whether a node looks like one integer, taking `+` and `-` for arithmetic. It looks only a few levels down.
fn is_single(program: &Program, node: &Node) -> bool {
    fn looks_single(program: &Program, node: &Node, levels: u32) -> bool {
        let below = |node| levels > 0 && with_stack(|| looks_single(program, node, levels - 1));
        match (&node.ungrouped().kind, parts(node)) {
            (_, Some((_, parts))) => {
                parts.len() <= 8 && parts.into_iter().all(|it| it.ty.is_int() && below(it))
            }
            (Kind::Var(_) | Kind::Unary(UnaryOp::Sum, _), _) => true,
            (Kind::Field(field), _) => allows_one(&program[*field].bound),
            (Kind::Call(call), _) => program[call.function].result.as_ref().is_some_and(allows_one),
            (Kind::Unary(UnaryOp::Prime, inner) | Kind::If(_, inner, _), _) => below(inner),
            (Kind::Binary(BinaryOp::Join, a, b), _) if is_many(program, a) || is_many(program, b) => false,
            // In `x.r.t`, the middle may be a column of time.
            (Kind::Binary(BinaryOp::Join, a, b), _) => below(if b.ty.arity() == Some(1) { a } else { b }),
            _ => node.ty.is_number,
        }
    }
    node.ty.is_int() && node.ty.rows().len() == 1 && looks_single(program, node, 5)
}
