//! Colours. They depend on the model alone, so they hold still from one scenario to the next.

use reach_ast::{Model, Multiplicity, Sig};

/// Light enough for dark text.
const FILLS: [&str; 24] = [
    "#bfdcff", "#ffd9a0", "#bfe8b8", "#f9c0cb", "#d9c9f7", "#fff1a0", "#aee8e2", "#e3cdb8", "#f5c2f0",
    "#dbe89c", "#c4cdf0", "#ffbfa3", "#d5dde3", "#9fdcf2", "#f2c94c", "#8fd19e", "#f59ab5", "#a9a9f5",
    "#7fcfcf", "#f5a86b", "#c9d65c", "#8ab8f0", "#d6a5e0", "#c9b79c",
];

/// Dark enough for text on white.
const INKS: [&str; 7] = ["#1f5fa8", "#a8480f", "#22763a", "#a82255", "#6441b0", "#0d7377", "#75601a"];

/// For what is not a field: orderings, notes and edges that stand for several fields.
pub(crate) const NEUTRAL: &str = "#56606b";

/// For parameters and witnesses.
pub(crate) const WITNESS: &str = "#b3261e";

/// Behind what has changed since the state before.
#[cfg(feature = "svg")]
pub(crate) const HIGHLIGHT: &str = "#ffe94d";

pub(crate) fn ink(index: usize) -> &'static str {
    INKS[index % INKS.len()]
}

/// The fill of each signature. The single atoms that make up an abstract signature share its colour, and
/// signatures that are likely to be drawn get the first colours.
pub(crate) fn fills(model: &Model) -> Vec<&'static str> {
    let shared_with = |sig: Sig| {
        let is_single = matches!(model[sig].multiplicity, Multiplicity::One | Multiplicity::Lone);
        let lends =
            |parent: &Sig| model[*parent].is_abstract || model[*parent].multiplicity == Multiplicity::One;
        model[sig].parent().filter(|parent| is_single && lends(parent))
    };
    let is_minor = |&sig: &Sig| {
        let (decl, extensions) = (&model[sig], model.extensions(sig));
        let only_groups = decl.is_abstract
            && !extensions.is_empty()
            && extensions.iter().all(|&extension| shared_with(extension).is_none());
        decl.is_private || decl.is_meta || decl.is_enum || decl.superset().is_some() || only_groups
    };
    let mut owners: Vec<Sig> = model.sigs().filter(|&sig| shared_with(sig).is_none()).collect();
    owners.sort_by_key(is_minor);

    let mut fills = vec![FILLS[0]; model.sigs().len()];
    for (sig, fill) in owners.into_iter().zip(FILLS.into_iter().cycle()) {
        fills[sig.index()] = fill;
    }
    for sig in model.sigs() {
        if let Some(parent) = shared_with(sig) {
            fills[sig.index()] = fills[parent.index()];
        }
    }
    fills
}
