//! A place in a listing.

use std::fmt;
use std::str::FromStr;

use reach_sat::Var;

use crate::Error;

/// The place just after one scenario, from which a run can resume.
///
/// It holds the scenario itself, so it does not depend on threads or on how the scenario was found. It belongs to
/// one command and one [`stage_key`](crate::Enumerator::stage_key).
///
/// It prints, and parses, as `SIZE:PHASE:VALUES`, with a `0` or a `1` for each projected variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub(crate) size: u32,
    pub(crate) phase: usize,
    pub(crate) values: Vec<bool>,
}

impl Position {
    /// The size of the scenario.
    pub fn size(&self) -> u32 {
        self.size
    }

    pub(crate) fn value(&self, var: Var) -> bool {
        self.values.get(var.index()) == Some(&true)
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values: String = self.values.iter().map(|&value| if value { '1' } else { '0' }).collect();
        write!(f, "{}:{}:{values}", self.size, self.phase)
    }
}

impl FromStr for Position {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parse = || {
            let (size, rest) = text.split_once(':')?;
            let (phase, values) = rest.split_once(':')?;
            let values = values.chars().map(|digit| Some(digit.to_digit(2)? == 1)).collect::<Option<_>>()?;
            Some(Self { size: size.parse().ok()?, phase: phase.parse().ok()?, values })
        };
        parse().ok_or(Error::BadPosition)
    }
}
