//! The regions that are solved on the way to a whole scope.
//!
//! The formula of a size also admits the smaller scenarios, and the longest lasso spells all shorter traces. So one
//! refutation covers a scope. But a small scenario is found sooner within small bounds, and so the whole is reached by
//! rungs, each at most half as heavy as the next. Together they cost no more than it does.

use std::ops::RangeInclusive;

use reach_bounds::{Bounds, Class, Lassos, TupleRange};

use super::plan::{Extent, Plan};
use crate::Error;

/// The scenarios that one formula admits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Region {
    pub(crate) size: u32,
    /// Whether smaller scenarios are ruled out.
    pub(crate) is_exact: bool,
    pub(crate) lassos: Option<Lassos>,
}

#[derive(Clone, Copy)]
pub(super) struct Rung {
    pub(super) region: Region,
    /// The tuples that are left open.
    pub(super) weight: u64,
    pub(super) is_symmetric: bool,
}

impl Region {
    pub(crate) fn extent(self) -> Extent {
        Extent { size: self.size, length: self.lassos.map(Lassos::length) }
    }

    pub(super) fn covers(self, other: Self) -> bool {
        let has_size = if self.is_exact { self.size == other.size } else { self.size >= other.size };
        has_size
            && match (self.lassos, other.lassos) {
                (Some(Lassos::UpTo(own)), Some(other)) => own >= other.length(),
                (own, other) => own == other,
            }
    }

    /// The regions that make up these sizes and lengths, ascending. It is one, unless they leave out the least.
    pub(super) fn spanning(
        plan: &Plan,
        sizes: RangeInclusive<u32>,
        lengths: Option<RangeInclusive<u32>>,
    ) -> Vec<Self> {
        let is_exact = *sizes.start() > plan.least_size();
        let lassos: Vec<_> = match lengths {
            None => vec![None],
            Some(lengths) if lengths.contains(&1) => vec![Some(Lassos::UpTo(*lengths.end()))],
            Some(lengths) => lengths.map(|length| Some(Lassos::Shortest(length))).collect(),
        };
        let sizes = sizes.rev().take(if is_exact { usize::MAX } else { 1 });
        let mut regions: Vec<Self> = sizes
            .flat_map(|size| lassos.iter().map(move |&lassos| Self { size, is_exact, lassos }))
            .collect();
        regions.sort_by_key(|region| region.extent());
        regions
    }

    /// The regions below this one, descending. A trace gets two more states for each more atom.
    pub(super) fn below(self, plan: &Plan) -> impl Iterator<Item = Self> + use<> {
        let least = if self.is_exact { self.size } else { plan.least_size().min(self.size) };
        let length = if let Some(Lassos::UpTo(length)) = self.lassos { Some(length) } else { None };
        let height = (self.size - least).max(length.unwrap_or(0).div_ceil(2));
        let heights = std::iter::successors(Some(height), |height| Some(height.checked_sub(1)? * 7 / 8));
        heights.skip(1).map(move |height| Self {
            size: self.size.min(least + height),
            lassos: length.map(|length| Lassos::UpTo(length.min(2 * height).max(1))).or(self.lassos),
            ..self
        })
    }

    /// `None` if the scopes leave no room for it.
    pub(super) fn rung(self, plan: &Plan) -> Result<Option<Rung>, Error> {
        let rung = |bounds: Bounds| {
            let (model, states) = (bounds.model(), self.lassos.map_or(1, Lassos::length));
            let open = |range: &TupleRange, changes: bool| {
                (range.upper.len() - range.lower.len()) as u64 * if changes { states.into() } else { 1 }
            };
            let sigs = model.sigs().map(|sig| open(bounds.sig(sig), bounds.scopes().can_change(sig)));
            let fields = model.fields().map(|field| open(bounds.field(field), model[field].is_variable));
            let is_symmetric = bounds.universe().classes().iter().any(Class::is_symmetric);
            Rung { region: self, weight: 1 + sigs.chain(fields).sum::<u64>(), is_symmetric }
        };
        Ok(plan.bounds(self.size, self.lassos)?.map(rung))
    }
}

/// The rungs up to a region, ascending, without those that are cleared. Past a limit, the last is the error.
pub(super) fn ladder(plan: &Plan, top: Region, cleared: &[Region]) -> Vec<Result<Rung, Error>> {
    let (mut rungs, mut most) = (Vec::new(), u64::MAX);
    let open = [top].into_iter().chain(top.below(plan));
    for region in open.take_while(|&region| !cleared.iter().any(|it| it.covers(region))) {
        match region.rung(plan) {
            Ok(Some(rung)) if rung.weight <= most => {
                most = rung.weight / 2;
                rungs.push(Ok(rung));
            }
            Ok(_) => {}
            Err(error) => (rungs, most) = (vec![Err(error)], u64::MAX),
        }
    }
    rungs.reverse();
    rungs
}

/// The length and the loop's start of the shortest lasso that spells the same trace as this one.
pub(crate) fn shortest_lasso<T: PartialEq>(states: &[T], start: usize) -> (usize, usize) {
    let lap = &states[start..];
    let repeats =
        |&period: &usize| lap.len().is_multiple_of(period) && lap[period..] == lap[..lap.len() - period];
    let period = (1..lap.len()).find(repeats).unwrap_or(lap.len());
    let start = (0..start).rfind(|&at| states[at] != states[at + period]).map_or(0, |last| last + 1);
    (start + period, start)
}
