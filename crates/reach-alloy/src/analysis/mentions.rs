//! The declaration that each written name stands for.

use std::collections::BTreeMap;

use bumpalo::Bump;
use reach_ast::Span;
use rustc_hash::FxHashMap;

use super::symbols::{SymbolKind, Table, holds};
use crate::checked::Checked;
use crate::ids::ModuleId;
use crate::modules::{Found, Unit};
use crate::program::Program;
use crate::syntax::{Name, Parents, Parser, Target};

/// A place outside the expressions where a name must be that of a declaration.
pub(super) struct Reference<'s> {
    pub(super) name: Name<'s>,
    /// The command whose target it is; any other is a signature.
    pub(super) command: Option<reach_ast::CommandKind>,
}

impl<'s> Reference<'s> {
    pub(super) fn all(unit: &Unit<'s>) -> Vec<Self> {
        let tree = &unit.tree;
        let parents = tree.sigs.iter().flat_map(|sig| match &sig.parents {
            Parents::None => &[],
            Parents::Extends(parent) => std::slice::from_ref(parent),
            Parents::Subset { of, .. } => of,
        });
        let scopes = tree.commands.iter().flat_map(|command| command.scope.sigs).map(|scope| &scope.sig);
        let sigs = parents.chain(scopes).chain(tree.opens.iter().flat_map(|open| open.arguments));
        let targets = tree.commands.iter().filter_map(|command| match command.target {
            Target::Named(name) => Some(Self { name, command: Some(command.kind) }),
            Target::Block(_) => None,
        });
        sigs.map(|&name| Self { name, command: None }).chain(targets).collect()
    }

    /// The declaration that a name would mean here.
    pub(super) fn meaning(&self, program: &Program, from: ModuleId, text: &str) -> Option<Span> {
        let found = match self.command {
            Some(kind) => program.find_target(from, kind, text),
            None => Vec::from_iter(program.sig_named(from, Name { text, ..self.name }).ok().map(Found::Sig)),
        };
        if let [only] = found[..] { program.place(only) } else { None }
    }
}

/// The names whose meanings are known, each with its symbol, and the others.
pub(super) fn find(checked: &Checked<'_>, table: &Table, arena: &Bump) -> (Vec<(Span, usize)>, Vec<Span>) {
    let (program, mut files) = (&checked.program, BTreeMap::new());
    let mut uses =
        BTreeMap::from_iter(checked.notes.uses.iter().map(|(&span, it)| (span, it.meanings.clone())));
    for &module in &program.reachable {
        let unit = &checked.units[module.index()];
        files.entry(unit.file).or_insert(module);
        for reference in Reference::all(unit) {
            uses.entry(reference.name.span).or_default().extend(reference.meaning(
                program,
                module,
                reference.name.text,
            ));
        }
    }
    let mut namesakes = FxHashMap::<&str, Vec<usize>>::default();
    for (index, symbol) in table.symbols.iter().enumerate() {
        if !matches!(symbol.kind, SymbolKind::Module | SymbolKind::Fact | SymbolKind::Command) {
            namesakes.entry(&symbol.name).or_default().push(index);
        }
    }
    let (mut mentions, mut doubts) = (Vec::new(), Vec::new());
    for (file, module) in files {
        let (code, finder) = (
            checked.sources[file].code(),
            Finder { checked, table, uses: &uses, namesakes: &namesakes, module },
        );
        let whole = Span { file: file as u32, start: 0, end: code.len() as u32 };
        for (parts, is_declared) in Parser::new(arena, code, whole, program.dialect).names() {
            let Some((last, path)) = parts.split_last() else { continue };
            if let Some(symbol) = table.index.get(&last.span).copied().or_else(|| finder.opened(*last)) {
                mentions.push((last.span, symbol));
                continue;
            }
            mentions.extend(finder.aliases(path));
            let meanings = finder.meanings(*last, path.is_empty(), is_declared);
            doubts.extend(meanings.is_empty().then_some(last.span));
            mentions.extend(meanings.into_iter().map(|symbol| (last.span, symbol)));
        }
    }
    mentions.sort_unstable();
    mentions.dedup();
    (mentions, doubts)
}

/// Looks up the names of one module.
struct Finder<'a, 's> {
    checked: &'a Checked<'s>,
    table: &'a Table,
    /// What was found for each name that was looked up. The span takes in its path and its parentheses.
    uses: &'a BTreeMap<Span, Vec<Span>>,
    /// The symbols that an expression may name.
    namesakes: &'a FxHashMap<&'a str, Vec<usize>>,
    module: ModuleId,
}

impl Finder<'_, '_> {
    fn unit(&self, module: ModuleId) -> &Unit<'_> {
        &self.checked.units[module.index()]
    }

    /// The file, if this ends the path of an `open`.
    fn opened(&self, name: Name<'_>) -> Option<usize> {
        let index =
            self.unit(self.module).opens.iter().position(|open| open.path.span.end == name.span.end)?;
        let opened = self.checked.program[self.module].imports[index].module;
        self.table.files.get(&self.unit(opened).file).copied()
    }

    /// Each alias of a path, as its declaration or else as the file that it leads to.
    fn aliases(&self, path: &[Name<'_>]) -> Vec<(Span, usize)> {
        let mut module = self.module;
        let step = |alias: &Name<'_>| {
            let (index, _, import) = self.checked.program[module].imports.get_full(alias.text)?;
            let declared = self.unit(module).opens[index].alias.filter(|it| it.span.start < it.span.end);
            module = import.module;
            let symbol = declared
                .and_then(|it| self.table.index.get(&it.span))
                .or(self.table.files.get(&self.unit(module).file));
            Some((alias.span, *symbol?))
        };
        path.iter().map_while(step).collect()
    }

    fn meanings(&self, name: Name<'_>, is_plain: bool, is_declared: bool) -> Vec<usize> {
        let (symbols, tree) = (&self.table.symbols, &self.unit(self.module).tree);
        let noted = self
            .uses
            .range(..=Span { end: u32::MAX, ..name.span })
            .next_back()
            .filter(|(span, _)| holds(**span, name.span));
        let found = noted
            .into_iter()
            .flat_map(|(_, meanings)| meanings)
            .filter_map(|span| self.table.index.get(span).copied());
        let found = Vec::from_iter(found);
        let is = |kind| found.iter().all(|&symbol| symbols[symbol].kind == kind);
        let parameter = tree.parameters.iter().find(|parameter| is_plain && parameter.name.text == name.text);
        if let Some(parameter) = parameter.filter(|_| is(SymbolKind::Signature) && !is_declared) {
            return Vec::from_iter(self.table.index.get(&parameter.name.span).copied());
        }
        let is_local = !found.is_empty() && is(SymbolKind::Variable);
        if is_local || noted.is_some() && !self.checked.damaged.contains(name.text) {
            return found;
        }
        // An error has kept the checks from it, or from a declaration. It is still known if only one thing is so called.
        let paragraph = tree.paragraph_at(name.span).map(|it| it.span);
        let is_visible = |&symbol: &usize| {
            let span = symbols[symbol].span;
            symbols[symbol].kind != SymbolKind::Variable
                || noted.is_none() && paragraph.is_some_and(|it| holds(it, span)) && span < name.span
        };
        let mut visible = self.namesakes.get(name.text).into_iter().flatten().copied().filter(is_visible);
        match (visible.next(), visible.next()) {
            (Some(only), None) if !is_declared => vec![only],
            _ => Vec::new(),
        }
    }
}
