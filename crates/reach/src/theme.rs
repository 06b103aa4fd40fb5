//! Reads what Alloy's themes hide, and what they write into boxes.

use std::rc::Rc;

use quick_xml::events::Event;

use crate::alloy::{FileSystem, Loader};
use crate::data::File;
use crate::data::xml::{Tag, tag};
use crate::export::{Look, Role, Story, Theme};
use crate::{DataError, Field, Instance, Model, Result, Sig, Spec, alloy};

/// A `<type>`, a `<set>` or a `<relation>`, or else the default for nodes or for edges.
struct Item {
    kind: String,
    name: String,
    /// The first column of a relation.
    owner: Option<String>,
    /// The element that has its settings.
    group: Rc<Tag>,
}

impl Spec {
    /// The theme that Alloy has saved beside the model: `list.thm` for `list.als`. Without that file it is empty.
    ///
    /// It takes what is invisible, hidden if unconnected, shown as an attribute or left without a label. Colours, shapes
    /// and projections are passed over, and so is a name that the model lacks.
    pub fn theme(&self) -> Result<Theme> {
        let root = self.document().sources().first().and_then(|source| source.path());
        let Some(path) = root.map(|it| it.with_extension("thm")).filter(|it| it.is_file()) else {
            return Ok(Theme::default());
        };
        let file = |text| File { name: path.display().to_string(), text };
        let bytes = FileSystem.load(&path).map_err(|error| file(String::new()).fault(0, error))?;
        Ok(Items(items(&file(alloy::decode(&bytes.unwrap_or_default())))?).theme(self))
    }
}

fn items(file: &File) -> Result<Vec<Item>, DataError> {
    let (mut reader, mut open) = (quick_xml::Reader::from_str(&file.text), Vec::<Rc<Tag>>::new());
    reader.config_mut().expand_empty_elements = true;
    let (mut items, mut has_view) = (Vec::<Item>::new(), false);
    loop {
        let at = reader.buffer_position() as usize;
        let no_xml = |error| file.fault(at, format!("it is no XML: {error}"));
        match reader.read_event().map_err(no_xml)? {
            Event::Start(start) => {
                let own = Rc::new(tag(&start, at as u32).map_err(no_xml)?);
                let (kind, name) = (own.name.clone(), own.get("name").to_owned());
                match (open.last().map(|outer| (&*outer.name, outer)), &*own.name) {
                    (Some(("alloy", _)), "view") => has_view = true,
                    (Some(("view", _)), "defaultnode" | "defaultedge") => {
                        items.push(Item { kind, name, owner: None, group: own.clone() });
                    }
                    (Some(("node" | "edge", group)), _) => {
                        items.push(Item { kind, name, owner: None, group: group.clone() });
                    }
                    (Some(("relation", _)), "type") => {
                        _ = items.last_mut().map(|it| it.owner.get_or_insert(name))
                    }
                    _ => {}
                }
                open.push(own);
            }
            Event::End(_) => _ = open.pop(),
            Event::Eof if !open.is_empty() => return Err(file.fault(at, "it is no XML: it ends too early")),
            Event::Eof if !has_view => {
                return Err(file.fault(0, "it is no theme of Alloy's: it has no `<view>`"));
            }
            Event::Eof => return Ok(items),
            _ => {}
        }
    }
}

struct Items(Vec<Item>);

/// What the first of some items says, of those that do not inherit it.
fn says(items: &[&Item], setting: &str) -> Option<bool> {
    items.iter().find_map(|item| match item.group.get(setting) {
        "yes" => Some(true),
        "no" => Some(false),
        _ => None,
    })
}

impl Items {
    fn named<'a>(&'a self, kind: &'a str, name: &'a str) -> impl Iterator<Item = &'a Item> {
        self.0.iter().filter(move |item| item.kind == kind && item.name == name)
    }

    fn theme(&self, spec: &Spec) -> Theme {
        let (model, mut looks) = (spec.model(), Vec::new());
        let blank = Story::from(&Instance::new(model)).with_projection(None).states();
        for table in &blank[0].tables {
            let (look, inherited) = match table.role {
                Role::Sig(sig) if model[sig].superset().is_some() => (self.of_set(&table.name), None),
                Role::Sig(sig) => {
                    (self.of_sig(model, sig), model[sig].parent().map(|it| self.of_sig(model, it)))
                }
                Role::Field(field) => (self.of_field(model, field), None),
                Role::Order(sig) => {
                    let own = self.named("relation", "Next").chain(self.named("relation", "next"));
                    let holder = table.name.replace("/next", "/Ord");
                    let is_meant =
                        |it: &&Item| [Some(&holder), Some(&model[sig].name)].contains(&it.owner.as_ref());
                    (self.of_relation(own.filter(is_meant)), None)
                }
                _ => continue,
            };
            looks.extend((look != inherited.unwrap_or(Look::Usual)).then(|| (table.name.clone(), look)));
        }
        // Functions, and the parameters and witnesses of any command.
        let functions =
            spec.document().functions().into_iter().map(|(name, it)| (format!("${name}"), it.arity() == 1));
        let others =
            self.0.iter().filter(|it| it.name.starts_with('$')).map(|it| (it.name.clone(), it.kind == "set"));
        for (name, is_set) in functions.chain(others) {
            let look =
                if is_set { self.of_set(&name) } else { self.of_relation(self.named("relation", &name)) };
            looks.extend((look != Look::Usual).then_some((name, look)));
        }
        looks.into_iter().fold(Theme::default(), |theme, (name, look)| theme.with(name, look))
    }

    fn of_sig(&self, model: &Model, sig: Sig) -> Look {
        let names = model.lineage(sig).map(|it| &model[it].name[..]).chain(["univ"]);
        let items =
            Vec::from_iter(names.flat_map(|it| self.named("type", it)).chain(self.named("defaultnode", "")));
        match (says(&items, "visible"), says(&items, "hideunconnected")) {
            (Some(false), _) => Look::Hidden,
            (_, Some(true)) => Look::Connected,
            _ => Look::Usual,
        }
    }

    /// A set that Alloy shows by a colour or a shape keeps its label, which is all that would show it here.
    fn of_set(&self, name: &str) -> Look {
        let is_styled = |item: &Item| {
            ["color", "shape", "style"].iter().any(|it| !matches!(item.group.get(it), "" | "inherit"))
        };
        let items = Vec::from_iter(self.named("set", name).chain(self.named("defaultnode", "")));
        let is_hidden = says(&items, "showlabel") == Some(false) && !self.named("set", name).any(is_styled);
        if is_hidden { Look::Hidden } else { Look::Usual }
    }

    fn of_field(&self, model: &Model, field: Field) -> Look {
        let (name, owner) = (&model[field].name, &model[model[field].owner].name);
        let is_unique = model.fields().filter(|&other| model[other].name == *name).count() == 1;
        self.of_relation(
            self.named("relation", name).filter(|it| is_unique || it.owner.as_ref() == Some(owner)),
        )
    }

    fn of_relation<'a>(&'a self, own: impl Iterator<Item = &'a Item>) -> Look {
        let items = Vec::from_iter(own.chain(self.named("defaultedge", "")));
        match (says(&items, "attribute"), says(&items, "visible")) {
            (Some(true), _) => Look::Line,
            (_, Some(false)) => Look::Hidden,
            _ => Look::Usual,
        }
    }
}
