//! What a bound's multiplicities say.

use reach_ast::{Bound, Multiplicity};

pub(crate) fn is_plain(bound: &Bound) -> bool {
    matches!(bound, Bound::Of(Multiplicity::Set, _))
}

/// Whether a bound allows at most one last column for any choice of the others.
pub(crate) fn is_functional(mut bound: &Bound) -> bool {
    loop {
        match bound {
            Bound::Of(multiplicity, _) => {
                return matches!(multiplicity, Multiplicity::Lone | Multiplicity::One);
            }
            Bound::Arrow(arrow) if is_plain(&arrow.left) => match arrow.right_multiplicity {
                Multiplicity::Lone | Multiplicity::One => return true,
                Multiplicity::Set | Multiplicity::Some => bound = &arrow.right,
            },
            Bound::Arrow(_) | Bound::Exactly(_) => return false,
        }
    }
}
