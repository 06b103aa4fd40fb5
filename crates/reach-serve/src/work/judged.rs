//! The user's data, held to the model.

use std::path::Path;

use reach::ast::Event;
use reach::{Cancel, Data, Instance, Settings, Spec, Style, Verification, Verifier, enumerate};

use super::errand::Finding;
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

/// What `reach verify` says of a file.
pub(crate) fn judge(spec: &Spec, path: &Path, options: &Options, token: &Cancel) -> Finding {
    let judged = match judged(spec, path, options, token) {
        Ok(judged) => judged,
        Err(reach::Error::Enumerate(enumerate::Error::Stopped(_))) => return "Cancelled.".to_owned().into(),
        Err(reach::Error::Read(error)) => return error.render(Style::Plain).into(),
        Err(error) => {
            return spec.diagnose(&error, None).render(spec.document().sources(), Style::Plain).into();
        }
    };
    let Judged { verification, .. } = &judged;
    let rules = match &options.command {
        Some(name) => format!("the declarations, the facts and the command `{name}`"),
        None => "the declarations and the facts".to_owned(),
    };
    let (badge, ending) = match verification.violations().len() {
        0 if verification.completion().is_some() => {
            ("conforms".into(), ", with some values for what it leaves out")
        }
        0 => ("conforms".into(), ""),
        1 => ("breaks 1 constraint".into(), ""),
        count => (format!("breaks {count} constraints"), ""),
    };
    let message = format!("Held to {rules}, the data {badge}{ending}.");
    let (caveats, is_expected) = (verification.notes().to_vec(), Some(verification.conforms()));
    Finding { badge: Some(badge), caveats, is_expected, judged: Some(judged), ..message.into() }
}

fn judged(spec: &Spec, path: &Path, options: &Options, token: &Cancel) -> reach::Result<Judged> {
    let (given, mut settings) = (&options.settings, Settings::default());
    (settings.scope, settings.but, settings.events) = (given.scope, given.but.clone(), given.events.clone());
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
    Ok(Judged { spec, verifier, data, verification, states, loop_start, events })
}
