//! Data from the user's own types, with serde: the mirror of `Scenario::read`.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Map, Value};

use super::given::{Data, Says, Topic};
use crate::ast::Column;
use crate::bounds::Target;
use crate::{Atom, DataError, Model, Relational, Result, Sig, names};

impl Data {
    /// Gives a signature or a field a value of one's own type, in the latest state if there is any. It is the mirror of
    /// [`Scenario::read`](crate::Scenario::read).
    ///
    /// | The value has | It gives |
    /// | --- | --- |
    /// | a struct | One atom. Each member is its image under the field of that name. A `bool` that is named as a signature says whether the atom is in it, and `this` is its name. |
    /// | an enum | The atom of a `one` signature, or with members a new atom of the signature that the variant names. |
    /// | a number, a `String` or a `bool` | An integer; a string or an atom's name, as the column has; `True` or `False`. |
    /// | an `Option`, a `Vec` or a set | Each of its values, or the elements of a `seq`. |
    /// | a tuple | One tuple. |
    /// | a map | The image of each atom of the first column. |
    ///
    /// ```
    /// #[derive(serde::Serialize)]
    /// struct User { this: &'static str, age: u8 }
    ///
    /// let spec = reach::Spec::from_text("sig User { age: one Int } fact { all u: User | u.age >= 18 }")?;
    /// let data = reach::Data::new().with_value("User", &[User { this: "ann", age: 200 }])?;
    /// assert!(spec.verify(&data)?.conforms());
    /// # Ok::<(), reach::Error>(())
    /// ```
    pub fn with_value(self, name: &str, value: &(impl Serialize + ?Sized)) -> Result<Self> {
        let value = serde_json::to_value(value)
            .map_err(|error| self.fault(self.start, format!("`{name}`: {error}")))?;
        Ok(self.with(Topic::Value(value), name, [[0; 0]; 0]))
    }

    /// The same, with signatures and fields in place of the values.
    pub(super) fn spread(&self, model: &Model) -> Result<Cow<'_, Self>, DataError> {
        let mut spreader = Spreader { model, data: self, state: None, rows: BTreeMap::new(), made: 0 };
        for statement in &self.statements {
            let Topic::Value(value) = &statement.topic else { continue };
            let target =
                names::target(model, &statement.name).map_err(|error| self.misnamed(self.start, error))?;
            spreader.state = statement.state;
            spreader.give(target, None, value)?;
        }
        if spreader.rows.is_empty() {
            return Ok(Cow::Borrowed(self));
        }
        let mut data = self.clone();
        data.statements.retain(|statement| !matches!(statement.topic, Topic::Value(_)));
        for ((state, target), rows) in spreader.rows {
            let topic = if matches!(target, Target::Sig(_)) { Topic::Sig } else { Topic::Field };
            data.length = state.map(|state| state + 1);
            data = data.with(topic(Says::Exactly), &names::of(model, target), rows);
        }
        data.length = self.length;
        Ok(Cow::Owned(data))
    }
}

type Rows = Vec<Vec<Atom>>;
type Columns = [std::collections::BTreeSet<Column>];

struct Spreader<'a> {
    model: &'a Model,
    data: &'a Data,
    state: Option<u32>,
    rows: BTreeMap<(Option<u32>, Target), Rows>,
    /// How many structs have had no name.
    made: u32,
}

