//! A relation as serde's data: the type that asks decides whether it is one thing or many.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use reach_eval::{Atom, Instance, Relation};
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{Deserializer, Error, IntoDeserializer, Visitor};

use super::ReadError;

/// An atom that is being read as a struct or a variant, with those around it.
pub(super) struct Path {
    pub(super) atom: Atom,
    /// The name of the Rust type that it is read into.
    pub(super) into: &'static str,
    pub(super) outer: Option<Rc<Path>>,
}

/// A member, after the names of all members of its struct and of those that are empty.
type Member = (&'static [&'static str], Vec<&'static str>, &'static str);

/// The members that refused an empty value, with their errors.
///
/// Serde does not tell which members have a default, or are aliases of one another. So the reading starts again, and
/// leaves these out.
pub(super) type Omissions = RefCell<BTreeMap<Member, ReadError>>;

pub(super) struct Value<'a> {
    pub(super) instance: &'a Instance,
    pub(super) relation: Relation,
    /// Which columns are the indices of a `seq`. Those past the end are not.
    pub(super) indices: Vec<bool>,
    pub(super) omissions: &'a Omissions,
    /// Set for a member that names a signature.
    pub(super) membership: Option<bool>,
    /// The member that it is the value of, for errors.
    pub(super) member: Option<&'static str>,
    pub(super) path: Option<Rc<Path>>,
}

impl<'a> Value<'a> {
    /// The empty value.
    pub(super) fn new(instance: &'a Instance, omissions: &'a Omissions) -> Self {
        let (relation, indices) = Default::default();
        Self { instance, relation, indices, omissions, membership: None, member: None, path: None }
    }

    pub(super) fn part(&self, relation: Relation) -> Self {
        self.with_indices(relation, Vec::new())
    }

    pub(super) fn with_indices(&self, relation: Relation, indices: Vec<bool>) -> Self {
        let (member, path) = (self.member, self.path.clone());
        Self { relation, indices, member, path, ..Self::new(self.instance, self.omissions) }
    }

    fn tuple(&self, atoms: &[Atom]) -> Self {
        self.part([atoms.to_vec()].into_iter().collect())
    }

    fn is_sequence(&self) -> bool {
        self.indices.first() == Some(&true)
    }

    pub(super) fn mismatch(&self, expected: &str) -> ReadError {
        let place = self
            .member
            .zip(self.path.as_ref())
            .map(|(member, path)| format!(" in `{member}` of {}", path.atom));
        Error::custom(format!("expected {expected}{}, found {}", place.unwrap_or_default(), self.relation))
    }

    pub(super) fn atom(&self) -> Result<&Atom, ReadError> {
        self.relation.single().ok_or_else(|| self.mismatch("one atom"))
    }
}

impl IntoDeserializer<'_, ReadError> for Value<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Value<'_> {
    type Error = ReadError;

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char bytes byte_buf identifier
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.atom()? {
            Atom::Int(value) if self.membership.is_none() => visitor.visit_i32(*value),
            _ => self.deserialize_str(visitor),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let atom = self.atom()?;
        visitor.visit_string(atom.as_str().map_or_else(|| atom.to_string(), str::to_owned))
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let named = || self.variant(&["True", "False"]).map(|name| name == "True");
        visitor.visit_bool(self.membership.map_or_else(named, Ok)?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if self.relation.is_empty() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let skipped = usize::from(self.is_sequence());
        let items = self.relation.tuples().map(|tuple| self.tuple(&tuple[skipped..]));
        SeqDeserializer::new(items).deserialize_any(visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, ReadError> {
        if self.is_sequence() && self.relation.len() == length {
            return self.deserialize_seq(visitor);
        } else if self.is_sequence() {
            return Err(self.mismatch(&format!("a sequence of length {length}")));
        }
        let tuple =
            self.relation.tuples().next().filter(|tuple| tuple.len() == length && self.relation.len() == 1);
        let tuple = tuple.ok_or_else(|| self.mismatch(&format!("one tuple of {length} atoms")))?;
        SeqDeserializer::new(tuple.chunks(1).map(|atom| self.tuple(atom))).deserialize_any(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if self.relation.tuples().any(|tuple| tuple.len() < 2) {
            return Err(self.mismatch("a relation of two or more columns"));
        }
        let keys: BTreeSet<&Atom> = self.relation.atoms().collect();
        let rest = self.indices.get(1..).unwrap_or_default();
        let entry = |key| {
            (
                self.tuple(std::slice::from_ref(key)),
                self.with_indices(self.relation.image(key), rest.to_vec()),
            )
        };
        MapDeserializer::new(keys.into_iter().map(entry)).deserialize_any(visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        members: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        self.entered(name)?.members(members, visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        visitor.visit_enum(self.entered(name)?.into_variant(variants)?)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.atom()?;
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_unit()
    }
}
