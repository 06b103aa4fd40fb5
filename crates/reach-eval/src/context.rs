//! Where a formula stands in the whole.

/// Where a formula stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Context {
    /// Whether the number of negations above it is even.
    pub(crate) wanted: bool,
    /// Whether an existential quantifier that has witnesses ranges over those alone.
    pub(crate) uses_witnesses: bool,
}

impl Context {
    /// At the root, in a condition, or in the body of a comprehension.
    pub(crate) const FRESH: Self = Self { wanted: true, uses_witnesses: false };

    pub(crate) fn negated(self) -> Self {
        Self { wanted: !self.wanted, ..self }
    }

    pub(crate) fn without_witnesses(self) -> Self {
        Self { uses_witnesses: false, ..self }
    }
}
