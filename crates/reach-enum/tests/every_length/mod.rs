//! Verdicts on `1.. steps`, against the explicit search and the bounded one.

use reach_ast::{Overflow, Steps};
use reach_bounds::{Bounds, Lassos};
use reach_enum::{Efforts, Enumerator, Scenario};
use reach_eval::Evaluator;
use reach_prove::{Property, Prover, Verdict};
use reach_sat::{Backend, Cadical, Cancel, Outcome, Solver};
use reach_testkit::{Case, Dice, Undecided, least_trace_size, trace_size};
use reach_translate::{Aim, Symmetry, Translator};

/// How far the bounded search looks where the explicit one has no answer.
const FALLBACK_STEPS: u32 = 12;

/// At about one seed in 5,000, `Case::temporal_from_seed` lists far more states than it estimates. Of those that it
/// would be given here, this is the only one below 20,000.
const SLOW_TO_DRAW: u64 = 17_202;

/// How many cases there were of each kind. One with a long trace is also of another kind.
#[derive(Debug, Default)]
struct Tally {
    decided: u64,
    without_trace: u64,
    longer_than_10: u64,
    too_large: u64,
    unsupported: u64,
    by_abc: u64,
}

/// Names the seed if its case panics, in an assertion or in the engine.
struct Blame(u64);

impl Drop for Blame {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("EVERY_LENGTH_SEED={} PROPTEST_CASES=1 repeats this case", self.0);
        }
    }
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().and_then(|number| number.parse().ok())
}

fn place(trace: &Scenario) -> (u32, usize) {
    (trace.size(), trace.length())
}

fn enumerator(case: &Case, steps: impl Into<Steps>) -> Enumerator {
    Enumerator::new(&case.model, &case.command.clone().with_steps(steps)).unwrap()
}

/// The trace that is found, once the evaluator has passed it.
fn decide(case: &Case, enumerator: &Enumerator) -> Option<Scenario> {
    let scenario = enumerator.decide().unwrap().scenario?;
    let trace = scenario.to_trace();
    let violation =
        Evaluator::of_trace(&trace).unwrap().first_violation_with_witnesses(&case.command).unwrap();
    assert!(violation.is_none(), "{violation:?} in\n{trace}");
    assert_eq!(scenario.size(), trace_size(&trace));
    Some(scenario)
}

/// Whether the prover alone finds a path. A verdict would hide a false proof whenever the bounded search is the quicker.
fn has_path(open: &Enumerator, aim: Option<Aim>) -> bool {
    let (cancel, bounds) = (Cancel::new(), Bounds::whole(open.scopes()).unwrap());
    let translator = Translator::new(open.scopes(), open.command(), Symmetry::Off).unwrap();
    let aimed = |aim: Option<Aim>| {
        aim.into_iter().fold(translator.clone(), |it, aim| it.with_aim(aim, open.efforts()))
    };
    let machine = aimed(aim).machine(&bounds, &cancel).unwrap();
    let mut prover = Prover::new(machine.system(&[]), &Backend::default()).unwrap();
    let Verdict::Path(path) = prover.advance(u64::MAX, &cancel).unwrap().unwrap() else { return false };

    let bounds = bounds.with_lassos(Lassos::UpTo(path.states.len() as u32)).unwrap();
    let lassos = aimed(Some(Aim::Within(Vec::new()))).translate(&bounds, &cancel).unwrap();
    let outcome = Cadical::from(lassos.cnf()).solve(&machine.trace(&path, lassos.layout()), &cancel);
    assert_eq!(outcome, Outcome::Satisfiable, "the path is no trace");
    true
}

/// Whether ABC finds a path in the AIGER file, if `ABC` names that program.
fn abc_finds_path(open: &Enumerator) -> Option<bool> {
    let (program, file) =
        (std::env::var_os("ABC")?, std::env::temp_dir().join(format!("{}.aig", std::process::id())));
    open.system().unwrap().write_aiger(Property::Loop, std::fs::File::create(&file).unwrap()).unwrap();
    let script = format!("read {}; pdr", file.display());
    let said =
        String::from_utf8(std::process::Command::new(program).args(["-c", &script]).output().unwrap().stdout)
            .unwrap();
    std::fs::remove_file(file).unwrap();
    assert_ne!(said.contains("Property proved"), said.contains("was asserted"), "{said}");
    Some(said.contains("was asserted"))
}

