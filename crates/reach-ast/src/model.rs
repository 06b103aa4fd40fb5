//! A checked model: its signatures, fields and facts.

use std::ops::Index;
use std::sync::Arc;

use crate::{Bound, Expr, Field, Formula, Multiplicity, Relational, Sig, Span, Term, Var};

/// Where a signature's atoms come from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum SigKind {
    /// Atoms of its own.
    TopLevel,
    /// A part of its parent, disjoint from the parent's other extensions.
    Extends(Sig),
    /// Any subset of a union of earlier signatures, `Int`, `seq/Int`, `String` or `univ`.
    In(Expr),
    /// Exactly such a union.
    Equals(Expr),
}

/// The declaration of a signature. A name converts to a plain top-level one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SigDecl {
    /// The name, unique in the model. One from an opened module has the form `alias/Name`.
    pub name: String,
    /// Where its atoms come from.
    pub kind: SigKind,
    /// How many atoms it has.
    pub multiplicity: Multiplicity,
    /// Whether its extensions, if it has any, hold all its atoms.
    pub is_abstract: bool,
    /// Whether its atoms may change from state to state.
    pub is_variable: bool,
    /// Whether it is an enumeration: it takes no scope, and a total order on it follows its extensions.
    pub is_enum: bool,
    /// Whether its scope is exact in every command, as `util/ordering` makes it.
    pub has_exact_scope: bool,
    /// Whether it is hidden from other modules.
    pub is_private: bool,
    /// Whether it describes the model itself, like `sig$`. It then has no part in a scenario's size.
    pub is_meta: bool,
    /// Where its name is declared.
    pub span: Option<Span>,
    /// Where it is declared, with what the declaration says of it.
    pub extent: Option<Span>,
}

impl SigDecl {
    /// A top-level signature with any number of atoms.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            kind: SigKind::TopLevel,
            multiplicity: Multiplicity::Set,
            is_abstract: false,
            is_variable: false,
            is_enum: false,
            has_exact_scope: false,
            is_private: false,
            is_meta: false,
            span: None,
            extent: None,
        }
    }

    /// `extends parent`.
    #[must_use]
    pub fn extends(self, parent: Sig) -> Self {
        Self { kind: SigKind::Extends(parent), ..self }
    }

    /// `in parents`.
    #[must_use]
    pub fn subset_of(self, parents: impl Relational) -> Self {
        Self { kind: SigKind::In(parents.expr()), ..self }
    }

    /// `one sig`, `lone sig` or `some sig`.
    #[must_use]
    pub fn with_multiplicity(self, multiplicity: Multiplicity) -> Self {
        Self { multiplicity, ..self }
    }

    /// `one sig`.
    #[must_use]
    pub fn one(self) -> Self {
        self.with_multiplicity(Multiplicity::One)
    }

    /// `abstract sig`.
    #[must_use]
    pub fn abstracted(self) -> Self {
        Self { is_abstract: true, ..self }
    }

    /// `var sig`.
    #[must_use]
    pub fn variable(self) -> Self {
        Self { is_variable: true, ..self }
    }

    /// The signature that this one extends.
    pub fn parent(&self) -> Option<Sig> {
        if let SigKind::Extends(parent) = self.kind { Some(parent) } else { None }
    }

    /// Whether it has atoms of its own.
    pub fn is_top_level(&self) -> bool {
        matches!(self.kind, SigKind::TopLevel)
    }

    /// The union that a subset signature draws on; `None` for every other signature.
    pub fn superset(&self) -> Option<&Expr> {
        match &self.kind {
            SigKind::In(parents) | SigKind::Equals(parents) => Some(parents),
            SigKind::TopLevel | SigKind::Extends(_) => None,
        }
    }
}

impl From<&str> for SigDecl {
    fn from(name: &str) -> Self {
        Self::new(name)
    }
}

/// The declaration of a field. It means `all this: owner | this.field in bound`, and that no other atom has
/// the field, in every state.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FieldDecl {
    /// The signature in the first column.
    pub owner: Sig,
    /// The name, unique among the owner's fields.
    pub name: String,
    /// The variable that stands for the owner's atom in the bound.
    pub this: Var,
    /// The other columns. It may mention any signature, and the fields added before this one.
    pub bound: Bound,
    /// Whether its tuples may change from state to state.
    pub is_variable: bool,
    /// Whether it is hidden from other modules.
    pub is_private: bool,
    /// Whether it describes the model itself.
    pub is_meta: bool,
    /// Where its name is declared.
    pub span: Option<Span>,
    /// Where it is declared, with what the declaration says of it.
    pub extent: Option<Span>,
}

impl FieldDecl {
    /// A field whose bound does not mention the owner's atom.
    pub fn new(owner: Sig, name: impl Into<String>, bound: impl Into<Bound>) -> Self {
        Self::dependent(owner, name, |_| bound.into())
    }

    /// A field whose bound depends on the owner's atom.
    pub fn dependent(owner: Sig, name: impl Into<String>, bound: impl FnOnce(Var) -> Bound) -> Self {
        let this = Var::fresh(1);
        Self {
            owner,
            name: name.into(),
            this,
            bound: bound(this),
            is_variable: false,
            is_private: false,
            is_meta: false,
            span: None,
            extent: None,
        }
    }

