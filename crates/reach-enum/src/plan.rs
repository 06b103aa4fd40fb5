//! What all the stages of one run share.

use std::fmt::Write;

use reach_ast::{ExprKind, Sig, Term};
use reach_bounds::{Bounds, Scopes};
use reach_sat::Cancel;
use reach_translate::Translator;

use crate::{Enumerator, Error, Preference, Stage, Symmetry};

pub(crate) struct Plan {
    pub(crate) options: Enumerator,
    pub(crate) cancel: Cancel,
    scopes: Scopes,
    measured: Vec<Sig>,
    translator: Translator,
}

impl Plan {
    pub(crate) fn new(options: &Enumerator, cancel: Cancel) -> Result<Self, Error> {
        let scopes = options.scopes.clone();
        let scopes = if options.symmetry == Symmetry::Alloy { scopes.as_loose_as_alloy() } else { scopes };
        Self::within(scopes, options, cancel)
    }

    pub(crate) fn within(scopes: Scopes, options: &Enumerator, cancel: Cancel) -> Result<Self, Error> {
        options.check_sigs()?;
        // Saved positions of the full order have a value for each tuple that the facts settle.
        let preference = options.preference();
        let scopes = if preference == Preference::Full { scopes } else { scopes.settled(&options.command) };
        let translator = Translator::new(&scopes, &options.command, options.symmetry)?
            .with_preference(preference)
            .with_limits(options.limits);
        Ok(Self { options: options.clone(), cancel, scopes, measured: options.measured(), translator })
    }

    /// Refuses a scope that is too large now, and not after hours spent on the smaller sizes.
    pub(crate) fn check_largest_size(&self) -> Result<(), Error> {
        self.options.sizes().next_back().map_or(Ok(()), |size| self.bounds(size).map(drop))
    }

    /// The signatures that can have `size` atoms.
    fn leaders(&self, size: u32) -> Vec<Sig> {
        self.measured
            .iter()
            .copied()
            .filter(|&sig| self.scopes.of(sig).is_some_and(|scope| scope.atoms >= size))
            .collect()
    }

    pub(crate) fn bounds(&self, size: u32) -> Result<Option<Bounds>, Error> {
        if size > self.scopes.largest_size(&self.measured) {
            return Ok(None);
        }
        Ok(Bounds::of_size(&self.scopes, size, &self.measured)?)
    }

    pub(crate) fn stage(&self, size: u32) -> Result<Option<Stage>, Error> {
        let Some(bounds) = self.bounds(size)? else { return Ok(None) };
        let translation = self.translator.translate(&bounds, &self.cancel)?;
        Ok(Some(Stage::new(size, bounds, translation, &self.leaders(size))))
    }

    /// Saved states hold this text, so its wording must not change.
    pub(crate) fn key(&self, size: u32) -> Result<String, Error> {
        let lean = if self.options.preference() == Preference::Lean { "lean " } else { "" };
        let Some(bounds) = self.bounds(size)? else { return Ok(format!("{lean}size {size} empty")) };
        let (scopes, options) = (&self.scopes, &self.options);
        let is_sequence =
            |term| matches!(term, Term::Expr(expr) if matches!(expr.kind(), ExprKind::SeqIndices));
        let has_sequences =
            Term::descendants(scopes.model().terms().chain(options.command.terms())).any(is_sequence);
        let mode = match options.symmetry {
            Symmetry::Alloy => "alloy",
            Symmetry::Off => "off",
            _ => "exact",
        };
        let mut key = format!(
            "{lean}size {size} symmetry {mode} shard {} bits {}/{} seq {} strings {} phases",
            options.shard,
            scopes.bit_width(),
            scopes.arithmetic_width(),
            if has_sequences { scopes.sequence_length() } else { 0 },
            scopes.strings().len(),
        );
        // Writing to a string cannot fail.
        for sig in self.leaders(size) {
            let _ = write!(key, " {}", sig.index());
        }
        for (sig, scope) in scopes.model().sigs().filter_map(|sig| Some((sig, scopes.of(sig)?))) {
            let possible = bounds.sig(sig).upper.len();
            let exact = if scope.is_exact { "exactly " } else { "" };
            let _ = write!(
                key,
                "; {exact}{} to {} of {possible}",
                scope.required,
                possible.min(scope.atoms as usize)
            );
            if let Some(relations) = self.translator.compared_relations(sig).filter(|_| possible > 1) {
                let _ = write!(key, " by {relations}");
            }
        }
        Ok(key)
    }
}
