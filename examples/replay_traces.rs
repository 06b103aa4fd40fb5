//! Uses traces as test runs. Every behaviour of a model of a write-back cache, shortest first, is replayed against a
//! cache written in Rust, until a planted bug shows. The first failing run is a shortest one, with no shrinking.

mod cache;

use cache::{Cache, Call};
use reach::{Scenario, Spec};

/// The calls up to the first that leaves the wrong disk, if any does. The last step goes back into the loop.
fn replay(spec: &Spec, trace: &Scenario) -> reach::Result<Option<Vec<Call>>> {
    let (mut cache, mut calls) = (Cache::default(), Vec::new());
    for (state, events) in trace.read_events::<Call>()?.into_iter().enumerate() {
        // Several events can describe one step, as `idle` and a write that changes nothing do.
        let Some(call) = events.into_iter().next() else { continue };
        cache.apply(&call);
        calls.push(call);
        if cache.stored != trace.read_at(spec.field("stored")?, state + 1)? {
            return Ok(Some(calls));
        }
    }
    Ok(None)
}

fn first_failure(spec: &Spec) -> reach::Result<Option<(Scenario, Vec<Call>)>> {
    let all = spec.enumerator("anything")?;
    // A listing goes by size first, so ask for one length at a time.
    for length in all.lengths().into_iter().flatten() {
        for trace in all.clone().with_lengths(length..=length).scenarios() {
            let trace = trace?;
            if let Some(calls) = replay(spec, &trace)? {
                return Ok(Some((trace, calls)));
            }
        }
    }
    Ok(None)
}

fn main() -> reach::Result<()> {
    let spec = Spec::from_text(include_str!("models/cache.als"))?;
    let (trace, calls) = first_failure(&spec)?.expect("the bug is within the scope and the steps");
    println!("the disk is wrong after {calls:?}");

    // It takes two values for one key, each flushed.
    assert!(matches!(calls[..], [Call::Write(..), Call::Flush(_), Call::Write(..), Call::Flush(_)]));
    assert_eq!((trace.size(), trace.length()), (2, 5));
    Ok(())
}