    /// `var name: bound`.
    #[must_use]
    pub fn variable(self) -> Self {
        Self { is_variable: true, ..self }
    }
}

/// Signatures, fields and facts that fit together. Cloning it is cheap.
///
/// Indexing it with a [`Sig`] or a [`Field`] of an unrelated model panics, as a slice does out of range;
/// [`get_sig`](Self::get_sig) and [`get_field`](Self::get_field) give `None` instead. No method panics on one.
#[derive(Clone, Debug)]
pub struct Model(pub(crate) Arc<Parts>);

#[derive(Clone, Debug, Default)]
pub(crate) struct Parts {
    pub(crate) handles: Vec<Sig>,
    pub(crate) sigs: Vec<SigDecl>,
    pub(crate) extensions: Vec<Vec<Sig>>,
    pub(crate) fields: Vec<(Field, FieldDecl)>,
    pub(crate) facts: Vec<Formula>,
}

impl Model {
    /// The signatures in the order they were added, each after those it extends or is a subset of.
    pub fn sigs(&self) -> impl DoubleEndedIterator<Item = Sig> + ExactSizeIterator + use<> {
        let parts = self.0.clone();
        (0..parts.handles.len()).map(move |index| parts.handles[index])
    }

    /// The fields in the order they were added.
    pub fn fields(&self) -> impl DoubleEndedIterator<Item = Field> + ExactSizeIterator {
        self.0.fields.iter().map(|(field, _)| *field)
    }

    /// The facts, without those that the declarations imply.
    pub fn facts(&self) -> &[Formula] {
        &self.0.facts
    }

    /// The signatures that extend this one directly.
    pub fn extensions(&self, sig: Sig) -> &[Sig] {
        if self.has_sig(sig) { &self.0.extensions[sig.index()] } else { &[] }
    }

    /// A signature, the one that it extends, and so on up to one that extends none. Empty for one of another model.
    pub fn lineage(&self, sig: Sig) -> impl Iterator<Item = Sig> {
        std::iter::successors(self.has_sig(sig).then_some(sig), |&sig| self[sig].parent())
    }

    /// The signature of this name.
    pub fn sig_named(&self, name: &str) -> Option<Sig> {
        self.sigs().find(|&sig| self[sig].name == name)
    }

    /// The field that `Owner.name` names.
    pub fn field_named(&self, name: &str) -> Option<Field> {
        let (owner, name) = name.rsplit_once('.')?;
        self.fields().find(|&field| self[field].name == name && self[self[field].owner].name == owner)
    }

    /// `Owner.name`, or `?` for a field of another model.
    pub fn field_name(&self, field: Field) -> String {
        self.get_field(field).map_or_else(|| "?".into(), |it| format!("{}.{}", self[it.owner].name, it.name))
    }

    /// Every term in the model's declarations and facts, without their sub-terms.
    pub fn terms(&self) -> impl Iterator<Item = Term<'_>> {
        let supersets = self.0.sigs.iter().filter_map(SigDecl::superset);
        let bounds = self.0.fields.iter().map(|(_, decl)| decl.bound.expr());
        supersets.chain(bounds).map(Term::from).chain(self.facts().iter().map(Term::from))
    }

    /// Whether any signature or field is `var`.
    pub fn has_variables(&self) -> bool {
        self.sigs().any(|sig| self[sig].is_variable) || self.fields().any(|field| self[field].is_variable)
    }

    /// Whether the two are clones of one model.
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether the signature is this model's, or comes from a model whose signatures have the same names up to it.
    pub fn has_sig(&self, sig: Sig) -> bool {
        self.0.handles.get(sig.index()) == Some(&sig)
    }

    /// Whether the field is this model's, or comes from a model whose fields have the same names up to it.
    pub fn has_field(&self, field: Field) -> bool {
        self.0.fields.get(field.index()).is_some_and(|(own, _)| *own == field)
    }

    /// The declaration of a signature, or `None` if the model does not [have](Self::has_sig) it.
    pub fn get_sig(&self, sig: Sig) -> Option<&SigDecl> {
        self.has_sig(sig).then(|| &self.0.sigs[sig.index()])
    }

    /// The declaration of a field, or `None` if the model does not [have](Self::has_field) it.
    pub fn get_field(&self, field: Field) -> Option<&FieldDecl> {
        self.has_field(field).then(|| &self.0.fields[field.index()].1)
    }
}

impl Index<Sig> for Model {
    type Output = SigDecl;

    /// # Panics
    ///
    /// If the signature is of another model. [`Model::get_sig`] does not.
    #[track_caller]
    fn index(&self, sig: Sig) -> &SigDecl {
        self.get_sig(sig).expect("the signature is of another model")
    }
}

impl Index<Field> for Model {
    type Output = FieldDecl;

    /// # Panics
    ///
    /// If the field is of another model. [`Model::get_field`] does not.
    #[track_caller]
    fn index(&self, field: Field) -> &FieldDecl {
        self.get_field(field).expect("the field is of another model")
    }
}
