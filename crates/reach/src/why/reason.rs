//! A reason, and how it reads.

use std::fmt;

use crate::alloy::Severity;
use crate::ast::Span;
use crate::words::limits;
use crate::{CommandKind, Diagnostic, Enumerator, Field, Formula, Sig};

/// Constraints that together leave a command no scenario.
///
/// Which signature extends which is taken as given. So is a signature's declaration, or the type of a field, unless
/// a fixed effort shows that it is needed; then it is among the constraints.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reason {
    /// In the order of the source. Without any one of them, the others have a scenario.
    pub constraints: Vec<Constraint>,
    /// The changes of scope that a fixed effort found to give the constraints a scenario. Each is enough by itself.
    /// For a valid `check`, only those that give it a counterexample.
    pub scopes: Vec<ScopeCause>,
    /// False if the search was stopped, so that some constraints may be needless and some declarations missing.
    pub is_minimal: bool,
    /// For a temporal command, the most states of the traces that it rules out.
    pub steps: Option<u32>,
    kind: CommandKind,
    name: String,
    limits: String,
    /// Whether every length was asked about.
    is_cut_short: bool,
}

/// A declaration, or one conjunct of a fact or of the command, or of a predicate that they call.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constraint {
    /// What it is.
    pub kind: ConstraintKind,
    /// Where it is written.
    pub span: Option<Span>,
}

/// The kinds of [`Constraint`]. A formula may use the variables of the quantifiers around it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ConstraintKind {
    /// A signature's multiplicity, `abstract` or `in`.
    Sig(Sig),
    /// A field's type and multiplicities.
    Field(Field),
    /// The declaration of the command's parameter at this index.
    Parameter(usize),
    /// A part of a fact.
    Fact(Formula),
    /// A part of what is run, or the whole of what is checked.
    Command(Formula),
}

/// Changes of scope with which, all together, the constraints of a [`Reason`] have a scenario. It displays as advice.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScopeCause {
    /// At least one.
    pub changes: Vec<ScopeChange>,
    /// Whether the whole command then has a scenario too; `None` if a fixed effort does not tell.
    pub gives_scenario: Option<bool>,
}

/// A change to one scope. It displays as the new scope.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScopeChange {
    /// Which scope.
    pub kind: ScopeKind,
    /// The word after its number: a signature's name, `Int`, `seq`, `String` or `steps`.
    pub name: String,
    /// Its number now.
    pub from: u32,
    /// The least number that was found to be enough.
    pub to: u32,
    /// Where the scope is written, or else the command.
    pub span: Option<Span>,
}

/// The kinds of [`ScopeChange`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ScopeKind {
    /// A signature needs more atoms.
    Atoms(Sig),
    /// A signature needs fewer atoms than its exact scope. The number stays.
    Exact(Sig),
    /// Integers need more bits.
    BitWidth,
    /// Sequences need to be longer.
    SequenceLength,
    /// There need to be more strings.
    Strings,
    /// Traces need to be longer.
    Steps,
}

impl ConstraintKind {
    /// Whether it belongs to the command, and not to the model.
    pub fn is_in_command(&self) -> bool {
        matches!(self, Self::Parameter(_) | Self::Command(_))
    }
}

impl Reason {
    pub(super) fn new(
        of: &Enumerator,
        constraints: Vec<Constraint>,
        scopes: Vec<ScopeCause>,
        is_minimal: bool,
        is_cut_short: bool,
    ) -> Self {
        let (kind, name) = (of.command().kind, of.command().name.clone());
        Self {
            constraints,
            scopes,
            is_minimal,
            steps: of.lengths().map(|lengths| *lengths.end()),
            kind,
            name,
            limits: limits(of),
            is_cut_short,
        }
    }

    /// Whether the model has no scenario whatever the command says. A `check` has then checked nothing.
    pub fn is_vacuous(&self) -> bool {
        !self.constraints.iter().any(|constraint| constraint.kind.is_in_command())
    }

