//! A scenario as a line of JSON.

use reach_ast::is_unprintable;
use reach_eval::{Atom, Given, Occurrence, Relation};
use reach_translate::{Entry, Subject};

use super::events::Step;
use super::template::{Frame, Item, Template};
use crate::{Catalog, Edit};

/// The key of a group of relations, and the test for its members.
type Group = (&'static str, fn(Subject) -> bool);

/// The groups that each state has.
const STATE_GROUPS: [Group; 2] =
    [("sigs", |it| matches!(it, Subject::Sig(_))), ("fields", |it| matches!(it, Subject::Field(_)))];

/// The groups that hold for a whole scenario.
const RIGID_GROUPS: [Group; 2] = [
    ("parameters", |it| matches!(it, Subject::Parameter(_))),
    ("witnesses", |it| matches!(it, Subject::Witness(_))),
];

pub(super) fn template(catalog: &Catalog) -> Template {
    let (layout, mut template) = (catalog.layout(), Template::new(catalog.layout()));
    template.push_text(&format!("{{\"size\":{}", catalog.size()));
    for group in STATE_GROUPS.into_iter().chain(RIGID_GROUPS) {
        push_group(&mut template, catalog, ",", group, 0);
    }
    if layout.is_temporal() {
        for state in 0..layout.length() {
            let starts = [if state == 0 { ",\"states\":[{" } else { "},{" }, ","];
            for (start, group) in starts.into_iter().zip(STATE_GROUPS) {
                push_group(&mut template, catalog, start, group, state);
            }
            template.push_text(",\"events\":");
            template.push_hole();
        }
        template.push_text("}],\"loop\":");
        template.push_list(Frame::default(), Item::loop_starts(layout, |state| state.to_string()));
    }
    template.push_hole();
    template.push_text("}\n");
    template
}

fn push_group(template: &mut Template, catalog: &Catalog, start: &str, (key, belongs): Group, state: usize) {
    template.push_text(&format!("{start}\"{key}\":{{"));
    for (index, relation) in catalog.listed_at(state).filter(|it| belongs(it.subject)).enumerate() {
        let item = |entry: &Entry| {
            let atoms =
                catalog.atoms(entry.tuple, relation.arity).map(json_atom).collect::<Vec<_>>().join(",");
            let text = if matches!(relation.subject, Subject::Sig(_)) { atoms } else { format!("[{atoms}]") };
            Item { text, when: entry.presence.clone(), unless: None }
        };
        template.push_text(&format!("{}{}:[", if index > 0 { "," } else { "" }, json_string(&relation.name)));
        template.push_list(Frame { separator: ",", ..Frame::default() }, relation.entries.iter().map(item));
        template.push_text("]");
    }
    template.push_text("}");
}

/// What fills the hole of a step.
pub(super) fn step(step: Step<'_>) -> String {
    let argument = |given: &Given| match given.atom() {
        Some(atom) => json_atom(atom.clone()),
        None => tuples(&given.value),
    };
    let event = |event: &Occurrence| {
        format!(
            "{{\"name\":{},\"arguments\":{}}}",
            json_string(&event.name),
            list(&event.arguments, argument)
        )
    };
    step.map_or("null".to_owned(), |events| list(events, event))
}

/// What fills the last hole.
pub(super) fn ending(optimum: &[i64], edits: Option<&[Edit]>) -> String {
    let edit = |Edit { name, state, added, removed, .. }: &Edit| {
        let (name, state) = (json_string(name), state.map_or("null".to_owned(), |it| it.to_string()));
        format!(
            "{{\"relation\":{name},\"state\":{state},\"add\":{},\"remove\":{}}}",
            tuples(added),
            tuples(removed)
        )
    };
    let optimum = (!optimum.is_empty()).then(|| format!(",\"optimum\":{}", list(optimum, i64::to_string)));
    edits.map(|edits| format!(",\"changes\":{}", list(edits, edit))).into_iter().chain(optimum).collect()
}

fn list<T>(items: impl IntoIterator<Item = T>, spell: impl Fn(T) -> String) -> String {
    format!("[{}]", Vec::from_iter(items.into_iter().map(spell)).join(","))
}

fn tuples(value: &Relation) -> String {
    list(value, |tuple| list(tuple.iter().cloned(), json_atom))
}

fn json_atom(atom: Atom) -> String {
    match atom {
        Atom::Int(value) => value.to_string(),
        Atom::String(text) => json_string(&format!("\"{text}\"")),
        object => json_string(&object.to_string()),
    }
}

fn json_string(text: &str) -> String {
    let mut json = String::with_capacity(text.len() + 2);
    json.push('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => json.extend(['\\', character]),
            _ if is_unprintable(character) => {
                json.extend(character.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")));
            }
            _ => json.push(character),
        }
    }
    json.push('"');
    json
}
