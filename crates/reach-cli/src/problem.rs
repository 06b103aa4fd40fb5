//! From the options to an enumerator, with the messages on the way.

use std::collections::HashSet;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::ops::RangeInclusive;
use std::path::Path;

use reach::alloy::{Reader, limits};
use reach::{Command, CommandKind, Diagnostic, Enumerator, Shard, Sig, Spec, enumerate};

use crate::console;
use crate::failure::{Failure, Status};
use crate::options::{Control, Selection};
use crate::watch::Watch;

/// The most bytes in a partial instance.
const PARTIAL_SIZE: u64 = 64 << 20;

/// A model that has been read, and the options that choose among its problems.
pub(crate) struct Loaded<'a> {
    pub(crate) spec: Spec,
    selection: &'a Selection,
    /// The commands of one model tend to earn the same warnings.
    warned: HashSet<String>,
    /// The warnings and notes that the user has not been told yet.
    pub(crate) messages: Vec<String>,
}

/// One command, ready to run.
pub(crate) struct Problem {
    pub(crate) spec: Spec,
    pub(crate) index: usize,
    pub(crate) enumerator: Enumerator,
}

impl<'a> Loaded<'a> {
    pub(crate) fn read(path: &Path, selection: &'a Selection) -> Result<Self, Failure> {
        let reader = selection.unroll.into_iter().fold(Reader::new(), Reader::with_unroll);
        let document = if path == Path::new("-") {
            reader.read_bytes("<stdin>", &read_standard_input()?)
        } else {
            reader.read_file(path)
        };
        let document = match (&selection.but, selection.scope) {
            (Some(but), Some(overall)) => {
                document.and_then(|it| it.with_scope(&overall.to_string())?.with_scope(but))
            }
            (Some(but), None) => document.and_then(|it| it.with_scope(but)),
            (None, _) => document,
        };
        let document =
            document.and_then(|it| selection.where_.iter().try_fold(it, |it, text| it.with_where(text)));
        let document = document.map_err(|error| {
            let text = error.render(console::style());
            Failure::Message(Status::of(&error.into()), text)
        })?;
        let mut loaded =
            Self { spec: document.clone().into(), selection, warned: HashSet::new(), messages: Vec::new() };
        loaded.warn(document.warnings());
        Ok(loaded)
    }

    /// The index of the command that `--command` names.
    pub(crate) fn chosen(&self) -> Result<Option<usize>, Failure> {
        let Some(name) = self.selection.command.as_deref() else { return Ok(None) };
        self.spec.command_index(name).map(Some).map_err(|error| {
            let commands = self.spec.document().commands().iter().enumerate();
            let names: Vec<_> =
                commands.map(|(index, command)| format!("{index} {}", command.name)).collect();
            let help = format!("the commands are: {}", names.join(", "));
            let diagnostic = self.spec.diagnose(&error.into(), None).with_help(help);
            Failure::Message(Status::Bad, render(&self.spec, &diagnostic))
        })
    }

    /// The top-level signatures that `--ignore` or `--order` names.
    pub(crate) fn sigs(&self, names: &[String]) -> Result<Vec<Sig>, Failure> {
        let find = |name: &String| -> reach::Result<Sig> {
            let sig = self.spec.sig(name.trim())?;
            let decl = &self.spec.model()[sig];
            if decl.is_top_level() {
                Ok(sig)
            } else {
                Err(enumerate::Error::NotTopLevel(decl.name.clone()).into())
            }
        };
        names.iter().map(find).collect::<Result<_, _>>().map_err(|error| explain(&self.spec, &error, None))
    }

    /// Prepares a command, and adds its warnings to the messages.
    pub(crate) fn problem(
        &mut self,
        index: usize,
        control: &Control,
        watch: &Watch,
    ) -> Result<Problem, Failure> {
        let (spec, selection) = (self.spec.clone(), self.selection);
        let mut command = spec.command(index).map_err(|error| explain(&spec, &error, None))?;
        command.overflow = selection.overflow.into();
        command.scope.overall = selection.scope.or(command.scope.overall);
        let is_temporal = spec.model().is_temporal(&command);
        if let Some(steps) = selection.steps.filter(|_| is_temporal) {
            command = command.with_steps(steps);
        }
        let enumerator = Enumerator::new(spec.model(), &command)
            .map_err(|error| explain(&spec, &error.into(), Some(&command)))?;
        let enumerator = match &control.partial {
            Some(path) => within_partial(&spec, enumerator, path)?,
            None => enumerator,
        };
        let fixed = if selection.ignore_fixed { enumerator.fixed() } else { Vec::new() };
        let enumerator = enumerator
            .with_symmetry(selection.symmetry.into())
            .with_preference(selection.prefer.into())
            .with_ignored(self.sigs(&selection.ignore)?.into_iter().chain(fixed))
            .with_order(self.sigs(&selection.order)?)
            .with_sizes(control.size.clone().unwrap_or(0..=u32::MAX))
            .with_lengths(control.length.clone().unwrap_or(1..=u32::MAX))
            .with_cancel(watch.cancel());
        let warnings = spec.warnings(&enumerator);
        self.warn(&warnings);
        if selection.deny_warnings && warnings.len() + spec.document().warnings().len() > 0 {
            return Err(denied(&command));
        }
        if control.verbose {
            self.messages.push(describe_scopes(&enumerator));
        }
        if enumerator.sizes().is_empty() {
            let largest = enumerator.sizes().into_inner().1;
            self.messages
                .push(console::note(format!("the scope allows no size above {largest}; --scope raises it")));
        }
        if let Some(lengths) = enumerator.lengths().filter(RangeInclusive::is_empty) {
            let steps = enumerator.scopes().max_steps().unwrap_or(*lengths.end());
            self.messages
                .push(console::note(format!("a trace has 1 to {steps} states; --steps raises that")));
        } else if !is_temporal && (selection.steps.is_some() || control.length.is_some()) {
            let title = title(&command);
            self.messages
                .push(console::note(format!("`{title}` is not temporal, so it has no steps or lengths")));
        }
        Ok(Problem { spec, index, enumerator })
    }

