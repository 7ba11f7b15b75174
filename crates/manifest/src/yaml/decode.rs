//! Reads typed values from a tree, forgivingly, and keeps the key path of every error.
//!
//! The contract's keys and keywords may be in any letter case, and numbers may be quoted.

use serde::de::value::{StrDeserializer, U8Deserializer};
use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, Visitor};
use serde_json::{Map, Value};

use crate::text;
use safeset_problem::{Flaw, Under};

/// Asks this decoder for the [`Shape`] of a value, as if it were the variant of an enum.
const BY_SHAPE: &str = "$shape";

pub(crate) fn decode<T: DeserializeOwned>(value: &Value) -> Result<T, Flaw> {
    T::deserialize(Decoder(value))
}

/// Whether two keys or keywords are the same but for their case, or `-` against `_`.
pub(crate) fn same_key(a: &str, b: &str) -> bool {
    let plain = |key: &str| key.trim().to_lowercase().replace('_', "-");
    plain(a) == plain(b)
}

/// A value that is read as one type or another by its form. Untagged enums would lose the cause.
pub(crate) enum Shape<S, L, M> {
    Scalar(S),
    List(L),
    Map(M),
}

pub(crate) fn shaped<'de, D: Deserializer<'de>, S: DeserializeOwned, L: DeserializeOwned, M: DeserializeOwned>(
    deserializer: D,
) -> Result<Shape<S, L, M>, D::Error> {
    struct ByShape<S, L, M>(std::marker::PhantomData<(S, L, M)>);
    impl<'de, S: DeserializeOwned, L: DeserializeOwned, M: DeserializeOwned> Visitor<'de> for ByShape<S, L, M> {
        type Value = Shape<S, L, M>;

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("a value, a list or a map")
        }

        fn visit_enum<A: de::EnumAccess<'de>>(self, access: A) -> Result<Self::Value, A::Error> {
            use de::VariantAccess;
            match access.variant::<u8>()? {
                (0, value) => value.newtype_variant().map(Shape::Scalar),
                (1, value) => value.newtype_variant().map(Shape::List),
                (_, value) => value.newtype_variant().map(Shape::Map),
            }
        }
    }
    deserializer.deserialize_enum(BY_SHAPE, &[], ByShape(std::marker::PhantomData))
}

#[derive(Clone, Copy)]
struct Decoder<'a>(&'a Value);

impl Decoder<'_> {
    fn expected(self, what: &str) -> Flaw {
        let found = match self.0 {
            Value::Null => "nothing".into(),
            Value::Array(items) => format!("a list of {}", items.len()),
            Value::Object(_) => "a map".into(),
            Value::String(text) if text::number(&text.replace(',', ".")).is_some() && text.contains(',') => {
                return Flaw::new(format!("`{text}` has a comma, and cannot be read as a number"))
                    .with_hint("write a decimal point, as in 0.1, and nothing between thousands");
            }
            Value::String(text) => format!("`{}`", text.chars().take(60).collect::<String>()),
            other => format!("`{other}`"),
        };
        Flaw::new(format!("expected {what}, but found {found}"))
    }

    fn number(self) -> Option<f64> {
        let text = self.0.as_str();
        self.0.as_f64().or_else(|| text::number(text?)).or_else(|| Some(text::whole(text?)? as f64))
    }

    fn whole(self) -> Option<i64> {
        let exact = self.0.as_i64().or_else(|| text::whole(self.0.as_str()?));
        exact.or_else(|| {
            self.number().filter(|number| number.fract() == 0.0 && number.abs() < 9e15).map(|number| number as i64)
        })
    }

    fn entries<'de, V: Visitor<'de>>(
        self,
        fields: Option<&'static [&'static str]>,
        visitor: V,
    ) -> Result<V::Value, Flaw> {
        let empty = Map::new();
        let entries = match (self.0, fields) {
            (Value::Object(entries), _) => entries,
            (Value::Null, _) => &empty,
            (_, Some([first, ..])) => {
                return Err(self.expected("a map").with_hint(format!("write it with its keys, such as `{first}:`")));
            }
            _ => return Err(self.expected("a map of names")),
        };
        visitor.visit_map(Entries { rest: entries.iter(), fields, current: None })
    }
}

fn keyword(what: &str, word: &str, known: &'static [&'static str]) -> Result<&'static str, Flaw> {
    known
        .iter()
        .copied()
        .find(|other| same_key(word, other))
        .ok_or_else(|| Flaw::unknown(what, word, known.iter().copied()))
}

