//! Whether a renaming maps some atoms of a shape, with their facts, to others. It is for a few pairs, where the leader test
//! is for a whole listing.
//!
//! The colours of both sides are refined together. An atom that is alone in its colour is then matched, and the others
//! fall into parts that no fact joins. Any part can stand in for one that it matches, so no such choice is taken back.

use reach_ast::with_stack;
use rustc_hash::FxHashSet;

use super::Shape;

impl Shape {
    /// Atoms on neither side must be matched already, each in a colour of its own. False once it is stopped.
    pub(crate) fn matches(&mut self, [left, right]: [&[usize]; 2], is_stopped: &dyn Fn() -> bool) -> bool {
        self.refine(&[left, right].concat());
        if self.census(left) != self.census(right) || is_stopped() {
            return false;
        }
        let mut rivals = self.parts(right);
        self.parts(left).iter().all(|part| {
            let found = rivals.iter().rposition(|rival| self.is_like(part, rival, is_stopped));
            found.map(|place| rivals.swap_remove(place)).is_some()
        })
    }

    /// Tries each image for one atom of a part, and leaves the colours as they were.
    fn is_like(&mut self, part: &[usize], rival: &[usize], is_stopped: &dyn Fn() -> bool) -> bool {
        if part.len() != rival.len() {
            return false;
        }
        let before = Vec::from_iter(part.iter().chain(rival).map(|&atom| (atom, self.colours[atom])));
        let sizes = self.census(part);
        let rarest = before[..part.len()].iter().min_by_key(|(_, colour)| sizes[colour]);
        let Some(&(atom, colour)) = rarest else { return true };
        before[part.len()..].iter().filter(|it| it.1 == colour && !is_stopped()).any(|&(image, _)| {
            let own = self.new_colour();
            (self.colours[atom], self.colours[image]) = (own, own);
            let matches = with_stack(|| self.matches([part, rival], is_stopped));
            before.iter().for_each(|&(atom, colour)| self.colours[atom] = colour);
            matches
        })
    }

    /// The atoms of one side that share their colours, as the facts join them.
    fn parts(&self, atoms: &[usize]) -> Vec<Vec<usize>> {
        let (sizes, mut parts) = (self.census(atoms), Vec::new());
        let mut open = FxHashSet::from_iter(atoms.iter().copied().filter(|&it| sizes[&self.colours[it]] > 1));
        for first in atoms {
            let (mut pending, mut part) = (Vec::from_iter(open.take(first)), Vec::new());
            while let Some(atom) = pending.pop() {
                part.push(atom);
                pending.extend(self.neighbours(atom).filter(|other| open.remove(other)));
            }
            parts.extend(Some(part).filter(|part| !part.is_empty()));
        }
        parts
    }
}
