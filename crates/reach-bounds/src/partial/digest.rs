//! A number that stands for a partial instance in saved progress. It must never change.

use reach_eval::{Atom, Relation};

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
    let tuple = |tuple: &[Atom]| Vec::from_iter(tuple.iter().map(word)).join("->");
    let tuples = Vec::from_iter(tuples.tuples().map(tuple)).join(", ");
    format!("{kind} {index} from {first} every {} {{{tuples}}};", period.unwrap_or(0))
}

/// A name of its own could read like anything else.
fn word(atom: &Atom) -> String {
    atom.own_name().map_or_else(|| atom.to_string(), |name| format!("`{}`{name}", name.len()))
}

impl Partial {
    /// A hash of all that it says, which is the same on every machine and in every version. How
    /// [long](Self::lasting) it lasts is a matter of the scope, and does not count.
    pub fn digest(&self) -> u128 {
        let mut hash = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
        for (&(part, rule), tuples) in &self.rules {
            let name = match rule {
                Rule::Must => "must",
                Rule::Never => "never",
                Rule::Near => "near",
                _ => "within",
            };
            hash = absorb(absorb(hash, name), &spell(part, tuples));
        }
        for values in &self.changes {
            hash = values
                .iter()
                .fold(absorb(hash, "differs"), |hash, (part, tuples)| absorb(hash, &spell(*part, tuples)));
        }
        for (atom, sig) in &self.namings {
            hash = absorb(hash, &format!("naming {} {};", word(atom), sig.index()));
        }
        for (atom, (sig, places)) in &self.recalled {
            hash = absorb(hash, &format!("recalled {} {};", word(atom), sig.index()));
            for (sig, place) in places {
                hash = absorb(hash, &format!("place {place} in {};", sig.index()));
            }
        }
        hash
    }
}
