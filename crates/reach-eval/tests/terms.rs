//! The values of terms, the rules for overflow, and the limits.

use reach_ast::{
    Bound, Expr, ExprKind, Field, Formula, FormulaKind, IntExpr, IntKind, IntOp, ModelBuilder, Multiplicity,
    Overflow, Relational, Sig, Var,
};
use reach_eval::{Atom, EvalError, Evaluator, Instance};

fn node(number: u32) -> Atom {
    Atom::object("N", number)
}

/// Three nodes in a line.
fn line() -> (Instance, Sig, Field) {
    let mut builder = ModelBuilder::new();
    let nodes = builder.sig("N");
    let next = builder.field(nodes, "next", nodes.set_of());
    let mut instance = Instance::new(&builder.build().unwrap());
    instance.set_sig(nodes, (0..3).map(node).collect());
    instance.set_field(next, (0..2).map(|from| vec![node(from), node(from + 1)]).collect());
    (instance, nodes, next)
}

fn evaluator() -> Evaluator {
    Evaluator::new(&line().0).unwrap()
}

fn int(value: i32) -> IntExpr {
    value.into()
}

#[test]
fn relational_operators() {
    let (_, nodes, next) = line();
    let first = nodes.difference(nodes.join(next));
    for (expr, expected) in [
        (next.closure(), "{N$0->N$1, N$0->N$2, N$1->N$2}"),
        (next.transpose(), "{N$1->N$0, N$2->N$1}"),
        (next.overridden_by(first.product(&first)), "{N$0->N$0, N$1->N$2}"),
        (next.restrict_domain(&first), "{N$0->N$1}"),
        (next.restrict_range(first.join(next)), "{N$0->N$1}"),
        (Expr::filter("n", nodes, |n| n.join(next).no()), "{N$2}"),
        (Expr::univ().difference(Expr::ints()), "{N$0, N$1, N$2}"),
        (Expr::seq_indices().join(Expr::from(ExprKind::Successor)), "{1, 2, 3, 4}"),
        (Expr::string("absent").difference(Expr::univ()), "{\"absent\"}"),
    ] {
        assert_eq!(evaluator().expr(&expr).unwrap().to_string(), expected);
    }
}

#[test]
fn arithmetic_wraps_and_knows_when_it_did() {
    use IntOp::*;
    for (a, op, b, expected, overflows) in [
        (7, Add, 1, -8, true),
        (-8, Subtract, -1, -7, false),
        (3, Multiply, 3, -7, true),
        (-7, Divide, 2, -3, false),
        (-8, Divide, -1, -8, true),
        (5, Divide, 0, -1, true),
        (-5, Divide, 0, 1, true),
        (0, Divide, 0, 0, true),
        (-7, Remainder, 2, -1, false),
        (-8, Remainder, -1, 0, false),
        (5, Remainder, 0, 5, true),
        (1, ShiftLeft, 5, 2, false),
        (1, ShiftLeft, -1, -8, true),
        (-8, ShiftRight, 1, -4, false),
        (-8, ShiftRightUnsigned, 1, 4, false),
        (-8, ShiftRightUnsigned, 4, -8, false),
    ] {
        let (term, mut evaluator) = (int(a).apply(op, b), evaluator().with_overflow(Overflow::Forbid));
        assert_eq!(evaluator.int(&term), Ok(expected), "{term:?}");
        assert_eq!(evaluator.formula(&term.equals(expected)), Ok(!overflows), "{term:?}");
    }
}

#[test]
fn forbidden_overflow_counts_against_the_formula() {
    let (too_large, yes) = (int(7) + 1, Formula::from(true));
    let undefined = too_large.lt(0);
    let grows = |i: Var| (i.sum() + 1).gt(i.sum());
    for (formula, expected) in [
        (undefined.clone(), false),
        (!undefined.clone(), false),
        (undefined.implies(false), false),
        (undefined.iff(&undefined), false),
        (Formula::all("i", Expr::ints(), grows), true),
        (!Formula::some("i", Expr::ints(), |i| !grows(i)), true),
        (Formula::some("i", Expr::ints(), |i| !grows(i)), false),
        (Formula::all("i", Expr::ints().union(Expr::none()), grows), false),
        (Formula::all("i", Expr::ints(), |_| undefined.clone()), false),
        (yes.choose(int(1).atom(), too_large.atom()).some(), true),
        (yes.choose(too_large.atom(), int(1).atom()).some(), false),
        (!undefined.choose(Expr::ints(), Expr::none()).some(), false),
        (Formula::some("i", too_large.atom(), |_| yes.clone()), false),
        (Expr::filter("i", too_large.atom(), |_| yes.clone()).some(), false),
        (IntExpr::sum_over("i", too_large.atom(), |_| int(0)).equals(0), false),
        (IntExpr::sum_over("i", Expr::none(), |_| too_large.clone()).equals(0), true),
        (Expr::ints().sum().equals(-8), true),
        (undefined.or(true).choose(Expr::ints(), Expr::none()).some(), true),
        (Formula::all("i", Expr::ints(), |i| grows(i).choose(Expr::ints(), Expr::none()).some()), true),
        (
            Formula::all("i", Expr::ints(), |i| {
                Formula::all("j", (i.sum() + 1).atom(), |j| j.sum().gt(i.sum()))
            }),
            true,
        ),
        (Formula::all("i", Expr::ints(), |i| !too_large.equals(i.sum())), false),
        (Formula::all("i", Expr::ints(), |i| i.sum().lt(0).implies((i.sum() + &too_large).lt(0))), false),
        (
            Formula::all("i", Expr::ints(), |i| {
                i.sum().equals(0).or(Formula::some("j", Expr::ints(), |j| (i.sum() + j.sum()).gt(7)))
            }),
            false,
        ),
    ] {
        assert_eq!(
            evaluator().with_overflow(Overflow::Forbid).formula(&formula),
            Ok(expected),
            "{formula:?}"
        );
    }
}

