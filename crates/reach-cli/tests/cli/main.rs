//! The binary, as a user calls it.

mod check;
mod count;
mod data;
mod errors;
mod list;
mod partial;
mod proofs;
mod released;
mod state;
mod steering;
#[cfg(unix)]
mod stopping;
mod themes;
mod traces;
mod verdicts;
mod why;

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// A few hundred scenarios, in two phases of each size.
const QUEUES: &str = "\
sig Queue { head: lone Job }
sig Job { next: lone Job }
run any {} for 3
run busy { some head } for 2
";

/// More scenarios than any test waits for.
const ENDLESS: &str = "sig A { r: set A } run {} for 12";

/// No scenario, and no short proof of that.
const PIGEONS: &str = "sig Hole {} sig Pigeon { at: some Hole } run { at in Pigeon lone -> Hole } for exactly 15 Pigeon, 14 Hole";

/// A working directory with `model.als` in it.
struct Project(TempDir);

impl Project {
    fn new(model: &str) -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        project.write("model.als", model);
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn files(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> = entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_reach"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).env("NO_COLOR", "1");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Outcome {
        self.command(arguments).output().unwrap().into()
    }

    /// The output of a call that must succeed and say nothing else.
    fn out(&self, arguments: &str) -> String {
        let outcome = self.run(arguments);
        assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""), "{arguments}");
        outcome.stdout
    }

    fn count(&self, options: &str) -> Value {
        let outcome = self.run(&format!("count model.als --format json {options}"));
        assert_eq!(outcome.status, Some(0), "{options}: {}", outcome.stderr);
        outcome.json()
    }

    /// Each call with all that it gives, for a snapshot.
    fn transcript(&self, calls: &[&str]) -> String {
        let entry = |call: &&str| {
            let Outcome { status, stdout, stderr } = self.run(call);
            let stderr: String =
                stderr.lines().map(|line| format!("! {line}").trim_end().to_owned() + "\n").collect();
            format!("$ reach {call}\n{stdout}{stderr}exit {}\n", status.unwrap())
        };
        calls.iter().map(entry).collect::<Vec<_>>().join("\n")
    }
}

#[derive(Debug)]
struct Outcome {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Outcome {
    fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// One key of each size in a count.
fn column(report: &Value, key: &str) -> Value {
    report["sizes"].as_array().unwrap().iter().map(|size| size[key].clone()).collect()
}

fn sorted(text: &str) -> Vec<&str> {
    let mut lines: Vec<&str> = text.lines().collect();
    lines.sort_unstable();
    lines
}
