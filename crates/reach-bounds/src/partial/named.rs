//! A partial instance, checked against a command: which signature each of its atoms is made for.

use std::collections::BTreeMap;
use std::sync::Arc;

use reach_ast::{Model, Multiplicity, Sig, Span};
use reach_eval::Atom;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Partial, Rule, Target};
use crate::derive::required_below;
use crate::order::OrderedSig;
use crate::{BoundsErrorKind, EffectiveScope};

/// What a command without a partial instance has.
pub(crate) struct Setting<'a> {
    pub(crate) model: &'a Model,
    pub(crate) orders: &'a [OrderedSig],
    /// By signature.
    pub(crate) scopes: &'a [Option<EffectiveScope>],
    /// By signature.
    pub(crate) changes: &'a [bool],
    /// The atoms that formulas mention.
    pub(crate) cited: &'a BTreeMap<Arc<str>, Option<Span>>,
}

/// Whether an atom exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Presence {
    /// Nothing but its signature is said of it.
    Unused,
    /// Only a change mentions it, so it stands for any spare atom.
    StandIn,
    /// It has a place in every universe, and a scenario may lack it.
    Optional,
    Certain,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Named {
    pub(super) sig: Sig,
    /// With its signature, this tells it from all other atoms.
    pub(crate) number: u32,
    /// The most specific signature that is said to hold it.
    pub(super) home: Sig,
    /// The signature that is to have room for it: its home, or one within that which is near to holding it.
    pub(crate) seat: Sig,
    /// The owner of its class: the innermost signature around its home that is top-level or has an exact scope.
    pub(crate) owner: Sig,
    /// Whether its number is its place in an order.
    pub(crate) is_ordered: bool,
    /// Whether a formula mentions it.
    pub(super) is_cited: bool,
    pub(crate) presence: Presence,
}

impl Named {
    /// Whether it is in a class of named atoms.
    pub(super) fn is_mobile(&self) -> bool {
        self.presence >= Presence::Optional && !self.is_ordered
    }
}

pub(crate) type Atoms = BTreeMap<Atom, Named>;

pub(super) type Checked<T> = Result<T, BoundsErrorKind>;

pub(super) fn refuse<T>(message: String) -> Checked<T> {
    Err(BoundsErrorKind::BadPartial(message))
}

/// What the statements say of one atom.
#[derive(Default)]
struct Mentions {
    presence: Option<Presence>,
    naming: Option<Sig>,
    /// The signatures that are no subsets and must hold it, ascending. An extension comes after its parent.
    holders: Vec<Sig>,
    /// Likewise, those that are near to holding it.
    near: Vec<Sig>,
}

