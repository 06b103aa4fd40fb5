//! The mistakes that the builder reports, and terms too deep for plain recursion.

use reach_ast::{
    Bound, Command, Decl, Expr, ExprKind, Formula, IntExpr, ModelBuilder, ModelErrorKind, Multiplicity,
    Printer, Relational, Sig, SigDecl, SigScope, Span, Var,
};

/// The error in a model of one signature `A`, and whatever `add` adds.
fn error<T>(add: impl FnOnce(&mut ModelBuilder, Sig) -> T) -> ModelErrorKind {
    let mut builder = ModelBuilder::new();
    let a = builder.sig("A");
    add(&mut builder, a);
    builder.build().unwrap_err().kind
}

fn foreign_sig() -> Sig {
    let mut other = ModelBuilder::new();
    ["X", "Y", "Z"].map(|name| other.sig(name))[2]
}

#[test]
fn names_are_unique() {
    assert_eq!(error(|model, _| model.sig("A")), ModelErrorKind::DuplicateName("A".into()));
    let twice = error(|model, a| [model.field(a, "f", a), model.field(a, "f", a)]);
    assert_eq!(twice, ModelErrorKind::DuplicateName("A.f".into()));
}

#[test]
fn handles_are_the_models_own() {
    let foreign = foreign_sig();
    assert_eq!(error(|model, _| model.fact(foreign.some())), ModelErrorKind::Undeclared);
    assert_eq!(error(|model, a| model.field(foreign, "f", a)), ModelErrorKind::Undeclared);
    assert_eq!(error(|model, _| model.sig(SigDecl::new("B").extends(foreign))), ModelErrorKind::Undeclared);
    let looks_ahead = error(|model, a| {
        let later = model.clone().field(a, "f", a);
        model.field(a, "f", a.join(later))
    });
    assert_eq!(looks_ahead, ModelErrorKind::Undeclared);
}

#[test]
fn parents_are_signatures() {
    let extends_subset = error(|model, a| {
        let subset = model.sig(SigDecl::new("S").subset_of(a));
        model.sig(SigDecl::new("B").extends(subset))
    });
    assert_eq!(extends_subset, ModelErrorKind::BadParent("B".into()));
    let in_difference = error(|model, a| model.sig(SigDecl::new("B").subset_of(a.difference(a))));
    assert_eq!(in_difference, ModelErrorKind::BadParent("B".into()));
}

#[test]
fn arities_agree() {
    let (set, pairs) = (Expr::univ(), Expr::iden());
    for (fact, operator, arities) in [
        (set.join(&set).some(), "`.`", vec![1, 1]),
        (set.closure().some(), "`^`", vec![1]),
        (set.union(&pairs).some(), "`+`", vec![1, 2]),
        (set.restrict_domain(&pairs).some(), "`<:`", vec![2, 1]),
        (set.is_in(&pairs), "`in`", vec![1, 2]),
        (pairs.sum().equals(0), "`sum`", vec![2]),
    ] {
        assert_eq!(error(|model, _| model.fact(fact)), ModelErrorKind::Arity { operator, arities });
    }
}

#[test]
fn variables_are_declared() {
    assert_eq!(error(|model, _| model.fact(Var::fresh(1).some())), ModelErrorKind::UnboundVariable);
    let sets = Expr::from(ExprKind::Comprehension(vec![Decl::new("s", Expr::univ().set_of())], true.into()));
    assert_eq!(error(|model, _| model.fact(sets.some())), ModelErrorKind::NotFirstOrder("s".into()));
}

