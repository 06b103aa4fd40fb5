//! What is remembered of a size's listing, in bounded memory.
//!
//! Invariant: `recent` holds the scenarios numbered `end - recent.len()..end`, and `bookmarks[i]` is the position
//! after the first `(i + 1) * stride`. A listing always has the same order, so a scenario that has been
//! forgotten is found again from the bookmark before it.

use std::collections::VecDeque;
use std::ops::Range;

use reach::enumerate::{Enumerator, Position, Scenario};

const MOST_RECENT: usize = 500;
const MOST_BOOKMARKS: usize = 256;

pub(crate) struct Window {
    recent: VecDeque<Scenario>,
    end: u64,
    bookmarks: Vec<Position>,
    stride: u64,
}

impl Default for Window {
    fn default() -> Self {
        Self { recent: VecDeque::new(), end: 0, bookmarks: Vec::new(), stride: MOST_RECENT as u64 }
    }
}

impl Window {
    /// The numbers of the scenarios at hand.
    pub(crate) fn range(&self) -> Range<u64> {
        self.end - self.recent.len() as u64..self.end
    }

    /// The scenarios from the start of the range on, as far as they are at hand.
    pub(crate) fn get(&self, range: Range<u64>) -> Vec<Scenario> {
        let at = |index: u64| self.recent.get(usize::try_from(index.checked_sub(self.range().start)?).ok()?);
        range.map_while(at).cloned().collect()
    }

    /// Takes the next scenario, and the position after it if a bookmark is due.
    pub(crate) fn push(&mut self, scenario: Scenario, position: impl FnOnce() -> Option<Position>) {
        if self.recent.len() == MOST_RECENT {
            self.recent.pop_front();
        }
        self.recent.push_back(scenario);
        self.end += 1;
        if self.end == (self.bookmarks.len() as u64 + 1) * self.stride {
            self.bookmarks.extend(position());
        }
        if self.bookmarks.len() == MOST_BOOKMARKS {
            self.bookmarks = self.bookmarks.drain(..).skip(1).step_by(2).collect();
            self.stride *= 2;
        }
    }

    /// Whether going on from here is the shortest way to a scenario.
    pub(crate) fn leads_to(&self, index: u64) -> bool {
        self.range().start <= index && self.bookmarks_before(index) * self.stride <= self.end
    }

    /// Empties the window at the last bookmark before a scenario, and gives the listing that goes on from there.
    pub(crate) fn restart(&mut self, whole: Enumerator, index: u64) -> Enumerator {
        let passed = self.bookmarks_before(index);
        self.recent.clear();
        self.end = passed * self.stride;
        match self.bookmarks[..passed as usize].last() {
            Some(position) => whole.resume_after(position.clone()),
            None => whole,
        }
    }

    fn bookmarks_before(&self, index: u64) -> u64 {
        (index / self.stride).min(self.bookmarks.len() as u64)
    }
}

#[cfg(test)]
mod tests {
    use reach::alloy::Document;
    use reach::enumerate::Symmetry;

    use super::*;

    #[test]
    fn a_long_listing_is_found_again_from_few_bookmarks() {
        let document = Document::from_text("sig A { r: set A } run {} for exactly 4 A").unwrap();
        let whole = Enumerator::new(document.model(), &document.command(0).unwrap()).unwrap();
        let whole = whole.with_symmetry(Symmetry::Off);
        let all: Vec<Scenario> = whole.scenarios().map(Result::unwrap).collect();

        let (mut window, mut scenarios) = (Window { stride: 10, ..Window::default() }, whole.scenarios());
        while let Some(scenario) = scenarios.next() {
            window.push(scenario.unwrap(), || scenarios.last_position());
        }
        assert_eq!(window.range(), 65_036..65_536);
        assert_eq!((window.stride, window.bookmarks.len()), (320, 204));

        for (index, bookmark) in [(0, 0), (319, 0), (320, 320), (40_100, 40_000), (70_000, 65_280)] {
            let first = window.restart(whole.clone(), index).scenarios().next().unwrap().unwrap();
            assert_eq!(window.range(), bookmark..bookmark);
            assert_eq!(first.values(), all[bookmark as usize].values());
        }
    }
}
