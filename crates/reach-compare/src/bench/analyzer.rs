//! Times Alloy. Its times leave out the JVM's start, class loading and parsing; Reach's are of the whole process.

use anyhow::{Result, bail};

use super::table::Time;
use crate::alloy::{Alloy, End, Installation, Reply, Request};

/// A JVM that has loaded its classes and the solver, and has had some code to compile, before any request is timed.
pub(super) struct Analyzer(Alloy);

impl Analyzer {
    pub(super) fn new(installation: &Installation) -> Result<Self> {
        Alloy::new(installation).map(Self)
    }

    pub(super) fn ask(&mut self, request: Request<'_>) -> Result<Reply> {
        match self.warm(request)? {
            Reply { end: End::Refused(message) | End::Crashed(message), .. } => {
                bail!("Alloy failed: {message}")
            }
            reply => Ok(reply),
        }
    }

    /// The first instances and their time, unless Alloy does not run the command.
    pub(super) fn first(&mut self, count: u64, request: Request<'_>) -> Result<Option<(Reply, Time)>> {
        let reply = self.warm(Request { limit: Some(count), ..request })?;
        let time =
            Time { seconds: reply.seconds, is_capped: reply.end != End::Complete && reply.found < count };
        Ok(matches!(reply.end, End::Complete | End::Stopped).then_some((reply, time)))
    }

    fn warm(&mut self, request: Request<'_>) -> Result<Reply> {
        if !self.0.is_warm() {
            let model = tempfile::NamedTempFile::with_suffix(".als")?;
            std::fs::write(
                &model,
                "sig A { f: set A, n: Int } run { all a: A | a !in a.^f and #a.f < a.n } for 4",
            )?;
            self.0.ask(Request {
                solver: request.solver,
                limit: Some(300),
                ..Request::new(model.path(), 60.0)
            })?;
        }
        self.0.ask(request)
    }
}

pub(super) fn time(reply: &Reply) -> Time {
    Time { seconds: reply.seconds, is_capped: reply.end != End::Complete }
}
