//! Temporal operators on lassos, and what a trace can break.

use reach_ast::{Command, Expr, Formula, Model, ModelBuilder, Overflow, Relational, Sig, SigDecl};
use reach_eval::{Atom, EvalError, Evaluator, Instance, Relation, Trace, ViolationKind};

fn atoms(numbers: &[u32]) -> Relation {
    numbers.iter().map(|&number| Atom::object("A", number)).collect()
}

/// Two signatures that come and go freely.
fn flags() -> (Model, [Sig; 2]) {
    let mut builder = ModelBuilder::new();
    let sigs = ["P", "Q"].map(|name| builder.sig(SigDecl::new(name).variable()));
    (builder.build().unwrap(), sigs)
}

/// A state for each word, in which the signatures that it names have an atom.
fn trace((model, [p, q]): &(Model, [Sig; 2]), words: &str, loop_start: usize) -> Trace {
    let state = |word: &str| {
        let mut state = Instance::new(model);
        state.set_sig(*p, atoms(if word.contains('p') { &[0] } else { &[] }));
        state.set_sig(*q, atoms(if word.contains('q') { &[1] } else { &[] }));
        state
    };
    Trace::new(words.split(' ').map(state).collect(), loop_start).unwrap()
}

/// The truth of a formula at each of the first times.
fn timeline(trace: &Trace, formula: &Formula, times: usize) -> String {
    let holds = |time| Evaluator::of_trace(trace).unwrap().at_state(time).formula(formula).unwrap();
    (0..times).map(|time| if holds(time) { '1' } else { '0' }).collect()
}

#[test]
fn each_operator_sees_the_unrolled_loop() {
    let flags = flags();
    let [p, q] = flags.1.map(|sig| sig.some());
    let trace = trace(&flags, "q p p - pq", 2);
    for (formula, expected) in [
        (p.clone(), "0110110110"),
        (q.clone(), "1000100100"),
        (p.after(), "1101101101"),
        (flags.1[0].prime().prime().some(), "1011011011"),
        (p.before(), "0011011011"),
        (p.once(), "0111111111"),
        (p.or(&q).historically(), "1110000000"),
        (p.always(), "0000000000"),
        (q.and(!p.clone()).eventually(), "1000000000"),
        (p.until(!p.clone()), "1111111111"),
        (p.until(&q), "1000100100"),
        (p.once().until(q.and(&p)), "0111111111"),
        (q.releases(&p), "0000100100"),
        (Formula::from(false).releases(p.once()), "0111111111"),
        (p.since(&q), "1110110110"),
        (p.triggered(!q.clone()), "0111011011"),
        (p.and(&q).and(p.and(&q).once().before()).once(), "0000000111"),
        (Expr::univ().difference(Expr::ints()).count().equals(2), "0000100100"),
        (Formula::some("x", flags.1[0], |x| !x.is_in(flags.1[0]).after()), "0010010010"),
    ] {
        assert_eq!(timeline(&trace, &formula, 10), expected, "{formula:?}");
    }
}

/// The long spelling holds all the rounds that these formulas can tell apart, so nothing in it is folded too early.
#[test]
fn the_spelling_of_a_trace_does_not_matter() {
    let flags = flags();
    let [p, q] = flags.1.map(|sig| sig.some());
    let mut seed = 1_u64;
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % bound
    };
    for _ in 0..300 {
        let words: Vec<_> = (0..=below(4)).map(|_| ["-", "p", "q", "pq"][below(4)]).collect();
        let short = trace(&flags, &words.join(" "), below(words.len()));
        let start = short.loop_start() + 8 * (words.len() - short.loop_start());
        let states = (0..start + words.len() - short.loop_start()).map(|time| short.state(time).clone());
        let long = Trace::new(states.collect(), start).unwrap();
        let mut formulas = vec![p.clone(), q.clone()];
        for _ in 0..7 {
            let (a, b) = (formulas.last().unwrap(), &formulas[below(formulas.len())]);
            let unary =
                [a.after(), a.always(), a.eventually(), a.before(), a.historically(), a.once(), !a.clone()];
            let binary = [a.until(b), b.releases(a), a.since(b), b.since(a), a.triggered(b), a.and(b)];
            formulas.extend(unary.into_iter().chain(binary).nth(below(13)));
        }
        let formula = formulas.last().unwrap();
        assert_eq!(timeline(&short, formula, 12), timeline(&long, formula, 12), "{formula:?} on {short}");
    }
}

#[test]
fn deep_formulas_and_late_times_take_little_work() {
    let flags = flags();
    let (p, trace) = (flags.1[0].some(), trace(&flags, "- p -", 1));
    let mut evaluator = Evaluator::of_trace(&trace).unwrap().at_state(usize::MAX);
    assert_eq!(evaluator.formula(&p.and(p.after().after()).and(flags.1[0].prime().no())), Ok(true));
    assert_eq!(evaluator.formula(&(0..20_000).fold(p.clone(), |f, _| f.eventually().always())), Ok(true));
    assert_eq!(evaluator.formula(&(0..50).fold(p, |f, _| f.once().always())), Ok(true));
}

