//! Uses traces as test runs. Every behaviour of a model of a write-back cache, shortest first, is replayed against a
//! cache written in Rust, until a planted bug shows. The first failing run is a shortest one, with no shrinking.

use std::collections::{BTreeMap, BTreeSet};

use reach::{Atom, Scenario, Spec};

/// The state machine under test.
#[derive(Default)]
struct Cache {
    /// Each value, and whether the disk still lacks it.
    lines: BTreeMap<Atom, (Atom, bool)>,
    disk: BTreeMap<Atom, Atom>,
}

enum Event {
    Write(Atom, Atom),
    Flush(Atom),
    Evict(Atom),
}

impl Cache {
    fn apply(&mut self, event: &Event) {
        match event {
            Event::Write(key, value) => match self.lines.get_mut(key) {
                // The planted bug: a line that has been flushed should become dirty again.
                Some((held, _)) => *held = value.clone(),
                None => drop(self.lines.insert(key.clone(), (value.clone(), true))),
            },
            Event::Flush(key) => {
                if let Some((value, is_dirty @ true)) = self.lines.get_mut(key) {
                    self.disk.insert(key.clone(), value.clone());
                    *is_dirty = false;
                }
            }
            Event::Evict(key) => drop(self.lines.remove(key)),
        }
    }
}

/// One state of the model.
struct Expected {
    cached: BTreeMap<Atom, Atom>,
    stored: BTreeMap<Atom, Atom>,
    dirty: BTreeSet<Atom>,
}

impl Expected {
    fn at(spec: &Spec, trace: &Scenario, state: usize) -> reach::Result<Self> {
        let map = |name| -> reach::Result<_> {
            let pairs = trace.field_at(spec.field(name)?, state);
            Ok(pairs.tuples().map(|pair| (pair[0].clone(), pair[1].clone())).collect())
        };
        let dirty = trace.sig_at(spec.sig("Dirty")?, state).atoms().cloned().collect();
        Ok(Self { cached: map("cached")?, stored: map("stored")?, dirty })
    }

    /// What leads to the next state, unless nothing changes.
    fn event(&self, next: &Self) -> Option<Event> {
        let is_written = |key: &&Atom| !self.dirty.contains(key) || self.cached[key] != next.cached[key];
        let write =
            next.dirty.iter().find(is_written).map(|key| Event::Write(key.clone(), next.cached[key].clone()));
        let flush = self.dirty.difference(&next.dirty).next().cloned().map(Event::Flush);
        let evict = self.cached.keys().find(|key| !next.cached.contains_key(key)).cloned().map(Event::Evict);
        write.or(flush).or(evict)
    }
}

/// The calls up to the first that leaves the wrong disk, if any does. The last step goes back into the loop.
fn replay(spec: &Spec, trace: &Scenario) -> reach::Result<Option<Vec<String>>> {
    let (mut cache, mut calls) = (Cache::default(), Vec::new());
    for state in 0..trace.length() {
        let (now, next) = (Expected::at(spec, trace, state)?, Expected::at(spec, trace, state + 1)?);
        let Some(event) = now.event(&next) else { continue };
        cache.apply(&event);
        calls.push(match event {
            Event::Write(key, value) => format!("write({key}, {value})"),
            Event::Flush(key) => format!("flush({key})"),
            Event::Evict(key) => format!("evict({key})"),
        });
        if cache.disk != next.stored {
            return Ok(Some(calls));
        }
    }
    Ok(None)
}

fn first_failure(spec: &Spec) -> reach::Result<Option<(Scenario, Vec<String>)>> {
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
    println!("the disk is wrong after {}", calls.join(", "));

    // It takes two values for one key, each flushed.
    let names: Vec<_> = calls.iter().filter_map(|call| call.split('(').next()).collect();
    assert_eq!(names, ["write", "flush", "write", "flush"]);
    assert_eq!((trace.size(), trace.length()), (2, 5));
    Ok(())
}
