//! The printer's parentheses, names and workarounds.

use reach_ast::{
    Bound, Command, Decl, Expr, FieldDecl, Formula, FormulaKind, IntExpr, ModelBuilder, Multiplicity,
    PrintError, Printer, Relational, SigDecl, SigKind, SigScope,
};

#[test]
fn terms_have_only_the_parentheses_they_need() {
    let mut builder = ModelBuilder::new();
    let (a, b) = (builder.sig("A"), builder.sig("B"));
    let r = builder.field(a, "r", a.set_of());
    let model = builder.build().unwrap();
    let (p, q) = (a.some(), b.no());
    let every = Formula::all("x", a, |x| x.is_in(b));
    let int = |value: i32| IntExpr::from(value);
    for (formula, expected) in [
        (a.difference(b.union(a)).equals(a.difference(b).union(a)), "A - (B + A) = A - B + A"),
        (a.join(r.reflexive_closure()).is_in(a.join(r.join(r))), "A.*r in A.(r.r)"),
        (p.implies(&q).implies(p.implies(&q)), "(some A implies no B) implies some A implies no B"),
        (p.or(&q).and(!a.equals(b)), "(some A or no B) and A != B"),
        (every.and(&every), "(all x: A | x in B) and all x: A | x in B"),
        (!every.clone(), "not (all x: A | x in B)"),
        (q.or(p.and(&every)), "no B or some A and (all x: A | x in B)"),
        (q.or(&every), "no B or all x: A | x in B"),
        (int(3).atom().count().lt(2), "#3 & Int < 2"),
        (p.and(&every).or(&q), "some A and (all x: A | x in B) or no B"),
        (((int(1) + -2) * a.count()).lt(a.union(b).count()), "(1 fun/add -2) fun/mul #A < #(A + B)"),
        (p.choose(a.count().atom(), b).some(), "some (some A implies (#A) & Int else B)"),
        (
            Formula::all("x", a, |x| Formula::some("x", b, |y| x.equals(y))),
            "all x: A | some x_2: B | x = x_2",
        ),
        (Formula::some("A", a.set_of(), |s| s.equals(a)), "some A_2: set A | A_2 = A"),
        (Formula::all("t", r.one_of(), |t| t.some()), "all t: r.univ, t_2: t.r | some (t -> t_2)"),
        (Formula::some("s", r.lone_of(), |s| s.no()), "some s: r | s in r and lone s and no s"),
        (
            r.is_within(Bound::arrow(a.set_of(), Multiplicity::Lone, Multiplicity::Set, a.set_of())),
            "r in A lone -> A",
        ),
    ] {
        assert_eq!(Printer::new(&model).term(formula.term()).unwrap(), expected);
    }
}

#[test]
fn names_are_made_legal_and_unambiguous() {
    let mut builder = ModelBuilder::new();
    let (a, b) = (builder.sig("lib/A"), builder.sig("sig"));
    let child = builder.sig(SigDecl::new("lib_A").extends(a));
    let f = builder.field(a, "f'", b);
    builder.field(b, "f'", a.join(f).set_of());
    builder.declare_field(FieldDecl::dependent(child, "f'", |this| this.join(f).lone_of()));
    let expected = "sig lib_A {\n  f_: sig_\n}\n\nsig sig_ {\n  f_: set univ\n}\n\n\
        sig lib_A_2 extends lib_A {\n  f__2: lone this.(lib_A <: @f_)\n}\n\n\
        fact { all self: sig_ | self.(sig_ <: f_) in lib_A.(lib_A <: f_) }\n";
    assert_eq!(Printer::new(&builder.build().unwrap()).file(&[]).unwrap(), expected);
}

#[test]
fn an_order_opens_the_module_and_parameters_make_a_predicate() {
    let mut builder = ModelBuilder::new();
    let mut step = SigDecl::new("Step");
    step.has_exact_scope = true;
    let (step, ord) = (builder.sig(step), builder.sig(SigDecl::new("Ord").one()));
    let first = ord.join(builder.field(ord, "First", step.set_of()));
    let next = ord.join(builder.field(ord, "Next", step.product(step)));
    builder.fact(FormulaKind::TotalOrder { set: step.expr(), first, next: next.clone() }.into());
    let model = builder.build().unwrap();
    let now = Decl::new("now", step);
    let command = Command::run("last", now.var.join(next).no()).with_parameter(now);
    let command = command.but(SigScope::at_most(4, step)).with_bit_width(3);
    let expected = "open util/ordering[Step] as Step_order\n\nsig Step {}\n\n\
        pred last_2[now: Step] { no now.Step_order/next }\nrun last_2 for 4 Step, 3 Int\n";
    assert_eq!(Printer::new(&model).file(&[command]).unwrap(), expected);
    assert!(matches!(Printer::new(&model).term(ord.expr().term()), Err(PrintError::Inexpressible(_))));
}

#[test]
fn what_cannot_be_written_is_an_error() {
    let model = ModelBuilder::new().build().unwrap();
    let print = |expr: Expr| Printer::new(&model).term(expr.term());
    assert!(matches!(print(Expr::univ().closure()), Err(PrintError::IllFormed(_))));
    assert!(matches!(print(Expr::string("")), Err(PrintError::Inexpressible(_))));
    let doubled = (0..100).fold(Expr::string("x".repeat(10_000)), |set, _| set.union(&set));
    assert_eq!(print(doubled), Err(PrintError::TooLong));
}

#[test]
fn definitions_that_alloy_fails_on_become_formulas() {
    let mut builder = ModelBuilder::new();
    let (a, root) = (builder.sig("A"), builder.sig(SigDecl::new("Root").one()));
    let mut same = SigDecl::new("Same");
    same.kind = SigKind::Equals(a.expr());
    builder.sig(same);
    let peers = builder.field(a, "peers", Bound::Exactly(a.expr()));
    builder.field(root, "below", Bound::Exactly(a.expr()));
    let command = Command::run("go", true).with_parameter(Decl::new("p", a.join(peers)));
    let text = Printer::new(&builder.build().unwrap()).file(&[command]).unwrap();
    for part in [
        "peers = A",
        "sig Same in A",
        "{ Same = A }",
        "self.below = A",
        "[p: set univ] { p in A.peers and one p",
    ] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}
