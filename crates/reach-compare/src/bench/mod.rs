//! The benchmark. Each suite prints one Markdown table with its summary, and checks the counts that it sees.

mod against_alloy;
mod analyzer;
mod cases;
mod data;
mod editor;
mod field;
mod modes;
mod nauty;
mod paper;
mod process;
mod proofs;
mod python;
mod scaling;
mod table;
mod traces;
mod verdicts;

use std::path::{Path, PathBuf};
use std::{env, fs, thread};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use crate::alloy::Installation;
use analyzer::Analyzer;
use cases::{Case, Row};
use process::Reach;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Suite {
    /// Reach beside Alloy's fastest solver, at each model's scope and two above it
    Alloy,
    /// The search beside the paper's blocking loop, on one thread
    Plain,
    /// `exact` mode beside `alloy` mode
    Exact,
    /// All graphs, tournaments and posets on --points, beside nauty's generators
    Graphs,
    /// Peak memory and time per scenario as the scope of --large grows, and with a slow reader
    Memory,
    /// One thread beside two, on one size of --large
    Threads,
    /// Writing jsonl beside counting, and the time to the first scenario
    Output,
    /// How evenly shards share scenarios and time
    Shards,
    /// Staging beside the paper's cardinality formula and one unstaged enumeration
    Paper,
    /// Raising the scope with --state beside starting again
    Deepen,
    /// The time to a verdict beside Alloy's, over the rows of --verdicts
    Verdicts,
    /// `reach check` beside Alloy with Glucose, over the rows of --hard-verdicts
    HardVerdicts,
    /// The first listed and the smallest scenario beside Alloy's first instance, over the rows of --verdicts
    Lean,
    /// The first scenarios, and samples, beside Alloy's first instances, over the rows of --field
    Field,
    /// The first scenarios of --wide random wide models, in `exact` and `alloy` mode
    Wide,
    /// How far samples are from uniform
    Uniformity,
    /// Whole listings of --hard, beside Alloy with Glucose
    Hard,
    /// Temporal verdicts beside Alloy's, over the rows of --temporal
    TemporalVerdicts,
    /// Whole listings of traces beside Alloy's, for the models of --temporal
    Traces,
    /// Verdicts on every length beside ABC's, over the rows of --unbounded
    Proofs,
    /// The time and memory of the proofs of --growing, from scope 3 to 10
    ProofGrowth,
    /// From an edit to its diagnostics in the largest models of --edited, beside Alloy's parser
    Diagnostics,
    /// `reach verify` on what --data makes, and on ten times as much
    Verify,
    /// The optima of --optimum, beside OR-Tools' CP-SAT where they are of packages
    Optima,
    /// Listing the traces of --events as JSON lines, beside an --earlier binary that shows no events
    Events,
    /// Reading 100,000 scenarios of each of --scripted in --python, beside parsing the command's JSON lines
    PythonListings,
    /// The small checks of --verdicts in a running --python, beside Alloy's warm JVM
    PythonChecks,
}

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A folder of .als files; the first command of each is run
    models: Option<PathBuf>,
    /// The suites to run [default: all whose input is given]
    #[arg(long, value_delimiter = ',')]
    suite: Vec<Suite>,
    /// The most seconds that one run may take
    #[arg(long, default_value_t = 20.0, value_name = "SECONDS")]
    cap: f64,
    /// Only the files whose path, and the kinds of structure whose name, contains one of these
    #[arg(long, value_delimiter = ',', value_name = "TEXT")]
    only: Vec<String>,
    /// JSON lines with "file" and any of "scope", "ignore" and "alloy" (counts per size), for the models
    #[arg(long, value_name = "FILE")]
    answers: Option<PathBuf>,
    /// Leaves signatures out of the size of the model with this file stem
    #[arg(long, value_name = "MODEL=SIG,...")]
    ignore: Vec<String>,
    /// JSON lines with "file", "command" and "satisfiable"
    #[arg(long, value_name = "FILE")]
    verdicts: Option<PathBuf>,
    /// JSON lines with "file" and "command"
    #[arg(long, value_name = "FILE")]
    hard_verdicts: Option<PathBuf>,
    /// JSON lines for temporal commands, with "file", "command", and "satisfiable" or "traces"
    #[arg(long, value_name = "FILE")]
    temporal: Option<PathBuf>,
    /// JSON lines with "file", "command" and "first", a number of scenarios to reach
    #[arg(long, value_name = "FILE")]
    field: Option<PathBuf>,
    /// Sparse or large models, each perhaps with the index of a command
    #[arg(long, value_delimiter = ',', value_name = "FILE[#INDEX]")]
    hard: Vec<String>,
    /// JSON lines for temporal commands, with "file", "command" and "unbounded"
    #[arg(long, value_name = "FILE")]
    unbounded: Option<PathBuf>,
    /// Models with a safety property that holds, each perhaps with the index of a command
    #[arg(long, value_delimiter = ',', value_name = "FILE[#INDEX]")]
    growing: Vec<String>,
    /// A folder with models at any depth
    #[arg(long, value_name = "DIR")]
    edited: Option<PathBuf>,
    /// A folder with policy.als, audit.als and a make.py that writes their data
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// JSON lines with "file", "flags", "optimum" and perhaps "command" and "optimal"
    #[arg(long, value_name = "FILE")]
    optimum: Option<PathBuf>,
    /// Temporal models, each perhaps with the index of a command
    #[arg(long, value_delimiter = ',', value_name = "FILE[#INDEX]")]
    events: Vec<String>,
    /// A `reach` of an earlier release
    #[arg(long, value_name = "FILE")]
    earlier: Option<PathBuf>,
    /// A Python that has the package `reach`
    #[arg(long, value_name = "FILE")]
    python: Option<PathBuf>,
    /// Models with 100,000 scenarios at scope 7, each perhaps with the index of a command
    #[arg(long, value_delimiter = ',', value_name = "FILE[#INDEX]")]
    scripted: Vec<String>,
    /// The points of each graph, tournament and poset
    #[arg(long, default_value_t = 10, value_name = "N")]
    points: u32,
    /// The number of random wide models
    #[arg(long, value_name = "N")]
    wide: Option<u64>,
    /// A model with millions of scenarios at the larger of --large-scopes
    #[arg(long, value_name = "FILE")]
    large: Option<PathBuf>,
    /// The two scopes of --large
    #[arg(long, num_args = 2, default_values_t = [5, 7], value_names = ["SMALL", "LARGE"])]
    large_scopes: Vec<u32>,
    /// The binary to time [default: the `reach` beside this program]
    #[arg(long, value_name = "FILE")]
    reach: Option<PathBuf>,
    #[command(flatten)]
    installation: Installation,
}

