//! Integers that cannot fit the bit width.

mod sums;

use self::sums::{Sums, is_sum};
use super::estimate::Estimator;
use crate::alloy::Severity;
use crate::ast::{IntKind, Span, Term};
use crate::bounds::MAX_BIT_WIDTH;
use crate::{Diagnostic, Enumerator, Overflow};

/// One change of the bit width cures them all, so a few are enough.
const MOST_WARNINGS: usize = 3;

struct Misfit {
    /// The least bit width that holds the value.
    width: u32,
    span: Option<Span>,
    what: String,
}

pub(super) fn warnings(enumerator: &Enumerator, is_users: impl Fn(Option<Span>) -> bool) -> Vec<Diagnostic> {
    let width = enumerator.scopes().bit_width();
    if width == 0 {
        return Vec::new();
    }
    let (mut estimator, mut sums) = (None, None);
    let mut misfits = Vec::new();
    for term in Term::descendants(enumerator.model().terms().chain(enumerator.command().terms())) {
        let Term::Int(int) = term else { continue };
        let (value, prefix) = match int.kind() {
            _ if !is_users(int.span()) => continue,
            IntKind::Literal(value) => (i64::from(*value), ""),
            IntKind::Count(relation) => {
                let most = estimator.get_or_insert_with(|| Estimator::new(enumerator)).tuples(relation);
                (most.try_into().unwrap_or(i64::MAX), "this count can reach ")
            }
            IntKind::Sum(_) | IntKind::SumOver(..)
                if is_sum(int, estimator.get_or_insert_with(|| Estimator::new(enumerator))) =>
            {
                let sums = sums.get_or_insert_with(|| Sums::new(enumerator));
                let Some((least, most)) = sums.as_mut().and_then(|sums| sums.range(int)) else { continue };
                (std::cmp::max_by_key(least, most, |&value| width_for(value)), "this sum can reach ")
            }
            _ => continue,
        };
        if width_for(value) > width {
            let what = if prefix.is_empty() { value.to_string() } else { format!("{prefix}{value}, which") };
            misfits.push(Misfit { width: width_for(value), span: int.span(), what });
        }
    }
    // A function's body occurs once for each call.
    misfits.sort_by_key(|misfit| (misfit.span, std::cmp::Reverse(misfit.width)));
    misfits.dedup_by(|a, b| a.span == b.span && (a.span.is_some() || a.what == b.what));
    misfits.sort_by_key(|misfit| std::cmp::Reverse(misfit.width));
    misfits
        .iter()
        .take(MOST_WARNINGS)
        .map(|misfit| misfit.warning(width, enumerator.command().overflow))
        .collect()
}

impl Misfit {
    fn warning(&self, width: u32, overflow: Overflow) -> Diagnostic {
        let half = 1_i64 << (width - 1);
        let message = format!("{} does not fit in {width} bits ({} to {})", self.what, -half, half - 1);
        let fate = if overflow == Overflow::Wrap { "it wraps around" } else { "it overflows" };
        let cure = match self.width {
            needed @ ..=MAX_BIT_WIDTH => format!("add `{needed} Int` to the command's scope"),
            needed => format!("it needs {needed} bits, past the limit of {MAX_BIT_WIDTH}"),
        };
        Diagnostic::new(Severity::Warning, message, self.span).with_help(format!("{fate}: {cure}"))
    }
}

fn width_for(value: i64) -> u32 {
    let magnitude = if value < 0 { !value } else { value };
    i64::BITS - magnitude.leading_zeros() + 1
}
