//! Terms from text, and their warnings.

use reach::alloy::DiagnosticKind;
use reach::{Diagnostic, Error, Evaluator, Spec, Style};

const MODEL: &str = "sig A { f: lone A, n: Int } sig B {} fun odd: Int { 1 + 2 } pred p[x: A] {}";

fn messages(warnings: &[Diagnostic]) -> Vec<&str> {
    warnings.iter().map(Diagnostic::message).collect()
}

#[test]
fn a_text_gets_the_warnings_that_it_gets_in_a_model() {
    let spec = Spec::from_text(&format!("{MODEL} run p run {{}} check {{}}")).unwrap();
    for (text, count) in
        [("A = B", 1), ("no B.f or A in B", 2), ("all a: A | a.n + 1 > 2", 1), ("some odd", 0)]
    {
        let written = Spec::from_text(&format!("{MODEL} fact {{ {text} }}")).unwrap();
        let expected = messages(written.document().warnings());
        assert_eq!(expected.len(), 1 + count, "{text}");
        assert_eq!(messages(&spec.formula(text).unwrap().warnings), expected[1..]);
        assert_eq!(messages(&spec.document().query(text, &[]).unwrap().warnings), expected[1..]);
        assert_eq!(messages(spec.with_where(text).unwrap().document().warnings()), expected);
    }
    let join = spec.expr("B.f").unwrap();
    assert!(join.warnings[0].render(&join.sources, Style::Plain).contains("<query>:1:1"));

    // Only the first command has an `x`.
    let twice = spec.with_where("x in B").unwrap().with_where("A = B").unwrap();
    assert_eq!((twice.document().warnings().len(), spec.document().warnings().len()), (3, 1));
}

#[test]
fn a_text_of_the_wrong_sort_is_a_type_error() {
    let spec = Spec::from_text(MODEL).unwrap();
    for error in [spec.formula("A.f").err(), spec.formula("#A").err(), spec.expr("no A").err()] {
        assert!(matches!(error, Some(Error::Read(error)) if error.first().kind() == DiagnosticKind::Type));
    }
    assert_eq!(["#A", "^f"].map(|text| spec.expr(text).unwrap().term.arity()), [1, 2]);
}

#[test]
fn a_command_tells_what_narrowed_it_but_its_structure_does_not() {
    let spec = Spec::from_text(&format!("{MODEL} run p check {{ no A }}")).unwrap();
    let narrowed = spec.with_where("some B").unwrap().with_where("no  f").unwrap();
    for index in 0..2 {
        assert!(spec.command(index).unwrap().conditions.is_empty());
        let mut command = narrowed.command(index).unwrap();
        assert_eq!(Vec::from_iter(command.conditions.iter().map(|it| &it.text)), ["some B", "no  f"]);
        let scenario = narrowed.enumerator(index).unwrap().smallest().unwrap().unwrap();
        let mut evaluator = Evaluator::of_trace(&scenario.to_trace()).unwrap();
        assert!(command.conditions.iter().all(|it| evaluator.formula(&it.formula) == Ok(true)));

        let (mut with, mut without) = (Vec::new(), Vec::new());
        spec.model().write_structure(&command, &mut with).unwrap();
        command.conditions.clear();
        spec.model().write_structure(&command, &mut without).unwrap();
        assert_eq!(with, without);
    }
}
