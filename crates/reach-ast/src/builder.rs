//! Putting a model together.

use std::sync::Arc;

use crate::model::Parts;
use crate::{Bound, Field, FieldDecl, Formula, Model, ModelError, Sig, SigDecl};

/// Collects signatures, fields and facts. Mistakes are reported by [`build`](Self::build).
#[derive(Clone, Debug, Default)]
pub struct ModelBuilder(Parts);

impl ModelBuilder {
    /// An empty model.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a signature, from a name or a [`SigDecl`].
    pub fn sig(&mut self, decl: impl Into<SigDecl>) -> Sig {
        let decl = decl.into();
        let sig = Sig::after(self.0.handles.last().copied(), &decl.name);
        if let Some(siblings) = decl.parent().and_then(|parent| self.0.extensions.get_mut(parent.index())) {
            siblings.push(sig);
        }
        self.0.handles.push(sig);
        self.0.sigs.push(decl);
        self.0.extensions.push(Vec::new());
        sig
    }

    pub(crate) fn sig_mut(&mut self, sig: Sig) -> Option<&mut SigDecl> {
        self.0.sigs.get_mut(sig.index()).filter(|_| self.0.handles[sig.index()] == sig)
    }

    /// Adds the field `name: bound` to a signature.
    pub fn field(&mut self, owner: Sig, name: &str, bound: impl Into<Bound>) -> Field {
        self.declare_field(FieldDecl::new(owner, name, bound))
    }

    /// Adds the field `var name: bound` to a signature.
    pub fn variable_field(&mut self, owner: Sig, name: &str, bound: impl Into<Bound>) -> Field {
        self.declare_field(FieldDecl::new(owner, name, bound).variable())
    }

    /// Adds a field from its full declaration.
    pub fn declare_field(&mut self, decl: FieldDecl) -> Field {
        let (previous, arity) = (self.0.fields.last(), decl.bound.expr().arity().saturating_add(1));
        let field = Field::after(previous.map(|(field, _)| *field), decl.owner, &decl.name, arity);
        self.0.fields.push((field, decl));
        field
    }

    /// Gives a field another declaration of the same arity. Its handle, and the terms that use it, stay good.
    pub fn redeclare_field(&mut self, field: Field, decl: FieldDecl) {
        if let Some((_, own)) = self.0.fields.get_mut(field.index()).filter(|(own, _)| *own == field) {
            *own = decl;
        }
    }

    /// Adds a formula that holds in every scenario; of a trace, in its first state.
    pub fn fact(&mut self, fact: Formula) {
        self.0.facts.push(fact);
    }

    /// Checks names, arities and variables, and gives the model.
    pub fn build(self) -> Result<Model, ModelError> {
        let model = Model(Arc::new(self.0));
        model.check()?;
        Ok(model)
    }
}

/// Goes on from an existing model, whose signatures and fields keep their meaning.
impl From<&Model> for ModelBuilder {
    fn from(model: &Model) -> Self {
        Self(Parts::clone(&model.0))
    }
}
