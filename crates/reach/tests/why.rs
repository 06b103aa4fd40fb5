//! Reasons for having no scenario.

use reach::why::{ConstraintKind, ScopeChange, ScopeKind};
use reach::{Cancel, Command, Enumerator, Formula, ModelBuilder, Overflow, Reason, Relational, Spec, Style};

fn reason_of(text: &str, adjust: impl FnOnce(Enumerator) -> Enumerator) -> Option<Reason> {
    let spec = Spec::from_text(text).unwrap();
    spec.why(&adjust(spec.enumerator(0).unwrap())).unwrap()
}

/// The text of each constraint, and then each piece of advice.
fn explain_with(text: &str, adjust: impl FnOnce(Enumerator) -> Enumerator) -> Vec<String> {
    let reason = reason_of(text, adjust).unwrap();
    assert!(reason.is_minimal);
    let spans = reason.constraints.iter().map(|constraint| constraint.span.unwrap());
    let quoted = spans.map(|span| text[span.start as usize..span.end as usize].to_owned());
    quoted.chain(reason.diagnostic().help().iter().cloned()).collect()
}

fn explain(text: &str) -> Vec<String> {
    explain_with(text, |enumerator| enumerator)
}

#[test]
fn a_reason_is_drawn_at_its_places() {
    let text = "sig Task { needs: one Task, tags: set Tag }
sig Tag {}
fact { all t: Task | lone t.tags }

pred ordered {
  no t: Task |
    t in t.^needs
}
fact { ordered and lone Tag }
run { some tags } for 4";
    let spec = Spec::from_text(text).unwrap();
    let reason = spec.why(&spec.enumerator(0).unwrap()).unwrap().unwrap();
    insta::assert_snapshot!(reason.diagnostic().render(spec.document().sources(), Style::Plain));
}

#[test]
fn a_command_with_a_scenario_has_no_reason() {
    assert!(reason_of("sig A { f: one A } run { some f }", |it| it).is_none());
    assert!(reason_of("sig A { f: one A } check { no f }", |it| it).is_none());
}

#[test]
fn conjuncts_are_found_below_quantifiers_and_in_signature_facts() {
    assert_eq!(
        explain(
            "sig A { f, g: set A } { lone g  this !in f }
             fact { all a: A { lone a.f  some a.g implies (a in a.f and a in a.g) } }
             run { some x: A { lone x.f  some x.g } }"
        ),
        ["this !in f", "a in a.f", "some x: A", "some x.g"]
    );
    assert_eq!(explain("sig A {} pred p[x: A, y: lone A] { no A } run p"), ["x: A", "no A"]);
}

#[test]
fn declarations_of_every_kind_take_part() {
    for (text, expected) in [
        ("one sig A, B {} lone sig C {} run { #C = 2 }", &["lone sig C", "#C = 2"][..]),
        ("abstract sig A {} sig B extends A {} run { some A - B }", &["abstract sig A", "some A - B"]),
        ("sig A {} sig B in A {} run { some B - A }", &["sig B in A", "some B - A"]),
        ("enum Side { L, R } run { #Side = 3 }", &["enum Side { L, R }", "#Side = 3"]),
        ("sig A { disj f, g: set A } run { some f & g }", &["f, g: set A", "some f & g"]),
        (
            "sig A { f: A -> lone A } run { some a: A | #a.(a.f) = 2 }",
            &["f: A -> lone A", "some a: A | #a.(a.f) = 2"],
        ),
        ("sig A { f, g: set A } fact { g = *f }", &["g: set A", "g = *f"]),
        ("one sig A { f, g: A -> A } { g = *f }", &["g: A -> A", "g = *f"]),
        ("sig A { f: set A } run { f' != f }", &["f: set A", "f' != f"]),
    ] {
        assert_eq!(explain(text), expected, "{text}");
    }
}

#[test]
fn scopes_that_take_part_are_named_with_what_is_enough() {
    let advice =
        |text: &str| explain(text).into_iter().filter(|it| it.starts_with("with ")).collect::<Vec<_>>();
    let cure = |change: &str| format!("with {change}, there is a scenario");
    for (text, changes) in [
        ("sig A, B {} run { #A = 6 and some B }", &["the scope raised to `6 A`"][..]),
        ("sig A { n: Int } run { some a: A | a.n > 7 }", &["the bit width raised to `5 Int`"]),
        ("sig A {} run { #A > 7 }", &["the scope raised to `8 A, 5 Int`"]),
        ("sig A { s: seq A } run { some a: A | #a.s = 3 } for 2", &["the scope raised to `3 seq`"]),
        ("sig A { s: String } run { some A }", &["the scope raised to `exactly 1 String`"]),
        (
            "sig P { home: disj one H } sig H {} run {} for exactly 3 P, 2 H",
            &["fewer than 3 `P`", "the scope raised to `3 H`"],
        ),
        ("open util/ordering[T] sig T {} run { first = last } for 4", &["fewer than 4 `T`"]),
        (
            "var sig A {} run { no A; one A; #A = 2; #A = 3 } for 3 but 2 steps",
            &["the scope raised to `4 steps`"],
        ),
        (
            "one sig C { var n: Int } run { always C.n' = plus[C.n, 1] } for 2 Int, 3 steps",
            &["the scope raised to `4 steps`"],
        ),
        ("sig A {} run { some A and no A }", &[]),
    ] {
        assert_eq!(advice(text), Vec::from_iter(changes.iter().map(|change| cure(change))), "{text}");
    }
    let cause = reason_of("sig A {} run { #A = 4 }", |it| it).unwrap().scopes.remove(0);
    assert!(matches!(cause.changes[..], [ScopeChange { kind: ScopeKind::Atoms(_), from: 3, to: 4, .. }]));
}

