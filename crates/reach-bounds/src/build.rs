//! Works out the bounds of a size: from the scopes, and from what facts and a partial instance settle.
//!
//! **Invariant.** Only the number of a top-level signature's spare atoms, those that no exact scope or name claims,
//! and the most that it may hold depend on the size. So the bounds of a size admit, up to renaming, exactly those scenarios of the whole scope
//! in which no measured signature is larger.

use std::sync::Arc;

use reach_ast::{Field, Sig};
use rustc_hash::FxHashSet;

use crate::bounds::{Bounds, NOTHING, TupleRange};
use crate::derive::required_below;
use crate::order::OrderedSig;
use crate::settle::{Settled, settle};
use crate::{
    BoundsError, BoundsErrorKind, Class, Lassos, MAX_TUPLES, Rule, Scopes, Target, Tuple, TupleSet, Universe,
};

impl Bounds {
    /// The bounds of the command's whole scope.
    pub fn whole(scopes: &Scopes) -> Result<Self, BoundsError> {
        Self::new(scopes, |_| u32::MAX)
    }

    /// The bounds in which no measured top-level signature has more than `size` atoms.
    ///
    /// There are none when exact scopes give one of them more.
    pub fn of_size(scopes: &Scopes, size: u32, measured: &[Sig]) -> Result<Option<Self>, BoundsError> {
        if measured.iter().filter_map(|&sig| scopes.of(sig)).any(|scope| scope.required > size) {
            return Ok(None);
        }
        let measured: FxHashSet<&Sig> = measured.iter().collect();
        Self::new(scopes, |sig| if measured.contains(&sig) { size } else { u32::MAX }).map(Some)
    }

    fn new(scopes: &Scopes, cut: impl Fn(Sig) -> u32) -> Result<Self, BoundsError> {
        if let Some((name, span)) = scopes.cited.first_key_value().filter(|_| scopes.partial.is_none()) {
            return Err(BoundsErrorKind::UnknownAtom(name.to_string()).at(span.or(scopes.span)));
        }
        let model = scopes.model();
        let most = |sig: Sig| {
            let atoms = scopes.of(sig).map_or(u32::MAX, |scope| scope.atoms);
            if model[sig].is_top_level() { atoms.min(cut(sig)) } else { atoms }
        };
        let most: Vec<u32> = model.sigs().map(most).collect();
        let mut universe =
            Universe::new(classes(scopes, &most)?, scopes.bit_width(), scopes.strings().to_vec());
        universe.reserved = scopes.objective_literals;
        let placed = Arc::new(scopes.partial.as_ref().map(|it| it.place(&mut universe)).unwrap_or_default());
        let lassos = scopes.max_steps().map(Lassos::UpTo);
        let (sigs, fields) = Default::default();
        let mut bounds =
            Self { scopes: Arc::new(scopes.clone()), universe, sigs, fields, most, lassos, placed };
        bounds.bound_sigs()?;
        // Kodkod's symmetry breaking counts the tuples that the facts settle.
        let is_left_open =
            scopes.bounds_fields_by_type && bounds.universe.classes.iter().any(Class::is_symmetric);
        let mut settled = settle(&bounds, if is_left_open { &[] } else { &scopes.settling });
        for field in scopes.model().fields() {
            let range = bounds.narrowed_field(field, settled.remove(&field))?;
            bounds.fields.push(range);
        }
        scopes.orders.iter().for_each(|&order| bounds.pin(order));
        // Atoms that are named by their places are told apart, even if their order could not be fixed.
        let ordered: Vec<Sig> = scopes.partial.iter().flat_map(|partial| partial.ordered()).collect();
        for class in &mut bounds.universe.classes {
            class.is_ordered |= ordered.contains(&class.owner);
        }
        bounds.check_states()?;
        Ok(bounds)
    }

    /// Each state has its own copy of whatever can change.
    fn check_states(&self) -> Result<(), BoundsError> {
        let (model, states) = (self.model(), self.lassos.map_or(1, Lassos::length) as usize);
        let is_large = |range: &TupleRange| range.upper.len() * states > MAX_TUPLES;
        let refuse = |what, span| Err(BoundsErrorKind::TraceLimit(what).at(span));
        if let Some(sig) = model.sigs().find(|&sig| self.scopes.can_change(sig) && is_large(self.sig(sig))) {
            return refuse(format!("the signature `{}`", model[sig].name), model[sig].span);
        }
        match model.fields().find(|&field| model[field].is_variable && is_large(self.field(field))) {
            Some(field) => refuse(format!("the field `{}`", model.field_name(field)), model[field].span),
            None => Ok(()),
        }
    }

