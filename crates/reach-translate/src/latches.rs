//! From one step in the circuit to a [`Machine`].
//!
//! The latches are the open tuples of one state, those of the static relations, and the [monitors](crate::monitors).

use reach_ast::Sig;
use reach_bounds::{Atom, AtomKind, Bounds};
use reach_prove::{System, Wire};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::boolean::{Bit, Circuit, Gate};
use crate::machine::{Cell, Machine, renamed};
use crate::monitors::{Monitor, Monitors, Purpose, Topic};
use crate::symmetry::swap;
use crate::unknowns::{Role, Unknown};

/// One step of a command, in the circuit.
pub(crate) struct Step<'a> {
    pub(crate) bounds: &'a Bounds,
    pub(crate) circuit: &'a Circuit,
    pub(crate) unknowns: &'a [Unknown],
    /// True in every step.
    pub(crate) roots: Vec<Bit>,
    pub(crate) monitors: Monitors,
    pub(crate) full: Vec<(Sig, Bit)>,
    /// The atoms that may be swapped with the next.
    pub(crate) swaps: Vec<usize>,
}

impl Step<'_> {
    /// By node: whether these bits depend on it, in this step or through monitors.
    fn reached(&self, bits: impl IntoIterator<Item = Bit>) -> Vec<bool> {
        let ends = |it: &'_ Monitor| [it.now, it.next].map(Bit::node);
        let owners = self.monitors.all.iter().flat_map(|it| ends(it).map(|node| (node, it)));
        let owners: FxHashMap<usize, &Monitor> =
            owners.filter(|(node, it)| *node == it.now.node() || it.is_promise).collect();
        let (mut seen, mut pending) = (vec![false; self.circuit.node_count()], Vec::from_iter(bits));
        while let Some(bit) = pending.pop() {
            match self.circuit.gate(bit.node()) {
                _ if std::mem::replace(&mut seen[bit.node()], true) => {}
                Gate::And(operands) | Gate::Select(operands) => pending.extend(operands),
                Gate::Choice(operands) => pending.extend(operands),
                _ => pending.extend(
                    owners
                        .get(&bit.node())
                        .into_iter()
                        .flat_map(|it| [it.now, it.next, it.rule, it.fairness]),
                ),
            }
        }
        seen
    }

    pub(crate) fn machine(&self) -> Machine {
        let (circuit, mut system) = (self.circuit, System::new());
        let tuples = self.unknowns.iter().flat_map(|it| &it.vars).map(|&var| Circuit::input(var));
        let read = tuples.chain(self.full.iter().map(|it| it.1));
        let is_live = self.reached(self.roots.iter().chain(&self.monitors.initial).copied().chain(read));
        let monitors = Vec::from_iter(self.monitors.all.iter().filter(|it| is_live[it.now.node()]));

        let mut wires = Wires(vec![None; circuit.node_count()]);
        let (cells, latches) = self.add_latches(&mut system, &mut wires, &is_live);
        wires.add_gates(&mut system, circuit, &is_live);
        let wire = |bit: Bit| wires.of(bit);
        latches.iter().for_each(|&(latch, next)| system.set_next(latch, wire(next)));
        self.roots.iter().for_each(|&root| system.require(wire(root)));
        let (mut initial, mut seen) = (self.monitors.initial.clone(), FxHashSet::default());
        while let Some(root) = initial.pop() {
            match circuit.gate(root.node()) {
                _ if !seen.insert(root) => {}
                // It holds for good, and need not be learnt.
                _ if wires.are_static(&[root]) => system.require(wire(root)),
                Gate::And(parts) if !root.is_negated() => initial.extend(parts),
                _ => system.require_initially(wire(root)),
            }
        }

        // The promises that only the start makes are all kept at some point. That they are is the goal.
        let lasting = monitors.iter().filter(|it| !it.is_passing).map(|it| it.now);
        let (recurs, mut kept) = (self.reached(self.roots.iter().copied().chain(lasting)), Vec::new());
        for monitor in &monitors {
            system.require(wire(monitor.rule));
            if monitor.starts_false {
                system.require_initially(!wire(monitor.now));
            }
            if recurs[monitor.now.node()] {
                system.set_fairness(wire(monitor.now), wire(monitor.fairness));
            } else {
                kept.push(!wire(monitor.next));
            }
        }
        let goal = system.all(kept);
        system.set_goal(goal);

        for pairs in self.swaps.iter().filter_map(|&low| self.exchanged(low, &cells, &monitors)) {
            system.add_symmetry(pairs.into_iter().map(|(a, b)| (latches[a].0, latches[b].0)));
        }
        let full = self.full.iter().map(|&(sig, bit)| (sig, wire(bit))).collect();
        Machine { system, bounds: self.bounds.clone(), cells, full }
    }

    /// The tuples that the first latches stand for, and each latch with its next value.
    fn add_latches(
        &self,
        system: &mut System,
        wires: &mut Wires,
        is_live: &[bool],
    ) -> (Vec<Cell>, Vec<(Wire, Bit)>) {
        let (mut cells, mut latches) = (Vec::new(), Vec::new());
        for (number, unknown) in self.unknowns.iter().enumerate().filter(|it| it.1.state != Some(1)) {
            let Role::Value(subject) = unknown.role else { continue };
            let next = &self.unknowns[number + usize::from(unknown.state.is_some())];
            for ((tuple, &now), &next) in unknown.open.iter().zip(&unknown.vars).zip(&next.vars) {
                let atoms = self.bounds.universe().packing().atoms(tuple, unknown.open.arity());
                let when = if unknown.state.is_some() { "" } else { "static " };
                let latch = system.latch(&format!("{when}{}[{}]", unknown.rank.1, self.text(atoms)));
                wires.0[Circuit::input(now).node()] = Some((latch, now == next));
                cells.push((subject, tuple, unknown.state.is_some()));
                latches.push((latch, Circuit::input(next)));
            }
        }
        let mut topics = FxHashMap::default();
        for monitor in &self.monitors.all {
            let (purpose, count) = (&monitor.purposes[0], topics.len());
            let topic = *topics.entry(purpose.topic).or_insert(count);
            if is_live[monitor.now.node()] {
                let atoms = self.text(purpose.values.iter().flatten().flatten().copied());
                let latch = system.latch(&format!("monitor {topic}[{atoms}]"));
                wires.0[monitor.now.node()] = Some((latch, monitor.now == monitor.next));
                latches.push((latch, monitor.next));
            }
        }
        (cells, latches)
    }

    /// The pairs of latches that swapping an atom with the next exchanges. `None` if it takes a monitor to no one other.
    fn exchanged(&self, low: usize, cells: &[Cell], monitors: &[&Monitor]) -> Option<Vec<(usize, usize)>> {
        let swap = swap(low);
        let numbers: FxHashMap<Cell, usize> = cells.iter().copied().zip(0..).collect();
        let images = cells.iter().map(|&cell| numbers.get(&renamed(self.bounds, cell, swap)).copied());
        let mut images = images.collect::<Option<Vec<usize>>>()?;

        let purposes = monitors
            .iter()
            .zip(cells.len()..)
            .flat_map(|(it, at)| it.purposes.iter().map(move |purpose| (purpose, at)));
        let numbers: FxHashMap<&Purpose, usize> = purposes.clone().collect();
        if purposes.clone().any(|(it, at)| numbers[it] != at || matches!(it.topic, Topic::Difference(_))) {
            return None;
        }
        for monitor in monitors {
            let image = |purpose: &Purpose| {
                let mut image = purpose.clone();
                image.values.iter_mut().flatten().flatten().for_each(|atom| *atom = swap(*atom));
                image.values.iter_mut().for_each(|value| value.sort_unstable());
                numbers.get(&image).copied()
            };
            images.push(monitor.purposes.iter().find_map(image)?);
        }
        let pairs = images.iter().copied().enumerate();
        pairs.clone().all(|(from, to)| images[to] == from).then(|| pairs.filter(|(a, b)| a < b).collect())
    }

    fn text(&self, atoms: impl Iterator<Item = Atom>) -> String {
        let name = |atom| match self.bounds.universe().kind(atom)? {
            AtomKind::Object { owner, number } => {
                Some(format!("{}${number}", self.bounds.model()[owner].name))
            }
            AtomKind::Int(value) => Some(value.to_string()),
            AtomKind::String(text) => Some(format!("{text:?}")),
        };
        Vec::from_iter(atoms.filter_map(name)).join(",")
    }
}

