//! A small invariant over some of the latches, for people to read.

use std::sync::Arc;

use reach_sat::{Backend, Cancel, Lit, Var};

use crate::frames::{Entry, FOREVER, Frames, Lemma};
use crate::pdr::{Finding, Pdr};
use crate::system::Cube;
use crate::{Error, Proof, System};

impl System {
    /// An invariant that speaks only of the `shown` latches, holds in the first state, and leaves no step that meets the goal.
    /// `None` if it finds none, though there may still be no path.
    ///
    /// Each item rules out the states in which its literals all hold, and their images under the symmetries. A literal's
    /// variable is the number of its latch. The other latches may have any values, unless one has the same after all steps.
    pub fn invariant(
        &self,
        shown: impl Fn(Var) -> bool,
        backend: &Backend,
        cancel: &Cancel,
    ) -> Result<Option<Vec<Vec<Lit>>>, Error> {
        if self.is_malformed {
            return Err(Error::Malformed);
        }
        let shown = |lit: &Lit| lit.var().index() < self.latches.len() && shown(lit.var());
        // Lemmas hold after a step. If a step may leave all that is shown as it is, they also hold before the first.
        let mut system = self.clone();
        let stays = system.input();
        for (number, latch) in self.latches.iter().enumerate() {
            if shown(&Var::new(number).positive()) && latch.now != latch.next {
                system.latches[number].next = system.choose(stays, latch.now, latch.next);
            }
        }
        let system = Arc::new(system.prefix());
        let mut pdr = Pdr::new(&system);
        let orbits = loop {
            match pdr.step(cancel)? {
                Some(Finding::Invariant(orbits)) => break orbits,
                Some(Finding::Path(_)) => return Ok(None),
                None => {}
            }
        };

        let parts = orbits.iter().map(|images| Vec::from_iter(images[0].iter().copied().filter(shown)));
        let hidden = (0..system.latches.len()).map(Var::new).filter(|var| !shown(&var.positive()));
        let constants = hidden.flat_map(|var| [vec![var.positive()], vec![var.negative()]]);
        let projected = parts.filter(|part| !part.is_empty()).chain(constants);
        let mut pdr = Pdr::new(&system);
        pdr.guess(projected.collect(), cancel)?;
        let (mut frames, target) = (pdr.frames, vec![system.target()]);
        if !matches!(frames.entry(FOREVER, &target, false, cancel)?, Entry::Never(_)) {
            return Ok(None);
        }
        thin(&mut frames, &target, cancel)?;
        let orbits = frames.lemmas.into_iter().map(|lemma| lemma.images).collect();
        let firsts = Proof { system, orbits }
            .checked(backend, cancel)?
            .orbits
            .into_iter()
            .filter_map(|it| it.into_iter().min());
        Ok(Some(firsts.filter(|cube| cube.iter().all(shown)).collect()))
    }
}

/// Drops each lemma that the others can do without, the longest first.
fn thin(frames: &mut Frames, target: &Cube, cancel: &Cancel) -> Result<(), Error> {
    frames.lemmas.sort_by_key(|lemma| lemma.images[0].len());
    for number in (0..frames.lemmas.len()).rev() {
        let images = frames.lemmas[number].images.clone();
        frames.retain(|own| own != number);
        let cubes = Vec::from_iter(frames.lemmas.iter().map(|lemma| lemma.images[0].clone()));
        for cube in cubes.iter().chain([target]) {
            if !matches!(frames.ask(FOREVER, cube, false, cancel)?, Entry::Never(_)) {
                frames.lemmas.insert(number, Lemma { images, level: FOREVER });
                break;
            }
        }
    }
    Ok(())
}
