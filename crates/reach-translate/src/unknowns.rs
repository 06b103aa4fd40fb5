//! The relations that the solver chooses, and a primary variable for each tuple that the bounds leave open.

use reach_ast::{Multiplicity, Sig, SigKind};
use reach_bounds::{Bounds, BoundsError, Lassos, Tuple, TupleRange, TupleSet};
use reach_sat::Var;
use rustc_hash::FxHashMap;

use crate::boolean::{Bit, Circuit, Matrix};
use crate::layout::Subject;
use crate::mode::Symmetry;
use crate::multiplicity::is_functional;
use crate::skolem::Goal;

/// What an unknown relation stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Value(Subject),
    /// Atoms of a signature, beside those of its extensions. Alloy does not keep the two apart, so it lists a
    /// scenario once for each way they overlap.
    Remainder(Sig),
    /// One of the witnesses with which Alloy states that an abstract signature has its exact scope.
    Member(Sig),
    /// A signature once more, to be projected without its extensions.
    Copy(Sig),
    /// Whether one state of a lasso is on its loop. It has no columns.
    OnLoop,
}

#[derive(Clone, Debug)]
pub(crate) struct Unknown {
    pub(crate) role: Role,
    /// The state that this is the copy for. The loop counts as one more, after the last. Without a state, a signature
    /// that can change stands for the atoms that it holds at any time.
    pub(crate) state: Option<u32>,
    /// Whether two solutions that differ here are listed as two.
    pub(crate) is_projected: bool,
    /// Kodkod compares relations in this order: its own arity for the relation, then its name.
    pub(crate) rank: (u32, String),
    /// Whether Alloy has an expression in its place, as for a meta signature's fields, so that Kodkod compares nothing.
    pub(crate) is_inlined: bool,
    pub(crate) lower: TupleSet,
    pub(crate) open: TupleSet,
    /// One for each open tuple, once the variables are numbered.
    pub(crate) vars: Vec<Var>,
}

impl Unknown {
    pub(crate) fn new(role: Role, rank: (u32, String), range: &TupleRange) -> Self {
        Self {
            role,
            state: None,
            is_projected: true,
            rank,
            is_inlined: false,
            lower: range.lower.clone(),
            open: range.upper.difference(&range.lower),
            vars: Vec::new(),
        }
    }

    /// The signature, if this says which atoms it has in the scenario as a whole.
    pub(crate) fn sig(&self) -> Option<Sig> {
        match self.role {
            Role::Value(Subject::Sig(sig)) | Role::Remainder(sig) if self.state.is_none() => Some(sig),
            _ => None,
        }
    }

    pub(crate) fn in_each(&self, states: u32) -> impl Iterator<Item = Self> {
        (0..states).map(|state| Self { state: Some(state), ..self.clone() })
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

/// By subject: its copy for each state, or its one relation if it cannot change.
pub(crate) fn values_of(unknowns: &[Unknown]) -> FxHashMap<Subject, Vec<&Unknown>> {
    let mut values: FxHashMap<Subject, Vec<&Unknown>> = FxHashMap::default();
    for unknown in unknowns {
        if let Role::Value(subject) = unknown.role {
            let copies = values.entry(subject).or_default();
            copies.truncate(unknown.state.unwrap_or(0) as usize);
            copies.push(unknown);
        }
    }
    values
}

/// The signatures, then the fields, the parameters, the witnesses and the loop. The list is the same at every size.
pub(crate) fn unknowns(
    bounds: &Bounds,
    goal: &Goal,
    symmetry: Symmetry,
) -> Result<Vec<Unknown>, BoundsError> {
    let (model, states) = (bounds.model(), bounds.lassos().map_or(1, Lassos::length));
    // Alloy does not list traces one by one, so there is no count of them to match.
    let counts_as_alloy = symmetry == Symmetry::Alloy && bounds.lassos().is_none();
    let mut all = Vec::new();
    for unknown in sigs(bounds, counts_as_alloy) {
        let changing = unknown.sig().filter(|&sig| bounds.scopes().can_change(sig));
        // A subset signature has neither a scope nor siblings, so only its states matter.
        all.extend(changing.is_none_or(|sig| model[sig].superset().is_none()).then(|| unknown.clone()));
        all.extend(unknown.in_each(if changing.is_some() { states } else { 0 }));
    }
    for field in model.fields() {
        let decl = &model[field];
        let arity = field.arity() - u32::from(model[decl.owner].multiplicity == Multiplicity::One);
        let name = format!("{}.{}", label(bounds, decl.owner), decl.name);
        let unknown = Unknown::new(Role::Value(Subject::Field(field)), (arity, name), bounds.field(field));
        let unknown = Unknown { is_inlined: model[decl.owner].is_meta, ..unknown };
        if decl.is_variable { all.extend(unknown.in_each(states)) } else { all.push(unknown) }
    }
    let first_skolem = all.len();
    for skolem in &goal.skolems {
        let earlier =
            goal.skolems.iter().zip(&all[first_skolem..]).map(|(s, unknown)| (s.decl.var, &unknown.open));
        let range =
            TupleRange::up_to(bounds.upper_of(skolem.decl.bound.expr(), &earlier.collect::<Vec<_>>())?);
        let rank = (skolem.decl.var.arity(), skolem.name.clone());
        let is_projected = counts_as_alloy || !matches!(skolem.subject, Subject::Witness(_));
        all.push(Unknown { is_projected, ..Unknown::new(Role::Value(skolem.subject), rank, &range) });
    }
    let choice = TupleRange::up_to(TupleSet::new(0, [Tuple::EMPTY]));
    let on_loop = Unknown { state: Some(states), ..Unknown::new(Role::OnLoop, (0, String::new()), &choice) };
    all.extend(std::iter::repeat_n(on_loop, states as usize - 1));
    Ok(all)
}

fn label(bounds: &Bounds, sig: Sig) -> String {
    let name = &bounds.model()[sig].name;
    if name.contains('/') { name.clone() } else { format!("this/{name}") }
}

/// An abstract signature with extensions, and one that equals a union, have no relation of their own.
fn sigs(bounds: &Bounds, counts_as_alloy: bool) -> Vec<Unknown> {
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
            if counts_as_alloy && exact > below.len().max(1) {
                let member = Unknown::new(
                    Role::Member(sig),
                    (1, "$v".into()),
                    &TupleRange::up_to(range.upper.clone()),
                );
                all.extend(std::iter::repeat_n(member, exact));
            }
        } else if counts_as_alloy && !extensions.is_empty() {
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
