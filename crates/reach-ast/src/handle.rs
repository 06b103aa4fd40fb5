//! The handles of signatures and fields.
//!
//! A handle carries a digest of its name and of the names declared before it. So it fits every model that starts
//! with the same declarations, such as a second reading of one text, and no unrelated one.

use std::fmt;
use std::hash::{Hash, Hasher};

/// A signature of one model. `model[sig]` is its declaration.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sig {
    index: u32,
    digest: u32,
}

impl Sig {
    /// The signature that follows another, or the first.
    pub(crate) fn after(previous: Option<Self>, name: &str) -> Self {
        let (index, seed) = previous.map_or((0, 0), |sig| (sig.index + 1, sig.digest));
        Self { index, digest: digest(&[seed], name) }
    }

    /// Its position in [`Model::sigs`](crate::Model::sigs).
    pub fn index(self) -> usize {
        self.index as usize
    }
}

/// A field of one model. `model[field]` is its declaration.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Field {
    index: u32,
    arity: u32,
    digest: u32,
}

impl Field {
    /// The field that follows another, or the first.
    pub(crate) fn after(previous: Option<Self>, owner: Sig, name: &str, arity: u32) -> Self {
        let (index, seed) = previous.map_or((0, 0), |field| (field.index + 1, field.digest));
        Self { index, arity, digest: digest(&[seed, owner.digest], name) }
    }

    /// Its position in [`Model::fields`](crate::Model::fields).
    pub fn index(self) -> usize {
        self.index as usize
    }

    /// The number of columns, the owner's included.
    pub fn arity(self) -> u32 {
        self.arity
    }
}

/// FNV-1a.
fn digest(seeds: &[u32], name: &str) -> u32 {
    let bytes = seeds.iter().flat_map(|seed| seed.to_le_bytes()).chain(name.bytes());
    bytes.fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}

impl Hash for Sig {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl Hash for Field {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.index, self.arity).hash(state);
    }
}

impl fmt::Debug for Sig {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Sig").field(&self.index).finish()
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Field").field("index", &self.index).field("arity", &self.arity).finish()
    }
}
