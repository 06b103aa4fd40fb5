//! Checking an instance against its model and a command.

use reach_ast::{
    Command, CommandKind, Decl, Expr, ExprKind, Field, Formula, FormulaKind, Model, Overflow, SetOp, Sig,
    SigKind, Span,
};
use rustc_hash::FxHashSet;

use crate::bound::allows;
use crate::error::Evaluated;
use crate::formula::Context;
use crate::machine::Machine;
use crate::table::Table;
use crate::{Atom, EvalError};

/// A constraint that an instance breaks.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}")]
#[non_exhaustive]
pub struct Violation {
    /// Which constraint.
    pub kind: ViolationKind,
    /// The declaration or the false conjunct, if it came from a source file.
    pub span: Option<Span>,
}

/// The kinds of [`Violation`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ViolationKind {
    /// A top-level signature holds an integer or a string, or another holds an atom that its parents lack.
    #[error("a signature holds an atom that cannot belong to it")]
    StrayAtom(Sig),
    /// A signature shares an atom with an earlier one that is top-level too, or extends the same parent.
    #[error("two disjoint signatures share an atom")]
    Overlap(Sig),
    /// An abstract signature has an atom in none of its extensions.
    #[error("an abstract signature has an atom in none of its extensions")]
    Abstract(Sig),
    /// A signature that is declared equal to a union lacks one of its atoms.
    #[error("a signature lacks an atom of the union that defines it")]
    MissingAtom(Sig),
    /// A `one`, `lone` or `some` signature has another number of atoms.
    #[error("a signature has more or fewer atoms than its multiplicity allows")]
    Multiplicity(Sig),
    /// A field has a tuple that starts outside its owner.
    #[error("a field has a tuple that starts outside its signature")]
    StrayTuple(Field),
    /// The value of a field at this atom is not within the field's bound.
    #[error("a field of {1} is not within its bound")]
    FieldBound(Field, Atom),
    /// The fact at this position in [`Model::facts`] is false.
    #[error("a fact is false")]
    Fact(usize),
    /// The parameter at this position has no value.
    #[error("a parameter has no value")]
    MissingParameter(usize),
    /// The parameter at this position is not within its bound.
    #[error("a parameter is not within its bound")]
    ParameterBound(usize),
    /// The predicate of a `run` is false, or the assertion of a `check` is true.
    #[error("the instance is not what the command asks for")]
    Goal,
}

/// What ends a check early.
pub(crate) enum Stop {
    Violated(Violation),
    Failed(EvalError),
}

impl From<EvalError> for Stop {
    fn from(error: EvalError) -> Self {
        Self::Failed(error)
    }
}

type Checked = Result<(), Stop>;

fn require(holds: bool, span: Option<Span>, kind: ViolationKind) -> Checked {
    if holds { Ok(()) } else { Err(Stop::Violated(Violation { kind, span })) }
}

impl Machine {
    pub(crate) fn check(&mut self, model: &Model, command: &Command, uses_witnesses: bool) -> Checked {
        self.restart(Overflow::Wrap);
        self.check_disjoint(model, model.sigs().filter(|&sig| model[sig].is_top_level()))?;
        model.sigs().try_for_each(|sig| self.check_sig(model, sig))?;
        model.fields().try_for_each(|field| self.check_field(model, field))?;
        for (position, parameter) in command.parameters.iter().enumerate() {
            self.check_parameter(position, parameter)?;
        }

        self.restart(command.overflow);
        let context = Context { uses_witnesses, ..Context::FRESH };
        for (position, fact) in model.facts().iter().enumerate() {
            for (conjunct, span) in conjuncts(fact, None) {
                let holds = self.formula(conjunct, context)? && self.keeps_enum_order(model, conjunct)?;
                require(holds, span, ViolationKind::Fact(position))?;
            }
        }
        match command.kind {
            CommandKind::Run => conjuncts(&command.formula, command.span).try_for_each(|(conjunct, span)| {
                require(self.formula(conjunct, context)?, span, ViolationKind::Goal)
            }),
            CommandKind::Check => {
                let holds = self.formula(&command.formula, context.negated())?;
                require(!holds, command.formula.span().or(command.span), ViolationKind::Goal)
            }
        }
    }

    /// Requires that no two signatures share an atom, and gives the number of their atoms.
    fn check_disjoint(&self, model: &Model, sigs: impl Iterator<Item = Sig>) -> Result<usize, Stop> {
        let mut seen = FxHashSet::default();
        for sig in sigs {
            let is_apart = self.sigs[sig.index()].cells().iter().all(|&atom| seen.insert(atom));
            require(is_apart, model[sig].span, ViolationKind::Overlap(sig))?;
        }
        Ok(seen.len())
    }

