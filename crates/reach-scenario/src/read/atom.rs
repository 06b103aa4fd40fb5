//! One atom as a struct or as a variant of an enum.

use std::rc::Rc;

use reach_ast::{Field, Sig, with_stack};
use reach_eval::Relation;
use serde::de::value::MapDeserializer;
use serde::de::{DeserializeSeed, Deserializer, EnumAccess, Error, IntoDeserializer, VariantAccess, Visitor};

use super::value::{Path, Value};
use super::{ReadError, is_sequence};

impl<'a> Value<'a> {
    /// Starts to read the atom into a type. Doing that inside itself would never end.
    pub(super) fn entered(self, into: &'static str) -> Result<Self, ReadError> {
        let atom = self.atom()?.clone();
        let mut around = std::iter::successors(self.path.as_deref(), |path| path.outer.as_deref());
        if around.any(|path| path.atom == atom && path.into == into) {
            return Err(Error::custom(format!("{atom} is on a cycle, so its `{into}` would contain itself")));
        }
        let path = Some(Rc::new(Path { atom, into, outer: self.path.clone() }));
        Ok(Self { path, member: None, ..self })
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

    pub(super) fn members<'de, V: Visitor<'de>>(
        &self,
        names: &[&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        let members = names.iter().map(|&name| Ok((name, Self { member: Some(name), ..self.member(name)? })));
        let members = members.collect::<Result<Vec<_>, ReadError>>()?;
        with_stack(|| MapDeserializer::new(members.into_iter()).deserialize_any(visitor))
    }

    fn member(&self, name: &str) -> Result<Self, ReadError> {
        let (model, atom) = (self.instance.model(), self.atom()?);
        let fields: Vec<Field> = model.fields().filter(|&field| model[field].name == name).collect();
        if let Some(&field) = fields.iter().find(|&&field| self.is_in(model[field].owner)) {
            let image = self.part(self.instance.field(field).image(atom));
            Ok(Self { is_sequence: is_sequence(model, field), ..image })
        } else if !fields.is_empty() {
            Ok(self.part(Relation::new()))
        } else if name == "this" {
            Ok(self.part(self.relation.clone()))
        } else if self.sigs_called(name).next().is_some() {
            let is_in = self.sigs_called(name).any(|sig| self.is_in(sig));
            let value = if is_in { self.relation.clone() } else { Relation::new() };
            Ok(Self { membership: Some(is_in), ..self.part(value) })
        } else {
            Err(Error::custom(format!("the model has no field and no signature called `{name}`")))
        }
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
