//! One atom as a struct or as a variant of an enum.

use std::cell::Cell;
use std::rc::Rc;

use reach_ast::{Field, Sig, with_stack};
use reach_eval::{Atom, Relation};
use serde::de::value::MapDeserializer;
use serde::de::{DeserializeSeed, Deserializer, EnumAccess, Error, IntoDeserializer, VariantAccess, Visitor};

use super::value::{Path, Value};
use super::{ReadError, declared_indices};

impl<'a> Value<'a> {
    /// Starts to read the atom into a type. Doing that inside itself would never end.
    pub(super) fn entered(mut self, into: &'static str) -> Result<Self, ReadError> {
        let atom = self.atom()?.clone();
        let mut around = std::iter::successors(self.path.as_deref(), |path| path.outer.as_deref());
        if around.any(|path| path.atom == atom && path.into == into) {
            return Err(Error::custom(format!("{atom} is on a cycle, so its `{into}` would contain itself")));
        }
        self.path = Some(Rc::new(Path { atom, into, outer: self.path.take() }));
        self.member = None;
        Ok(self)
    }

    fn is_in(&self, sig: Sig) -> bool {
        self.relation.tuples().all(|atom| self.instance.sig(sig).contains(atom))
    }

    /// The signatures that go by a name, with or without their modules. Each comes before those that it extends.
    fn sigs_called(&self, name: &str) -> impl Iterator<Item = Sig> {
        let model = self.instance.model();
        model
            .sigs()
            .rev()
            .filter(move |&sig| model[sig].name == name || model[sig].name.rsplit('/').next() == Some(name))
    }

    /// The name of the atom's most specific signature among these.
    pub(super) fn variant(&self, names: &[&'static str]) -> Result<&'static str, ReadError> {
        self.atom()?;
        let depth = |name| self.sigs_called(name).find(|&sig| self.is_in(sig)).map(Sig::index);
        let found = names.iter().filter_map(|&name| Some((depth(name)?, name))).max();
        found
            .map(|(_, name)| name)
            .ok_or_else(|| self.mismatch(&format!("an atom of {}", names.join(" or "))))
    }

    pub(super) fn into_variant(self, names: &[&'static str]) -> Result<Variant<'a>, ReadError> {
        Ok(Variant(self.variant(names)?, self))
    }

    /// `names` has the aliases too. Those that the model lacks are left to serde, which knows the defaults.
    pub(super) fn members<'de, V: Visitor<'de>>(
        &self,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        let atom = self.atom()?;
        let members = names.iter().filter_map(|&name| Some((name, self.member(atom, name)?)));
        let (empty, full): (Vec<_>, Vec<_>) = members.partition(|(_, value)| value.relation.is_empty());
        let blanks: Vec<&str> = empty.iter().map(|(name, _)| *name).collect();
        let refusal = |name| self.omissions.borrow().get(&(names, blanks.clone(), name)).cloned();
        // Of two names for one member, the one that has a value must come first.
        let (mut members, latest) =
            (full.into_iter().chain(empty).filter(|(name, _)| refusal(name).is_none()), Cell::new(None));
        let offered = std::iter::from_fn(|| {
            latest.set(None);
            members.next().inspect(|(name, _)| latest.set(Some(*name)))
        });
        with_stack(|| MapDeserializer::new(offered).deserialize_any(visitor)).map_err(|error| {
            if let Some(name) = latest.get().filter(|name| blanks.contains(name)) {
                self.omissions.borrow_mut().insert((names, blanks.clone(), name), error.clone());
            }
            let missing = blanks.iter().find(|name| error == Error::missing_field(name));
            missing.and_then(|name| refusal(name)).unwrap_or(error)
        })
    }

    fn member(&self, atom: &Atom, name: &'static str) -> Option<Self> {
        let model = self.instance.model();
        let fields: Vec<Field> = model.fields().filter(|&field| model[field].name == name).collect();
        let mut value = if let Some(&field) = fields.iter().find(|&&field| self.is_in(model[field].owner)) {
            self.with_indices(self.instance.field(field).image(atom), declared_indices(&model[field].bound))
        } else if !fields.is_empty() {
            self.part(Relation::new())
        } else if name == "this" {
            self.part(self.relation.clone())
        } else {
            self.sigs_called(name).next()?;
            let is_in = self.sigs_called(name).any(|sig| self.is_in(sig));
            Self {
                membership: Some(is_in),
                ..self.part(if is_in { self.relation.clone() } else { Relation::new() })
            }
        };
        value.member = Some(name);
        Some(value)
    }
}

pub(super) struct Variant<'a>(&'static str, Value<'a>);

impl<'de> EnumAccess<'de> for Variant<'_> {
    type Error = ReadError;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), ReadError> {
        Ok((seed.deserialize(IntoDeserializer::<ReadError>::into_deserializer(self.0))?, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_> {
    type Error = ReadError;

    fn unit_variant(self) -> Result<(), ReadError> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, ReadError> {
        seed.deserialize(self.1)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, ReadError> {
        self.1.deserialize_tuple(length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        self.1.members(names, visitor)
    }
}
