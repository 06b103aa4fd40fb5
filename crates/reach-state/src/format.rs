//! What a state file holds. `docs/formats.md` describes the same.
//!
//! A change to these types, or to the order in which any size's scenarios are listed, needs a new version.

use std::collections::BTreeMap;
use std::io::{self, BufReader, Read};
use std::path::Path;

use reach_ast::{Command, ExprKind, IntKind, Model, Overflow, Term};
use reach_enum::Enumerator;
use serde::{Deserialize, Serialize};
use serde_json::error::Category;
use sha2::{Digest, Sha256};

use crate::{Error, FORMAT_VERSION};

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

pub(crate) fn encode(commands: &Commands) -> io::Result<Vec<u8>> {
    let (format, checksum) = (FORMAT_NAME.to_owned(), checksum(commands)?);
    let mut bytes =
        serde_json::to_vec_pretty(&Envelope { format, version: FORMAT_VERSION, checksum, commands })?;
    bytes.push(b'\n');
    Ok(bytes)
}

/// `path` is what errors call the input.
pub(crate) fn decode(input: impl Read, path: &Path) -> Result<Commands, Error> {
    let damaged = |reason: &str| Error::Damaged { path: path.into(), reason: reason.into() };
    let unreadable = |error: serde_json::Error| match error.classify() {
        Category::Io => Error::Io { path: path.into(), error: error.into() },
        _ => damaged(&error.to_string()),
    };
    // Only the name and the version are known to be where they are in every version.
    let value: serde_json::Value = serde_json::from_reader(BufReader::new(input)).map_err(unreadable)?;
    match value["version"].as_u64().filter(|_| value["format"] == FORMAT_NAME) {
        Some(FORMAT_VERSION) => {}
        Some(version) if version > FORMAT_VERSION => return Err(Error::Newer { path: path.into(), version }),
        _ => return Err(damaged("it names no format and version of Reach")),
    }
    let envelope: Envelope<Commands> = serde_json::from_value(value).map_err(unreadable)?;
    let is_intact = checksum(&envelope.commands).map_err(unreadable)? == envelope.checksum;
    if is_intact { Ok(envelope.commands) } else { Err(damaged("its checksum does not match")) }
}

fn checksum(commands: &Commands) -> serde_json::Result<String> {
    Ok(format!("{:x}", Sha256::digest(serde_json::to_vec(commands)?)))
}

/// The hash of all that can change a command's scenarios, but for its scope and the options.
pub(crate) fn structure(enumerator: &Enumerator) -> io::Result<String> {
    let mut hash = Sha256::new();
    enumerator.model().write_structure(enumerator.command(), &mut hash)?;
    if nests_forbidden_overflow(enumerator.model(), enumerator.command()) {
        hash.update("nested overflow");
    }
    Ok(format!("{:x}", hash.finalize()))
}

/// Whether a command forbids overflow, and has an integer in a declaration, a condition, a comprehension or a
/// quantifier over `Int`. A state with no mark for that may count scenarios that rest on an overflow there.
fn nests_forbidden_overflow(model: &Model, command: &Command) -> bool {
    let fields = model.fields().map(|field| &model[field].bound);
    let bounds = fields.chain(command.parameters.iter().map(|decl| &decl.bound));
    let mut nests: Vec<Term<'_>> = bounds.map(|bound| bound.expr().term()).collect();
    for term in Term::descendants(model.terms().chain(command.terms())) {
        let domains = term.decls().iter().map(|decl| decl.bound.expr());
        nests.extend(domains.map(|set| if matches!(set.kind(), ExprKind::Ints) { term } else { set.term() }));
        if let Some(ExprKind::If(inner, ..) | ExprKind::Comprehension(_, inner)) = term.expr_kind() {
            nests.push(inner.term());
        } else if let Term::Int(int) = term
            && let IntKind::If(inner, ..) = int.kind()
        {
            nests.push(inner.term());
        }
    }
    command.overflow == Overflow::Forbid && Term::descendants(nests).any(|term| matches!(term, Term::Int(_)))
}

#[cfg(test)]
mod tests {
    use reach_ast::{Expr, Formula, ModelBuilder, Relational};

    use super::*;

    #[test]
    fn only_nested_forbidden_overflow_is_marked() {
        let mut builder = ModelBuilder::new();
        let (node, model) = (builder.sig("Node"), builder.build().unwrap());
        let many = node.count().gt(2);
        for (goal, overflow, is_marked) in [
            (many.clone(), Overflow::Forbid, false),
            (many.choose(node, Expr::none()).some(), Overflow::Wrap, false),
            (many.choose(node, Expr::none()).some(), Overflow::Forbid, true),
            (Formula::all("i", Expr::ints(), |_| many.clone()), Overflow::Forbid, true),
        ] {
            let (command, mut plain) = (Command::run("go", goal).with_overflow(overflow), Sha256::new());
            model.write_structure(&command, &mut plain).unwrap();
            let hash = structure(&Enumerator::new(&model, &command).unwrap()).unwrap();
            assert_eq!(hash != format!("{:x}", plain.finalize()), is_marked);
        }
    }
}