    fn bound_sigs(&mut self) -> Result<(), BoundsError> {
        let scopes = self.scopes.clone();
        let model = scopes.model();
        let mut own = vec![TupleSet::empty(1); model.sigs().len()];
        for classes in self.universe.classes.chunk_by(|a, b| a.owner == b.owner) {
            own[classes[0].owner.index()] = TupleSet::of_atoms(classes.iter().flat_map(Class::atoms));
        }

        // Upwards: a signature must hold what its extensions must, and its own atoms if its scope is exact.
        self.sigs = vec![NOTHING.clone(); own.len()];
        for sig in model.sigs().rev() {
            let is_exact = scopes.of(sig).is_some_and(|scope| scope.is_exact);
            let below = model.extensions(sig).iter().map(|extension| &self.sigs[extension.index()].lower);
            let lower =
                TupleSet::new(1, below.chain(is_exact.then_some(&own[sig.index()])).flat_map(TupleSet::iter));
            let named = self.placed.residents.get(&sig).filter(|_| !scopes.can_change(sig));
            let lower =
                named.into_iter().fold(lower, |lower, named| lower.union(&TupleSet::of_atoms(named.clone())));
            self.sigs[sig.index()] = TupleRange::new(lower, &own[sig.index()]);
        }

        // Downwards: an extension with room to spare may take any atom that no sibling must hold.
        for sig in model.sigs() {
            if let Some(superset) = model[sig].superset() {
                self.sigs[sig.index()] = TupleRange::up_to(self.upper_of(superset, &[])?);
            }
            // The atoms of a top-level signature are what the size counts.
            if !model[sig].is_top_level() {
                let TupleRange { lower, upper } =
                    std::mem::replace(&mut self.sigs[sig.index()], NOTHING.clone());
                self.sigs[sig.index()] =
                    TupleRange::new(lower, &self.placed.allowed(Target::Sig(sig), upper));
            }
            let extensions = model.extensions(sig);
            let taken =
                TupleSet::new(1, extensions.iter().flat_map(|extension| self.sig(*extension).lower.iter()));
            let spare = self.sig(sig).upper.difference(&taken);
            for extension in
                extensions.iter().filter(|&&e| scopes.of(e).is_some_and(|s| s.atoms > s.required))
            {
                self.sigs[extension.index()].upper = self.sig(*extension).upper.union(&spare);
            }
        }
        Ok(())
    }

    /// The range that the facts and a partial instance leave a field. An order's fields are fixed in another way.
    fn narrowed_field(&self, field: Field, mut settled: Option<Settled>) -> Result<TupleRange, BoundsError> {
        let (target, mut orders) =
            (Target::Field(field), self.scopes.orders.iter().filter_map(|order| order.fields));
        if orders.any(|(first, next)| field == first || field == next) {
            return self.field_range(field, None);
        }
        if let Some(tuples) = self.placed.always(target, Rule::Within) {
            let owners = &self.sig(self.model()[field].owner).upper;
            settled.get_or_insert_default().limit(tuples, owners, self.universe.packing());
        }
        if let Some(tuples) = self.placed.always(target, Rule::Must) {
            settled.get_or_insert_default().held.extend(tuples.iter());
        }
        let TupleRange { lower, upper } = self.field_range(field, settled.as_ref())?;
        let [lower, upper] = [lower, upper].map(|tuples| self.placed.allowed(target, tuples));
        Ok(TupleRange { lower, upper })
    }