    /// The reason as a note with a label at each constraint and scope, to [render](Diagnostic::render).
    pub fn diagnostic(&self) -> Diagnostic {
        let mut note = Diagnostic::new(Severity::Note, self.to_string(), None);
        for Constraint { kind, span } in &self.constraints {
            let label = match kind {
                ConstraintKind::Fact(_) => "fact",
                ConstraintKind::Command(_) if self.kind == CommandKind::Check => "assertion",
                ConstraintKind::Command(_) => "command",
                _ => "declaration",
            };
            note = span.iter().fold(note, |note, &span| note.with_label(span, label));
        }
        for change in self.scopes.iter().flat_map(|cause| &cause.changes) {
            let label = match change.kind {
                ScopeKind::Exact(_) => format!("scope: exactly {} {}", change.from, change.name),
                _ => format!("scope: {} {}", change.from, change.name),
            };
            note = change.span.iter().fold(note, |note, &span| note.with_label(span, &label));
        }
        for cause in &self.scopes {
            let outcome = match (cause.gives_scenario, self.kind) {
                (Some(true), CommandKind::Check) => "there is a counterexample",
                (Some(true), CommandKind::Run) => "there is a scenario",
                (_, CommandKind::Check) => "these constraints can hold",
                (Some(false), _) => {
                    "these constraints can hold, but others clash; ask again with it to see those"
                }
                (None, _) => "these constraints can hold; others may still clash",
            };
            note = note.with_help(format!("{cause}, {outcome}"));
        }
        if self.is_cut_short {
            note = note.with_help(
                "this reason is only for that many steps: `--steps N` sets them, and `reach check` decides every length",
            );
        }
        if self.is_minimal {
            note
        } else {
            note.with_help("some of these may have no part in it, and declarations that have may be missing")
        }
    }
}

/// The finding, in one line.
impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, limits, .. } = self;
        // A stop can leave out declarations that are needed.
        let clash = match self.constraints.len() {
            _ if !self.is_minimal => "the search for the reason was stopped".to_owned(),
            0 => "the scopes leave no room for one".to_owned(),
            1 => "this constraint cannot hold".to_owned(),
            count => format!("these {count} constraints cannot all hold"),
        };
        match (self.kind, self.constraints.len()) {
            (CommandKind::Run, _) => write!(f, "`run {name}` has no scenario{limits}: {clash}"),
            _ if self.is_vacuous() => {
                write!(f, "`check {name}` checks nothing, for the model has no scenario{limits}: {clash}")
            }
            _ if !self.is_minimal => write!(f, "`check {name}` has no counterexample{limits}: {clash}"),
            (_, 1) => write!(f, "`check {name}` has no counterexample{limits}: the assertion needs no fact"),
            (_, 2) => {
                write!(f, "`check {name}` has no counterexample{limits}: the assertion needs 1 constraint")
            }
            (_, count) => write!(
                f,
                "`check {name}` has no counterexample{limits}: the assertion needs {} constraints",
                count - 1
            ),
        }
    }
}

impl fmt::Display for ScopeCause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let changes: Vec<String> = self.changes.iter().map(ToString::to_string).collect();
        match self.changes[..] {
            [ScopeChange { kind: ScopeKind::Exact(_), .. }, ..] => {
                write!(f, "with {}", changes.join(" and "))
            }
            [ScopeChange { kind: ScopeKind::BitWidth, .. }] => {
                write!(f, "with the bit width raised to `{}`", changes[0])
            }
            _ => write!(f, "with the scope raised to `{}`", changes.join(", ")),
        }
    }
}

impl fmt::Display for ScopeChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, from, to, .. } = self;
        match self.kind {
            ScopeKind::Exact(_) => write!(f, "fewer than {from} `{name}`"),
            ScopeKind::Strings => write!(f, "exactly {to} {name}"),
            _ => write!(f, "{to} {name}"),
        }
    }
}
