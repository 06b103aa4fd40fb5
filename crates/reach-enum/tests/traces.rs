//! Traces: their stages, their order, and the parts of a listing.

use std::collections::BTreeSet;

use reach_ast::{Command, Field, Formula, Model, ModelBuilder, Relational, Sig, SigDecl, SigScope};
use reach_enum::{Enumerator, Error, Limits, Position, Scenario, Shard, Strategy, Symmetry};
use reach_eval::Evaluator;
use reach_sat::{Cancel, KeepAll, Search, Step};

/// A lamp that is on or off.
fn lamp(steps: u32) -> Enumerator {
    let mut builder = ModelBuilder::new();
    let lamp = builder.sig(SigDecl::new("Lamp").one());
    builder.sig(SigDecl::new("On").subset_of(lamp).variable());
    Enumerator::new(&builder.build().unwrap(), &Command::run("any", true).with_steps(steps)).unwrap()
}

/// Guests who come and go, each of whom may follow another.
fn guests() -> (Model, Sig, Field) {
    let mut builder = ModelBuilder::new();
    let guest = builder.sig(SigDecl::new("Guest").variable());
    let follows = builder.variable_field(guest, "follows", guest.lone_of());
    (builder.build().unwrap(), guest, follows)
}

fn ask(model: &Model, formula: impl Into<Formula>, scope: u32, steps: u32) -> Enumerator {
    Enumerator::new(model, &Command::run("it", formula).with_scope(scope).with_steps(steps)).unwrap()
}

fn listing(enumerator: &Enumerator) -> Vec<String> {
    enumerator.scenarios().map(|trace| trace.unwrap().to_string()).collect()
}

fn extent(trace: &Scenario) -> (u32, usize) {
    (trace.size(), trace.length())
}

#[test]
fn each_infinite_word_comes_once_at_its_shortest() {
    let report = lamp(8).with_sizes(1..).count().unwrap();
    let counts: Vec<_> = report.sizes[0].lengths.iter().map(|length| length.count).collect();
    assert_eq!(counts[..5], [2, 4, 12, 30, 78]);

    // Two lassos of up to 8 states that agree on 16 states agree for ever.
    let on = lamp(8).model().sig_named("On").unwrap();
    let word = |trace: Scenario| (0..16).map(|state| !trace.sig_at(on, state).is_empty()).collect::<Vec<_>>();
    let listed: BTreeSet<_> = lamp(8).scenarios().map(|trace| word(trace.unwrap())).collect();
    let spell = |bits: usize, start: usize| {
        let state = |time: usize| if time < start { time } else { start + (time - start) % (8 - start) };
        (0..16).map(|time| bits >> state(time) & 1 == 1).collect::<Vec<_>>()
    };
    let all: BTreeSet<_> = (0..256).flat_map(|bits| (0..8).map(move |start| spell(bits, start))).collect();
    assert_eq!((listed, report.total()), (all.clone(), all.len() as u64));
}

#[test]
fn sizes_ascend_and_then_lengths() {
    let (model, guest, _) = guests();
    let all = ask(&model, guest.no().eventually().and(guest.some().once().after()), 2, 3);
    let traces: Vec<Scenario> = all.scenarios().map(Result::unwrap).collect();
    assert!(traces.iter().map(extent).is_sorted());
    for trace in &traces {
        let states = (0..trace.length()).map(|state| trace.sig_at(guest, state));
        let ever: BTreeSet<_> = states.flat_map(|set| set.atoms().cloned().collect::<Vec<_>>()).collect();
        assert_eq!(ever.len(), trace.size() as usize);
        let whole = trace.to_trace();
        assert!(Evaluator::of_trace(&whole).unwrap().first_violation(all.command()).unwrap().is_none());
    }
    let only = traces.iter().filter(|trace| trace.length() == 2).map(Scenario::to_string);
    assert_eq!(listing(&all.clone().with_lengths(2..3)), only.collect::<Vec<_>>());
    assert!(listing(&all.with_lengths(4..)).is_empty());
}

#[test]
fn threads_shards_and_positions_give_the_same_traces() {
    let all = ask(&guests().0, true, 2, 2);
    let whole = listing(&all);
    assert_eq!(listing(&all.clone().with_jobs(3)), whole);
    let sorted = |mut traces: Vec<String>| (traces.sort(), traces).1;
    let parts = (0..3).flat_map(|index| listing(&all.clone().with_shard(Shard::new(index, 3).unwrap())));
    assert_eq!(sorted(parts.collect()), sorted(whole.clone()));
    assert_eq!(sorted(listing(&all.clone().with_strategy(Strategy::Blocking))), sorted(whole.clone()));

    let mut run = all.scenarios();
    for taken in 1..=whole.len() {
        let trace = run.next().unwrap().unwrap();
        let position: Position = run.last_position().unwrap().to_string().parse().unwrap();
        assert_eq!(position.length(), Some(trace.length() as u32));
        if taken < 20 || taken % 50 == 0 {
            assert_eq!(listing(&all.clone().resume_after(position)), whole[taken..]);
        }
    }
    assert_eq!(all.resume_after("lean:1:0:11".parse().unwrap()).count(), Err(Error::BadPosition));
}

