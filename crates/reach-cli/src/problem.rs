//! From the options to an enumerator, with the messages on the way.

use std::collections::HashSet;
use std::io::{self, Read};
use std::path::Path;

use reach::alloy::{Reader, Source, limits};
use reach::ast::Span;
use reach::bounds::BoundsErrorKind;
use reach::export::Theme;
use reach::translate::TranslateErrorKind;
use reach::{
    Command, CommandKind, Data, Diagnostic, Enumerator, Optimum, Outcome, Settings, Shard, Spec, enumerate,
};
use serde::Serialize;

use crate::console;
use crate::failure::{Failure, Status};
use crate::goals::Goals;
use crate::options::{Control, Selection, Steering};
use crate::watch::Watch;

/// One command, ready to run.
pub(crate) struct Problem {
    pub(crate) spec: Spec,
    pub(crate) index: usize,
    pub(crate) enumerator: Enumerator,
}

/// Tells each warning once, for the commands of one model tend to earn the same.
pub(crate) struct Warner {
    pub(crate) is_quiet: bool,
    is_strict: bool,
    told: HashSet<String>,
}

impl Warner {
    pub(crate) fn new(selection: &Selection) -> Self {
        Self { is_quiet: selection.no_warnings, is_strict: selection.deny_warnings, told: HashSet::new() }
    }

    pub(crate) fn tell<'a>(&mut self, spec: &Spec, warnings: impl IntoIterator<Item = &'a Diagnostic>) {
        for text in warnings.into_iter().filter(|_| !self.is_quiet).map(|warning| render(spec, warning)) {
            if self.told.insert(text.clone()) {
                console::tell(&(text + "\n"));
            }
        }
    }

    pub(crate) fn denies(&self, warnings: &[Diagnostic]) -> bool {
        self.is_strict && !warnings.is_empty()
    }
}

/// Reads a model, and gives it the settings and the control's. With it comes the command that `--command` names.
pub(crate) fn read(
    path: &Path,
    selection: &Selection,
    goals: Option<&Goals>,
    mut settings: Settings,
    control: &Control,
) -> Result<(Spec, Option<usize>), Failure> {
    let spec = read_model(path, selection.unroll)?;
    let (chosen, explain) =
        (choose(&spec, selection.command.as_deref())?, |error| explain(Some(&spec), &error, None));
    (settings.sizes, settings.lengths) = (control.size.clone(), control.length.clone());
    settings.data = control.partial.as_ref().map(Data::from_file).transpose().map_err(explain)?;
    settings.goals = goals.map(Goals::read).transpose().map_err(explain)?.unwrap_or_default();
    Ok((spec.with_settings(settings).map_err(explain)?, chosen))
}

pub(crate) fn read_model(path: &Path, unroll: Option<u32>) -> Result<Spec, Failure> {
    let reader = unroll.into_iter().fold(Reader::new(), Reader::with_unroll);
    let document = if path == Path::new("-") {
        reader.read_bytes("<stdin>", &read_standard_input()?)
    } else {
        reader.read_file(path)
    };
    Ok(Spec::from(document.map_err(|error| explain(None, &error.into(), None))?))
}

/// The command that `--command` names.
pub(crate) fn choose(spec: &Spec, name: Option<&str>) -> Result<Option<usize>, Failure> {
    name.map(|name| spec.command_index(name)).transpose().map_err(|error| {
        let commands = spec.document().commands().iter().enumerate();
        let names: Vec<_> = commands.map(|(index, command)| format!("{index} {}", command.name)).collect();
        let help = format!("the commands are: {}", names.join(", "));
        Failure::Message(Status::Bad, render(spec, &spec.diagnose(&error.into(), None).with_help(help)))
    })
}

/// A command's enumerator, or what is wrong: in a phrase, and in full.
pub(crate) fn prepare(spec: &Spec, index: usize, control: &Control) -> Result<Enumerator, (String, Failure)> {
    spec.enumerator(index).map_err(|error| {
        let is_partial = matches!(&error, reach::Error::Enumerate(enumerate::Error::Translate(error))
            if matches!(error.kind, TranslateErrorKind::Bounds(BoundsErrorKind::BadPartial(_))));
        let failure = match control.partial.as_ref().filter(|_| is_partial) {
            Some(path) => Failure::new(Status::Bad, format!("{}: {error}", path.display())),
            None => explain(Some(spec), &error, spec.command(index).ok().as_ref()),
        };
        (spec.diagnose(&error, None).message().to_owned(), failure)
    })
}

/// What the options mean for one command's verdict, or else for its listing.
pub(crate) fn notes(
    spec: &Spec,
    enumerator: &Enumerator,
    is_verdict: bool,
    control: &Control,
) -> Vec<String> {
    let notes = spec.notes(enumerator, is_verdict).into_iter().map(console::note);
    control.verbose.then(|| describe_scopes(enumerator)).into_iter().chain(notes).collect()
}

impl Problem {
    /// Reads the model and prepares the chosen command, or else the first. Only a listing has `steering`.
    pub(crate) fn load(
        selection: &Selection,
        steering: Option<(&Steering, &Goals)>,
        control: &Control,
        watch: &Watch,
    ) -> Result<Self, Failure> {
        let (spec, chosen) = read(
            &selection.model,
            selection,
            steering.map(|it| it.1),
            selection.settings(steering.map(|it| it.0)),
            control,
        )?;
        let (index, mut warner) = (chosen.unwrap_or(0), Warner::new(selection));
        warner.tell(&spec, spec.document().warnings());
        let enumerator =
            prepare(&spec, index, control).map_err(|(_, failure)| failure)?.with_cancel(watch.cancel());
        let warnings = match steering {
            Some(_) => [spec.document().warnings(), &spec.warnings(&enumerator)].concat(),
            None => Outcome::pending(&spec, &enumerator).warnings().to_vec(),
        };
        warner.tell(&spec, &warnings);
        if warner.denies(&warnings) {
            return Err(denied(&title(enumerator.command())));
        }
        notes(&spec, &enumerator, false, control).iter().for_each(|note| console::tell(note));
        Ok(Self { spec, index, enumerator })
    }

