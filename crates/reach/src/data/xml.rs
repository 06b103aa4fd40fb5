//! Data from Alloy's instance XML: a piece for each `<alloy>`, and in a trace a state for each `<instance>`.

use std::sync::Arc;

use quick_xml::events::{BytesStart, Event};
use rustc_hash::{FxHashMap, FxHashSet};

use super::given::{Data, File, Says, Statement, Topic, Word};
use crate::DataError;

type Read<T> = Result<T, DataError>;

/// An element's name, attributes and place.
pub(crate) struct Tag {
    pub(crate) name: String,
    attributes: FxHashMap<String, String>,
    at: u32,
}

/// A `<sig>`, a `<field>` or a `<skolem>`, with each row's labels and their places.
struct Element {
    tag: Tag,
    rows: Vec<Vec<(String, u32)>>,
}

impl Tag {
    pub(crate) fn get(&self, attribute: &str) -> &str {
        self.attributes.get(attribute).map_or("", String::as_str)
    }
}

pub(super) fn read(file: &Arc<File>) -> Read<Vec<Data>> {
    let (mut reader, mut pieces) = (quick_xml::Reader::from_str(&file.text), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut instances) = (Vec::<String>::new(), Vec::<(Tag, Vec<Element>)>::new());
    loop {
        let at = reader.buffer_position() as usize;
        let event = reader.read_event();
        match event
            .map_err(|error| file.fault(reader.error_position() as usize, format!("it is no XML: {error}")))?
        {
            Event::Start(start) => {
                let tag = tag(&start, at as u32)
                    .map_err(|error| file.fault(at, format!("it is no XML: {error}")))?;
                let (outer, name) = (open.last().map_or("", String::as_str), tag.name.clone());
                let elements = instances.last_mut().map(|(_, elements)| elements);
                match (outer, &*name, elements) {
                    ("", "alloy", _) | ("alloy", "source", _) | (_, "type" | "types", Some(_)) => {}
                    ("alloy", "instance", _) => instances.push((tag, Vec::new())),
                    ("instance", "sig" | "field" | "skolem", Some(all)) => {
                        all.push(Element { tag, rows: Vec::new() })
                    }
                    ("field" | "skolem", "tuple", Some(all)) | ("sig" | "tuple", "atom", Some(all)) => {
                        let Some(Element { rows, .. }) = all.last_mut() else { continue };
                        rows.extend((outer != "tuple").then(Vec::new));
                        let atom = (name == "atom").then(|| (tag.get("label").to_owned(), tag.at));
                        rows.last_mut().into_iter().for_each(|row| row.extend(atom.clone()));
                    }
                    _ => return Err(file.fault(at, format!("Alloy's XML has no `<{name}>` here"))),
                }
                open.push(name);
            }
            Event::End(_) if open.pop().is_some_and(|name| name == "alloy") => {
                pieces.push(piece(file, &std::mem::take(&mut instances), at)?);
            }
            Event::Eof if open.is_empty() => return Ok(pieces),
            Event::Eof => return Err(file.fault(at, "it is no XML: it ends too early")),
            _ => {}
        }
    }
}

pub(crate) fn tag(start: &BytesStart<'_>, at: u32) -> Result<Tag, quick_xml::Error> {
    let mut attributes = FxHashMap::default();
    for attribute in start.attributes() {
        let attribute = attribute?;
        let value = attribute.normalized_value(quick_xml::XmlVersion::Implicit1_0)?;
        attributes.insert(attribute.key.as_ref().to_owned(), value.into_owned());
    }
    Ok(Tag { name: start.name().as_ref().to_owned(), attributes, at })
}

fn piece(file: &Arc<File>, instances: &[(Tag, Vec<Element>)], end: usize) -> Read<Data> {
    let Some((first, _)) = instances.first() else { return Err(file.fault(end, "it has no `<instance>`")) };
    let mut data = Data::new();
    (data.file, data.start) = (Some(file.clone()), first.at);
    let number = |attribute| first.get(attribute).parse::<u32>().ok();
    // Further laps of the loop may follow the trace's own states.
    let length = number("tracelength").unwrap_or(instances.len() as u32);
    if length > 1 || number("maxtrace").is_some() {
        let start = number("looplength").and_then(|period| length.checked_sub(period)).or(number("backloop"));
        (data.length, data.loop_start) = (Some(length), start.filter(|&start| start < length));
        if data.loop_start.is_none() || instances.len() < length as usize {
            return Err(data.fault(first.at, "its `tracelength` and `looplength` do not fit its instances"));
        }
    }
    for (state, (_, elements)) in (0..length.max(1)).zip(instances) {
        add_state(&mut data, elements, state)?;
    }
    Ok(data)
}

fn add_state(data: &mut Data, elements: &[Element], state: u32) -> Read<()> {
    let sigs = elements.iter().filter(|it| it.tag.name == "sig");
    let by_id: FxHashMap<&str, &Element> = sigs.clone().map(|sig| (sig.tag.get("ID"), sig)).collect();
    let parent = |element: &Element| by_id.get(element.tag.get("parentID")).copied();
    let is_own = |element: &Element| element.tag.get("builtin") != "yes" && element.tag.get("meta") != "yes";
    // A signature lists only the atoms that are in none of its extensions.
    let (mut members, mut objects) = (FxHashMap::<&str, Vec<_>>::default(), FxHashSet::default());
    for sig in sigs.filter(|sig| is_own(sig)) {
        for above in std::iter::successors(Some(sig), |sig| parent(sig)).take(by_id.len()) {
            members.entry(above.tag.get("ID")).or_default().extend(&sig.rows);
        }
        objects.extend(sig.rows.iter().flatten().filter(|_| parent(sig).is_some()).map(|atom| &atom.0));
    }
    for element @ Element { tag, rows } in elements.iter().filter(|element| is_own(element)) {
        let (topic, name, rows) = match (&*tag.name, parent(element)) {
            ("sig", _) => {
                (Topic::Sig(Says::Exactly), tag.get("label").to_owned(), members[tag.get("ID")].clone())
            }
            ("skolem", _) if state > 0 => continue,
            ("skolem", _) => (Topic::Parameter, tag.get("label").to_owned(), rows.iter().collect()),
            (_, Some(owner)) if !is_own(owner) => continue,
            (_, Some(owner)) => (
                Topic::Field(Says::Exactly),
                format!("{}.{}", owner.tag.get("label"), tag.get("label")),
                rows.iter().collect(),
            ),
            (_, None) => return Err(data.fault(tag.at, "this field's `parentID` is that of no signature")),
        };
        let mut statement = Statement::new(topic, &name, tag.at, data.length.map(|_| state));
        for row in rows {
            for (label, at) in row {
                let int = label.parse().ok().filter(|_| !objects.contains(label));
                statement
                    .cells
                    .push(data.cell(int.map_or_else(|| Word::Text(label.as_str().into()), Word::Int), *at));
            }
            statement.end_row();
        }
        data.statements.push(statement);
    }
    Ok(())
}
