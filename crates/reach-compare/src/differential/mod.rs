//! The differential test: random models, answered by Reach and by Alloy.

mod answers;
mod generate;
mod lasso;
mod shrink;

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use reach_ast::Overflow;
use tempfile::NamedTempFile;

use crate::alloy::{Alloy, End, Installation, Request};
use answers::{Answer, Respect};

/// For one tool on one model.
const TIME_LIMIT: Duration = Duration::from_secs(20);
/// Deep enough for every quantifier over relations that is generated.
const SKOLEM_DEPTH: u32 = 1;
/// How often Alloy may list each trace, or each instance with no symmetry breaking.
const REPEATS: u64 = 20;
/// Models that Reach refuses or finds no scenario of test less, so only one in this many is compared.
const TRIVIAL_SHARE: u64 = 3;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Compare these files, which may open only util modules, and generate nothing
    files: Vec<PathBuf>,
    /// Stop once this many models have been compared
    #[arg(long, default_value_t = 2000, value_name = "N")]
    models: u64,
    /// The seed of the first model; each further one has the next
    #[arg(long, default_value_t = 0, value_name = "N")]
    seed: u64,
    /// Skip a model of which Reach finds this many instances
    #[arg(long, default_value_t = 250, value_name = "N", value_parser = clap::value_parser!(u64).range(1..1 << 32))]
    instances: u64,
    /// Generate temporal models
    #[arg(long)]
    temporal: bool,
    /// Forbid integer overflow in both tools
    #[arg(long)]
    forbid_overflow: bool,
    /// How long to shrink each disagreeing model
    #[arg(long, default_value_t = 10, value_name = "SECONDS")]
    shrink: u64,
    /// Where disagreeing models are saved
    #[arg(long, default_value = "target/disagreements", value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    installation: Installation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    SameScenarios,
    SameWithoutSymmetryBreaking,
    BothFindNone,
    BothRefuse,
    Differ(Respect),
    SameShortestTrace,
    Skipped,
}

impl Outcome {
    fn of_agreement(reach: &Answer, alloy: &Answer) -> Self {
        match alloy {
            Answer::Listed(_) | Answer::TooMany { shortest: Some(_) }
                if matches!(reach, Answer::TooMany { .. }) =>
            {
                Self::SameShortestTrace
            }
            Answer::Listed(listing) if listing.classes.is_empty() => Self::BothFindNone,
            Answer::Listed(_) => Self::SameScenarios,
            Answer::TooMany { .. } => Self::Skipped,
            Answer::Refused(_) | Answer::Crashed(_) => Self::BothRefuse,
        }
    }
}

struct Judge<'a> {
    options: &'a Options,
    alloy: Alloy,
    file: NamedTempFile,
    tally: BTreeMap<Outcome, u64>,
}

/// Returns whether the tools agreed on every model.
pub(crate) fn run(options: &Options) -> Result<bool> {
    let (alloy, file) =
        (Alloy::new(&options.installation)?.for_small_models(), NamedTempFile::with_suffix(".als")?);
    let mut judge = Judge { options, alloy, file, tally: BTreeMap::new() };
    for file in &options.files {
        let text = fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
        judge.try_model(
            &file.file_stem().unwrap_or_default().to_string_lossy(),
            &text,
            &judge.reach(&text),
        )?;
    }
    let mut seed = options.seed;
    while options.files.is_empty() && judge.compared() < options.models {
        let text = generate::model(seed, options.temporal);
        let reach = judge.reach(&text);
        if !reach.is_trivial() || seed.is_multiple_of(TRIVIAL_SHARE) {
            judge.try_model(&format!("seed-{seed}"), &text, &reach)?;
        }
        seed = seed.wrapping_add(1);
        if seed.is_multiple_of(1000) {
            eprintln!("at seed {seed}, {} compared", judge.compared());
        }
    }
    println!("{} models compared", judge.compared());
    for (outcome, models) in &judge.tally {
        let meaning = match outcome {
            Outcome::SameScenarios => "have the same scenarios in both tools",
            Outcome::SameWithoutSymmetryBreaking => "have the same, but Alloy's symmetry breaking loses some",
            Outcome::BothFindNone => "have none in either",
            Outcome::BothRefuse => "are refused by both",
            Outcome::Differ(respect) => &format!("DISAGREE: {respect:?}"),
            Outcome::SameShortestTrace => "more have too many traces to list, and the same shortest length",
            Outcome::Skipped => "more were skipped as too large",
        };
        println!("{models:>8} {meaning}");
    }
    Ok(!judge.tally.keys().any(|outcome| matches!(outcome, Outcome::Differ(_))))
}

