//! What the bounds say of time.

use reach_ast::{ExprKind, Model, SigKind, Term};

/// The lassos that a temporal command's [`Bounds`](crate::Bounds) admit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lassos {
    /// All that have this many states. They spell each trace of up to that length, most of them in several ways.
    UpTo(u32),
    /// Those of this many states that no shorter one can replace. They spell each trace of that length once.
    Shortest(u32),
}

impl Lassos {
    /// The number of states.
    pub fn length(self) -> u32 {
        let (Self::UpTo(length) | Self::Shortest(length)) = self;
        length
    }
}

/// For each signature, whether its atoms can differ between two states.
///
/// An atom never moves from one extension to another, so it leaves an extension only by leaving the parent.
pub(crate) fn changing_sigs(model: &Model) -> Vec<bool> {
    let univ_changes = model.sigs().any(|sig| model[sig].is_top_level() && model[sig].is_variable);
    let mut changes: Vec<bool> = Vec::new();
    for decl in model.sigs().map(|sig| &model[sig]) {
        let part_changes = |part: Term<'_>| match part.expr_kind() {
            Some(ExprKind::Sig(sig)) => changes[sig.index()],
            kind => univ_changes && matches!(kind, Some(ExprKind::Univ)),
        };
        changes.push(match &decl.kind {
            SigKind::Extends(parent) => decl.is_variable && changes[parent.index()],
            SigKind::Equals(parts) => decl.is_variable && Term::descendants([parts.term()]).any(part_changes),
            _ => decl.is_variable,
        });
    }
    changes
}
