//! A command's scope with nothing left unsaid.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use reach_ast::{Command, CommandKind, ExprKind, Formula, IntKind, Model, Objective, Sig, Span, Term};

use crate::derive::{EffectiveScope, effective_scopes};
use crate::order::{self, OrderedSig};
use crate::partial::Resolved;
use crate::{BoundsError, BoundsErrorKind, MAX_BIT_WIDTH, MAX_STEPS, MAX_TUPLES, Partial, lassos};

const DEFAULT_BIT_WIDTH: u32 = 4;
const DEFAULT_SEQUENCE_LENGTH: u32 = 4;

/// The scope of every signature, the bit width, the sequence length and the strings of one command.
#[derive(Clone, Debug)]
pub struct Scopes {
    model: Model,
    command: Arc<Command>,
    pub(crate) sigs: Vec<Option<EffectiveScope>>,
    bit_width: u32,
    sequence_length: u32,
    strings: Vec<Arc<str>>,
    pub(crate) max_steps: Option<u32>,
    has_open_steps: bool,
    /// By signature.
    pub(crate) changes: Arc<[bool]>,
    pub(crate) orders: Vec<OrderedSig>,
    pub(crate) bounds_fields_by_type: bool,
    /// The facts that narrow the bounds.
    pub(crate) settling: Arc<[Formula]>,
    pub(crate) partial: Option<Arc<Resolved>>,
    pub(crate) raised: Arc<[String]>,
    /// The atoms that formulas mention, and where.
    pub(crate) cited: Arc<BTreeMap<Arc<str>, Option<Span>>>,
    /// The distinct integer literals of the objectives.
    pub(crate) objective_literals: usize,
    pub(crate) span: Option<Span>,
}

impl Scopes {
    /// Checks a command against its model, and applies Alloy's rules for the scopes that it leaves out.
    pub fn derive(model: &Model, command: &Command) -> Result<Self, BoundsError> {
        model.check_command(command)?;
        let (scope, span) = (&command.scope, command.span);
        let max_steps = model.max_steps(command);
        if let Some(steps) = max_steps.filter(|&steps| steps > MAX_STEPS) {
            return Err(
                BoundsErrorKind::LengthLimit(steps).at(scope.steps.and_then(|steps| steps.span).or(span))
            );
        }
        let bit_width = scope.bit_width.unwrap_or(DEFAULT_BIT_WIDTH);
        if bit_width > MAX_BIT_WIDTH {
            return Err(BoundsErrorKind::BitWidthLimit(bit_width).at(span));
        }
        let largest_int = ((1_u32 << bit_width) / 2).saturating_sub(1);
        let sequence_length = match scope.sequence_length {
            Some(length) if length > largest_int || bit_width == 0 => {
                return Err(BoundsErrorKind::SequenceTooLong { length, bit_width }.at(span));
            }
            Some(length) => length,
            None => scope.overall.unwrap_or(DEFAULT_SEQUENCE_LENGTH).min(largest_int),
        };
        let orders = order::find(model, Some(command));
        let sigs = effective_scopes(model, command, &orders)?;
        let strings = strings(model, command)?;
        Ok(Self {
            model: model.clone(),
            command: Arc::new(command.clone()),
            sigs,
            bit_width,
            sequence_length,
            strings,
            max_steps,
            has_open_steps: max_steps.and(scope.steps).is_some_and(|steps| steps.max.is_none()),
            changes: lassos::changing_sigs(model).into(),
            orders,
            bounds_fields_by_type: false,
            settling: Arc::default(),
            partial: None,
            raised: Arc::default(),
            cited: Arc::new(cited(model, command)),
            objective_literals: objective_literals(command),
            span,
        })
    }

    /// The partial instance, if there is one.
    pub fn partial(&self) -> Option<&Partial> {
        self.partial.as_ref().map(|resolved| &resolved.original)
    }

    /// Whether the partial instance names an atom, which then has that name in every scenario that holds it.
    pub fn is_named(&self, atom: &reach_eval::Atom) -> bool {
        self.partial.as_ref().is_some_and(|resolved| resolved.is_named(atom))
    }

    /// Makes the bounds no tighter than Alloy's, for a listing that is to match Alloy's.
    ///
    /// A total order on a signature with extensions is then left to the search, and a field may hold any tuple of
    /// its type, which for `this.*next` has every atom. That changes the labellings and the length of Kodkod's
    /// symmetry breaking, but not the isomorphism classes.
    #[must_use]
    pub fn as_loose_as_alloy(mut self) -> Self {
        let model = &self.model;
        // A partial instance names ordered atoms by their places.
        let has_partial = self.partial.is_some();
        self.orders.retain(|order| {
            has_partial || model[order.sig].is_enum || model.extensions(order.sig).is_empty()
        });
        self.bounds_fields_by_type = true;
        self
    }

