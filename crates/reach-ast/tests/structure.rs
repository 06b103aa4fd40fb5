//! What changes the bytes of `write_structure`, and what does not.

use std::collections::BTreeSet;

use reach_ast::{Command, Decl, Expr, Formula, ModelBuilder, Overflow, Relational, SigDecl, Span, Var};

fn structure(sig: SigDecl, command: &Command) -> String {
    let (mut builder, mut bytes) = (ModelBuilder::new(), Vec::new());
    let sig = builder.sig(sig);
    builder.field(sig, "link", sig.lone_of());
    builder.build().unwrap().write_structure(command, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn of(command: Command) -> String {
    structure("Node".into(), &command)
}

fn pairs(body: fn(Var, Var) -> Formula) -> Formula {
    Formula::all("x", Expr::univ(), |x| Formula::some("y", Expr::univ(), |y| body(x, y)))
}

#[test]
fn the_format_is_stable() {
    let expected = "0 reach-structure 1\n1 sig 4:Node set\n2 atoms 0\n3 of lone #2\n4 field of 0 4:link #3\n5 facts\n\
        6 univ\n7 of one #6\n8 variable 1\n9 equal #8,f0 #8,f1\n10 for-some declare 1:y #7 #9,f0,b0\n\
        11 for-all declare 1:x #7 #10,b0\n12 run 2:go wrap #11\n";
    assert_eq!(of(Command::run("go", pairs(|x, y| x.equals(y)))), expected);
}

#[test]
fn sharing_spans_scopes_and_expectations_change_nothing() {
    let fresh = || pairs(|x, y| x.equals(y));
    let shared = fresh().at(Span { file: 0, start: 1, end: 2 });
    let mut command = Command::run("go", shared.and(&shared)).with_scope(9);
    command.expect = Some(true);
    assert_eq!(of(command), of(Command::run("go", fresh().and(fresh()))));
}

#[test]
fn whatever_bears_on_the_scenarios_changes_the_bytes() {
    let base = || Command::run("go", pairs(|x, y| x.is_in(y)));
    let mut with_string = base();
    with_string.strings.push("text".into());
    let mut exact = SigDecl::new("Node");
    exact.has_exact_scope = true;
    let all = [
        of(base()),
        of(Command::run("go", pairs(|x, y| y.is_in(x)))),
        of(Command::run("go", pairs(|x, _| x.is_in(x)))),
        of(Command::run("go", pairs(|x, y| x.is_within(y.one_of())))),
        of(Command::check("go", base().formula)),
        of(base().with_overflow(Overflow::Forbid)),
        of(base().with_parameter(Decl::new("p", Expr::univ()))),
        of(with_string),
        structure("Other".into(), &base()),
        structure(SigDecl::new("Node").one(), &base()),
        structure(exact, &base()),
    ];
    assert_eq!(all.iter().collect::<BTreeSet<_>>().len(), all.len());
}

#[test]
fn a_shared_term_is_written_once() {
    let doubled = (0..100).fold(Expr::univ(), |set, _| set.union(&set));
    assert_eq!(of(Command::run("go", doubled.some())).matches("union").count(), 100);
}