#[test]
fn a_loop_must_lead_to_a_state() {
    let state = Instance::new(&flags().0);
    assert_eq!(Trace::new(vec![state], 1).err(), Some(EvalError::Loop { states: 1, loop_start: 1 }));
    assert_eq!(Trace::new(Vec::new(), 0).err(), Some(EvalError::Loop { states: 0, loop_start: 0 }));
}

#[test]
fn declarations_hold_in_every_state() {
    let mut builder = ModelBuilder::new();
    let item = builder.sig(SigDecl::new("Item").variable());
    let fresh = builder.sig(SigDecl::new("Fresh").extends(item).variable());
    let other = builder.sig(SigDecl::new("Other").variable());
    let picked = builder.sig(SigDecl::new("Picked").subset_of(item).variable().one());
    let desk = builder.sig("Desk");
    let owns = builder.field(desk, "owns", item.set_of());
    let holds = builder.variable_field(desk, "holds", item.lone_of());
    let mut first = Instance::new(&builder.build().unwrap());
    for (sig, numbers) in [(item, &[0, 1][..]), (fresh, &[1]), (picked, &[0]), (desk, &[9])] {
        first.set_sig(sig, atoms(numbers));
    }
    let on_desk = |number| [[9, number].map(|it| Atom::object("A", it)).to_vec()].into_iter().collect();
    first.set_field(owns, on_desk(0));

    let violation = |change: &dyn Fn(&mut Instance)| {
        let mut second = first.clone();
        change(&mut second);
        let trace = Trace::new(vec![first.clone(), second], 0).unwrap();
        let violation = Evaluator::of_trace(&trace).unwrap().first_violation(&Command::run("go", true));
        violation.unwrap().map(|violation| (violation.kind, violation.state))
    };
    let with = |values: &[(Sig, &[u32])]| {
        violation(&|it| values.iter().for_each(|(sig, numbers)| it.set_sig(*sig, atoms(numbers))))
    };
    use ViolationKind::*;
    assert_eq!(with(&[(item, &[0, 2]), (fresh, &[]), (picked, &[2])]), None);
    assert_eq!(violation(&|it| it.set_field(holds, on_desk(1))), None);
    assert_eq!(with(&[(picked, &[])]), Some((Multiplicity(picked), Some(1))));
    assert_eq!(with(&[(desk, &[8, 9])]), Some((SigChanges(desk), Some(1))));
    assert_eq!(with(&[(fresh, &[])]), Some((Migration(fresh), Some(1))));
    assert_eq!(with(&[(item, &[0]), (fresh, &[]), (other, &[1])]), Some((Migration(item), Some(1))));
    assert_eq!(violation(&|it| it.set_field(owns, on_desk(1))), Some((FieldChanges(owns), Some(1))));
    let desk_atom = Atom::object("A", 9);
    assert_eq!(with(&[(item, &[1]), (picked, &[1])]), Some((FieldBound(owns, desk_atom), Some(1))));
}

#[test]
fn an_overflow_in_a_later_state_is_seen() {
    let flags = flags();
    let total = flags.1[0].count() + 7;
    let command = Command::run("wraps", total.prime().lt(0));
    let mut evaluator = Evaluator::of_trace(&trace(&flags, "- p", 1)).unwrap();
    assert_eq!(evaluator.rests_on_wrapping(&command), Ok(true));
    assert_eq!(evaluator.rests_on_wrapping(&Command::run("fits", total.gt(0).eventually())), Ok(false));
    assert_eq!(evaluator.rests_on_wrapping(&Command::run("fails", total.gt(0).always())), Ok(false));
    assert_eq!(evaluator.with_overflow(Overflow::Forbid).formula(&!total.gt(0).always()), Ok(false));
}

#[test]
fn a_primed_bound_admits_only_atoms_that_are_present() {
    let mut builder = ModelBuilder::new();
    let item = builder.sig(SigDecl::new("Item").variable());
    let next = builder.variable_field(item, "next", item.prime().set_of());
    let mut states = vec![Instance::new(&builder.build().unwrap()); 2];
    states[0].set_sig(item, atoms(&[0]));
    states[1].set_sig(item, atoms(&[0, 1]));
    for (target, is_sound) in [(0, true), (1, false)] {
        states[0]
            .set_field(next, [[0, target].map(|it| Atom::object("A", it)).to_vec()].into_iter().collect());
        let mut evaluator = Evaluator::of_trace(&Trace::new(states.clone(), 1).unwrap()).unwrap();
        assert_eq!(evaluator.first_violation(&Command::run("go", true)).unwrap().is_none(), is_sound);
    }
}
