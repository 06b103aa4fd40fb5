//! Random models that are small enough for the oracle.
//!
//! A declaration is added only while the product of the declarations' numbers of values stays under a limit.
//! Facts and goals are drawn a few times over, in search of one that a sample instance satisfies and another
//! does not, so that few formulas are idle. A case with hardly any scenario among its samples is mostly drawn anew.

mod bounds;
mod formulas;
mod hierarchy;
mod relations;
mod systems;
mod time;

use std::collections::BTreeSet;

use reach_ast::{
    Command, CommandKind, Decl, Expr, FieldDecl, Formula, FormulaKind, IntExpr, Model, ModelBuilder,
    Multiplicity, Overflow, Relational, Sig, SigDecl, SigKind, Var,
};
use reach_eval::Evaluator;

use self::formulas::Polarity;
use self::hierarchy::Hierarchy;
use crate::candidates::family;
use crate::dice::seeded_bytes;
use crate::lassos::TraceCandidates;
use crate::layout::{blank_instance, literals};
use crate::{Dice, Key};

/// The limit on the estimated number of candidates.
const MOST_CANDIDATES: f64 = 10_000.0;

/// The same for the states of a temporal model.
const MOST_STATES: f64 = 120.0;

/// Enough for most cases.
const BYTES_PER_ATTEMPT: usize = 1024;

/// A well-formed model and a command of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The model.
    pub model: Model,
    /// The command.
    pub command: Command,
}

impl Case {
    /// The case that a seed stands for.
    pub fn from_seed(seed: u64) -> Self {
        Self::from_bytes(&seeded_bytes(seed, 8 * BYTES_PER_ATTEMPT))
    }

    /// The case that some bytes stand for. Any bytes will do; fewer and smaller ones give a simpler case.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self::draw(bytes, false)
    }

    /// The temporal case that a seed stands for. Its model has something `var`.
    pub fn temporal_from_seed(seed: u64) -> Self {
        Self::temporal_from_bytes(&seeded_bytes(seed, 8 * BYTES_PER_ATTEMPT))
    }

    /// The temporal case that some bytes stand for.
    pub fn temporal_from_bytes(bytes: &[u8]) -> Self {
        Self::draw(bytes, true)
    }

    /// The transition system that a seed stands for, with a command of `1.. steps`. It is too large for the
    /// [`Oracle`](crate::Oracle), and made for [`least_trace_size`](crate::least_trace_size).
    pub fn system_from_seed(seed: u64) -> Self {
        let (model, command) = systems::draw(Dice::from_seed(seed));
        Self { model, command }
    }

    fn draw(bytes: &[u8], is_temporal: bool) -> Self {
        let mut dice = Dice::from_bytes(bytes.to_vec());
        let mut attempts = dice.pick(&[1, 3, 6, 6, 6, 6, 6, 6]);
        loop {
            let mut generator = Generator::new(dice, is_temporal);
            generator.add_declarations();
            let (case, known_scenarios) = generator.finish();
            (dice, attempts) = (generator.dice, attempts - 1);
            if known_scenarios >= 3 || attempts == 0 || !dice.has_bytes(BYTES_PER_ATTEMPT) {
                return case;
            }
        }
    }
}

/// What a column of a relation can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Column {
    /// Atoms of this top-level signature.
    Root(Sig),
    Int,
    String,
    Any,
}

/// A relation, and what its columns can hold.
#[derive(Clone)]
struct Typed {
    expr: Expr,
    columns: Vec<Column>,
}

/// A signature, or a set that is built in.
#[derive(Clone)]
struct Domain {
    expr: Expr,
    column: Column,
    most_atoms: usize,
}

/// When a term is read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Time {
    /// In a declaration or a static model, where no prime or temporal operator is drawn.
    Never,
    First,
    Later,
}

