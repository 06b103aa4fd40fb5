//! Verdicts and AIGER files of random circuits, against a search of the explicit states of those files.

use std::collections::BTreeSet;

use reach_prove::{Error, Property, Prover, System, Verdict, Wire};
use reach_sat::{Backend, Cancel};

fn decide(system: System) -> Result<Verdict, Error> {
    Ok(Prover::new(system, &Backend::default())?.advance(u64::MAX, &Cancel::new())?.unwrap())
}

fn random(mut seed: u64) -> System {
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % bound
    };
    let mut system = System::new();
    let latches = Vec::from_iter((0..3).map(|number| system.latch(&number.to_string())));
    let mut wires = [&latches[..], &[system.input()]].concat();
    let mut pick =
        |wires: &[Wire]| if below(2) == 0 { wires[below(wires.len())] } else { !wires[below(wires.len())] };
    for _ in 0..6 {
        wires.push(system.all([pick(&wires), pick(&wires)]));
    }
    latches.iter().for_each(|&latch| system.set_next(latch, pick(&wires)));
    system.set_fairness(latches[0], pick(&wires));
    system.set_goal(pick(&wires));
    system.require_initially(pick(&wires));
    let allowed = system.any([pick(&wires), pick(&wires)]);
    system.require(allowed);
    system
}

/// A binary AIGER file: its header, the lines after that, and the operands of its gates.
struct Aiger {
    header: Vec<usize>,
    lines: Vec<usize>,
    gates: Vec<[usize; 2]>,
}

impl Aiger {
    fn of(system: &System, property: Property) -> Self {
        let mut file = Vec::new();
        system.write_aiger(property, &mut file).unwrap();
        let mut bytes = file.strip_prefix(b"aig ").unwrap().iter().copied();
        let mut line = || {
            let text = String::from_iter(bytes.by_ref().take_while(|&byte| byte != b'\n').map(char::from));
            Vec::from_iter(text.split(' ').map(|number| number.parse::<usize>().unwrap()))
        };
        let header = line();
        let [all, inputs, latches, 0, gates, bad, constraints, justice, 0] = header[..] else {
            panic!("{header:?}")
        };
        assert_eq!(all, inputs + latches + gates);
        let mut lines = Vec::from_iter((0..latches + bad + constraints + justice).map(|_| line()[0]));
        lines.extend((0..justice * lines[lines.len() - 1]).map(|_| line()[0]));
        let mut delta = || {
            let mut value = 0;
            for (place, byte) in bytes.by_ref().enumerate() {
                value |= usize::from(byte & 0x7f) << (7 * place);
                if byte < 0x80 {
                    break;
                }
            }
            value
        };
        let gate = |number: usize| {
            let high = 2 * number - delta();
            [high, high - delta()]
        };
        Self { gates: (inputs + latches + 1..=all).map(gate).collect(), header, lines }
    }

    /// For each input, the next state and the values of the lines after the latches'.
    fn steps(&self, state: usize) -> impl Iterator<Item = (usize, Vec<bool>)> {
        let (inputs, latches) = (self.header[1], self.header[2]);
        (0..1_usize << inputs).map(move |input| {
            let mut values = Vec::from_iter(
                (0..=inputs + latches).map(|at| (state << inputs | input) << 1 >> at & 1 == 1),
            );
            let read = |values: &[bool], lit: usize| values[lit / 2] != (lit % 2 == 1);
            self.gates.iter().for_each(|gate| values.push(gate.iter().all(|&lit| read(&values, lit))));
            let mut lines = self.lines.iter().map(|&lit| read(&values, lit));
            (
                lines.by_ref().take(latches).enumerate().map(|(at, it)| usize::from(it) << at).sum(),
                lines.collect(),
            )
        })
    }

    /// The steps from the states that a start leads to, as far as they keep the constraint.
    fn reached(&self, start: usize) -> BTreeSet<(usize, usize, Vec<bool>)> {
        let (mut steps, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::from([start]), vec![start]);
        while let Some(state) = pending.pop() {
            for (next, lines) in self.steps(state).filter(|step| self.header[6] == 0 || step.1[0]) {
                pending.extend(seen.insert(next).then_some(next));
                steps.insert((state, next, lines));
            }
        }
        steps
    }

    fn is_bad_reached(&self) -> bool {
        self.reached(0).iter().any(|step| step.2[0])
    }

    /// Whether some state lies on a cycle through each justice literal. The line before those only counts them.
    fn has_just_cycle(&self) -> bool {
        BTreeSet::from_iter(self.reached(0).iter().map(|step| step.0)).into_iter().any(|state| {
            let mut steps = self.reached(state);
            steps.retain(|step| step.1 == state || self.reached(step.1).iter().any(|back| back.1 == state));
            (2..self.lines.len() - self.header[2]).all(|line| steps.iter().any(|step| step.2[line]))
        })
    }
}

