//! YAML text to a plain tree, and back. Nothing else knows which libraries do that.

mod decode;
mod scan;
mod spans;

pub(crate) use decode::{Shape, decode, same_key, shaped};
use serde_json::Value;
pub(crate) use spans::find;

use crate::Error;

/// Parses the `text` of the file `name`.
pub(crate) fn parse(name: &str, text: &str) -> Result<Value, Error> {
    let located = |error: serde_yaml::Error| {
        let (message, at) = (
            error.to_string(),
            error.location().map_or(0, |at| spans::offset(text, at.line(), at.column().saturating_sub(1))),
        );
        scan::syntax_error(name, text, message.split(" at line ").next().unwrap_or_default(), at)
    };
    scan::check(name, text)?;
    let mut value: serde_yaml::Value = serde_yaml::from_str(text).map_err(located)?;
    value.apply_merge().map_err(located)?;
    Ok(plain(value))
}

fn plain(value: serde_yaml::Value) -> Value {
    use serde_yaml::Value as Yaml;
    let key = |key| match plain(key) {
        Value::String(text) => text,
        other => other.to_string(),
    };
    match value {
        Yaml::Null => Value::Null,
        Yaml::Bool(flag) => flag.into(),
        // What is not finite stays text, which is refused wherever it makes no sense.
        Yaml::Number(number) if !number.is_finite() => number.to_string().into(),
        Yaml::Number(number) => number.as_i64().map_or_else(|| number.as_f64().into(), Value::from),
        Yaml::String(text) => text.into(),
        Yaml::Sequence(items) => items.into_iter().map(plain).collect(),
        Yaml::Mapping(entries) => {
            Value::Object(entries.into_iter().map(|(name, value)| (key(name), plain(value))).collect())
        }
        Yaml::Tagged(tagged) => format!("{} {}", tagged.tag, key(tagged.value)).into(),
    }
}

/// A typed value as a tree, without the keys that are not set.
pub(crate) fn tree(value: &impl serde::Serialize) -> Value {
    fn prune(value: &mut Value) {
        match value {
            Value::Object(entries) => {
                entries.retain(|_, value| !value.is_null());
                entries.values_mut().for_each(prune);
            }
            Value::Array(items) => items.iter_mut().for_each(prune),
            _ => {}
        }
    }
    let mut tree = serde_json::to_value(value).unwrap_or_default();
    prune(&mut tree);
    tree
}

pub(crate) fn write(value: &impl serde::Serialize) -> String {
    serde_yaml::to_string(&tree(value)).unwrap_or_default()
}