struct Generator {
    dice: Dice,
    is_temporal: bool,
    time: Time,
    builder: ModelBuilder,
    command: Command,
    /// The estimated number of candidates so far.
    space: f64,
    domains: Vec<Domain>,
    /// The signatures that may own a field, each with its position in `domains`.
    owners: Vec<(Sig, usize)>,
    field_names: Vec<(Sig, &'static str)>,
    fields: Vec<Typed>,
    variables: Vec<(Var, Vec<Column>)>,
    /// Terms made earlier, to be shared.
    relations: Vec<Typed>,
    ints: Vec<IntExpr>,
    formulas: Vec<Formula>,
}

impl Generator {
    fn new(mut dice: Dice, is_temporal: bool) -> Self {
        let Hierarchy { model, mut command, layout, ordered, values } = loop {
            if let Some(hierarchy) = Hierarchy::attempt(&mut dice, is_temporal) {
                break hierarchy;
            }
        };
        let bit_width = dice.pick(&[2, 3, 2, 3, 1]);
        command.scope.bit_width = Some(bit_width);
        command.scope.sequence_length =
            dice.one_in(2).then(|| dice.pick(&[2, 1, 3, 0]).min((1 << (bit_width - 1)) - 1));
        command.overflow = if dice.one_in(3) { Overflow::Forbid } else { Overflow::Wrap };
        command.strings =
            ["b", "a \"\\"][..dice.pick(&[0, 0, 0, 0, 1, 2])].iter().map(|&text| text.into()).collect();
        command.scope.strings = dice.one_in(10).then(|| dice.pick(&[1, 2, 3]));

        let mut domains = Vec::new();
        let mut owners = Vec::new();
        for root in model.sigs().filter(|&sig| model[sig].is_top_level()) {
            for sig in family(&model, root) {
                let most_atoms = layout.scopes[sig.index()].min(layout.scopes[root.index()]);
                owners.push((sig, domains.len()));
                domains.push(Domain { expr: sig.expr(), column: Column::Root(root), most_atoms });
            }
        }
        let blank = blank_instance(&model, &command);
        let roots = model.sigs().filter(|&sig| model[sig].is_top_level());
        let objects =
            roots.map(|sig| layout.scopes[sig.index()]).sum::<usize>() + usize::from(ordered.is_some());
        let built_in = [
            (Expr::ints(), Column::Int, 1 << bit_width),
            (Expr::seq_indices(), Column::Int, blank.sequence_length as usize),
            (Expr::strings(), Column::String, blank.strings.len()),
            (Expr::univ(), Column::Any, objects + (1 << bit_width) + blank.strings.len()),
        ];
        domains.extend(built_in.map(|(expr, column, most_atoms)| Domain { expr, column, most_atoms }));

        let mut generator = Self {
            dice,
            is_temporal,
            time: Time::Never,
            builder: ModelBuilder::from(&model),
            command,
            space: values as f64,
            domains,
            owners,
            field_names: Vec::new(),
            fields: Vec::new(),
            variables: Vec::new(),
            relations: Vec::new(),
            ints: Vec::new(),
            formulas: Vec::new(),
        };
        if let Some(sig) = ordered {
            generator.add_order(sig, !model.extensions(sig).is_empty());
        }
        generator
    }

    /// Multiplies the space by a number of values, unless that would make it too large.
    fn afford(&mut self, values: f64) -> bool {
        let space = self.space * values.max(1.0);
        let fits = space <= if self.is_temporal { MOST_STATES } else { MOST_CANDIDATES };
        if fits {
            self.space = space;
        }
        fits
    }

    fn add_declarations(&mut self) {
        for number in 0..self.dice.pick(&[0, 0, 0, 1, 1, 2]) {
            self.add_subset(number);
        }
        for name in &["g", "f", "h", "f"][..self.dice.pick(&[1, 2, 2, 3, 3, 4, 0])] {
            self.add_field(name);
        }
        if self.is_temporal && !self.model().has_variables() {
            let Domain { expr, column, most_atoms } = self.domains[0].clone();
            let mut decl = SigDecl::new("V").subset_of(expr).variable();
            decl.multiplicity = Multiplicity::Lone;
            let sig = self.builder.sig(decl);
            self.domains.push(Domain { expr: sig.expr(), column, most_atoms });
        }
    }

    fn add_order(&mut self, sig: Sig, has_extensions: bool) {
        let ord = self.builder.sig(SigDecl::new("Ord").one());
        let first = ord.join(self.builder.field(ord, "First", sig.set_of()));
        let next = ord.join(self.builder.field(ord, "Next", sig.product(sig)));
        self.builder.fact(
            FormulaKind::TotalOrder { set: sig.expr(), first: first.clone(), next: next.clone() }.into(),
        );
        let Domain { column, most_atoms, .. } = self.domains[sig.index()];
        self.fields.push(Typed { expr: first, columns: vec![column] });
        self.fields.push(Typed { expr: next, columns: vec![column; 2] });
        if has_extensions {
            self.space *= (1..=most_atoms).product::<usize>() as f64;
        }
    }

    fn add_subset(&mut self, number: usize) {
        let parents: Vec<Domain> = (0..self.dice.pick(&[1, 1, 2])).map(|_| self.domain()).collect();
        let is_uniform = parents.iter().all(|parent| parent.column == parents[0].column);
        let column = if is_uniform { parents[0].column } else { Column::Any };
        let most_atoms = self.most_atoms(column).min(parents.iter().map(|parent| parent.most_atoms).sum());
        let union = Expr::union_of(parents.iter().map(|parent| &parent.expr));

        let mut decl = SigDecl::new(format!("S{number}"));
        if self.dice.one_in(2) {
            decl.multiplicity = self.dice.multiplicity();
        }
        decl.is_variable = self.is_temporal && !self.dice.one_in(4);
        let is_defined = self.dice.one_in(5);
        if is_defined || self.afford(bounds::subsets(decl.multiplicity, most_atoms)) {
            decl.kind = if is_defined { SigKind::Equals(union) } else { SigKind::In(union) };
            let sig = self.builder.sig(decl);
            self.owners.push((sig, self.domains.len()));
            self.domains.push(Domain { expr: sig.expr(), column, most_atoms });
        }
    }

