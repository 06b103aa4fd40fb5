//! `reach check`.

mod ahead;
mod verdict;

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use reach::CommandKind;

use self::verdict::{Format, Verdict};
use crate::failure::{Failure, Status};
use crate::options::{Control, Selection};
use crate::problem::{Loaded, Problem, denied, render, title};
use crate::watch::Watch;

const PARTIAL: &str = "the check is partial: some commands have no verdict";

const EXAMPLES: &str = "\
Examples:
  reach check model.als
  reach check models/*.als
  reach check model.als --command noCycles --scope 8 --timeout 60
  reach check model.als --steps 20 --length-first
  reach check model.als --format xml --out counterexamples";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The form of the output
    #[arg(long, default_value = "text")]
    format: Format,
    /// Write one file for each scenario or counterexample into this folder (xml, dot); no file is overwritten
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// Give a trace of the least length, as Alloy does, and only then of the least size
    #[arg(long)]
    length_first: bool,
    #[command(flatten)]
    selection: Selection,
    /// More files, checked with the same options
    #[arg(value_hint = ValueHint::FilePath, help_heading = None)]
    more: Vec<PathBuf>,
    #[command(flatten)]
    control: Control,
}

/// One command of one file, or what keeps it or its file from being decided.
struct Entry {
    /// Named only when there are several.
    file: Option<String>,
    /// What is said before its verdict.
    messages: Vec<String>,
    problem: Result<Problem, Failure>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let Arguments { format, out, length_first, selection, more, control } = arguments;
    if out.is_some() && !matches!(format, Format::Xml | Format::Dot) {
        return Err(Failure::new(Status::Bad, "--out needs --format xml or --format dot"));
    }
    let watch = Watch::start(control.timeout, PARTIAL, || ());
    let mut entries = Vec::new();
    for path in [&selection.model].into_iter().chain(more) {
        let file = (!more.is_empty()).then(|| path.display().to_string());
        let (messages, problems): (Vec<_>, Vec<_>) = problems(path, arguments, &watch).into_iter().unzip();
        entries.extend(messages.into_iter().zip(problems).map(|(messages, problem)| Entry {
            file: file.clone(),
            messages,
            problem,
        }));
    }

    let decide = |entry: &Entry| -> Result<_, Failure> {
        let problem = entry.problem.as_ref().map_err(Failure::clone)?;
        watch.check()?;
        let enumerator =
            problem.enumerator.clone().with_jobs(control.threads()).with_length_first(*length_first);
        let decision = enumerator.decide().map_err(|error| problem.failure(error))?;
        let is_valid = decision.scenario.is_none() && enumerator.command().kind == CommandKind::Check;
        Ok((decision, (is_valid && !selection.no_warnings).then(|| reach::vacuity(&enumerator)).flatten()))
    };
    ahead::in_order(&entries, control.threads(), decide, |decisions| {
        let mut status = Status::Done;
        let outcome = entries.iter().enumerate().try_for_each(|(done, entry)| {
            entry.messages.iter().for_each(|message| crate::console::tell(message));
            let name =
                entry.problem.as_ref().map_or_else(|_| String::new(), |it| title(it.enumerator.command()));
            watch.progress.set(done as u64, entries.len() as u64, name);
            match (decisions.next(), &entry.problem) {
                (Some(Ok((decision, warning))), Ok(problem)) => {
                    if let Some(warning) = warning {
                        crate::console::tell(&(render(&problem.spec, &warning) + "\n"));
                        if selection.deny_warnings {
                            status = status.max(denied(problem.enumerator.command()).report());
                        }
                    }
                    let verdict = Verdict::new(entry.file.as_deref(), problem, decision);
                    status = status.max(if verdict.passed { Status::Done } else { Status::Refuted });
                    verdict.print(problem, *format, out.as_deref()).map_err(Some)
                }
                (Some(Err(failure)), _) => {
                    status = status.max(failure.leaving(PARTIAL).report());
                    watch.check().map_err(|_| None)
                }
                _ => Err(None),
            }
        });
        // Nobody will read the verdicts that are still being worked on.
        watch.cancel().cancel();
        match outcome {
            Err(Some(failure @ Failure::Message(..))) => Err(failure),
            _ => Ok(status),
        }
    })
}

/// The chosen commands of a file, each with its warnings.
fn problems(
    path: &Path,
    arguments: &Arguments,
    watch: &Watch,
) -> Vec<(Vec<String>, Result<Problem, Failure>)> {
    let Arguments { selection, control, .. } = arguments;
    let mut loaded = match watch.check().and_then(|()| Loaded::read(path, selection)) {
        Ok(loaded) => loaded,
        Err(failure) => return vec![(Vec::new(), Err(failure))],
    };
    // A bad option is one error, and not one for each command.
    let chosen = loaded
        .chosen()
        .and_then(|chosen| loaded.sigs(&selection.ignore).and(loaded.sigs(&selection.order)).and(Ok(chosen)));
    let indices = match chosen {
        Ok(chosen) => chosen.map_or(0..loaded.spec.document().commands().len(), |index| index..index + 1),
        Err(failure) => return vec![(loaded.messages, Err(failure))],
    };
    let prepare = |index| {
        let problem = watch.check().and_then(|()| loaded.problem(index, control, watch));
        (std::mem::take(&mut loaded.messages), problem)
    };
    indices.map(prepare).collect()
}
