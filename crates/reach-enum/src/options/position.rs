//! A place in a listing.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use reach_sat::Var;

use crate::{Error, Preference};

const LEAN: &str = "lean:";

/// The place just after one scenario, from which a run can resume.
///
/// It holds the scenario itself, so it does not depend on threads or on how the scenario was found. It belongs to
/// one command and one [`stage_key`](crate::Enumerator::stage_key).
///
/// It prints, and parses, as `SIZE:PHASE:VALUES`, with a `0` or a `1` for each projected variable. In a
/// phase whose order starts from a solution of CaDiCaL's, `:START` follows with that solution. A lean listing
/// puts `lean:` in front, and a trace has `SIZE/LENGTH` for `SIZE`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub(crate) preference: Preference,
    pub(crate) size: u32,
    pub(crate) length: Option<u32>,
    pub(crate) phase: usize,
    pub(crate) values: Vec<bool>,
    pub(crate) preferred: Arc<[bool]>,
}

impl Position {
    /// The size of the scenario.
    pub fn size(&self) -> u32 {
        self.size
    }

    /// The length of the scenario, if it is a trace.
    pub fn length(&self) -> Option<u32> {
        self.length
    }

    pub(crate) fn value(&self, var: Var) -> bool {
        self.values.get(var.index()) == Some(&true)
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits =
            |values: &[bool]| values.iter().map(|&value| if value { '1' } else { '0' }).collect::<String>();
        f.write_str(if self.preference == Preference::Lean { LEAN } else { "" })?;
        let length = self.length.map(|length| format!("/{length}")).unwrap_or_default();
        write!(f, "{}{length}:{}:{}", self.size, self.phase, digits(&self.values))?;
        if self.preferred.is_empty() { Ok(()) } else { write!(f, ":{}", digits(&self.preferred)) }
    }
}

impl FromStr for Position {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (preference, text) =
            text.strip_prefix(LEAN).map_or((Preference::Full, text), |rest| (Preference::Lean, rest));
        let parse = || {
            let (size, rest) = text.split_once(':')?;
            let (size, length) = match size.split_once('/') {
                Some((size, length)) => (size, Some(length.parse().ok()?)),
                None => (size, None),
            };
            let (phase, rest) = rest.split_once(':')?;
            let (values, preferred) = rest.split_once(':').unwrap_or((rest, ""));
            let bits = |digits: &str| {
                digits.chars().map(|digit| Some(digit.to_digit(2)? == 1)).collect::<Option<Vec<_>>>()
            };
            Some(Self {
                preference,
                size: size.parse().ok()?,
                length,
                phase: phase.parse().ok()?,
                values: bits(values)?,
                preferred: bits(preferred)?.into(),
            })
        };
        parse().ok_or(Error::BadPosition)
    }
}
