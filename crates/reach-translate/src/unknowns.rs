//! The relations that the solver chooses, and a primary variable for each tuple that the bounds leave open.

use reach_ast::{Multiplicity, Sig, SigKind};
use reach_bounds::{Bounds, BoundsError, Tuple, TupleRange, TupleSet};
use reach_sat::Var;

use crate::boolean::{Bit, Circuit, Matrix};
use crate::encode::is_functional;
use crate::skolem::Goal;
use crate::{Subject, Symmetry};

/// What an unknown relation stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Value(Subject),
    /// Atoms of a signature, beside those of its extensions. Alloy does not keep the two apart, so it lists a
    /// scenario once for each way they overlap.
    Remainder(Sig),
    /// One of the witnesses with which Alloy states that an abstract signature has its exact scope.
    Member(Sig),
}

#[derive(Clone, Debug)]
pub(crate) struct Unknown {
    pub(crate) role: Role,
    /// Kodkod compares relations in this order: its own arity for the relation, then its name.
    pub(crate) rank: (u32, String),
    pub(crate) lower: TupleSet,
    pub(crate) open: TupleSet,
    /// One for each open tuple, once the variables are numbered.
    pub(crate) vars: Vec<Var>,
}

impl Unknown {
    fn new(role: Role, rank: (u32, String), range: &TupleRange) -> Self {
        Self {
            role,
            rank,
            lower: range.lower.clone(),
            open: range.upper.difference(&range.lower),
            vars: Vec::new(),
        }
    }

    pub(crate) fn sig(&self) -> Option<Sig> {
        match self.role {
            Role::Value(Subject::Sig(sig)) | Role::Remainder(sig) => Some(sig),
            Role::Value(_) | Role::Member(_) => None,
        }
    }

    /// Whether two solutions that differ here are listed as two.
    pub(crate) fn is_projected(&self, symmetry: Symmetry) -> bool {
        symmetry == Symmetry::Alloy || !matches!(self.role, Role::Value(Subject::Witness(_)))
    }

    pub(crate) fn var_of(&self, tuple: Tuple) -> Option<Var> {
        self.open.as_slice().binary_search(&tuple).ok().map(|place| self.vars[place])
    }

    /// If it is a functional field, its open tuples as [`Cnf::note_function`](reach_sat::Cnf::note_function) takes
    /// them: one function in all or, with more than two columns, one for each owner.
    pub(crate) fn functions(&self, bounds: &Bounds) -> Vec<Vec<Vec<(usize, Var)>>> {
        let Role::Value(Subject::Field(field)) = self.role else { return Vec::new() };
        let (packing, arity) = (bounds.universe().packing(), self.open.arity());
        let is_function = is_functional(&bounds.model()[field].bound);
        let cells: Vec<_> =
            self.open.iter().zip(self.vars.iter().copied()).take_while(|_| is_function).collect();
        let head = |cell: &(Tuple, Var), rest| packing.split(cell.0, rest).0;
        let row = |row: &[(Tuple, Var)]| {
            row.iter().map(|&(tuple, var)| (packing.last(tuple).index(), var)).collect()
        };
        let owners = cells.chunk_by(|a, b| arity == 2 || head(a, arity - 1) == head(b, arity - 1));
        owners.map(|cells| cells.chunk_by(|a, b| head(a, 1) == head(b, 1)).map(row).collect()).collect()
    }

    pub(crate) fn matrix(&self) -> Matrix {
        let open = self.open.iter().zip(self.vars.iter().map(|&var| Circuit::input(var)));
        let mut cells: Vec<_> = self.lower.iter().map(|tuple| (tuple, Bit::TRUE)).chain(open).collect();
        cells.sort();
        Matrix::new(self.open.arity(), cells)
    }
}

/// The signatures, then the fields, the parameters and the witnesses. The list is the same at every size.
pub(crate) fn unknowns(
    bounds: &Bounds,
    goal: &Goal,
    symmetry: Symmetry,
) -> Result<Vec<Unknown>, BoundsError> {
    let model = bounds.model();
    let mut all = sigs(bounds, symmetry);
    for field in model.fields() {
        let decl = &model[field];
        let arity = field.arity() - u32::from(model[decl.owner].multiplicity == Multiplicity::One);
        let name = format!("{}.{}", label(bounds, decl.owner), decl.name);
        all.push(Unknown::new(Role::Value(Subject::Field(field)), (arity, name), bounds.field(field)));
    }
    let first_skolem = all.len();
    for skolem in &goal.skolems {
        let earlier =
            goal.skolems.iter().zip(&all[first_skolem..]).map(|(s, unknown)| (s.decl.var, &unknown.open));
        let range =
            TupleRange::up_to(bounds.upper_of(skolem.decl.bound.expr(), &earlier.collect::<Vec<_>>())?);
        all.push(Unknown::new(
            Role::Value(skolem.subject),
            (skolem.decl.var.arity(), skolem.name.clone()),
            &range,
        ));
    }
    Ok(all)
}

fn label(bounds: &Bounds, sig: Sig) -> String {
    let name = &bounds.model()[sig].name;
    if name.contains('/') { name.clone() } else { format!("this/{name}") }
}

/// An abstract signature with extensions, and one that equals a union, have no relation of their own.
fn sigs(bounds: &Bounds, symmetry: Symmetry) -> Vec<Unknown> {
    let model = bounds.model();
    // The atoms that the relations of a signature and of its extensions are bound to hold.
    let mut certain = vec![TupleSet::empty(1); model.sigs().len()];
    let mut all = Vec::new();
    for sig in model.sigs().rev().filter(|&sig| !matches!(model[sig].kind, SigKind::Equals(_))) {
        let (range, extensions) = (bounds.sig(sig), model.extensions(sig));
        let below =
            TupleSet::new(1, extensions.iter().flat_map(|extension| certain[extension.index()].iter()));
        let is_union = model[sig].is_abstract && !extensions.is_empty();
        if is_union {
            let exact = bounds
                .scopes()
                .of(sig)
                .filter(|scope| scope.is_exact)
                .map_or(0, |scope| scope.atoms as usize);
            if symmetry == Symmetry::Alloy && exact > below.len().max(1) {
                let member = Unknown::new(
                    Role::Member(sig),
                    (1, "$v".into()),
                    &TupleRange::up_to(range.upper.clone()),
                );
                all.extend(std::iter::repeat_n(member, exact));
            }
        } else if symmetry == Symmetry::Alloy && !extensions.is_empty() {
            let rest = TupleRange::new(range.lower.difference(&below), &range.upper.difference(&below));
            all.push(Unknown::new(Role::Remainder(sig), (1, label(bounds, sig) + "_remainder"), &rest));
        } else {
            all.push(Unknown::new(Role::Value(Subject::Sig(sig)), (1, label(bounds, sig)), range));
        }
        certain[sig.index()] = if is_union { below } else { range.lower.clone() };
    }
    all.reverse();
    all
}
