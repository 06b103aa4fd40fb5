//! One command of the model as it is edited, with the settings that the user wants for it.

use reach::alloy::{self, CommandInfo};
use reach::{Settings, Spec};

use super::change::surviving;
use super::lineage::Likeness;
use super::question::Question;
use super::source::Inputs;
use crate::work::run::fresh_id;

pub(crate) struct Entry {
    pub(super) key: String,
    pub(super) index: usize,
    pub(super) info: CommandInfo,
    pub(super) likeness: Likeness,
    /// As they were typed. They are kept when they are refused, and tried again on each version of the model.
    pub(super) settings: Settings,
    /// Why the command cannot be asked now.
    pub(super) refusal: Option<alloy::Error>,
    /// With a refusal, the last that could be asked.
    pub(super) question: Option<Question>,
    pub(super) version: u64,
}

impl Entry {
    /// It has no question until [`ask`](Self::ask) is called.
    pub(super) fn new(key: String, spec: &Spec, index: usize, settings: Settings) -> Self {
        let (info, likeness) = (spec.document().commands()[index].clone(), Likeness::of(spec, index));
        Self { key, index, info, likeness, settings, refusal: None, question: None, version: 0 }
    }

    /// The same command in another version of the model. An edit of its scope overrides the page's.
    pub(super) fn moved(self, spec: &Spec, index: usize) -> Self {
        let mut new = Self { question: self.question, ..Self::new(self.key, spec, index, self.settings) };
        if new.info.scope != self.info.scope {
            (new.settings.scope, new.settings.steps, new.settings.but) = (None, None, None);
        }
        new
    }

    pub(super) fn ask(&mut self, spec: &Spec, inputs: &Inputs) {
        let settings = inputs.applied_to(surviving(self.settings.clone(), spec));
        let asked = Question::new(spec, self.index, &settings, &inputs.version).map(|mut question| {
            question.succeed(self.question.as_mut());
            self.question = Some(question);
        });
        (self.refusal, self.version) = (asked.err(), fresh_id());
    }

    /// The question, unless it is an old one.
    pub(super) fn current(&self) -> Option<&Question> {
        self.question.as_ref().filter(|_| self.refusal.is_none())
    }
}
