//! The model as last read, and its commands.

use std::collections::{HashMap, HashSet};
use std::ops::RangeFrom;
use std::sync::Arc;
use std::time::SystemTime;

use reach::alloy::Style;
use reach::{Command, Spec};
use serde::Serialize;

use crate::question::{Question, Settings, Summary};
use crate::run::Run;
use crate::source::Watcher;
use crate::{Error, Options};

pub(crate) struct Session {
    options: Options,
    watcher: Watcher,
    /// Why the files cannot be read now. The questions are then those of the last good version.
    error: Option<String>,
    warnings: Vec<String>,
    questions: Vec<Question>,
    version: u64,
    /// For versions and runs. They start from the clock, so that a page can outlive a server.
    ids: RangeFrom<u64>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Overview {
    file: String,
    version: u64,
    error: Option<String>,
    warnings: Vec<String>,
    commands: Vec<Summary>,
}

/// What a request needs of one size, so that it can work without holding the session.
pub(crate) struct Stage {
    pub(crate) run: Arc<Run>,
    pub(crate) spec: Spec,
    pub(crate) command: Command,
}

impl Session {
    /// Refuses what no edit of the model would mend. Any other error in it is for the page to show.
    pub(crate) fn new(options: Options) -> Result<Self, Error> {
        let mut watcher = Watcher::default();
        let read = match watcher.read(&options.model) {
            Err(error) if !options.model.is_file() => {
                return Err(Error::Model(error.into()));
            }
            read => read,
        };
        if let Ok(spec) = &read {
            options.settings.check(spec)?;
            options
                .command
                .as_deref()
                .map(|name| spec.command_index(name))
                .transpose()
                .map_err(reach::Error::from)?;
        }
        let now = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_micros() as u64);
        let (error, warnings, questions) = Default::default();
        let mut session = Self { options, watcher, error, warnings, questions, version: now, ids: now.. };
        session.adopt(read);
        Ok(session)
    }

    /// Reads the model again if it has changed, and describes everything.
    pub(crate) fn overview(&mut self) -> Overview {
        if self.watcher.has_changed() {
            let read = self.watcher.read(&self.options.model);
            self.adopt(read);
        }
        // The commands of one model tend to earn the same warnings.
        let mut seen = HashSet::new();
        let warnings =
            self.warnings.iter().chain(self.questions.iter().flat_map(|question| &question.warnings));
        Overview {
            file: self.options.model.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            version: self.version,
            error: self.error.clone(),
            warnings: warnings.filter(|warning| seen.insert(*warning)).cloned().collect(),
            commands: self.questions.iter().map(Question::summary).collect(),
        }
    }

    /// Changes some of a command's settings. Those under which it has no enumeration are refused.
    pub(crate) fn change(&mut self, key: &str, change: Settings) -> Result<(), String> {
        let old = self.questions.iter_mut().find(|old| old.key == key).ok_or("That command is gone.")?;
        change.check(&old.spec).map_err(|error| error.to_string())?;
        let settings = change.or(&old.settings);
        let mut new = Question::new(old.key.clone(), old.index, &old.spec, settings, &self.options);
        new.enumerator.as_ref().map_err(String::clone)?;
        new.succeed(Some(old), &mut self.ids);
        *old = new;
        self.version += 1;
        Ok(())
    }

    pub(crate) fn stage(&self, key: &str, size: u32) -> Option<Stage> {
        let question = self.questions.iter().find(|question| question.key == key)?;
        Some(Stage {
            run: Arc::clone(question.runs.get(&size)?),
            spec: question.spec.clone(),
            command: question.enumerator.as_ref().ok()?.command().clone(),
        })
    }

    fn adopt(&mut self, read: Result<Spec, reach::alloy::Error>) {
        self.error = read.as_ref().err().map(|error| error.render(Style::Plain));
        let Ok(spec) = read else { return };
        let warnings = spec.document().warnings().iter();
        self.warnings =
            warnings.map(|warning| warning.render(spec.document().sources(), Style::Plain)).collect();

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
            if old.as_ref().is_some_and(|old| old.spec.document().commands()[old.index].scope != info.scope) {
                settings.scope = None;
            }
            let mut question = Question::new(key, index, &spec, settings, &self.options);
            question.succeed(old, &mut self.ids);
            self.questions.push(question);
        }
        self.version += 1;
    }
}
