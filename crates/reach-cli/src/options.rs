//! The groups of options that subcommands share.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum, ValueHint};
use reach::ast::Steps;
use reach::{Enumerator, Overflow, Preference, Settings, Shard, Strategy, Symmetry};

/// Which problem to work on.
#[derive(Args)]
#[command(next_help_heading = "Problem")]
pub(crate) struct Selection {
    /// An Alloy or Markdown file, or - for standard input
    #[arg(value_hint = ValueHint::FilePath, help_heading = None)]
    pub(crate) model: PathBuf,
    /// The command, by name or by index from 0 [default: the first; for check, all]
    #[arg(long, value_name = "NAME|INDEX")]
    pub(crate) command: Option<String>,
    /// Replace the N of `for N`; the `but` parts stay
    #[arg(long, value_name = "N")]
    pub(crate) scope: Option<u32>,
    /// Replace single scopes or the bit width, as in "exactly 2 Node, 5 Int"; the others stay
    #[arg(long, value_name = "SCOPES")]
    pub(crate) but: Option<String>,
    /// Add an Alloy formula to the command; it may name the parameters of what is run
    #[arg(long = "where", value_name = "FORMULA", allow_hyphen_values = true)]
    pub(crate) where_: Vec<String>,
    /// Search a temporal command's traces of 1 to N states; with `1..`, check decides every length
    #[arg(long, value_name = "N|1..", value_parser = parse_steps)]
    pub(crate) steps: Option<Steps>,
    /// Which of the isomorphic scenarios to keep
    #[arg(long, value_name = "MODE", default_value = "exact")]
    pub(crate) symmetry: SymmetryName,
    /// Leave these signatures out of the size
    #[arg(long, value_name = "SIG,...", value_delimiter = ',')]
    pub(crate) ignore: Vec<String>,
    /// Leave every signature of fixed size out of the size, such as enums and ordered ones
    #[arg(long)]
    pub(crate) ignore_fixed: bool,
    /// Which scenarios come first among those of one size and signature
    #[arg(long, value_name = "WHICH", default_value = "lean")]
    pub(crate) prefer: PreferenceName,
    /// Take these signatures first within each size
    #[arg(long, value_name = "SIG,...", value_delimiter = ',')]
    pub(crate) order: Vec<String>,
    /// What becomes of integers that do not fit the bit width
    #[arg(long, value_name = "MODE", default_value = "wrap")]
    pub(crate) overflow: OverflowName,
    /// Let a predicate or function call itself N times; a deeper call is false, 0 or empty
    #[arg(long, value_name = "N")]
    pub(crate) unroll: Option<u32>,
    /// Show these predicates as the events of traces [default: the alternatives of what must always hold]
    #[arg(long, value_name = "PRED,...", value_delimiter = ',')]
    events: Vec<String>,
    /// Fail with 2 on any warning
    #[arg(long)]
    pub(crate) deny_warnings: bool,
    /// Print no warnings
    #[arg(long, conflicts_with = "deny_warnings")]
    pub(crate) no_warnings: bool,
}

impl Selection {
    pub(crate) fn settings(&self, steering: Option<&Steering>) -> Settings {
        let mut settings = Settings::default();
        (settings.scope, settings.but, settings.steps) = (self.scope, self.but.clone(), self.steps);
        (settings.conditions, settings.overflow) = (self.where_.clone(), self.overflow.into());
        (settings.symmetry, settings.preference) = (self.symmetry.into(), Some(self.prefer.into()));
        (settings.ignore, settings.ignore_fixed) = (self.ignore.clone(), self.ignore_fixed);
        (settings.order, settings.events) = (self.order.clone(), self.events.clone());
        if let Some(Steering { distinct_on, minimal }) = steering {
            (settings.distinct_on, settings.minimal) = (distinct_on.clone(), *minimal);
        }
        settings
    }
}

/// The options that choose among a command's scenarios.
#[derive(Args)]
#[command(next_help_heading = "Problem")]
pub(crate) struct Steering {
    /// One scenario for each class of these signatures and fields, with the top-level signatures' atoms
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    distinct_on: Vec<String>,
    /// Only scenarios from which no atoms and tuples can be taken away to leave another
    #[arg(long)]
    minimal: bool,
}

impl Steering {
    pub(crate) fn is_given(&self) -> bool {
        self.minimal || !self.distinct_on.is_empty()
    }
}

