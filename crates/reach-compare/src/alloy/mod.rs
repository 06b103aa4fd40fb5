//! The Alloy Analyzer in one warm JVM.
//!
//! The driver watches the clock between instances. Only a single solve that overruns costs a new JVM.

mod install;

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

pub(crate) use install::Installation;

/// How long the JVM may take to start, or to parse a model.
const PATIENCE: Duration = Duration::from_secs(120);
/// How long one solve may overrun the time limit before the JVM is killed.
const GRACE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) file: &'a Path,
    pub(crate) command: usize,
    pub(crate) scope: Option<u32>,
    /// Replaces a temporal command's steps with 1 to this many.
    pub(crate) steps: Option<u32>,
    pub(crate) solver: &'static str,
    pub(crate) limit: Option<u64>,
    pub(crate) seconds: f64,
    pub(crate) forbids_overflow: bool,
    pub(crate) shows_instances: bool,
    /// Under how many universal quantifiers Alloy skolemizes.
    pub(crate) skolem_depth: u32,
    /// The length of the symmetry-breaking predicates.
    pub(crate) symmetry: u32,
    /// Runs no command, and times the parsing and the checking of types instead.
    pub(crate) only_parses: bool,
}

impl<'a> Request<'a> {
    /// Counts the instances of the first command with MiniSat.
    pub(crate) fn new(file: &'a Path, seconds: f64) -> Self {
        Self {
            file,
            command: 0,
            scope: None,
            steps: None,
            solver: "minisat",
            limit: None,
            seconds,
            forbids_overflow: false,
            shows_instances: false,
            skolem_depth: 0,
            symmetry: 20,
            only_parses: false,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum End {
    Complete,
    /// By the limit on instances or on time.
    #[default]
    Stopped,
    Refused(String),
    Crashed(String),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Reply {
    pub(crate) end: End,
    pub(crate) found: u64,
    /// Translating and solving, without parsing.
    pub(crate) seconds: f64,
    pub(crate) seconds_to_first: f64,
    /// As `describe` in the driver writes them.
    pub(crate) instances: Vec<String>,
}

pub(crate) struct Alloy {
    class_path: OsString,
    flags: &'static [&'static str],
    jvm: Option<Jvm>,
}

impl Alloy {
    pub(crate) fn new(installation: &Installation) -> Result<Self> {
        Ok(Self { class_path: installation.class_path()?, flags: &[], jvm: None })
    }

    /// Sets the JVM up for many tiny models, on which its best compiler and its threads cost more than they save.
    pub(crate) fn for_small_models(self) -> Self {
        Self { flags: &["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"], ..self }
    }

    /// Whether the next request finds a JVM that has run before.
    pub(crate) fn is_warm(&self) -> bool {
        self.jvm.is_some()
    }

    pub(crate) fn ask(&mut self, request: Request<'_>) -> Result<Reply> {
        let mut jvm = self.jvm.take().map_or_else(|| Jvm::start(&self.class_path, self.flags), Ok)?;
        jvm.send(request)?;
        let (mut reply, mut clock) = (Reply::default(), None::<Instant>);
        let allowed = Duration::from_secs_f64(request.seconds) + GRACE;
        reply.end = loop {
            let wait = clock.map_or(PATIENCE, |start| allowed.saturating_sub(start.elapsed()));
            let line = match jvm.replies.recv_timeout(wait) {
                Ok(line) => line,
                Err(RecvTimeoutError::Timeout) => {
                    return Ok(Reply { seconds: reply.seconds.max(request.seconds), ..reply });
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return Ok(Reply { end: End::Crashed("the JVM died".to_owned()), ..reply });
                }
            };
            match line.split_once('\t') {
                Some(("instance", text)) => reply.instances.push(text.to_owned()),
                Some(("progress", text)) => {
                    let (found, seconds) =
                        text.split_once('\t').context("the driver's progress is garbled")?;
                    let is_first = reply.found == 0;
                    (reply.found, reply.seconds) = (found.parse()?, seconds.parse()?);
                    if is_first {
                        reply.seconds_to_first = reply.seconds;
                    }
                    clock.get_or_insert_with(Instant::now);
                }
                Some(("complete", _)) => break End::Complete,
                Some(("stopped", _)) => break End::Stopped,
                Some(("refused", message)) => break End::Refused(message.to_owned()),
                Some(("crashed", message)) => break End::Crashed(message.to_owned()),
                _ => bail!("the driver said {line:?}"),
            }
        };
        self.jvm = Some(jvm);
        Ok(reply)
    }
}

struct Jvm {
    process: Child,
    requests: ChildStdin,
    replies: Receiver<String>,
}

impl Jvm {
    fn start(class_path: &OsString, flags: &[&str]) -> Result<Self> {
        let mut process = Command::new("java")
            .args(flags)
            .args(["-Xss64m", "-Djava.awt.headless=true", "-cp"])
            .arg(class_path)
            .arg("Driver")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .context("cannot run java")?;
        let (requests, output) =
            process.stdin.take().zip(process.stdout.take()).context("java has no pipes")?;
        let (sender, replies) = mpsc::channel();
        thread::spawn(move || {
            let lines = BufReader::new(output).split(b'\n').map_while(Result::ok);
            let mut marked =
                lines.filter_map(|line| Some(String::from_utf8_lossy(line.strip_prefix(b"@")?).into()));
            marked.try_for_each(|line| sender.send(line))
        });
        let jvm = Self { process, requests, replies };
        jvm.replies.recv_timeout(PATIENCE).context("the driver did not start: it needs Java 17 or later")?;
        Ok(jvm)
    }

    fn send(&mut self, request: Request<'_>) -> Result<()> {
        let Request {
            command,
            solver,
            seconds,
            forbids_overflow,
            shows_instances,
            skolem_depth,
            symmetry,
            only_parses,
            ..
        } = request;
        let file = std::path::absolute(request.file)?;
        let file = file.to_str().filter(|file| !file.contains(['\t', '\n', '\r']));
        let file = file.with_context(|| format!("cannot pass the path {:?} to Alloy", request.file))?;
        let (scope, limit) = (request.scope.map_or(-1, i64::from), request.limit.unwrap_or(0));
        let steps = request.steps.map_or(-1, i64::from);
        let line = format!(
            "{file}\t{command}\t{scope}\t{solver}\t{limit}\t{seconds}\t\
             {forbids_overflow}\t{shows_instances}\t{skolem_depth}\t{symmetry}\t{steps}\t{only_parses}\n"
        );
        Ok(self.requests.write_all(line.as_bytes())?)
    }
}

impl Drop for Jvm {
    fn drop(&mut self) {
        // Both fail only if the process has gone already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
