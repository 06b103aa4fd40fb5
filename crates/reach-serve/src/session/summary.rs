//! A command as the panel shows it.

use reach::ast::Multiplicity;
use reach::{Instance, Sig, Style};
use reach_export::Naming;
use serde::Serialize;

use super::asked::Asked;
use super::entry::Entry;
use super::question::LARGEST_SIZE;
use crate::work::errand::Report;
use crate::work::run::Progress;

#[derive(Debug, Serialize)]
pub(crate) struct Summary {
    key: String,
    name: String,
    kind: &'static str,
    /// The scope in the file.
    written: String,
    version: u64,
    /// Whether the model or the command has an error, so that the rest is about an earlier question.
    old: bool,
    asked: Option<Asked>,
    /// What its listings have, as in `minimal scenario`.
    noun: String,
    warnings: Vec<String>,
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
    pub(super) fn of(entry: &Entry, is_old: bool) -> Self {
        let (info, settings) = (&entry.info, entry.settings.clone());
        let mut summary = Self {
            key: entry.key.clone(),
            name: info.name.clone(),
            kind: info.kind.keyword(),
            written: info.scope.clone(),
            version: entry.version,
            old: is_old || entry.refusal.is_some(),
            asked: None,
            noun: String::new(),
            warnings: Vec::new(),
            scope: settings.scope,
            steps: settings.steps.and_then(|steps| steps.max),
            steering: Steering {
                condition: match &settings.conditions[..] {
                    several @ [_, _, ..] => format!("({})", several.join(") and (")),
                    one => one.concat(),
                },
                but: settings.but.unwrap_or_default(),
                distinct: settings.distinct_on,
                minimal: settings.minimal,
            },
            verdict: None,
            sigs: Vec::new(),
            projections: Vec::new(),
            sizes: Vec::new(),
            error: entry.refusal.as_ref().map(|error| error.render(Style::Plain)),
        };
        let Some(question) = &entry.question else { return summary };
        (summary.asked, summary.noun) = (Some(question.asked.clone()), question.problem.chosen_noun());
        summary.warnings.clone_from(&question.doubts);
        summary.verdict = question.verdict().map(|errand| errand.report());
        summary.sizes = question.runs.values().map(|run| run.progress()).collect();

        let enumerator = &question.problem.enumerator;
        let (model, mut scope) = (enumerator.model(), enumerator.command().scope.clone());
        scope.keep_defaults();
        summary.scope = summary.scope.or(scope.overall);
        let most = enumerator.scopes().max_steps();
        summary.steps = if entry.refusal.is_some() { most.and(summary.steps).or(most) } else { most };
        if *enumerator.sizes().end() > LARGEST_SIZE {
            summary.warnings.push(format!("sizes above {LARGEST_SIZE} are not listed"));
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
