//! `reach check`.

mod board;
mod line;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::thread;

use clap::{Args, ValueHint};
use reach::Outcome;
use reach::enumerate::Threads;

use self::board::{Board, PARTIAL};
use self::line::{Entry, Format};
use crate::failure::{Failure, Status};
use crate::goals::Goals;
use crate::lock;
use crate::options::{Control, Selection};
use crate::problem::{self, Warner, denied};
use crate::watch::Watch;

/// So many commands more than there are threads may be under way, and take turns. Each keeps its formula in memory.
const WAITING: usize = 6;

const EXAMPLES: &str = "\
Examples:
  reach check model.als
  reach check models/*.als
  reach check model.als --command noCycles --scope 8 --timeout 60
  reach check model.als --any --format json
  reach check model.als --steps 20 --length-first
  reach check model.als --steps 1.. --invariant
  reach check model.als --format xml --out counterexamples";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The form of the output
    #[arg(long, default_value = "text")]
    format: Format,
    /// Write one file for each scenario or counterexample into this folder (xml, dot); no file is overwritten
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// Give a trace of the least length, as Alloy does, and only then of the least size
    #[arg(long)]
    length_first: bool,
    /// Take the first scenario or counterexample that is found, and look for no smaller one
    #[arg(long, conflicts_with = "length_first")]
    any: bool,
    /// Print the proof of each command that holds for every length as an inductive invariant, in Alloy
    #[arg(long)]
    invariant: bool,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    goals: Goals,
    /// More files, checked with the same options
    #[arg(value_hint = ValueHint::FilePath, help_heading = None)]
    more: Vec<PathBuf>,
    #[command(flatten)]
    control: Control,
}

pub(crate) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let Arguments { format, out, selection, more, control, .. } = arguments;
    if out.is_some() && !matches!(format, Format::Xml | Format::Dot) {
        return Err(Failure::new(Status::Bad, "--out needs --format xml or --format dot"));
    }
    let board = Arc::new(Mutex::new(Board::new(*format, out.clone(), Warner::new(selection))));
    let unfinished = board.clone();
    let watch = Watch::start(control.timeout, PARTIAL, move || lock(&unfinished).give_up());
    lock(&board).progress = watch.progress.clone();
    let threads = Threads::new(control.threads());
    for path in [&selection.model].into_iter().chain(more) {
        let entries = entries(path, arguments, &watch, &threads);
        lock(&board).entries.extend(entries);
    }
    lock(&board).flush();

    let work = || {
        for (index, pending) in std::iter::from_fn(|| lock(&board).take()) {
            let outcome = pending.decide_with(|so_far| lock(&board).post(index, so_far.clone(), false));
            if arguments.invariant && outcome.is_decided() && !outcome.is_found() {
                explain(&board, index, &outcome);
            }
            let mut board = lock(&board);
            board.post(index, outcome, true);
            if board.is_closed {
                watch.cancel().cancel();
            }
        }
    };
    let workers = lock(&board).entries.len().min(control.threads().saturating_add(WAITING));
    thread::scope(|scope| {
        // If the system grants no thread, this one does the work.
        (1..workers).for_each(|_| drop(thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, work)));
        work();
    });
    let board = lock(&board);
    Ok(board.status.max(board.stop.map_or(Status::Done, |it| Failure::stopped(it).leaving(PARTIAL).report())))
}

/// Gives the entry of a command that has no scenario its invariant. The verdict stands if that is stopped.
fn explain(board: &Mutex<Board>, index: usize, outcome: &Outcome) {
    let note = |cause: &str| Some(Err(format!("no invariant is shown: {cause}")));
    let problem = {
        let entry = &mut lock(board).entries[index];
        (entry.outcome, entry.invariant) = (Some(outcome.clone()), note("the run was stopped"));
        entry.spec.clone().zip(entry.enumerator.clone())
    };
    let invariant = match problem.filter(|_| outcome.is_for_every_length()) {
        None => note("only a temporal command under `--steps 1..` has one"),
        Some((spec, enumerator)) => match spec.invariant(&enumerator) {
            Ok(lines) => Some(Ok(lines)),
            Err(reach::Error::NoInvariant(cause)) => note(cause),
            Err(error) => note(&error.to_string()),
        },
    };
    lock(board).entries[index].invariant = invariant;
}

/// The chosen commands of a file. A bad option is one error, and not one for each command.
fn entries(path: &Path, arguments: &Arguments, watch: &Watch, threads: &Threads) -> Vec<Entry> {
    let Arguments { selection, control, more, .. } = arguments;
    let mut settings = selection.settings(None);
    (settings.length_first, settings.any) = (arguments.length_first, arguments.any);
    let (spec, chosen) = match problem::read(path, selection, Some(&arguments.goals), settings, control) {
        Ok(read) => read,
        Err(failure) => {
            return vec![Entry {
                failure: Some((String::new(), failure)),
                is_done: true,
                ..Entry::default()
            }];
        }
    };
    let entry = |index| {
        let file = (!more.is_empty()).then(|| path.display().to_string());
        let mut entry = Entry { file, spec: Some(spec.clone()), index, ..Entry::default() };
        match problem::prepare(&spec, index, control) {
            Ok(enumerator) => {
                let mut efforts = enumerator.efforts();
                efforts.aside *= u32::from(!selection.no_warnings);
                let enumerator =
                    enumerator.with_cancel(watch.cancel()).with_threads(threads).with_efforts(efforts);
                let pending = Outcome::pending(&spec, &enumerator);
                if Warner::new(selection).denies(pending.warnings()) {
                    entry.failure = Some(("its warnings are denied".to_owned(), denied(&entry.title())));
                }
                entry.notes = problem::notes(&spec, &enumerator, true, control);
                (entry.enumerator, entry.outcome) = (Some(enumerator), Some(pending));
            }
            Err(failure) => entry.failure = Some(failure),
        }
        Entry { is_done: entry.failure.is_some(), ..entry }
    };
    chosen.map_or(0..spec.document().commands().len(), |index| index..index + 1).map(entry).collect()
}
