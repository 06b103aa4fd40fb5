//! Times whole runs of the `reach` binary.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{ChildStdout, Command, Output, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use super::table::{Count, Time};

const MOST_RUNS: usize = 100;
/// A run is repeated until its repeats have taken this long.
const ENOUGH_SECONDS: f64 = 1.0;
const EXIT_FAILED_CHECK: i32 = 1;
const EXIT_AT_LIMIT: i32 = 3;

/// A model and its options. A flag has an empty value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Call {
    file: PathBuf,
    options: BTreeMap<&'static str, String>,
}

impl Call {
    pub(super) fn new(file: &Path) -> Self {
        Self { file: file.to_owned(), options: BTreeMap::new() }
    }

    pub(super) fn with(&self, option: &'static str, value: impl ToString) -> Self {
        self.with_any(option, Some(value))
    }

    pub(super) fn with_any(&self, option: &'static str, value: Option<impl ToString>) -> Self {
        let mut call = self.clone();
        call.options.extend(value.map(|value| (option, value.to_string())));
        call
    }
}

#[derive(Deserialize)]
struct Report {
    total: u64,
    sizes: Vec<SizeReport>,
}

#[derive(Deserialize)]
struct SizeReport {
    count: u64,
    #[serde(default)]
    reused: bool,
}

pub(super) struct Reach {
    binary: PathBuf,
    cap: f64,
    /// Suites share their measurements.
    counts: RefCell<BTreeMap<Call, Count>>,
}

impl Reach {
    pub(super) fn new(binary: PathBuf, cap: f64) -> Result<Self> {
        ensure!(
            binary.is_file(),
            "{} is missing: run `cargo build --release -p reach-cli`",
            binary.display()
        );
        Ok(Self { binary: binary.canonicalize()?, cap, counts: RefCell::default() })
    }

    pub(super) fn binary(&self) -> &Path {
        &self.binary
    }

    /// The best of several runs of `count`.
    pub(super) fn count(&self, call: &Call) -> Result<Count> {
        if let Some(&count) = self.counts.borrow().get(call) {
            return Ok(count);
        }
        let count = best_of(|| self.count_once(call), |count| count.time)?;
        self.counts.borrow_mut().insert(call.clone(), count);
        Ok(count)
    }

    pub(super) fn count_once(&self, call: &Call) -> Result<Count> {
        let (output, time) = timed(self.arguments(&mut Command::new(&self.binary), "count", call))?;
        let report: Report = serde_json::from_slice(&output.stdout).with_context(|| {
            format!("{call:?} gave no report: {}", String::from_utf8_lossy(&output.stderr))
        })?;
        let reused = report.sizes.iter().filter(|size| size.reused).map(|size| size.count).sum();
        Ok(Count { total: report.total, reused, time })
    }

    /// The best of several runs of each of two calls of `count`.
    pub(super) fn count_both(&self, calls: [&Call; 2]) -> Result<[Count; 2]> {
        best_of_each(|side| self.count_once(calls[side]), |count| count.time)
    }

    /// One run of `check` on one command: whether it has a scenario, if that was decided, and the time.
    pub(super) fn check(&self, call: &Call) -> Result<(Option<bool>, Time)> {
        let (output, time) = timed(self.arguments(&mut Command::new(&self.binary), "check", call))?;
        let verdict: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        let is_found = !verdict["scenario"].is_null() || !verdict["too_long"].is_null();
        ensure!(time.is_capped || verdict["passed"].is_boolean(), "{call:?} gave no verdict");
        // A run that is stopped with a scenario in hand has decided the command.
        let is_capped = time.is_capped && !is_found;
        Ok(((!is_capped).then_some(is_found), Time { is_capped, ..time }))
    }

    /// One run with just these arguments.
    pub(super) fn costed(&self, arguments: &[String]) -> Result<Cost> {
        costed(&self.binary, &[arguments, &["--timeout".to_owned(), self.cap.to_string()]].concat())
    }

    /// The best of several runs of `list`.
    pub(super) fn list(&self, call: &Call) -> Result<Time> {
        best_of(|| self.write_once("list", call), |&time| time)
    }

    /// One run, into the null device.
    pub(super) fn write_once(&self, verb: &str, call: &Call) -> Result<Time> {
        Ok(timed(self.arguments(&mut Command::new(&self.binary), verb, call).stdout(Stdio::null()))?.1)
    }

    /// The best of several times from the start of the process to its first line, if it prints any.
    pub(super) fn first_scenario(&self, call: &Call) -> Result<Option<Time>> {
        let run = || {
            let start = Instant::now();
            read_output(self.arguments(&mut Command::new(&self.binary), "list", call), |output| {
                let bytes = BufReader::new(output).skip_until(b'\n')?;
                Ok((bytes > 0, Time::whole(start.elapsed().as_secs_f64())))
            })
        };
        let (has_scenario, time) = best_of(run, |&(_, time)| time)?;
        Ok(has_scenario.then_some(time))
    }

    pub(super) fn listing_hash(&self, call: &Call) -> Result<u64> {
        read_output(self.arguments(&mut Command::new(&self.binary), "list", call), |output| {
            let mut hasher = DefaultHasher::new();
            for line in BufReader::new(output).split(b'\n') {
                hasher.write(&line?);
            }
            Ok(hasher.finish())
        })
    }

    pub(super) fn aiger(&self, call: &Call, file: fs::File) -> Result<()> {
        timed(self.arguments(&mut Command::new(&self.binary), "aiger", call).stdout(file)).map(drop)
    }

    /// The peak MiB of `count` or `check`, from a run of its own.
    pub(super) fn peak(&self, verb: &str, call: &Call) -> Result<f64> {
        self.under_gnu_time(verb, call, |mut output| Ok(output.read_to_end(&mut Vec::new()).map(drop)?))
    }