    fn check_sig(&mut self, model: &Model, sig: Sig) -> Checked {
        let (decl, atoms) = (&model[sig], self.sigs[sig.index()].clone());
        match &decl.kind {
            SigKind::TopLevel => {
                let is_object = |&atom| matches!(self.atoms.atom(atom), Atom::Object { .. });
                require(atoms.cells().iter().all(is_object), decl.span, ViolationKind::StrayAtom(sig))?;
            }
            // The parent has checked it.
            SigKind::Extends(_) => {}
            SigKind::In(parents) | SigKind::Equals(parents) => {
                let parents = self.expr(parents)?.value;
                require(atoms.is_subset(&parents), decl.span, ViolationKind::StrayAtom(sig))?;
                let is_complete = matches!(decl.kind, SigKind::In(_)) || atoms == parents;
                require(is_complete, decl.span, ViolationKind::MissingAtom(sig))?;
            }
            _ => return Err(EvalError::UnknownOperator.into()),
        }
        let extensions = model.extensions(sig);
        for &extension in extensions {
            let is_inside = self.sigs[extension.index()].is_subset(&atoms);
            require(is_inside, model[extension].span, ViolationKind::StrayAtom(extension))?;
        }
        let is_covered = self.check_disjoint(model, extensions.iter().copied())? == atoms.len();
        require(
            !decl.is_abstract || extensions.is_empty() || is_covered,
            decl.span,
            ViolationKind::Abstract(sig),
        )?;
        require(allows(decl.multiplicity, atoms.len()), decl.span, ViolationKind::Multiplicity(sig))
    }

    fn check_field(&mut self, model: &Model, field: Field) -> Checked {
        let decl = &model[field];
        let (owners, tuples) = (self.sigs[decl.owner.index()].clone(), self.fields[field.index()].clone());
        let is_owned = tuples.rows().all(|row| owners.contains(&row[..1]));
        require(is_owned, decl.span, ViolationKind::StrayTuple(field))?;
        for owner in owners.rows() {
            let fits = |machine: &mut Self| machine.is_within(&tuples.after(owner), &decl.bound);
            if !self.with_variable(decl.this, Table::single(owner), false, fits)? {
                return require(
                    false,
                    decl.span,
                    ViolationKind::FieldBound(field, self.atoms.atom(owner[0])),
                );
            }
        }
        Ok(())
    }

    fn check_parameter(&mut self, position: usize, decl: &Decl) -> Checked {
        let Some(value) = self.variables.get(&decl.var).map(|slot| slot.value.clone()) else {
            return require(false, decl.span, ViolationKind::MissingParameter(position));
        };
        require(self.is_within(&value, &decl.bound)?, decl.span, ViolationKind::ParameterBound(position))
    }

    /// False only for a fact that orders an enumeration, by two fields of a signature, against its extensions.
    fn keeps_enum_order(&mut self, model: &Model, fact: &Formula) -> Evaluated<bool> {
        let FormulaKind::TotalOrder { set, first, next } = fact.kind() else { return Ok(true) };
        let &ExprKind::Sig(sig) = set.kind() else { return Ok(true) };
        if !(model[sig].is_enum && is_field_of_sig(first) && is_field_of_sig(next)) {
            return Ok(true);
        }
        let next = self.expr(next)?.value;
        let extensions = model.extensions(sig).iter();
        let atoms: Vec<u32> =
            extensions.flat_map(|value| self.sigs[value.index()].cells()).copied().collect();
        Ok(atoms.windows(2).all(|pair| next.contains(pair)))
    }
}

fn is_field_of_sig(expr: &Expr) -> bool {
    let ExprKind::Binary(SetOp::Join, owner, field) = expr.kind() else { return false };
    matches!((owner.kind(), field.kind()), (ExprKind::Sig(_), ExprKind::Field(_)))
}

/// The conjuncts of a formula from left to right, each with the nearest span around it.
fn conjuncts(formula: &Formula, span: Option<Span>) -> impl Iterator<Item = (&Formula, Option<Span>)> {
    let mut pending = vec![(formula, span)];
    let mut seen = FxHashSet::default();
    std::iter::from_fn(move || {
        loop {
            let (formula, outer) = pending.pop()?;
            let span = formula.span().or(outer);
            let FormulaKind::And(parts) = formula.kind() else { return Some((formula, span)) };
            if !formula.term().is_shared() || seen.insert(formula.term().id()) {
                pending.extend(parts.iter().rev().map(|part| (part, span)));
            }
        }
    })
}
