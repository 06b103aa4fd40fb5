//! What an overflow does to the terms above it, as [`Overflow::Forbid`](reach_ast::Overflow::Forbid) defines it.
//!
//! While integers wrap, the only taint is that of reading a log past its end. Such a formula takes the truth that the whole
//! needs, so the whole is false only if it is false whatever follows.

/// Whether a value rests on an overflow. A term has the greatest taint of what it reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Taint {
    #[default]
    Clean,
    /// It does, at a value of a variable that its quantifier then skips. Or it rests on what follows a log.
    Skipped,
    /// It does, and so cannot help a scenario.
    Unknown,
}

impl Taint {
    /// The truth that it forces on a formula which the whole needs to be `wanted`.
    pub(crate) fn truth(self, wanted: bool) -> Option<bool> {
        match self {
            Self::Clean => None,
            Self::Skipped => Some(wanted),
            Self::Unknown => Some(!wanted),
        }
    }
}

/// A value and its taint.
#[derive(Clone, Debug)]
pub(crate) struct Tracked<T> {
    pub(crate) value: T,
    pub(crate) taint: Taint,
}

impl<T> Tracked<T> {
    /// Gives the value, and adds its taint to `taint`.
    pub(crate) fn note(self, taint: &mut Taint) -> T {
        *taint = self.taint.max(*taint);
        self.value
    }
}
