//! The declarations of a model, each with its type and its comment.

use reach_ast::Span;
use rustc_hash::FxHashMap;

use crate::checked::Checked;
use crate::syntax::{self, Block, File, Name, Target, cover};

/// The most characters of a declaration that its detail quotes.
const DETAIL_CHARS: usize = 300;

/// Something that a model declares.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// Its name, without that of its module.
    pub name: String,
    /// What it is.
    pub kind: SymbolKind,
    /// Where its name is declared. The path of that file and the start tell it from all others, in any analysis.
    /// A file with no `module` line has an empty span at its start.
    pub span: Span,
    /// The whole declaration.
    pub extent: Span,
    /// The index of a field's signature, a member's enumeration or a variable's paragraph.
    pub parent: Option<usize>,
    /// One line with its type, such as `Node.next: lone Node`.
    pub detail: String,
    /// The comment just above it, as plain text.
    pub comment: String,
    /// False for a file, a fact or a command with no name of its own. The `span` of the latter two is their keyword.
    pub is_named: bool,
}

/// What a [`Symbol`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SymbolKind {
    /// A file, or the alias under which one is opened.
    Module,
    /// A signature, or a parameter of a module.
    Signature,
    /// A field.
    Field,
    /// A predicate.
    Predicate,
    /// A function.
    Function,
    /// A macro.
    Macro,
    /// An assertion.
    Assertion,
    /// A fact.
    Fact,
    /// A `run` or a `check`.
    Command,
    /// A parameter, or what a quantifier or a `let` declares.
    Variable,
}

pub(super) fn holds(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
}

/// The symbols in the order of the text.
pub(super) struct Table {
    pub(super) symbols: Vec<Symbol>,
    /// By the span of the name.
    pub(super) index: FxHashMap<Span, usize>,
    /// The symbol of each file.
    pub(super) files: FxHashMap<usize, usize>,
}

impl Table {
    pub(super) fn new(checked: &Checked<'_>) -> Self {
        let mut list = List { checked, symbols: Vec::new() };
        let trees = FxHashMap::from_iter(checked.units.iter().map(|unit| (unit.file, unit.tree)));
        let files = Vec::from_iter(trees.iter().map(|(&file, tree)| (file, list.file(file, tree))));
        for (&span, ty) in &checked.notes.variables {
            let (name, ty) = (list.code(span), (!ty.is_nothing()).then(|| checked.program.describe(ty)));
            let detail = ty.map_or(name.to_owned(), |ty| format!("{name}: {}", ty.replace('`', "")));
            list.add(SymbolKind::Variable, span, span, detail).1 =
                trees.get(&(span.file as usize)).and_then(|tree| tree.paragraph_at(span)).map(|it| it.span);
        }
        list.symbols.sort_by_key(|(symbol, _)| symbol.span);
        list.symbols.dedup_by_key(|(symbol, _)| symbol.span);
        let (mut symbols, owners): (Vec<_>, Vec<_>) = list.symbols.into_iter().unzip();
        let spans = Vec::from_iter(symbols.iter().map(|symbol| symbol.span));
        // The first symbol of a paragraph stands for it.
        let first_in =
            |whole: Span| spans.partition_point(|&span| span <= Span { end: whole.start, ..whole });
        for (own, (symbol, owner)) in symbols.iter_mut().zip(owners).enumerate() {
            symbol.parent = owner.map(first_in).filter(|&parent| parent < own);
        }
        let index: FxHashMap<Span, usize> = spans.into_iter().zip(0..).collect();
        let files = files.into_iter().map(|(file, span)| (file, index[&span])).collect();
        Self { symbols, index, files }
    }
}

/// Symbols in any order, each with the paragraph that it is a part of.
struct List<'a, 's> {
    checked: &'a Checked<'s>,
    symbols: Vec<(Symbol, Option<Span>)>,
}

