//! Data from JSON. Each value is a slice of the file until it is read, which is how it knows its place.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::given::{Data, File, Says, Statement, Topic, Word};
use crate::DataError;

type Read<T> = Result<T, DataError>;

/// The keys of a listing's line that say nothing of the instance.
const IGNORED: [&str; 3] = ["size", "optimum", "changes"];

pub(super) fn read(file: &Arc<File>) -> Read<Vec<Data>> {
    let mut pieces = Vec::new();
    for value in serde_json::Deserializer::from_str(&file.text).into_iter::<&RawValue>() {
        let value = value.map_err(|error| syntax(file, &error))?;
        let reader = Reader { file, data: Data::new() };
        for piece in if is_list(value) { reader.items(value, "")? } else { vec![value] } {
            pieces.push(Reader { file, data: Data::new() }.piece(piece)?);
        }
    }
    Ok(pieces)
}

fn syntax(file: &File, error: &serde_json::Error) -> DataError {
    let before: usize =
        file.text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let at = before + error.column().saturating_sub(1);
    let words = error.to_string();
    let cause = match file.text.as_bytes().get(at..).unwrap_or_default() {
        _ if error.is_eof() => "it ends too early",
        [b'/' | b'#', ..] | [b'-', b'-', ..] => "JSON has no comments",
        [b'\'', ..] => "JSON has double quotes",
        [b']' | b'}', ..] if file.text.as_bytes()[..at].trim_ascii_end().ends_with(b",") => {
            "a comma is left over"
        }
        _ => words.split(" at line ").next().unwrap_or_default(),
    };
    file.fault(at, format!("it is no JSON: {cause}"))
}

fn is_list(value: &RawValue) -> bool {
    value.get().starts_with('[')
}

/// An object's keys and values, in order and with any repeats.
struct Entries<'a>(Vec<(&'a RawValue, &'a RawValue)>);

impl<'a> Deserialize<'a> for Entries<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Entries<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Self, M::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Self)
    }
}

struct Reader<'a> {
    file: &'a Arc<File>,
    data: Data,
}

impl<'a> Reader<'a> {
    fn place(&self, value: &RawValue) -> u32 {
        (value.get().as_ptr().addr() - self.file.text.as_ptr().addr()) as u32
    }

    fn refuse<T>(&self, value: &RawValue, message: impl fmt::Display) -> Read<T> {
        Err(self.file.fault(self.place(value) as usize, message))
    }

