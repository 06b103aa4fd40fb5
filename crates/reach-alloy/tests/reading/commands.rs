//! The model and the commands that later stages are given.

use reach_alloy::{DiagnosticKind, Document, Query};
use reach_ast::{FormulaKind, Term, Var};

use crate::{assert_refused, read, sig_names};

#[test]
fn commands_are_named_as_in_alloy() {
    let names = |text| -> Vec<String> {
        Document::from_text(text).unwrap().commands().iter().map(|info| info.name.clone()).collect()
    };
    assert_eq!(names("pred p {} run p for 3 a: run p check {} run b {}"), ["p", "a", "check$3", "b"]);
    assert_eq!(names("sig A {}"), ["Default"]);
}

#[test]
fn scopes_are_kept_as_written() {
    let (document, command) =
        read("sig A {} run {} for 4 but\n 2..2 A, 5 Int, 3 seq, exactly 1 String expect 0").unwrap();
    let scope = &command.scope;
    assert_eq!(
        [scope.overall, scope.bit_width, scope.sequence_length, scope.strings],
        [4, 5, 3, 1].map(Some)
    );
    assert_eq!((scope.sigs[0].atoms, scope.sigs[0].is_exact, command.expect), (2, true, Some(false)));
    assert_eq!(document.commands()[0].scope, "for 4 but 2..2 A, 5 Int, 3 seq, exactly 1 String");
    assert_refused(
        DiagnosticKind::Command,
        &["sig A {} run {} for 1..3 A", "run {} for 2 String", "run {} => run {}"],
    );
}

#[test]
fn one_faulty_command_leaves_the_others() {
    let document = Document::from_text("pred p { p } run p run {}").unwrap();
    assert_eq!(document.command(0).unwrap_err().first().kind(), DiagnosticKind::Recursion);
    assert_eq!(document.command(1).unwrap().name, "run$2");
    assert_eq!(document.command(2).unwrap_err().first().kind(), DiagnosticKind::Command);
}

#[test]
fn signatures_keep_alloys_order() {
    let document = Document::from_text("sig D extends C {} sig A {} sig B {} sig E, C extends B {}").unwrap();
    assert_eq!(sig_names(&document), ["A", "B", "C", "D", "E"]);
}

#[test]
fn orderings_are_exact_and_opened_once() {
    let document =
        Document::from_text("open util/ordering[A] open util/ordering[A] as o sig A {} enum E { X }")
            .unwrap();
    assert_eq!(sig_names(&document), ["A", "E", "X", "o/Ord", "open$4/Ord"]);
    let model = document.model();
    assert!(
        model[model.sig_named("A").unwrap()].has_exact_scope && model[model.sig_named("E").unwrap()].is_enum
    );
    let is_order = |term: &Term<'_>| matches!(term, Term::Formula(f) if matches!(f.kind(), FormulaKind::TotalOrder { .. }));
    assert_eq!(Term::descendants(model.terms()).filter(is_order).count(), 2);
}

#[test]
fn a_dollar_brings_the_meta_signatures() {
    let (document, _) = read("sig A { f: A } run { all x: field$ | some x.value }").unwrap();
    assert_eq!(sig_names(&document), ["A", "sig$", "field$", "A$", "A$f", "static$", "var$"]);
    assert_eq!(document.model().sigs().filter(|&sig| document.model()[sig].is_meta).count(), 6);
}

#[test]
fn each_call_has_its_own_witnesses() {
    let (_, command) =
        read("sig A {} pred p[s: set A] { some x: s | no x } run r { some y: A | p[y] and p[y] }").unwrap();
    let decls = Term::descendants(command.terms()).flat_map(Term::decls);
    let names: Vec<_> =
        decls.map(|decl| format!("{}_{}", decl.owner.as_deref().unwrap(), decl.name)).collect();
    assert_eq!(names, ["r_y", "p_x", "p_x"]);

    let (_, command) = read("sig A {} pred p { some x: A | no x } run { p and p }").unwrap();
    assert_eq!(Term::descendants(command.terms()).flat_map(Term::decls).count(), 2);
}

#[test]
fn strings_survive_expansion() {
    let (_, command) = read(r#"pred p[s: String] {} pred unused { some "b" } run { p["a\n"] }"#).unwrap();
    assert_eq!(command.strings, ["a\n".into()]);
}

#[test]
fn terms_of_built_in_modules_are_placed_at_the_call() {
    let (_, command) = read("run { plus[1, 2] = max }").unwrap();
    assert!(Term::descendants(command.terms()).all(|term| term.span().is_some_and(|span| span.file == 0)));
}

#[test]
fn queries_see_the_root_module() {
    let document = Document::from_text("sig A { f: A } sig B { f: B } let twice[x] = x.f.f").unwrap();
    let names = [("A$0", Var::fresh(1), document.model().sig_named("A")), ("$n", Var::fresh(1), None)];
    assert!(matches!(document.parse_query("twice[A$0]", &names), Ok(Query::Expr(_))));
    assert!(matches!(document.parse_query("$n > 1", &names), Ok(Query::Formula(_))));
    assert!(matches!(document.parse_query("plus[1, 2]", &names), Ok(Query::Int(_))));
    assert_eq!(document.parse_query("A + C", &[]).unwrap_err().to_string(), "<query>:1:5: cannot find `C`");
}
