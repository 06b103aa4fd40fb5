//! `reach check`.

use std::io;

use clap::Args;
use reach::{CommandKind, Scenario, Writer};
use serde::Serialize;

use crate::console;
use crate::count::Format;
use crate::failure::{Failure, Status};
use crate::options::{Control, Selection};
use crate::problem::{Loaded, Problem, keyword, title};
use crate::watch::Watch;

const PARTIAL: &str = "the check is partial: some commands have no verdict";

const EXAMPLES: &str = "\
Examples:
  reach check model.als
  reach check model.als --command noCycles --scope 8 --timeout 60";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The form of the output; json is one object on a line for each command
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    control: Control,
}

#[derive(Serialize)]
struct Verdict<'a> {
    index: usize,
    kind: &'static str,
    name: &'a str,
    expect: Option<u8>,
    passed: bool,
    scenario: Option<Scenario>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let Arguments { format, selection, control } = arguments;
    let watch = Watch::start(control.timeout, PARTIAL, || ());
    let mut loaded = Loaded::read(selection)?;
    let commands = loaded.spec.document().commands().to_vec();
    let indices = loaded.chosen()?.map_or(0..commands.len(), |index| index..index + 1);
    // A bad option is one error, and not one for each command.
    loaded.sigs(&selection.ignore).and(loaded.sigs(&selection.order))?;

    let mut status = Status::Done;
    for (done, index) in indices.clone().enumerate() {
        let text = format!("{} {}", keyword(commands[index].kind), commands[index].name);
        watch.progress.set(done as u64, indices.len() as u64, text);
        let decided =
            watch.check().and_then(|()| loaded.problem(index, control, &watch)).and_then(|problem| {
                let scenario = problem.enumerator.smallest().map_err(|error| problem.failure(error))?;
                Ok((problem, scenario))
            });
        match decided {
            Ok((problem, scenario)) => {
                let verdict = Verdict::new(&problem, scenario);
                status = status.max(if verdict.passed { Status::Done } else { Status::Refuted });
                match verdict.print(&problem, *format).map_err(Failure::from) {
                    Err(Failure::ClosedPipe) => break,
                    printed => printed?,
                }
            }
            Err(failure) => {
                status = status.max(failure.leaving(PARTIAL).report());
                if watch.check().is_err() {
                    break;
                }
            }
        }
    }
    Ok(status)
}

impl<'a> Verdict<'a> {
    fn new(problem: &'a Problem, scenario: Option<Scenario>) -> Self {
        let command = problem.enumerator.command();
        let expected = command.expect.or((command.kind == CommandKind::Check).then_some(false));
        Self {
            index: problem.index,
            kind: keyword(command.kind),
            name: &command.name,
            expect: command.expect.map(u8::from),
            passed: expected.is_none_or(|expected| expected == scenario.is_some()),
            scenario,
        }
    }

    fn print(&self, problem: &Problem, format: Format) -> io::Result<()> {
        match format {
            Format::Json => console::print(serde_json::to_string(self)? + "\n"),
            Format::Text => console::print(self.to_text(problem)?),
        }
    }

    fn to_text(&self, problem: &Problem) -> io::Result<Vec<u8>> {
        let command = problem.enumerator.command();
        let noun = if command.kind == CommandKind::Run { "scenario" } else { "counterexample" };
        let finding = match (&self.scenario, problem.enumerator.sizes().into_inner()) {
            (Some(scenario), _) => format!("{noun} of size {}", scenario.size()),
            (None, (0, last)) => format!("no {noun} up to size {last}"),
            (None, (first, last)) if first < last => format!("no {noun} of sizes {first} to {last}"),
            (None, (first, _)) => format!("no {noun} of size {first}"),
        };
        let expectation = match (self.expect, self.passed) {
            (Some(_), true) => ", as expected".to_owned(),
            (Some(expect), false) => format!(", against `expect {expect}`"),
            (None, _) => String::new(),
        };
        let mark = if self.passed { "ok" } else { "FAILED" };
        let mut text = format!("{mark}: {}: {finding}{expectation}\n", title(command)).into_bytes();
        if let Some(scenario) = &self.scenario {
            let mut listed = Vec::new();
            Writer::new(reach::Format::Text, &mut listed).write(scenario)?;
            // The verdict takes the place of the heading.
            text.extend(listed.into_iter().skip_while(|&byte| byte != b'\n').skip(1));
        }
        Ok(text)
    }
}
