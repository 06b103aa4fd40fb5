//! The user's data, held to the model.

use std::path::Path;

use reach::ast::Event;
use reach::{Cancel, Data, Instance, Settings, Spec, Verification, Verifier};

use crate::Options;

pub(crate) struct Judged {
    pub(crate) spec: Spec,
    pub(crate) verifier: Verifier,
    pub(crate) data: Data,
    pub(crate) verification: Verification,
    /// Empty if the data is open, and nothing completes it.
    pub(crate) states: Vec<Instance>,
    /// `None` for a log.
    pub(crate) loop_start: Option<usize>,
    pub(crate) events: Vec<Event>,
}

impl Judged {
    pub(super) fn new(spec: &Spec, path: &Path, options: &Options, token: &Cancel) -> reach::Result<Self> {
        let (given, mut settings) = (&options.settings, Settings::default());
        (settings.scope, settings.but, settings.events) =
            (given.scope, given.but.clone(), given.events.clone());
        let (spec, data, name) =
            (spec.with_settings(settings)?, Data::from_file(path)?, options.command.as_deref());
        let verifier = spec.verifier().with_open(options.is_open).with_cancel(token.clone());
        let verifier = name.into_iter().try_fold(verifier, Verifier::with_command)?;
        let verification = verifier.verify(&data)?;
        let (states, loop_start) = match verifier.states(&data) {
            Err(reach::Error::Data(_)) if options.is_open => Default::default(),
            states => states?,
        };
        let events = spec.command(name.unwrap_or("0")).map(|command| command.events).unwrap_or_default();
        Ok(Self { spec, verifier, data, verification, states, loop_start, events })
    }
}
