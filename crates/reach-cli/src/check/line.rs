//! One command's verdict, in each format.

use std::io;
use std::path::Path;

use clap::ValueEnum;
use reach::export::Picture;
use reach::{Command, Enumerator, Outcome, Scenario, Spec, StopReason, Writer, enumerate};
use serde::Serialize;

use crate::console;
use crate::failure::Failure;
use crate::folder::Folder;
use crate::goals::Score;
use crate::problem::{Place, explain, theme};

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

/// One command of one file, or a file that cannot be read.
#[derive(Default)]
pub(super) struct Entry {
    /// Named only when there are several.
    pub(super) file: Option<String>,
    /// `None` for a file that cannot be read, which gets no line.
    pub(super) spec: Option<Spec>,
    pub(super) index: usize,
    pub(super) enumerator: Option<Enumerator>,
    /// What is still to be said before its line.
    pub(super) notes: Vec<String>,
    /// What keeps it from being searched: in a phrase, and in full.
    pub(super) failure: Option<(String, Failure)>,
    pub(super) outcome: Option<Outcome>,
    /// If one is asked for and the command has no scenario: its lines, or why there are none.
    pub(super) invariant: Option<Result<Vec<String>, String>>,
    pub(super) is_done: bool,
}

#[derive(Serialize)]
struct Line<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    index: usize,
    kind: &'static str,
    name: &'a str,
    expect: Option<u8>,
    /// The longest traces that were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<u32>,
    searched: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    narrowed_by: Vec<String>,
    decided: bool,
    every_length: bool,
    passed: bool,
    #[serde(flatten)]
    score: Option<Score>,
    scenario: Option<&'a Scenario>,
    /// The states of a trace that exists and cannot be shown.
    #[serde(skip_serializing_if = "Option::is_none")]
    too_long: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    invariant: Option<&'a [String]>,
    /// Why there is none, if one was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    no_invariant: Option<&'a str>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    may_be_smaller: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    may_shrink: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<&'static str>,
    /// Why it is undecided.
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cleared: Option<Cleared>,
    warnings: Vec<Warning<'a>>,
}

#[derive(Serialize)]
struct Cleared {
    size: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    length: Option<u32>,
}

#[derive(Serialize)]
struct Warning<'a> {
    message: &'a str,
    #[serde(flatten)]
    place: Option<Place<'a>>,
}

impl Entry {
    fn command(&self) -> Option<&Command> {
        self.enumerator.as_ref().map(Enumerator::command)
    }

    /// `run name` or `check name`.
    pub(super) fn title(&self) -> String {
        let info = self.spec.as_ref().map(|spec| &spec.document().commands()[self.index]);
        info.map(|info| format!("{} {}", info.kind.keyword(), info.name)).unwrap_or_default()
    }

    pub(super) fn explain(&self, error: enumerate::Error) -> Failure {
        explain(self.spec.as_ref(), &error.into(), self.command())
    }

    /// What a terminal shows while the command is being decided.
    pub(super) fn so_far(&self) -> String {
        let found = self.outcome.as_ref().filter(|outcome| outcome.may_be_smaller());
        match (found, self.outcome.as_ref().and_then(Outcome::cleared)) {
            (Some(found), _) => format!("{}: found a {found}; looking for a smaller one", self.title()),
            (None, Some(cleared)) => {
                let length = cleared.length.map(|length| format!(" and length {length}")).unwrap_or_default();
                format!("{}: cleared up to size {}{length}", self.title(), cleared.size)
            }
            (None, None) => match self.outcome.as_ref().and_then(Outcome::optimum) {
                Some(optimum) => format!("{}: {optimum}", self.title()),
                None => self.title(),
            },
        }
    }

    fn line<'a>(&'a self, spec: &'a Spec, has_warnings: bool) -> Line<'a> {
        let (info, outcome) = (&spec.document().commands()[self.index], self.outcome.as_ref());
        let (is, enumerator) =
            (|test: fn(&Outcome) -> bool| outcome.is_some_and(test), self.enumerator.as_ref());
        let warnings =
            outcome.map_or(spec.document().warnings(), Outcome::warnings).iter().filter(|_| has_warnings);
        let place = |span| Place::of(span, spec.document().sources());
        let reason = match (&self.failure, outcome.and_then(Outcome::error)) {
            (Some((reason, _)), _) => reason.clone(),
            (None, Some(enumerate::Error::Stopped(StopReason::Cancelled))) => "interrupted".to_owned(),
            (None, error) => error.map_or("stopped".to_owned(), ToString::to_string),
        };
        Line {
            file: self.file.as_deref(),
            index: self.index,
            kind: info.kind.keyword(),
            name: &info.name,
            expect: self.command().and_then(|command| command.expect).map(u8::from),
            steps: enumerator
                .and_then(Enumerator::verdict_lengths)
                .map(|it| *it.end())
                .filter(|&most| most < u32::MAX),
            searched: outcome.filter(|it| it.is_decided()).map(Outcome::searched),
            narrowed_by: enumerator.map(reach::narrowing).unwrap_or_default(),
            decided: is(Outcome::is_decided),
            every_length: is(Outcome::is_for_every_length),
            passed: is(Outcome::passed),
            score: self
                .command()
                .filter(|it| !it.objectives.is_empty())
                .map(|_| Score::of(outcome.and_then(Outcome::optimum))),
            scenario: outcome.and_then(Outcome::scenario),
            too_long: outcome.and_then(Outcome::too_long),
            invariant: self.invariant.as_ref().and_then(|it| it.as_deref().ok()),
            no_invariant: self.invariant.as_ref().and_then(|it| it.as_ref().err()).map(String::as_str),
            may_be_smaller: is(Outcome::may_be_smaller),
            may_shrink: is(Outcome::may_shrink),
            note: outcome.and_then(Outcome::note),
            reason: (!is(Outcome::is_decided)).then_some(reason),
            cleared: outcome
                .and_then(Outcome::cleared)
                .map(|it| Cleared { size: it.size, length: it.length }),
            warnings: warnings.map(|it| Warning { message: it.message(), place: place(it.span()) }).collect(),
        }
    }

