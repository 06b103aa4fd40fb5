//! The model as last read, and its commands.

mod change;
mod question;
mod source;
mod summary;

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use reach::alloy::Style;
use reach::{Diagnostic, Spec};
use serde::Serialize;

pub(crate) use self::change::Change;
pub(crate) use self::question::Question;
use self::source::Watcher;
use self::summary::Summary;
use crate::view::marked::{self, Kind};
use crate::work::run::fresh_id;
use crate::{Error, Options};

/// How long a verdict that nobody has asked for is searched for.
const VERDICT_TIME: Duration = Duration::from_secs(10);

/// How long an overview waits for such verdicts.
const VERDICT_PATIENCE: Duration = Duration::from_millis(60);

pub(crate) struct Session {
    options: Options,
    watcher: Watcher,
    /// Why the files cannot be read now. The questions are then those of the last good version.
    error: Option<reach::alloy::Error>,
    spec: Option<Spec>,
    questions: Vec<Question>,
    version: u64,
}

#[derive(Debug, Serialize)]
pub(crate) struct Overview {
    file: String,
    version: u64,
    error: Option<String>,
    warnings: Vec<String>,
    commands: Vec<Summary>,
}

impl Session {
    /// Refuses what no edit of the model would mend. Any other error in it is for the page to show.
    pub(crate) fn new(options: Options) -> Result<Self, Error> {
        let mut watcher = Watcher::default();
        let read = watcher.read(&options.model, options.unroll);
        match &read {
            Err(error) if !options.model.is_file() => return Err(Error::Model(error.clone().into())),
            Err(_) => {}
            Ok(spec) => {
                spec.with_settings(options.settings.clone())?;
                if let Some(name) = options.command.as_deref() {
                    spec.command_index(name).map_err(reach::Error::from)?;
                }
            }
        }
        let mut session =
            Self { options, watcher, error: None, spec: None, questions: Vec::new(), version: 0 };
        session.adopt(read);
        Ok(session)
    }

    /// Reads the model again if it has changed, and describes everything.
    pub(crate) fn overview(&mut self) -> Overview {
        if self.watcher.has_changed() {
            let read = self.watcher.read(&self.options.model, self.options.unroll);
            self.adopt(read);
        }
        self.seek_verdicts();
        // The commands of one model tend to earn the same warnings.
        let mut seen = HashSet::new();
        let warnings =
            self.warnings().map(|(warning, spec)| warning.render(spec.document().sources(), Style::Plain));
        Overview {
            file: self.options.model.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            version: self.version,
            error: self.error.as_ref().map(|error| error.render(Style::Plain)),
            warnings: warnings.filter(|warning| seen.insert(warning.clone())).collect(),
            commands: self.questions.iter().map(Summary::of).collect(),
        }
    }

    /// Decides the commands one after another, for as long as a page keeps asking.
    fn seek_verdicts(&mut self) {
        let deadline = Instant::now() + VERDICT_PATIENCE;
        for question in &mut self.questions {
            let errand = question.verdict().cloned().or_else(|| question.decide(Some(VERDICT_TIME)));
            if errand.is_some_and(|it| it.wait(deadline.saturating_duration_since(Instant::now())).is_none())
            {
                break;
            }
        }
    }

    /// Each with the version of the model that it points into.
    fn warnings(&self) -> impl Iterator<Item = (&Diagnostic, &Spec)> {
        let own =
            self.spec.iter().flat_map(|spec| spec.document().warnings().iter().map(move |it| (it, spec)));
        let of_commands = self.questions.iter().flat_map(|of| of.warnings.iter().map(|it| (it, &of.spec)));
        own.chain(of_commands)
    }

    /// The files as they are now, with their errors and warnings, and with a reason that is about them.
    pub(crate) fn marked(&self, reason: Option<&(Diagnostic, Spec)>) -> Vec<marked::File> {
        match (&self.error, &self.spec) {
            (Some(error), _) => {
                marked::files(error.sources(), error.diagnostics().iter().map(|it| (it, Kind::Error)))
            }
            (None, Some(spec)) => {
                // What was typed for one command is no source of the others.
                let files = spec.document().sources().len();
                let is_shared =
                    |(it, _): &(&Diagnostic, _)| it.span().is_none_or(|span| (span.file as usize) < files);
                let errors = self.questions.iter().filter_map(|question| question.enumerator.as_ref().err());
                let marks = (errors.map(|error| (error.first(), Kind::Error)))
                    .chain(self.warnings().map(|(warning, _)| (warning, Kind::Warning)))
                    .filter(is_shared)
                    .chain(reason.map(|(reason, _)| (reason, Kind::Reason)));
                marked::files(reason.map_or(spec, |(_, spec)| spec).document().sources(), marks)
            }
            (None, None) => Vec::new(),
        }
    }

    /// Changes some of a command's settings. Those under which it has no enumeration are refused.
    pub(crate) fn change(&mut self, key: &str, change: Change) -> Result<(), String> {
        let old = self.questions.iter_mut().find(|old| old.key == key);
        let (old, spec) = old.zip(self.spec.as_ref()).ok_or("That command is gone.")?;
        let settings = change.applied_to(change::surviving(old.settings.clone(), spec));
        if let Err(error @ (reach::Error::Name(_) | reach::Error::Enumerate(_))) =
            spec.with_settings(settings.clone())
        {
            return Err(error.to_string());
        }
        let mut new = Question::new(old.key.clone(), old.index, spec, settings);
        new.enumerator.as_ref().map_err(|error| error.render(Style::Plain))?;
        new.succeed(Some(old));
        *old = new;
        self.version = fresh_id();
        Ok(())
    }

    pub(crate) fn question(&mut self, key: &str) -> Option<&mut Question> {
        self.questions.iter_mut().find(|question| question.key == key)
    }

    fn adopt(&mut self, read: Result<Spec, reach::alloy::Error>) {
        self.error = read.as_ref().err().cloned();
        let Ok(spec) = read else { return };
        let mut earlier = std::mem::take(&mut self.questions);
        let chosen = self.options.command.as_deref().and_then(|name| spec.command_index(name).ok());
        let mut namesakes = HashMap::new();
        for (index, info) in spec.document().commands().iter().enumerate() {
            if chosen.is_some_and(|chosen| chosen != index) {
                continue;
            }
            let namesake: &mut u32 = namesakes.entry(&info.name).or_default();
            *namesake += 1;
            let key = format!("{} {namesake}", info.name);
            let old = earlier.iter_mut().find(|old| old.key == key);
            let mut settings = old.as_ref().map_or(&self.options.settings, |old| &old.settings).clone();
            if old.as_ref().is_some_and(|old| {
                self.spec.iter().any(|it| it.document().commands()[old.index].scope != info.scope)
            }) {
                (settings.scope, settings.steps, settings.but) = (None, None, None);
            }
            let mut question = Question::new(key, index, &spec, settings);
            question.succeed(old);
            self.questions.push(question);
        }
        (self.spec, self.version) = (Some(spec), fresh_id());
    }
}
