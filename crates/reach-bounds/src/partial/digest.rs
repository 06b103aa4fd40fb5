//! A number that stands for a partial instance in saved progress. It must never change.

use reach_eval::Relation;

use super::{Part, Partial, Rule, Target};

/// FNV-1a, in 128 bits.
fn absorb(hash: u128, text: &str) -> u128 {
    text.bytes().fold(hash, |hash, byte| (hash ^ u128::from(byte)).wrapping_mul((1 << 88) + 0x13b))
}

fn spell(Part { target, first, period }: Part, tuples: &Relation) -> String {
    let (kind, index) = match target {
        Target::Sig(sig) => ("sig", sig.index()),
        Target::Field(field) => ("field", field.index()),
    };
    format!("{kind} {index} from {first} every {} {tuples};", period.unwrap_or(0))
}

impl Partial {
    /// A hash of all that it says, which is the same on every machine and in every version.
    pub fn digest(&self) -> u128 {
        let mut hash = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
        for (&(part, rule), tuples) in &self.rules {
            let name = match rule {
                Rule::Must => "must",
                Rule::Never => "never",
                _ => "within",
            };
            hash = absorb(absorb(hash, name), &spell(part, tuples));
        }
        for values in &self.changes {
            hash = values
                .iter()
                .fold(absorb(hash, "differs"), |hash, (part, tuples)| absorb(hash, &spell(*part, tuples)));
        }
        hash
    }
}
