//! The model as last read, and its commands.

mod asked;
mod change;
mod entry;
mod lineage;
mod question;
mod source;
mod summary;

use std::collections::HashSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use reach::alloy::Style;
use reach::export::Theme;
use reach::{Diagnostic, Settings, Spec};
use serde::Serialize;

pub(crate) use self::change::Change;
use self::entry::Entry;
use self::lineage::Likeness;
pub(crate) use self::question::Question;
use self::source::{Inputs, Watcher};
use self::summary::Summary;
use crate::view::marked::{self, Kind};
use crate::work::errand::{Errand, Report};
use crate::work::findings;
use crate::work::run::fresh_id;
use crate::{Error, Options};

/// How long a verdict that nobody has asked for is searched for.
const VERDICT_TIME: Duration = Duration::from_secs(10);

/// How long an overview waits for such verdicts.
const VERDICT_PATIENCE: Duration = Duration::from_millis(60);

pub(crate) struct Session {
    options: Options,
    watcher: Watcher,
    /// Why the files cannot be read now. All else is then of the last good version.
    error: Option<reach::alloy::Error>,
    read: Option<(Spec, Inputs)>,
    /// The one beside the model, or why that cannot be read.
    theme: Result<Theme, String>,
    entries: Vec<Entry>,
    /// The verdict on the user's data.
    data: Option<Arc<Errand>>,
    version: u64,
}

#[derive(Debug, Serialize)]
pub(crate) struct Overview {
    file: String,
    version: u64,
    error: Option<String>,
    warnings: Vec<String>,
    data: Option<DataSummary>,
    commands: Vec<Summary>,
}

#[derive(Debug, Serialize)]
struct DataSummary {
    file: String,
    verdict: Report,
}

impl Session {
    /// Refuses what no edit of a file would mend. Any other error in one is for the page to show.
    pub(crate) fn new(options: Options) -> Result<Self, Error> {
        for path in options.data_files().filter(|path| !path.is_file()) {
            drop(reach::Data::from_file(path)?);
        }
        let mut watcher = Watcher::default();
        let read = watcher.read(&options);
        match &read {
            Err(error) if !options.model.is_file() => return Err(Error::Model(error.clone().into())),
            Err(_) => {}
            Ok((spec, inputs)) => {
                spec.with_settings(inputs.applied_to(options.settings.clone()))?;
                if let Some(name) = options.command.as_deref() {
                    spec.command_index(name).map_err(reach::Error::from)?;
                }
            }
        }
        let (error, entries, data, version) = Default::default();
        let mut session =
            Self { options, watcher, error, read: None, theme: Ok(Theme::default()), entries, data, version };
        session.adopt(read);
        Ok(session)
    }

    /// Reads the files again if one has changed, and describes everything.
    pub(crate) fn overview(&mut self) -> Overview {
        if self.watcher.has_changed() {
            let read = self.watcher.read(&self.options);
            self.adopt(read);
        }
        self.seek_verdicts();
        // The commands of one model tend to earn the same warnings.
        let mut seen = HashSet::new();
        let warnings =
            self.warnings().map(|(warning, spec)| warning.render(spec.document().sources(), Style::Plain));
        let of_theme =
            self.theme.as_ref().err().map(|error| format!("warning: the theme is not used: {error}"));
        let name =
            |path: &std::path::Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let data = self.options.data.as_deref().zip(self.data.as_ref());
        Overview {
            file: name(&self.options.model),
            version: self.version,
            error: self.error.as_ref().map(|error| error.render(Style::Plain)),
            warnings: warnings.chain(of_theme).filter(|warning| seen.insert(warning.clone())).collect(),
            data: data.map(|(path, errand)| DataSummary { file: name(path), verdict: errand.report() }),
            commands: self.entries.iter().map(|entry| Summary::of(entry, self.error.is_some())).collect(),
        }
    }

    /// Decides the commands one after another, for as long as a page keeps asking.
    fn seek_verdicts(&mut self) {
        let deadline = Instant::now() + VERDICT_PATIENCE;
        let sound = self.entries.iter_mut().filter(|entry| entry.refusal.is_none());
        for question in sound.filter_map(|entry| entry.question.as_mut()) {
            let errand =
                question.verdict().cloned().unwrap_or_else(|| question.decide(Some(VERDICT_TIME), None));
            if errand.wait(deadline.saturating_duration_since(Instant::now())).is_none() {
                break;
            }
        }
        self.entries.iter().filter_map(Entry::current).for_each(Question::spread_verdict);
    }

    /// Each with the version of the model that it points into.
    fn warnings(&self) -> impl Iterator<Item = (&Diagnostic, &Spec)> {
        let own = self
            .read
            .iter()
            .flat_map(|(spec, _)| spec.document().warnings().iter().map(move |it| (it, spec)));
        let questions = self.entries.iter().filter_map(Entry::current);
        own.chain(questions.flat_map(|of| of.warnings.iter().map(|it| (it, &of.problem.spec))))
    }

