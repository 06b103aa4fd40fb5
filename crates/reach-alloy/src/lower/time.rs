//! What can change from state to state.

use reach_ast::{ExprKind, Formula, Term};

use super::Lowerer;
use crate::ids::SigId;

impl Lowerer<'_> {
    /// Whether a signature's atoms can change. One that is declared with `=` follows its parents.
    pub(super) fn is_variable(&self, sig: SigId) -> bool {
        self.state.variable_sigs.contains(&sig)
    }

    /// Finds the signatures that can change, given all of them with parents first.
    pub(super) fn find_variable_sigs(&mut self, sigs: &[SigId]) {
        let program = self.program;
        if program[SigId::UNIV].extensions.iter().any(|&sig| program[sig].qualifiers.is_variable) {
            self.state.variable_sigs.insert(SigId::UNIV);
        }
        for &id in sigs {
            let sig = &program[id];
            let follows =
                sig.equals_supersets && sig.supersets.iter().any(|&parent| self.is_variable(parent));
            self.state.variable_sigs.extend((sig.qualifiers.is_variable || follows).then_some(id));
        }
    }

    /// Whether a term can have different values in two states.
    pub(super) fn can_change(&self, term: Term<'_>) -> bool {
        let is_variable = |term: Term<'_>| match term.expr_kind() {
            Some(ExprKind::Sig(sig)) => self.is_variable(self.state.sig_ids[sig.index()]),
            Some(ExprKind::Field(field)) => self.state.variable_fields.contains(field),
            Some(ExprKind::Univ | ExprKind::Iden) => self.is_variable(SigId::UNIV),
            _ => false,
        };
        term.is_temporal() || self.program.has_variables && Term::descendants([term]).any(is_variable)
    }

    /// A formula that must hold in every state, as a fact. One that cannot change stays as it is, so that it can
    /// have witnesses.
    pub(super) fn invariant(&self, formula: Formula) -> Formula {
        match formula.span() {
            _ if !self.can_change(formula.term()) => formula,
            Some(span) => formula.always().at(span),
            None => formula.always(),
        }
    }
}
