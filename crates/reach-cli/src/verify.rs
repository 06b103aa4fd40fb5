//! `reach verify` and `reach eval`.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueHint};
use reach::eval::Value;
use reach::{Atom, Data, Relation, Spec, Verification, Verifier, Violation};
use serde::Serialize;
use serde_json::json;

use crate::console;
use crate::count::Format;
use crate::failure::{Failure, Status};
use crate::options::parse_seconds;
use crate::problem::{self, Place, explain};
use crate::watch::Watch;

const EXAMPLES: &str = "\
Examples:
  reach verify policy.als office.json
  reach verify policy.als office.json --command noSecretLeaks    that assertion too
  reach verify audit.als events.json --open                      the solver looks for the states
  reach list model.als --format jsonl | reach verify model.als -";

const EVAL_EXAMPLES: &str = "\
Examples:
  reach eval policy.als office.json 'ann.roles.*inherits'
  reach eval policy.als office.json '#`/srv/wiki`.^parent'";

#[derive(Args)]
struct Common {
    /// An Alloy or Markdown file
    #[arg(value_hint = ValueHint::FilePath)]
    model: PathBuf,
    /// The form of the output
    #[arg(long, default_value = "text")]
    format: Format,
    /// Let a predicate or function call itself N times; a deeper call is false, 0 or empty
    #[arg(long, value_name = "N")]
    unroll: Option<u32>,
    /// Stop after this long, and exit with 3
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// Print no warnings
    #[arg(long)]
    no_warnings: bool,
}

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    common: Common,
    /// JSON, JSON lines or Alloy's XML, or - for standard input
    #[arg(required = true, value_hint = ValueHint::FilePath)]
    data: Vec<PathBuf>,
    /// Hold the data to this `run` or assertion too, by name or by index from 0
    #[arg(long, value_name = "NAME|INDEX")]
    command: Option<String>,
    /// Let what the data leaves out have any value
    #[arg(long)]
    open: bool,
    /// With --open, the most atoms that a signature has beside the data's [default: as in the command]
    #[arg(long, value_name = "N", requires = "open")]
    scope: Option<u32>,
    /// Replace single scopes or the bit width, as in "2 Node, 12 Int"
    #[arg(long, value_name = "SCOPES")]
    but: Option<String>,
}

#[derive(Args)]
#[command(after_help = EVAL_EXAMPLES)]
pub(crate) struct EvalArguments {
    #[command(flatten)]
    common: Common,
    /// JSON, JSON lines or Alloy's XML, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    data: PathBuf,
    /// An expression, an integer or a formula; it may name the data's atoms, any of them between backticks
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    text: String,
}

#[derive(Serialize)]
struct Line<'a> {
    conforms: bool,
    violations: Vec<Broken<'a>>,
    data: &'a str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

#[derive(Serialize)]
struct Broken<'a> {
    #[serde(flatten)]
    place: Option<Place<'a>>,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<usize>,
    atoms: Case<'a>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    more: Vec<Case<'a>>,
    count: usize,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    causes: Vec<Place<'a>>,
}

struct Case<'a>(&'a [(std::sync::Arc<str>, Relation)]);

impl Serialize for Case<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(
            self.0.iter().map(|(name, value)| (&**name, value.single().map_or_else(|| tuples(value), atom))),
        )
    }
}

fn atom(atom: &Atom) -> serde_json::Value {
    match atom {
        Atom::Int(value) => json!(value),
        Atom::String(text) => json!(format!("\"{text}\"")),
        object => json!(object.to_string()),
    }
}

fn tuples(value: &Relation) -> serde_json::Value {
    value.tuples().map(|tuple| serde_json::Value::from_iter(tuple.iter().map(atom))).collect()
}

impl Common {
    fn spec(&self) -> Result<Spec, Failure> {
        let spec = problem::read_model(&self.model, self.unroll)?;
        for warning in spec.document().warnings().iter().filter(|_| !self.no_warnings) {
            console::tell(&(problem::render(&spec, warning) + "\n"));
        }
        Ok(spec)
    }
}

/// Each piece of data in a file, with what to call it.
fn pieces(path: &Path) -> Result<Vec<(String, Data)>, Failure> {
    let (name, pieces) = if path == Path::new("-") {
        ("<stdin>".to_owned(), Data::read("<stdin>", io::stdin().lock()))
    } else {
        (path.display().to_string(), Data::all_from_file(path))
    };
    let pieces = pieces.map_err(|error| explain(None, &error, None))?;
    let has_many = pieces.len() > 1;
    let called =
        |data: &Data| data.line().filter(|_| has_many).map_or(name.clone(), |line| format!("{name}:{line}"));
    Ok(pieces.into_iter().map(|data| (called(&data), data)).collect())
}