    fn warn(&mut self, warnings: &[Diagnostic]) {
        for warning in warnings.iter().filter(|_| !self.selection.no_warnings) {
            let text = render(&self.spec, warning);
            if self.warned.insert(text.clone()) {
                self.messages.push(text + "\n");
            }
        }
    }
}

impl Problem {
    /// Reads the model and prepares the chosen command, or else the first.
    pub(crate) fn load(selection: &Selection, control: &Control, watch: &Watch) -> Result<Self, Failure> {
        let mut loaded = Loaded::read(&selection.model, selection)?;
        let problem = loaded.chosen().and_then(|chosen| loaded.problem(chosen.unwrap_or(0), control, watch));
        loaded.messages.iter().for_each(|message| console::tell(message));
        problem
    }

    /// Says that a complete run has found nothing. One shard may be empty by chance.
    pub(crate) fn tell_of_nothing(&self, shard: Option<Shard>) {
        let command = self.enumerator.command();
        let noun = if command.kind == CommandKind::Run { "scenario" } else { "counterexample" };
        console::tell(&console::note(match shard.filter(|&shard| shard != Shard::ALL) {
            Some(_) => format!("this shard has no {noun}"),
            None => format!(
                "`{}` has no {noun} here; `reach why` with the same options tells why",
                title(command)
            ),
        }));
    }

    pub(crate) fn failure(&self, error: impl Into<reach::Error>) -> Failure {
        explain(&self.spec, &error.into(), Some(self.enumerator.command()))
    }
}

/// What `--deny-warnings` makes of a command with a warning.
pub(crate) fn denied(command: &Command) -> Failure {
    Failure::new(Status::Bad, format!("`{}` has a warning, and --deny-warnings is set", title(command)))
}

/// `run name` or `check name`.
pub(crate) fn title(command: &Command) -> String {
    format!("{} {}", keyword(command.kind), command.name)
}

pub(crate) fn keyword(kind: CommandKind) -> &'static str {
    match kind {
        CommandKind::Run => "run",
        CommandKind::Check => "check",
    }
}

fn explain(spec: &Spec, error: &reach::Error, command: Option<&Command>) -> Failure {
    let unplaced = match error {
        reach::Error::Enumerate(enumerate::Error::Stopped(reason)) => Failure::of_stop(Some(*reason)),
        reach::Error::State(error) => Some(Failure::of_state(error)),
        _ => None,
    };
    unplaced
        .unwrap_or_else(|| Failure::Message(Status::of(error), render(spec, &spec.diagnose(error, command))))
}

pub(crate) fn render(spec: &Spec, diagnostic: &Diagnostic) -> String {
    diagnostic.render(spec.document().sources(), console::style())
}

fn within_partial(spec: &Spec, enumerator: Enumerator, path: &Path) -> Result<Enumerator, Failure> {
    let refuse = |reason: &dyn Display| Failure::new(Status::Bad, format!("{}: {reason}", path.display()));
    let mut json = String::new();
    let read = File::open(path).and_then(|file| file.take(PARTIAL_SIZE + 1).read_to_string(&mut json));
    if read.map_err(|error| refuse(&error))? as u64 > PARTIAL_SIZE {
        return Err(refuse(&format!("it is past the limit of {} MiB", PARTIAL_SIZE >> 20)));
    }
    let partial = spec.partial(&json).map_err(|error| refuse(&error))?;
    enumerator.with_partial(&partial).map_err(|error| refuse(&error))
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
    lines.extend(scopes.max_steps().map(|steps| format!("  steps: at most {steps}")));
    lines.join("\n")
}
