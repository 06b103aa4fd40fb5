//! What each tool says about a model, in one form.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{self, AssertUnwindSafe};
use std::time::Duration;

use anyhow::{Context, Result};
use reach_alloy::Document;
use reach_ast::{Overflow, Sig};
use reach_enum::{Enumerator, Scenario, StopReason, Symmetry};
use reach_eval::{Atom, Relation};

use super::canonical::{Instance, canonical};
use crate::alloy::{End, Reply};

pub(super) enum Answer {
    Listed(Listing),
    Refused(String),
    Crashed(String),
    /// There are more instances than the limit, or they take too long.
    TooMany,
}

impl Answer {
    pub(super) fn is_trivial(&self) -> bool {
        matches!(self, Self::Refused(_))
            || matches!(self, Self::Listed(listing) if listing.classes.is_empty())
    }

    pub(super) fn without_instances(self) -> Self {
        match self {
            Self::Listed(listing) => Self::Listed(Listing { instances: None, ..listing }),
            other => other,
        }
    }
}

pub(super) struct Listing {
    /// One scenario of each isomorphism class, with its size.
    pub(super) classes: Vec<(u32, Instance)>,
    /// The size of each instance that Kodkod's symmetry breaking leaves, if the tools should agree on that.
    pub(super) instances: Option<Vec<u32>>,
    pub(super) smallest: Option<u32>,
}

pub(super) fn of_reach(text: &str, overflow: Overflow, limit: u64, time: Duration) -> Answer {
    match panic::catch_unwind(AssertUnwindSafe(|| list(text, overflow, limit, time))) {
        Ok(Ok(Some(listing))) => Answer::Listed(listing),
        Ok(Ok(None)) => Answer::TooMany,
        Ok(Err(error)) => Answer::Refused(error.to_string()),
        Err(_) => Answer::Crashed("a panic".to_owned()),
    }
}

fn list(text: &str, overflow: Overflow, limit: u64, time: Duration) -> Result<Option<Listing>> {
    let document = Document::from_text(text)?;
    let command = document.command(0)?.with_overflow(overflow);
    let enumerator = Enumerator::new(document.model(), &command)?.with_limit(limit).with_time_limit(time);
    let report = enumerator.clone().with_symmetry(Symmetry::Alloy).count()?;
    if report.stop_reason != Some(StopReason::Exhausted) {
        return Ok(None);
    }
    let classes = enumerator
        .scenarios()
        .map(|scenario| scenario.map(|scenario| (scenario.size(), public_part(&scenario))));
    Ok(Some(Listing {
        classes: classes.collect::<Result<_, _>>()?,
        instances: Some(report.sizes.iter().flat_map(|size| vec![size.size; size.count as usize]).collect()),
        smallest: enumerator.smallest()?.map(|scenario| scenario.size()),
    }))
}

/// Leaves out what is private, since each tool has its own text for the util modules.
fn public_part(scenario: &Scenario) -> Instance {
    let (model, instance) = (scenario.model(), scenario.to_instance());
    let is_public = |sig: Sig| !model[sig].is_private && !model[sig].is_meta;
    let sigs =
        model.sigs().filter(|&sig| is_public(sig)).map(|sig| (model[sig].name.clone(), instance.sig(sig)));
    let fields = model.fields().filter(|&field| is_public(model[field].owner) && !model[field].is_private);
    let fields = fields.map(|field| (model.field_name(field), instance.field(field)));
    let parameters = instance.bindings.iter().filter(|binding| binding.is_parameter).enumerate();
    let parameters = parameters.map(|(index, binding)| (format!("parameter {index}"), &binding.value));
    let name = |atom: &Atom| match atom {
        Atom::String(text) => format!("\"{text}\""),
        other => other.to_string(),
    };
    let tuples = |value: &Relation| value.tuples().map(|tuple| tuple.iter().map(name).collect()).collect();
    sigs.chain(fields).chain(parameters).map(|(name, value)| (name, tuples(value))).collect()
}

pub(super) fn of_alloy(reply: Reply) -> Result<Answer> {
    Ok(match reply.end {
        End::Stopped => Answer::TooMany,
        End::Refused(message) => Answer::Refused(message),
        End::Crashed(message) => Answer::Crashed(message),
        End::Complete => {
            let all = reply
                .instances
                .iter()
                .map(|line| parse(line).with_context(|| format!("the driver wrote {line:?}")));
            let all = all.collect::<Result<Vec<_>>>()?;
            let classes: BTreeSet<_> =
                all.iter().map(|(size, instance)| (*size, canonical(instance))).collect();
            Answer::Listed(Listing {
                smallest: classes.first().map(|&(size, _)| size),
                classes: classes.into_iter().collect(),
                instances: Some(all.iter().map(|&(size, _)| size).collect()),
            })
        }
    })
}

