//! The text of one catalog's scenarios, prepared once.
//!
//! **Invariant.** Each section's `present` tells which of its items hold under `values`, and unless the section
//! is stale its `text` spells them. Scenarios in a row differ in few variables, so most sections are only copied.

use std::ops::Range;

use reach_translate::{Layout, Presence};

/// Outweighs all the variables that speak for an item.
const VETO: i32 = -(1 << 16);

pub(super) struct Template {
    sections: Vec<Section>,
    /// The sections whose text is given from outside.
    holes: Vec<usize>,
    /// The fixed text after the last section.
    tail: Vec<u8>,
    /// For each variable, the sections and items that it bears on, and its weight there.
    dependants: Vec<Vec<(u32, u32, i32)>>,
    values: Vec<u64>,
}

/// Some text, and when it is written.
pub(super) struct Item {
    pub(super) text: String,
    pub(super) when: Presence,
    pub(super) unless: Option<Presence>,
}

/// How the items of a list are put together.
#[derive(Clone, Default)]
pub(super) struct Frame {
    pub(super) start: String,
    pub(super) separator: &'static str,
    pub(super) end: &'static str,
    /// Whether the start and the end are left out with the last item.
    pub(super) is_optional: bool,
    /// The most bytes in a line, and the indent of those after the first.
    pub(super) wrap: Option<(usize, usize)>,
}

/// A list, and the fixed text before it.
#[derive(Default)]
struct Section {
    text: Vec<u8>,
    head_length: usize,
    frame: Frame,
    /// Every item, each followed by the separator.
    spellings: Vec<u8>,
    /// Each item's spelling and the sum of its true variables' weights, which is positive if it is present.
    items: Vec<(Range<usize>, i32)>,
    present: Vec<u64>,
    is_stale: bool,
}

impl Item {
    /// An item for each state, of which the one that follows the last is present.
    pub(super) fn loop_starts(
        layout: &Layout,
        spell: impl Fn(usize) -> String,
    ) -> impl Iterator<Item = Self> {
        let on_loop =
            |state| layout.loop_vars().get(state).map_or(Presence::Always, |&var| Presence::When(var));
        let item = move |state: usize| Self {
            text: spell(state),
            when: on_loop(state),
            unless: state.checked_sub(1).map(on_loop),
        };
        (0..layout.length()).map(item)
    }
}

impl Template {
    pub(super) fn new(layout: &Layout) -> Self {
        let variables = layout.primary_count();
        Self {
            sections: Vec::new(),
            holes: Vec::new(),
            tail: Vec::new(),
            dependants: vec![Vec::new(); variables],
            values: vec![0; variables.div_ceil(64)],
        }
    }

    pub(super) fn push_text(&mut self, text: &str) {
        self.tail.extend_from_slice(text.as_bytes());
    }

    /// Adds a place for any text.
    pub(super) fn push_hole(&mut self) {
        self.holes.push(self.sections.len());
        let (head_length, text) = (self.tail.len(), std::mem::take(&mut self.tail));
        self.sections.push(Section { text, head_length, ..Section::default() });
    }

    /// Gives the hole of this number its text, from now on.
    pub(super) fn fill_hole(&mut self, number: usize, text: &str) {
        let section = &mut self.sections[self.holes[number]];
        section.text.truncate(section.head_length);
        section.text.extend_from_slice(text.as_bytes());
    }

    /// Adds a place for those of the items that are present.
    pub(super) fn push_list(&mut self, frame: Frame, items: impl Iterator<Item = Item>) {
        let (head_length, text) = (self.tail.len(), std::mem::take(&mut self.tail));
        let mut section = Section { text, head_length, frame, is_stale: true, ..Section::default() };
        let mut is_fixed = true;
        for (index, Item { text, when, unless }) in items.enumerate() {
            let start = section.spellings.len();
            section.spellings.extend_from_slice(text.as_bytes());
            section.spellings.extend_from_slice(section.frame.separator.as_bytes());
            section.items.push((start..section.spellings.len(), 0));
            section.present.resize(index / 64 + 1, 0);
            for (presence, weight) in [(when, 1)].into_iter().chain(unless.map(|unless| (unless, VETO))) {
                if presence.holds(|_| false) {
                    section.change(index, weight);
                }
                for var in presence.vars() {
                    self.dependants[var.index()].push((self.sections.len() as u32, index as u32, weight));
                    is_fixed = false;
                }
            }
        }
        if is_fixed {
            section.respell();
            self.tail = section.text;
        } else {
            self.sections.push(section);
        }
    }

    /// Appends the text of the scenario with these values.
    pub(super) fn fill(&mut self, values: &[u64], out: &mut Vec<u8>) {
        for (word, (old, &new)) in self.values.iter_mut().zip(values).enumerate() {
            for bit in set_bits(std::mem::replace(old, new) ^ new) {
                let sign = if new >> bit & 1 == 1 { 1 } else { -1 };
                for &(section, item, weight) in self.dependants.get(word * 64 + bit).into_iter().flatten() {
                    self.sections[section as usize].change(item as usize, sign * weight);
                }
            }
        }
        for section in &mut self.sections {
            if section.is_stale {
                section.respell();
            }
            out.extend_from_slice(&section.text);
        }
        out.extend_from_slice(&self.tail);
    }
}

impl Section {
    fn change(&mut self, index: usize, weight: i32) {
        let sum = &mut self.items[index].1;
        *sum += weight;
        let (word, bit) = (&mut self.present[index / 64], index % 64);
        *word = *word & !(1 << bit) | u64::from(*sum > 0) << bit;
        self.is_stale = true;
    }

    fn respell(&mut self) {
        let Self { text, frame, .. } = self;
        text.truncate(self.head_length);
        text.extend_from_slice(frame.start.as_bytes());
        let (first_item, (width, indent)) = (text.len(), frame.wrap.unwrap_or((usize::MAX, 0)));
        let mut line_start = self.head_length;
        for (word, &bits) in self.present.iter().enumerate() {
            for bit in set_bits(bits) {
                let spelling = &self.spellings[self.items[word * 64 + bit].0.clone()];
                // The space that ends a separator gives way to the line's end.
                if text.len() - line_start + spelling.len() - 1 > width && text.len() > first_item {
                    text.pop();
                    text.push(b'\n');
                    line_start = text.len();
                    text.resize(line_start + indent, b' ');
                }
                text.extend_from_slice(spelling);
            }
        }
        if text.len() > first_item {
            text.truncate(text.len() - frame.separator.len());
            text.extend_from_slice(frame.end.as_bytes());
        } else if frame.is_optional {
            text.truncate(self.head_length);
        } else {
            text.extend_from_slice(frame.end.as_bytes());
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
