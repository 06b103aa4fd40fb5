//! What each tool says about a model, in one form.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{self, AssertUnwindSafe};
use std::time::Duration;

use anyhow::{Context, Result};
use reach_alloy::Document;
use reach_ast::Overflow;
use reach_enum::{Enumerator, StopReason, Symmetry};
use reach_eval::Trace;
use reach_testkit::Key;

use super::lasso::Lasso;
use crate::alloy::{End, Reply};

pub(super) enum Answer {
    Listed(Listing),
    Refused(String),
    Crashed(String),
    /// There are more instances than the limit, or they take too long. The shortest trace may still be known.
    TooMany {
        shortest: Option<usize>,
    },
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
    /// One scenario of each isomorphism class.
    pub(super) classes: Vec<Lasso>,
    /// The size of each instance that Kodkod's symmetry breaking leaves, if the tools should agree on that.
    instances: Option<Vec<u32>>,
    smallest: Option<u32>,
    /// The least number of states.
    shortest: Option<usize>,
}

pub(super) fn of_reach(text: &str, overflow: Overflow, limit: u64, time: Duration) -> Answer {
    match panic::catch_unwind(AssertUnwindSafe(|| list(text, overflow, limit, time))) {
        Ok(Ok(answer)) => answer,
        Ok(Err(error)) => Answer::Refused(error.to_string()),
        Err(_) => Answer::Crashed("a panic".to_owned()),
    }
}

fn list(text: &str, overflow: Overflow, limit: u64, time: Duration) -> Result<Answer> {
    let document = Document::from_text(text)?;
    let command = document.command(0)?.with_overflow(overflow);
    let enumerator = Enumerator::new(document.model(), &command)?.with_limit(limit).with_time_limit(time);
    if document.model().is_temporal(&command) {
        return list_traces(&enumerator);
    }
    let report = enumerator.clone().with_symmetry(Symmetry::Alloy).count()?;
    if report.stop_reason != Some(StopReason::Exhausted) {
        return Ok(Answer::TooMany { shortest: None });
    }
    let classes = enumerator.scenarios().map(|scenario| scenario.map(|scenario| Lasso::of_reach(&scenario)));
    let smallest = enumerator.smallest()?;
    Ok(Answer::Listed(Listing {
        classes: classes.collect::<Result<_, _>>()?,
        instances: Some(report.sizes.iter().flat_map(|size| vec![size.size; size.count as usize]).collect()),
        smallest: smallest.as_ref().map(|scenario| scenario.size()),
        shortest: smallest.map(|_| 1),
    }))
}

fn list_traces(enumerator: &Enumerator) -> Result<Answer> {
    let shortest = enumerator.clone().with_length_first(true).smallest()?.map(|trace| trace.length());
    if enumerator.count()?.stop_reason != Some(StopReason::Exhausted) {
        // Otherwise Alloy's first trace need not be a shortest one.
        let starts_at_one = enumerator.command().scope.steps.is_none_or(|steps| steps.min == 1);
        return Ok(Answer::TooMany { shortest: shortest.filter(|_| starts_at_one) });
    }
    let mut traces = enumerator.scenarios().collect::<Result<Vec<_>, _>>()?;
    if !enumerator.command().parameters.is_empty() {
        let mut seen = BTreeSet::new();
        traces.retain(|scenario| {
            let mut states = scenario.to_trace().states().to_vec();
            states[0].bindings.clear();
            Trace::new(states, scenario.loop_start()).is_ok_and(|trace| seen.insert(Key::of_trace(&trace)))
        });
    }
    let (classes, smallest) = (traces.iter().map(Lasso::of_reach).collect(), enumerator.smallest()?);
    Ok(Answer::Listed(Listing {
        classes,
        instances: None,
        smallest: smallest.map(|trace| trace.size()),
        shortest,
    }))
}