    /// The peak MiB of `list` while a reader takes 400 kB a second, and then hangs up.
    pub(super) fn peak_with_slow_reader(&self, call: &Call, seconds: f64) -> Result<f64> {
        self.under_gnu_time("list", call, |mut output| {
            let start = Instant::now();
            while start.elapsed().as_secs_f64() < seconds && output.read(&mut [0; 4000])? > 0 {
                thread::sleep(Duration::from_millis(10));
            }
            Ok(())
        })
    }

    fn under_gnu_time(
        &self,
        verb: &str,
        call: &Call,
        read: impl FnOnce(ChildStdout) -> Result<()>,
    ) -> Result<f64> {
        let run = |command: &mut Command| read_output(self.arguments(command, verb, call), read);
        Ok(measured(&self.binary, run)?.1.mebibytes)
    }

    fn arguments<'a>(&self, command: &'a mut Command, verb: &str, call: &Call) -> &'a mut Command {
        let format = if matches!(verb, "count" | "check") { "json" } else { "jsonl" };
        command.arg(verb).arg(&call.file).args(["--timeout", &self.cap.to_string()]);
        command.args(["--format", format].into_iter().filter(|_| verb != "aiger"));
        command.args(
            call.options.iter().flat_map(|(&option, value)| [option, value]).filter(|it| !it.is_empty()),
        )
    }
}

/// Repeats a short run, and keeps the fastest.
pub(super) fn best_of<T>(mut run: impl FnMut() -> Result<T>, time: impl Fn(&T) -> Time) -> Result<T> {
    best_of_each(|_| run(), time).map(|[best]| best)
}

/// As [`best_of`], for several runs that take turns.
pub(super) fn best_of_each<T, const N: usize>(
    run: impl FnMut(usize) -> Result<T>,
    time: impl Fn(&T) -> Time,
) -> Result<[T; N]> {
    Ok(take_turns(ENOUGH_SECONDS, run, time)?.map(|mut runs| runs.swap_remove(0)))
}

/// At least one run of each side, fastest first. They take turns, so that a machine's slow spells fall on them all.
pub(super) fn take_turns<T, const N: usize>(
    seconds_each: f64,
    mut run: impl FnMut(usize) -> Result<T>,
    time: impl Fn(&T) -> Time,
) -> Result<[Vec<T>; N]> {
    let (start, mut sides) = (Instant::now(), std::array::from_fn(|_| Vec::new()));
    for _ in 0..MOST_RUNS {
        for (side, runs) in sides.iter_mut().enumerate() {
            runs.push(run(side)?);
        }
        let is_capped = sides.iter().flatten().any(|run| time(run).is_capped);
        if is_capped || start.elapsed().as_secs_f64() > seconds_each * N as f64 {
            break;
        }
    }
    sides.iter_mut().for_each(|runs| runs.sort_by(|a, b| time(a).seconds.total_cmp(&time(b).seconds)));
    Ok(sides)
}

pub(super) fn timed(command: &mut Command) -> Result<(Output, Time)> {
    let start = Instant::now();
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    let seconds = start.elapsed().as_secs_f64();
    let is_capped = is_capped(command, &output)?;
    Ok((output, Time { seconds, is_capped }))
}

/// What a process printed, and what it took.
pub(super) struct Cost {
    pub(super) report: serde_json::Value,
    pub(super) time: Time,
    /// Of all its threads together.
    pub(super) processor: Time,
    pub(super) mebibytes: f64,
}

pub(super) fn costed(program: &Path, arguments: &[String]) -> Result<Cost> {
    let ((output, time), usage) = measured(program, |command| timed(command.args(arguments)))?;
    Ok(Cost {
        report: serde_json::from_slice(&output.stdout).unwrap_or_default(),
        time,
        processor: Time { seconds: usage.processor_seconds, ..time },
        mebibytes: usage.mebibytes,
    })
}

struct Usage {
    processor_seconds: f64,
    mebibytes: f64,
}

/// Has `run` complete and run a call of the program under GNU time.
fn measured<T>(program: &Path, run: impl FnOnce(&mut Command) -> Result<T>) -> Result<(T, Usage)> {
    let (record, mut command) = (tempfile::NamedTempFile::new()?, Command::new("time"));
    command.args(["--format", "%U %S %M", "--output"]).arg(record.path()).arg(program);
    let outcome = run(&mut command).context("this needs GNU time")?;
    let figures = fs::read_to_string(&record)?;
    let figures = figures.lines().last().unwrap_or_default().split(' ').map(str::parse);
    let [user, system, kibibytes] = figures.collect::<Result<Vec<f64>, _>>()?[..] else {
        bail!("GNU time gave no figures")
    };
    // GNU time counts in hundredths.
    Ok((outcome, Usage { processor_seconds: (user + system).max(0.01), mebibytes: kibibytes / 1024.0 }))
}

/// Hands standard output to a reader, which may close it early.
fn read_output<T>(command: &mut Command, read: impl FnOnce(ChildStdout) -> Result<T>) -> Result<T> {
    let child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
    let mut child = child.with_context(|| format!("cannot run {command:?}"))?;
    let result = child.stdout.take().context("the process has no output").and_then(read);
    is_capped(command, &child.wait_with_output()?)?;
    result
}

fn is_capped(command: &Command, output: &Output) -> Result<bool> {
    match output.status.code() {
        Some(0) => Ok(false),
        Some(EXIT_FAILED_CHECK) if command.get_args().any(|verb| verb == "check") => Ok(false),
        Some(EXIT_AT_LIMIT) => Ok(true),
        _ => bail!("{command:?} ended with {}: {}", output.status, String::from_utf8_lossy(&output.stderr)),
    }
}