fn parse(line: &str) -> Option<(u32, Instance)> {
    let mut parts = line.split('\t');
    let size = parts.next()?.parse().ok()?;
    let relations = parts.map(|part| {
        let (name, tuples) = part.split_once('=')?;
        let tuples = tuples.split_terminator(',').map(|tuple| tuple.split(' ').map(str::to_owned).collect());
        Some((name.trim_start_matches("this/").to_owned(), tuples.collect()))
    });
    Some((size, relations.collect::<Option<_>>()?))
}

/// In which respect two answers differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Respect {
    ReachCrashes,
    AlloyCrashes,
    OnlyReachRefuses,
    OnlyAlloyRefuses,
    ExactCounts,
    Scenarios,
    Smallest,
    AlloyCounts,
}

/// The first respect in which the answers differ, with what each says.
pub(super) fn difference(reach: &Answer, alloy: &Answer) -> Option<(Respect, String)> {
    match (reach, alloy) {
        (Answer::Crashed(message), _) => Some((Respect::ReachCrashes, message.clone())),
        (Answer::Refused(_), Answer::Refused(_) | Answer::Crashed(_)) => None,
        (_, Answer::Crashed(message)) => Some((Respect::AlloyCrashes, message.clone())),
        (Answer::Refused(message), _) => Some((Respect::OnlyReachRefuses, message.clone())),
        (_, Answer::Refused(message)) => Some((Respect::OnlyAlloyRefuses, message.clone())),
        (Answer::Listed(reach), Answer::Listed(alloy)) => listings_differ(reach, alloy),
        (Answer::TooMany, _) | (_, Answer::TooMany) => None,
    }
}

fn listings_differ(reach: &Listing, alloy: &Listing) -> Option<(Respect, String)> {
    fn unless_equal<T: PartialEq + std::fmt::Debug>(
        respect: Respect,
        [reach, alloy]: [T; 2],
    ) -> Option<(Respect, String)> {
        (reach != alloy).then(|| (respect, format!("Reach {reach:?}, Alloy {alloy:?}")))
    }
    let both = [reach, alloy];
    unless_equal(
        Respect::ExactCounts,
        both.map(|listing| histogram(listing.classes.iter().map(|class| class.0))),
    )
    .or_else(|| {
        let (_, public) = reach.classes.first()?;
        let [ours, theirs] = both.map(|listing| {
            let parts = listing.classes.iter().map(|(size, instance)| {
                let mut part = instance.clone();
                part.retain(|name, _| public.contains_key(name));
                (*size, canonical(&part))
            });
            histogram(parts)
        });
        let (ours, theirs) = ours.into_iter().zip(theirs).find(|(ours, theirs)| ours != theirs)?;
        unless_equal(Respect::Scenarios, [ours, theirs])
    })
    .or_else(|| unless_equal(Respect::Smallest, both.map(|listing| listing.smallest)))
    .or_else(|| {
        let both = [reach.instances.as_ref()?, alloy.instances.as_ref()?];
        unless_equal(Respect::AlloyCounts, both.map(|sizes| histogram(sizes.iter())))
    })
}

fn histogram<T: Ord>(items: impl Iterator<Item = T>) -> BTreeMap<T, u64> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts
}

#[cfg(test)]
mod tests {
    use super::*;

    fn respect(lines: &[&str]) -> Result<Option<Respect>> {
        let reach =
            of_reach("sig A { n: Int } run { A.n in 1 } for 1", Overflow::Wrap, 10, Duration::from_secs(600));
        let instances = lines.iter().map(|&line| line.to_owned()).collect();
        let alloy = of_alloy(Reply { end: End::Complete, instances, ..Reply::default() })?;
        Ok(difference(&reach, &alloy).map(|(respect, _)| respect))
    }

    #[test]
    fn each_kind_of_difference_is_noticed() -> Result<()> {
        let (empty, right) = ("0\tthis/A=\tthis/A.n=", "1\tthis/A=A$0\tthis/A.n=A$0 1");
        assert_eq!(respect(&[empty, right])?, None);
        assert_eq!(respect(&[empty])?, Some(Respect::ExactCounts));
        assert_eq!(respect(&[empty, "1\tthis/A=A$0\tthis/A.n=A$0 2"])?, Some(Respect::Scenarios));
        assert_eq!(respect(&[empty, right, "1\tthis/A=A$1\tthis/A.n=A$1 1"])?, Some(Respect::AlloyCounts));
        Ok(())
    }
}