impl Setting<'_> {
    pub(super) fn can_change(&self, target: Target) -> bool {
        match target {
            Target::Sig(sig) => self.changes[sig.index()],
            Target::Field(field) => self.model[field].is_variable,
        }
    }

    fn is_exact(&self, sig: Sig) -> bool {
        self.scopes[sig.index()].is_some_and(|scope| scope.is_exact)
    }

    pub(super) fn is_within(&self, inner: Sig, outer: Sig) -> bool {
        self.model.lineage(inner).any(|sig| sig == outer)
    }

    pub(super) fn owner(&self, sig: Sig) -> Sig {
        self.model.lineage(sig).find(|&it| self.is_exact(it) || self.model[it].is_top_level()).unwrap_or(sig)
    }

    /// Whether the bounds will fix the order of an owner's atoms.
    fn is_ordered(&self, owner: Sig) -> bool {
        self.orders.iter().any(|order| order.sig == owner && order.fields.is_some())
            && self.is_exact(owner)
            && required_below(self.model, owner, self.scopes) == 0
    }

    /// The partial instance must be of this model.
    pub(crate) fn name_atoms(&self, partial: &Partial) -> Checked<Atoms> {
        let model = self.model;
        let sigs: FxHashMap<&str, Sig> = model
            .sigs()
            .filter(|&sig| model[sig].superset().is_none())
            .map(|sig| (&*model[sig].name, sig))
            .collect();
        let mut atoms = Atoms::new();
        for (atom, mentions) in self.mentions(partial) {
            let &Atom::Object { ref name, number } = atom else { continue };
            let sig = if atom.own_name().is_none() {
                let Some(&sig) = sigs.get(&**name) else {
                    return refuse(format!(
                        "`{atom}` is not named after a top-level signature or an extension"
                    ));
                };
                sig
            } else if name
                .rsplit_once('$')
                .is_some_and(|(sig, number)| sigs.contains_key(sig) && number.parse::<u32>().is_ok())
            {
                return refuse(format!("`{atom}` is a numbered atom, so no other can have that name"));
            } else {
                self.sig_of(atom, &mentions, partial)?
            };
            let named = self.locate(atom, sig, number, &mentions);
            if named.is_ordered && named.sig != named.owner && atom.own_name().is_none() {
                let owner = &model[named.owner].name;
                return refuse(format!("`{atom}` is ordered: call it `{owner}$N`, with its place N"));
            }
            atoms.extend((named.presence != Presence::Unused).then(|| (atom.clone(), named)));
        }
        self.number_own_names(partial, &mut atoms)?;
        Ok(atoms)
    }

    fn mentions<'p>(&self, partial: &'p Partial) -> BTreeMap<&'p Atom, Mentions> {
        let mut all: BTreeMap<&Atom, Mentions> = BTreeMap::new();
        for (atom, sig) in &partial.namings {
            all.entry(atom).or_default().naming.get_or_insert(*sig);
        }
        for (part, rule, tuples) in partial.statements() {
            let presence = match rule {
                Rule::Differs => Presence::StandIn,
                Rule::Near => Presence::Optional,
                _ => Presence::Certain,
            };
            for atom in tuples.tuples().flatten() {
                let mentions = all.entry(atom).or_default();
                mentions.presence = mentions.presence.max(Some(presence));
                match (part.target, rule) {
                    (Target::Sig(sig), _) if self.model[sig].superset().is_some() => {}
                    (Target::Sig(sig), Rule::Must) => mentions.holders.push(sig),
                    (Target::Sig(sig), Rule::Near) => mentions.near.push(sig),
                    _ => {}
                }
            }
        }
        all
    }

    /// The signature that an atom with a name of its own counts as named after. Where it only was, or would like to be,
    /// fixes no more than its class.
    fn sig_of(&self, atom: &Atom, mentions: &Mentions, partial: &Partial) -> Checked<Sig> {
        let recalled = partial.recalled.get(atom).map(|&(sig, _)| self.owner(sig));
        let near = mentions.near.last().map(|&sig| self.owner(sig));
        match mentions.naming.or(recalled).or(mentions.holders.first().copied()).or(near) {
            Some(sig) if self.model[sig].superset().is_none() => Ok(sig),
            Some(sig) => refuse(format!(
                "`{atom}` cannot be named after the subset `{}`: name it after a top-level signature or an extension",
                self.model[sig].name
            )),
            None => refuse(format!(
                "`{atom}` is of no known signature: list it in a top-level signature or an extension, \
                 or use `Partial::naming`"
            )),
        }
    }

    fn locate(&self, atom: &Atom, sig: Sig, number: u32, mentions: &Mentions) -> Named {
        let narrow = |outer: Sig, &sig: &Sig| if self.is_within(sig, outer) { sig } else { outer };
        let said = mentions.holders.iter().fold(sig, narrow);
        let wished = mentions.near.iter().fold(said, narrow);
        let is_cited = !self.cited.is_empty() && self.cited.contains_key(&*atom.to_string());
        // Where there is no choice of atoms, a name alone tells which one is meant.
        let is_settled = self.is_ordered(self.owner(sig))
            || self.is_exact(sig) && self.model[sig].multiplicity == Multiplicity::One;
        let presence =
            mentions.presence.unwrap_or(if is_settled { Presence::Optional } else { Presence::Unused });
        let is_loose = presence == Presence::Optional;
        let home = if is_loose { self.owner(wished) } else { said };
        let owner = self.owner(home);
        let is_certain = is_cited || is_loose && self.is_exact(owner);
        Named {
            sig,
            number,
            home,
            seat: if self.owner(wished) == owner { wished } else { home },
            owner,
            is_ordered: self.is_ordered(owner),
            is_cited,
            presence: if is_certain { Presence::Certain } else { presence },
        }
    }

    /// Gives each atom with a name of its own the least number that is free, which in an order is its place.
    fn number_own_names(&self, partial: &Partial, atoms: &mut Atoms) -> Checked<()> {
        let key = |named: &Named| if named.is_ordered { named.owner } else { named.sig };
        let numbered = atoms.iter().filter(|(atom, _)| atom.own_name().is_none()).map(|(_, named)| named);
        let mut taken: FxHashSet<(Sig, u32)> = numbered.map(|named| (key(named), named.number)).collect();
        let (mut listed, mut others) = (FxHashSet::default(), Vec::new());
        let in_turn = Vec::from_iter(
            partial.namings.iter().map(|it| &it.0).filter(|&it| it.own_name().is_some() && listed.insert(it)),
        );
        for (atom, named) in
            atoms.iter_mut().filter(|(it, _)| it.own_name().is_some() && !listed.contains(it))
        {
            if !named.is_ordered {
                others.push(atom.clone());
                continue;
            }
            let place = partial.recalled.get(atom).and_then(|(_, places)| places.get(&named.owner));
            let Some(&place) = place.filter(|&&place| taken.insert((named.owner, place))) else {
                return refuse(format!(
                    "`{atom}` has no place of its own in the order of `{}`: give the order with `Partial::naming`",
                    self.model[named.owner].name
                ));
            };
            named.number = place;
        }
        let mut next = vec![0; self.scopes.len()];
        for atom in in_turn.into_iter().chain(&others) {
            let Some(named) = atoms.get_mut(atom) else { continue };
            let next = &mut next[key(named).index()];
            while !taken.insert((key(named), *next)) {
                *next += 1;
            }
            named.number = *next;
        }
        Ok(())
    }

    /// The scopes, with those of the top-level signatures narrowed to the atoms that they need, or are closed with.
    pub(super) fn make_room(&self, partial: &Partial, atoms: &Atoms) -> Checked<Vec<Option<EffectiveScope>>> {
        let (mut counts, mut scopes) = (vec![0_u32; self.scopes.len()], self.scopes.to_vec());
        for (atom, named) in atoms {
            counts[named.owner.index()] += u32::from(named.presence == Presence::Certain);
            let count = scopes[named.owner.index()].map_or(0, |scope| scope.atoms);
            if named.is_ordered && named.number >= count {
                let sig = &self.model[named.owner].name;
                return refuse(format!("`{atom}` is past the {count} atoms that the order of `{sig}` has"));
            }
        }
        for sig in self.model.sigs() {
            let needed = counts[sig.index()].saturating_add(required_below(self.model, sig, &scopes));
            let (decl, Some(scope)) = (&self.model[sig], &mut scopes[sig.index()]) else { continue };
            if needed > scope.atoms {
                let (name, atoms) = (&decl.name, scope.atoms);
                return refuse(format!("it gives `{name}` {needed} atoms, but the scope allows {atoms}"));
            }
            if decl.is_top_level() && !scope.is_exact {
                scope.required = needed;
                if partial.rules.contains_key(&(sig.into(), Rule::Within)) {
                    scope.atoms = needed;
                }
            }
        }
        Ok(scopes)
    }
}