impl Options {
    fn selects(&self, file: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|text| file.contains(text))
    }

    /// The argument that a suite needs, if it is missing.
    fn lacks(&self, suite: Suite) -> Option<&'static str> {
        match suite {
            Suite::Graphs | Suite::Uniformity => None,
            Suite::Diagnostics => self.edited.is_none().then_some("--edited"),
            Suite::Field => self.field.is_none().then_some("--field"),
            Suite::Hard => self.hard.is_empty().then_some("--hard"),
            Suite::HardVerdicts => self.hard_verdicts.is_none().then_some("--hard-verdicts"),
            Suite::Proofs => self.unbounded.is_none().then_some("--unbounded"),
            Suite::ProofGrowth => self.growing.is_empty().then_some("--growing"),
            Suite::Verify => self.data.is_none().then_some("--data"),
            Suite::Optima => self.optimum.is_none().then_some("--optimum"),
            Suite::Events => {
                (self.events.is_empty() || self.earlier.is_none()).then_some("--events and --earlier")
            }
            Suite::PythonListings => {
                (self.python.is_none() || self.scripted.is_empty()).then_some("--python and --scripted")
            }
            Suite::PythonChecks => {
                (self.python.is_none() || self.verdicts.is_none()).then_some("--python and --verdicts")
            }
            Suite::Wide => self.wide.is_none().then_some("--wide"),
            Suite::Memory | Suite::Threads => self.large.is_none().then_some("--large"),
            Suite::Verdicts | Suite::Lean => self.verdicts.is_none().then_some("--verdicts"),
            Suite::TemporalVerdicts | Suite::Traces => self.temporal.is_none().then_some("--temporal"),
            _ => self.models.is_none().then_some("a folder of models"),
        }
    }
}

