//! Where listed scenarios go.

use std::io::{self, BufWriter, Stdout, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};
use reach::export::{Picture, Theme};
use reach::{Scenario, Shard, Sig, Writer};

use crate::console;
use crate::failure::{Failure, Status};
use crate::folder::Folder;
use crate::options::Enumeration;
use crate::problem::{Problem, theme, title};
use crate::watch::Watch;

#[derive(Args)]
pub(crate) struct Output {
    /// The form of the output
    #[arg(long, default_value = "text")]
    format: Format,
    /// Show this signature's atoms as states (text, dot), or `none` [default: an ordered one that ends other fields]
    #[arg(long, value_name = "SIG")]
    project: Option<String>,
    /// Write one file for each scenario into this folder (xml, dot); no file is overwritten
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,
}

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

pub(crate) enum Sink<'a> {
    Lines(Box<Writer<Stdout>>),
    Documents(Export<'a>, BufWriter<Stdout>),
    Files(Export<'a>, Folder),
}

pub(crate) struct Export<'a> {
    problem: &'a Problem,
    is_xml: bool,
    /// `None` for the model's usual one.
    projection: Option<Option<Sig>>,
    theme: Theme,
}

impl<'a> Sink<'a> {
    pub(crate) fn open(
        problem: &'a Problem,
        output: &Output,
        options: Option<&Enumeration>,
    ) -> Result<Self, Failure> {
        let (format, project, out) = (output.format, output.project.as_deref(), output.out.as_deref());
        let projection = project.map(|name| projection(problem, format, name)).transpose()?;
        let theme = if format == Format::Dot { theme(&problem.spec) } else { Theme::default() };
        let export = Export { problem, is_xml: format == Format::Xml, projection, theme };
        let lines = |format| {
            let writer = Writer::new(format, io::stdout());
            Self::Lines(Box::new(projection.into_iter().fold(writer, Writer::with_projection)))
        };
        Ok(match (format, out) {
            (Format::Text, None) => lines(reach::Format::Text),
            (Format::Jsonl, None) => lines(reach::Format::JsonLines),
            (Format::Text | Format::Jsonl, Some(_)) => {
                return Err(Failure::new(Status::Bad, "--out needs --format xml or --format dot"));
            }
            (_, None) => Self::Documents(export, BufWriter::new(io::stdout())),
            (_, Some(path)) => {
                let shard = options.and_then(|options| options.shard).filter(|&shard| shard != Shard::ALL);
                let prefix = shard.map(|shard| format!("shard{}of{}-", shard.index(), shard.count()));
                let extension = if export.is_xml { "xml" } else { "dot" };
                let resumes = options.is_some_and(|it| it.state.is_some());
                Self::Files(export, Folder::open(path, prefix.unwrap_or_default(), extension, resumes)?)
            }
        })
    }

    /// Proves any optimum, for the scenarios to come. If that is stopped, it writes the best so far.
    pub(crate) fn optimal(mut self, problem: &Problem, watch: &Watch) -> Result<Self, Failure> {
        let mut best = None;
        match (problem.optimize(watch, |so_far| best = Some(so_far.scenario.clone())), best) {
            (Ok(Some(optimum)), _) => Ok(match self {
                Self::Lines(writer) => Self::Lines(Box::new(writer.with_optimum(&optimum.values))),
                other => {
                    console::tell(&console::note(optimum));
                    other
                }
            }),
            (Ok(None), _) => Ok(self),
            (Err(failure), Some(best)) => {
                self.write(&best, 0)?;
                self.flush()?;
                Err(failure)
            }
            (Err(failure), None) => Err(failure),
        }
    }

    /// Writes a scenario, which has this number within its size.
    pub(crate) fn write(&mut self, scenario: &Scenario, number: u64) -> Result<(), Failure> {
        match self {
            Self::Lines(writer) => writer.write_numbered(scenario, number)?,
            Self::Documents(export, out) => out.write_all(export.document(scenario, number).as_bytes())?,
            Self::Files(export, folder) => {
                folder.write(scenario.size(), Some(number), export.document(scenario, number).as_bytes())?;
            }
        }
        Ok(())
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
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
        let (spec, command) = (&self.problem.spec, self.problem.enumerator.command());
        if self.is_xml {
            return spec.xml(scenario, command).to_string();
        }
        let mut story = spec.story(scenario, command).with_theme(self.theme.clone());
        if let Some(sig) = self.projection {
            story = story.with_projection(sig);
        }
        let title = format!("{}: size {}, scenario {number}", title(command), scenario.size());
        Picture::of_story(&story).with_title(title).to_dot()
    }
}

/// The signature that `--project` names, or `None` for `none`.
fn projection(problem: &Problem, format: Format, name: &str) -> Result<Option<Sig>, Failure> {
    let (model, refuse) = (problem.spec.model(), |why: &str| Err(Failure::new(Status::Bad, why)));
    if !matches!(format, Format::Text | Format::Dot) {
        return refuse("--project needs --format text or --format dot");
    } else if name == "none" {
        return Ok(None);
    } else if model.is_temporal(problem.enumerator.command()) {
        return refuse("--project needs a static command: a trace has states of its own");
    }
    match problem.spec.sig(name).map_err(|error| problem.failure(error))? {
        sig if model[sig].superset().is_some() => refuse("--project needs a signature that is not a subset"),
        sig => Ok(Some(sig)),
    }
}
