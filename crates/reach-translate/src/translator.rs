//! The passes, put together.

use std::io::{self, Write};
use std::sync::Arc;

use reach_ast::{Command, Formula, Objective, Overflow, Sig, Span};
use reach_bounds::{Bounds, BoundsError, BoundsErrorKind, Lassos, Scopes, Tuple};
use reach_sat::{Cancel, ClauseSink, Cnf, Efforts, Lit, Sum};

use crate::boolean::{Bit, Circuit, Linear, Twins, to_cnf};
use crate::encode::Encoder;
use crate::error::{Fallible, blame, fail};
use crate::lasso::Lasso;
use crate::latches::Step;
use crate::layout::Meaning;
use crate::machine::Machine;
use crate::projection::{optional_atoms, project};
use crate::skolem::Goal;
use crate::symmetry::{Cutoffs, Numbering, Swaps, Vetoes, verdict};
use crate::unknowns::{Role, Unknown, unknowns};
use crate::{
    Aim, Layout, LeaderTest, Limits, Preference, Subject, Symmetry, TranslateError, TranslateErrorKind,
};

/// Translates one command, under any number of bounds.
#[derive(Clone, Debug)]
pub struct Translator {
    model: reach_ast::Model,
    goal: Goal,
    switches: Vec<Formula>,
    objectives: Vec<Objective>,
    is_temporal: bool,
    symmetry: Symmetry,
    preference: Preference,
    projection: Option<Vec<Subject>>,
    cutoffs: Cutoffs,
    aim: Option<Aim>,
    /// The steps that a formula may take in each early pass.
    allowances: Vec<u64>,
    overflow: Overflow,
    limits: Limits,
    span: Option<Span>,
}

/// A formula whose solutions are the scenarios within some bounds.
#[derive(Clone, Debug)]
pub struct Translation {
    cnf: Cnf,
    layout: Arc<Layout>,
    full: Vec<(Sig, Lit)>,
    switches: Vec<Lit>,
    objectives: Vec<Sum>,
    leader_test: Option<LeaderTest>,
}

impl Translator {
    /// Prepares the command that the scopes were derived from.
    pub fn new(scopes: &Scopes, command: &Command, symmetry: Symmetry) -> Result<Self, TranslateError> {
        let model = scopes.model().clone();
        model.check_command(command).map_err(BoundsError::from)?;
        let goal = Goal::new(&model, command)?;
        let mut cutoffs = Cutoffs::default();
        if symmetry == Symmetry::Alloy && scopes.max_steps().is_none() {
            let whole = Bounds::whole(scopes)?;
            cutoffs = Cutoffs::new(whole.universe(), &unknowns(&whole, &goal, symmetry)?);
        }
        Ok(Self {
            is_temporal: model.is_temporal(command),
            model,
            goal,
            switches: Vec::new(),
            objectives: Vec::new(),
            symmetry,
            preference: Preference::Full,
            projection: None,
            cutoffs,
            aim: None,
            allowances: Vec::new(),
            overflow: command.overflow,
            limits: Limits::default(),
            span: command.span,
        })
    }

    /// Leaves these constant formulas of the model or the command to the solver, whatever their values.
    ///
    /// With `switch.implies(constraint)` as a fact, an assumption on the switch's
    /// [literal](Translation::switches) turns the constraint on or off. A switch has one value in all states.
    #[must_use]
    pub fn with_switches(self, switches: impl IntoIterator<Item = Formula>) -> Self {
        Self { switches: switches.into_iter().collect(), ..self }
    }

    /// Gives each translation the [sums](Translation::objectives) of the command's objectives. They rule nothing out, and
    /// without this they are ignored.
    pub fn with_objectives(self, command: &Command) -> Result<Self, TranslateError> {
        self.model.check_command(command).map_err(BoundsError::from)?;
        let terms = command.objectives.iter().filter_map(Objective::term).map(|int| int.term());
        Goal::check_higher_order(terms.clone().map(|term| (term, None)).collect())?;
        if let Some(term) = terms.clone().find(|term| term.is_temporal() && !self.is_temporal) {
            let kind = TranslateErrorKind::Inexact("it speaks of time, and the command has no traces");
            return Err(TranslateError { kind, span: term.span() });
        }
        Ok(Self { objectives: command.objectives.clone(), ..self })
    }

