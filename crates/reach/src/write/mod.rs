//! Writing scenarios as fast as they are found.

mod syntax;
mod template;

use std::fmt;
use std::io::{self, Write};

use crate::Scenario;
use template::Template;

/// Output is passed on in blocks of about this many bytes.
const BLOCK: usize = 64 * 1024;

/// How a [`Writer`] spells a scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// For people: a heading, a line for each relation, and an empty line.
    Text,
    /// One JSON object on a line, with `size`, `sigs`, `fields`, `parameters` and `witnesses`.
    JsonLines,
}

/// Writes scenarios as text or as JSON lines.
///
/// It has its own buffer, and passes on whole scenarios only. Dropping it flushes, but hides an error.
///
/// ```
/// use reach::{Format, Spec, Writer};
///
/// let mut scenarios = Spec::from_text("sig A {} run { some A } for 1")?.enumerator(0)?.scenarios();
/// let mut bytes = Vec::new();
/// let mut writer = Writer::new(Format::JsonLines, &mut bytes);
/// while let Some(scenario) = scenarios.next() {
///     writer.write(&scenario?)?;
///     if scenarios.will_wait() {
///         writer.flush()?;
///     }
/// }
/// writer.flush()?;
/// drop(writer);
/// assert!(bytes.starts_with(br#"{"size":1,"sigs":{"A":["A$0"]},"fields":{}"#));
/// # Ok::<(), reach::Error>(())
/// ```
pub struct Writer<W: Write> {
    format: Format,
    out: W,
    buffer: Vec<u8>,
    template: Option<Template>,
    /// The size of the last scenario, and its number within that size.
    last: (u32, u64),
}

impl<W: Write> Writer<W> {
    /// A writer that has written nothing.
    pub fn new(format: Format, out: W) -> Self {
        Self { format, out, buffer: Vec::new(), template: None, last: (0, 0) }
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
            writeln!(self.buffer, "size {}, scenario {number}", scenario.size())?;
        }
        let template = match &mut self.template {
            Some(template) if template.fits(scenario) => template,
            other => other.insert(syntax::template(self.format, scenario.catalog())),
        };
        template.fill(scenario, &mut self.buffer);
        if self.buffer.len() >= BLOCK { self.pass_on() } else { Ok(()) }
    }

    /// Passes on all that has been written, and flushes the output.
    pub fn flush(&mut self) -> io::Result<()> {
        self.pass_on()?;
        self.out.flush()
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
