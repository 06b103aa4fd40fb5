//! Signatures, fields and facts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use reach_ast::{
    Bound, Expr, FieldDecl, Formula, Model, ModelBuilder, ModelError, Multiplicity, Relational, SigDecl,
    SigKind, Var,
};
use rustc_hash::FxHashMap;

use super::{Lowered, Lowerer};
use crate::diagnostic::Fallible;
use crate::ids::SigId;
use crate::program::{Field, Program};
use crate::{Diagnostic, DiagnosticKind};

impl Lowerer<'_> {
    pub(crate) fn model(mut self, unroll: Option<u32>) -> Fallible<(Model, Lowered)> {
        self.state.unroll = unroll;
        let (program, mut builder) = (self.program, ModelBuilder::new());
        let order = sig_order(program);
        self.find_variable_sigs(&order);
        for id in order {
            let sig = builder.sig(self.sig_decl(id));
            self.state.sigs.insert(id, sig);
            self.state.sig_ids.push(id);
        }
        let mut postponed = Vec::new();
        for field in &program.fields {
            let mut decl = self.field_decl(field)?;
            // A definition may reach any field through a function, but a bound only earlier ones.
            let is_postponed = std::mem::take(&mut self.looks_ahead);
            if is_postponed {
                decl.bound = self.whole_type(field);
            }
            let is_variable = decl.is_variable;
            let handle = builder.declare_field(decl);
            self.state.variable_fields.extend(is_variable.then_some(handle));
            self.state.fields.push(handle);
            postponed.extend(is_postponed.then_some((field, handle)));
        }
        for (field, handle) in postponed {
            let decl = self.field_decl(field)?;
            let mut this = reach_ast::Decl::new("this", decl.owner);
            this.var = decl.this;
            let holds = decl.this.join(handle).is_within(decl.bound).at(field.span);
            let fact = reach_ast::FormulaKind::Quantified(reach_ast::Quantifier::All, vec![this], holds);
            builder.fact(self.invariant(Formula::from(fact).at(field.span)));
        }
        for fact in &program.facts {
            let formula = self.formula(&fact.body)?;
            builder.fact(if fact.is_invariant { self.invariant(formula) } else { formula });
        }
        Ok((builder.build().map_err(ill_formed)?, self.state))
    }

    fn sig_decl(&self, id: SigId) -> SigDecl {
        let (sig, mut decl) = (&self.program[id], SigDecl::new(self.program.label(id)));
        let supersets = || Expr::union_of(sig.supersets.iter().map(|&superset| self.sig(superset)));
        decl.kind = match sig.parent {
            Some(SigId::UNIV) => SigKind::TopLevel,
            Some(parent) => SigKind::Extends(self.state.sigs[&parent]),
            None if sig.equals_supersets => SigKind::Equals(supersets()),
            None => SigKind::In(supersets()),
        };
        decl.multiplicity = sig.qualifiers.multiplicity;
        decl.is_abstract = sig.qualifiers.is_abstract;
        decl.is_variable = self.is_variable(id);
        decl.is_enum = sig.qualifiers.is_enum;
        decl.is_private = sig.qualifiers.is_private;
        decl.is_meta = sig.qualifiers.is_meta;
        decl.has_exact_scope = sig.has_exact_scope;
        (decl.span, decl.extent) = (sig.span, sig.extent);
        decl
    }

    fn field_decl(&mut self, field: &Field) -> Fallible<FieldDecl> {
        let this = Var::fresh(1);
        // In a `one` signature `this` is the signature, which a prime shows if that is `var`.
        let is_sig = self.is_variable(field.owner)
            && self.program[field.owner].qualifiers.multiplicity == Multiplicity::One;
        self.bind(field.this, if is_sig { self.sig(field.owner) } else { this.expr().at(field.span) });
        let mut decl = FieldDecl::new(self.state.sigs[&field.owner], &*field.name, self.bound(&field.bound)?);
        decl.this = this;
        decl.is_private = field.is_private;
        decl.is_meta = self.program[field.owner].qualifiers.is_meta;
        decl.is_variable = field.is_variable || decl.is_meta && self.can_change(decl.bound.expr().term());
        decl.span = (!decl.is_meta).then_some(field.span);
        decl.extent = decl.span.and(Some(field.extent));
        Ok(decl)
    }

    /// Every value that the type of a field allows.
    fn whole_type(&self, field: &Field) -> Bound {
        let product = |row: &[SigId]| row.iter().map(|&sig| self.sig(sig)).reduce(|a, b| a.product(b));
        Expr::union_of(field.bound.ty.rows().iter().filter_map(|row| product(row))).set_of()
    }
}

/// Alloy's order, but for what must wait: a signature comes after its parents and its elder siblings.
fn sig_order(program: &Program) -> Vec<SigId> {
    let declared: Vec<SigId> = program.reachable_sigs().collect();
    let position: FxHashMap<SigId, usize> = declared.iter().copied().zip(0..).collect();
    let (mut followers, mut waits_for) = (vec![Vec::new(); declared.len()], vec![0; declared.len()]);
    let mut order = |earlier: SigId, later: SigId| {
        if let Some(&earlier) = position.get(&earlier) {
            followers[earlier].push(position[&later]);
            waits_for[position[&later]] += 1;
        }
    };
    let top_level: Vec<SigId> =
        declared.iter().copied().filter(|&sig| program[sig].parent == Some(SigId::UNIV)).collect();
    top_level.windows(2).for_each(|pair| order(pair[0], pair[1]));
    for &sig in &declared {
        program[sig].parent.iter().chain(&program[sig].supersets).for_each(|&parent| order(parent, sig));
        program[sig].extensions.windows(2).for_each(|pair| order(pair[0], pair[1]));
    }
    let mut ready: BinaryHeap<_> =
        (0..declared.len()).filter(|&index| waits_for[index] == 0).map(Reverse).collect();
    let next = || {
        let Reverse(index) = ready.pop()?;
        for &follower in &followers[index] {
            waits_for[follower] -= 1;
            ready.extend((waits_for[follower] == 0).then_some(Reverse(follower)));
        }
        Some(declared[index])
    };
    std::iter::from_fn(next).collect()
}

fn ill_formed(error: ModelError) -> Diagnostic {
    Diagnostic::error(DiagnosticKind::Declaration, error.span, error.to_string())
}
