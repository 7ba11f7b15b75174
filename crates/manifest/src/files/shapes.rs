//! Values that can be written in more than one form.

use schemars::JsonSchema;
use serde::de::{DeserializeOwned, Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::yaml::{Shape, shaped};

/// A number, or an expression.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Real {
    /// A number.
    Number(f64),
    /// An expression.
    Text(String),
}

/// A number or a word.
pub(super) type Scalar = Real;

impl std::fmt::Display for Real {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Real::Number(number) => number.fmt(f),
            Real::Text(text) => text.fmt(f),
        }
    }
}

impl<'de> Deserialize<'de> for Real {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Real, D::Error> {
        struct Any;
        impl Visitor<'_> for Any {
            type Value = Real;

            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str("a number or an expression")
            }

            fn visit_i64<E>(self, number: i64) -> Result<Real, E> {
                Ok(Real::Number(number as f64))
            }

            fn visit_f64<E>(self, number: f64) -> Result<Real, E> {
                Ok(Real::Number(number))
            }

            fn visit_str<E>(self, text: &str) -> Result<Real, E> {
                Ok(Real::Text(text.into()))
            }
        }
        deserializer.deserialize_any(Any)
    }
}

/// A number or a word, which keeps its spelling where that is not the number's usual one.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(transparent)]
pub(crate) struct Spelt(pub(super) Real);

impl<'de> Deserialize<'de> for Spelt {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Spelt, D::Error> {
        let text = String::deserialize(deserializer)?;
        let number = text.parse::<f64>().ok().filter(|number| number.is_finite() && number.to_string() == text);
        Ok(Spelt(number.map_or(Real::Text(text), Real::Number)))
    }
}

/// One value, or a list of them.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Many<T> {
    One(T),
    List(Vec<T>),
}

impl<T> Many<T> {
    pub(crate) fn items(&self) -> &[T] {
        match self {
            Many::One(item) => std::slice::from_ref(item),
            Many::List(items) => items,
        }
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Many<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match shaped::<D, T, Vec<T>, T>(deserializer)? {
            Shape::List(items) if items.is_empty() => Err(D::Error::custom("this list is empty")),
            Shape::List(items) => Ok(Many::List(items)),
            Shape::Scalar(item) | Shape::Map(item) => Ok(Many::One(item)),
        }
    }
}

/// A plain value, or a map.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Either<P, M> {
    Plain(P),
    Map(M),
}

impl<'de, P: DeserializeOwned, M: DeserializeOwned> Deserialize<'de> for Either<P, M> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(match shaped(deserializer)? {
            Shape::Scalar(plain) | Shape::List(plain) => Either::Plain(plain),
            Shape::Map(map) => Either::Map(map),
        })
    }
}

/// Reads a key that counts as given even with nothing after it.
pub(super) fn given<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Option<T>, D::Error> {
    T::deserialize(deserializer).map(Some)
}
