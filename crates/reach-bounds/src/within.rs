//! The scopes of a command under a partial instance.

use std::collections::BTreeSet;
use std::sync::Arc;

use reach_ast::{Command, Model};

use crate::partial::{Resolved, Setting};
use crate::rise::Rise;
use crate::{BoundsError, BoundsErrorKind, MAX_STEPS, Partial, Scopes};

impl Scopes {
    /// As [`derive`](Self::derive), for the scenarios that agree with a partial instance.
    ///
    /// The command's scope is [raised](Self::raised) as far as it takes to hold the partial instance. A top-level
    /// signature then requires the atoms that are named, and has no room for others if it is closed.
    pub fn derive_within(model: &Model, command: &Command, partial: &Partial) -> Result<Self, BoundsError> {
        let placed = |kind: BoundsErrorKind| kind.at(command.span);
        partial.check_parts(model).map_err(placed)?;
        let mut rise = Rise::new(model, command, partial)?;
        rise.sigs(&rise.written.setting().name_atoms(partial).map_err(placed)?)?;
        rise.literals(partial);
        rise.steps(partial.states);

        let mut scopes = Self::derive(model, &rise.command)?;
        if scopes.has_open_steps() {
            if partial.states > MAX_STEPS {
                return Err(placed(BoundsErrorKind::LengthLimit(partial.states)));
            }
            scopes.max_steps = scopes.max_steps.max(Some(partial.states));
        }
        let atoms = scopes.setting().name_atoms(partial).map_err(placed)?;
        let known = BTreeSet::from_iter(atoms.keys().map(ToString::to_string));
        if let Some((name, span)) = scopes.cited.iter().find(|(name, _)| !known.contains(&***name)) {
            return Err(BoundsErrorKind::UnknownAtom(name.to_string()).at(span.or(command.span)));
        }
        let (resolved, sigs) = Resolved::new(partial, atoms, &scopes.setting()).map_err(placed)?;
        scopes.raised = rise.words(&scopes).into();
        (scopes.sigs, scopes.partial) = (sigs, Some(Arc::new(resolved)));
        Ok(scopes)
    }

    fn setting(&self) -> Setting<'_> {
        let (orders, changes, cited) = (&self.orders, &self.changes, &self.cited);
        Setting { model: self.model(), orders, scopes: &self.sigs, changes, cited }
    }
}