impl<'de> Deserializer<'de> for Decoder<'_> {
    type Error = Flaw;

    /// Any scalar, with numbers as numbers however they were written.
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Flaw> {
        match (self.whole(), self.number(), self.0) {
            (Some(whole), ..) => visitor.visit_i64(whole),
            (_, Some(number), _) => visitor.visit_f64(number),
            (.., Value::String(text)) => visitor.visit_str(text),
            _ => Err(self.expected("a number or text")),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Flaw> {
        match self.0.as_str().map_or_else(|| self.0.to_string(), str::to_lowercase).as_str() {
            "true" | "yes" | "on" => visitor.visit_bool(true),
            "false" | "no" | "off" => visitor.visit_bool(false),
            _ => Err(self.expected("`true` or `false`")),
        }
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Flaw> {
        visitor.visit_u64(
            self.whole()
                .and_then(|whole| whole.try_into().ok())
                .ok_or_else(|| self.expected("a whole number that is not negative"))?,
        )
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Flaw> {
        visitor.visit_f64(self.number().ok_or_else(|| self.expected("a finite number"))?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Flaw> {
        match self.0 {
            Value::String(text) => visitor.visit_str(text),
            Value::Number(_) | Value::Bool(_) => visitor.visit_string(self.0.to_string()),
            _ => Err(self.expected("text")),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Flaw> {
        if self.0.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Flaw> {
        visitor.visit_seq(Items(self.0.as_array().ok_or_else(|| self.expected("a list"))?.iter().enumerate()))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Flaw> {
        match self.0.as_array().map(Vec::len) {
            Some(found) if found == length => self.deserialize_seq(visitor),
            Some(found) if found > length => Err(self.expected("two values, as in [low, high]").with_hint(
                "a decimal comma splits a number in two, so write a point; and quote an expression that has a comma",
            )),
            _ => Err(self.expected("two values, as in [low, high]")),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Flaw> {
        self.entries(None, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Flaw> {
        self.entries(Some(fields), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Flaw> {
        let (index, key, value) = match self.0 {
            value if name == BY_SHAPE => {
                return visitor.visit_enum(Variant {
                    index: u8::from(value.is_array()) + 2 * u8::from(value.is_object()),
                    key: None,
                    value,
                });
            }
            Value::String(word) => (keyword("keyword", word, variants)?, None, &Value::Null),
            Value::Object(entries) if entries.len() == 1 => {
                let (key, value) = entries.iter().next().ok_or_else(|| self.expected("one key"))?;
                (keyword("key", key, variants).map_err(Flaw::on_key).under(&[key])?, Some(key.as_str()), value)
            }
            _ => return Err(self.expected(&format!("exactly one of `{}`", variants.join("`, `")))),
        };
        visitor.visit_enum(Variant {
            index: variants.iter().position(|&variant| variant == index).unwrap_or(0) as u8,
            key,
            value,
        })
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 i128 u8 u16 u32 u128 f32 char str bytes byte_buf unit unit_struct newtype_struct tuple_struct identifier ignored_any
    }
}

struct Items<'a>(std::iter::Enumerate<std::slice::Iter<'a, Value>>);

impl<'de> de::SeqAccess<'de> for Items<'_> {
    type Error = Flaw;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>, Flaw> {
        self.0
            .next()
            .map(|(i, item)| seed.deserialize(Decoder(item)).map_err(|flaw| flaw.under(&[&i.to_string()])))
            .transpose()
    }
}

struct Entries<'a> {
    rest: serde_json::map::Iter<'a>,
    /// The keys that are allowed, unless they are the user's own names.
    fields: Option<&'static [&'static str]>,
    current: Option<(&'a String, &'a Value)>,
}

impl<'de> de::MapAccess<'de> for Entries<'_> {
    type Error = Flaw;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, Flaw> {
        self.current = self.rest.next();
        let Some((key, _)) = self.current else { return Ok(None) };
        let name = self
            .fields
            .map_or(Ok(key.as_str()), |fields| keyword("key", key, fields))
            .map_err(Flaw::on_key)
            .under(&[key])?;
        seed.deserialize(StrDeserializer::new(name)).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Flaw> {
        let (key, value) = self.current.ok_or_else(|| Flaw::new("a value has no key"))?;
        seed.deserialize(Decoder(value)).under(&[key])
    }
}

struct Variant<'a> {
    index: u8,
    key: Option<&'a str>,
    value: &'a Value,
}

impl<'de> de::EnumAccess<'de> for Variant<'_> {
    type Error = Flaw;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'de>>(self, seed: V) -> Result<(V::Value, Self), Flaw> {
        Ok((seed.deserialize(U8Deserializer::<Flaw>::new(self.index))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_> {
    type Error = Flaw;

    fn unit_variant(self) -> Result<(), Flaw> {
        self.key.map_or(Ok(()), |key| Err(Flaw::new(format!("`{key}` is a keyword, and takes no value"))))
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value, Flaw> {
        seed.deserialize(Decoder(self.value)).under(self.key.as_slice())
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Flaw> {
        Decoder(self.value).deserialize_tuple(length, visitor).under(self.key.as_slice())
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: &'static [&'static str], visitor: V) -> Result<V::Value, Flaw> {
        Decoder(self.value).entries(Some(fields), visitor).under(self.key.as_slice())
    }
}