#[test]
fn a_stage_key_does_not_depend_on_the_steps() {
    let key = |steps, length| lamp(steps).with_lengths(..=length).stage_key(1).unwrap();
    assert_eq!(key(3, 3), key(9, 3));
    assert_ne!(key(9, 3), key(9, 4));
}

#[test]
fn the_formula_of_a_stage_has_one_solution_for_each_trace() {
    let stage = lamp(9).with_symmetry(Symmetry::Off).with_lengths(5..=5).stage(1).unwrap().unwrap();
    let translation = stage.translation();
    let mut search = Search::new(translation.cnf(), &[], translation.layout().input_count());
    let steps = std::iter::repeat_with(|| search.step(&mut KeepAll, &Cancel::new()));
    let solutions = steps.take_while(|&step| step != Step::Exhausted).filter(|&step| step == Step::Solution);
    assert_eq!((stage.length(), solutions.count()), (Some(5), 78));
}

#[test]
fn the_smallest_has_the_least_size_or_the_least_length_first() {
    let (model, guest, _) = guests();
    let comes_and_goes = guest.no().followed_by(guest.some().followed_by(guest.no().always()));
    let either = ask(&model, comes_and_goes.or(!guest.lone()), 3, 6);
    let smallest = |of: Enumerator| of.smallest().unwrap().as_ref().map(extent);
    assert_eq!(smallest(either.clone()), Some((1, 3)));
    assert_eq!(smallest(either.clone().with_length_first(true)), Some((2, 1)));
    assert_eq!(smallest(either.clone().with_lengths(..3)), Some((2, 1)));
    assert_eq!(smallest(either.clone().with_lengths(4..)), Some((2, 4)));
    assert_eq!(smallest(either.clone().with_sizes(..2).with_length_first(true)), Some((1, 3)));
    assert_eq!(smallest(either.with_sizes(..2).with_lengths(..3)), None);
}

#[test]
fn the_least_length_is_found_among_many() {
    let (model, guest, _) = guests();
    for length in [2, 3, 7, 8, 9, 39, 40] {
        let late = (1..length).fold(guest.some().always(), |later, _| guest.no().followed_by(later));
        let trace = ask(&model, late, 1, 40).smallest().unwrap().unwrap();
        assert_eq!((trace.length(), trace.loop_start()), (length, length - 1));
    }
}

#[test]
fn a_witness_is_shown_from_under_eventually() {
    let (model, guest, follows) = guests();
    let never = Formula::all("g", guest, |g| g.join(follows).no()).always();
    let command = Command::check("never", guest.no().implies(never));
    let trace = Enumerator::new(&model, &command).unwrap().smallest().unwrap().unwrap();
    let witnesses: Vec<_> = trace.to_instance().bindings.into_iter().map(|binding| binding.value).collect();
    assert_eq!((extent(&trace), witnesses), ((1, 2), vec![trace.sig_at(guest, 1)]));
}

#[test]
fn a_translation_can_stop_inside_a_temporal_operator() {
    let (model, guest, follows) = guests();
    let mut limits = Limits::default();
    limits.steps = 1000;
    let busy = Formula::all("g", guest, |g| g.join(follows.prime().closure()).some().once()).always();
    assert!(ask(&model, busy, 6, 30).with_limits(limits).stage(6).unwrap_err().is_limit());
}

#[test]
fn what_a_trace_cannot_have_is_refused_at_once() {
    let (model, guest, _) = guests();
    let refusal = |command: Command| Enumerator::new(&model, &command).and_then(|it| it.count()).unwrap_err();
    let any = || Command::run("any", true);
    assert!(refusal(any().with_steps(1001)).is_limit());
    assert!(
        refusal(any().with_scope(100).with_steps(1000)).to_string().contains("lower the scope or the steps")
    );
    assert!(
        refusal(any().but(SigScope::exactly(2, guest))).to_string().contains("cannot have an exact scope")
    );
}

#[test]
fn a_union_that_is_not_var_keeps_its_parts_still() {
    let traces = |is_variable| {
        let mut builder = ModelBuilder::new();
        let part = builder.sig(SigDecl::new("Part").variable());
        let mut whole = SigDecl::new("Whole");
        (whole.kind, whole.is_variable) = (reach_ast::SigKind::Equals(part.expr()), is_variable);
        builder.sig(whole);
        let command = Command::run("any", true).with_scope(1).with_steps(2);
        Enumerator::new(&builder.build().unwrap(), &command).unwrap().count().unwrap().total()
    };
    // The atom is always there or never; or else it comes, goes, or does both in turn from either start.
    assert_eq!([false, true].map(traces), [2, 6]);
}
