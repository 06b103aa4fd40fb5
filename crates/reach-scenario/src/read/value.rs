//! A relation as serde's data: the type that asks decides whether it is one thing or many.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use reach_ast::{Field, Sig, with_stack};
use reach_eval::{Atom, Instance, Relation};
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeSeed, Deserializer, EnumAccess, Error, IntoDeserializer, VariantAccess, Visitor};

use super::{ReadError, declared_indices};

type Result<T> = std::result::Result<T, ReadError>;

/// An atom that is being read as a struct or a variant, with those around it.
struct Path {
    atom: Atom,
    /// The name of the Rust type that it is read into.
    into: &'static str,
    outer: Option<Rc<Path>>,
}

/// A member, after the names of all members of its struct and of those that are empty.
type Member = (&'static [&'static str], Vec<&'static str>, &'static str);

/// The members that refused an empty value, with their errors.
///
/// Serde does not tell which members have a default, or are aliases of one another. So the reading starts again, and
/// leaves these out.
pub(super) type Omissions = RefCell<BTreeMap<Member, ReadError>>;

pub(super) struct Value<'a> {
    instance: &'a Instance,
    relation: Relation,
    /// Which columns are the indices of a `seq`. Those past the end are not.
    indices: Vec<bool>,
    omissions: &'a Omissions,
    /// Set for a member that names a signature.
    membership: Option<bool>,
    /// The member that it is the value of, for errors.
    member: Option<&'static str>,
    path: Option<Rc<Path>>,
}

impl<'a> Value<'a> {
    /// The empty value.
    pub(super) fn new(instance: &'a Instance, omissions: &'a Omissions) -> Self {
        let (relation, indices) = Default::default();
        Self { instance, relation, indices, omissions, membership: None, member: None, path: None }
    }

    fn part(&self, relation: Relation) -> Self {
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

    fn mismatch(&self, expected: &str) -> ReadError {
        let place = self
            .member
            .zip(self.path.as_ref())
            .map(|(member, path)| format!(" in `{member}` of {}", path.atom));
        Error::custom(format!("expected {expected}{}, found {}", place.unwrap_or_default(), self.relation))
    }

    fn atom(&self) -> Result<&Atom> {
        self.relation.single().ok_or_else(|| self.mismatch("one atom"))
    }

    /// Starts to read the atom into a type. Doing that inside itself would never end.
    fn entered(mut self, into: &'static str) -> Result<Self> {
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
    fn variant(&self, names: &[&'static str]) -> Result<&'static str> {
        self.atom()?;
        let depth = |name| self.sigs_called(name).find(|&sig| self.is_in(sig)).map(Sig::index);
        let found = names.iter().filter_map(|&name| Some((depth(name)?, name))).max();
        found
            .map(|(_, name)| name)
            .ok_or_else(|| self.mismatch(&format!("an atom of {}", names.join(" or "))))
    }

    /// `names` has the aliases too. Those that the model lacks are left to serde, which knows the defaults.
    fn members<'de, V: Visitor<'de>>(&self, names: &'static [&'static str], visitor: V) -> Result<V::Value> {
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

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.atom()? {
            Atom::Int(value) if self.membership.is_none() => visitor.visit_i32(*value),
            _ => self.deserialize_str(visitor),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let atom = self.atom()?;
        visitor.visit_string(atom.as_str().map_or_else(|| atom.to_string(), str::to_owned))
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let named = || self.variant(&["True", "False"]).map(|name| name == "True");
        visitor.visit_bool(self.membership.map_or_else(named, Ok)?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.relation.is_empty() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let skipped = usize::from(self.is_sequence());
        let items = self.relation.tuples().map(|tuple| self.tuple(&tuple[skipped..]));
        SeqDeserializer::new(items).deserialize_any(visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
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
        _: &str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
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
    ) -> Result<V::Value> {
        self.entered(name)?.members(members, visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let value = self.entered(name)?;
        visitor.visit_enum(Variant(value.variant(variants)?, value))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.atom()?;
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }
}

struct Variant<'a>(&'static str, Value<'a>);

impl<'de> EnumAccess<'de> for Variant<'_> {
    type Error = ReadError;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((seed.deserialize(IntoDeserializer::<ReadError>::into_deserializer(self.0))?, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_> {
    type Error = ReadError;

    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.1)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        self.1.deserialize_tuple(length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, names: &'static [&'static str], visitor: V) -> Result<V::Value> {
        self.1.members(names, visitor)
    }
}
