//! Starting, stopping and interleaving runs, on linked lists.

use std::time::Duration;

use reach_ast::{Command, Formula, ModelBuilder, Relational, SigDecl};
use reach_enum::{Cancel, Enumerator, Error, Limits, Position, StopReason, Strategy, Symmetry};

fn lists(scope: u32) -> Enumerator {
    let mut builder = ModelBuilder::new();
    let [list, node] = ["List", "Node"].map(|name| builder.sig(name));
    let header = builder.field(list, "header", node.lone_of());
    let link = builder.field(node, "link", node.lone_of());
    let reachable = list.join(header).join(link.reflexive_closure());
    let acyclic = Formula::no("n", reachable, |n| n.is_in(n.join(link.closure())));
    Enumerator::new(&builder.build().unwrap(), &Command::run("acyclic", acyclic).with_scope(scope)).unwrap()
}

#[test]
fn the_modes_and_statistics_are_the_papers() {
    let column = |mode, pick: fn(&reach_enum::SizeReport) -> u64| {
        lists(3).with_symmetry(mode).count().unwrap().sizes.iter().map(pick).collect::<Vec<_>>()
    };
    assert_eq!(column(Symmetry::Exact, |size| size.count), [1, 6, 37, 228]);
    assert_eq!(column(Symmetry::Alloy, |size| size.count), [1, 6, 38, 299]);
    assert_eq!(column(Symmetry::Alloy, |size| size.primary_variables as u64), [0, 4, 12, 24]);
}

#[test]
fn runs_interleave_and_move_between_threads() {
    let [mut two, mut three] = [2, 3].map(|size| lists(3).with_sizes(size..=size).scenarios());
    for _ in 0..5 {
        assert_eq!([&mut two, &mut three].map(|run| run.next().unwrap().unwrap().size()), [2, 3]);
    }
    let rest = [two, three].map(|run| std::thread::spawn(move || run.count()));
    assert_eq!(rest.map(|thread| thread.join().unwrap()), [32, 223]);
}

#[test]
fn a_run_says_why_it_stopped() {
    for jobs in [1, 2] {
        let outcome = |enumerator: Enumerator| {
            let report = enumerator.with_jobs(jobs).count().unwrap();
            (report.total(), report.stop_reason.unwrap())
        };
        let cancelled = Cancel::new();
        cancelled.cancel();
        assert_eq!(outcome(lists(2)), (44, StopReason::Exhausted));
        assert_eq!(outcome(lists(30).with_limit(10)), (10, StopReason::Limit));
        assert_eq!(outcome(lists(30).with_limit(0)), (0, StopReason::Limit));
        assert_eq!(outcome(lists(30).with_cancel(cancelled)), (0, StopReason::Cancelled));
        assert_eq!(outcome(lists(30).with_time_limit(Duration::from_millis(20))).1, StopReason::TimeLimit);
    }
    let late = lists(3).with_time_limit(Duration::ZERO);
    assert_eq!(late.smallest().unwrap_err(), Error::Stopped(StopReason::TimeLimit));
}

#[test]
fn a_limit_on_the_circuit_ends_the_run_after_the_smaller_sizes() {
    let mut limits = Limits::default();
    limits.circuit_size = 150;
    let mut run = lists(9).with_limits(limits).scenarios();
    assert_eq!(run.next().unwrap().unwrap().size(), 0);
    assert!(run.find_map(Result::err).unwrap().is_limit());
    assert!(run.next().is_none());
    assert_eq!(run.stop_reason(), Some(StopReason::Failed));
}

#[test]
fn a_foreign_position_is_refused() {
    let resume = |text: &str| lists(3).resume_after(text.parse().unwrap());
    assert_eq!(resume("1:0:11").count().unwrap_err(), Error::BadPosition);
    assert_eq!(resume("1:0:0000").count().unwrap_err(), Error::BadPosition);
    assert_eq!(
        resume("1:0:1100").with_strategy(Strategy::Blocking).count().unwrap_err(),
        Error::CannotResume
    );
    assert_eq!("1:0:12".parse::<Position>().unwrap_err(), Error::BadPosition);
}

#[test]
fn only_top_level_signatures_are_ordered() {
    let mut builder = ModelBuilder::new();
    let top = builder.sig("Top");
    let part = builder.sig(SigDecl::new("Part").extends(top));
    let enumerator = Enumerator::new(&builder.build().unwrap(), &Command::run("any", true)).unwrap();
    assert_eq!(enumerator.with_order([part]).count().unwrap_err(), Error::NotTopLevel("Part".into()));
}

#[test]
fn a_universal_quantifier_over_sets_is_refused() {
    let mut builder = ModelBuilder::new();
    let a = builder.sig("A");
    let command = Command::run("any", Formula::all("s", a.set_of(), |s| s.lone()));
    let error = Enumerator::new(&builder.build().unwrap(), &command).unwrap().count().unwrap_err();
    assert!(error.to_string().starts_with("`s` is higher-order"), "{error}");
}

#[test]
fn very_deep_terms_translate() {
    let mut builder = ModelBuilder::new();
    let a = builder.sig("A");
    let b = builder.field(a, "b", a.lone_of());
    let union = (0..50_000).fold(a.expr(), |union, _| union.union(a.join(b)));
    let conjunction = (0..50_000).fold(union.some(), |all, _| all.and(a.lone()).or(false));
    let enumerator =
        Enumerator::new(&builder.build().unwrap(), &Command::run("deep", conjunction).with_scope(2)).unwrap();
    assert_eq!(enumerator.count().unwrap().total(), 2);
}
