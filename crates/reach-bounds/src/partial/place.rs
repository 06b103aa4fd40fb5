//! A partial instance within one universe.
//!
//! **Invariant.** The demands say all that the partial instance says, so the bounds may leave any of it open. What they
//! take over is kept by every renaming of the universe.

use std::collections::BTreeMap;
use std::sync::Arc;

use reach_ast::Sig;
use reach_eval::Relation;
use rustc_hash::{FxHashMap, FxHashSet};

use super::named::{Atoms, Checked, Named, Presence, Setting};
use super::{Part, Partial, Rule, Target};
use crate::shape::Likeness;
use crate::{Atom, Class, EffectiveScope, Tuple, TupleSet, Universe};

/// Something that a [`Partial`](crate::Partial) asks of every solution, in the atoms of some bounds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Demand {
    /// What is asked.
    pub rule: Rule,
    /// The relation and the tuples. Only [`Rule::Differs`] has several, of which one must differ.
    pub values: Vec<(Part, TupleSet)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Placed {
    pub(crate) demands: Vec<Demand>,
    /// By signature: the named atoms whose most specific known signature it is.
    pub(crate) residents: FxHashMap<Sig, Vec<Atom>>,
    /// The atoms that formulas mention.
    pub(crate) cited: FxHashMap<Arc<str>, Atom>,
}

type Places<'a> = FxHashMap<&'a reach_eval::Atom, Atom>;

impl Placed {
    /// The tuples of a rule that holds at all times.
    pub(crate) fn always(&self, target: Target, rule: Rule) -> Option<&TupleSet> {
        let key = (Part::from(target), rule);
        let found = self.demands.binary_search_by_key(&key, |demand| (demand.values[0].0, demand.rule));
        found.ok().map(|index| &self.demands[index].values[0].1)
    }