impl Spreader<'_> {
    fn refuse<T>(&self, value: &Value, wanted: &str) -> Result<T, DataError> {
        Err(self.data.fault(self.data.start, format!("expected {wanted}, found {:.100}", value.to_string())))
    }

    /// Adds a value to a relation, or to an owner's row of a field.
    fn give(&mut self, target: Target, owner: Option<&Atom>, value: &Value) -> Result<(), DataError> {
        let columns = self.model.columns(&names::expr(target));
        let rows = self.rows_of(value, &columns[usize::from(owner.is_some())..])?;
        let rows = rows.into_iter().map(|row| owner.into_iter().cloned().chain(row).collect());
        self.rows.entry((self.state, target)).or_default().extend(rows);
        Ok(())
    }

    fn rows_of(&mut self, value: &Value, columns: &Columns) -> Result<Rows, DataError> {
        let is_row = |item: &Value| item.as_array().is_some_and(|row| row.len() == columns.len());
        let is_sequence = columns.len() > 1 && columns[0].contains(&Column::SeqIndex);
        let entries: Vec<(Atom, &Value)> = match value {
            Value::Null => return Ok(Vec::new()),
            Value::Array(items) if is_sequence && !items.iter().any(is_row) => {
                (0..).map(Atom::Int).zip(items).collect()
            }
            Value::Array(items)
                if columns.len() == 1 || items.iter().all(|it| it.is_array() || it.is_null()) =>
            {
                let rows = items.iter().map(|item| self.rows_of(item, columns));
                return Ok(rows.collect::<Result<Vec<_>, _>>()?.concat());
            }
            Value::Array(items) if is_row(value) => {
                let atoms = items.iter().zip(columns.chunks(1)).map(|(item, column)| self.atom(item, column));
                return Ok(vec![atoms.collect::<Result<_, _>>()?]);
            }
            _ if columns.len() == 1 => return Ok(vec![vec![self.atom(value, columns)?]]),
            Value::Object(map) => map.iter().map(|(key, value)| (text(key, columns), value)).collect(),
            _ => return self.refuse(value, &format!("tuples of {} atoms", columns.len())),
        };
        let mut rows = Rows::new();
        for (first, value) in entries {
            rows.extend(
                self.rows_of(value, &columns[1..])?
                    .into_iter()
                    .map(|rest| [vec![first.clone()], rest].concat()),
            );
        }
        Ok(rows)
    }

    fn atom(&mut self, value: &Value, column: &Columns) -> Result<Atom, DataError> {
        let int = value.as_i64().and_then(|value| i32::try_from(value).ok());
        let sig = column[0].iter().find_map(|it| if let Column::Sig(sig) = it { Some(*sig) } else { None });
        match value {
            Value::String(name) => Ok(text(name, column)),
            Value::Bool(value) => Ok(Atom::named(if *value { "True" } else { "False" })),
            Value::Object(members) => {
                let only = members.iter().next().filter(|_| members.len() == 1);
                match only.and_then(|(name, inner)| names::sig(self.model, name).ok().zip(inner.as_object()))
                {
                    Some((variant, members)) => {
                        let atom = self.object(value, members, Some(variant))?;
                        self.rows
                            .entry((self.state, Target::Sig(variant)))
                            .or_default()
                            .push(vec![atom.clone()]);
                        Ok(atom)
                    }
                    None => self.object(value, members, sig.filter(|_| column[0].len() == 1)),
                }
            }
            _ => int.map_or_else(
                || self.refuse(value, "one atom, or an integer of 32 bits"),
                |it| Ok(Atom::Int(it)),
            ),
        }
    }

    fn object(
        &mut self,
        whole: &Value,
        members: &Map<String, Value>,
        sig: Option<Sig>,
    ) -> Result<Atom, DataError> {
        let model = self.model;
        let atom = match (members.get("this"), sig) {
            (Some(Value::String(name)), _) => Atom::named(name.as_str()),
            (Some(Value::Number(name)), _) => Atom::named(name.to_string()),
            (None, Some(sig)) if model[sig].multiplicity == crate::ast::Multiplicity::One => {
                Atom::named(&*model[sig].name)
            }
            (None, Some(sig)) => {
                self.made += 1;
                Atom::named(format!("{} {}", model[sig].name, self.made))
            }
            _ => return self.refuse(whole, "a struct with its name in `this`"),
        };
        let top = |sig: Sig| {
            model.columns(&sig.expr())[0].iter().find_map(|it| match *it {
                Column::Sig(sig) => model.lineage(sig).last(),
                _ => None,
            })
        };
        for (name, value) in members.iter().filter(|(name, _)| *name != "this") {
            let is_own = |&field: &crate::Field| {
                model[field].name == *name && sig.is_none_or(|sig| top(sig) == top(model[field].owner))
            };
            let own = Vec::from_iter(model.fields().filter(is_own));
            let inherited = own
                .iter()
                .find(|&&it| sig.is_some_and(|sig| model.lineage(sig).any(|sig| sig == model[it].owner)));
            let target = match (inherited, &own[..]) {
                (Some(&field), _) | (None, &[field]) => Target::Field(field),
                _ => {
                    names::target(model, name).map_err(|error| self.data.misnamed(self.data.start, error))?
                }
            };
            match (target, value) {
                (Target::Field(_), _) => self.give(target, Some(&atom), value)?,
                (_, Value::Bool(is_in)) => {
                    self.rows
                        .entry((self.state, target))
                        .or_default()
                        .extend(is_in.then(|| vec![atom.clone()]));
                }
                _ => return self.refuse(value, &format!("a `bool` for `{name}`")),
            }
        }
        Ok(atom)
    }
}

/// A text in the first of some columns.
fn text(text: &str, columns: &Columns) -> Atom {
    if columns[0].iter().eq([&Column::String]) { Atom::String(text.into()) } else { Atom::named(text) }
}
