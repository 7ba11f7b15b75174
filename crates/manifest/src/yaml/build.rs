//! Builds the tree of a YAML text, with its merge keys applied and its scalars as they were spelt.
//!
//! Only the key that holds `1.10` can tell a name from a number, and serde_yaml gives a scalar's spelling only to a
//! reader that asks for text. So a first pass finds where the scalars are, and a second asks for the text of each.

use std::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

const MERGE: &str = "<<";

/// What the first pass finds of a value.
enum Outline {
    Null,
    Text,
    /// A number or a truth value.
    Scalar(Value),
    /// A value with a tag, which no key takes. It is kept as text, for the error to show.
    Tagged(String),
    List(Vec<Outline>),
    Map(Vec<Outline>),
}

pub(super) fn tree(text: &str) -> Result<Value, serde_yaml::Error> {
    let outline: Outline = serde_yaml::from_str(text)?;
    match outline {
        Outline::Null => Ok(Value::Null),
        _ => (&outline).deserialize(serde_yaml::Deserializer::from_str(text)),
    }
}

impl<'de> Deserialize<'de> for Outline {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Outline, D::Error> {
        deserializer.deserialize_any(FirstPass)
    }
}

struct FirstPass;

impl<'de> Visitor<'de> for FirstPass {
    type Value = Outline;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value, a list or a map")
    }

    fn visit_none<E>(self) -> Result<Outline, E> {
        Ok(Outline::Null)
    }

    fn visit_unit<E>(self) -> Result<Outline, E> {
        Ok(Outline::Null)
    }

    fn visit_str<E>(self, _: &str) -> Result<Outline, E> {
        Ok(Outline::Text)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Outline, E> {
        Ok(Outline::Scalar(flag.into()))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Outline, E> {
        Ok(Outline::Scalar(number.into()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Outline, E> {
        Ok(i64::try_from(number).map_or(Outline::Text, |number| Outline::Scalar(number.into())))
    }

    fn visit_i128<E>(self, _: i128) -> Result<Outline, E> {
        Ok(Outline::Text)
    }

    fn visit_u128<E>(self, _: u128) -> Result<Outline, E> {
        Ok(Outline::Text)
    }

    fn visit_f64<E>(self, number: f64) -> Result<Outline, E> {
        // What is not finite becomes text, which is refused wherever it makes no sense.
        let text = || serde_yaml::Number::from(number).to_string().into();
        Ok(Outline::Scalar(if number.is_finite() { number.into() } else { text() }))
    }

    fn visit_enum<A: de::EnumAccess<'de>>(self, access: A) -> Result<Outline, A::Error> {
        let (tag, value) = access.variant::<String>()?;
        let value = super::write(&de::VariantAccess::newtype_variant::<serde_yaml::Value>(value)?);
        Ok(Outline::Tagged(format!("!{tag} {}", value.trim_end())))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Outline, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = access.next_element()? {
            items.push(item);
        }
        Ok(Outline::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Outline, A::Error> {
        let mut values = Vec::new();
        while let Some((IgnoredAny, value)) = access.next_entry()? {
            values.push(value);
        }
        Ok(Outline::Map(values))
    }
}

/// The second pass.
impl<'de> DeserializeSeed<'de> for &Outline {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        match self {
            Outline::Null => IgnoredAny::deserialize(deserializer).map(|_| Value::Null),
            Outline::Tagged(text) => IgnoredAny::deserialize(deserializer).map(|_| text.as_str().into()),
            Outline::Text => String::deserialize(deserializer).map(Value::from),
            Outline::Scalar(value) => String::deserialize(deserializer).map(|spelling| as_spelt(value, spelling)),
            Outline::List(items) => deserializer.deserialize_seq(Within(items)),
            Outline::Map(values) => deserializer.deserialize_map(Within(values)),
        }
    }
}

/// `value` if it prints as its `spelling`, and else that, which is read as a number wherever one is wanted.
fn as_spelt(value: &Value, spelling: String) -> Value {
    let printed = value.to_string();
    if value.is_string() || printed == spelling { value.clone() } else { spelling.into() }
}

/// Reads a list or a map whose values have these outlines.
struct Within<'a>(&'a [Outline]);

impl<'de> Visitor<'de> for Within<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list or a map")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        for outline in self.0 {
            items.extend(access.next_element_seed(outline)?);
        }
        Ok(items.into())
    }

    /// Keys stand in the order in which they first come, a merged map's where its `<<` is.
    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut entries = Map::new();
        for outline in self.0 {
            let key: String = access.next_key()?.unwrap_or_default();
            let value = access.next_value_seed(outline)?;
            if key == MERGE {
                merge(&mut entries, value).map_err(de::Error::custom)?;
            } else {
                entries.insert(key, value);
            }
        }
        Ok(entries.into())
    }
}

/// Adds the keys that `entries` lacks, from a map or from each of a list of them.
fn merge(entries: &mut Map<String, Value>, merged: Value) -> Result<(), &'static str> {
    let maps = if let Value::Array(maps) = merged { maps } else { vec![merged] };
    for map in maps {
        let Value::Object(map) = map else { return Err("`<<` takes a map, or a list of maps") };
        for (key, value) in map {
            entries.entry(key).or_insert(value);
        }
    }
    Ok(())
}
