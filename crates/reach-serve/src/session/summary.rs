//! A command as the panel shows it.

use reach::ast::Multiplicity;
use reach::{CommandKind, Instance, Sig, Style};
use reach_export::Naming;
use serde::Serialize;

use super::question::{LARGEST_SIZE, Question};
use crate::work::errand::Report;
use crate::work::run::Progress;

/// The N of a command that gives no scope.
const DEFAULT_SCOPE: u32 = 3;

#[derive(Debug, Serialize)]
pub(crate) struct Summary {
    key: String,
    name: String,
    kind: &'static str,
    /// The scope in the file.
    written: String,
    scope: Option<u32>,
    steps: Option<u32>,
    steering: Steering,
    verdict: Option<Report>,
    sigs: Vec<Measured>,
    /// The signatures whose atoms can be shown as states.
    projections: Vec<String>,
    /// Each size, followed by its lengths, and then the detours.
    sizes: Vec<Progress>,
    error: Option<String>,
}

#[derive(Debug, Serialize)]
struct Steering {
    #[serde(rename = "where")]
    condition: String,
    but: String,
    distinct: Vec<String>,
    minimal: bool,
}

#[derive(Debug, Serialize)]
struct Measured {
    name: String,
    colour: &'static str,
    ignored: bool,
    fixed: bool,
}

impl Summary {
    pub(crate) fn of(question: &Question) -> Self {
        let (document, settings) = (question.spec.document(), question.settings.clone());
        let info = &document.commands()[question.index];
        let mut summary = Self {
            key: question.key.clone(),
            name: info.name.clone(),
            kind: if info.kind == CommandKind::Run { "run" } else { "check" },
            written: info.scope.clone(),
            scope: settings.scope,
            steps: None,
            steering: Steering {
                condition: match &settings.conditions[..] {
                    several @ [_, _, ..] => format!("({})", several.join(") and (")),
                    one => one.concat(),
                },
                but: settings.but.unwrap_or_default(),
                distinct: settings.distinct_on,
                minimal: settings.minimal,
            },
            verdict: question.verdict().map(|errand| errand.report()),
            sigs: Vec::new(),
            projections: Vec::new(),
            sizes: question.runs.values().map(|run| run.progress()).collect(),
            error: question.enumerator.as_ref().err().map(|error| error.render(Style::Plain)),
        };
        let Ok(enumerator) = &question.enumerator else { return summary };

        let (model, scope) = (enumerator.model(), &enumerator.command().scope);
        summary.scope = scope.overall.or(scope.sigs.is_empty().then_some(DEFAULT_SCOPE));
        summary.steps = enumerator.scopes().max_steps();
        if *enumerator.sizes().end() > LARGEST_SIZE {
            summary.error = Some(format!("Sizes above {LARGEST_SIZE} are not listed."));
        }
        let (naming, measured, fixed) =
            (Naming::new(&Instance::new(model)), enumerator.measured(), enumerator.fixed());
        let describe = |sig: Sig| Measured {
            name: model[sig].name.clone(),
            colour: naming.colour(sig),
            ignored: !measured.contains(&sig),
            fixed: fixed.contains(&sig),
        };
        summary.sigs = enumerator.clone().with_ignored([]).measured().into_iter().map(describe).collect();
        let has_states = |&sig: &Sig| {
            let is_single = model[sig].multiplicity == Multiplicity::One;
            summary.steps.is_none()
                && model[sig].superset().is_none()
                && !is_single
                && !naming.is_machinery(sig)
        };
        summary.projections = model.sigs().filter(has_states).map(|sig| model[sig].name.clone()).collect();
        summary
    }
}
