//! Numbers at sensible digits.

use serde_json::Value;

/// A cell as people write it. Null is empty.
pub fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string().trim_end_matches(".0").into(),
    }
}

/// `value` to so many significant digits.
pub fn significant(value: f64, digits: i32) -> String {
    let power = value.abs().log10().floor() as i32;
    match value {
        _ if value.fract() == 0.0 && value.abs() < 1e15 => format!("{}", value + 0.0),
        _ if !(-5..15).contains(&power) => format!("{value:.*e}", digits as usize - 1),
        // Rounding must not make a probability look sure.
        _ if value < 1.0 && 1.0 - value < 0.5 * 0.1f64.powi(digits) => format!("0.{}", "9".repeat(digits as usize)),
        _ => format!("{value:.*}", (digits - 1 - power).max(0) as usize),
    }
}

/// `value` down to the second digit of `uncertainty`.
pub fn to_match(value: f64, uncertainty: f64) -> String {
    match 1 - uncertainty.log10().floor().max(-30.0) as i32 {
        places @ ..=9 => format!("{value:.*}", places.max(0) as usize),
        _ => significant(value, if value.abs() > 10.0 * uncertainty { 10 } else { 2 }),
    }
}

/// `1 run`, `2 runs`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
