//! The text of one size's scenarios, prepared once.
//!
//! **Invariant.** Each section's `present` tells which of its tuples hold under `values`, and unless the section
//! is stale its `text` spells them. Scenarios in a row differ in few variables, so most sections are only copied.

use std::ops::Range;
use std::sync::Arc;

use crate::Scenario;
use crate::enumerate::Catalog;
use crate::translate::{Entry, Relation};

pub(super) struct Template {
    catalog: Arc<Catalog>,
    separator: &'static str,
    sections: Vec<Section>,
    /// The fixed text after the last section.
    tail: Vec<u8>,
    /// For each variable, the sections and tuples that it can put in a scenario.
    dependants: Vec<Vec<(usize, usize)>>,
    values: Vec<u64>,
}

/// A relation, and the fixed text before it.
#[derive(Default)]
struct Section {
    text: Vec<u8>,
    head_length: usize,
    /// Every tuple, each followed by the separator.
    spellings: Vec<u8>,
    tuples: Vec<Tuple>,
    present: Vec<u64>,
    is_stale: bool,
}

struct Tuple {
    spelling: Range<usize>,
    /// How many of the variables that put it in the relation are true; 1 if it is always there.
    reasons: usize,
}

impl Template {
    pub(super) fn new(catalog: &Arc<Catalog>, separator: &'static str) -> Self {
        let variables = catalog.layout().primary_count();
        Self {
            catalog: catalog.clone(),
            separator,
            sections: Vec::new(),
            tail: Vec::new(),
            dependants: vec![Vec::new(); variables],
            values: vec![0; variables.div_ceil(64)],
        }
    }

    pub(super) fn push_text(&mut self, text: &str) {
        self.tail.extend_from_slice(text.as_bytes());
    }

    /// Adds a place for the tuples of a relation, with the separator between them.
    pub(super) fn push_relation(&mut self, relation: &Relation, spell: impl Fn(&Entry) -> String) {
        let mut section = Section {
            head_length: self.tail.len(),
            text: std::mem::take(&mut self.tail),
            present: vec![0; relation.entries.len().div_ceil(64)],
            ..Section::default()
        };
        for (index, entry) in relation.entries.iter().enumerate() {
            let start = section.spellings.len();
            section.spellings.extend_from_slice(spell(entry).as_bytes());
            section.spellings.extend_from_slice(self.separator.as_bytes());
            section.tuples.push(Tuple { spelling: start..section.spellings.len(), reasons: 0 });
            if entry.presence.holds(|_| false) {
                section.change(index, true);
            }
            for var in entry.presence.vars() {
                self.dependants[var.index()].push((self.sections.len(), index));
            }
        }
        if relation.entries.iter().all(|entry| entry.presence.vars().is_empty()) {
            section.respell(self.separator);
            self.tail = section.text;
        } else {
            self.sections.push(section);
        }
    }

    pub(super) fn fits(&self, scenario: &Scenario) -> bool {
        Arc::ptr_eq(&self.catalog, scenario.catalog())
    }

    /// Appends the text of a scenario that [fits](Self::fits).
    pub(super) fn fill(&mut self, scenario: &Scenario, out: &mut Vec<u8>) {
        for (word, (old, &new)) in self.values.iter_mut().zip(scenario.values()).enumerate() {
            for bit in set_bits(std::mem::replace(old, new) ^ new) {
                for &(section, tuple) in self.dependants.get(word * 64 + bit).into_iter().flatten() {
                    self.sections[section].change(tuple, new >> bit & 1 == 1);
                }
            }
        }
        for section in &mut self.sections {
            if section.is_stale {
                section.respell(self.separator);
            }
            out.extend_from_slice(&section.text);
        }
        out.extend_from_slice(&self.tail);
    }
}

impl Section {
    /// Gives a tuple one more reason to be present, or one fewer.
    fn change(&mut self, index: usize, is_more: bool) {
        let reasons = &mut self.tuples[index].reasons;
        *reasons = if is_more { *reasons + 1 } else { *reasons - 1 };
        let (word, bit) = (&mut self.present[index / 64], index % 64);
        *word = *word & !(1 << bit) | u64::from(*reasons > 0) << bit;
        self.is_stale = true;
    }

    fn respell(&mut self, separator: &str) {
        self.text.truncate(self.head_length);
        for (word, &bits) in self.present.iter().enumerate() {
            for bit in set_bits(bits) {
                self.text.extend_from_slice(&self.spellings[self.tuples[word * 64 + bit].spelling.clone()]);
            }
        }
        if self.text.len() > self.head_length {
            self.text.truncate(self.text.len() - separator.len());
        }
        self.is_stale = false;
    }
}

fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}
