//! Objectives: optima and the optimal scenarios against brute force, and what a stop and each refusal give.

mod numbers;

use std::collections::BTreeSet;

use reach_ast::{
    Command, Expr, Field, Formula, IntExpr, IntOp, ModelBuilder, Objective, Relational, Sig, SigDecl,
    SigScope,
};
use reach_enum::{Branch, Cancel, Efforts, Enumerator, Error, Partial, StopReason, Symmetry};
use reach_eval::{Atom, Evaluator, Trace};
use reach_sat::KeepAll;
use reach_testkit::{Case, Dice, Key, Oracle};
use reach_translate::TranslateErrorKind;

use self::numbers::Numbers;
use super::{Classes, MOST_CLASSES, Steering, assert_agreement, list};

/// `PROPTEST_CASES` asks for a longer run.
fn try_seeds(draw: fn(u64) -> Case) {
    let seeds = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(15);
    let mut narrowed = 0;
    for seed in 0..seeds {
        let (Case { model, mut command, .. }, mut dice) = (draw(seed), Dice::from_seed(seed));
        let (oracle, is_temporal) = (Oracle::new(&model, &command).unwrap(), model.is_temporal(&command));
        let vars = command.parameters.iter().map(|it| it.var.expr()).filter(|it| it.arity() == 1).collect();
        let signs = Vec::from_iter((0..=dice.below(3)).map(|_| dice.pick(&[1, -1])));
        let mut numbers = Numbers { model: &model, dice: &mut dice, is_temporal, vars };
        let numbers = Vec::from_iter(signs.iter().map(|_| numbers.number(2)));
        for (number, &sign) in numbers.iter().zip(&signs) {
            let objective = if sign > 0 { Objective::Minimize } else { Objective::Maximize };
            command = command.with_objective(objective(number.term.clone()));
        }
        let signed =
            |values: &[i64]| Vec::from_iter(values.iter().zip(&signs).map(|(value, sign)| value * sign));
        let values = |trace: &Trace| {
            let mut evaluator = Evaluator::of_trace(trace).unwrap();
            Vec::from_iter(numbers.iter().map(|it| i64::try_from((it.value)(&mut evaluator)).unwrap()))
        };
        let least = oracle.classes.values().map(|class| signed(&values(&class.trace))).min();

        // With tiny efforts, small models go the ways of hard ones.
        let efforts = dice.pick(&[Efforts::default(), Efforts::uniform(1), Efforts::uniform(0)]);
        let enumerator = Enumerator::new(&model, &command).unwrap().with_efforts(efforts);
        println!("seed {seed}: {:?}", command.objectives);
        let optimum = enumerator.optimum_with(|so_far| {
            assert_eq!(so_far.values, values(&so_far.scenario.to_trace()));
            let bounds = signed(&Vec::from_iter(so_far.bounds.iter().map_while(|&bound| bound)));
            assert!(bounds.iter().zip(least.as_ref().unwrap()).all(|(bound, least)| bound <= least));
        });
        let optimum = optimum.unwrap();
        assert_eq!(optimum.as_ref().map(|it| signed(&it.values)), least);
        assert!(optimum.is_none_or(|it| it.is_proved()));

        let optimal = oracle.classes.iter().filter(|(_, it)| Some(signed(&values(&it.trace))) == least);
        let classes: Classes = optimal.map(|(key, it)| (key.clone(), (it.size, it.trace.clone()))).collect();
        narrowed += u64::from(classes.len() < oracle.classes.len());
        if classes.len() <= MOST_CLASSES {
            let as_alloy = list(&enumerator.clone().with_symmetry(Symmetry::Alloy));
            let keys = BTreeSet::from_iter(as_alloy.iter().map(|it| Key::of_trace(&it.to_trace())));
            assert!(keys.iter().eq(classes.keys()), "as Alloy lists them");
            let larger = enumerator.clone().with_sizes(2..).smallest().unwrap().map(|it| it.size());
            assert_eq!(larger, classes.values().map(|it| it.0).filter(|&size| size >= 2).min());
            let is_minimal = efforts == Efforts::default() && dice.one_in(2);
            let steering = Steering { distinct_on: None, is_minimal, named: Vec::new() };
            assert_agreement(enumerator, &classes, &steering, &mut dice);
        }
    }
    assert!(narrowed > seeds / 4, "only {narrowed}");
}

