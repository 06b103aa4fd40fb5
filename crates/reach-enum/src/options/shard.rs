//! Splitting a listing among machines that do not talk to each other.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// One of several disjoint parts of a listing. It prints, and parses, as `I/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// The whole listing.
    pub const ALL: Self = Self { index: 0, count: 1 };

    /// Part `index` of `count`, counted from 0.
    pub fn new(index: u32, count: u32) -> Result<Self, Error> {
        if index < count {
            Ok(Self { index, count })
        } else {
            Err(Error::BadShard(format!("{index}/{count}")))
        }
    }

    /// Which part it is, from 0.
    pub fn index(self) -> u32 {
        self.index
    }

    /// How many parts there are.
    pub fn count(self) -> u32 {
        self.count
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers =
            text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
        numbers.map_or_else(|| Err(Error::BadShard(text.into())), |(index, count)| Self::new(index, count))
    }
}
