//! Finds, decodes and parses files. Each is read once, however often it is opened.

use std::path::{Component, Path, PathBuf};

use bumpalo::Bump;
use reach_ast::Span;

use super::lookup::{advice, closest};
use crate::decode::{Markdown, decode};
use crate::diagnostic::Fallible;
use crate::source::Origin;
use crate::syntax::{Dialect, File, Name, Parser};
use crate::{Diagnostic, DiagnosticKind, Loader, Source, limits};

macro_rules! built_in {
    ($($name:literal),*) => { [$((concat!("util/", $name), include_str!(concat!("../../util/", $name, ".als")))),*] };
}

const BUILT_IN: [(&str, &str); 11] = built_in![
    "boolean", "graph", "integer", "natural", "ordering", "relation", "seqrel", "sequence", "sequniv",
    "ternary", "time"
];

pub(crate) struct Files<'s> {
    arena: &'s Bump,
    loader: &'s dyn Loader,
    pub(super) dialect: Dialect,
    pub(crate) sources: Vec<Source>,
    /// The tree of each source.
    pub(super) trees: Vec<File<'s>>,
    /// Those that leave something to read, in the order met.
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// The paths asked for so far, each with its file if there is one.
    asked: rustc_hash::FxHashMap<PathBuf, Option<usize>>,
    bytes: usize,
}

impl<'s> Files<'s> {
    pub(crate) fn new(arena: &'s Bump, loader: &'s dyn Loader, dialect: Dialect) -> Self {
        let (sources, trees, errors, warnings, asked) = Default::default();
        Self { arena, loader, dialect, sources, trees, errors, warnings, asked, bytes: 0 }
    }

    /// Adds a user's file, and gives its number.
    pub(crate) fn add(&mut self, name: String, origin: Origin, bytes: &[u8]) -> Fallible<usize> {
        self.bytes += bytes.len();
        if self.bytes > limits::FILE_SIZE {
            let message = format!("{name} takes the model past the limit of {} MiB", limits::FILE_SIZE >> 20);
            return Err(Diagnostic::error(DiagnosticKind::Limit, None, message));
        }
        let text = decode(bytes);
        let is_markdown = Path::new(&name).extension().is_some_and(|end| end.eq_ignore_ascii_case("md"));
        let markdown = (is_markdown || text.starts_with("---\n")).then(|| Markdown::new(&text));
        let Some(markdown) = markdown.filter(|markdown| is_markdown || markdown.has_blocks) else {
            return Ok(self.parse(Source::new(name, origin, text, None)));
        };
        if !markdown.has_blocks {
            let error = Diagnostic::error(DiagnosticKind::File, None, format!("{name} holds no model"));
            return Err(error.with_help("in Markdown, a model starts after a line that is exactly ```alloy"));
        }
        for line in markdown.near_misses {
            let span =
                Span { file: self.sources.len() as u32, start: line.start as u32, end: line.end as u32 };
            let warning = Diagnostic::redundant(span, "this block is not part of the model");
            self.warnings.push(
                warning
                    .with_help("to include it, make this line exactly ```alloy")
                    .with_replacement("```alloy"),
            );
        }
        Ok(self.parse(Source::new(name, origin, text, Some(markdown.code))))
    }

    fn parse(&mut self, source: Source) -> usize {
        let file = self.sources.len();
        self.sources.push(source.clone());
        let whole = Span { file: file as u32, start: 0, end: source.code().len() as u32 };
        let (tree, errors) = Parser::new(self.arena, source.code(), whole, self.dialect).file();
        self.trees.push(tree);
        self.errors.extend(errors);
        file
    }

    /// The file that `open module` means in another file.
    pub(super) fn open(&mut self, opener: usize, module: Name<'_>) -> Fallible<usize> {
        let source = self.sources[opener].clone();
        let own_name = self.trees[opener].name.map_or("", |name| name.text);
        let stem = locate(source.path().unwrap_or(Path::new(source.name())), own_name, module.text);
        for extension in ["als", "md"] {
            if !source.is_built_in()
                && let Some(file) = self.load(stem.with_extension(extension), module.span)?
            {
                return Ok(file);
            }
        }
        if module.text.starts_with("examples/") || module.text.starts_with("book/") {
            return self.find_example(&source, module);
        }
        let Some((_, text)) = BUILT_IN.iter().find(|(name, _)| *name == module.text) else {
            let mut variants = ["als", "md"]
                .into_iter()
                .filter_map(|end| self.loader.case_variant(&stem.with_extension(end)));
            let error = missing(module);
            return Err(
                match (variants.next(), closest(module.text, BUILT_IN.iter().map(|(name, _)| *name))) {
                    (Some(path), _) => error
                        .with_help(format!("there is a file {}, whose name differs in case", display(&path))),
                    (_, Some(name)) => error.with_help(advice(name)).with_replacement(name),
                    _ => {
                        error.with_help(format!("there is no file {}", display(&stem.with_extension("als"))))
                    }
                },
            );
        };
        let name = format!("{}.als", module.text);
        match self.sources.iter().position(|source| source.is_built_in() && source.name() == name) {
            Some(file) => Ok(file),
            None => Ok(self.parse(Source::new(name, Origin::BuiltIn, (*text).to_owned(), None))),
        }
    }

