//! Translations, read through a solver.

use reach_ast::{Command, Expr, Formula, IntExpr, IntOp, Model, ModelBuilder, Relational, SigDecl, SigScope};
use reach_bounds::{AtomKind, Bounds, Scopes};
use reach_sat::{Cadical, Cancel, Outcome, Solver};
use reach_translate::{Limits, Subject, Symmetry, TranslateErrorKind, Translation, Translator};

fn translate(
    model: &Model,
    command: &Command,
    limits: Limits,
    cancel: &Cancel,
) -> Result<(Bounds, Translation), TranslateErrorKind> {
    let scopes = Scopes::derive(model, command).unwrap();
    let bounds = Bounds::whole(&scopes).unwrap();
    let translator = Translator::new(&scopes, command, Symmetry::Off).unwrap().with_limits(limits);
    translator.translate(&bounds, cancel).map(|translation| (bounds, translation)).map_err(|error| error.kind)
}

/// The value of `a op b` at four bits, with the operands held in fields so that nothing folds to a constant.
fn compute(op: IntOp, a: i32, b: i32) -> i32 {
    let mut builder = ModelBuilder::new();
    let machine = builder.sig(SigDecl::new("Machine").one());
    let [left, right, result] =
        ["left", "right", "result"].map(|name| builder.field(machine, name, Expr::ints()));
    let read = |field| -> IntExpr { machine.join(field).sum() };
    let formula = Formula::all_of([
        read(left).equals(a),
        read(right).equals(b),
        read(result).equals(read(left).apply(op, read(right))),
    ]);
    let (bounds, translation) =
        translate(&builder.build().unwrap(), &Command::run("it", formula), Limits::default(), &Cancel::new())
            .unwrap();

    let mut solver = Cadical::from(translation.cnf());
    assert_eq!(solver.solve(&[], &Cancel::new()), Outcome::Satisfiable);
    let chosen = translation.layout().projection().filter(|var| solver.value(var.positive()));
    let (_, tuple) = chosen
        .filter_map(|var| translation.layout().meaning(var))
        .find(|(subject, _)| *subject == Subject::Field(result))
        .unwrap();
    let Some(AtomKind::Int(value)) = bounds.universe().kind(bounds.universe().packing().last(tuple)) else {
        panic!("no integer")
    };
    value
}

#[test]
fn arithmetic_wraps_as_in_alloy() {
    let cases = [
        (IntOp::Add, 7, 1, -8),
        (IntOp::Subtract, -8, 1, 7),
        (IntOp::Multiply, 3, 3, -7),
        (IntOp::Divide, -7, 2, -3),
        (IntOp::Divide, -8, -1, -8),
        (IntOp::Divide, 5, 0, -1),
        (IntOp::Divide, -5, 0, 1),
        (IntOp::Divide, 0, 0, 0),
        (IntOp::Remainder, -7, 2, -1),
        (IntOp::Remainder, 5, 0, 5),
        (IntOp::ShiftLeft, 3, 5, 6),
        (IntOp::ShiftRight, -8, 2, -2),
        (IntOp::ShiftRightUnsigned, -8, 2, 2),
    ];
    for (op, a, b, expected) in cases {
        assert_eq!(compute(op, a, b), expected, "{a} {op:?} {b}");
    }
}

#[test]
fn limits_and_cancellation_are_typed_errors() {
    let mut builder = ModelBuilder::new();
    let a = builder.sig("A");
    let r = builder.field(a, "r", a.set_of());
    let (model, command) =
        (builder.build().unwrap(), Command::run("it", r.closure().is_in(r)).but(SigScope::exactly(30, a)));
    let failure = |limits, cancel: &Cancel| translate(&model, &command, limits, cancel).err();

    let (mut small, mut short, cancelled) = (Limits::default(), Limits::default(), Cancel::new());
    small.circuit_size = 5000;
    short.steps = 5000;
    cancelled.cancel();
    assert_eq!(failure(Limits::default(), &Cancel::new()), None);
    assert_eq!(failure(small, &Cancel::new()), Some(TranslateErrorKind::CircuitLimit(5000)));
    assert_eq!(failure(short, &Cancel::new()), Some(TranslateErrorKind::StepLimit(5000)));
    assert_eq!(failure(Limits::default(), &cancelled), Some(TranslateErrorKind::Cancelled));
}

#[test]
fn witnesses_are_named_and_not_projected() {
    let mut builder = ModelBuilder::new();
    let a = builder.sig("A");
    let some = || Formula::some("x", a, |x| x.is_in(a));
    let (_, translation) = translate(
        &builder.build().unwrap(),
        &Command::run("it", some().and(some())),
        Limits::default(),
        &Cancel::new(),
    )
    .unwrap();
    let layout = translation.layout();
    assert_eq!(
        layout.relations().iter().map(|relation| &*relation.name).collect::<Vec<_>>(),
        ["A", "$it_x", "$it_x_1"]
    );
    assert_eq!((layout.projection().len(), layout.primary_count()), (3, 9));
}