    /// Sets how large a translation may grow.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Numbers the variables and picks the leaders to suit a search with this preference. The default,
    /// [`Preference::Full`], suits [`Search::new`](reach_sat::Search::new).
    #[must_use]
    pub fn with_preference(self, preference: Preference) -> Self {
        Self { preference, ..self }
    }

    /// Tells scenarios apart only by these relations and by the atoms of the top-level signatures. The variables of
    /// the others are primary, but not projected.
    ///
    /// In [`Symmetry::Alloy`] the predicates still compare all relations. A trace's loop stays projected.
    #[must_use]
    pub fn with_projection(self, subjects: impl IntoIterator<Item = Subject>) -> Self {
        Self { projection: Some(subjects.into_iter().collect()), ..self }
    }

    /// Keeps only a solution of each class, or a few, in place of the symmetry mode. The primary variables are those of
    /// [`Symmetry::Off`], whatever the aim.
    ///
    /// The formulas that take more than a glance to translate wait for what the others force. A value that must differ
    /// under very many renamings becomes a [veto](Cnf::add_veto).
    #[must_use]
    pub fn with_aim(self, aim: Aim, efforts: Efforts) -> Self {
        let allowances = [100, 2500].map(|steps| steps * u64::from(efforts.glance)).into();
        Self { symmetry: Symmetry::Off, cutoffs: Cutoffs::default(), aim: Some(aim), allowances, ..self }
    }

    /// In [`Symmetry::Alloy`], how many relations are compared to order a signature's own atoms.
    ///
    /// Kodkod compares fewer relations when they are larger, so this is the one way in which the whole scope
    /// changes a translation under smaller bounds. `None` when all are compared, and in the other modes.
    pub fn compared_relations(&self, owner: Sig) -> Option<usize> {
        self.cutoffs.of(owner)
    }

    /// Translates the command under bounds of the same model.
    pub fn translate(&self, bounds: &Bounds, cancel: &Cancel) -> Result<Translation, TranslateError> {
        blame(self.span, self.run(bounds, cancel)).map_err(|error| *error)
    }

    /// Translates a temporal command for traces of every length. The bounds must allow two states.
    ///
    /// Without an [aim](Self::with_aim), the system has all the symmetries of the bounds. With one it need keep only one
    /// trace of each class, and has those that are left. A translator with switches or a projection is refused.
    pub fn machine(&self, bounds: &Bounds, cancel: &Cancel) -> Result<Machine, TranslateError> {
        blame(self.span, self.step(bounds, cancel)).map_err(|error| *error)
    }

    fn step(&self, bounds: &Bounds, cancel: &Cancel) -> Fallible<Machine> {
        self.check(bounds)?;
        let is_plain = self.switches.is_empty() && self.projection.is_none();
        let Some(bounds) = &bounds.clone().with_lassos(Lassos::UpTo(2)).filter(|_| is_plain) else {
            return fail(TranslateErrorKind::Unsupported);
        };
        let mut unknowns = unknowns(bounds, &self.goal, Symmetry::Off).map_err(TranslateError::from)?;
        unknowns.retain(|unknown| unknown.role != Role::OnLoop);
        let (universe, primary) =
            (bounds.universe(), unknowns.iter().map(|unknown| unknown.open.len()).sum());
        let mut circuit = Circuit::new(primary, self.limits, cancel.clone());
        circuit.poll()?;
        Numbering::new(universe, &mut unknowns, Symmetry::Off, self.preference, cancel)?;

        let mut encoder = Encoder::new(bounds, &mut circuit, &self.goal, Vec::new()).stepwise();
        let mut roots = encoder.declare_all(&unknowns, &self.goal, self.overflow)?;
        let (witnesses, present, full) =
            (encoder.single_witnesses(&self.goal), encoder.present(), encoder.full_sigs());
        let monitors = encoder.assert_stepwise(&self.goal.conjuncts, &mut roots)?;
        let sets = [&witnesses[..], &present];
        let swaps =
            verdict::break_static(&mut circuit, &mut roots, universe, &unknowns, sets, self.aim.as_ref())?;
        circuit.poll()?;
        Ok(Step { bounds, circuit: &circuit, unknowns: &unknowns, roots, monitors, full, swaps }.machine())
    }

