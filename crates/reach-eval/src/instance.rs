//! A value for every signature and field of a model.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use reach_ast::{Field, Model, Sig, Var};

use crate::Relation;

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
    sigs: Vec<Relation>,
    fields: Vec<Relation>,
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
    /// The instance in which every signature and field is empty, with Alloy's default widths.
    pub fn new(model: &Model) -> Self {
        Self {
            bit_width: 4,
            arithmetic_width: 4,
            sequence_length: 4,
            strings: Vec::new(),
            bindings: Vec::new(),
            model: model.clone(),
            sigs: vec![Relation::new(); model.sigs().len()],
            fields: vec![Relation::new(); model.fields().len()],
        }
    }

    /// The model that it is an instance of.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The atoms of a signature, its extensions' included. Empty for a signature that the model lacks.
    pub fn sig(&self, sig: Sig) -> &Relation {
        self.sigs.get(sig.index()).filter(|_| self.model.has_sig(sig)).unwrap_or(&EMPTY)
    }

    /// The tuples of a field, the owner in the first column. Empty for a field that the model lacks.
    pub fn field(&self, field: Field) -> &Relation {
        self.fields.get(field.index()).filter(|_| self.model.has_field(field)).unwrap_or(&EMPTY)
    }

    /// Sets the atoms of a signature, and of no other. One that the model lacks is passed over.
    pub fn set_sig(&mut self, sig: Sig, value: Relation) {
        if let Some(slot) = self.sigs.get_mut(sig.index()).filter(|_| self.model.has_sig(sig)) {
            *slot = value;
        }
    }

    /// Sets the tuples of a field. One that the model lacks is passed over.
    pub fn set_field(&mut self, field: Field, value: Relation) {
        if let Some(slot) = self.fields.get_mut(field.index()).filter(|_| self.model.has_field(field)) {
            *slot = value;
        }
    }

    fn identity(&self) -> impl Eq + Hash {
        let parameters = self.bindings.iter().filter(|binding| binding.is_parameter);
        (
            (self.bit_width, self.arithmetic_width, self.sequence_length, &self.strings),
            self.model.sigs().zip(&self.sigs).collect::<Vec<_>>(),
            self.model.fields().zip(&self.fields).collect::<Vec<_>>(),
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