#[test]
fn static_optima() {
    try_seeds(Case::from_seed);
}

#[test]
fn optimal_traces() {
    try_seeds(Case::temporal_from_seed);
}

/// Graphs with no cycle of four.
fn graphs(scope: fn(u32, Sig) -> SigScope, vertices: u32) -> (Enumerator, Sig, Field) {
    let mut builder = ModelBuilder::new();
    let vertex = builder.sig("Vertex");
    let edge = builder.field(vertex, "edge", vertex.set_of());
    builder.fact(edge.equals(edge.transpose()).and(edge.intersection(Expr::iden()).no()));
    let no_square = Formula::all("a", vertex.one_of(), |a| {
        Formula::all("b", vertex.difference(a).one_of(), |b| a.join(edge).intersection(b.join(edge)).lone())
    });
    let command = Command::run("graphs", no_square).but(scope(vertices, vertex));
    (Enumerator::new(&builder.build().unwrap(), &command).unwrap(), vertex, edge)
}

fn densest(vertices: u32) -> Enumerator {
    let (graphs, _, edge) = graphs(SigScope::at_most, vertices);
    graphs.with_objective(Objective::Maximize(edge.count())).unwrap()
}

#[test]
fn the_optimum_is_that_of_the_whole_scope() {
    let seven = densest(7);
    assert_eq!(seven.clone().with_sizes(..7).count().unwrap().total(), 0);
    assert_eq!(seven.count().unwrap().total(), 5);
    let decision = seven.clone().with_sizes(..7).decide().unwrap();
    assert_eq!((decision.scenario, decision.optimum.unwrap().values), (None, vec![18]));
    assert!(seven.stage_key(3).unwrap().ends_with("; optimum [18]"));
    assert!(densest(6).stage_key(3).unwrap().ends_with("; optimum [14]"));
    assert_eq!(seven.with_sizes(..3).inquiry([]).unwrap().ask(&[], 1000), Ok(reach_enum::Answer::Scenario));
}

#[test]
fn a_stop_leaves_the_best_so_far_and_a_bound() {
    let (cancel, mut last) = (Cancel::new(), None);
    let stopped = densest(9).with_cancel(cancel.clone());
    let decision = stopped.decide_with(|progress| {
        last.clone_from(&progress.optimum);
        cancel.cancel();
    });
    assert_eq!(decision.unwrap_err(), Error::Stopped(StopReason::Cancelled));
    let last = last.unwrap();
    assert!(!last.is_proved() && last.values[0] <= 26 && last.bounds[0] >= Some(26), "{last:?}");
    assert_eq!(stopped.count().unwrap().stop_reason, Some(StopReason::Cancelled));

    assert_eq!(stopped.clone().with_cancel(Cancel::new()).optimum().unwrap().unwrap().values, [26]);
    assert_eq!(stopped.optimum().unwrap().unwrap().values, [26], "its clone has proved it");
}

#[test]
fn a_repair_is_nearest_and_then_best() {
    let (graphs, vertex, edge) = graphs(SigScope::at_most, 4);
    let atom = |number| Atom::object("Vertex", number);
    let square = (0..4).flat_map(|at| [[atom(at), atom((at + 1) % 4)], [atom((at + 1) % 4), atom(at)]]);
    let nearest = graphs.with_objective(Objective::Nearest).unwrap();
    assert_eq!(nearest.optimum().unwrap().unwrap().values, [0]);

    let data = Partial::new().near(vertex, (0..4).map(|at| [atom(at)])).near(edge, square);
    let repairs =
        nearest.with_partial(&data).unwrap().with_objective(Objective::Maximize(edge.count())).unwrap();
    assert_eq!(repairs.optimum().unwrap().unwrap().values, [2, 6]);
    assert_eq!(repairs.with_symmetry(Symmetry::Off).count().unwrap().total(), 4);
}