#[test]
fn bounds_have_the_known_numbers_of_values() {
    use Multiplicity::*;
    let (mut instance, nodes, _) = line();
    instance.sequence_length = 2;
    let arrow = |m, n| Bound::arrow(nodes.set_of(), m, n, nodes.set_of());
    for (bound, expected) in [
        (nodes.some_of(), 7),
        (nodes.product(nodes).lone_of(), 10),
        (arrow(Set, One), 27),
        (arrow(One, One), 6),
        (arrow(Lone, Lone), 34),
        (arrow(Some, Some), 265),
        (Bound::sequence(nodes.set_of()), 13),
    ] {
        assert_eq!(Evaluator::new(&instance).unwrap().values(&bound).unwrap().len(), expected, "{bound:?}");
    }
}

#[test]
fn total_orders() {
    let (_, nodes, next) = line();
    let first = nodes.difference(nodes.join(next));
    let is_order = |first: &Expr, next: Expr| {
        evaluator().formula(&FormulaKind::TotalOrder { set: nodes.expr(), first: first.clone(), next }.into())
    };
    assert_eq!(is_order(&first, next.expr()), Ok(true));
    assert_eq!(is_order(&first, next.closure()), Ok(false));
    assert_eq!(is_order(&first.join(next), next.expr()), Ok(false));
}

#[test]
fn shared_and_deep_terms_take_little_work() {
    let (_, nodes, next) = line();
    let holds = |formula: &Formula| evaluator().with_overflow(Overflow::Forbid).formula(formula);
    let doubled = |n: Var| (0..200).fold(n.expr(), |set, _| set.union(&set));
    assert_eq!(holds(&Formula::all("n", nodes, |n| doubled(n).one())), Ok(true));
    assert_eq!(holds(&(0..200).fold(next.some(), |both, _| both.and(&both))), Ok(true));
    assert_eq!(holds(&(0..200).fold(next.some(), |chain, _| nodes.some().iff(chain))), Ok(true));
    assert_eq!(holds(&(0..200).fold(next.some(), |body, _| Formula::all("n", nodes, |_| body))), Ok(true));
    assert_eq!(holds(&(0..100_000).fold(next.some(), |formula, _| !formula)), Ok(true));
}

#[test]
fn too_much_work_is_an_error() {
    let mut evaluator = evaluator().with_work_limit(100_000);
    let huge = (0..40).fold(Expr::univ(), |product, _| product.product(&product));
    assert_eq!(evaluator.expr(&huge), Err(EvalError::WorkLimit(100_000)));
    let search = Formula::some("r", Expr::univ().product(Expr::univ()), |_| false.into());
    assert_eq!(evaluator.formula(&search), Err(EvalError::WorkLimit(100_000)));
    assert_eq!(evaluator.formula(&Expr::univ().some()), Ok(true));
}

#[test]
fn ill_formed_terms_and_instances_are_errors() {
    let (mut instance, nodes, next) = line();
    let mut larger = ModelBuilder::from(instance.model());
    for expr in [nodes.join(nodes), nodes.closure(), Var::fresh(1).expr(), larger.sig("Foreign").expr()] {
        assert!(matches!(evaluator().expr(&expr), Err(EvalError::IllFormed(_))), "{expr:?}");
    }
    instance.set_field(next, [node(0)].into_iter().collect());
    assert_eq!(Evaluator::new(&instance).err(), Some(EvalError::Arity { expected: 2, found: 1 }));
    instance.set_field(next, [vec![node(0), Atom::Int(8)]].into_iter().collect());
    assert_eq!(Evaluator::new(&instance).err(), Some(EvalError::IntOutOfRange(8)));
}

#[test]
fn odd_widths() {
    let at = |bit_width, arithmetic_width| {
        let mut instance = line().0;
        (instance.bit_width, instance.arithmetic_width) = (bit_width, arithmetic_width);
        Evaluator::new(&instance)
    };
    for (bits, arithmetic) in [(31, 31), (4, 5), (0, 33), (u32::MAX, u32::MAX)] {
        assert!(matches!(at(bits, arithmetic), Err(EvalError::Width { .. })));
    }
    assert_eq!(at(0, 0).unwrap().int(&int(5).apply(IntOp::ShiftLeft, 1)), Ok(0));
    assert_eq!(at(0, 32).unwrap().int(&(int(i32::MIN) / -1)), Ok(i32::MIN));
    assert_eq!(at(0, 3).unwrap().formula(&int(1).atom().union(Expr::ints()).no()), Ok(true));
    assert_eq!(at(30, 30).unwrap().int(&IntKind::Max.into()), Ok((1 << 29) - 1));
    assert!(matches!(at(30, 30).unwrap().expr(&Expr::iden()), Err(EvalError::WorkLimit(_))));
}