pub(super) fn of_alloy(reply: Reply) -> Result<Answer> {
    let all = reply
        .instances
        .iter()
        .map(|line| Lasso::of_alloy(line).with_context(|| format!("the driver wrote {line:?}")));
    let all = all.collect::<Result<Vec<_>>>()?;
    Ok(match reply.end {
        End::Stopped => Answer::TooMany { shortest: all.first().map(|lasso| lasso.states.len()) },
        End::Refused(message) => Answer::Refused(message),
        End::Crashed(message) => Answer::Crashed(message),
        End::Complete => Answer::Listed(Listing {
            smallest: all.iter().map(|lasso| lasso.size).min(),
            shortest: all.iter().map(|lasso| lasso.states.len()).min(),
            instances: Some(all.iter().map(|lasso| lasso.size).collect()),
            classes: all
                .into_iter()
                .map(|lasso| (lasso.key(), lasso))
                .collect::<BTreeMap<_, _>>()
                .into_values()
                .collect(),
        }),
    })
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
    Shortest,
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
        (Answer::TooMany { shortest: Some(ours) }, Answer::TooMany { shortest: Some(theirs) }) => {
            unless_equal(Respect::Shortest, [ours, theirs])
        }
        (Answer::TooMany { shortest: ours @ Some(_) }, Answer::Listed(alloy)) => {
            unless_equal(Respect::Shortest, [*ours, alloy.shortest])
        }
        (Answer::Listed(reach), Answer::TooMany { shortest: Some(theirs) }) if reach.classes.is_empty() => {
            unless_equal(Respect::Shortest, [None, Some(theirs)])
        }
        (Answer::TooMany { .. }, _) | (_, Answer::TooMany { .. }) => None,
    }
}

fn unless_equal<T: PartialEq + std::fmt::Debug>(
    respect: Respect,
    [reach, alloy]: [T; 2],
) -> Option<(Respect, String)> {
    (reach != alloy).then(|| (respect, format!("Reach {reach:?}, Alloy {alloy:?}")))
}

fn listings_differ(reach: &Listing, alloy: &Listing) -> Option<(Respect, String)> {
    let both = [reach, alloy];
    let counts =
        both.map(|listing| histogram(listing.classes.iter().map(|class| (class.size, class.states.len()))));
    unless_equal(Respect::ExactCounts, counts)
        .or_else(|| {
            let public = reach.classes.first()?;
            let key = |class: &Lasso| (class.size, class.key_within(public));
            let [ours, theirs] = both.map(|listing| histogram(listing.classes.iter().map(key)));
            let (surplus, _) = ours.into_iter().find(|(key, count)| theirs.get(key) != Some(count))?;
            let example = reach.classes.iter().find(|class| key(class) == surplus)?;
            Some((Respect::Scenarios, format!("they differ on {example}")))
        })
        .or_else(|| unless_equal(Respect::Smallest, both.map(|listing| listing.smallest)))
        .or_else(|| unless_equal(Respect::Shortest, both.map(|listing| listing.shortest)))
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

    fn respect(text: &str, end: End, lines: &[&str]) -> Result<Option<Respect>> {
        let reach = of_reach(text, Overflow::Wrap, 10, Duration::from_secs(600));
        let instances = lines.iter().map(|&line| line.to_owned()).collect();
        let alloy = of_alloy(Reply { end, instances, ..Reply::default() })?;
        Ok(difference(&reach, &alloy).map(|(respect, _)| respect))
    }

    #[test]
    fn each_kind_of_difference_is_noticed() -> Result<()> {
        let respect =
            |lines: &[&str]| respect("sig A { n: Int } run { A.n in 1 } for 1", End::Complete, lines);
        let (empty, right) = ("0;0;this/A=\tthis/A.n=\t", "1;0;this/A=A$0\tthis/A.n=A$0 1\t");
        assert_eq!(respect(&[empty, right])?, None);
        assert_eq!(respect(&[empty])?, Some(Respect::ExactCounts));
        assert_eq!(respect(&[empty, &right.replace(" 1", " 2")])?, Some(Respect::Scenarios));
        assert_eq!(respect(&[empty, right, &right.replace("$0", "$1")])?, Some(Respect::AlloyCounts));
        Ok(())
    }

    #[test]
    fn traces_are_compared_by_what_they_spell() -> Result<()> {
        let blinks = "var sig A {} run { no A and always (some A iff no A') } for 1 but 4 steps";
        let respect_of = |line| respect(blinks, End::Complete, &[line]);
        assert_eq!(respect_of("1;1;A=\t;A=A$0\t;A=\t")?, None);
        assert_eq!(respect_of("1;1;A=\t;A=A$0\t")?, Some(Respect::Scenarios));
        assert_eq!(respect_of("1;0;A=\t;A=A$0\t;A=\t")?, Some(Respect::ExactCounts));
        let many = "var sig A {} run { A' != A } for 2 but 4 steps";
        assert_eq!(respect(many, End::Stopped, &["1;1;A=\t;A=A$0\t"])?, None);
        assert_eq!(respect(many, End::Stopped, &["1;0;A=\t;A=A$0\t;A=\t"])?, Some(Respect::Shortest));
        assert_eq!(respect(many, End::Complete, &[])?, Some(Respect::Shortest));
        Ok(())
    }
}
