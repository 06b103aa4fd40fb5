//! Writing scenarios as fast as they are found.

mod events;
mod json;
mod names;
mod template;
mod text;

use std::fmt;
use std::io::{self, Write};
use std::sync::Arc;

use reach_ast::Sig;

use self::events::Events;
use self::names::Names;
use self::template::Template;
use crate::{Catalog, Scenario, projection};

/// Output is passed on in blocks of about this many bytes.
const BLOCK: usize = 64 * 1024;

/// How a [`Writer`] spells a scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// For people: a heading, a line for each relation, and an empty line. A trace, or an instance that is
    /// [projected](Writer::with_projection), has what is static first, and then each state by what has changed. In
    /// a trace, the events of each step follow its first state.
    Text,
    /// One JSON object on a line, with `size`, `sigs`, `fields`, `parameters` and `witnesses`, and for a trace
    /// `states` and `loop`.
    JsonLines,
}

/// Writes scenarios as text or as JSON lines.
///
/// It has its own buffer, and passes on whole scenarios only. Dropping it flushes, but hides an error.
pub struct Writer<W: Write> {
    format: Format,
    out: W,
    buffer: Vec<u8>,
    /// `None` for each model's usual one.
    projection: Option<Option<Sig>>,
    optimum: Vec<i64>,
    prepared: Option<Prepared>,
    /// The size of the last scenario, and its number within that size.
    last: (u32, u64),
}

/// The template for the scenarios of one catalog. Text needs another whenever the atoms' names change.
struct Prepared {
    catalog: Arc<Catalog>,
    names: Option<Names>,
    template: Template,
    events: Events,
    has_edits: bool,
}

impl<W: Write> Writer<W> {
    /// A writer that has written nothing.
    pub fn new(format: Format, out: W) -> Self {
        Self {
            format,
            out,
            buffer: Vec::new(),
            projection: None,
            optimum: Vec::new(),
            prepared: None,
            last: (0, 0),
        }
    }

    /// Makes text take the atoms of this signature for states, as [`Story::with_projection`](crate::Story::with_projection)
    /// does and with the same default.
    #[must_use]
    pub fn with_projection(mut self, sig: Option<Sig>) -> Self {
        (self.projection, self.prepared) = (Some(sig), None);
        self
    }

    /// Says of each scenario that it has these optimal values.
    #[must_use]
    pub fn with_optimum(mut self, values: &[i64]) -> Self {
        (self.optimum, self.prepared) = (values.to_vec(), None);
        self
    }

    /// Writes a scenario. Text numbers those of one size that come in a row, from 1.
    pub fn write(&mut self, scenario: &Scenario) -> io::Result<()> {
        let (size, number) = self.last;
        self.write_numbered(scenario, if size == scenario.size() { number.saturating_add(1) } else { 1 })
    }

    /// Writes a scenario under the number that it has within its size, as in a listing that was resumed.
    pub fn write_numbered(&mut self, scenario: &Scenario, number: u64) -> io::Result<()> {
        self.last = (scenario.size(), number);
        if self.format == Format::Text {
            write!(self.buffer, "size {}, scenario {number}", scenario.size())?;
            match scenario.length() {
                _ if !scenario.is_trace() => {}
                1 => write!(self.buffer, ", 1 step")?,
                length => write!(self.buffer, ", {length} steps")?,
            }
            for (index, value) in self.optimum.iter().enumerate() {
                write!(self.buffer, "{} {value}", if index == 0 { ", optimum" } else { " then" })?;
            }
            self.buffer.push(b'\n');
        }
        let fits = |old: &mut Prepared| {
            Arc::ptr_eq(&old.catalog, scenario.catalog())
                && old.names.as_mut().is_none_or(|names| names.fit(scenario))
        };
        let is_new = !self.prepared.as_mut().is_some_and(fits);
        if is_new {
            let same = self.prepared.take().filter(|old| Arc::ptr_eq(&old.catalog, scenario.catalog()));
            self.prepared = Some(self.prepare(scenario, same.map(|old| old.events).unwrap_or_default()));
        }
        if let Some(Prepared { catalog, names, template, events, has_edits }) = &mut self.prepared {
            if scenario.is_trace() {
                events.fill(scenario, template, is_new, |step| match &*names {
                    Some(names) => text::step(catalog, names, step),
                    None => json::step(step),
                });
            }
            if is_new || *has_edits {
                let (edits, last) =
                    (scenario.edits(), if scenario.is_trace() { scenario.length() } else { 0 });
                let json = || json::ending(&self.optimum, has_edits.then_some(&edits));
                template.fill_hole(last, &if names.is_some() { text::ending(&edits) } else { json() });
            }
            template.fill(scenario.values(), &mut self.buffer);
        }
        if self.buffer.len() >= BLOCK { self.pass_on() } else { Ok(()) }
    }

    /// Passes on all that has been written, and flushes the output.
    pub fn flush(&mut self) -> io::Result<()> {
        self.pass_on()?;
        self.out.flush()
    }

    fn prepare(&self, scenario: &Scenario, events: Events) -> Prepared {
        let (catalog, model) = (scenario.catalog().clone(), scenario.model());
        let names = (self.format == Format::Text).then(|| Names::new(scenario));
        let template = match &names {
            Some(names) => {
                let sig = self.projection.unwrap_or_else(|| projection::usual(model));
                text::template(&catalog, names, sig.filter(|&sig| model.has_sig(sig)))
            }
            None => json::template(&catalog),
        };
        Prepared { has_edits: catalog.has_edits(), catalog, names, template, events }
    }

    fn pass_on(&mut self) -> io::Result<()> {
        let outcome = self.out.write_all(&self.buffer);
        self.buffer.clear();
        outcome
    }
}

impl<W: Write> Drop for Writer<W> {
    fn drop(&mut self) {
        let _ = self.pass_on();
    }
}

impl<W: Write> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("format", &self.format).finish_non_exhaustive()
    }
}