#[test]
fn other_steering_chooses_among_the_optimal() {
    let (graphs, vertex, edge) = graphs(SigScope::at_most, 3);
    let most_vertices = graphs.clone().with_objective(Objective::Maximize(vertex.count())).unwrap();
    assert_eq!(most_vertices.count().unwrap().total(), 4);
    assert_eq!(most_vertices.clone().with_distinct_on([vertex]).count().unwrap().total(), 1);
    let minimal = list(&most_vertices.with_minimal(true));
    assert_eq!(Vec::from_iter(minimal.iter().map(|it| (it.size(), it.field(edge).len()))), [(3, 0)]);
}

fn lamps(steps: impl Into<reach_ast::Steps>) -> Enumerator {
    let mut builder = ModelBuilder::new();
    let lamp = builder.sig("Lamp");
    let on = builder.sig(SigDecl::new("On").subset_of(lamp).variable());
    let model = builder.build().unwrap();
    let command = Command::run("lamps", true).but(SigScope::exactly(2, lamp)).with_steps(steps);
    let objective = Objective::Maximize(on.count() - on.prime().count());
    Enumerator::new(&model, &command.with_objective(objective)).unwrap()
}

#[test]
fn a_branch_is_optimal_too() {
    let lamps = lamps(3);
    let first = [lamps.smallest().unwrap().unwrap()];
    assert_eq!(first[0].length(), 2);
    assert_eq!(lamps.branch(&first, Branch::After(0)), Ok(None));
    assert!(lamps.branch(&first, Branch::After(1)).unwrap().is_some());
}

#[test]
fn every_length_and_filters_are_refused() {
    let open = lamps(1..);
    let is_refused = |error: Option<Error>| matches!(error, Some(Error::Incompatible(..)));
    assert!(is_refused(open.decide().err()) && is_refused(open.system().err()));
    assert!(is_refused(open.clone().with_lengths(..=50).decide().err()));
    let bounded = open.clone().with_lengths(open.lengths().unwrap());
    assert_eq!(bounded.decide().unwrap().optimum.unwrap().values, [2]);
    let filtered = bounded.with_filter(|_| KeepAll);
    assert!(is_refused(filtered.count().err()) && is_refused(filtered.decide().err()));
}

#[test]
fn what_cannot_be_exact_is_refused() {
    let (graphs, vertex, edge) = graphs(SigScope::exactly, 4);
    let best = |term: IntExpr| {
        let optimum = graphs.clone().with_objective(Objective::Maximize(term)).unwrap().optimum();
        optimum.map(|optimum| optimum.map(|it| it.values))
    };
    let kind = |term| match best(term) {
        Err(Error::Translate(error)) => error.kind,
        other => panic!("{other:?}"),
    };
    let price = IntExpr::from(1099).atom();
    for inexact in [
        edge.count().atom().union(&price).sum(),
        price.intersection(Expr::ints()).sum(),
        IntExpr::from(1).apply(IntOp::ShiftLeft, edge.count() - 1),
        (edge.count() - 1).apply(IntOp::ShiftRightUnsigned, 1),
        edge.prime().count(),
    ] {
        assert!(matches!(kind(inexact), TranslateErrorKind::Inexact(_)));
    }
    assert_eq!(best(vertex.count().atom().union(&price).sum()), Ok(Some(vec![1103])));

    let large = edge.count() * i32::MAX * 10_000_019;
    assert_eq!(best(large.clone()), Ok(Some(vec![8 * i64::from(i32::MAX) * 10_000_019])));
    assert_eq!(kind(large * 1000), TranslateErrorKind::ObjectiveLimit);
    let has_part = Expr::filter("v", vertex, |v| Formula::some("s", vertex.set_of(), |s| v.is_in(s)));
    assert_eq!(kind(has_part.count()), TranslateErrorKind::HigherOrder("s".into()));
}
