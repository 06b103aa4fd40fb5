//! What a partial instance asks of the relations.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use reach_bounds::{Atom, Demand, Part, Rule, Target, Tuple, TupleSet};

use super::Encoder;
use crate::TranslateErrorKind;
use crate::boolean::{Bit, Matrix};
use crate::error::{Fallible, fail};
use crate::monitors::{Purpose, Topic, Watch};
use crate::symmetry::{Values, swap};

/// The most tuples that are compared to rule out one value under all its renamings.
const MOST_COMPARED: usize = 2_000_000;

impl Encoder<'_> {
    pub(super) fn meet_demands(&mut self, roots: &mut Vec<Bit>) -> Fallible<()> {
        for Demand { rule, values, .. } in self.bounds.demands() {
            match (rule, &values[..]) {
                (Rule::Sometime, [(Part { target: Target::Sig(sig), .. }, atoms)]) => {
                    roots.extend(atoms.iter().map(|atom| self.ever[sig.index()].get(atom)));
                }
                (Rule::Spare, [(Part { target: Target::Sig(sig), .. }, atoms)]) => {
                    let ever = self.ever[sig.index()].clone();
                    let others = self.bounds.sig(*sig).upper.difference(atoms);
                    let has_spare = self.circuit.any(atoms.iter().map(|atom| ever.get(atom)));
                    let has_others = self.circuit.all(others.iter().map(|atom| ever.get(atom)));
                    roots.push(self.circuit.implies(has_spare, has_others));
                }
                (Rule::Near, _) => {}
                (Rule::Differs, _) => self.rule_out(values, roots)?,
                _ => roots.push(self.agrees(*rule, values)?),
            }
        }
        Ok(())
    }

    /// One bit for each tuple that is added to or removed from a part that is to be near, at any of its times.
    pub(super) fn distance(&mut self) -> Fallible<Vec<Bit>> {
        let mut bits = Vec::new();
        let near = self.bounds.demands().iter().filter(|demand| demand.rule == Rule::Near);
        for (part, tuples) in near.flat_map(|demand| &demand.values) {
            let mut differences: BTreeMap<Tuple, Vec<Bit>> = BTreeMap::new();
            for (value, is_meant) in self.meant(*part)? {
                self.circuit.spend(value.cells().len() + tuples.len())?;
                let added = value.cells().iter().copied().filter(|cell| !tuples.contains(cell.0));
                for (tuple, differs) in added.chain(tuples.iter().map(|tuple| (tuple, !value.get(tuple)))) {
                    differences.entry(tuple).or_default().push(self.circuit.and(is_meant, differs));
                }
            }
            bits.extend(differences.into_values().map(|times| self.circuit.any(times)));
        }
        Ok(bits)
    }

    /// Rules out some values under each renaming, or leaves them to a veto if those are too many.
    fn rule_out(&mut self, values: &Values, roots: &mut Vec<Bit>) -> Fallible<()> {
        let most = self.vetoes.as_ref().map_or(MOST_COMPARED, |it| it.most_compared.min(MOST_COMPARED));
        let images = match (self.renamed(values, most), &mut self.vetoes) {
            (Err(error), Some(vetoes)) if error.kind.is_limit() => {
                vetoes.values.push(values.clone());
                return self.circuit.poll();
            }
            (images, _) => images?,
        };
        for image in images {
            let mut differs = !self.agrees(Rule::Differs, &image)?;
            if let Some(topic) = self.monitors.as_ref().map(|it| Topic::Difference(it.all.len())) {
                let watch = Watch::Until { hold: Bit::TRUE, goal: differs };
                differs = self.watch(watch, Some(true), Purpose { topic, values: Vec::new() });
            }
            self.at_the_start(roots).push(differs);
        }
        Ok(())
    }

    /// What the renamings make of some values. Swaps of neighbours and the listed renamings lead to them all.
    fn renamed(&mut self, values: &Values, most: usize) -> Fallible<Vec<Values>> {
        let (universe, packing) = (self.bounds.universe(), self.packing);
        let listed = universe.renamings().or_else(fail)?;
        let classes = universe.classes().iter().filter(|class| class.is_symmetric());
        let lows: Vec<usize> = classes.flat_map(|class| class.range.start..class.range.end - 1).collect();
        let key =
            |values: &Values| values.iter().map(|value| value.1.as_slice().to_vec()).collect::<Vec<_>>();
        let renamed = |values: &Values, rename: &dyn Fn(Atom) -> Atom| -> Values {
            let image = |set: &TupleSet| {
                TupleSet::new(
                    set.arity(),
                    set.iter().map(|it| packing.pack(packing.atoms(it, set.arity()).map(rename))),
                )
            };
            values.iter().map(|(part, set)| (*part, image(set))).collect()
        };
        let mut pending: Vec<Values> =
            listed.iter().map(|to| renamed(values, &|atom| to[atom.index()])).collect();
        pending.push(values.clone());
        let (mut images, mut seen, mut compared) = (Vec::new(), BTreeSet::new(), 0);
        while let Some(next) = pending.pop() {
            self.circuit.spend(next.iter().map(|value| 1 + value.1.len()).sum())?;
            if !seen.insert(key(&next)) {
                continue;
            }
            compared +=
                next.iter().map(|value| self.timeline(value.0.target)[0].cells().len()).sum::<usize>();
            if compared > most {
                return fail(TranslateErrorKind::ChangeLimit);
            }
            for &low in &lows {
                pending.extend(Some(renamed(&next, &swap(low))).filter(|image| !seen.contains(&key(image))));
            }
            images.push(next);
        }
        Ok(images)
    }

    fn timeline(&self, target: Target) -> &[Rc<Matrix>] {
        match target {
            Target::Sig(sig) => &self.sigs[sig.index()].0,
            Target::Field(field) => &self.fields[field.index()].0,
            _ => &self.univ.0,
        }
    }

    /// Whether the parts keep a rule at all their times. For [`Rule::Differs`], whether they have just these values.
    /// In one step, that is said of the present state.
    fn agrees(&mut self, rule: Rule, values: &Values) -> Fallible<Bit> {
        let mut bits = Vec::new();
        for (part, tuples) in values {
            let given = Matrix::constant(tuples);
            for (value, is_meant) in &self.meant(*part)? {
                self.circuit.spend(value.cells().len() + tuples.len())?;
                let holds = match rule {
                    Rule::Must => self.algebra().is_subset(&given, value),
                    Rule::Never => !self.circuit.any(tuples.iter().map(|tuple| value.get(tuple))),
                    Rule::Within => self.algebra().is_subset(value, &given),
                    Rule::Differs => self.algebra().is_equal(value, &given),
                    _ => return fail(TranslateErrorKind::Unsupported),
                };
                bits.push(self.circuit.implies(*is_meant, holds));
            }
        }
        Ok(self.circuit.all(bits))
    }

    /// The values that a part may have at its times, each with whether it does. That can depend on where the loop starts.
    fn meant(&mut self, part: Part) -> Fallible<Vec<(Rc<Matrix>, Bit)>> {
        let (length, first) = (self.timeline(part.target).len(), part.first as usize);
        let period = part.period.unwrap_or(0) as usize;
        let states = if let Some(monitors) = self.monitors.as_mut().filter(|_| length > 1) {
            self.circuit.spend(100 * (first + period))?;
            vec![(0, monitors.clock(self.circuit, part))]
        } else if period == 0 && first < length {
            vec![(first, Bit::TRUE)]
        } else if part == part.target.into() {
            (0..length).map(|state| (state, Bit::TRUE)).collect()
        } else {
            self.visits(first, period, length)?
        };
        let possible = states.into_iter().filter(|state| state.1 != Bit::FALSE);
        Ok(possible.map(|(state, bit)| (self.timeline(part.target)[state].clone(), bit)).collect())
    }

    /// The states that a lasso may be in at some times, ascending, each with the loops that take it there.
    fn visits(&mut self, first: usize, period: usize, length: usize) -> Fallible<Vec<(usize, Bit)>> {
        let mut starts: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for start in 0..length {
            let state = |time: usize| {
                time.checked_sub(start).map_or(time, |beyond| start + beyond % (length - start))
            };
            let mut now = state(first);
            while starts.entry(now).or_default().last() != Some(&start) {
                self.circuit.spend(1)?;
                starts.entry(now).or_default().push(start);
                now = state(now + period);
            }
        }
        let when = |(state, starts): (usize, Vec<usize>)| {
            if starts.len() == length {
                return (state, Bit::TRUE);
            }
            let is_start = |start: usize| {
                let before = start.checked_sub(1).map_or(Bit::FALSE, |before| self.on_loop[before]);
                self.circuit.and(self.on_loop[start], !before)
            };
            let cases: Vec<Bit> = starts.into_iter().map(is_start).collect();
            (state, self.circuit.any(cases))
        };
        Ok(starts.into_iter().map(when).collect())
    }
}
