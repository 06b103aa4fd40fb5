//! Finds, decodes and parses files. Each is read once, however often it is opened.

use std::path::{Component, Path, PathBuf};

use bumpalo::Bump;
use reach_ast::Span;

use crate::decode::{Markdown, decode};
use crate::diagnostic::Fallible;
use crate::source::Origin;
use crate::syntax::{self, File, Name};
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
    pub(crate) sources: Vec<Source>,
    /// The tree of each source that could be parsed.
    pub(super) trees: Vec<File<'s>>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// The paths asked for so far, each with its file if there is one.
    asked: rustc_hash::FxHashMap<PathBuf, Option<usize>>,
    bytes: usize,
}

impl<'s> Files<'s> {
    pub(crate) fn new(arena: &'s Bump, loader: &'s dyn Loader) -> Self {
        let (sources, trees, warnings) = (Vec::new(), Vec::new(), Vec::new());
        Self { arena, loader, sources, trees, warnings, asked: Default::default(), bytes: 0 }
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
            return self.parse(Source::new(name, origin, text, None));
        };
        if !markdown.has_blocks {
            let error = Diagnostic::error(DiagnosticKind::File, None, format!("{name} holds no model"));
            return Err(error.with_help("in Markdown, a model starts after a line that is exactly ```alloy"));
        }
        for line in markdown.near_misses {
            let span =
                Span { file: self.sources.len() as u32, start: line.start as u32, end: line.end as u32 };
            let warning = Diagnostic::redundant(span, "this block is not part of the model");
            self.warnings.push(warning.with_help("to include it, make this line exactly ```alloy"));
        }
        self.parse(Source::new(name, origin, text, Some(markdown.code)))
    }

    fn parse(&mut self, source: Source) -> Fallible<usize> {
        let file = self.sources.len();
        self.sources.push(source.clone());
        let whole = Span { file: file as u32, start: 0, end: source.code().len() as u32 };
        self.trees.push(syntax::parse_file(self.arena, source.code(), whole)?);
        Ok(file)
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
        let Some((_, text)) = BUILT_IN.iter().find(|(name, _)| *name == module.text) else {
            let message = format!("cannot find the module `{}`", module.text);
            let help = super::suggestion(module.text, BUILT_IN.iter().map(|(name, _)| *name))
                .unwrap_or_else(|| format!("there is no file {}", display(&stem.with_extension("als"))));
            return Err(Diagnostic::error(DiagnosticKind::Module, module.span, message).with_help(help));
        };
        let name = format!("{}.als", module.text);
        match self.sources.iter().position(|source| source.is_built_in() && source.name() == name) {
            Some(file) => Ok(file),
            None => self.parse(Source::new(name, Origin::BuiltIn, (*text).to_owned(), None)),
        }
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
    let mut path = opener.parent().unwrap_or(Path::new("")).to_owned();
    for _ in own_name.matches('/') {
        if matches!(path.components().next_back(), Some(Component::Normal(_) | Component::RootDir)) {
            path.pop();
        } else {
            path.push(Component::ParentDir);
        }
    }
    path.extend(module.split('/'));
    path
}
