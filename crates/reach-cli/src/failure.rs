//! How a call ends.

use std::fmt::Display;
use std::io::{self, ErrorKind};

use reach::{StopReason, state};

use crate::console;

/// The exit statuses. Where several apply, the greatest wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Done,
    Refuted,
    Stopped,
    Bad,
}

impl Status {
    pub(crate) fn code(self) -> u8 {
        match self {
            Self::Done => 0,
            Self::Refuted => 1,
            Self::Bad => 2,
            Self::Stopped => 3,
        }
    }

    pub(crate) fn of(error: &reach::Error) -> Self {
        if error.is_limit() { Self::Stopped } else { Self::Bad }
    }

    pub(crate) fn of_io(error: &io::Error) -> Self {
        match error.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => Self::Stopped,
            _ => Self::Bad,
        }
    }
}

/// Why a call ends early.
#[derive(Clone, Debug)]
pub(crate) enum Failure {
    /// The reader of standard output has gone, which is no fault.
    ClosedPipe,
    /// A status, and the text for standard error.
    Message(Status, String),
}

impl Failure {
    /// An error that has no place in a model.
    pub(crate) fn new(status: Status, message: impl Display) -> Self {
        Self::Message(status, console::error(message))
    }

    pub(crate) fn of_state(error: &state::Error) -> Self {
        match error {
            state::Error::Io { error: cause, .. } => Self::new(Status::of_io(cause), error),
            state::Error::Damaged { .. } | state::Error::Newer { .. } => {
                let advice =
                    console::note("the file is left as it is; to start afresh, give --state another path");
                Self::Message(Status::Bad, format!("{}\n{advice}", console::error(error)))
            }
            _ => Self::new(Status::Bad, error),
        }
    }

    /// The failure that a run's end amounts to, if any.
    pub(crate) fn of_stop(reason: Option<StopReason>) -> Option<Self> {
        reason.filter(|it| matches!(it, StopReason::TimeLimit | StopReason::Cancelled)).map(Self::stopped)
    }

    pub(crate) fn stopped(reason: StopReason) -> Self {
        Self::new(
            Status::Stopped,
            if reason == StopReason::TimeLimit { "the time limit passed" } else { "interrupted" },
        )
    }

    /// Adds what a stop or a limit means for the result.
    pub(crate) fn leaving(self, consequence: &str) -> Self {
        match self {
            Self::Message(Status::Stopped, text) => {
                Self::Message(Status::Stopped, format!("{text}\n{}", console::note(consequence)))
            }
            other => other,
        }
    }

    /// Tells the user.
    pub(crate) fn report(self) -> Status {
        match self {
            Self::ClosedPipe => Status::Done,
            Self::Message(status, text) => {
                console::tell(&text);
                status
            }
        }
    }
}

/// For standard output only: any other file has a name to give.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::new(Status::of_io(&error), format!("cannot write to standard output: {error}")),
        }
    }
}