    /// Those of some tuples that a relation may ever hold.
    pub(crate) fn allowed(&self, target: Target, tuples: TupleSet) -> TupleSet {
        match [Rule::Within, Rule::Never].map(|rule| self.always(target, rule)) {
            [None, None] => tuples,
            [within, never] => tuples.filter(|tuple| {
                within.is_none_or(|it| it.contains(tuple)) && never.is_none_or(|it| !it.contains(tuple))
            }),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Resolved {
    /// As it was given.
    pub(crate) original: Partial,
    /// With all that cannot change said of all times.
    partial: Partial,
    atoms: Atoms,
    /// The atoms that are in classes of their own, by their numbers in the likeness.
    mobile: Vec<(reach_eval::Atom, Named)>,
    likeness: Arc<Likeness>,
}

impl Resolved {
    pub(crate) fn is_named(&self, atom: &reach_eval::Atom) -> bool {
        self.atoms.get(atom).is_some_and(|named| named.presence >= Presence::Optional)
    }

    /// Also narrows the scopes of the top-level signatures to the atoms that they need, or are closed with.
    pub(crate) fn new(
        original: &Partial,
        atoms: Atoms,
        setting: &Setting<'_>,
    ) -> Checked<(Self, Vec<Option<EffectiveScope>>)> {
        let timed = |part: Part| if setting.can_change(part.target) { part } else { part.target.into() };
        let mut partial = Partial::new();
        for (&(part, rule), tuples) in &original.rules {
            partial = partial.with(timed(part), rule, tuples.clone());
        }
        for values in &original.changes {
            partial
                .changes
                .insert(values.iter().map(|(part, tuples)| (timed(*part), tuples.clone())).collect());
        }
        setting.check_types(&partial, &atoms)?;
        setting.check_conflicts(&partial, &atoms)?;
        let scopes = setting.make_room(&partial, &atoms)?;
        let mobile = Vec::from_iter(atoms.clone().into_iter().filter(|(_, named)| named.is_mobile()));
        let likeness = Arc::new(Likeness::new(setting.shape(&partial, &mobile)));
        Ok((Self { original: original.clone(), partial, atoms, mobile, likeness }, scopes))
    }

    /// How many named atoms of a top-level signature a scenario may lack.
    pub(crate) fn optional(&self, sig: Sig) -> u32 {
        self.atoms.values().filter(|it| it.owner == sig && it.presence == Presence::Optional).count() as u32
    }

    /// Names the atoms of a universe and splits its classes. Its tuples must have room for the model's fields.
    pub(crate) fn place(&self, universe: &mut Universe) -> Placed {
        let mut placed = Placed::default();
        let places = self.split(universe, &mut placed.demands);
        let packing = universe.packing();
        let atom = |atom: &reach_eval::Atom| match atom {
            reach_eval::Atom::Int(value) => universe.int((*value).into()),
            reach_eval::Atom::String(text) => universe.string(text),
            object => places.get(object).copied(),
        };
        let value = |part: Part, tuples: &Relation| {
            let arity = if let Target::Field(field) = part.target { field.arity() } else { 1 };
            let pack = |tuple: &[_]| {
                tuple
                    .iter()
                    .try_fold(Tuple::EMPTY, |head, it| Some(packing.concat(head, atom(it)?.into(), 1)))
            };
            Some((part, TupleSet::new(arity, tuples.tuples().map(pack).collect::<Option<Vec<_>>>()?)))
        };
        for (&(part, rule), tuples) in &self.partial.rules {
            placed.demands.extend(value(part, tuples).map(|value| Demand { rule, values: vec![value] }));
        }
        for values in &self.partial.changes {
            // A value with more atoms than there are differs in any case.
            let values: Option<Vec<_>> = values.iter().map(|(part, tuples)| value(*part, tuples)).collect();
            placed.demands.extend(values.map(|values| Demand { rule: Rule::Differs, values }));
        }
        let mut members: BTreeMap<Sig, Vec<Atom>> = BTreeMap::new();
        for (name, named) in self.atoms.iter().filter(|(_, named)| named.presence == Presence::Certain) {
            placed.residents.entry(named.home).or_default().extend(places.get(name));
            members.entry(named.sig.min(named.home)).or_default().extend(places.get(name));
            if let Some(&place) = places.get(name).filter(|_| named.is_cited) {
                placed.cited.insert(name.to_string().into(), place);
            }
        }
        let sometime = |(sig, atoms): (Sig, _)| Demand {
            rule: Rule::Sometime,
            values: vec![(sig.into(), TupleSet::of_atoms(atoms))],
        };
        placed.demands.extend(members.into_iter().map(sometime));
        placed.demands.sort_by_key(|demand| (demand.values[0].0, demand.rule));
        placed
    }

    /// Each class gives its first atoms to the groups, one class for each. The rest stay a class of spare atoms, for
    /// which the atoms that only a change mentions stand in.
    fn split(&self, universe: &mut Universe, demands: &mut Vec<Demand>) -> Places<'_> {
        let (groups, mut places) = (&self.likeness.groups, Places::default());
        let present = self.mobile.iter().map(|(_, named)| named);
        let taken: FxHashSet<(Sig, u32)> = present.map(|named| (named.sig, named.number)).collect();
        for Class { owner, range, .. } in std::mem::take(&mut universe.classes) {
            for group in groups.iter().filter(|group| self.mobile[group[0]].1.owner == owner) {
                let start = universe.names.len();
                universe.classes.push(Class { owner, range: start..start + group.len(), is_ordered: false });
                for (atom, named) in group.iter().map(|&number| &self.mobile[number]) {
                    places.insert(atom, Atom::new(universe.names.len()));
                    universe.names.push((named.sig, named.number));
                }
            }
            let mut spare = universe.names.len()..range.end;
            let free = (0..).map(|number| (owner, number)).filter(|name| !taken.contains(name));
            universe.names.extend(free.take(spare.len()));
            universe.classes.extend((!spare.is_empty()).then(|| Class {
                owner,
                range: spare.clone(),
                is_ordered: false,
            }));
            if !spare.is_empty() && self.optional(owner) > 0 {
                let values = vec![(owner.into(), TupleSet::of_atoms(spare.clone().map(Atom::new)))];
                demands.push(Demand { rule: Rule::Spare, values });
            }
            for (atom, named) in self.atoms.iter().filter(|(_, named)| named.owner == owner) {
                if named.is_ordered {
                    places.insert(atom, Atom::new(range.start + named.number as usize));
                } else if named.presence == Presence::StandIn {
                    places.extend(spare.next().map(|place| (atom, Atom::new(place))));
                }
            }
        }
        universe.own_names = vec![None; universe.names.len()];
        for (atom, _) in self.atoms.iter().filter(|(_, named)| named.is_ordered || named.is_mobile()) {
            universe.own_names[places[atom].index()] = atom.own_name().map(Arc::from);
        }
        universe.places = self.mobile.iter().map(|(atom, _)| places[atom]).collect();
        universe.likeness = self.likeness.clone();
        places
    }

    /// The signatures whose atoms are named by their places in an order.
    pub(crate) fn ordered(&self) -> impl Iterator<Item = Sig> {
        self.atoms.values().filter(|named| named.is_ordered).map(|named| named.owner)
    }
}