    /// Lets the facts, and the formula of a `run`, narrow the fields' bounds before any limit applies.
    ///
    /// A fact such as `Paris.roads = Lyon + Lille` then leaves nothing open in that row. The scenarios stay the same.
    /// Bounds that are [as loose as Alloy's](Self::as_loose_as_alloy) are narrowed only if they have no symmetry.
    #[must_use]
    pub fn settled(self, command: &Command) -> Self {
        let is_asserted = command.kind == CommandKind::Run && self.model.check_command(command).is_ok();
        let asserted = is_asserted.then_some(&command.formula);
        Self { settling: self.model.facts().iter().chain(asserted).cloned().collect(), ..self }
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The command that they were derived from, with its scope [raised](Self::raised).
    pub fn command(&self) -> &Command {
        &self.command
    }

    /// What rose to hold the partial instance, such as `User to 50`, `Int to 8 bits` or `steps to 30`.
    pub fn raised(&self) -> &[String] {
        &self.raised
    }

    /// The scope of a signature. A subset signature has none.
    pub fn of(&self, sig: Sig) -> Option<EffectiveScope> {
        self.sigs.get(sig.index()).filter(|_| self.model.has_sig(sig)).copied().flatten()
    }

    /// The most states in a trace, or `None` if the command is static.
    pub fn max_steps(&self) -> Option<u32> {
        self.max_steps
    }

    /// Whether the command is temporal and has `1.. steps`. A verdict is then about traces of every length, and only
    /// listings keep to [`max_steps`](Self::max_steps).
    pub fn has_open_steps(&self) -> bool {
        self.has_open_steps
    }

    /// Whether a signature's atoms can differ between two states. Those of a `var` extension of a static one cannot.
    pub fn can_change(&self, sig: Sig) -> bool {
        self.model.has_sig(sig) && self.changes[sig.index()]
    }

    /// The signatures that give a scenario its size unless they are left out, in declaration order.
    pub fn measurable(&self) -> impl Iterator<Item = Sig> {
        self.model.sigs().filter(|&sig| self.model[sig].is_top_level() && !self.model[sig].is_meta)
    }

    /// The largest size that a scenario can have, when these signatures are measured.
    pub fn largest_size(&self, measured: &[Sig]) -> u32 {
        measured.iter().filter_map(|&sig| self.of(sig)).map(|scope| scope.atoms).max().unwrap_or(0)
    }

    /// The bits in an integer. With 0 there are no integer atoms.
    pub fn bit_width(&self) -> u32 {
        self.bit_width
    }

    /// The bits that arithmetic keeps: the bit width or, if that is 0, enough to count all atoms.
    pub fn arithmetic_width(&self) -> u32 {
        if self.bit_width > 0 {
            return self.bit_width;
        }
        let top_level = self.model.sigs().filter(|&sig| self.model[sig].is_top_level());
        let objects: u64 = top_level.filter_map(|sig| self.of(sig)).map(|scope| u64::from(scope.atoms)).sum();
        ((objects + self.strings.len() as u64).max(1).ilog2() + 2).min(31)
    }

    /// The most elements in a sequence.
    pub fn sequence_length(&self) -> u32 {
        self.sequence_length
    }

    /// The strings in scope, ascending.
    pub fn strings(&self) -> &[Arc<str>] {
        &self.strings
    }
}

fn objectives(command: &Command) -> impl Iterator<Item = Term<'_>> {
    command.objectives.iter().filter_map(Objective::term).map(|number| number.term())
}

fn cited(model: &Model, command: &Command) -> BTreeMap<Arc<str>, Option<Span>> {
    let atom = |term: Term<'_>| match term.expr_kind()? {
        ExprKind::Atom(name) => Some((name.clone(), term.span())),
        _ => None,
    };
    Term::descendants(model.terms().chain(command.terms()).chain(objectives(command)))
        .filter_map(atom)
        .collect()
}

fn objective_literals(command: &Command) -> usize {
    let literal = |term| {
        let Term::Int(number) = term else { return None };
        if let IntKind::Literal(value) = *number.kind() { Some(value) } else { None }
    };
    BTreeSet::from_iter(Term::descendants(objectives(command)).filter_map(literal)).len()
}

/// The literals that the model and the command mention, and made-up ones up to the scope of `String`.
fn strings(model: &Model, command: &Command) -> Result<Vec<Arc<str>>, BoundsError> {
    let kinds = Term::descendants(model.terms().chain(command.terms())).filter_map(Term::expr_kind);
    let literals = kinds.filter_map(|kind| if let ExprKind::String(text) = kind { Some(text) } else { None });
    let mut strings: BTreeSet<Arc<str>> = literals.chain(&command.strings).cloned().collect();
    let wanted = command.scope.strings.unwrap_or(0) as usize;
    if wanted > MAX_TUPLES {
        return Err(BoundsErrorKind::TupleLimit("`String`".into()).at(command.span));
    }
    for number in 0.. {
        if strings.len() >= wanted {
            break;
        }
        strings.insert(format!("String{number}").into());
    }
    Ok(strings.into_iter().collect())
}
