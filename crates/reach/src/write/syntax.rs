//! What the formats look like.

use std::sync::Arc;

use super::Format;
use super::template::Template;
use crate::Atom;
use crate::enumerate::Catalog;
use crate::translate::{Entry, Relation, Subject};

pub(super) fn template(format: Format, catalog: &Arc<Catalog>) -> Template {
    match format {
        Format::Text => text(catalog),
        Format::JsonLines => json(catalog),
    }
}

fn text(catalog: &Arc<Catalog>) -> Template {
    let mut template = Template::new(catalog, ", ");
    for relation in catalog.listed() {
        template.push_text(&format!("  {} = {{", printable(&relation.name)));
        template.push_relation(relation, |entry| {
            atoms(catalog, relation, entry, |atom| printable(&atom.to_string())).join("->")
        });
        template.push_text("}\n");
    }
    template.push_text("\n");
    template
}

fn json(catalog: &Arc<Catalog>) -> Template {
    let mut template = Template::new(catalog, ",");
    template.push_text(&format!("{{\"size\":{}", catalog.size()));
    for group in ["sigs", "fields", "parameters", "witnesses"] {
        template.push_text(&format!(",\"{group}\":{{"));
        for (index, relation) in catalog.listed().filter(|it| group_of(it.subject) == group).enumerate() {
            let comma = if index > 0 { "," } else { "" };
            template.push_text(&format!("{comma}{}:[", json_string(&relation.name)));
            template.push_relation(relation, |entry| {
                let atoms = atoms(catalog, relation, entry, json_atom).join(",");
                if group == "sigs" { atoms } else { format!("[{atoms}]") }
            });
            template.push_text("]");
        }
        template.push_text("}");
    }
    template.push_text("}\n");
    template
}

fn group_of(subject: Subject) -> &'static str {
    match subject {
        Subject::Sig(_) => "sigs",
        Subject::Field(_) => "fields",
        Subject::Parameter(_) => "parameters",
        _ => "witnesses",
    }
}

fn atoms(catalog: &Catalog, relation: &Relation, entry: &Entry, spell: fn(Atom) -> String) -> Vec<String> {
    catalog.atoms(entry.tuple, relation.arity).map(spell).collect()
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
            // Some readers end a line at the last three.
            '\0'..' ' | '\u{85}' | '\u{2028}' | '\u{2029}' => {
                json.push_str(&format!("\\u{:04x}", u32::from(character)));
            }
            _ => json.push(character),
        }
    }
    json.push('"');
    json
}

/// Escapes the characters that a terminal would obey.
fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() { shown.extend(character.escape_default()) } else { shown.push(character) }
    }
    shown
}