    fn field_range(&self, field: Field, settled: Option<&Settled>) -> Result<TupleRange, BoundsError> {
        let decl = &self.model()[field];
        let owners = &self.sig(decl.owner).upper;
        let what = || format!("the field `{}`", self.model().field_name(field));
        let values = self
            .approximate(decl.bound.expr(), &[(decl.this, owners)], self.scopes.bounds_fields_by_type)
            .map_err(|error| match error.kind {
                BoundsErrorKind::TupleLimit(_) => {
                    BoundsErrorKind::TupleLimit(what()).at(decl.span.or(error.span))
                }
                _ => error,
            });
        let Some(settled) = settled else {
            return self
                .product(owners, &values?, what)
                .map(TupleRange::up_to)
                .map_err(|kind| kind.at(decl.span));
        };
        let (packing, arity, mut upper) = (self.universe.packing(), field.arity(), Vec::new());
        let is_allowed = |&tuple: &Tuple| {
            (2..arity).all(|columns| {
                let (head, tail) = packing.split(tuple, arity - columns);
                settled.cap(columns, head).is_none_or(|cap| cap.contains(tail))
            })
        };
        for owner in owners.iter() {
            let row = settled.cap(1, owner).map_or(values.as_ref(), Ok).map_err(Clone::clone)?;
            let typed =
                row.iter().filter(|&tail| values.as_ref().map_or(true, |values| values.contains(tail)));
            upper.extend(typed.map(|tail| packing.concat(owner, tail, arity - 1)).filter(is_allowed));
            self.check_size(arity, upper.len(), what).map_err(|kind| kind.at(decl.span))?;
        }
        let upper = TupleSet::new(arity, upper);
        let lower = TupleSet::new(arity, settled.held.iter().copied().filter(|&tuple| upper.contains(tuple)));
        Ok(TupleRange { lower, upper })
    }

    /// Fixes an order's fields, if that loses no isomorphism class.
    fn pin(&mut self, order: OrderedSig) {
        let Some((first_field, next_field)) = order.fields else { return };
        let (model, packing) = (self.scopes.model(), self.universe.packing());
        let range = &self.sigs[order.sig.index()];
        let is_whole = |class: &Class| class.owner == order.sig && class.range.len() == range.upper.len();
        let class = self.universe.classes.iter().position(|class| is_whole(class) && !class.is_ordered);
        let is_listed = model[order.sig].is_enum && range.upper.len() == model.extensions(order.sig).len();
        if range.lower != range.upper || class.is_none() && !is_listed {
            return;
        }

        let atoms = range.upper.as_slice();
        let first = TupleSet::new(1, atoms.first().copied());
        let next = TupleSet::new(2, atoms.windows(2).map(|pair| packing.concat(pair[0], pair[1], 1)));
        let pinned = |field: Field, value: TupleSet| {
            let (&[owner], current) = (self.sig(model[field].owner).upper.as_slice(), self.field(field))
            else {
                return None;
            };
            let is_ordered =
                |tuple: Tuple| packing.atoms(tuple, value.arity()).all(|a| range.upper.contains(a.into()));
            let spans_the_sig =
                current.upper.len() == atoms.len().pow(value.arity()) && current.upper.iter().all(is_ordered);
            let value =
                TupleSet::new(field.arity(), value.iter().map(|t| packing.concat(owner, t, value.arity())));
            (spans_the_sig && current.lower.is_empty())
                .then(|| TupleRange { lower: value.clone(), upper: value })
        };
        if let (Some(first), Some(next)) = (pinned(first_field, first), pinned(next_field, next)) {
            (self.fields[first_field.index()], self.fields[next_field.index()]) = (first, next);
            class.into_iter().for_each(|class| self.universe.classes[class].is_ordered = true);
        }
    }
}

/// Makes atoms for the top-level signatures and those of exact scope, each after its extensions, as Alloy does.
fn classes(scopes: &Scopes, most: &[u32]) -> Result<Vec<Class>, BoundsError> {
    let model = scopes.model();
    let mut pending: Vec<Sig> = model.sigs().filter(|&sig| model[sig].is_top_level()).collect();
    let mut backwards = Vec::new();
    while let Some(sig) = pending.pop() {
        backwards.push(sig);
        pending.extend(model.extensions(sig));
    }
    let (mut classes, mut end) = (Vec::new(), 0);
    for (owner, scope) in backwards.into_iter().rev().filter_map(|sig| Some((sig, scopes.of(sig)?))) {
        let below = required_below(model, owner, &scopes.sigs);
        let total = if model[owner].is_top_level() {
            let optional = scopes.partial.as_ref().map_or(0, |partial| partial.optional(owner));
            most[owner.index()].max(scope.required.saturating_add(optional))
        } else {
            scope.required
        };
        let start = end;
        end += total.saturating_sub(below) as usize;
        if end > MAX_TUPLES {
            let what = format!("with the signature `{}`, `univ`", model[owner].name);
            return Err(BoundsErrorKind::TupleLimit(what).at(model[owner].span.or(scopes.span)));
        } else if end > start {
            classes.push(Class { owner, range: start..end, is_ordered: false });
        }
    }
    Ok(classes)
}
