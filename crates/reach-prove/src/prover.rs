//! The two questions, in turn.

use std::fmt;
use std::sync::Arc;

use reach_sat::{Backend, Cancel, Lit, Var};
use rustc_hash::FxHashMap;

use crate::pdr::{Finding, Pdr};
use crate::system::Cube;
use crate::{Error, Proof, System};

/// Whether a system has a path.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// It has this one, which need not be the shortest.
    Path(Lasso),
    /// It has none.
    Proof(Proof),
}

/// An infinite path that ends in a loop.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lasso {
    /// For each state, the value of each latch by its number.
    pub states: Vec<Vec<bool>>,
    /// The state that follows the last.
    pub loop_start: usize,
}

/// The search for a [`Verdict`]. It does the same work on every machine, however that is cut into turns.
pub struct Prover {
    system: System,
    backend: Backend,
    /// The question that is being asked.
    reduced: Arc<System>,
    is_looped: bool,
    pdr: Option<Pdr>,
    guesses: Vec<Proof>,
    spent: u64,
}

impl Prover {
    /// Prepares a search on the backend's solvers.
    pub fn new(system: System, backend: &Backend) -> Result<Self, Error> {
        if system.is_malformed {
            return Err(Error::Malformed);
        }
        let (reduced, backend) = (Arc::new(system.prefix()), backend.clone());
        Ok(Self { system, backend, reduced, is_looped: false, pdr: None, guesses: Vec::new(), spent: 0 })
    }

    /// Starts from as much of a similar system's proof as holds here. Latches are matched by their names.
    #[must_use]
    pub fn guess(mut self, proof: &Proof) -> Self {
        self.guesses.push(proof.clone());
        self
    }

    /// The work so far, in conflicts or what takes as long.
    pub fn spent(&self) -> u64 {
        self.spent + self.pdr.as_ref().map_or(0, |pdr| pdr.frames.spent())
    }

    /// Works for about so many more conflicts. `None` if there is no verdict yet.
    ///
    /// After a verdict or an error, it starts its question again.
    pub fn advance(&mut self, conflicts: u64, cancel: &Cancel) -> Result<Option<Verdict>, Error> {
        let end = self.spent().saturating_add(conflicts);
        while self.spent() < end {
            let mut pdr = self.pdr.take().map_or_else(|| self.start(cancel), Ok)?;
            let Some(finding) = pdr.step(cancel)? else {
                self.pdr = Some(pdr);
                continue;
            };
            self.spent += pdr.frames.spent();
            let system = self.reduced.clone();
            match finding {
                Finding::Invariant(orbits) => {
                    let proof = Proof { system, orbits }.checked(&self.backend, cancel)?;
                    return Ok(Some(Verdict::Proof(proof)));
                }
                Finding::Path(states) if self.is_looped => {
                    return Ok(Some(Verdict::Path(self.lasso(&states))));
                }
                Finding::Path(_) => {
                    // No proof, but some of its lemmas may hold for good.
                    let orbits = pdr.frames.lemmas.into_iter().map(|lemma| lemma.images).collect();
                    self.guesses.push(Proof { system, orbits });
                    (self.reduced, self.is_looped) = (Arc::new(self.system.looped()), true);
                }
            }
        }
        Ok(None)
    }

    fn start(&self, cancel: &Cancel) -> Result<Pdr, Error> {
        let latches = self.reduced.latches.iter().enumerate();
        let numbers: FxHashMap<&str, usize> = latches.map(|(number, latch)| (&*latch.name, number)).collect();
        let mut cubes: Vec<Cube> = Vec::new();
        for Proof { system, orbits } in &self.guesses {
            let own = |lit: &Lit| {
                let number = numbers.get(&*system.latches[lit.var().index()].name)?;
                Some(Var::new(*number).with_value(lit.is_positive()))
            };
            cubes.extend(
                orbits.iter().filter_map(|images| images[0].iter().map(own).collect::<Option<Cube>>()),
            );
        }
        let mut pdr = Pdr::new(&self.reduced);
        pdr.guess(cubes, cancel).map(|()| pdr)
    }

    fn lasso(&self, states: &[Cube]) -> Lasso {
        let count = self.system.latches.len();
        Lasso {
            states: states
                .iter()
                .map(|state| state[..count].iter().map(|it| it.is_positive()).collect())
                .collect(),
            loop_start: states.iter().take_while(|state| !state[count].is_positive()).count(),
        }
    }
}

impl fmt::Debug for Prover {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prover").field("spent", &self.spent()).finish_non_exhaustive()
    }
}
