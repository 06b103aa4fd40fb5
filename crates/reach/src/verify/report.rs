//! A verdict on data, and how it reads.

use std::fmt;
use std::sync::Arc;

use crate::alloy::Severity;
use crate::ast::Span;
use crate::data::Resolved;
use crate::eval::{self, ViolationKind};
use crate::{Command, CommandKind, Diagnostic, Model, Relation, Scenario, Spec, Style};

/// The most cases that a diagnostic shows.
const SHOWN: usize = 5;

/// Whether data conforms, and if not, where. It displays each violation at its place in the source.
#[derive(Clone, Debug)]
#[must_use]
pub struct Verification {
    pub(super) spec: Spec,
    pub(super) violations: Vec<Violation>,
    pub(super) notes: Vec<String>,
    pub(super) completion: Option<Scenario>,
}

/// A declaration, or a conjunct of a fact, of the command or of an event, that data breaks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// What is broken, in words.
    pub message: String,
    /// Where it is written.
    pub span: Option<Span>,
    /// In a trace or a log, the first state that shows it.
    pub state: Option<usize>,
    /// The first hundred ways in which it is broken, each with the names and values of its variables.
    pub cases: Vec<Vec<(Arc<str>, Relation)>>,
    /// How many ways there are.
    pub count: usize,
    /// The other constraints that take part: the false part of a predicate that it calls, or those that leave open data
    /// no other choice.
    pub causes: Vec<Span>,
}

impl Verification {
    pub(super) fn new(
        spec: &Spec,
        data: &Resolved<'_>,
        command: Option<&Command>,
        found: Vec<eval::Violation>,
        listed_bits: Option<u32>,
    ) -> Self {
        let violation = |found: eval::Violation| {
            let message = match found.kind {
                // The command's claim comes before those of the events.
                ViolationKind::Claim(claim) => match command.filter(|_| claim == 0) {
                    Some(it) if it.kind == CommandKind::Run => format!("`run {}` does not hold", it.name),
                    Some(it) => format!("the assertion `{}` is false", it.name),
                    None => {
                        let call = &data.calls[claim - usize::from(command.is_some())];
                        format!("the event {call} does not hold")
                    }
                },
                ref kind => describe(data.model, kind),
            };
            let at_command = command.and_then(|it| it.span).filter(|_| found.kind == ViolationKind::Claim(0));
            let (cases, count, causes) = (found.cases, found.count, Vec::from_iter(found.cause));
            let state = found.state.filter(|_| data.data.length.is_some());
            Violation { message, span: found.span.or(at_command), state, cases, count, causes }
        };
        let mut violations = Vec::from_iter(found.into_iter().map(violation));
        violations.sort_by_key(|it| (it.state, it.span));
        let notes = Vec::from_iter(listed_bits.map(|bits| listed_ints(bits).message().to_owned()));
        Self { spec: spec.clone(), violations, notes, completion: None }
    }

    /// Whether nothing is broken.
    pub fn conforms(&self) -> bool {
        self.violations.is_empty()
    }

    /// By their first states, and then in the order of the source.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// All that the verdict is limited to, in words: the integers that were gone through, or a solver's scope.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// If a solver has looked for what open data leaves out, and found it: one way to fill it in. That of a log has one
    /// more state, which means nothing.
    pub fn completion(&self) -> Option<&Scenario> {
        self.completion.as_ref()
    }
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sources = self.spec.document().sources();
        let drawn = self.violations.iter().map(|it| it.diagnostic().render(sources, Style::Plain));
        let ok = self.conforms().then(|| "the data conforms".to_owned());
        f.write_str(
            &Vec::from_iter(drawn.chain(ok).chain(self.notes.iter().map(|it| format!("note: {it}"))))
                .join("\n"),
        )
    }
}

impl Violation {
    /// It as a diagnostic, to [render](Diagnostic::render) with the model's sources.
    pub fn diagnostic(&self) -> Diagnostic {
        let state = self.state.map(|state| format!(", at state {state}")).unwrap_or_default();
        let mut diagnostic = Diagnostic::new(Severity::Error, format!("{}{state}", self.message), self.span);
        for case in self.cases.iter().take(SHOWN) {
            let binding = |(name, value): &(Arc<str>, Relation)| format!("{name} = {}", spell(value));
            let words = format!("for {}", Vec::from_iter(case.iter().map(binding)).join(", "));
            diagnostic = match self.span {
                Some(span) => diagnostic.with_label(span, words),
                None => diagnostic.with_help(words),
            };
        }
        if self.count > SHOWN {
            diagnostic = diagnostic.with_help(format!("it is broken in {} ways", self.count));
        }
        self.causes.iter().fold(diagnostic, |it, &span| it.with_label(span, "given this"))
    }
}

/// One tuple needs no braces.
fn spell(value: &Relation) -> String {
    let text = value.to_string();
    if value.len() == 1 { text[1..text.len() - 1].to_owned() } else { text }
}

pub(super) fn listed_ints(bits: u32) -> Diagnostic {
    let half = (1_i64 << bits) / 2;
    let message =
        format!("where a term goes through all integers, they are those from {} to {}", -half, half - 1);
    Diagnostic::new(Severity::Note, message, None)
}

fn describe(model: &Model, kind: &ViolationKind) -> String {
    use ViolationKind::*;
    let (name, words) = match *kind {
        StrayAtom(sig) => (model[sig].name.clone(), "holds an atom that cannot belong to it"),
        Overlap(sig) => (model[sig].name.clone(), "shares an atom with a signature that it is disjoint from"),
        Abstract(sig) => (model[sig].name.clone(), "is abstract, and has an atom in none of its extensions"),
        MissingAtom(sig) => (model[sig].name.clone(), "lacks an atom of the union that defines it"),
        Multiplicity(sig) => (model[sig].name.clone(), "has more or fewer atoms than it is declared to have"),
        Migration(sig) => {
            (model[sig].name.clone(), "has an atom that is in another signature at another time")
        }
        SigChanges(sig) => (model[sig].name.clone(), "changes, and is not `var`"),
        FieldChanges(field) => (model.field_name(field), "changes, and is not `var`"),
        StrayTuple(field) => (model.field_name(field), "has a tuple that starts outside its signature"),
        FieldBound(field, _) => (model.field_name(field), "is not as it is declared"),
        _ => return kind.to_string(),
    };
    format!("`{name}` {words}")
}