    fn text(&self, value: &'a RawValue) -> Read<Cow<'a, str>> {
        let plain = serde_json::from_str(value.get()).map(Cow::Borrowed);
        let text = plain.or_else(|_| serde_json::from_str(value.get()).map(Cow::Owned));
        text.or_else(|_| self.refuse(value, "this must be a text, with no half of a surrogate pair"))
    }

    fn items(&self, value: &'a RawValue, what: &str) -> Read<Vec<&'a RawValue>> {
        serde_json::from_str(value.get()).or_else(|_| self.refuse(value, format!("`{what}` must be a list")))
    }

    /// Each with its key, as text and as it is written.
    fn entries(
        &self,
        value: &'a RawValue,
        what: &str,
    ) -> Read<Vec<(Cow<'a, str>, &'a RawValue, &'a RawValue)>> {
        let Ok(Entries(entries)) = serde_json::from_str(value.get()) else {
            return self.refuse(value, format!("{what} must be an object"));
        };
        entries.into_iter().map(|(key, value)| Ok((self.text(key)?, key, value))).collect()
    }

    fn piece(mut self, value: &'a RawValue) -> Read<Data> {
        (self.data.file, self.data.start) = (Some(self.file.clone()), self.place(value));
        let mut back = None;
        for (name, key, value) in self.entries(value, "a piece of data")? {
            match &*name {
                "states" | "loop"
                    if if name == "loop" { back.is_some() } else { self.data.length.is_some() } =>
                {
                    return self.refuse(key, format!("`{name}` is given twice"));
                }
                "states" => {
                    let states = self.items(value, "states")?;
                    self.data.length = Some(states.len() as u32);
                    for (state, value) in (0..).zip(states) {
                        for entry in self.entries(value, "a state")? {
                            self.group(entry, Some(state))?;
                        }
                    }
                }
                "loop" => back = Some(value),
                _ => self.group((name, key, value), None)?,
            }
        }
        if let Some(value) = back {
            self.data.loop_start = value.get().parse().ok().filter(|&start| Some(start) < self.data.length);
            if self.data.loop_start.is_none() {
                return self.refuse(value, "`loop` must be the index of one of the `states`");
            }
        }
        Ok(self.data)
    }

    fn group(
        &mut self,
        (name, key, value): (Cow<'a, str>, &RawValue, &'a RawValue),
        state: Option<u32>,
    ) -> Read<()> {
        let topic: fn(Says) -> Topic = match (&*name, state) {
            ("sigs", _) => Topic::Sig,
            ("fields", _) => Topic::Field,
            ("parameters" | "witnesses", _) => |_| Topic::Parameter,
            ("events", Some(_)) if value.get() == "null" => return Ok(()),
            ("events", Some(_)) => {
                return self.items(value, "events")?.into_iter().try_for_each(|it| self.event(it, state));
            }
            (name, _) if IGNORED.contains(&name) => return Ok(()),
            _ => {
                let last = if state.is_some() { "events" } else { "states" };
                return self.refuse(
                    key,
                    format!("it has the key `{name}`, where `sigs`, `fields` or `{last}` belongs"),
                );
            }
        };
        for (name, key, rules) in self.entries(value, &format!("`{name}`"))? {
            let lists =
                if is_list(rules) { vec![(Says::Exactly, vec![rules])] } else { self.rules(&name, rules)? };
            for (says, lists) in lists {
                let mut statement = Statement::new(topic(says), &name, self.place(key), state);
                lists.into_iter().try_for_each(|list| self.rows(list, &mut statement))?;
                self.data.statements.push(statement);
            }
        }
        Ok(())
    }

    fn rules(&self, name: &str, rules: &'a RawValue) -> Read<Vec<(Says, Vec<&'a RawValue>)>> {
        let entries = self.entries(rules, &format!("`{name}`, if it is no list,"))?;
        let needed = entries.iter().filter(|entry| entry.0 == "must").map(|entry| entry.2);
        let rule = |(rule, key, list): &(Cow<'_, str>, &RawValue, &'a RawValue)| match &**rule {
            _ if !is_list(list) => self.refuse(list, format!("`{rule}` must be a list")),
            "must" => Ok((Says::Must, vec![*list])),
            "never" => Ok((Says::Never, vec![*list])),
            "differs" => Ok((Says::Differs, vec![*list])),
            "may" => Ok((Says::Within, needed.clone().chain([*list]).collect())),
            _ => self.refuse(
                key,
                format!("`{name}` has `{rule}`, where `must`, `may`, `never` or `differs` belongs"),
            ),
        };
        entries.iter().map(rule).collect()
    }

    fn event(&mut self, event: &'a RawValue, state: Option<u32>) -> Read<()> {
        let (mut statement, mut ends) =
            (Statement::new(Topic::Parameter, "", self.place(event), state), Vec::new());
        for (name, key, value) in self.entries(event, "an event")? {
            match &*name {
                "name" if statement.name.is_empty() => statement.name = self.text(value)?.into(),
                "arguments" if ends.is_empty() => {
                    for argument in self.items(value, "arguments")? {
                        if is_list(argument) {
                            self.rows(argument, &mut statement)
                        } else {
                            self.row(argument, &mut statement)
                        }?;
                        ends.push(statement.ends.len());
                    }
                }
                _ => return self.refuse(key, "an event has one `name` and one list of `arguments`"),
            }
        }
        if statement.name.is_empty() {
            return self.refuse(event, "an event needs a `name`");
        }
        self.data.statements.push(Statement { topic: Topic::Event(ends), ..statement });
        Ok(())
    }

    fn rows(&mut self, list: &'a RawValue, statement: &mut Statement) -> Read<()> {
        self.items(list, &statement.name)?.into_iter().try_for_each(|row| self.row(row, statement))
    }

    fn row(&mut self, row: &'a RawValue, statement: &mut Statement) -> Read<()> {
        let atoms = if is_list(row) { self.items(row, "")? } else { vec![row] };
        if atoms.is_empty() {
            return self.refuse(row, "a tuple needs an atom");
        }
        for atom in atoms {
            let word = match atom.get().as_bytes()[0] {
                b'"' => Word::Text(self.text(atom)?.into()),
                b'-' | b'0'..=b'9' => Word::Int(self.int(atom)?),
                b'[' | b'{' => {
                    return self.refuse(atom, "an atom is a name or a number, and no list or object");
                }
                _ => {
                    return self.refuse(
                        atom,
                        format!("`{atom}` is no atom: a name is in quotes, and no value is no tuple"),
                    );
                }
            };
            statement.cells.push(self.data.cell(word, self.place(atom)));
        }
        statement.end_row();
        Ok(())
    }

    fn int(&self, number: &RawValue) -> Read<i32> {
        let (whole, fraction) = number.get().split_once('.').unwrap_or((number.get(), ""));
        if whole.contains(['e', 'E']) || fraction.bytes().any(|digit| digit != b'0') {
            return self.refuse(number, format!("`{number}` is not written as an integer"));
        }
        let limit = |error| DataError { is_limit: true, ..error };
        whole.parse().or_else(|_| {
            self.refuse(number, format!("`{number}` is past the limit of 32 bits")).map_err(limit)
        })
    }
}