    /// Proves the optimum, if there are objectives. A stop tells the best so far.
    pub(crate) fn optimize(
        &self,
        watch: &Watch,
        mut tell: impl FnMut(&Optimum),
    ) -> Result<Option<Optimum>, Failure> {
        let mut best = String::from("no scenario was found so far");
        let optimum = self.enumerator.optimum_with(|so_far| {
            best = so_far.to_string();
            watch.progress.set(0, 1, best.clone());
            tell(so_far);
        });
        optimum.map_err(|error| self.failure(error).leaving(&best))
    }

    /// Says that a complete run has found nothing. One shard may be empty by chance.
    pub(crate) fn tell_of_nothing(&self, shard: Option<Shard>) {
        let command = self.enumerator.command();
        let noun = if command.kind == CommandKind::Run { "scenario" } else { "counterexample" };
        console::tell(&console::note(match shard.filter(|&shard| shard != Shard::ALL) {
            Some(_) => format!("this shard has no {noun}"),
            None if !command.objectives.is_empty() => {
                format!("`{}` has no optimal {noun} here", title(command))
            }
            None => format!(
                "`{}` has no {noun} here; `reach why` with the same options tells why",
                title(command)
            ),
        }));
    }

    pub(crate) fn failure(&self, error: impl Into<reach::Error>) -> Failure {
        explain(Some(&self.spec), &error.into(), Some(self.enumerator.command()))
    }
}

/// The theme beside the model. A picture does without one that cannot be read.
pub(crate) fn theme(spec: &Spec) -> Theme {
    spec.theme().unwrap_or_else(|error| {
        console::tell(&console::note(format!("the theme is not used: {error}")));
        Theme::default()
    })
}

/// What `--deny-warnings` makes of a command with a warning.
pub(crate) fn denied(title: &str) -> Failure {
    Failure::new(Status::Bad, format!("`{title}` has a warning, and --deny-warnings is set"))
}

/// `run name` or `check name`.
pub(crate) fn title(command: &Command) -> String {
    format!("{} {}", command.kind.keyword(), command.name)
}

pub(crate) fn explain(spec: Option<&Spec>, error: &reach::Error, command: Option<&Command>) -> Failure {
    let text = match (error, spec) {
        (reach::Error::Enumerate(enumerate::Error::Stopped(reason)), _) => return Failure::stopped(*reason),
        (reach::Error::State(error), _) => return Failure::of_state(error),
        (reach::Error::Data(error), _) => console::error(error),
        (reach::Error::Read(error), _) => error.render(console::style()),
        (_, Some(spec)) => render(spec, &spec.diagnose(error, command)),
        (_, None) => console::error(error),
    };
    Failure::Message(Status::of(error), text)
}

/// Where something is written, for JSON.
#[derive(Serialize)]
pub(crate) struct Place<'a> {
    file: &'a str,
    line: usize,
    column: usize,
    text: &'a str,
}

impl<'a> Place<'a> {
    pub(crate) fn of(span: Option<Span>, sources: &'a [Source]) -> Option<Self> {
        let (span, source) = (span?, sources.get(span?.file as usize)?);
        let (at, text) =
            (source.location(span.start), source.text().get(span.start as usize..span.end as usize)?);
        Some(Self { file: source.name(), line: at.line, column: at.column, text })
    }
}

pub(crate) fn render(spec: &Spec, diagnostic: &Diagnostic) -> String {
    diagnostic.render(spec.document().sources(), console::style())
}

fn read_standard_input() -> Result<Vec<u8>, Failure> {
    // One byte more than the limit lets the reader name the limit.
    let mut bytes = Vec::new();
    match io::stdin().take(limits::FILE_SIZE as u64 + 1).read_to_end(&mut bytes) {
        Ok(_) => Ok(bytes),
        Err(error) => Err(Failure::new(Status::Bad, format!("cannot read standard input: {error}"))),
    }
}

fn describe_scopes(enumerator: &Enumerator) -> String {
    let (model, scopes, measured) = (enumerator.model(), enumerator.scopes(), enumerator.measured());
    let mut lines = vec![format!("scopes of `{}`:", title(enumerator.command()))];
    for sig in model.sigs().filter(|&sig| !model[sig].is_meta) {
        let Some(scope) = scopes.of(sig) else { continue };
        let bound = if scope.is_exact { "exactly" } else { "at most" };
        let is_ignored = model[sig].is_top_level() && !measured.contains(&sig);
        let remark = if is_ignored { ", left out of the size" } else { "" };
        lines.push(format!("  {}: {bound} {}{remark}", model[sig].name, scope.atoms));
    }
    lines.push(format!("  Int: {} bits", scopes.bit_width()));
    lines.push(format!("  seq: at most {}", scopes.sequence_length()));
    lines.push(format!("  String: exactly {}", scopes.strings().len()));
    let open = if scopes.has_open_steps() { "any number in a verdict, and otherwise " } else { "" };
    lines.extend(scopes.max_steps().map(|steps| format!("  steps: {open}at most {steps}")));
    lines.join("\n")
}
