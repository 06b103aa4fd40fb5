//! `reach why`.

use clap::Args;
use reach::why::{ConstraintKind, ScopeChange, ScopeKind};
use reach::{CommandKind, Reason};
use serde::Serialize;

use crate::console;
use crate::count::Format;
use crate::failure::{Failure, Status};
use crate::options::{Control, Selection};
use crate::problem::{Place, Problem, title};
use crate::watch::Watch;

const NO_REASON: &str = "no reason was found in time";

const EXAMPLES: &str = "\
Examples:
  reach why model.als --command show
  reach why model.als --size 2                 what stops scenarios from being that small
  reach why model.als --command noCycles       the facts that a valid check needs";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The form of the output
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    control: Control,
}

#[derive(Serialize)]
struct Answer<'a> {
    index: usize,
    kind: &'static str,
    name: &'a str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    narrowed_by: Vec<String>,
    /// The longest traces that a reason is for.
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<u32>,
    satisfiable: bool,
    minimal: bool,
    vacuous: bool,
    constraints: Vec<Constraint<'a>>,
    scopes: Vec<Scope<'a>>,
}

#[derive(Serialize)]
struct Constraint<'a> {
    #[serde(flatten)]
    place: Option<Place<'a>>,
    kind: &'static str,
}

#[derive(Serialize)]
struct Scope<'a> {
    #[serde(flatten)]
    place: Option<Place<'a>>,
    kind: &'static str,
    name: &'a str,
    scope: u32,
    raise_to: Option<u32>,
    /// The changes with one number are needed together.
    group: usize,
    gives_scenario: Option<bool>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let Arguments { format, selection, control } = arguments;
    let watch = Watch::start(control.timeout, NO_REASON, || ());
    let problem = Problem::load(selection, None, control, &watch)?;
    watch.progress.set(0, 1, "looking for a reason".to_owned());
    let reason =
        problem.spec.why(&problem.enumerator).map_err(|error| problem.failure(error).leaving(NO_REASON))?;
    let text = match format {
        Format::Json => {
            serde_json::to_string(&Answer::new(&problem, reason.as_ref())).map_err(std::io::Error::from)?
        }
        Format::Text => to_text(&problem, reason.as_ref()),
    };
    console::print(text + "\n")?;
    if reason.is_some_and(|reason| !reason.is_minimal) {
        watch.check().map_err(|failure| failure.leaving("the reason may not be minimal"))?;
    }
    Ok(Status::Done)
}

fn to_text(problem: &Problem, reason: Option<&Reason>) -> String {
    let (command, narrowing) = (problem.enumerator.command(), reach::narrowing(&problem.enumerator));
    let (noun, call) =
        if command.kind == CommandKind::Run { ("scenario", "list") } else { ("counterexample", "check") };
    let narrowed = if narrowing.is_empty() {
        String::new()
    } else {
        format!(", narrowed by {}", narrowing.join(" and "))
    };
    match reason {
        Some(reason) => {
            reason.diagnostic().render(problem.spec.document().sources(), console::output_style())
        }
        None => format!("`{}` has a {noun}{narrowed}; `reach {call}` shows it", title(command)),
    }
}

impl<'a> Answer<'a> {
    fn new(problem: &'a Problem, reason: Option<&'a Reason>) -> Self {
        let (command, sources) = (problem.enumerator.command(), problem.spec.document().sources());
        let constraints = reason.iter().flat_map(|reason| &reason.constraints).map(|constraint| Constraint {
            place: Place::of(constraint.span, sources),
            kind: match constraint.kind {
                ConstraintKind::Fact(_) => "fact",
                ConstraintKind::Command(_) => "command",
                _ => "declaration",
            },
        });
        let causes = reason.iter().flat_map(|reason| &reason.scopes).enumerate();
        let scopes = causes.flat_map(|(group, cause)| {
            cause.changes.iter().map(move |ScopeChange { kind, name, from, to, span, .. }| Scope {
                place: Place::of(*span, sources),
                kind: match kind {
                    ScopeKind::Exact(_) => "exactly",
                    ScopeKind::BitWidth => "bit width",
                    ScopeKind::Steps => "steps",
                    _ => "at most",
                },
                name,
                scope: *from,
                raise_to: (to > from).then_some(*to),
                group,
                gives_scenario: cause.gives_scenario,
            })
        });
        Self {
            index: problem.index,
            kind: command.kind.keyword(),
            name: &command.name,
            narrowed_by: reach::narrowing(&problem.enumerator),
            steps: reason.and_then(|reason| reason.steps),
            satisfiable: reason.is_none(),
            minimal: reason.is_none_or(|reason| reason.is_minimal),
            vacuous: reason.is_some_and(Reason::is_vacuous),
            constraints: constraints.collect(),
            scopes: scopes.collect(),
        }
    }
}
