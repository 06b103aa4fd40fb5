//! One size, and for traces one length, translated.

use std::io::{self, Write};
use std::sync::Arc;

use reach_ast::Sig;
use reach_bounds::{Bounds, Lassos};
use reach_sat::{ClauseSink, Cnf, Lit, Var};
use reach_translate::Translation;

use crate::{Catalog, Scenario};

/// Reads a variable from packed values.
#[inline]
pub(crate) fn is_set(words: &[u64], var: Var) -> bool {
    words.get(var.index() / 64).is_some_and(|word| word >> (var.index() % 64) & 1 == 1)
}

/// The translation of one size, and for traces of one length, with its phases.
#[derive(Clone, Debug)]
pub struct Stage {
    pub(crate) translation: Translation,
    phases: Vec<Phase>,
    pub(crate) catalog: Arc<Catalog>,
    /// One of these holds exactly in the solutions of this size, and not of a smaller one.
    pub(crate) is_full: Vec<Lit>,
}

/// The scenarios of one size in which a signature has that many atoms, and no earlier signature has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Phase {
    /// The signature. Size 0 has a single phase, without one.
    pub sig: Option<Sig>,
    /// The literals that pick out the phase's solutions.
    pub assumptions: Vec<Lit>,
}

impl Stage {
    pub(crate) fn new(size: u32, bounds: Bounds, translation: Translation, sigs: &[Sig]) -> Self {
        let sigs = if size == 0 { &[] } else { sigs };
        let is_full: Vec<Lit> = sigs.iter().filter_map(|&sig| translation.is_full(sig)).collect();
        let phase = |(index, &sig): (usize, &Sig)| Phase {
            sig: Some(sig),
            assumptions: is_full[..index].iter().map(|&earlier| !earlier).chain([is_full[index]]).collect(),
        };
        let mut phases: Vec<Phase> = sigs.iter().enumerate().map(phase).collect();
        phases.extend((size == 0).then(|| Phase { sig: None, assumptions: Vec::new() }));
        let catalog = Arc::new(Catalog::new(size, bounds, translation.layout().clone()));
        Self { translation, phases, catalog, is_full }
    }

    /// The size.
    pub fn size(&self) -> u32 {
        self.catalog.size()
    }

    /// The length of its traces, or `None` if the command is static.
    pub fn length(&self) -> Option<u32> {
        self.bounds().lassos().map(Lassos::length)
    }

    /// The bounds.
    pub fn bounds(&self) -> &Bounds {
        self.catalog.bounds()
    }

    /// The formula for the scenarios of this size and of all smaller ones.
    pub fn translation(&self) -> &Translation {
        &self.translation
    }

    /// The phases, in listing order.
    pub fn phases(&self) -> &[Phase] {
        &self.phases
    }

    /// Writes the formula for exactly this size, and length, as DIMACS, with its projection variables.
    ///
    /// Its projected solutions are the scenarios in the `alloy` and `off` modes. In the `exact` mode they still
    /// include some isomorphic ones, which only the leader test removes.
    pub fn write_dimacs(&self, out: impl Write) -> io::Result<()> {
        self.exact_cnf().write_dimacs(self.translation.layout().projection(), out)
    }

    /// The scenario of a solution, given the values of its primary variables. `None` if it is of a smaller size.
    pub fn scenario(&self, value: impl Fn(Var) -> bool) -> Option<Scenario> {
        let atoms =
            |sig| self.catalog.layout().ever(sig).map_or(0, |relation| relation.tuples(&value).count());
        let phase = self.phases.iter().find(|phase| phase.sig.map_or(0, atoms) == self.size() as usize)?;
        Some(Scenario::new(self.catalog.clone(), phase.sig, &self.catalog.pack(value)))
    }

    /// The formula for exactly this size.
    pub fn exact_cnf(&self) -> Cnf {
        let mut cnf = self.translation.cnf().clone();
        if self.size() > 0 {
            cnf.add_clause(&self.is_full);
        }
        cnf
    }
}