pub(crate) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    const UNFINISHED: &str = "the rest of the data is not verified";
    let Arguments { common, data, command, open, scope, but } = arguments;
    let watch = Watch::start(common.timeout, UNFINISHED, || ());
    let (spec, mut settings) = (common.spec()?, reach::Settings::default());
    (settings.scope, settings.but) = (*scope, but.clone());
    let spec = spec.with_settings(settings).map_err(|error| explain(Some(&spec), &error, None))?;
    let verifier = spec.verifier().with_open(*open).with_cancel(watch.cancel());
    let verifier =
        problem::choose(&spec, command.as_deref())?.into_iter().try_fold(verifier, Verifier::with_command);
    let verifier = verifier.map_err(|error| explain(Some(&spec), &error, None))?;
    let (mut status, mut repairable) = (Status::Done, None);
    for path in data {
        let pieces = pieces(path).unwrap_or_else(|failure| {
            status = status.max(failure.report());
            Vec::new()
        });
        for (name, piece) in &pieces {
            let verified = verifier.verify(piece);
            if let Ok(verification) = &verified {
                let is_plain = pieces.len() == 1
                    && !open
                    && verification.violations().iter().any(|it| it.state.is_none());
                repairable = repairable.or(is_plain.then_some(path));
                status = status.max(if verification.conforms() { Status::Done } else { Status::Refuted });
            }
            match console::print(report(&spec, name, &verified, common.format)?).map_err(Failure::from) {
                // The status is the verdict, whoever still reads.
                Ok(()) | Err(Failure::ClosedPipe) => {}
                Err(failure) => return Err(failure),
            }
            if let Err(error) = verified {
                let failure = explain(Some(&spec), &error, None);
                watch.check().map_err(|stop| stop.leaving(UNFINISHED))?;
                status = status.max(failure.report());
            }
        }
    }
    if let Some(path) = repairable.filter(|_| common.format == Format::Text) {
        let (model, path) = (common.model.display(), path.display());
        console::tell(&console::note(format!(
            "`reach list {model} --nearest {path}` shows the least changes that mend it"
        )));
    }
    Ok(status)
}

fn report(
    spec: &Spec,
    name: &str,
    verified: &reach::Result<Verification>,
    format: Format,
) -> io::Result<String> {
    let sources = spec.document().sources();
    let (violations, notes) =
        verified.as_ref().map_or((&[][..], &[][..]), |it| (it.violations(), it.notes()));
    let conforms = verified.as_ref().is_ok_and(Verification::conforms);
    if format == Format::Json {
        let violations = violations.iter().map(|it| broken(spec, it)).collect();
        let error = verified.as_ref().err().map(ToString::to_string);
        return Ok(serde_json::to_string(&Line { conforms, violations, data: name, notes, error })? + "\n");
    }
    let verdict = match violations.len() {
        _ if verified.is_err() => format!("UNDECIDED: {name}"),
        0 if verified.as_ref().is_ok_and(|it| it.completion().is_some()) => {
            format!("ok: {name} conforms, with some values for what it leaves out")
        }
        0 => format!("ok: {name} conforms"),
        1 => format!("FAILED: {name} breaks 1 constraint"),
        count => format!("FAILED: {name} breaks {count} constraints"),
    };
    let drawn = violations
        .iter()
        .map(|it| format!("\n{}\n", it.diagnostic().render(sources, console::output_style())));
    let notes = notes.iter().map(|note| format!("  note: {}\n", console::on_one_line(note)));
    Ok([console::on_one_line(verdict) + "\n"].into_iter().chain(notes).chain(drawn).collect())
}

fn broken<'a>(spec: &'a Spec, violation: &'a Violation) -> Broken<'a> {
    let (place, mut cases) =
        (|span| Place::of(span, spec.document().sources()), violation.cases.iter().map(|it| Case(it)));
    Broken {
        place: place(violation.span),
        message: &violation.message,
        state: violation.state,
        atoms: cases.next().unwrap_or(Case(&[])),
        more: cases.collect(),
        count: violation.count,
        causes: violation.causes.iter().filter_map(|&span| place(Some(span))).collect(),
    }
}

pub(crate) fn evaluate(EvalArguments { common, data, text }: &EvalArguments) -> Result<Status, Failure> {
    let watch = Watch::start(common.timeout, "there is no value", || ());
    let spec = common.spec()?;
    let verifier = spec.verifier().with_cancel(watch.cancel());
    for (index, (_, piece)) in pieces(data)?.iter().enumerate() {
        let parsed = verifier.evaluate(piece, text).map_err(|error| explain(Some(&spec), &error, None))?;
        for warning in parsed.warnings.iter().filter(|_| index == 0 && !common.no_warnings) {
            console::tell(&warning.render(&parsed.sources, console::style()));
        }
        let (values, json) = (&parsed.term, |value: &Value| match value {
            Value::Relation(value) => tuples(value),
            Value::Int(value) => json!(value),
            Value::Bool(value) => json!(value),
            _ => json!(null),
        });
        let printable = |value: &Value| reach::export::printable(&value.to_string());
        console::print(match (common.format, &values[..]) {
            (Format::Json, [only]) => json!({ "value": json(only) }).to_string() + "\n",
            (Format::Json, _) => {
                json!({ "value": json(&values[0]), "states": Vec::from_iter(values.iter().map(json)) })
                    .to_string()
                    + "\n"
            }
            _ if values.iter().all(|value| *value == values[0]) => printable(&values[0]) + "\n",
            // A line for each state in which it changes.
            _ => (values
                .iter()
                .enumerate()
                .filter(|&(state, value)| state == 0 || *value != values[state - 1]))
            .map(|(state, value)| format!("state {state}: {}\n", printable(value)))
            .collect(),
        })?;
    }
    Ok(Status::Done)
}