impl<'a> List<'a, '_> {
    fn code(&self, span: Span) -> &'a str {
        self.checked.sources[span.file as usize].code_at(span)
    }

    /// A piece of the text on one line.
    fn line(&self, span: Span) -> String {
        let lines = self.code(span).lines().flat_map(|line| line.split("//").next()?.split("--").next());
        let words = lines.flat_map(str::split_whitespace).flat_map(|word| [" ", word]).skip(1);
        words.flat_map(str::chars).take(DETAIL_CHARS).collect()
    }

    fn add(
        &mut self,
        kind: SymbolKind,
        span: Span,
        extent: Span,
        detail: String,
    ) -> &mut (Symbol, Option<Span>) {
        let (name, code) = (self.code(span).to_owned(), self.checked.sources[span.file as usize].code());
        let comment = comment_above(&code[..extent.start as usize]);
        let (extent, index) = (cover(span, extent), self.symbols.len());
        self.symbols
            .push((Symbol { name, kind, span, extent, parent: None, detail, comment, is_named: true }, None));
        &mut self.symbols[index]
    }

    /// Adds all but the variables, and gives the span of the file's own symbol.
    fn file(&mut self, file: usize, tree: &File<'_>) -> Span {
        let whole = |span| tree.paragraph_at(span).map_or(span, |paragraph| paragraph.span);
        // From the start of the paragraph up to its body.
        let head = |list: &Self, name: Span, body: Span| {
            let line = list.line(Span { end: body.start.max(name.end), ..whole(name) });
            line.trim_end_matches(['{', '=', ' ']).to_owned()
        };
        for Name { span, .. } in tree.parameters.iter().map(|parameter| parameter.name) {
            self.add(SymbolKind::Signature, span, span, self.line(whole(span)));
        }
        for alias in
            tree.opens.iter().filter_map(|open| open.alias.filter(|alias| alias.span != open.path.span))
        {
            self.add(SymbolKind::Module, alias.span, whole(alias.span), self.line(whole(alias.span)));
        }
        for together in tree.sigs.chunk_by(|a, b| a.head == b.head) {
            self.sigs(together, whole(together[0].name.span));
        }
        for function in tree.functions {
            let kind = if function.result.is_some() { SymbolKind::Function } else { SymbolKind::Predicate };
            let name = function.name.span;
            self.add(kind, name, whole(name), head(self, name, function.body.span));
        }
        for syntax::Macro { name, body, .. } in tree.macros {
            self.add(SymbolKind::Macro, name.span, whole(name.span), head(self, name.span, body.span));
        }
        for (kind, blocks) in [(SymbolKind::Fact, tree.facts), (SymbolKind::Assertion, tree.assertions)] {
            for &Block { keyword, name, .. } in blocks {
                let span = name.map_or(keyword, |name| name.span);
                self.add(kind, span, whole(keyword), self.line(cover(keyword, span))).0.is_named =
                    name.is_some();
            }
        }
        tree.commands.iter().for_each(|command| self.command(command));
        let (start, source) = (Span { file: file as u32, start: 0, end: 0 }, &self.checked.sources[file]);
        let Some(name) = tree.name else {
            let (symbol, _) = self.add(SymbolKind::Module, start, start, source.name().to_owned());
            (symbol.name, symbol.is_named) = (source.name().to_owned(), false);
            return start;
        };
        let last = self.code(name.span).rsplit('/').next().unwrap_or_default().trim_start();
        let span = Span { start: name.span.end - last.len() as u32, ..name.span };
        self.add(SymbolKind::Module, span, whole(span), self.line(whole(span)));
        span
    }

    /// Signatures that are declared together share their fields, which go under the first.
    fn sigs(&mut self, together: &[syntax::Sig<'_>], paragraph: Span) {
        let [first, ..] = together else { return };
        let detail = self.line(first.head);
        for (index, sig) in together.iter().enumerate() {
            let (name, is_member) = (sig.name.span, first.qualifiers.is_enum && index > 0);
            let extent = if is_member { name } else { paragraph };
            self.add(SymbolKind::Signature, name, extent, detail.clone()).1 = is_member.then_some(paragraph);
        }
        for decl in first.fields {
            let (var, sign) =
                (if decl.is_variable { "var " } else { "" }, if decl.is_definition() { " =" } else { ":" });
            for field in decl.names {
                let detail =
                    format!("{var}{}.{}{sign} {}", first.name.text, field.text, self.line(decl.bound.span));
                self.add(SymbolKind::Field, field.span, decl.span, detail).1 = Some(paragraph);
            }
        }
    }

    fn command(&mut self, command: &syntax::Command<'_>) {
        let keyword = command.kind.keyword();
        let target = if let Target::Named(name) = command.target { Some(name.text) } else { None };
        let (name, scope) = (
            command.label.map(|label| label.text).or(target),
            command.scope.span.map(|span| self.line(span)),
        );
        let detail = Vec::from_iter([Some(keyword), name, scope.as_deref()].into_iter().flatten()).join(" ");
        let own = Span { end: command.span.start + keyword.len() as u32, ..command.span };
        let (symbol, _) = self.add(
            SymbolKind::Command,
            command.label.map_or(own, |label| label.span),
            command.span,
            detail,
        );
        (symbol.name, symbol.is_named) = (name.unwrap_or(keyword).to_owned(), command.label.is_some());
    }
}

/// The comment that ends the text, if what follows starts the line below it or shares a line with it alone.
fn comment_above(before: &str) -> String {
    let before = before.trim_end_matches([' ', '\t']);
    let above = before.strip_suffix('\n').unwrap_or(before).trim_end_matches([' ', '\t']);
    if let Some((outside, inside)) = above.strip_suffix("*/").and_then(|text| text.rsplit_once("/*")) {
        let is_alone =
            outside.trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|last| last == '\n');
        let lines = inside.lines().filter(|_| is_alone).map(|line| line.trim().trim_matches('*').trim());
        return Vec::from_iter(lines).join("\n").trim().to_owned();
    }
    let lines = if before.ends_with('\n') { above } else { "" }.rsplit('\n').map(str::trim);
    let lines = lines.map_while(|line| line.strip_prefix("//").or(line.strip_prefix("--")));
    let mut lines = Vec::from_iter(lines.map(|line| line.trim_start_matches(['/', '-']).trim()));
    lines.reverse();
    lines.join("\n").trim().to_owned()
}
