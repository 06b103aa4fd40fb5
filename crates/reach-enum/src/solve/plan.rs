//! What all the stages of one run share.

use std::fmt::Write;
use std::sync::Arc;

use reach_ast::{ExprKind, Field, Formula, Objective, Sig, Term};
use reach_bounds::{Bounds, Lassos, Scopes};
use reach_prove::System;
use reach_sat::{Cancel, ClauseSink, Cnf, Lit, Minimizer, Outcome, Search, Session, Solver, Var};
use reach_translate::{Aim, Machine, Translation, Translator};

use crate::error::STOPPED;
use crate::optimum::Best;
use crate::threads::Permit;
use crate::{Catalog, Enumerator, Error, Preference, Scenario, Stage, Symmetry};

/// A size and, for traces, a length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Extent {
    /// The size.
    pub size: u32,
    /// The length, or `None` if the command is static.
    pub length: Option<u32>,
}

#[derive(Clone)]
pub(crate) struct Plan {
    pub(crate) options: Enumerator,
    pub(crate) cancel: Cancel,
    scopes: Scopes,
    pub(crate) measured: Vec<Sig>,
    translator: Translator,
    goal: Goal,
}

/// Which of the command's scenarios a plan is about.
#[derive(Clone)]
enum Goal {
    All,
    /// The optimal ones, if there are any scenarios.
    Best(Option<Arc<Best>>),
}

impl Plan {
    pub(crate) fn new(options: &Enumerator, cancel: Cancel) -> Result<Self, Error> {
        let scopes = options.scopes.clone();
        let scopes = if options.symmetry == Symmetry::Alloy { scopes.as_loose_as_alloy() } else { scopes };
        Self::within(scopes, options, Vec::new(), cancel)
    }

    /// For one answer. Every mode has the same sizes, and every other way to choose among scenarios leaves the least.
    pub(crate) fn deciding(
        options: &Enumerator,
        switches: Vec<Formula>,
        cancel: Cancel,
    ) -> Result<Self, Error> {
        let mut options = options.unsteered().with_symmetry(Symmetry::Off).with_preference(Preference::Lean);
        options.position = None;
        Self::within(options.scopes.clone(), &options, switches, cancel)
    }

    pub(crate) fn within(
        scopes: Scopes,
        options: &Enumerator,
        switches: Vec<Formula>,
        cancel: Cancel,
    ) -> Result<Self, Error> {
        options.check_sigs().and_then(|()| options.check_steering())?;
        // Saved positions of the full order have a value for each tuple that the facts settle.
        let preference = options.preference();
        let is_settled = preference != Preference::Full && switches.is_empty();
        let scopes = if is_settled { scopes.settled(&options.command) } else { scopes };
        let translator = Translator::new(&scopes, &options.command, options.symmetry)?
            .with_preference(preference)
            .with_switches(switches)
            .with_limits(options.limits);
        let translator =
            options.distinct_on.clone().into_iter().fold(translator, Translator::with_projection);
        let measured = options.measured();
        Ok(Self { options: options.clone(), cancel, scopes, measured, translator, goal: Goal::All })
    }

    /// The same, with the sums of the objectives in each translation.
    pub(super) fn weighing(self) -> Result<Self, Error> {
        Ok(Self { translator: self.translator.with_objectives(&self.options.command)?, ..self })
    }

    /// The same, for the optimal scenarios alone.
    pub(super) fn held_to(self, best: Option<Arc<Best>>) -> Result<Self, Error> {
        Self { goal: Goal::Best(best), ..self }.weighing()
    }

    /// The optimum that it is held to.
    pub(crate) fn best(&self) -> Option<&Best> {
        if let Goal::Best(best) = &self.goal { best.as_deref() } else { None }
    }

    /// The same scenarios and the same variables, without symmetry breaking.
    pub(crate) fn unbroken(&self) -> Result<Self, Error> {
        let plan = Self::new(&self.options.clone().with_symmetry(Symmetry::Off), self.cancel.clone())?;
        if let Goal::Best(best) = &self.goal { plan.held_to(best.clone()) } else { Ok(plan) }
    }

