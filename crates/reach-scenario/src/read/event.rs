//! An event as serde's data: the variant of its name, which holds its arguments.

use reach_eval::Occurrence;
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeSeed, Deserializer, EnumAccess, Error, IntoDeserializer, VariantAccess, Visitor};

use super::ReadError;
use super::value::Value;

type Result<T> = std::result::Result<T, ReadError>;

/// An occurrence, and the empty value of its state.
pub(super) struct Call<'a>(pub(super) &'a Occurrence, pub(super) Value<'a>);

/// Rust and Alloy spell names in different cases.
fn called(names: &[&'static str], name: &str) -> Option<&'static str> {
    let plain = |name: &str| name.replace('_', "").to_lowercase();
    names.iter().find(|it| **it == name).or_else(|| names.iter().find(|it| plain(it) == plain(name))).copied()
}

impl<'a> Call<'a> {
    fn arguments(&self) -> impl Iterator<Item = Value<'a>> {
        self.0.arguments.iter().map(|given| self.1.with_indices(given.value.clone(), Vec::new()))
    }

    fn expect(&self, count: usize) -> Result<()> {
        match self.0.arguments.len() {
            own if own == count => Ok(()),
            own => {
                Err(Error::custom(format!("`{}` has {own} arguments, and its variant has {count}", self.0)))
            }
        }
    }
}

impl<'de> Deserializer<'de> for Call<'_> {
    type Error = ReadError;

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map struct identifier ignored_any
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_string(self.0.to_string())
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(Variant(called(variants, &self.0.name).unwrap_or(&self.0.name), self))
    }
}

struct Variant<'a>(&'a str, Call<'a>);

impl<'de, 'a> EnumAccess<'de> for Variant<'a> {
    type Error = ReadError;
    type Variant = Call<'a>;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Call<'a>)> {
        Ok((seed.deserialize(IntoDeserializer::<ReadError>::into_deserializer(self.0))?, self.1))
    }
}

impl<'de> VariantAccess<'de> for Call<'_> {
    type Error = ReadError;

    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        self.expect(1)?;
        seed.deserialize(self.1.with_indices(self.0.arguments[0].value.clone(), Vec::new()))
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        self.expect(length)?;
        SeqDeserializer::new(self.arguments()).deserialize_any(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        members: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let named = self.0.arguments.iter().zip(self.arguments());
        let named = named.filter_map(|(given, value)| Some((called(members, &given.name)?, value)));
        MapDeserializer::new(named).deserialize_any(visitor)
    }
}
