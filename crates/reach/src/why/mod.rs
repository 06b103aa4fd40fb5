//! Why a command has no scenario.
//!
//! ```
//! use reach::{Spec, Style};
//!
//! let spec = Spec::from_text(
//!     "sig Job { waits: one Job, owner: lone Job }
//!      fact { no j: Job | j in j.^waits }
//!      run { some Job and no owner }",
//! )?;
//! let reason = spec.why(&spec.enumerator(0)?)?.expect("there is no scenario");
//! assert_eq!(reason.constraints.len(), 3);
//! assert!(reason.diagnostic().render(spec.document().sources(), Style::Plain).contains("waits: one Job"));
//! # Ok::<(), reach::Error>(())
//! ```

// `split` puts a switch on each constraint of a `Draft`, and `minimize` finds the switches that matter, by the
// solver's assumptions. What the bounds take care of cannot have a switch, so `declarations` and `scopes` try
// variants of the draft instead, each within a fixed effort. `solve` is the one way from a draft to an answer.
mod declarations;
mod draft;
mod minimize;
mod reason;
mod scopes;
mod solve;
mod split;
mod vacuity;

pub(crate) use self::draft::Draft;
pub use self::reason::{Constraint, ConstraintKind, Reason, ScopeCause, ScopeChange, ScopeKind};
pub(crate) use self::scopes::is_closed;
use self::solve::Trials;
use self::split::Splitter;
pub use self::vacuity::vacuity;
pub(crate) use self::vacuity::{checks_nothing, unfinished};
use crate::alloy::Source;
use crate::ast::Span;
use crate::enumerate::Answer;
use crate::words::bounded;
use crate::{CommandKind, Enumerator, Result};

/// A minimal set of constraints that leaves a command no scenario of the enumerator's sizes; `None` if it has one.
///
/// For a `check` that is why it has no counterexample: the facts that its assertion needs. If the enumerator is
/// cancelled or runs out of time once some reason is known, that one is given, and is not
/// [minimal](Reason::is_minimal).
///
/// With `1.. steps` the reason is for the traces that a listing covers, and says so. A longer trace that is found within a
/// fixed effort gives `None` too.
///
/// For Alloy text, [`Spec::why`](crate::Spec::why) leaves out the internals of built-in modules.
pub fn why(enumerator: &Enumerator) -> Result<Option<Reason>> {
    find(enumerator, &[])
}

pub(crate) fn find(enumerator: &Enumerator, sources: &[Source]) -> Result<Option<Reason>> {
    let is_given = |span: Option<Span>| {
        span.is_some_and(|it| {
            it.start == it.end || sources.get(it.file as usize).is_some_and(Source::is_built_in)
        })
    };
    let cancel = enumerator.start_clock();
    let open = enumerator.clone().with_cancel(cancel.clone());
    let longest = open.verdict_lengths().map(|lengths| *lengths.end());
    let is_endless = longest == Some(u32::MAX);
    if is_endless && open.inquiry([])?.ask(&[], open.efforts().aside.saturating_mul(10))? == Answer::Scenario
    {
        return Ok(None);
    }
    let enumerator = &bounded(&open, if is_endless { open.scopes().max_steps() } else { longest });
    let whole = Draft::of(enumerator);
    let splitter = Splitter::new(&whole, &is_given);
    let Some(core) = minimize::core(enumerator, &splitter)? else { return Ok(None) };

    let mut constraints = splitter.switched(&core.settings);
    let is_valid_check = enumerator.command().kind == CommandKind::Check
        && constraints.iter().any(|it| it.kind.is_in_command());
    let trials = || Trials::new(enumerator, core.clauses, is_valid_check);
    constraints.extend(declarations::needed(&splitter, &core.settings, enumerator.scopes(), trials));
    constraints.sort_by_key(|constraint| constraint.span);
    constraints.dedup_by(|a, b| a.span.is_some() && a.span == b.span);
    let kept = splitter.draft(&core.settings);
    let scopes = scopes::causes([&kept, &whole], enumerator, trials, is_valid_check);
    Ok(Some(Reason::new(enumerator, constraints, scopes, !cancel.is_cancelled(), is_endless)))
}