#[test]
fn commands_are_checked_and_errors_are_placed() {
    let model = ModelBuilder::new().build().unwrap();
    let span = Span { file: 1, start: 2, end: 3 };
    let misplaced = model.check_command(&Command::run("go", Expr::univ().transpose().at(span).some()));
    assert_eq!(misplaced.unwrap_err().span, Some(span));
    let scoped = Command::run("go", true).but(SigScope::exactly(1, foreign_sig()));
    assert_eq!(model.check_command(&scoped).unwrap_err().kind, ModelErrorKind::Undeclared);

    let first = Decl::new("x", Expr::univ());
    let second = Decl::new("y", first.var);
    let with =
        |a: &Decl, b: &Decl| Command::run("go", true).with_parameter(a.clone()).with_parameter(b.clone());
    assert_eq!(model.check_command(&with(&first, &second)), Ok(()));
    assert_eq!(
        model.check_command(&with(&second, &first)).unwrap_err().kind,
        ModelErrorKind::UnboundVariable
    );
}

#[test]
fn very_deep_terms_are_checked_written_and_dropped() {
    const DEPTH: usize = 30_000;
    let plain = || Expr::univ().set_of();
    let arrows = (0..DEPTH)
        .fold(plain(), |right, _| Bound::arrow(plain(), Multiplicity::Set, Multiplicity::One, right));
    let model = ModelBuilder::new().build().unwrap();
    for formula in [
        (0..DEPTH).fold(Formula::from(true), |formula, _| !formula),
        (0..DEPTH).fold(Formula::from(true), |body, _| Formula::all("x", Expr::univ(), |_| body)),
        (0..DEPTH).fold(Expr::univ(), |set, _| set.union(Expr::none())).some(),
        (0..DEPTH).fold(IntExpr::from(0), |sum, _| sum + 1).equals(0),
        Formula::some("r", arrows, |r| r.some()),
    ] {
        let (command, mut bytes) = (Command::run("deep", formula), Vec::new());
        assert_eq!(model.check_command(&command), Ok(()));
        model.write_structure(&command, &mut bytes).unwrap();
        assert!(bytes.len() > DEPTH);
        assert!(Printer::new(&model).command(&command).unwrap().len() > DEPTH);
    }
}

#[test]
fn an_arity_error_names_the_term_and_what_holds_it() {
    let mut builder = ModelBuilder::new();
    let node = builder.sig("Node");
    let link = builder.field(node, "link", node.lone_of());
    builder.fact(link.some());
    let mut with_field = builder.clone();
    builder.fact(Formula::all("n", node, |n| n.union(link).some()));
    assert_eq!(
        builder.build().unwrap_err().to_string(),
        "`+` does not take operands of arity [1, 2], in `n + link` in fact 1"
    );
    with_field.field(node, "back", node.transpose());
    assert!(with_field.build().unwrap_err().to_string().ends_with("in `~Node` in the field `Node.back`"));
}

#[test]
fn handles_fit_only_models_that_start_alike() {
    let build = |first: &str, field: &str| {
        let mut builder = ModelBuilder::new();
        let sigs = [first, "B"].map(|name| builder.sig(name));
        let field = builder.field(sigs[1], field, sigs[0]);
        (builder.build().unwrap(), sigs[1], field)
    };
    let (model, ..) = build("A", "f");
    let fits = |(_, sig, field): (_, reach_ast::Sig, reach_ast::Field)| {
        [sig.some(), field.some()].map(|formula| model.check_command(&Command::run("c", formula)).is_ok())
    };
    assert_eq!(fits(build("A", "f")), [true, true]);
    assert_eq!(fits(build("A", "g")), [true, false]);
    assert_eq!(fits(build("Z", "f")), [false, false]);

    let mut builder = ModelBuilder::from(&model);
    builder.sig(reach_ast::SigDecl::new("C").extends(build("Z", "f").1));
    assert_eq!(builder.build().unwrap_err().kind, ModelErrorKind::Undeclared);
}

#[test]
fn a_lineage_leads_to_the_top_and_another_model_has_none() {
    let mut builder = ModelBuilder::new();
    let top = builder.sig("Top");
    let middle = builder.sig(SigDecl::new("Middle").extends(top));
    let low = builder.sig(SigDecl::new("Low").extends(middle));
    assert_eq!(Vec::from_iter(builder.build().unwrap().lineage(low)), [low, middle, top]);
    assert_eq!(ModelBuilder::new().build().unwrap().lineage(low).count(), 0);
}
