//! Gives each column its listed type, so that a column of nulls has the type that it would have.

use safeset_columns::{INFINITE, Kind, kind_of};
use serde_json::Value;

use crate::{Column, Error};

/// The column of these `cells`. A cell that its type cannot hold is an error, and never a null.
pub(crate) fn column(name: &str, cells: &[Value]) -> Result<Column, Error> {
    let kind = kind_of(name).unwrap_or_else(|| kind_that_holds(cells));
    if let Some(cell) = cells.iter().find(|cell| !holds(kind, cell)) {
        return Err(Error::Refused(format!("the column `{name}` cannot hold {cell}")));
    }
    let cells = cells.iter();
    Ok(match kind {
        Kind::Text => Column::Text(cells.map(|cell| cell.as_str().map(str::to_owned)).collect()),
        Kind::Whole | Kind::Steps => Column::Whole(cells.map(Value::as_i64).collect()),
        Kind::Real => Column::Real(cells.map(|cell| cell.as_f64().unwrap_or(f64::NAN)).collect()),
        Kind::Flag => Column::Flag(cells.map(|cell| cell == true).collect()),
    })
}

/// For a column that another program has added.
fn kind_that_holds(cells: &[Value]) -> Kind {
    match cells.iter().find(|cell| !cell.is_null()) {
        Some(Value::String(_)) => Kind::Text,
        Some(Value::Bool(_)) => Kind::Flag,
        _ => Kind::Real,
    }
}

fn holds(kind: Kind, cell: &Value) -> bool {
    match kind {
        Kind::Flag => cell.is_boolean(),
        _ if cell.is_null() => true,
        Kind::Text => cell.is_string(),
        Kind::Whole => cell.is_i64(),
        Kind::Steps => cell.is_i64() || cell == INFINITE,
        Kind::Real => cell.is_number(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn no_cell_is_lost_to_a_null() {
        assert_eq!(column("note", &[json!(null), json!("a")]).unwrap(), Column::Text(vec![None, Some("a".into())]));
        assert_eq!(column("horizon", &[json!("infinite"), json!(3)]).unwrap(), Column::Whole(vec![None, Some(3)]));
        assert_eq!(column("seed", &[json!(null)]).unwrap(), Column::Whole(vec![None]));
        for (name, cell) in [("seed", json!(0.5)), ("mean_value", json!("high")), ("horizon", json!("long"))] {
            let error = column(name, &[cell]).unwrap_err().to_string();
            assert!(error.contains(name), "{error}");
        }
    }
}
