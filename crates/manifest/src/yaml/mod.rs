//! YAML text to a plain tree, and back. Nothing else knows which libraries do that.

mod build;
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
    build::tree(text).map_err(located)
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
