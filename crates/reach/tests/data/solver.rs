//! Verdicts on data beside the solver's, on random models. Those with integers are left out, since only the solver's wrap.

use reach::ast::{Printer, Term};
use reach::{CommandKind, Data, Enumerator, Scenario, Spec};
use reach_testkit::Case;
use serde_json::Value;

/// The model with its command as a `run`, and scenarios of its declarations alone.
fn drawn(case: Case, seed: u64) -> Option<(Spec, Vec<Scenario>)> {
    let Case { model, mut command, .. } = case;
    let is_numeric = |term: Term<'_>| matches!(term, Term::Int(_));
    if Term::descendants(model.terms().chain(command.terms())).any(is_numeric)
        || !command.parameters.is_empty()
    {
        return None;
    }
    (command.formula, command.kind) = (command.goal(), CommandKind::Run);
    let text = Printer::new(&model).file(&[command]).ok()?;
    let spec = Spec::from_text(&text).ok()?;
    let (own, mut builder) = (spec.model(), reach::ModelBuilder::new());
    own.sigs().for_each(|sig| _ = builder.sig(own[sig].clone()));
    own.fields().for_each(|field| _ = builder.declare_field(own[field].clone()));
    own.facts()
        .iter()
        .for_each(|fact| builder.fact(if own.orderings().is_empty() { fact.or(true) } else { fact.clone() }));
    let mut any = spec.command(0).ok()?;
    any.formula = any.formula.or(true);
    let all = Enumerator::new(&builder.build().ok()?, &any).ok()?.with_limit(4);
    Some((spec, all.samples(seed).collect::<Result<_, _>>().ok()?))
}

fn read(json: &Value) -> Data {
    Data::from_text(&json.to_string()).unwrap()
}

fn is_solved(spec: &Spec, json: &Value) -> bool {
    let within = spec.enumerator(0).unwrap().with_partial(&spec.partial(&json.to_string()).unwrap()).unwrap();
    within.with_any(true).smallest().unwrap().is_some()
}

fn seeds() -> u64 {
    std::env::var("PROPTEST_CASES").ok().and_then(|it| it.parse().ok()).unwrap_or(250)
}

#[test]
fn whole_data_conforms_just_if_the_solver_accepts_it() {
    let mut counts = [0, 0];
    for seed in 0..seeds() {
        let case = if seed % 2 == 0 { Case::from_seed(seed) } else { Case::temporal_from_seed(seed) };
        let Some((spec, scenarios)) = drawn(case, seed) else { continue };
        let verifier = spec.verifier().with_command(0).unwrap();
        for scenario in scenarios {
            let json = serde_json::to_value(&scenario).unwrap();
            let xml = Data::from_text(&spec.xml(&scenario, &spec.command(0).unwrap()).to_string()).unwrap();
            let found = [read(&json), xml].map(|data| verifier.verify(&data).unwrap());
            // Then the scope has had a say.
            if found[0].notes().is_empty() {
                assert_eq!(
                    found.each_ref().map(|it| it.conforms()),
                    [is_solved(&spec, &json); 2],
                    "seed {seed}: {json}"
                );
                counts[usize::from(found[0].conforms())] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}

#[test]
fn a_log_is_violated_only_where_no_trace_goes_on_from_it() {
    let mut counts = [0, 0];
    for seed in 0..seeds() {
        let case = if seed % 2 == 0 { Case::system_from_seed(seed) } else { Case::temporal_from_seed(seed) };
        let Some((spec, scenarios)) = drawn(case, seed) else { continue };
        let verifier = spec.verifier().with_command(0).unwrap();
        for scenario in scenarios.iter().filter(|it| it.is_trace()).take(2) {
            let mut log = serde_json::to_value(scenario).unwrap();
            log.as_object_mut().unwrap().remove("loop");
            let cut = |states: usize| {
                let mut prefix = log.clone();
                prefix["states"].as_array_mut().unwrap().truncate(states);
                prefix
            };
            let found = verifier.verify(&read(&log)).unwrap();
            let Some(state) =
                found.violations().first().and_then(|it| it.state).filter(|_| found.notes().is_empty())
            else {
                // What the log has shown, the solver finds again.
                log["states"][scenario.length() / 2] = serde_json::json!({});
                if found.conforms() && found.notes().is_empty() && !is_open_refuted(&verifier, &log) {
                    counts[1] += 1;
                } else {
                    assert!(!found.notes().is_empty(), "seed {seed}: {log}");
                }
                continue;
            };
            assert!(!is_solved(&spec, &cut(state + 1)), "seed {seed}: {log}");
            assert!(
                state == 0 || verifier.verify(&read(&cut(state))).unwrap().conforms(),
                "seed {seed}: {log}"
            );
            counts[0] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}

fn is_open_refuted(verifier: &reach::Verifier, log: &Value) -> bool {
    match verifier.clone().with_open(true).verify(&read(log)) {
        Err(reach::Error::Undecided) => false,
        Err(error) if error.to_string().contains("is ordered: call it") => false,
        verified => !verified.unwrap().conforms(),
    }
}
