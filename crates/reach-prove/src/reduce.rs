//! Two questions of reachability that stand for the question whether there is a path.
//!
//! Each is a system with more latches. Its last latch says that the target has just been reached.

use reach_sat::{Lit, Var};

use crate::{System, Wire};

impl System {
    /// Whether finitely many steps can meet the goal once. If not, there is no path.
    pub(crate) fn prefix(&self) -> Self {
        self.clone().aimed_at(self.goal)
    }

    /// Whether a state can come again, after the goal and all fairness conditions have been met. That is so exactly when
    /// there is a path. The first new latch says that the loop has begun.
    pub(crate) fn looped(&self) -> Self {
        let mut system = self.clone();
        let (is_on_loop, begins) = (system.latch("on loop"), system.input());
        let begins = system.all([begins, self.goal]);
        let next = system.any([is_on_loop, begins]);
        system.set_next(is_on_loop, next);
        system.require_initially(!is_on_loop);

        let (mut closes, mut added) = (vec![is_on_loop, self.goal], Vec::new());
        for latch in &self.latches {
            let mut own = [None; 2];
            // The copy follows the latch until the loop begins, so that what relates the two holds from the start.
            if latch.next != latch.now {
                own[0] = Some(Var::new(system.latches.len()));
                let copy = system.latch(&format!("saved {}", latch.name));
                let next = system.choose(is_on_loop, copy, latch.next);
                system.set_next(copy, next);
                closes.push(system.choose(copy, latch.next, !latch.next));
            }
            if latch.fairness != Wire::TRUE {
                own[1] = Some(Var::new(system.latches.len()));
                let was_met = system.latch(&format!("met {}", latch.name));
                let is_met = system.any([was_met, latch.fairness]);
                let next = system.all([is_on_loop, is_met]);
                system.set_next(was_met, next);
                closes.push(is_met);
            }
            added.push(own);
        }
        system.symmetries.retain_mut(|images| {
            let moved = Vec::from_iter(added.iter().zip(&*images).map(|(own, to)| (own, added[to.index()])));
            images.extend((images.len()..system.latches.len()).map(Var::new));
            moved.into_iter().flat_map(|(own, to)| own.iter().zip(to)).all(|pair| match pair {
                (Some(own), Some(to)) => {
                    images[own.index()] = to;
                    true
                }
                (own, to) => *own == to,
            })
        });
        let closes = system.all(closes);
        system.aimed_at(closes)
    }

    fn aimed_at(mut self, target: Wire) -> Self {
        let reached = self.latch("reached");
        self.set_next(reached, target);
        let count = self.latches.len();
        self.symmetries.iter_mut().for_each(|images| images.extend((images.len()..count).map(Var::new)));
        self
    }

    /// In a reduced system, the value that no reachable state may have.
    pub(crate) fn target(&self) -> Lit {
        Var::new(self.latches.len() - 1).positive()
    }
}