/// By node of the circuit: its wire, and whether that has one value in all steps.
struct Wires(Vec<Option<(Wire, bool)>>);

impl Wires {
    fn of(&self, bit: Bit) -> Wire {
        let wire = self.0[bit.node()].map_or(Wire::FALSE, |it| it.0);
        if bit.is_negated() { !wire } else { wire }
    }

    fn are_static(&self, bits: &[Bit]) -> bool {
        bits.iter().all(|bit| self.0[bit.node()].is_some_and(|it| it.1))
    }

    /// Gives a wire to each live node that is no latch.
    fn add_gates(&mut self, system: &mut System, circuit: &Circuit, is_live: &[bool]) {
        for (node, &is_live) in is_live.iter().enumerate() {
            self.0[node] = self.0[node].or_else(|| match circuit.gate(node) {
                Gate::True => Some((Wire::TRUE, true)),
                _ if !is_live => None,
                Gate::Input(_) => Some((system.input(), false)),
                Gate::And(bits) => {
                    Some((system.all(bits.iter().map(|&bit| self.of(bit))), self.are_static(bits)))
                }
                Gate::Choice(bits) => {
                    let [condition, then, otherwise] = bits.map(|bit| self.of(bit));
                    Some((system.choose(condition, then, otherwise), self.are_static(&bits)))
                }
                Gate::Select(bits) => {
                    let pairs = bits[2..].as_chunks::<2>().0.iter();
                    let paths = Vec::from_iter(pairs.map(|pair| system.all(pair.map(|bit| self.of(bit)))));
                    Some((system.any(paths), self.are_static(bits)))
                }
            });
        }
    }
}