    pub(crate) fn with_cancel(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    pub(crate) fn aimed(&self, aim: Aim) -> Self {
        Self { translator: self.translator.clone().with_aim(aim, self.options.efforts()), ..self.clone() }
    }

    /// A solver for a formula and some units.
    pub(crate) fn load(&self, cnf: &Cnf, units: &[Lit]) -> Result<Session, Error> {
        let mut solver = self.options.backend.load(cnf, &self.cancel).ok_or(STOPPED)?;
        units.iter().for_each(|&lit| solver.add_clause(&[lit]));
        Ok(solver)
    }

    /// As [`load`](Self::load), after it has found a solution whose first variables have these values.
    pub(crate) fn solved_at(
        &self,
        cnf: &Cnf,
        units: &[Lit],
        given: &[bool],
    ) -> Result<Option<Session>, Error> {
        let mut solver = self.load(cnf, units)?;
        let given = given.iter().enumerate().map(|(var, &value)| Var::new(var).with_value(value));
        match solver.solve(&Vec::from_iter(given), &self.cancel) {
            Outcome::Unknown => Err(STOPPED),
            outcome => Ok((outcome == Outcome::Satisfiable).then_some(solver)),
        }
    }

    /// A search to [draw](Search::draw) solutions of a stage's formula from.
    pub(crate) fn search(&self, stage: &Stage, cnf: &Cnf) -> Search {
        Search::lean(cnf, &[], stage.translation().layout().input_count(), &[])
            .with_backend(&self.options.backend)
    }

    /// Waits for a turn on the threads, if they are shared.
    pub(crate) fn permit(&self) -> Result<Option<Permit<'_>>, Error> {
        self.options.share.as_ref().map(|share| share.enter(&self.cancel)).transpose()
    }

    /// The size that exact scopes, or the optimum, give every scenario.
    pub(crate) fn least_size(&self) -> u32 {
        let scopes = self.measured.iter().filter_map(|&sig| self.scopes.of(sig));
        scopes.map(|scope| scope.required).fold(self.best().map_or(0, |best| best.least_size), u32::max)
    }

    /// The last stage of a size.
    pub(crate) fn longest(&self, size: u32) -> Extent {
        Extent { size, length: self.options.lengths().map(|mut lengths| lengths.next_back().unwrap_or(0)) }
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
        if matches!(&self.goal, Goal::Best(best) if best.as_ref().is_none_or(|best| size < best.least_size)) {
            return Ok(None);
        }
        let Some(bounds) = self.bounds(size, lassos)? else { return Ok(None) };
        let mut translation = self.translator.translate(&bounds, &self.cancel)?;
        self.best().map_or(Ok(()), |best| self.limit(&mut translation, best))?;
        Ok(Some(Stage::new(size, bounds, translation, &self.leaders(size))))
    }

    /// Rules out the solutions that are worse than the optimum. A bound on a sum says little until most of its terms have
    /// values, so the formula's own cores come first, for about as long as they helped to prove the optimum.
    fn limit(&self, translation: &mut Translation, best: &Best) -> Result<(), Error> {
        let (mut solver, efforts) = (self.load(translation.cnf(), &[])?, self.options.efforts());
        for (sum, &(least, conflicts)) in translation.objectives().to_vec().iter().zip(&best.minima) {
            let mut minimizer = Minimizer::new(sum, least, efforts, &self.cancel);
            minimizer.raise(&mut solver, u64::from(efforts.turn) + 2 * conflicts);
            translation.constrain(&minimizer.finish(&mut solver));
        }
        if self.cancel.is_cancelled() { Err(STOPPED) } else { Ok(()) }
    }

    /// The scenario of a solution of any size up to the stage's. It keeps the stage's bounds and lasso.
    pub(crate) fn scenario(&self, stage: &Stage, values: &[bool]) -> Scenario {
        let (layout, value) = (stage.translation().layout(), |var: Var| values[var.index()]);
        let atoms = |sig| layout.ever(sig).map_or(0, |relation| relation.tuples(value).count() as u32);
        let size = self.measured.iter().map(|&sig| atoms(sig)).max().unwrap_or(0);
        let leading = self.measured.iter().copied().find(|&sig| size > 0 && atoms(sig) == size);
        let catalog = Arc::new(Catalog::new(size, stage.bounds().clone(), layout.clone()));
        Scenario::new(catalog, leading, &stage.catalog.pack(value))
    }

    /// The transition system of a size, which unless it `is_exact` admits the smaller traces too.
    pub(crate) fn machine(&self, size: u32, is_exact: bool) -> Result<Option<(Machine, System)>, Error> {
        let Some(bounds) = self.bounds(size, None)? else { return Ok(None) };
        let machine = self.translator.machine(&bounds, &self.cancel)?;
        let system = machine.system(&if is_exact && size > 0 { self.leaders(size) } else { Vec::new() });
        Ok(Some((machine, system)))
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
        let objectives = options.command.objectives.iter().filter_map(Objective::term).map(|int| int.term());
        let terms = scopes.model().terms().chain(options.command.terms()).chain(objectives);
        let has_sequences = Term::descendants(terms).any(is_sequence);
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
        if let Goal::Best(best) = &self.goal {
            let _ = write!(key, "; optimum {:?}", best.as_ref().map_or(&[][..], |best| &best.optimum.values));
        }
        Ok(key)
    }
}
