//! A value for every signature and field of a model.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use reach_ast::{Field, Model, Multiplicity, Sig, Var};

use crate::{Atom, Relation};

/// A value for every signature and field of a model, and for some variables. It need not satisfy the model.
///
/// Instances are equal by value: in their widths and strings, and in the names and tuples of their signatures, fields
/// and parameters. Witnesses do not count, and atoms are not renamed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    /// The bits in an integer. `Int` holds every integer of this width, and is empty when it is 0.
    pub bit_width: u32,
    /// The bits that arithmetic keeps. It differs from `bit_width` only when that is 0.
    pub arithmetic_width: u32,
    /// The number of integers in `seq/Int`.
    pub sequence_length: u32,
    /// The strings in `String`.
    pub strings: Vec<Arc<str>>,
    /// The command's parameters, and then the witnesses of existential quantifiers.
    pub bindings: Vec<Binding>,
    model: Model,
    sigs: Vec<Slot>,
    fields: Vec<Slot>,
}

pub(crate) const DEFAULT_BIT_WIDTH: u32 = 4;

/// A value, which the states of a trace can share, and whether it has been set.
#[derive(Clone, Debug, Default)]
struct Slot {
    value: Arc<Relation>,
    is_set: bool,
}

impl Slot {
    fn new(value: Option<Relation>) -> Self {
        Self { is_set: value.is_some(), value: Arc::new(value.unwrap_or_default()) }
    }
}

/// The value of a parameter or of a witness.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    /// The variable.
    pub var: Var,
    /// Its name as Alloy shows it, such as `$step_from`; unique in the instance.
    pub name: Arc<str>,
    /// Whether it is a parameter of the command, and so part of what tells scenarios apart.
    pub is_parameter: bool,
    /// Its value.
    pub value: Relation,
}

impl Binding {
    /// The value of a command's parameter.
    pub fn parameter(var: Var, name: impl Into<Arc<str>>, value: Relation) -> Self {
        Self { var, name: name.into(), is_parameter: true, value }
    }

    /// A value that makes an existential quantifier true.
    pub fn witness(var: Var, name: impl Into<Arc<str>>, value: Relation) -> Self {
        Self { is_parameter: false, ..Self::parameter(var, name, value) }
    }
}

static EMPTY: Relation = Relation::new();

impl Instance {
    /// The instance that has only what the model settles, with Alloy's default widths.
    ///
    /// Until it is set, a `one` signature has its atom `Name$0`, a parent has the atoms of its extensions, and the fields
    /// of an ordering or an enum follow the order of their atoms. All else is empty.
    pub fn new(model: &Model) -> Self {
        Self::with_values(model, |_| None, |_| None)
    }

    /// As [`new`](Self::new), with each signature and field set for which a function has a value.
    pub fn with_values(
        model: &Model,
        sig: impl FnMut(Sig) -> Option<Relation>,
        field: impl FnMut(Field) -> Option<Relation>,
    ) -> Self {
        let mut instance = Self {
            bit_width: DEFAULT_BIT_WIDTH,
            arithmetic_width: DEFAULT_BIT_WIDTH,
            sequence_length: 4,
            strings: Vec::new(),
            bindings: Vec::new(),
            model: model.clone(),
            sigs: model.sigs().map(sig).map(Slot::new).collect(),
            fields: model.fields().map(field).map(Slot::new).collect(),
        };
        instance.settle();
        instance
    }

    fn settle(&mut self) {
        let model = self.model.clone();
        for sig in model.sigs().rev().filter(|&sig| model[sig].superset().is_none()) {
            if !self.sigs[sig.index()].is_set {
                let below = model.extensions(sig).iter().flat_map(|&extension| self.sig(extension).atoms());
                let mut atoms = Relation::from_iter(below.cloned());
                if atoms.is_empty() && model[sig].multiplicity == Multiplicity::One {
                    atoms.insert(vec![Atom::object(model[sig].name.as_str(), 0)]);
                }
                self.sigs[sig.index()].value = atoms.into();
            }
        }
        if self.fields.iter().all(|slot| slot.is_set) {
            return;
        }
        for (sig, first, next) in model.orderings() {
            let members = if model[sig].is_enum { model.extensions(sig) } else { &[sig] };
            let atoms = Vec::from_iter(members.iter().flat_map(|&member| self.sig(member).atoms().cloned()));
            let holder = self.sig(model[first].owner).single().cloned();
            for (field, rows) in
                [(first, atoms.chunks(1).take(1).collect::<Vec<_>>()), (next, atoms.windows(2).collect())]
            {
                if !self.fields[field.index()].is_set {
                    let tuple = |row: &[Atom]| Vec::from_iter(holder.iter().chain(row).cloned());
                    let tuples = rows.into_iter().filter(|_| holder.is_some()).map(tuple);
                    self.fields[field.index()].value = Arc::new(tuples.collect());
                }
            }
        }
    }

    /// The model that it is an instance of.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The atoms of a signature, its extensions' included. Empty for a signature that the model lacks.
    pub fn sig(&self, sig: Sig) -> &Relation {
        self.sigs.get(sig.index()).filter(|_| self.model.has_sig(sig)).map_or(&EMPTY, |slot| &slot.value)
    }

    /// The tuples of a field, the owner in the first column. Empty for a field that the model lacks.
    pub fn field(&self, field: Field) -> &Relation {
        self.fields
            .get(field.index())
            .filter(|_| self.model.has_field(field))
            .map_or(&EMPTY, |slot| &slot.value)
    }

    /// Sets the atoms of a signature, and of no other that has been set. One that the model lacks is passed over.
    pub fn set_sig(&mut self, sig: Sig, value: Relation) {
        if let Some(slot) = self.sigs.get_mut(sig.index()).filter(|_| self.model.has_sig(sig)) {
            *slot = Slot::new(Some(value));
            self.settle();
        }
    }

    /// Sets the tuples of a field. One that the model lacks is passed over.
    pub fn set_field(&mut self, field: Field, value: Relation) {
        if let Some(slot) = self.fields.get_mut(field.index()).filter(|_| self.model.has_field(field)) {
            *slot = Slot::new(Some(value));
        }
    }

    fn identity(&self) -> impl Eq + Hash {
        let parameters = self.bindings.iter().filter(|binding| binding.is_parameter);
        (
            (self.bit_width, self.arithmetic_width, self.sequence_length, &self.strings),
            self.model.sigs().map(|sig| (sig, self.sig(sig))).collect::<Vec<_>>(),
            self.model.fields().map(|field| (field, self.field(field))).collect::<Vec<_>>(),
            parameters.map(|binding| (&binding.name, &binding.value)).collect::<Vec<_>>(),
        )
    }
}

impl PartialEq for Instance {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Instance {}

impl Hash for Instance {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

/// Writes a line `name = value` for each signature, field and binding.
impl fmt::Display for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for sig in self.model.sigs() {
            writeln!(f, "{} = {}", self.model[sig].name, self.sig(sig))?;
        }
        for field in self.model.fields() {
            writeln!(f, "{} = {}", self.model.field_name(field), self.field(field))?;
        }
        self.bindings.iter().try_for_each(|binding| writeln!(f, "{} = {}", binding.name, binding.value))
    }
}
