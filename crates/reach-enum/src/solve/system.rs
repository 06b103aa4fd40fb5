//! A temporal command's transition system, for those who want more of it than a verdict.

use reach_prove::{System, Wire};
use reach_sat::Cancel;
use reach_translate::{Aim, Invariant};

use super::ladder::Region;
use super::plan::Plan;
use crate::{Enumerator, Error};

impl Enumerator {
    /// A temporal command as a transition system, whatever its steps. It has a path exactly when the command has a trace of
    /// some length and of the sizes asked for, which must be one size or start at the least.
    pub fn system(&self) -> Result<System, Error> {
        self.at_once(|cancel| {
            let (plan, region) = self.one_region("a transition system", cancel)?;
            let machine =
                region.map(|it| plan.aimed(Aim::Refute).machine(it.size, it.is_exact)).transpose()?;
            let mut nothing = System::new();
            nothing.set_goal(Wire::FALSE);
            Ok(machine.flatten().map_or(nothing, |(_, system)| system))
        })
    }

    /// An invariant of single states that shows a temporal command to have no trace of any length, if one is found. The sizes
    /// must start at the least, and there must be no partial instance.
    pub fn invariant(&self) -> Result<Option<Invariant>, Error> {
        self.at_once(|cancel| {
            let (plan, region) = self.one_region("an invariant", cancel)?;
            let machine = match region {
                _ if self.partial().is_some() => {
                    return Err(Error::Incompatible("an invariant", "a partial instance"));
                }
                Some(region) if !region.is_exact => plan.machine(region.size, false)?,
                _ => return Err(Error::Incompatible("an invariant", "a least size")),
            };
            let _permit = plan.permit()?;
            machine.map_or(Ok(None), |(machine, _)| Ok(machine.invariant(&self.backend, &plan.cancel)?))
        })
    }

    /// The plan for every length, and the region that holds all the sizes, if there are any.
    fn one_region(&self, call: &'static str, cancel: Cancel) -> Result<(Plan, Option<Region>), Error> {
        self.check_unfiltered(call)?;
        if !self.command.objectives.is_empty() {
            return Err(Error::Incompatible(call, "an objective"));
        } else if self.lengths().is_none() {
            return Err(Error::Incompatible(call, "a command that is not temporal"));
        }
        let open = self.clone().with_command(self.model(), &self.command.clone().with_steps(1..))?;
        let plan = Plan::deciding(&open, Vec::new(), cancel)?;
        match Region::spanning(&plan, open.sizes(), None)[..] {
            _ if open.verdict_lengths() != Some(1..=u32::MAX) => {
                Err(Error::Incompatible(call, "a choice of lengths"))
            }
            [] => Ok((plan, None)),
            [region] => Ok((plan, Some(region))),
            _ => Err(Error::Incompatible(call, "several sizes above the least")),
        }
    }
}
