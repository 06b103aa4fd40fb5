//! Several errors at once, without those that follow from others, and their fixes.

use reach_alloy::{Document, Severity};

use crate::names::analyze;

/// The line and the message of each error.
fn errors(text: &str) -> Vec<(usize, String)> {
    let error = Document::from_text(text).unwrap_err();
    let line = |span: reach_ast::Span| error.sources()[0].location(span.start).line;
    error.diagnostics().iter().map(|it| (line(it.span().unwrap()), it.message().to_owned())).collect()
}

fn lines(text: &str) -> Vec<usize> {
    errors(text).into_iter().map(|(line, _)| line).collect()
}

#[test]
fn each_broken_paragraph_has_its_error() {
    let text = "sig A { f: A }
        fact { some A. }
        pred p { all a: A  a in a.f }
        fact { some Aa }
        fact { A ∪ A = A }
        fact { A.A = A }
        run q";
    let expected = [
        (2, "expected an expression, found `}`"),
        (3, "expected `|` or `{`, found `a`"),
        (5, "unexpected character `∪` (U+222A)"),
        (4, "cannot find `Aa`"),
        (6, "cannot join two sets: `A` and `A`"),
        (7, "cannot find the predicate or function `q`"),
    ];
    assert_eq!(errors(text), expected.map(|(line, message)| (line, message.to_owned())));
}

#[test]
fn an_error_brings_no_others() {
    let uses =
        "\nsig B extends A {}\npred q[a: A] { p[a.f] and some a.g }\nfact { all b: B | q[b] }\nrun q for 2 A";
    let whole = "sig A { f: A, g: A } pred p[x: A] { some x }";
    Document::from_text(&[whole, uses].concat()).unwrap();
    for (from, to) in [
        ("sig A", "sgi A"),
        ("sig A", "A"),
        ("sig A", "open util/ordering[A] sig ] A"),
        ("sig A", "open util/ordering A] sig A"),
        ("sig A", "sig A extends"),
        ("sig A", "sig A extends Nowhere"),
        ("sig A", "sig A in A"),
        ("f: A,", "f: A"),
        ("f: A,", "f A,"),
        ("f: A,", "f: ,"),
        ("f: A,", "f: Nowhere,"),
        ("f: A,", "f: A.A,"),
        ("f: A,", "run: A, f: A,"),
        ("g: A }", "g: A"),
        ("g: A }", "g: A } }"),
        ("pred p", "prd p"),
        ("[x: A]", "[x A]"),
        ("[x: A]", "[x: A"),
        ("[x: A]", "[x: Nowhere]"),
        ("some x }", "some x"),
        ("some x }", "some { y: A | y in } }"),
        ("some x }", "some x.check }"),
        ("some x }", "some \"x }"),
        ("pred p[x: A] { some x }", "let p[x] = { some x. }"),
        ("pred p[x: A] { some x }", "fun p[x: A]: { x }"),
        ("sig A { f: A, g: A }", "open nowhere"),
        ("sig A { f: A, g: A }", "open library.als"),
        ("sig A {", "open util/ordering[Nowhere] sig A {"),
    ] {
        assert_eq!(lines(&[&whole.replace(from, to), uses].concat()).len(), 1, "{to}");
    }
}

#[test]
fn faulty_declarations_hide_no_errors_of_their_own() {
    assert_eq!(
        lines("sig A extends Z {\nf: Y,\ng: X }\npred p[a: W] {}\nsig B {} fact { B }"),
        [1, 2, 3, 4, 5]
    );
}

#[test]
fn an_error_before_a_name_of_alloy_5_does_not_make_that_an_error() {
    assert_eq!(lines("sig A {}\nfact { some }\npred p[a, a': A] { a = a' }\nsig after {}"), [2]);
}

#[test]
fn a_reading_reports_eight_errors_and_an_analysis_more() {
    let text = "fact { some }\n".repeat(20);
    assert_eq!(lines(&text), [1, 2, 3, 4, 5, 6, 7, 8]);
    assert_eq!(analyze(&text).diagnostics().len(), 20);
    assert_eq!(lines(&"fact { some X }\n".repeat(300)), [1, 2, 3, 4, 5, 6, 7, 8]);
}

#[test]
fn an_analysis_has_warnings_beside_errors_and_each_error_of_a_paragraph() {
    let analysis =
        analyze("sig A {} sig B {} fact { no A & B } fact { some X  all y: Y | some y.Z and y in A }");
    let found = Vec::from_iter(analysis.diagnostics().iter().map(|it| (it.severity(), it.message())));
    let unknown = ["cannot find `X`", "cannot find `Y`", "cannot find `Z`"].map(|it| (Severity::Error, it));
    assert_eq!(found, [&unknown[..], &[(Severity::Warning, "this intersection is always empty")]].concat());
}

#[test]
fn an_analysis_finds_what_only_lowering_finds() {
    let analysis = analyze("pred p { p } fact { p }");
    assert_eq!(analysis.diagnostics()[0].kind(), reach_alloy::DiagnosticKind::Recursion);
}

#[test]
fn each_fix_mends_the_model() {
    for (broken, mended) in [
        ("sig Node {} fact { some(Nod) }", "sig Node {} fact { some(Node) }"),
        ("sig Node {} sig B extends node {}", "sig Node {} sig B extends Node {}"),
        ("sig A { link: A } { some @lnk }", "sig A { link: A } { some @link }"),
        ("pred show {} run shov", "pred show {} run show"),
        ("open util/orderin[A] sig A {}", "open util/ordering[A] sig A {}"),
        ("open util/boolean.als", "open util/boolean"),
        ("open util/boolean as b fact { some b/Tru }", "open util/boolean as b fact { some b/True }"),
        ("open util/boolean fact { some b/True }", "open util/boolean fact { some True }"),
        ("sig A {} fact { A == A }", "sig A {} fact { A = A }"),
        ("sig A {} fact { A∈A }", "sig A {} fact { A in A }"),
        ("sig A { n: int }", "sig A { n: Int }"),
        ("sig A { n: Integer }", "sig A { n: Int }"),
        ("sig A {} fact { some A; }", "sig A {} fact { some A }"),
        ("sig A {};", "sig A {}"),
        ("sig A { f: A\n g: A }", "sig A { f: A,\n g: A }"),
        ("sig A { s: String } { s = \"\" }", "sig A { s: String } { s = none }"),
    ] {
        let error = Document::from_text(broken).unwrap_err();
        let [(span, text)] = error.first().fixes() else { panic!("{error:?}") };
        assert_eq!([&broken[..span.start as usize], text, &broken[span.end as usize..]].concat(), mended);
        Document::from_text(mended).unwrap();
    }
}