    fn check(&self, bounds: &Bounds) -> Fallible<()> {
        if !bounds.model().is_same(&self.model) {
            return fail(BoundsErrorKind::Model(reach_ast::ModelErrorKind::Undeclared));
        }
        if bounds.lassos().is_some() != self.is_temporal {
            return fail(TranslateErrorKind::Unsupported);
        }
        Ok(())
    }

    fn run(&self, bounds: &Bounds, cancel: &Cancel) -> Fallible<Translation> {
        self.check(bounds)?;
        let mut unknowns = unknowns(bounds, &self.goal, self.symmetry).map_err(TranslateError::from)?;
        self.projection.iter().for_each(|subjects| project(&mut unknowns, bounds, subjects));
        let primary = unknowns.iter().map(|unknown| unknown.open.len()).sum();
        let mut circuit = Circuit::new(primary, self.limits, cancel.clone());
        circuit.poll()?;
        let numbering =
            Numbering::new(bounds.universe(), &mut unknowns, self.symmetry, self.preference, cancel)?;

        let mut lasso = bounds.lassos().map(|lassos| Lasso::new(lassos, &unknowns));
        let on_loop = lasso.as_ref().map(Lasso::on_loop).unwrap_or_default();
        let mut encoder = Encoder::new(bounds, &mut circuit, &self.goal, on_loop);
        let switches: Vec<_> = self.switches.iter().map(|switch| encoder.add_switch(switch)).collect();
        encoder.vetoes = self.allowances.last().map(|&steps| Vetoes::past(steps as usize));
        let mut roots = encoder.declare_all(&unknowns, &self.goal, self.overflow)?;
        let vetoes = encoder.vetoes.take();
        let (values, ever) = (encoder.relations(&self.goal), encoder.ever_held());
        let is_pinned = matches!(self.aim, Some(Aim::Refute | Aim::Find));
        let witnesses = |encoder: &Encoder<'_>| {
            if is_pinned { encoder.single_witnesses(&self.goal) } else { Vec::new() }
        };
        roots.extend(verdict::pins(bounds.universe(), &witnesses(&encoder)));
        if let Some(Aim::Within(given)) = &self.aim {
            let bit = |lit: &Lit| Circuit::input(lit.var()).negated_if(!lit.is_positive());
            roots.extend(
                given.iter().map(|lit| if lit.var().index() < primary { bit(lit) } else { Bit::FALSE }),
            );
        }
        encoder.assert(&self.goal.conjuncts, &self.allowances, &mut roots)?;
        let sets = [witnesses(&encoder), encoder.present()].concat();
        let (sigs, full): (Vec<Sig>, Vec<_>) = encoder.full_sigs().into_iter().unzip();
        let objectives = encoder.objectives(&self.objectives, &roots)?;
        if let Some(lasso) = &mut lasso {
            roots.extend(lasso.constraints(&mut circuit, &roots)?);
        }
        let swaps =
            Swaps::new(&mut circuit, &roots, bounds.universe(), &unknowns, self.symmetry, &self.cutoffs)?;
        roots.extend(swaps.predicates(&mut circuit, self.symmetry, self.preference)?);
        if let Some(aim) = &self.aim {
            let (universe, cutoffs) = (bounds.universe(), &self.cutoffs);
            let all = || Swaps::new(&mut circuit, &[], universe, &unknowns, Symmetry::Alloy, cutoffs);
            let swaps = (*aim == Aim::Refute).then(all).transpose()?;
            roots.extend(verdict::predicates(&mut circuit, &roots, universe, &sets, swaps.as_ref())?);
        }
        circuit.poll()?;

