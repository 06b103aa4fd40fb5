//! The tuples that each signature and field must and may hold.

use std::sync::Arc;

use reach_ast::{Field, Model, Sig};

use crate::partial::Placed;
use crate::{Demand, Lassos, MAX_STEPS, Scopes, TupleSet, Universe};

/// The values that a relation may take: every set between two others.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TupleRange {
    /// The tuples that it must hold.
    pub lower: TupleSet,
    /// The tuples that it may hold, those included.
    pub upper: TupleSet,
}

impl TupleRange {
    /// Every set from `lower` to its union with `upper`.
    pub fn new(lower: TupleSet, upper: &TupleSet) -> Self {
        Self { upper: upper.union(&lower), lower }
    }

    /// Every subset of `upper`.
    pub fn up_to(upper: TupleSet) -> Self {
        Self { lower: TupleSet::empty(upper.arity()), upper }
    }
}

pub(crate) static NOTHING: TupleRange = TupleRange { lower: TupleSet::empty(1), upper: TupleSet::empty(1) };

/// A universe, and a [`TupleRange`] for each signature and field.
///
/// The bounds do not say that extensions are disjoint, nor how many of its possible atoms an extension may take:
/// the [`Scopes`] and the model's declarations still apply, and so do the [demands](Self::demands) of a partial
/// instance.
///
/// For a temporal command the ranges hold in every state, and the bounds start out as [`Lassos::UpTo`] its steps.
#[derive(Clone, Debug)]
pub struct Bounds {
    pub(crate) scopes: Arc<Scopes>,
    pub(crate) universe: Universe,
    pub(crate) sigs: Vec<TupleRange>,
    pub(crate) fields: Vec<TupleRange>,
    /// By signature: the most atoms that its scope and the size allow.
    pub(crate) most: Vec<u32>,
    pub(crate) lassos: Option<Lassos>,
    pub(crate) placed: Arc<Placed>,
}

impl Bounds {
    /// The same bounds for other lassos. There are none if the command is static, or has no such length.
    pub fn with_lassos(self, lassos: Lassos) -> Option<Self> {
        (1..=if self.scopes.has_open_steps() { MAX_STEPS } else { self.scopes.max_steps()? })
            .contains(&lassos.length())
            .then_some(Self { lassos: Some(lassos), ..self })
    }

    /// The lassos that the bounds admit, or `None` if the command is static.
    pub fn lassos(&self) -> Option<Lassos> {
        self.lassos
    }

    /// All that a partial instance asks. The ranges hold as much of it as they can.
    pub fn demands(&self) -> &[Demand] {
        &self.placed.demands
    }

    /// The scopes that the bounds come from.
    pub fn scopes(&self) -> &Scopes {
        &self.scopes
    }

    /// The model.
    pub fn model(&self) -> &Model {
        self.scopes.model()
    }

    /// The atoms.
    pub fn universe(&self) -> &Universe {
        &self.universe
    }

    /// The bounds of a signature, its extensions' atoms included. Empty for one that the model lacks.
    pub fn sig(&self, sig: Sig) -> &TupleRange {
        self.sigs.get(sig.index()).filter(|_| self.model().has_sig(sig)).unwrap_or(&NOTHING)
    }

    /// The most atoms that a signature may hold in all states together. The scope or the size may leave it fewer than
    /// its upper bound has.
    pub fn most_atoms(&self, sig: Sig) -> usize {
        self.most.get(sig.index()).map_or(0, |&most| self.sig(sig).upper.len().min(most as usize))
    }

    /// The bounds of a field, the owner in the first column. Empty for one that the model lacks.
    pub fn field(&self, field: Field) -> &TupleRange {
        self.fields.get(field.index()).filter(|_| self.model().has_field(field)).unwrap_or(&NOTHING)
    }
}
