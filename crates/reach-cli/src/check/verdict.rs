//! One command's verdict, in each format.

use std::io;
use std::path::Path;

use clap::ValueEnum;
use reach::export::Picture;
use reach::{CommandKind, Decision, Scenario, Writer};
use serde::Serialize;

use crate::console;
use crate::failure::Failure;
use crate::folder::Folder;
use crate::problem::{Problem, keyword, title};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// For people
    Text,
    /// One object on a line for each command
    Json,
    /// Each scenario or counterexample in Alloy's instance format
    Xml,
    /// Each as a Graphviz graph
    Dot,
}

#[derive(Serialize)]
pub(super) struct Verdict<'a> {
    /// Only when there are several.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    index: usize,
    kind: &'static str,
    name: &'a str,
    expect: Option<u8>,
    /// The longest traces that were searched.
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<u32>,
    searched: String,
    pub(super) passed: bool,
    scenario: Option<Scenario>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    may_shrink: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'static str>,
}

impl<'a> Verdict<'a> {
    pub(super) fn new(file: Option<&'a str>, problem: &'a Problem, decision: Decision) -> Self {
        let Decision { scenario, may_shrink, .. } = decision;
        let command = problem.enumerator.command();
        let expected = command.expect.or((command.kind == CommandKind::Check).then_some(false));
        Self {
            file,
            may_shrink,
            searched: reach::searched(&problem.enumerator),
            note: scenario.as_ref().and_then(|scenario| reach::wrapping_note(scenario, command)),
            index: problem.index,
            kind: keyword(command.kind),
            name: &command.name,
            expect: command.expect.map(u8::from),
            steps: problem.enumerator.lengths().map(|lengths| *lengths.end()),
            passed: expected.is_none_or(|expected| expected == scenario.is_some()),
            scenario,
        }
    }

    /// XML and DOT go to the folder or else to standard output, which then leaves the verdict to standard error.
    pub(super) fn print(&self, problem: &Problem, format: Format, out: Option<&Path>) -> Result<(), Failure> {
        let (spec, command, heading) = (&problem.spec, problem.enumerator.command(), self.heading(problem));
        match (format, out) {
            (Format::Json, _) => {
                return Ok(console::print(serde_json::to_string(self).map_err(io::Error::from)? + "\n")?);
            }
            (Format::Text, _) => {
                return Ok(console::print([heading.into_bytes(), self.listing()?].concat())?);
            }
            (_, Some(_)) => console::print(&heading)?,
            (_, None) => console::tell(heading.trim_end()),
        }
        let Some(scenario) = &self.scenario else { return Ok(()) };
        let (extension, document) = if format == Format::Xml {
            ("xml", spec.xml(scenario, command).to_string())
        } else {
            let title = format!("{}: {}", title(command), self.finding(problem));
            ("dot", Picture::of_story(&spec.story(scenario, command)).with_title(title).to_dot())
        };
        let Some(out) = out else { return Ok(console::print(document)?) };
        let file = self.file.map(|file| format!("{}-", Path::new(file).with_extension("").display()));
        let prefix = format!("{}{}-{}-", file.unwrap_or_default(), self.index, self.name);
        let prefix = prefix.replace(|character: char| !character.is_alphanumeric() && character != '-', "_");
        Folder::open(out, prefix, extension, false)?.write(scenario.size(), None, document.as_bytes())
    }

    fn finding(&self, problem: &Problem) -> String {
        let is_run = problem.enumerator.command().kind == CommandKind::Run;
        let noun = if is_run { "scenario" } else { "counterexample" };
        let Some(scenario) = &self.scenario else { return format!("no {noun} {}", self.searched) };
        let found = format!("{noun} of size {}", scenario.size());
        match self.steps {
            None => found,
            Some(1) => format!("{found} and length 1, within 1 step"),
            Some(steps) => format!("{found} and length {}, within {steps} steps", scenario.length()),
        }
    }

    /// The line of the verdict, and that of its note.
    fn heading(&self, problem: &Problem) -> String {
        let expectation = match (self.expect, self.passed) {
            (Some(_), true) => ", as expected".to_owned(),
            (Some(expect), false) => format!(", against `expect {expect}`"),
            (None, _) => String::new(),
        };
        let mark = if self.passed { "ok" } else { "FAILED" };
        let file =
            self.file.map_or_else(String::new, |file| format!("{}: ", file.replace(char::is_control, " ")));
        let effort =
            if self.may_shrink { " (a leaner one may exist: the effort to find it ran out)" } else { "" };
        let (title, finding) = (title(problem.enumerator.command()), self.finding(problem));
        let note = self.note.map(|note| format!("  note: {note}\n")).unwrap_or_default();
        format!("{mark}: {file}{title}: {finding}{expectation}{effort}\n{note}")
    }

    /// The scenario as text, without the heading whose place the verdict takes.
    fn listing(&self) -> io::Result<Vec<u8>> {
        let mut listed = Vec::new();
        if let Some(scenario) = &self.scenario {
            Writer::new(reach::Format::Text, &mut listed).write(scenario)?;
        }
        Ok(listed.into_iter().skip_while(|&byte| byte != b'\n').skip(1).collect())
    }
}
