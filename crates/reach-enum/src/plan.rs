//! What all the stages of one run share.

use std::fmt::Write;
use std::sync::Arc;

use reach_ast::{ExprKind, Field, Sig, Term};
use reach_bounds::{Bounds, Lassos, Scopes};
use reach_sat::Cancel;
use reach_translate::Translator;

use crate::start::Prepared;
use crate::{Enumerator, Error, Preference, Stage, Symmetry};

/// Which stage: a size and, for traces, a length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Extent {
    pub(crate) size: u32,
    pub(crate) length: Option<u32>,
}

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
        options.check_sigs().and_then(|()| options.check_steering())?;
        // Saved positions of the full order have a value for each tuple that the facts settle.
        let preference = options.preference();
        let scopes = if preference == Preference::Full { scopes } else { scopes.settled(&options.command) };
        let translator = Translator::new(&scopes, &options.command, options.symmetry)?
            .with_preference(preference)
            .with_limits(options.limits);
        let translator =
            options.distinct_on.clone().into_iter().fold(translator, Translator::with_projection);
        Ok(Self { options: options.clone(), cancel, scopes, measured: options.measured(), translator })
    }

    /// The same scenarios and the same variables, without symmetry breaking.
    pub(crate) fn unbroken(&self) -> Result<Self, Error> {
        Self::new(&self.options.clone().with_symmetry(Symmetry::Off), self.cancel.clone())
    }

    /// Refuses a scope that is too large now, and not after hours spent on the smaller sizes.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let is_temporal = self.scopes.max_steps().is_some();
        if self.options.position.as_ref().is_some_and(|at| at.length.is_some() != is_temporal) {
            return Err(Error::BadPosition);
        }
        self.options.sizes().next_back().map_or(Ok(()), |size| self.bounds(size, None).map(drop))
    }

    /// The stages that are left, in order.
    pub(crate) fn extents(&self) -> impl Iterator<Item = Extent> + Send + use<> {
        let lengths: Vec<_> =
            self.options.lengths().map_or(vec![None], |lengths| lengths.map(Some).collect());
        let first = self.options.position.as_ref().map(|at| Extent { size: at.size, length: at.length });
        let of_size = move |size| lengths.clone().into_iter().map(move |length| Extent { size, length });
        self.options.sizes().flat_map(of_size).skip_while(move |&extent| Some(extent) < first)
    }

    /// The phases of a stage that are left, in order. Those before the one that a run resumes in are done.
    pub(crate) fn phases(
        &self,
        extent: Extent,
        prepared: Option<&Arc<Prepared>>,
    ) -> Result<impl Iterator<Item = (Arc<Prepared>, usize)> + Send + use<>, Error> {
        let stage = prepared.map(|prepared| &prepared.stage);
        let count = stage.map_or(0, |stage| stage.phases().len());
        let projected = stage.map_or(0, |stage| stage.translation().layout().projection().len());
        let first = match self
            .options
            .position
            .as_ref()
            .filter(|at| (at.size, at.length) == (extent.size, extent.length))
        {
            Some(at) if at.phase < count && at.values.len() == projected => at.phase,
            Some(_) => return Err(Error::BadPosition),
            None => 0,
        };
        Ok(prepared.cloned().into_iter().cycle().zip(first..count))
    }

    /// The signatures that can have `size` atoms.
    fn leaders(&self, size: u32) -> Vec<Sig> {
        self.measured
            .iter()
            .copied()
            .filter(|&sig| self.scopes.of(sig).is_some_and(|scope| scope.atoms >= size))
            .collect()
    }

    pub(crate) fn bounds(&self, size: u32, lassos: Option<Lassos>) -> Result<Option<Bounds>, Error> {
        if size > self.scopes.largest_size(&self.measured) {
            return Ok(None);
        }
        let bounds = Bounds::of_size(&self.scopes, size, &self.measured)?;
        Ok(lassos.into_iter().fold(bounds, |bounds, lassos| bounds?.with_lassos(lassos)))
    }

    pub(crate) fn stage(&self, extent: Extent) -> Result<Option<Stage>, Error> {
        self.translate(extent.size, extent.length.map(Lassos::Shortest))
    }

    pub(crate) fn translate(&self, size: u32, lassos: Option<Lassos>) -> Result<Option<Stage>, Error> {
        let Some(bounds) = self.bounds(size, lassos)? else { return Ok(None) };
        let translation = self.translator.translate(&bounds, &self.cancel)?;
        Ok(Some(Stage::new(size, bounds, translation, &self.leaders(size))))
    }

    /// Saved states hold this text, so its wording must not change.
    pub(crate) fn key(&self, Extent { size, length }: Extent) -> Result<String, Error> {
        let lean = if self.options.preference() == Preference::Lean { "lean " } else { "" };
        let stage = format!(
            "{lean}size {size}{}",
            length.map(|length| format!(" length {length}")).unwrap_or_default()
        );
        let Some(bounds) = self.bounds(size, length.map(Lassos::Shortest))? else {
            return Ok(format!("{stage} empty"));
        };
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
            "{stage} symmetry {mode} shard {} bits {}/{} seq {} strings {} phases",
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
        if let Some(subjects) = &options.distinct_on {
            let sigs = scopes.model().sigs().filter(|&sig| subjects.contains(&sig.into()));
            let fields = scopes.model().fields().filter(|&field| subjects.contains(&field.into()));
            let numbers = (Vec::from_iter(sigs.map(Sig::index)), Vec::from_iter(fields.map(Field::index)));
            let _ = write!(key, "; distinct on {:?} {:?}", numbers.0, numbers.1);
        }
        if options.is_minimal {
            let _ = write!(key, "; minimal within {} steps", scopes.max_steps().unwrap_or(1));
        }
        if let Some(partial) = options.partial() {
            let _ = write!(key, "; partial {:032x}", partial.digest());
        }
        Ok(key)
    }
}
