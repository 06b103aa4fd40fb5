//! Terms from text.

use crate::alloy::Parsed;
use crate::{Expr, Formula, Result, Spec};

impl Spec {
    /// Reads a formula over the model, with its warnings: see [`Document::formula`](crate::alloy::Document::formula).
    pub fn formula(&self, text: &str) -> Result<Parsed<Formula>> {
        Ok(self.document().formula(text)?)
    }

    /// As [`formula`](Self::formula), for a set or a relation. An integer stands for its atom.
    pub fn expr(&self, text: &str) -> Result<Parsed<Expr>> {
        Ok(self.document().expr(text)?)
    }
}