#[test]
fn random_circuits_have_the_verdicts_of_their_files() {
    let mut kinds = BTreeSet::new();
    for seed in 0..60 {
        let system = random(seed);
        let has_path = matches!(decide(system.clone()).unwrap(), Verdict::Path(_));
        assert_eq!(Aiger::of(&system, Property::Justice).has_just_cycle(), has_path, "seed {seed}");
        let has_prefix = Aiger::of(&system, Property::Prefix).is_bad_reached();
        if seed < 12 {
            assert_eq!(Aiger::of(&system, Property::Loop).is_bad_reached(), has_path, "seed {seed}");
        }
        kinds.insert((has_prefix, has_path));
    }
    assert_eq!(Vec::from_iter(kinds), [(false, false), (true, false), (true, true)]);
}

/// A counter from 0 with the goal that all its bits are set.
fn counter(bits: usize) -> System {
    let (mut system, mut carry) = (System::new(), Wire::TRUE);
    for bit in 0..bits {
        let latch = system.latch(&bit.to_string());
        let next = system.choose(carry, !latch, latch);
        system.set_next(latch, next);
        system.require_initially(!latch);
        carry = system.all([carry, latch]);
    }
    system.set_goal(carry);
    system
}

#[test]
fn a_long_path_is_the_same_in_any_turns() {
    let Ok(Verdict::Path(whole)) = decide(counter(5)) else { panic!("the counter goes round") };
    let value = |state: &Vec<bool>| state.iter().rev().fold(0, |value, &bit| 2 * value + usize::from(bit));
    assert!(whole.states.iter().enumerate().all(|(step, state)| value(state) == step % 32));
    assert_eq!((whole.states.len() - whole.loop_start) % 32, 0);

    let mut prover = Prover::new(counter(5), &Backend::default()).unwrap();
    let in_turns = std::iter::repeat_with(|| prover.advance(1, &Cancel::new()).unwrap()).flatten().next();
    assert!(matches!(in_turns, Some(Verdict::Path(path)) if path == whole));
}

/// The latch `b` comes on and `a` never does, so to call them alike breaks the search: it learns that `b` stays off.
#[test]
fn a_proof_from_a_false_symmetry_is_refused() {
    let mut system = System::new();
    let (a, b) = (system.latch("a"), system.latch("b"));
    system.set_next(b, Wire::TRUE);
    system.require_initially(!a);
    system.set_goal(a);
    assert!(matches!(decide(system.clone()), Ok(Verdict::Proof(_))));
    system.add_symmetry([(a, b)]);
    assert_eq!(decide(system).err(), Some(Error::Refused));
}

#[test]
fn a_guess_that_does_not_hold_proves_nothing() {
    let mut stuck = counter(3);
    stuck.require(Wire::FALSE);
    let Ok(Verdict::Proof(proof)) = decide(stuck) else { panic!("it takes no step") };
    let mut prover = Prover::new(counter(3), &Backend::default()).unwrap().guess(&proof);
    assert!(matches!(prover.advance(u64::MAX, &Cancel::new()), Ok(Some(Verdict::Path(_)))));
}

#[test]
fn each_latch_has_a_name_of_its_own_on_one_line() {
    let (mut system, mut file) = (System::new(), Vec::new());
    system.latch("a\nb");
    system.latch("a\nb");
    system.write_aiger(Property::Justice, &mut file).unwrap();
    assert!(file.ends_with(b"l0 a\\nb\nl1 a\\nb #1\n"));
}

#[test]
fn faults_and_stops_are_errors() {
    let misuses: [fn(&mut System); 3] = [
        |system| system.require(counter(9).input()),
        |system| system.set_next(Wire::TRUE, Wire::TRUE),
        |system| {
            let [a, b, c] = ["a", "b", "c"].map(|name| system.latch(name));
            system.add_symmetry([(a, b), (b, c)]);
        },
    ];
    for misuse in misuses {
        let mut system = counter(2);
        misuse(&mut system);
        assert!(system.write_aiger(Property::Loop, Vec::new()).is_err());
        assert_eq!(decide(system).err(), Some(Error::Malformed));
    }
    let (mut prover, cancel) = (Prover::new(counter(30), &Backend::default()).unwrap(), Cancel::new());
    assert!(matches!(prover.advance(50, &cancel), Ok(None)));
    cancel.cancel();
    assert_eq!(prover.advance(u64::MAX, &cancel).err(), Some(Error::Cancelled));
}
