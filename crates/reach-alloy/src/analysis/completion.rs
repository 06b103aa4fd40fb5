//! Completion. A made-up name takes the place of the word at the cursor, and the checks tell what would fit there.

use bumpalo::Bump;
use reach_ast::Span;

use super::mentions::Reference;
use super::symbols::{Symbol, SymbolKind, Table};
use crate::Loader;
use crate::check::Notes;
use crate::checked::Checked;
use crate::decode::decode;
use crate::ids::ModuleId;
use crate::modules::link_model;
use crate::source::Origin;
use crate::syntax::word_around;

const PLACEHOLDER: &str = "_at_the_cursor_";

pub(crate) fn complete(
    loader: &dyn Loader,
    name: String,
    origin: Origin,
    bytes: &[u8],
    offset: u32,
) -> Vec<Symbol> {
    let text = decode(bytes);
    if !text.is_char_boundary(offset as usize) {
        return Vec::new();
    }
    let (word, arena) = (word_around(&text, offset as usize), Bump::new());
    // The mark keeps the text from being taken for another encoding.
    let text = ["\u{feff}", &text[..word.start], PLACEHOLDER, &text[word.end..]].concat();
    let (cursor, linked) = (word.start as u32, link_model(&arena, loader, name, origin, text.as_bytes()));
    let checked = Checked::new(linked, &arena, Some(Notes::with_cursor(cursor)));
    let (program, table, mut offers) = (&checked.program, Table::new(&checked), checked.notes.offers.clone());
    let references = checked.units.first().map(Reference::all).unwrap_or_default();
    if let Some(reference) =
        references.iter().find(|it| (it.name.span.start..it.name.span.end).contains(&cursor))
    {
        let path = reference.name.text.strip_suffix(PLACEHOLDER).unwrap_or_default();
        let names =
            program.visible_names(program.follow(ModuleId::ROOT, path).map_or(ModuleId::ROOT, |it| it.0));
        let is_apt = |entry: &crate::program::Entry| reference.command.is_some() || entry.sig.is_some();
        let names = names.filter(|(_, entry)| is_apt(entry)).map(|(name, _)| [path, name].concat());
        offers.extend(names.filter_map(|name| reference.meaning(program, ModuleId::ROOT, &name)));
    }
    let mut offers = Vec::from_iter(offers.iter().filter_map(|span| table.index.get(span).copied()));
    offers.sort_by_key(|&index| match &table.symbols[index] {
        Symbol { kind: SymbolKind::Variable, .. } => (0, usize::MAX - index),
        Symbol { span, .. } => (1 + u8::from(checked.sources[span.file as usize].is_built_in()), index),
    });
    offers.dedup();
    // The spans go back to those of the text as it is.
    let back = |at: u32| {
        if at > cursor { at.saturating_sub(PLACEHOLDER.len() as u32) + word.len() as u32 } else { at }
    };
    let back = |span: Span| {
        if span.file == 0 { Span { start: back(span.start), end: back(span.end), ..span } } else { span }
    };
    let offers =
        offers.into_iter().map(|index| table.symbols[index].clone()).filter(|it| it.name != PLACEHOLDER);
    offers
        .map(|it| Symbol {
            span: back(it.span),
            extent: back(it.extent),
            parent: None,
            detail: it.detail.replace(PLACEHOLDER, "").trim_end().to_owned(),
            ..it
        })
        .collect()
}
