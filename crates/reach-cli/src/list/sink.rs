//! Where listed scenarios go.

use std::io::{self, BufWriter, Stdout, Write};
use std::path::Path;

use clap::ValueEnum;
use reach::export::{Picture, Xml};
use reach::{Scenario, Shard, Writer};

use crate::failure::{Failure, Status};
use crate::folder::Folder;
use crate::options::Enumeration;
use crate::problem::{Problem, title};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// For people
    Text,
    /// One JSON object on a line
    Jsonl,
    /// Alloy's instance format
    Xml,
    /// A Graphviz graph
    Dot,
}

pub(super) enum Sink<'a> {
    Lines(Box<Writer<Stdout>>),
    Documents(Export<'a>, BufWriter<Stdout>),
    Files(Export<'a>, Folder),
}

pub(super) struct Export<'a> {
    problem: &'a Problem,
    is_xml: bool,
}

impl<'a> Sink<'a> {
    pub(super) fn open(
        problem: &'a Problem,
        format: Format,
        out: Option<&Path>,
        options: &Enumeration,
    ) -> Result<Self, Failure> {
        let export = Export { problem, is_xml: format == Format::Xml };
        let lines = |format| Self::Lines(Box::new(Writer::new(format, io::stdout())));
        Ok(match (format, out) {
            (Format::Text, None) => lines(reach::Format::Text),
            (Format::Jsonl, None) => lines(reach::Format::JsonLines),
            (Format::Text | Format::Jsonl, Some(_)) => {
                return Err(Failure::new(Status::Bad, "--out needs --format xml or --format dot"));
            }
            (_, None) => Self::Documents(export, BufWriter::new(io::stdout())),
            (_, Some(path)) => {
                let shard = options.shard.filter(|&shard| shard != Shard::ALL);
                let prefix = shard.map(|shard| format!("shard{}of{}-", shard.index(), shard.count()));
                let extension = if export.is_xml { "xml" } else { "dot" };
                let folder =
                    Folder::open(path, prefix.unwrap_or_default(), extension, options.state.is_some())?;
                Self::Files(export, folder)
            }
        })
    }

    /// Writes a scenario, which has this number within its size.
    pub(super) fn write(&mut self, scenario: &Scenario, number: u64) -> Result<(), Failure> {
        match self {
            Self::Lines(writer) => writer.write_numbered(scenario, number)?,
            Self::Documents(export, out) => out.write_all(export.document(scenario, number).as_bytes())?,
            Self::Files(export, folder) => {
                folder.write(scenario.size(), Some(number), export.document(scenario, number).as_bytes())?;
            }
        }
        Ok(())
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Lines(writer) => writer.flush(),
            Self::Documents(_, out) => out.flush(),
            Self::Files(..) => Ok(()),
        }
    }

    /// Flushes and, if standard output is a file, waits until it is on disk.
    pub(super) fn sync(&mut self) -> io::Result<()> {
        self.flush()?;
        #[cfg(unix)]
        {
            use std::os::fd::AsFd;
            let out = std::fs::File::from(io::stdout().as_fd().try_clone_to_owned()?);
            if out.metadata()?.is_file() {
                out.sync_data()?;
            }
        }
        Ok(())
    }
}

impl Export<'_> {
    fn document(&self, scenario: &Scenario, number: u64) -> String {
        let (instance, command) = (scenario.to_instance(), self.problem.enumerator.command());
        if !self.is_xml {
            let title = format!("{}: size {}, scenario {number}", title(command), scenario.size());
            return Picture::new(&instance).with_title(title).to_dot();
        }
        let root = self.problem.spec.document().sources().first();
        let xml = Xml::new(&instance, command);
        match root.and_then(|root| root.path()?.to_str()) {
            Some(path) => xml.with_file(path).to_string(),
            None => xml.to_string(),
        }
    }
}
