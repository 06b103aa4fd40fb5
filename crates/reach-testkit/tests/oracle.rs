//! The oracle against known sequences, and the generator against what it promises.

use std::collections::BTreeSet;

use reach_ast::{
    Command, Decl, Expr, Formula, FormulaKind, Model, ModelBuilder, Relational, SigDecl, SigScope,
};
use reach_testkit::{Case, Oracle, shortest_lasso};

/// The numbers of classes and of labellings, by ascending size.
fn counts(model: &Model, command: &Command) -> [Vec<u64>; 2] {
    let oracle = Oracle::new(model, command).unwrap();
    [oracle.classes_by_size(), oracle.labellings_by_size()].map(|counts| counts.into_values().collect())
}

fn relations(scope: u32, property: impl Fn(Expr) -> Formula) -> [Vec<u64>; 2] {
    let mut builder = ModelBuilder::new();
    let node = builder.sig("Node");
    let edge = builder.field(node, "edge", node.set_of());
    counts(&builder.build().unwrap(), &Command::run("go", property(edge.expr())).with_scope(scope))
}

#[test]
fn known_sequences() {
    assert_eq!(relations(3, |_| true.into()), [[1, 2, 10, 104], [1, 2, 16, 512]]);
    let is_irreflexive = |edge: &Expr| edge.intersection(Expr::iden()).no();
    let graphs = relations(4, |edge| is_irreflexive(&edge).and(edge.equals(edge.transpose())));
    assert_eq!(graphs, [[1, 1, 2, 4, 11], [1, 1, 2, 8, 64]]);
    let posets = relations(4, |edge| is_irreflexive(&edge).and(edge.equals(edge.closure())));
    assert_eq!(posets, [[1, 1, 2, 5, 16], [1, 1, 3, 19, 219]]);
}

#[test]
fn a_smaller_signature_picks_its_atoms_from_the_stage() {
    let mut builder = ModelBuilder::new();
    builder.sig("A");
    builder.sig("B");
    let command = Command::run("go", true).with_scope(2);
    assert_eq!(counts(&builder.build().unwrap(), &command), [[1, 3, 5], [1, 3, 7]]);
}

#[test]
fn exact_signatures_own_their_atoms_and_parameters_count() {
    let mut builder = ModelBuilder::new();
    let node = builder.sig("Node");
    builder.sig(SigDecl::new("Root").extends(node).one());
    let command = Command::run("go", true).with_parameter(Decl::new("n", node));
    assert_eq!(counts(&builder.build().unwrap(), &command), [[1, 2, 2], [1, 2, 3]]);
}

#[test]
fn an_order_is_pinned() {
    let mut builder = ModelBuilder::new();
    let (step, ord) = (builder.sig("Step"), builder.sig(SigDecl::new("Ord").one()));
    builder.sig(SigDecl::new("Marked").subset_of(step));
    let first = ord.join(builder.field(ord, "First", step.set_of()));
    let next = ord.join(builder.field(ord, "Next", step.product(step)));
    builder.fact(FormulaKind::TotalOrder { set: step.expr(), first, next }.into());
    let command = Command::run("go", true).but(SigScope::exactly(3, step));
    assert_eq!(counts(&builder.build().unwrap(), &command), [[8], [8]]);
}

/// The number of classes of each length.
fn lengths(builder: ModelBuilder, command: &Command) -> Vec<usize> {
    let oracle = Oracle::new(&builder.build().unwrap(), command).unwrap();
    let of = |length| oracle.classes.values().filter(|class| class.trace.states().len() == length).count();
    (1..).map(of).take_while(|&count| count > 0).collect()
}

#[test]
fn known_numbers_of_traces() {
    let mut builder = ModelBuilder::new();
    let lamp = builder.sig(SigDecl::new("Lamp").one());
    builder.sig(SigDecl::new("On").subset_of(lamp).variable());
    assert_eq!(lengths(builder, &Command::run("go", true).with_steps(5)), [2, 4, 12, 30, 78]);

    // With two atoms to take turns, it is the lamp's traces less the swap of on and off.
    let mut builder = ModelBuilder::new();
    builder.sig(SigDecl::new("Token").one().variable());
    assert_eq!(lengths(builder, &Command::run("go", true).with_scope(2).with_steps(5)), [1, 2, 6, 15, 39]);
}

#[test]
fn a_lasso_is_shortened_at_both_ends() {
    for (states, loop_start, expected) in [
        ("aaa", 1, (1, 0)),
        ("abab", 2, (2, 0)),
        ("cabab", 1, (3, 1)),
        ("baab", 1, (3, 0)),
        ("aba", 0, (3, 0)),
    ] {
        assert_eq!(shortest_lasso(states.as_bytes(), loop_start), expected, "{states}");
    }
}

#[test]
#[ignore = "slow"]
fn temporal_cases_are_small_and_varied() {
    let (mut long, mut words) = (0, BTreeSet::new());
    for seed in 0..100 {
        let case = Case::temporal_from_seed(seed);
        let oracle = Oracle::new(&case.model, &case.command).unwrap();
        assert!(oracle.candidates <= 5_000, "seed {seed} has {} candidates", oracle.candidates);
        long += usize::from(oracle.classes.values().any(|class| class.trace.states().len() >= 3));
        words.extend(operators(&case));
    }
    assert!(long >= 40, "only {long}");
    let expected = "Prime After Always Eventually Before Historically Once Until Releases Since Triggered";
    assert!(expected.split(' ').all(|word| words.contains(word)), "{words:?}");
}

#[test]
#[ignore = "slow"]
fn generated_cases_are_small_and_mostly_have_several_scenarios() {
    let mut several = 0;
    for seed in 0..300 {
        let case = Case::from_seed(seed);
        let oracle = Oracle::new(&case.model, &case.command).unwrap();
        assert!(oracle.candidates <= 10_000, "seed {seed} has {} candidates", oracle.candidates);
        several += usize::from(oracle.classes.len() >= 3);
    }
    assert!(several >= 200, "only {several}");
}

#[test]
fn short_and_uniform_bytes_give_cases() {
    for (byte, length) in (0..=255).flat_map(|byte| [(byte, usize::from(byte)), (byte, 2000)]) {
        let draw = if byte % 3 == 0 { Case::temporal_from_bytes } else { Case::from_bytes };
        let case = draw(&vec![byte; length]);
        assert_eq!(case.model.check_command(&case.command), Ok(()));
    }
}

fn operators(case: &Case) -> Vec<String> {
    let text = format!("{:?}", case.model.terms().chain(case.command.terms()).collect::<Vec<_>>());
    text.split(|c: char| !c.is_alphabetic()).map(str::to_owned).collect()
}

#[test]
fn generated_cases_use_every_operator() {
    let words: BTreeSet<String> = (0..400).flat_map(|seed| operators(&Case::from_seed(seed))).collect();
    let expected = "Sig Field Var None Univ Iden Ints SeqIndices Successor Strings String Transpose Closure Union \
        Intersection Difference Override Join Product Domain Range If Comprehension Literal Min Max Count Sum \
        SumOver Add Subtract Multiply Divide Remainder ShiftLeft ShiftRight ShiftRightUnsigned Constant Not And Or \
        Implies Iff Within Equal Cardinality Less LessOrEqual Quantified TotalOrder Exactly Arrow";
    let missing: Vec<&str> = expected.split_whitespace().filter(|word| !words.contains(*word)).collect();
    assert_eq!(missing, [""; 0]);
}
