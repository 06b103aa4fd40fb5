//! What is benchmarked: the models of a folder, and the rows of an answers file.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use reach_alloy::Document;
use serde::Deserialize;

use super::Options;
use super::process::Call;
use crate::alloy::Request;

/// The scope of a command that names none.
const DEFAULT_SCOPE: u32 = 3;

/// The first command of a model, at one scope.
#[derive(Clone)]
pub(super) struct Case {
    pub(super) name: String,
    pub(super) file: PathBuf,
    /// The `N` of `for N`. A command that gives only single signatures a scope has none.
    pub(super) scope: Option<u32>,
    pub(super) is_raised: bool,
    pub(super) ignore: Option<String>,
    /// The total in `alloy` mode, from the answers file.
    pub(super) recorded: Option<u64>,
}

impl Case {
    /// In `alloy` mode, which gives the paper's numbers.
    pub(super) fn call(&self) -> Call {
        let call = Call::new(&self.file).with("--symmetry", "alloy");
        call.with_any("--scope", self.raised_scope()).with_any("--ignore", self.ignore.as_ref())
    }

    pub(super) fn raised_scope(&self) -> Option<u32> {
        self.scope.filter(|_| self.is_raised)
    }

    pub(super) fn raised_by(&self, atoms: u32) -> Option<Self> {
        Some(Self { scope: Some(self.scope? + atoms), is_raised: true, recorded: None, ..self.clone() })
    }

    pub(super) fn label(&self) -> String {
        self.scope.map_or_else(|| self.name.clone(), |scope| format!("{}, {scope}", self.name))
    }
}

/// One line of an answers file.
#[derive(Deserialize)]
pub(super) struct Row {
    /// Relative to the folder of the answers file, or to the nearest one above it that has the file.
    pub(super) file: String,
    #[serde(skip)]
    pub(super) path: PathBuf,
    #[serde(default)]
    pub(super) command: usize,
    pub(super) scope: Option<u32>,
    ignore: Option<String>,
    steps: Option<u32>,
    pub(super) satisfiable: Option<bool>,
    pub(super) unbounded: Option<bool>,
    pub(super) first: Option<u64>,
    pub(super) traces: Option<BTreeMap<String, u64>>,
    alloy: Option<BTreeMap<String, u64>>,
}

impl Row {
    pub(super) fn label(&self) -> String {
        format!("{}, {}", self.file, self.command)
    }

    pub(super) fn call(&self) -> Call {
        let call = Call::new(&self.path).with("--command", self.command).with_any("--scope", self.scope);
        call.with_any("--steps", self.steps).with_any("--ignore", self.ignore.as_ref())
    }

    pub(super) fn request(&self, cap: f64) -> Request<'_> {
        Request {
            command: self.command,
            scope: self.scope,
            steps: self.steps,
            ..Request::new(&self.path, cap)
        }
    }
}

pub(super) fn rows(answers: Option<&Path>) -> Result<Vec<Row>> {
    let Some(answers) = answers else { return Ok(Vec::new()) };
    let text = fs::read_to_string(answers).with_context(|| format!("cannot read {}", answers.display()))?;
    let folders = answers.canonicalize()?;
    let lines = text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty());
    let rows = lines.map(|(index, line)| {
        let place = || format!("{}:{}", answers.display(), index + 1);
        let row: Row = serde_json::from_str(line).with_context(place)?;
        let found = folders.ancestors().skip(1).find_map(|folder| folder.join(&row.file).canonicalize().ok());
        Ok(Row { path: found.unwrap_or_else(|| answers.with_file_name(&row.file)), ..row })
    });
    rows.collect()
}

pub(super) fn in_folder(options: &Options) -> Result<Vec<Case>> {
    let Some(folder) = &options.models else { return Ok(Vec::new()) };
    let rows = rows(options.answers.as_deref())?;
    let entries = fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    let mut files = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "als"));
    files.sort_by_key(|file| file.to_string_lossy().to_lowercase());
    for flag in &options.ignore {
        let is_known = |(name, _)| files.iter().any(|file| stem(file) == name);
        ensure!(
            flag.split_once('=').is_some_and(is_known),
            "--ignore {flag} does not start with a model and `=`"
        );
    }
    files.retain(|file| options.selects(&file.to_string_lossy()));
    ensure!(!files.is_empty(), "no model in {} is selected", folder.display());

    let mut cases = Vec::new();
    for file in files {
        let (name, file) = (stem(&file), file.canonicalize()?);
        let rows = || rows.iter().filter(|row| row.path == file && row.command == 0);
        let flagged = options.ignore.iter().find_map(|flag| flag.strip_prefix(&name)?.strip_prefix('='));
        let ignore = flagged.map(str::to_owned).or_else(|| rows().find_map(|row| row.ignore.clone()));
        let written = Document::from_file(&file)?.command(0)?.scope;
        let scope = written.overall.or(written.sigs.is_empty().then_some(DEFAULT_SCOPE));
        let own = Case { name, file: file.clone(), scope, is_raised: false, ignore, recorded: None };
        let raised = own.raised_by(2);
        for case in [own].into_iter().chain(raised) {
            let counts =
                rows().filter(|row| row.scope.or(scope) == case.scope).find_map(|row| row.alloy.as_ref());
            cases.push(Case { recorded: counts.map(|counts| counts.values().sum()), ..case });
        }
    }
    Ok(cases)
}

/// The file and the command of `FILE[#INDEX]`.
pub(super) fn file_and_command(entry: &str) -> (&Path, &str) {
    let (file, command) = entry.rsplit_once('#').unwrap_or((entry, "0"));
    (Path::new(file), command)
}

pub(super) fn stem(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