fn check(seed: u64, tally: &mut Tally) {
    let _blame = Blame(seed);
    let is_system = !seed.is_multiple_of(3) || seed == SLOW_TO_DRAW;
    let mut case = if is_system { Case::system_from_seed(seed) } else { Case::temporal_from_seed(seed) };
    // Other dice than the generator's, so that the options do not follow the shape of the model.
    let mut dice = Dice::from_seed(!seed);
    if dice.one_in(5) {
        case.command.overflow = Overflow::Forbid;
    }
    let efforts = if dice.one_in(4) { Efforts::uniform(dice.pick(&[1, 3, 20])) } else { Efforts::default() };
    let open = enumerator(&case, 1..).with_efforts(efforts);
    let found = decide(&case, &open);

    let aim = [None, Some(Aim::Find), Some(Aim::Refute)][dice.pick(&[0, 1, 2])].clone();
    assert_eq!(has_path(&open, aim), found.is_some(), "the prover alone has another verdict");

    let expected = least_trace_size(&case.model, &case.command);
    match expected {
        Ok(size) => {
            assert_eq!(
                found.as_ref().map(Scenario::size),
                size,
                "the explicit search has another least size"
            );
            tally.decided += 1;
            tally.without_trace += u64::from(size.is_none());
        }
        Err(Undecided::TooLarge) => tally.too_large += 1,
        Err(Undecided::Unsupported) => tally.unsupported += 1,
        Err(Undecided::Invalid(ref error)) => panic!("{error}"),
    }
    if let Some(is_found) =
        (expected.is_err() || seed.is_multiple_of(10)).then(|| abc_finds_path(&open)).flatten()
    {
        assert_eq!(is_found, found.is_some(), "ABC has another verdict");
        tally.by_abc += 1;
    }
    let length = found.as_ref().map_or(0, |trace| trace.length() as u32);
    tally.longer_than_10 += u64::from(length > 10);

    // Within a bound that admits the trace, the bounded search has none that is smaller, or as small and shorter.
    let steps = if expected.is_ok() { length } else { length.max(FALLBACK_STEPS) };
    if steps > 0 {
        let bounded = decide(&case, &enumerator(&case, steps));
        assert_eq!(found.as_ref().map(place), bounded.as_ref().map(place), "at {steps} steps");
    }
    if dice.one_in(4) {
        assert_eq!(decide(&case, &open.clone().with_jobs(2)), found, "the threads matter");
    }
    if dice.one_in(4) {
        let shortest = decide(&case, &open.with_length_first(true));
        let bounded = found.and_then(|_| decide(&case, &enumerator(&case, length).with_length_first(true)));
        assert_eq!(shortest.as_ref().map(place), bounded.as_ref().map(place), "with the length first");
    }
}

/// `PROPTEST_CASES` asks for a longer run, and `EVERY_LENGTH_SEED` names the first seed. With `ABC=berkeley-abc`,
/// that checks the cases that the explicit search leaves, and every tenth.
#[test]
fn open_steps_agree_with_the_explicit_search() {
    let (first, cases) = (setting("EVERY_LENGTH_SEED").unwrap_or(0), setting("PROPTEST_CASES").unwrap_or(50));
    let mut tally = Tally::default();
    (first..first + cases).for_each(|seed| check(seed, &mut tally));
    println!("{cases} cases: {tally:?}");

    // A few cases, as when one is repeated, need not be of every kind.
    if cases >= 200 {
        let Tally { decided, without_trace, longer_than_10, .. } = tally;
        assert!(0 < without_trace && without_trace < decided && longer_than_10 > 0, "{tally:?}");
        assert!(decided > cases * 3 / 4, "{tally:?}");
    }
}