    /// XML and DOT go to the folder or else to standard output, which then leaves the verdict to standard error.
    pub(super) fn print(
        &self,
        format: Format,
        out: Option<&Path>,
        has_warnings: bool,
    ) -> Result<(), Failure> {
        let Some(spec) = &self.spec else { return Ok(()) };
        let line = self.line(spec, has_warnings);
        let heading = self.heading(&line);
        match (format, out) {
            (Format::Json, _) => {
                return Ok(console::print(serde_json::to_string(&line).map_err(io::Error::from)? + "\n")?);
            }
            (Format::Text, _) => {
                return Ok(console::print([heading.into_bytes(), listing(line.scenario)?].concat())?);
            }
            (_, Some(_)) => console::print(&heading)?,
            (_, None) => console::tell(heading.trim_end()),
        }
        let (Some(scenario), Some(command), Some(outcome)) = (line.scenario, self.command(), &self.outcome)
        else {
            return Ok(());
        };
        let (extension, document) = if format == Format::Xml {
            ("xml", spec.xml(scenario, command).to_string())
        } else {
            let title = format!("{}: {outcome}", self.title());
            let story = spec.story(scenario, command).with_theme(theme(spec));
            ("dot", Picture::of_story(&story).with_title(title).to_dot())
        };
        let Some(out) = out else { return Ok(console::print(document)?) };
        let file = line.file.map(|file| format!("{}-", Path::new(file).with_extension("").display()));
        let prefix = format!("{}{}-{}-", file.unwrap_or_default(), self.index, line.name);
        let prefix = prefix.replace(|character: char| !character.is_alphanumeric() && character != '-', "_");
        Folder::open(out, prefix, extension, false)?.write(scenario.size(), None, document.as_bytes())
    }

    /// The line of the verdict, that of its note, and its invariant.
    fn heading(&self, line: &Line<'_>) -> String {
        let mark = match line {
            Line { passed: true, .. } => "ok",
            Line { decided: true, .. } => "FAILED",
            _ => "UNDECIDED",
        };
        let caveat = self.outcome.as_ref().and_then(Outcome::caveat);
        let caveat = caveat.map(|caveat| format!(" ({caveat})")).unwrap_or_default();
        let searched = self.outcome.as_ref().filter(|_| self.failure.is_none()).map(ToString::to_string);
        let finding = Vec::from_iter(line.reason.iter().cloned().chain(searched)).join("; ");
        let file = line.file.map(|file| format!("{file}: ")).unwrap_or_default();
        let note = line.note.map(|note| format!("  note: {note}\n")).unwrap_or_default();
        let invariant = match (line.invariant, line.no_invariant) {
            (Some([]), _) => {
                "  note: no invariant is needed: no step from any state leads to such a trace\n".to_owned()
            }
            (Some(lines), _) => {
                let lines = String::from_iter(
                    lines.iter().map(|it| format!("    {}\n", console::on_one_line(it.clone()))),
                );
                format!("  pred invariant {{\n{lines}  }}\n")
            }
            (_, cause) => cause.map(|cause| format!("  note: {cause}\n")).unwrap_or_default(),
        };
        console::on_one_line(format!("{mark}: {file}{}: {finding}{caveat}", self.title()))
            + "\n"
            + &note
            + &invariant
    }
}

/// A scenario as text, without the heading whose place the verdict takes.
fn listing(scenario: Option<&Scenario>) -> io::Result<Vec<u8>> {
    let mut listed = Vec::new();
    scenario.into_iter().try_for_each(|it| Writer::new(reach::Format::Text, &mut listed).write(it))?;
    Ok(listed.into_iter().skip_while(|&byte| byte != b'\n').skip(1).collect())
}