/// The options of every run that ends by itself.
#[derive(Args)]
#[command(next_help_heading = "Run")]
pub(crate) struct Control {
    /// Only this size, or these sizes with both ends included; an end may be left out
    #[arg(long, value_name = "K|A..B", value_parser = |text: &str| parse_range(text, "size"))]
    pub(crate) size: Option<RangeInclusive<u32>>,
    /// Only traces of this length, or of these lengths, within the steps
    #[arg(long, value_name = "K|A..B", value_parser = |text: &str| parse_range(text, "length"))]
    pub(crate) length: Option<RangeInclusive<u32>>,
    /// Only the scenarios that agree with the partial instance in this file of JSON or XML
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Problem")]
    pub(crate) partial: Option<PathBuf>,
    /// Search on this many threads [default: all cores]
    #[arg(long, short, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,
    /// Stop after this long, keep what was printed and exit with 3
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub(crate) timeout: Option<Duration>,
    /// Print each signature's effective scope on standard error
    #[arg(long, short)]
    pub(crate) verbose: bool,
}

impl Control {
    pub(crate) fn threads(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }
}

/// The options of a run that goes through all scenarios.
#[derive(Args)]
#[command(next_help_heading = "Run")]
pub(crate) struct Enumeration {
    /// Stop after N scenarios
    #[arg(long, value_name = "N")]
    pub(crate) limit: Option<u64>,
    /// Take only part I, from 0, of N disjoint parts
    #[arg(long, value_name = "I/N")]
    pub(crate) shard: Option<Shard>,
    /// Reuse and resume the progress in this file, and save it there
    #[arg(long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub(crate) state: Option<PathBuf>,
    /// How scenarios are found
    #[arg(long, value_name = "NAME", default_value = "search")]
    strategy: StrategyName,
}

impl Enumeration {
    pub(crate) fn apply(&self, enumerator: Enumerator, control: &Control) -> Enumerator {
        let enumerator = enumerator
            .with_jobs(control.threads())
            .with_shard(self.shard.unwrap_or(Shard::ALL))
            .with_strategy(self.strategy.into());
        self.limit.into_iter().fold(enumerator, Enumerator::with_limit)
    }
}

/// Declares an option's values, each of which stands for the library's variant of the same name.
macro_rules! values {
    ($($name:ident for $target:ident { $($(#[$help:meta])* $variant:ident,)* })*) => {$(
        #[derive(Clone, Copy, ValueEnum)]
        pub(crate) enum $name { $($(#[$help])* $variant,)* }

        impl From<$name> for $target {
            fn from(name: $name) -> Self {
                match name { $($name::$variant => Self::$variant,)* }
            }
        }
    )*};
}

values! {
    SymmetryName for Symmetry {
        /// One scenario of each isomorphism class
        Exact,
        /// What Alloy's partial symmetry breaking leaves
        Alloy,
        /// Every labelling
        Off,
    }
    PreferenceName for Preference {
        /// Fewer atoms before more, and absent tuples before present ones
        Lean,
        /// Present atoms and tuples before absent ones
        Full,
    }
    OverflowName for Overflow {
        /// They wrap around
        Wrap,
        /// Scenarios that depend on one are left out
        Forbid,
    }
    StrategyName for Strategy {
        /// A backtracking search, in flat memory
        Search,
        /// The paper's loop, with a blocking clause for each scenario
        Blocking,
    }
}

fn parse_range(text: &str, what: &str) -> Result<RangeInclusive<u32>, String> {
    let number = |text: &str| text.parse().map_err(|_| format!("`{text}` is no {what}: write 3, or 2..5"));
    let end = |text: &str, open| if text.is_empty() { Ok(open) } else { number(text) };
    let range = match text.split_once("..") {
        Some((first, last)) => end(first, 0)?..=end(last, u32::MAX)?,
        None => number(text)?..=number(text)?,
    };
    if range.is_empty() { Err(format!("the first {what} is above the last")) } else { Ok(range) }
}

fn parse_steps(text: &str) -> Result<Steps, String> {
    let bound = text.parse::<u32>().ok().filter(|&most| most > 0).map(Steps::from);
    let steps = if text == "1.." { Some(Steps::from(1..)) } else { bound };
    steps.ok_or_else(|| "write the most states, from 1 on, or `1..` for every length".to_owned())
}

pub(crate) fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err("write a number of seconds, such as 30 or 0.5"),
    }
}