#[test]
fn one_size_has_a_reason_of_its_own() {
    let text = "sig A { f: one A } fact { no iden & f } fact { #A != 3 } run { some A } for 4";
    assert_eq!(explain_with(text, |it| it.with_sizes(0..=0)), ["some A"]);
    assert_eq!(explain_with(text, |it| it.with_sizes(1..=1)), ["f: one A", "no iden & f"]);
    assert_eq!(explain_with(text, |it| it.with_sizes(3..=3)), ["#A != 3"]);
    assert!(reason_of(text, |it| it.with_sizes(1..=3)).is_none());
    assert_eq!(explain_with("one sig A {}", |it| it.with_sizes(0..=0)), ["one sig A"]);
    assert_eq!(
        explain_with(text, |it| it.with_sizes(5..=5)),
        ["with the scope raised to `5 A`, there is a scenario"]
    );
}

#[test]
fn a_valid_check_shows_the_facts_that_it_needs() {
    let model = "var sig On {} fact { no On } fact { always lone On } fact { always On' in On }";
    assert_eq!(
        explain(&format!("{model} check {{ always no On }}")),
        ["no On", "always On' in On", "always no On"]
    );
    assert_eq!(
        explain("sig A {} check { #A < 4 }"),
        ["#A < 4", "with the scope raised to `4 A`, there is a counterexample"]
    );
    let vacuous = reason_of(&format!("{model} fact {{ eventually some On }} check {{ no On }}"), |it| it);
    assert!(vacuous.unwrap().is_vacuous());
}

#[test]
fn a_check_that_checks_nothing_gets_a_warning() {
    let warns = |text: &str| reach::vacuity(&Spec::from_text(text).unwrap().enumerator(0).unwrap()).is_some();
    let climb = "open util/ordering[T] sig T { n: Int }
                 fact { first.n = 0 and all t: T - last | t.n < 2 and t.next.n = plus[t.n, 1] }";
    assert!(!warns(&format!("{climb} check {{ 5 !in T.n }} for 3")));
    assert!(warns(&format!("{climb} check {{ 5 !in T.n }} for 4")));
    assert!(warns("var sig A {} fact { some A and always A' in A and always A' != A } check { no A }"));
    assert!(!warns("sig A {} fact { #A = 3 } check { always some A } for 3 but 2 steps"));
}

#[test]
fn a_built_model_gives_its_formulas() {
    let mut builder = ModelBuilder::new();
    let node = builder.sig("Node");
    let (empty, spare) = (node.no(), node.lone());
    builder.fact(Formula::all_of([spare, empty.clone()]));
    let command = Command::run("c", node.some()).with_overflow(Overflow::Forbid);
    let enumerator = Enumerator::new(&builder.build().unwrap(), &command).unwrap();
    let reason = reach::why(&enumerator).unwrap().unwrap();
    let kinds: Vec<_> = reason.constraints.iter().map(|constraint| &constraint.kind).collect();
    assert!(
        matches!(kinds[..], [ConstraintKind::Fact(fact), ConstraintKind::Command(_)] if fact.term().id() == empty.term().id())
    );

    let cancel = Cancel::new();
    cancel.cancel();
    assert!(reach::why(&enumerator.with_cancel(cancel)).is_err());
}

/// The solvers are made one after another, so stopping at each of them tries every place for a stop.
#[test]
fn a_stopped_search_claims_nothing_that_a_finished_one_denies() {
    let spec = Spec::from_text("one sig Root {} check { some Root }").unwrap();
    let headline = |solvers: usize| {
        let (cancel, made) = (reach::Cancel::new(), std::sync::atomic::AtomicUsize::new(0));
        let enumerator = spec.enumerator(0).unwrap().with_cancel(cancel.clone()).with_solver(move || {
            if made.fetch_add(1, std::sync::atomic::Ordering::Relaxed) == solvers {
                cancel.cancel();
            }
            reach::sat::Cadical::new()
        });
        spec.why(&enumerator).ok().flatten().map(|reason| reason.to_string())
    };
    let finished = headline(usize::MAX).unwrap();
    assert!(finished.ends_with("needs 1 constraint"), "{finished}");
    let others = Vec::from_iter((0..10).filter_map(headline).filter(|it| *it != finished));
    assert!(!others.is_empty() && others.iter().all(|it| it.ends_with("was stopped")), "{others:?}");
}
