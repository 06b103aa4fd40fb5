//! Whole models beside an oracle: with a name of its own for each symbol, a model must lower to the same terms.
//!
//! `MODELS=FOLDER` tries the models in that folder instead of the examples.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use reach_alloy::{Analysis, Document, FileSystem, Loader, Reader, Severity, SymbolKind};
use reach_ast::{ExprKind, Term};

/// Files on disk, some of which have been edited.
struct Edited(BTreeMap<PathBuf, String>);

impl Loader for Edited {
    fn load(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        let edited = self.0.get(&self.canonical(path));
        edited.map_or_else(|| FileSystem.load(path), |text| Ok(Some(text.clone().into())))
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        FileSystem.canonical(path)
    }

    fn search(&self, folder: &Path, depth: usize, file_name: &str) -> Vec<PathBuf> {
        FileSystem.search(folder, depth, file_name)
    }
}

fn models() -> Vec<PathBuf> {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/models");
    let (mut pending, mut found) = (vec![env::var_os("MODELS").map_or(examples, PathBuf::from)], Vec::new());
    while let Some(path) = pending.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => pending.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => found.extend(path.extension().is_some_and(|end| end == "als").then_some(path)),
        }
    }
    assert!(!found.is_empty());
    found.sort();
    found
}

/// Gives a suffix to each symbol of the user's, but for those that share a name in a macro.
fn renamed(analysis: &Analysis) -> Reader {
    let (sources, mentions) = (analysis.sources(), analysis.mentions());
    let shared = mentions.windows(2).filter(|pair| pair[0].0 == pair[1].0);
    let shared = Vec::from_iter(shared.flatten().map(|&(_, symbol)| symbol));
    let mut texts = BTreeMap::from_iter(
        sources.iter().filter_map(|it| Some((it.path()?.to_owned(), it.text().to_owned()))),
    );
    for &(span, index) in mentions.iter().rev() {
        let symbol = &analysis.symbols()[index];
        let is_own = sources[symbol.span.file as usize].path().is_some();
        if is_own && symbol.kind != SymbolKind::Module && !shared.contains(&index) {
            let text = texts.get_mut(sources[span.file as usize].path().unwrap()).unwrap();
            text.insert_str(span.start as usize, &format!("n{index}_"));
        }
    }
    Reader::new().with_loader(Edited(texts))
}

/// The signatures and the fields that the terms name, by number.
fn relations(document: &Document) -> Vec<(bool, usize)> {
    let commands = Vec::from_iter((0..document.commands().len()).flat_map(|index| document.command(index)));
    let roots = document.model().terms().chain(commands.iter().map(|command| Term::from(&command.formula)));
    let kinds = Term::descendants(roots).filter_map(Term::expr_kind);
    let numbers = kinds.filter_map(|kind| match kind {
        ExprKind::Sig(sig) => Some((true, sig.index())),
        ExprKind::Field(field) => Some((false, field.index())),
        _ => None,
    });
    numbers.collect()
}

#[test]
fn a_model_with_every_name_changed_means_the_same() {
    let mut faults = Vec::new();
    for path in models() {
        let (analysis, read) = (Reader::new().analyze(&path), Document::from_file(&path));
        let first = analysis.diagnostics().first().filter(|it| it.severity() == Severity::Error);
        assert_eq!(first, read.as_ref().err().map(|error| error.first()), "{path:?}");
        // The names of meta signatures are made of others.
        let Some(document) = read.ok().filter(|it| it.model().sig_named("sig$").is_none()) else { continue };
        assert_eq!(analysis.diagnostics(), document.warnings(), "{path:?}");
        // An overloaded name whose every meaning is empty has none of them.
        if document.warnings().iter().any(|warning| warning.message() == "this is always empty") {
            continue;
        }
        let reader = renamed(&analysis);
        match reader.read_file(&path) {
            Err(error) => faults.push(format!("{error:?}")),
            Ok(other) if relations(&other) != relations(&document) => {
                faults.push(format!("{path:?} differs"))
            }
            Ok(_) if !reader.analyze(&path).is_renaming_of(&analysis) => {
                faults.push(format!("{path:?} is refused"))
            }
            Ok(_) => {}
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
