//! One command's verdict, as text and as JSON.

use std::io;
use std::ops::RangeInclusive;

use reach::{CommandKind, Decision, Scenario, Writer};
use serde::Serialize;

use crate::console;
use crate::count::Format;
use crate::problem::{Problem, keyword, title};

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
    pub(super) passed: bool,
    scenario: Option<Scenario>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    may_shrink: bool,
}

impl<'a> Verdict<'a> {
    pub(super) fn new(file: Option<&'a str>, problem: &'a Problem, decision: Decision) -> Self {
        let Decision { scenario, may_shrink, .. } = decision;
        let command = problem.enumerator.command();
        let expected = command.expect.or((command.kind == CommandKind::Check).then_some(false));
        Self {
            file,
            may_shrink,
            index: problem.index,
            kind: keyword(command.kind),
            name: &command.name,
            expect: command.expect.map(u8::from),
            steps: problem.enumerator.lengths().map(|lengths| *lengths.end()),
            passed: expected.is_none_or(|expected| expected == scenario.is_some()),
            scenario,
        }
    }

    pub(super) fn print(&self, problem: &Problem, format: Format) -> io::Result<()> {
        match format {
            Format::Json => console::print(serde_json::to_string(self)? + "\n"),
            Format::Text => console::print(self.to_text(problem)?),
        }
    }

    fn to_text(&self, problem: &Problem) -> io::Result<Vec<u8>> {
        let command = problem.enumerator.command();
        let noun = if command.kind == CommandKind::Run { "scenario" } else { "counterexample" };
        let finding = match (&self.scenario, problem.enumerator.sizes().into_inner()) {
            (Some(trace), _) if trace.is_trace() => {
                format!("{noun} of size {} and length {}", trace.size(), trace.length())
            }
            (Some(scenario), _) => format!("{noun} of size {}", scenario.size()),
            (None, (0, last)) => format!("no {noun} up to size {last}"),
            (None, (first, last)) if first < last => format!("no {noun} of sizes {first} to {last}"),
            (None, (first, _)) => format!("no {noun} of size {first}"),
        };
        let steps = match problem.enumerator.lengths().map(RangeInclusive::into_inner) {
            None => String::new(),
            Some((1, 1)) => ", within 1 step".to_owned(),
            Some((1, last)) => format!(", within {last} steps"),
            Some((first, last)) => format!(", among traces of length {first} or more within {last} steps"),
        };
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
        let mut text =
            format!("{mark}: {file}{}: {finding}{steps}{expectation}{effort}\n", title(command)).into_bytes();
        if let Some(scenario) = &self.scenario {
            let mut listed = Vec::new();
            Writer::new(reach::Format::Text, &mut listed).write(scenario)?;
            // The verdict takes the place of the heading.
            text.extend(listed.into_iter().skip_while(|&byte| byte != b'\n').skip(1));
        }
        Ok(text)
    }
}
