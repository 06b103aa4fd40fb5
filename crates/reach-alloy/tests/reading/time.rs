//! Alloy 6's temporal language.

use reach_alloy::DiagnosticKind::{Declaration, Syntax, Temporal, Type};
use reach_alloy::Document;
use reach_ast::{Printer, Term};

use crate::{assert_refused, read};

const MODEL: &str = "var sig A { var f: set A } pred p { some A } pred q { no f } pred r { one A }";

fn printed(formula: &str) -> String {
    let (document, command) = read(&format!("{MODEL} run {{ {formula} }}")).unwrap();
    Printer::new(document.model()).term(command.formula.term()).unwrap()
}

#[test]
fn operators_bind_as_in_alloy() {
    for (written, meant) in [
        ("always p until q", "(always p) until q"),
        ("not p since q", "(not p) since q"),
        ("p until q releases r", "(p until q) releases r"),
        ("p and q triggered r", "p and (q triggered r)"),
        ("eventually p implies once q", "(eventually p) implies (once q)"),
        ("historically A in A'", "historically (A in (A'))"),
        ("before all x: A | p and q", "before (all x: A | (p and q))"),
        ("p ; q ; r", "p and after (q and after r)"),
        ("p or q ; r", "(p or q) and after r"),
        ("p ; q r", "(p and after q) and r"),
        ("all x: A | p ; q", "(all x: A | p) and after q"),
        ("let x = A | p ; q", "p and after q"),
        ("some A.f'", "some A.(f')"),
        ("some *f'", "some (*f)'"),
        ("some f'[A]", "some A.(f')"),
        ("some A’’", "some (A')'"),
        ("#A' > 1", "#(A') > 1"),
        ("let s = A | s' != s", "A' != A"),
    ] {
        assert_eq!(printed(written), printed(meant), "{written}");
    }
    assert_eq!(printed("p ; always q until r"), "some A and after (always no f until one A)");
}

#[test]
fn every_form_of_steps() {
    for (scope, min, max) in [
        ("4 steps", 1, Some(4)),
        ("3 but 2..5 steps", 2, Some(5)),
        ("exactly 4 steps, 2 A", 4, Some(4)),
        ("exactly 2..4 steps", 2, Some(2)),
        ("2 A, 1.. steps", 1, None),
        ("1..4:1 steps", 1, Some(4)),
    ] {
        let steps = read(&format!("{MODEL} run p for {scope}")).unwrap().1.scope.steps.unwrap();
        assert_eq!((steps.min, steps.max), (min, max), "{scope}");
    }
    for scope in ["0 steps", "0..3 steps", "2.. steps", "4..2 steps", "1..5:2 steps", "2 steps, 3 steps"] {
        assert_refused(Syntax, &[&format!("{MODEL} run p for {scope}")]);
    }
}

#[test]
fn what_alloy_refuses() {
    assert_refused(
        Syntax,
        &[
            "var sig A { f: A } run { some f[A]' }",
            "var sig A {} run { some A; }",
            "var sig A {} run { some x: A | some x ; no x else no A }",
            "sig A { var g = A } run { (g)' = g }",
            "var enum E { X }",
            "var var sig A {}",
            "var sig A {} pred p[a, a': A] {}",
        ],
    );
    assert_refused(
        Declaration,
        &[
            "var sig A {} pred p[a: A'] {}",
            "var sig A {} fun g: A' { A }",
            "open util/ordering[A] var sig A {}",
        ],
    );
    assert_refused(Type, &["var sig A {} run { always A }", "var sig A {} pred p {} run { p' }"]);
    assert_refused(
        Temporal,
        &["var sig A {} one sig B { f: set A, n: A -> A } run { pred/totalOrder[A, B.f, B.n] }"],
    );
}

#[test]
fn a_model_in_alloy_5_cannot_use_time() {
    for rest in ["var sig B {}", "run { A' = A }", "run { always some A }", "run {} for 5 steps"] {
        let error = read(&format!("sig A {{}} pred p[a, a': A] {{}} {rest}")).unwrap_err();
        assert_eq!(error.first().kind(), Temporal, "{rest}");
        assert_eq!(error.first().labels()[0].0.start, 20, "{rest}");
    }
}

#[test]
fn a_slip_after_a_temporal_operator_does_not_make_a_model_alloy_5() {
    for fact in ["eventually", "some B until"] {
        let error = read(&format!("fact {{ {fact} }} var sig B {{}}")).unwrap_err();
        assert_eq!(error.first().to_string(), "expected an expression, found `}`");
    }
}

#[test]
fn declarations_hold_always_and_facts_at_first() {
    let facts = |text: &str| {
        let document = Document::from_text(text).unwrap();
        document.model().facts().iter().map(|fact| fact.term()).map(Term::is_temporal).collect::<Vec<_>>()
    };
    assert_eq!(facts("sig A { var f: set A } { some f } fact { no f }"), [true, false]);
    assert_eq!(facts("sig A { var disj f, g: disj lone A }"), [true, true, true]);
    assert_eq!(facts("var sig A {} sig B {} { this in univ } sig C { h: C } { some h }"), [true, false]);
}

#[test]
fn what_stands_for_a_var_relation_changes_with_it() {
    let document = Document::from_text(
        "sig A { var f: A, g: A } var sig B {} sig C = A + B {} sig D in B {} run { some var$ }",
    )
    .unwrap();
    let model = document.model();
    let sigs = model.sigs().filter(|&sig| model[sig].is_variable).map(|sig| model[sig].name.clone());
    let fields = model.fields().filter(|&it| model[it].is_variable).map(|it| model.field_name(it));
    assert_eq!(Vec::from_iter(sigs.chain(fields)), ["B", "C", "A.f", "A$f.value", "B$.value", "C$.value"]);
    let members = model[model.sig_named("var$").unwrap()].superset().unwrap();
    assert_eq!(Printer::new(model).term(members.term()).unwrap(), "A_f + B_");
}