    /// Alloy falls back on the example models in its jar. They are not Reach's to ship, but a collection that opens
    /// one often holds a copy in a folder of its own, which its `module` line identifies.
    fn find_example(&mut self, opener: &Source, module: Name<'_>) -> Fallible<usize> {
        let opener = opener.path().unwrap_or(Path::new(opener.name()));
        let (depth, last) =
            (module.text.matches('/').count(), module.text.rsplit('/').next().unwrap_or_default());
        let mut copies = self.loader.search(&above(opener, depth), depth, &format!("{last}.als"));
        copies.retain(|path| {
            let bytes =
                self.loader.load(path).ok().flatten().filter(|bytes| bytes.len() <= limits::FILE_SIZE);
            let (text, arena) = (decode(&bytes.unwrap_or_default()), Bump::new());
            [Dialect::Alloy6, Dialect::Alloy5].into_iter().any(|dialect| {
                let (tree, errors) =
                    Parser::new(&arena, &text, Span { file: 0, start: 0, end: 0 }, dialect).file();
                errors.is_empty() && tree.name.is_some_and(|name| name.text == module.text)
            })
        });
        if let [only] = &copies[..]
            && let Some(file) = self.load(only.clone(), module.span)?
        {
            let message = format!("reading `{}` from {}", module.text, self.sources[file].name());
            let help = "Alloy would take its own copy of this example; this is the one nearby that has the same `module` line";
            self.warnings
                .push(Diagnostic::warning(DiagnosticKind::Module, module.span, message).with_help(help));
            return Ok(file);
        }
        let help = format!("Alloy's example models are not built in; put a copy at {}.als", module.text);
        Err(missing(module).with_help(help))
    }

    fn load(&mut self, path: PathBuf, opened_at: Span) -> Fallible<Option<usize>> {
        if let Some(&file) = self.asked.get(&path) {
            return Ok(file);
        }
        let bytes = self.loader.load(&path).map_err(|error| {
            Diagnostic::error(
                DiagnosticKind::File,
                opened_at,
                format!("cannot read {}: {error}", display(&path)),
            )
        })?;
        let add = |bytes: Vec<u8>| {
            let path = self.loader.canonical(&path);
            let known = self.sources.iter().position(|source| source.path() == Some(&path));
            known.map_or_else(|| self.add(display(&path), Origin::File(path), &bytes), Ok)
        };
        let file = bytes.map(add).transpose()?;
        self.asked.insert(path, file);
        Ok(file)
    }
}

/// A path from the working directory, if it lies there.
fn display(path: &Path) -> String {
    let relative = std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok());
    relative.unwrap_or(path).display().to_string()
}

/// Where a module lies, without an extension. The opener's own name says how far below the root of the module
/// tree its file is: `module a/b/c` in `x/a/b/c.als` finds `a/d` at `x/a/d`.
fn locate(opener: &Path, mut own_name: &str, mut module: &str) -> PathBuf {
    while let (Some((own_folder, own_rest)), Some((folder, rest))) =
        (own_name.split_once('/'), module.split_once('/'))
        && own_folder == folder
    {
        (own_name, module) = (own_rest, rest);
    }
    let mut path = above(opener, own_name.matches('/').count());
    path.extend(module.split('/'));
    path
}

/// The folder that lies some levels above the folder of a file.
fn above(file: &Path, levels: usize) -> PathBuf {
    let mut path = file.parent().unwrap_or(Path::new("")).to_owned();
    for _ in 0..levels {
        if matches!(path.components().next_back(), Some(Component::Normal(_) | Component::RootDir)) {
            path.pop();
        } else {
            path.push(Component::ParentDir);
        }
    }
    path
}

fn missing(module: Name<'_>) -> Diagnostic {
    Diagnostic::error(
        DiagnosticKind::Module,
        module.span,
        format!("cannot find the module `{}`", module.text),
    )
}