        let weighted = Vec::from_iter(objectives.iter().flat_map(|it| it.terms.iter().map(|term| term.0)));
        let (mut cnf, mut full) = to_cnf(&circuit, &roots, &[&full[..], &switches, &weighted].concat())?;
        let weighted = full.split_off(sigs.len() + switches.len());
        let objectives = sums(&objectives, weighted, || Twins::new(&circuit, &roots))?;
        let switches = full.split_off(sigs.len());
        unknowns
            .iter()
            .flat_map(|unknown| unknown.functions(bounds))
            .for_each(|rows| cnf.note_function(rows));
        let projected = unknowns.iter().filter(|u| u.is_projected).map(|u| u.open.len()).sum();
        let (relations, later) = values.into_iter().unzip();
        let mut layout = Layout {
            optional_atoms: Vec::new(),
            relations,
            later,
            ever,
            loop_vars: lasso.map(|lasso| lasso.loop_vars),
            meanings: meanings(&unknowns, primary),
            projected,
            inputs: circuit.input_count(),
        };
        layout.optional_atoms = optional_atoms(&layout, &unknowns, bounds);
        let layout = Arc::new(layout);
        vetoes.into_iter().for_each(|vetoes| vetoes.add_to(&mut cnf, bounds.universe(), &layout));
        let leader_test = match self.symmetry {
            Symmetry::Exact => LeaderTest::new(bounds.universe(), &numbering, &unknowns, swaps)?,
            _ => None,
        };
        Ok(Translation {
            cnf,
            layout,
            full: sigs.into_iter().zip(full).collect(),
            switches,
            objectives,
            leader_test,
        })
    }
}

/// The objectives over the literals of their terms, in which variables that are always equal are one.
fn sums(objectives: &[Linear], lits: Vec<Lit>, twins: impl FnOnce() -> Twins) -> Fallible<Vec<Sum>> {
    let twins = if lits.is_empty() { Twins::default() } else { twins() };
    let mut lits = lits.into_iter().map(|lit| twins.first(lit.var()).with_value(lit.is_positive()));
    let sum = |linear: &Linear| {
        let terms = linear.terms.iter().zip(&mut lits).map(|(term, lit)| (lit, term.1 as i64));
        Sum::new(linear.constant as i64, terms).map_or_else(|| fail(TranslateErrorKind::ObjectiveLimit), Ok)
    };
    objectives.iter().map(sum).collect()
}

fn meanings(unknowns: &[Unknown], primary: usize) -> Vec<Meaning> {
    let mut meanings = vec![Meaning { subject: None, tuple: Tuple::EMPTY, state: None }; primary];
    for unknown in unknowns {
        let subject = match unknown.role {
            Role::Value(subject) => Some(subject),
            Role::Remainder(sig) | Role::Copy(sig) => Some(sig.into()),
            Role::Member(_) | Role::OnLoop => None,
        };
        let state = subject.and(unknown.state);
        unknown
            .open
            .iter()
            .zip(&unknown.vars)
            .for_each(|(tuple, var)| meanings[var.index()] = Meaning { subject, tuple, state });
    }
    meanings
}

impl Translation {
    /// The clauses.
    pub fn cnf(&self) -> &Cnf {
        &self.cnf
    }

    /// What the variables mean.
    pub fn layout(&self) -> &Arc<Layout> {
        &self.layout
    }

    /// The literal that holds exactly when a top-level signature has all the atoms that the bounds allow it, each in
    /// some state.
    pub fn is_full(&self, sig: Sig) -> Option<Lit> {
        self.full.binary_search_by_key(&sig, |&(own, _)| own).ok().map(|found| self.full[found].1)
    }

    /// The literal of each formula that was given to [`Translator::with_switches`].
    pub fn switches(&self) -> &[Lit] {
        &self.switches
    }

    /// For each of the [objectives](Translator::with_objectives), the sum that is to be least. That of one to maximize is
    /// its negation.
    pub fn objectives(&self) -> &[Sum] {
        &self.objectives
    }

    /// Adds clauses. To suit a [`Search`](reach_sat::Search), unit propagation must settle them once the inputs have values.
    pub fn constrain(&mut self, clauses: &Cnf) {
        clauses.clauses().for_each(|clause| self.cnf.add_clause(clause));
    }

    /// In [`Symmetry::Exact`], the test that keeps one solution of each isomorphism class.
    ///
    /// `None` in the other modes, and when no two atoms are interchangeable: then every solution is to be kept.
    pub fn leader_test(&self) -> Option<LeaderTest> {
        self.leader_test.clone()
    }

    /// Writes the clauses as DIMACS, with their projection variables.
    pub fn write_dimacs(&self, out: impl Write) -> io::Result<()> {
        self.cnf.write_dimacs(self.layout.projection(), out)
    }
}
