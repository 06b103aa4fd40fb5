//! What a state file holds. `docs/formats.md` describes the same.
//!
//! A change to these types, or to the order in which any size's scenarios are listed, needs a new version.

use std::collections::BTreeMap;
use std::io::{self, BufReader, Read};

use reach_enum::Enumerator;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// The version of the format that this crate writes, and the latest that it reads.
pub const FORMAT_VERSION: u64 = 1;

const FORMAT_NAME: &str = "reach-state";

/// By label.
pub(crate) type Commands = BTreeMap<String, CommandRecord>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct CommandRecord {
    pub(crate) structure: String,
    /// By stage key.
    pub(crate) stages: BTreeMap<String, StageRecord>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StageRecord {
    pub(crate) size: u32,
    pub(crate) primary_variables: usize,
    pub(crate) variables: usize,
    pub(crate) clauses: usize,
    pub(crate) counted: Progress,
    pub(crate) listed: Progress,
}

/// The first `count` scenarios of a size. Unless that is none or all of them, `position` is the last.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Progress {
    pub(crate) count: u64,
    pub(crate) complete: bool,
    pub(crate) position: Option<String>,
    pub(crate) microseconds: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Envelope<C> {
    format: String,
    version: u64,
    checksum: String,
    commands: C,
}

pub(crate) enum Fault {
    Damaged(String),
    Newer(u64),
    Io(io::Error),
}

impl From<serde_json::Error> for Fault {
    fn from(error: serde_json::Error) -> Self {
        if error.is_io() { Self::Io(error.into()) } else { Self::Damaged(error.to_string()) }
    }
}

pub(crate) fn encode(commands: &Commands) -> io::Result<Vec<u8>> {
    let (format, checksum) = (FORMAT_NAME.to_owned(), checksum(commands)?);
    let mut bytes =
        serde_json::to_vec_pretty(&Envelope { format, version: FORMAT_VERSION, checksum, commands })?;
    bytes.push(b'\n');
    Ok(bytes)
}

pub(crate) fn decode(input: impl Read) -> Result<Commands, Fault> {
    // Only the name and the version are known to be where they are in every version.
    let value: serde_json::Value = serde_json::from_reader(BufReader::new(input))?;
    match value["version"].as_u64().filter(|_| value["format"] == FORMAT_NAME) {
        Some(FORMAT_VERSION) => {}
        Some(version) if version > FORMAT_VERSION => return Err(Fault::Newer(version)),
        _ => return Err(Fault::Damaged("it names no format and version of Reach".to_owned())),
    }
    let envelope: Envelope<Commands> = serde_json::from_value(value)?;
    if checksum(&envelope.commands)? == envelope.checksum {
        Ok(envelope.commands)
    } else {
        Err(Fault::Damaged("its checksum does not match".to_owned()))
    }
}

fn checksum(commands: &Commands) -> serde_json::Result<String> {
    Ok(format!("{:x}", Sha256::digest(serde_json::to_vec(commands)?)))
}

/// The hash of all that can change a command's scenarios, but for its scope and the options.
pub(crate) fn structure(enumerator: &Enumerator) -> io::Result<String> {
    let mut hash = Sha256::new();
    enumerator.model().write_structure(enumerator.command(), &mut hash)?;
    Ok(format!("{:x}", hash.finalize()))
}