impl Judge<'_> {
    fn compared(&self) -> u64 {
        self.tally.range(..Outcome::SameShortestTrace).map(|(_, models)| models).sum()
    }

    fn try_model(&mut self, name: &str, text: &str, reach: &Answer) -> Result<()> {
        let (outcome, _) = self.compare(text, reach)?;
        *self.tally.entry(outcome).or_default() += 1;
        if let Outcome::Differ(respect) = outcome {
            self.save(name, text, reach, respect)?;
        }
        Ok(())
    }

    fn reach(&self, text: &str) -> Answer {
        let overflow = if self.options.forbid_overflow { Overflow::Forbid } else { Overflow::Wrap };
        answers::of_reach(text, overflow, self.options.instances, TIME_LIMIT)
    }

    /// Asks Alloy, and describes any difference.
    fn compare(&mut self, text: &str, reach: &Answer) -> Result<(Outcome, String)> {
        let is_temporal = text.contains("var ") || self.options.temporal;
        let limit = match reach {
            Answer::TooMany { shortest: None } => return Ok((Outcome::Skipped, String::new())),
            Answer::TooMany { .. } => 1,
            _ if is_temporal => self.options.instances * REPEATS,
            _ => self.options.instances,
        };
        fs::write(&self.file, text)?;
        let mut request = Request {
            limit: Some(limit),
            forbids_overflow: self.options.forbid_overflow,
            shows_instances: true,
            ..Request::new(self.file.path(), TIME_LIMIT.as_secs_f64())
        };
        let mut reply = self.alloy.ask(request)?;
        if is_temporal
            && matches!(&reply.end, End::Crashed(message) if message.contains("\"translation\" is null"))
        {
            // Alloy cannot go on from a trace that it found without solving.
            reply.end = End::Stopped;
        }
        let alloy = if matches!(&reply.end, End::Refused(message) if message.contains("not be skolemized")) {
            // Reach skolemizes deeper than Alloy's default. So can Alloy, but it then lists more witnesses.
            request.skolem_depth = SKOLEM_DEPTH;
            answers::of_alloy(self.alloy.ask(request)?)?.without_instances()
        } else {
            // Reach stayed below the limit, so reaching it is already a different answer.
            if reply.found == limit && limit > 1 {
                reply.end = End::Complete;
            }
            answers::of_alloy(reply)?
        };
        let Some((respect, details)) = answers::difference(reach, &alloy) else {
            return Ok((Outcome::of_agreement(reach, &alloy), String::new()));
        };
        if respect == Respect::ExactCounts {
            // If the formula comes out as constantly true, Kodkod breaks symmetries that a pinned order has
            // removed. Alloy lists 4 of the 8 scenarios of `open util/ordering[A] sig A {} sig B in A {}`.
            let unbroken =
                Request { symmetry: 0, limit: request.limit.map(|limit| limit * REPEATS), ..request };
            let unbroken = answers::of_alloy(self.alloy.ask(unbroken)?)?.without_instances();
            if matches!(unbroken, Answer::Listed(_)) && answers::difference(reach, &unbroken).is_none() {
                return Ok((Outcome::SameWithoutSymmetryBreaking, details));
            }
        }
        Ok((Outcome::Differ(respect), details))
    }

    fn save(&mut self, name: &str, text: &str, original: &Answer, respect: Respect) -> Result<()> {
        let small = shrink::shrink(text, Duration::from_secs(self.options.shrink), |text| {
            // Most deletions break the model, and Reach says so much sooner than Alloy.
            let reach = self.reach(text);
            let is_alike = match (original, &reach) {
                (Answer::Refused(before), Answer::Refused(now)) => {
                    without_position(before) == without_position(now)
                }
                _ => std::mem::discriminant(original) == std::mem::discriminant(&reach),
            };
            Ok(is_alike && self.compare(text, &reach)?.0 == Outcome::Differ(respect))
        })?;
        let (_, details) = self.compare(&small, &self.reach(&small))?;
        let lines: Vec<&str> = small.lines().filter(|line| !line.trim().is_empty()).collect();
        let report = format!("// {respect:?}: {}\n{}\n", details.replace('\n', " "), lines.join("\n"));
        let path = self.options.out.join(format!("{name}.shrunk.als"));
        fs::create_dir_all(&self.options.out)?;
        fs::write(self.options.out.join(format!("{name}.als")), text)?;
        fs::write(&path, &report)?;
        println!("{}\n{report}", path.display());
        Ok(())
    }
}

fn without_position(message: &str) -> &str {
    message.strip_prefix("<text>").and_then(|rest| rest.split_once(' ')).map_or(message, |(_, rest)| rest)
}