    fn add_field(&mut self, name: &'static str) {
        for _ in 0..4 {
            let (owner, domain) = self.dice.pick(&self.owners);
            let Domain { column, most_atoms, .. } = self.domains[domain];
            let mut decl = FieldDecl::new(owner, name, Expr::none());
            decl.is_variable = self.is_temporal && !self.dice.one_in(4);
            self.variables.push((decl.this, vec![column]));
            let drawn = if self.dice.one_in(8) { self.defined_bound() } else { self.declared_bound() };
            self.variables.clear();
            if !self.field_names.contains(&(owner, name)) && self.afford(drawn.values.powi(most_atoms as i32))
            {
                decl.bound = drawn.bound;
                let expr = self.builder.declare_field(decl).expr();
                self.field_names.push((owner, name));
                self.fields.push(Typed { expr, columns: [vec![column], drawn.columns].concat() });
                return;
            }
        }
    }

    fn add_parameter(&mut self, name: &str) {
        let drawn = self.declared_bound();
        if self.afford(drawn.values) {
            let decl = Decl::new(name, drawn.bound);
            self.variables.push((decl.var, drawn.columns));
            self.command.parameters.push(decl);
        }
    }

    fn model(&self) -> Model {
        self.builder.clone().build().expect("the generator makes well-formed models")
    }

    /// A few random instances or traces that satisfy the model so far.
    fn samples(&mut self) -> Vec<(Key, Evaluator)> {
        let (model, command) = (self.model(), &self.command);
        let lassos = TraceCandidates::new(&model, command).expect("the generator makes small models");
        let mut samples = Vec::new();
        let mut branches = |ways: usize| {
            let way = self.dice.below(ways);
            way..ways.min(way + 1)
        };
        let mut keep = |trace| {
            let mut evaluator = Evaluator::of_trace(&trace)?.with_overflow(command.overflow);
            if evaluator.first_violation(command)?.is_none() {
                samples.push((Key::of_trace(&trace), evaluator));
            }
            Ok(())
        };
        for _ in 0..if self.is_temporal { 24 } else { 12 } {
            lassos.walk(&mut branches, &mut keep).expect("the generator makes small models");
        }
        samples
    }

    /// A formula whose goal, for this kind of command, tends to hold in some samples and not in all.
    /// The samples in which it does not hold are dropped.
    fn constraint(&mut self, kind: CommandKind, samples: &mut Vec<(Key, Evaluator)>) -> Formula {
        let is_run = kind == CommandKind::Run;
        let mut best = (0, Formula::from(is_run), vec![true; samples.len()]);
        for _ in 0..5 {
            let depth = self.dice.pick(&[1, 2, 2, 3, 3]);
            let formula = self.formula(if is_run { Polarity::Positive } else { Polarity::Negative }, depth);
            let goal = if is_run { formula.clone() } else { !formula.clone() };
            let holds: Vec<bool> =
                samples.iter_mut().map(|(_, sample)| sample.formula(&goal) == Ok(true)).collect();
            let merit = 1 + usize::from(holds.contains(&true)) * (1 + usize::from(holds.contains(&false)));
            if merit > best.0 {
                best = (merit, formula, holds);
            }
            if merit == 3 {
                break;
            }
        }
        let mut holds = best.2.into_iter();
        samples.retain(|_| holds.next() == Some(true));
        best.1
    }

    /// Adds parameters, facts and the goal. Gives the case, and how many distinct scenarios were seen.
    fn finish(&mut self) -> (Case, usize) {
        let (is_check, states) = (self.dice.one_in(4), self.space);
        if !is_check {
            for name in &["q", "p"][..self.dice.pick(&[0, 0, 0, 1, 1, 2])] {
                self.add_parameter(name);
            }
        }
        if self.is_temporal {
            self.add_steps(self.space / states);
            self.time = Time::First;
        }
        let mut samples = self.samples();
        let parameters = std::mem::take(&mut self.variables);
        for _ in 0..self.dice.pick(&[0, 1, 1, 2]) {
            let fact = self.constraint(CommandKind::Run, &mut samples);
            self.builder.fact(fact);
        }
        self.variables = parameters;
        self.command.kind = if is_check { CommandKind::Check } else { CommandKind::Run };
        self.command.formula = self.constraint(self.command.kind, &mut samples);

        let (model, mut command) = (self.model(), self.command.clone());
        let mentioned = literals(&model, &command);
        command.strings.retain(|text| !mentioned.contains(text));
        let scenarios: BTreeSet<&Key> = samples.iter().map(|(key, _)| key).collect();
        (Case { model, command }, scenarios.len())
    }
}