/// What the suites share.
struct Bench<'a> {
    options: &'a Options,
    reach: Reach,
    /// Each model at its own scope and two above it.
    cases: Vec<Case>,
}

impl Bench<'_> {
    fn at_own_scope(&self) -> impl Iterator<Item = &Case> {
        self.cases.iter().filter(|case| !case.is_raised)
    }

    /// The selected rows of an answers file.
    fn rows(&self, answers: Option<&Path>) -> Result<Vec<Row>> {
        let mut rows = cases::rows(answers)?;
        rows.retain(|row| self.options.selects(&row.file));
        Ok(rows)
    }

    fn analyzer(&self) -> Result<Analyzer> {
        Analyzer::new(&self.options.installation)
    }
}

/// Returns whether all counts agreed.
pub(crate) fn run(options: &Options) -> Result<bool> {
    ensure!(options.cap > 0.0 && options.cap < 1e9, "--cap must be a positive number of seconds");
    let mut suites = options.suite.clone();
    if suites.is_empty() {
        suites.extend(Suite::value_variants().iter().filter(|&&suite| options.lacks(suite).is_none()));
    }
    if let Some(argument) = suites.iter().find_map(|&suite| options.lacks(suite)) {
        anyhow::bail!("a chosen suite needs {argument}");
    }
    let beside = env::current_exe()?.with_file_name(format!("reach{}", env::consts::EXE_SUFFIX));
    let reach = Reach::new(options.reach.clone().unwrap_or(beside), options.cap)?;
    let bench = Bench { options, reach, cases: cases::in_folder(options)? };

    println!(
        "Hardware: {}. Runs are capped at {} s, and short ones are the best of several.",
        hardware(),
        options.cap
    );
    let mut agrees = true;
    for suite in suites {
        let table = match suite {
            Suite::Alloy => against_alloy::listing(&bench),
            Suite::Plain => modes::plain(&bench),
            Suite::Exact => modes::exact(&bench),
            Suite::Graphs => nauty::structures(&bench),
            Suite::Memory => scaling::memory(&bench),
            Suite::Threads => scaling::threads(&bench),
            Suite::Output => modes::output(&bench),
            Suite::Shards => scaling::shards(&bench),
            Suite::Paper => paper::baselines(&bench),
            Suite::Deepen => paper::deepen(&bench),
            Suite::Verdicts => verdicts::quick(&bench, options.verdicts.as_deref()),
            Suite::HardVerdicts => verdicts::hard(&bench),
            Suite::Lean => field::leanness(&bench),
            Suite::Field => field::first_scenarios(&bench),
            Suite::Wide => field::wide(&bench),
            Suite::Uniformity => field::uniformity(),
            Suite::Hard => against_alloy::hard(&bench),
            Suite::TemporalVerdicts => verdicts::quick(&bench, options.temporal.as_deref()),
            Suite::Traces => traces::listings(&bench),
            Suite::Diagnostics => editor::diagnostics(&bench),
            Suite::Proofs => proofs::beside_abc(&bench),
            Suite::ProofGrowth => proofs::growth(&bench),
            Suite::Verify => data::verify(&bench),
            Suite::Optima => data::optima(&bench),
            Suite::Events => traces::events(&bench),
            Suite::PythonListings => python::listings(&bench),
            Suite::PythonChecks => python::checks(&bench),
        };
        agrees &= table.with_context(|| format!("the suite {suite:?} failed"))?.finish();
    }
    Ok(agrees)
}

fn hardware() -> String {
    let entry = |file: &str, key: &str| {
        let text = fs::read_to_string(file).ok()?;
        Some(text.lines().find(|line| line.starts_with(key))?.split_once(':')?.1.trim().to_owned())
    };
    let memory =
        entry("/proc/meminfo", "MemTotal").and_then(|text| text.strip_suffix(" kB")?.parse::<f64>().ok());
    let parts = [
        entry("/proc/cpuinfo", "model name"),
        thread::available_parallelism().ok().map(|cores| format!("{cores} cores")),
        memory.map(|kibibytes| format!("{:.0} GiB", kibibytes / 1024.0 / 1024.0)),
        Some(format!("{} on {}", env::consts::OS, env::consts::ARCH)),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
