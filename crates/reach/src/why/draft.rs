//! A model and a command in a form that can be changed.

use crate::ast::{FieldDecl, ModelError, Term};
use crate::{Command, Enumerator, Expr, Field, Formula, Model, ModelBuilder, Sig, SigDecl};

/// It keeps every name and arity of the model that it comes from, so that model's handles fit it.
#[derive(Clone)]
pub(crate) struct Draft {
    pub(super) original: Model,
    pub(crate) sigs: Vec<SigDecl>,
    pub(super) fields: Vec<FieldDecl>,
    /// The fields that any atom may have.
    pub(super) ownerless: Vec<Field>,
    pub(crate) facts: Vec<Formula>,
    pub(crate) command: Command,
    /// By the number of its constraint: a constant that the solver may set as it likes. Not all are in use.
    pub(super) switches: Vec<Formula>,
}

impl Draft {
    pub(super) fn of(enumerator: &Enumerator) -> Self {
        let (model, mut command) = (enumerator.model(), enumerator.scopes().command().clone());
        // A string exists even when the constraint that mentions it is dropped.
        command.strings = enumerator.scopes().strings().to_vec();
        Self::new(model, command)
    }

    pub(crate) fn new(model: &Model, command: Command) -> Self {
        Self {
            original: model.clone(),
            sigs: model.sigs().map(|sig| model[sig].clone()).collect(),
            fields: model.fields().map(|field| model[field].clone()).collect(),
            facts: model.facts().to_vec(),
            command,
            ownerless: Vec::new(),
            switches: Vec::new(),
        }
    }

    pub(super) fn sig(&mut self, sig: Sig) -> &mut SigDecl {
        &mut self.sigs[sig.index()]
    }

    pub(super) fn field(&mut self, field: Field) -> &mut FieldDecl {
        &mut self.fields[field.index()]
    }

    /// Every term of the facts and the command, and of the declarations of the fields that those lead to.
    pub(super) fn terms_in_use(&self) -> Vec<Term<'_>> {
        use crate::ast::{Bound, ExprKind, Multiplicity};
        let constrains = |decl: &&FieldDecl| !matches!(decl.bound, Bound::Of(Multiplicity::Set, _));
        let bounds = self.fields.iter().filter(constrains).map(|decl| decl.bound.expr().term());
        let mut roots: Vec<_> =
            self.facts.iter().map(Term::from).chain(self.command.terms()).chain(bounds).collect();
        let (mut terms, mut is_seen) = (Vec::new(), vec![false; self.fields.len()]);
        while !roots.is_empty() {
            for term in Term::descendants(std::mem::take(&mut roots)) {
                if let Term::Expr(expr) = term
                    && let ExprKind::Field(field) = expr.kind()
                    && !std::mem::replace(&mut is_seen[field.index()], true)
                {
                    roots.push(self.fields[field.index()].bound.expr().term());
                }
                terms.push(term);
            }
        }
        terms
    }

    pub(crate) fn build(&self) -> Result<Model, ModelError> {
        let mut builder = ModelBuilder::new();
        for decl in &self.sigs {
            builder.sig(decl.clone());
        }
        for field in self.original.fields() {
            let mut decl = self.fields[field.index()].clone();
            if self.ownerless.contains(&field) {
                let mut owner = SigDecl::new(format!("owner {}", field.index())).subset_of(Expr::univ());
                owner.is_variable = decl.is_variable;
                decl.owner = builder.sig(owner);
            }
            builder.declare_field(self.original[field].clone());
            builder.redeclare_field(field, decl);
        }
        self.facts.iter().for_each(|fact| builder.fact(fact.clone()));
        builder.build()
    }
}
