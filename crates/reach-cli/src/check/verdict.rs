//! One command's verdict, as text and as JSON.

use std::io;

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
        let file =
            self.file.map_or_else(String::new, |file| format!("{}: ", file.replace(char::is_control, " ")));
        let effort =
            if self.may_shrink { " (a leaner one may exist: the effort to find it ran out)" } else { "" };
        let mut text =
            format!("{mark}: {file}{}: {finding}{expectation}{effort}\n", title(command)).into_bytes();
        if let Some(scenario) = &self.scenario {
            let mut listed = Vec::new();
            Writer::new(reach::Format::Text, &mut listed).write(scenario)?;
            // The verdict takes the place of the heading.
            text.extend(listed.into_iter().skip_while(|&byte| byte != b'\n').skip(1));
        }
        Ok(text)
    }
}
