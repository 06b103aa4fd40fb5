//! The time from an edit to its diagnostics in `reach lsp`, beside the time that Alloy takes to read the model.

use std::fs;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result};
use lsp_server::{Message, Notification, Request};
use reach_alloy::Document;
use serde_json::{Value, json};

use super::Bench;
use super::table::{Table, Time, grouped};
use crate::alloy;

const MODELS: usize = 5;
const EDITS: usize = 100;

/// So many readings of a model come first, for Java to compile its parser.
const WARMING: usize = 200;

/// The ends that the edits give the model in turn: a sound one, and one with a syntax error and an unknown name.
const ENDS: [&str; 2] = ["\nfact {}\n", "\nfact { some }\nfact { some NoSuchName }\n"];

pub(super) fn diagnostics(bench: &Bench<'_>) -> Result<Table> {
    let folder = bench.options.edited.clone().unwrap_or_default().canonicalize()?;
    let mut models = Vec::new();
    collect(&folder, &mut models)?;
    models.retain(|(_, path)| bench.options.selects(&path.to_string_lossy()));
    models.sort_by(|a, b| b.cmp(a));
    let columns = ["model", "bytes with its modules", "median", "slowest", "Alloy's median", "speed-up"];
    let mut table = Table::new("From an edit to its diagnostics, beside Alloy's warm parser", &columns);
    let mut analyzer = bench.analyzer()?;
    for (bytes, path) in models.iter().take(MODELS) {
        let label = path.strip_prefix(&folder)?.display().to_string();
        let text = reach_alloy::decode(&fs::read(path)?);
        let (mut server, mut ours) = (Server::start(bench.reach.binary(), path)?, Vec::new());
        let mut is_right = true;
        for version in 1..=EDITS {
            let start = Instant::now();
            let errors = server.edit(version, &(text.clone() + ENDS[version % 2]))?;
            ours.push(start.elapsed().as_secs_f64());
            is_right &= errors == 2 * (version % 2);
        }
        table.check(is_right, &label, format_args!("an edit has the wrong number of errors"));
        let request = alloy::Request { only_parses: true, ..alloy::Request::new(path, bench.options.cap) };
        let theirs = (0..WARMING + EDITS).map(|_| Ok(analyzer.ask(request)?.seconds));
        let (size, [median, slowest]) = (grouped(*bytes as u64), median_and_slowest(ours));
        match theirs.collect::<Result<Vec<f64>>>() {
            Ok(mut theirs) => {
                let [peer, _] = median_and_slowest(theirs.split_off(WARMING));
                table.row(&[&label, &size, &median, &slowest, &peer, &(peer / median)]);
            }
            Err(error) => {
                table.row(&[&label, &size, &median, &slowest, &"", &""]);
                table.summarize(format!("{label}: {error}"));
            }
        }
    }
    table.summarize(format!("Each has {EDITS} edits, and every second one has two errors."));
    Ok(table)
}

fn median_and_slowest(mut seconds: Vec<f64>) -> [Time; 2] {
    seconds.sort_by(f64::total_cmp);
    [seconds[seconds.len() / 2], seconds[seconds.len() - 1]].map(Time::whole)
}

/// The sound models in and below a folder, each with the bytes of its own files.
fn collect(folder: &Path, models: &mut Vec<(usize, PathBuf)>) -> Result<()> {
    for entry in folder.read_dir()? {
        let path = entry?.path();
        if path.is_dir() {
            collect(&path, models)?;
        } else if path.extension().is_some_and(|it| it == "als")
            && let Ok(document) = Document::from_file(&path)
        {
            let own = document.sources().iter().filter(|source| !source.is_built_in());
            models.push((own.map(|source| source.text().len()).sum(), path));
        }
    }
    Ok(())
}

/// `reach lsp`, with one file open.
struct Server {
    process: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    uri: String,
}

impl Server {
    fn start(reach: &Path, file: &Path) -> Result<Self> {
        let mut process =
            Command::new(reach).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (mut input, output) =
            process.stdin.take().zip(process.stdout.take()).context("it has no pipes")?;
        let greeting = json!({ "capabilities": { "textDocument": { "codeLens": {} } } });
        Message::from(Request::new(0.into(), "initialize".to_owned(), greeting)).write(&mut input)?;
        let uri = format!("file://{}", file.display()).replace('%', "%25");
        let mut server = Self { process, input, output: BufReader::new(output), uri };
        server.notify(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": server.uri, "version": 0, "text": "" } }),
        )?;
        server.errors(0)?;
        Ok(server)
    }

    /// Replaces the text, and waits for the number of its errors.
    fn edit(&mut self, version: usize, text: &str) -> Result<usize> {
        let document = json!({ "uri": self.uri, "version": version });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
        )?;
        self.errors(version)
    }

    fn notify(&mut self, method: &str, params: Value) -> Result<()> {
        Ok(Message::from(Notification { method: method.to_owned(), params }).write(&mut self.input)?)
    }

    fn errors(&mut self, version: usize) -> Result<usize> {
        loop {
            if let Message::Notification(it) =
                Message::read(&mut self.output)?.context("the server has ended")?
                && it.params["version"] == version
                && let Some(diagnostics) = it.params["diagnostics"].as_array()
            {
                return Ok(diagnostics.iter().filter(|diagnostic| diagnostic["severity"] == 1).count());
            }
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // Both fail only if the process has gone already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