    /// The files as they are now, with their errors and warnings, what the data breaks, and a reason that is about them.
    pub(crate) fn marked(&self, reason: Option<&(Diagnostic, Spec)>) -> Vec<marked::File> {
        match (&self.error, &self.read) {
            (Some(error), _) => {
                marked::files(error.sources(), error.diagnostics().iter().map(|it| (it, Kind::Error)))
            }
            (None, Some((spec, _))) => {
                // What was typed for one command is no source of the others.
                let files = spec.document().sources().len();
                let is_shared =
                    |(it, _): &(&Diagnostic, _)| it.span().is_none_or(|span| (span.file as usize) < files);
                let finding = self.data.as_ref().and_then(|errand| errand.finding());
                let judged = finding.iter().flat_map(|finding| &finding.judged);
                let broken = Vec::from_iter(
                    judged.flat_map(|it| it.verification.violations()).map(|it| it.diagnostic()),
                );
                let errors = self.entries.iter().filter_map(|entry| Some(entry.refusal.as_ref()?.first()));
                let marks = (errors.chain(&broken).map(|error| (error, Kind::Error)))
                    .chain(self.warnings().map(|(warning, _)| (warning, Kind::Warning)))
                    .filter(is_shared)
                    .chain(reason.map(|(reason, _)| (reason, Kind::Reason)));
                marked::files(reason.map_or(spec, |(_, spec)| spec).document().sources(), marks)
            }
            (None, None) => Vec::new(),
        }
    }

    /// Changes some of a command's settings. They are kept even if the command cannot be asked under them, unless they
    /// order or ignore a signature that is none of the size's.
    pub(crate) fn change(&mut self, key: &str, change: Change) -> Result<(), String> {
        let entry = self.entries.iter_mut().find(|entry| entry.key == key);
        let (entry, (spec, inputs)) = entry.zip(self.read.as_ref()).ok_or("That command is gone.")?;
        let (settings, mut measure) =
            (change.applied_to(change::surviving(entry.settings.clone(), spec)), Settings::default());
        (measure.order, measure.ignore) = (settings.order.clone(), settings.ignore.clone());
        spec.with_settings(measure).map_err(|error| error.to_string())?;
        entry.settings = settings;
        entry.ask(spec, inputs);
        self.version = fresh_id();
        entry.refusal.as_ref().map_or(Ok(()), |error| Err(error.render(Style::Plain)))
    }

    pub(crate) fn question(&mut self, key: &str) -> Option<&mut Question> {
        self.entries.iter_mut().find(|entry| entry.key == key)?.question.as_mut()
    }

    pub(crate) fn data(&self) -> Option<Arc<Errand>> {
        self.data.clone()
    }

    pub(crate) fn theme(&self) -> Theme {
        self.theme.clone().unwrap_or_default()
    }

    /// Ends all that a tab has started.
    pub(crate) fn leave(&self, tab: u64) {
        self.entries.iter().flat_map(|entry| &entry.question).for_each(|question| question.leave(tab));
    }

    fn adopt(&mut self, read: Result<(Spec, Inputs), reach::alloy::Error>) {
        self.error = read.as_ref().err().cloned();
        let Ok((spec, inputs)) = read else { return };
        let chosen = self.options.command.as_deref().and_then(|name| spec.command_index(name).ok());
        let indices = Vec::from_iter(chosen.map_or(0..spec.document().commands().len(), |it| it..it + 1));
        let origins = lineage::trace(
            &Vec::from_iter(self.entries.iter().map(|entry| entry.likeness.clone())),
            &Vec::from_iter(indices.iter().map(|&index| Likeness::of(&spec, index))),
        );
        // No new command takes the key of one that has just gone, which a request on its way may still name.
        let mut keys: HashSet<String> = self.entries.iter().map(|entry| entry.key.clone()).collect();
        let mut earlier = Vec::from_iter(self.entries.drain(..).map(Some));
        for (index, origin) in indices.into_iter().zip(origins) {
            let mut entry = match origin.and_then(|origin| earlier[origin].take()) {
                Some(old) => old.moved(&spec, index),
                None => {
                    let name = &spec.document().commands()[index].name;
                    let key =
                        (1..).map(|number| format!("{name} {number}")).find(|key| keys.insert(key.clone()));
                    Entry::new(key.unwrap_or_default(), &spec, index, self.options.settings.clone())
                }
            };
            entry.ask(&spec, &inputs);
            self.entries.push(entry);
        }
        self.data = self.options.data.clone().map(|path| {
            let (spec, options) = (spec.clone(), self.options.clone());
            Errand::start(None, move |post| findings::data(&spec, &path, &options, &post.token))
        });
        self.theme = spec.theme().map_err(|error| error.to_string());
        (self.read, self.version) = (Some((spec, inputs)), fresh_id());
    }
}
