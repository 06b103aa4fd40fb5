//! What a tool brings of its own: a filter, a solver, and questions with switches.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use reach_ast::{Command, Expr, Field, Formula, Model, ModelBuilder, Relational};
use reach_enum::{Answer, Efforts, Enumerator, Error, Shard, Stage, Strategy, Symmetry, Threads};
use reach_sat::{Assignment, Cadical, Cancel, ClauseSink, Filter, Lit, Outcome, Solver, Var, Verdict};

fn simple_graphs() -> (Model, Field, Formula) {
    let mut builder = ModelBuilder::new();
    let vertex = builder.sig("Vertex");
    let edge = builder.field(vertex, "edge", vertex.set_of());
    let simple = edge.equals(edge.transpose()).and(edge.intersection(Expr::iden()).no());
    (builder.build().unwrap(), edge, simple)
}

fn graphs(scope: u32) -> (Enumerator, Field) {
    let (model, edge, simple) = simple_graphs();
    (Enumerator::new(&model, &Command::run("simple", simple).with_scope(scope)).unwrap(), edge)
}

/// Keeps the graphs with three edges, and cuts a branch as soon as it has more.
#[derive(Clone)]
struct ThreeEdges(Vec<Var>);

impl Filter for ThreeEdges {
    fn judge(&mut self, assignment: Assignment<'_>, _: usize, assigned: usize) -> Verdict {
        let count = |value| self.0.iter().filter(|&&var| assignment.get(var) == value).count();
        match (count(Some(true)), count(None)) {
            (6, 0) => Verdict::Accept,
            (7.., _) | (_, 0) => Verdict::Reject,
            _ => Verdict::AskAgainAt(assigned + 1),
        }
    }
}

fn three_edges(scope: u32) -> Enumerator {
    let (graphs, edge) = graphs(scope);
    graphs.with_filter(move |stage: &Stage| {
        let entries = &stage.translation().layout().relation(edge.into()).unwrap().entries;
        ThreeEdges(entries.iter().flat_map(|entry| entry.presence.vars()).copied().collect())
    })
}

fn counts(enumerator: &Enumerator) -> Vec<u64> {
    enumerator.count().unwrap().sizes.iter().map(|size| size.count).collect()
}

#[test]
fn a_filter_holds_in_every_way_of_listing() {
    let filtered = three_edges(6);
    assert_eq!(counts(&filtered), [0, 0, 0, 1, 3, 4, 5]);
    assert_eq!(counts(&filtered.clone().with_jobs(3)), [0, 0, 0, 1, 3, 4, 5]);
    // Three of n(n - 1) / 2 pairs.
    let labelled = filtered.clone().with_symmetry(Symmetry::Off);
    assert_eq!(counts(&labelled), [0, 0, 0, 1, 20, 120, 455]);
    let shard = |index| labelled.clone().with_shard(Shard::new(index, 2).unwrap()).count().unwrap().total();
    assert_eq!(shard(0) + shard(1), 596);
    assert_eq!(filtered.smallest().unwrap().unwrap().size(), 3);
}

#[test]
fn a_call_that_cannot_apply_an_option_refuses_it() {
    let is_refused = |error: Option<Error>| matches!(error, Some(Error::Incompatible(..)));
    let filtered = three_edges(3);
    assert!(is_refused(filtered.samples(0).next().unwrap().err()));
    assert!(is_refused(filtered.stage(3).err()) && is_refused(filtered.stage_key(3).err()));
    assert!(is_refused(filtered.inquiry([]).err()));
    assert!(is_refused(filtered.with_strategy(Strategy::Blocking).count().err()));

    let (graphs, edge) = graphs(3);
    assert!(is_refused(graphs.clone().with_minimal(true).stage(3).err()));
    assert!(graphs.with_distinct_on([edge]).stage(3).unwrap().is_some());
    let (model, _, simple) = simple_graphs();
    let traces = Enumerator::new(&model, &Command::run("always", simple.always())).unwrap();
    assert!(is_refused(traces.with_distinct_on([edge]).stage(2).err()));
}

/// It has only what the trait requires.
struct Counted(Cadical, Arc<AtomicUsize>);

impl ClauseSink for Counted {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.0.add_clause(clause);
    }
}

impl Solver for Counted {
    fn solve(&mut self, assumptions: &[Lit], cancel: &Cancel) -> Outcome {
        self.1.fetch_add(1, Ordering::Relaxed);
        self.0.solve(assumptions, cancel)
    }

    fn value(&self, lit: Lit) -> bool {
        self.0.value(lit)
    }

    fn is_to_blame(&self, assumption: Lit) -> bool {
        self.0.is_to_blame(assumption)
    }
}

#[test]
fn every_call_uses_the_solver_that_is_given() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let own = graphs(4).0.with_solver(move || Counted(Cadical::new(), counter.clone()));
    let was_asked = || calls.swap(0, Ordering::Relaxed) > 0;
    assert_eq!(own.clone().with_strategy(Strategy::Blocking).count().unwrap().total(), 19);
    assert!(was_asked());
    assert_eq!(own.clone().with_sizes(2..).smallest().unwrap().unwrap().size(), 2);
    assert!(was_asked());
    assert_eq!(own.samples(1).count(), 19);
    assert!(was_asked());
    // A search hands over after a turn of dead ends, such as solutions that are no leaders.
    let longer = own.command().clone().with_scope(7);
    let own = own.clone().with_command(own.model(), &longer).unwrap().with_efforts(Efforts::uniform(1));
    assert_eq!(own.count().unwrap().total(), 1253);
    assert!(was_asked());
}

#[test]
fn an_inquiry_names_the_switches_that_clash() {
    let (model, edge, simple) = simple_graphs();
    let switches = [(); 3].map(|()| Formula::from(true));
    let constraints = [edge.one(), edge.some(), simple];
    let all = Formula::all_of(switches.iter().zip(constraints).map(|(switch, it)| switch.implies(it)));
    let mut inquiry = Enumerator::new(&model, &Command::run("it", all)).unwrap().inquiry(switches).unwrap();
    assert_eq!(inquiry.ask(&[0, 1], 0), Ok(Answer::Unknown));
    assert_eq!(inquiry.ask(&[0, 1], 1000), Ok(Answer::Scenario));
    assert_eq!(inquiry.ask(&[0, 2], 1000), Ok(Answer::Nothing(vec![0, 2])));
    inquiry.fix(0, true);
    assert_eq!(inquiry.ask(&[2], 1000), Ok(Answer::Nothing(vec![2])));
    assert_eq!(inquiry.ask(&[1], 1000), Ok(Answer::Scenario));
}

#[test]
fn verdicts_take_turns_on_one_thread() {
    let (threads, graphs) = (Threads::new(1), graphs(5).0);
    let size =
        |least| graphs.clone().with_sizes(least..).with_threads(&threads).smallest().unwrap().unwrap().size();
    let sizes = std::thread::scope(|scope| {
        [1, 2, 3, 4].map(|least| scope.spawn(move || size(least))).map(|it| it.join().unwrap())
    });
    assert_eq!(sizes, [1, 2, 3, 4]);
}
