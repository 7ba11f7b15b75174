//! Metrics for each setting, over seeds.

use safeset_store::{Sample, across_seeds};
use serde_json::{Value, json};

use crate::digits::{significant, to_match};
use crate::results::Slot;
use crate::select::{check_metric, varying};
use crate::sheet::Cell;
use crate::{Error, Format, Results, Selection, Sheet};

/// Each of `metrics` for each setting: its mean over the seeds, and a 95% interval.
pub fn table(results: &Results, selection: &Selection, metrics: &[String], format: Format) -> Result<Sheet, Error> {
    let slots = selection.slots(results, false)?;
    metrics.iter().try_for_each(|metric| check_metric(metric, &results.experiment.alphas))?;
    let usual = ["initial_value", "mean_value", "safe_states", "error_bound"]
        .into_iter()
        .filter(|metric| slots.iter().any(|slot| slot.number(metric).is_some()));
    let metrics: Vec<&str> =
        if metrics.is_empty() { usual.collect() } else { metrics.iter().map(String::as_str).collect() };
    let mut columns = varying(&results.columns, &slots);
    columns.retain(|column| column != "seed");

    let mut sheet =
        Sheet { header: [&columns[..], &["n".into()]].concat(), notes: results.gaps(&slots), ..Sheet::default() };
    let parts: &[&str] = if format == Format::Csv { &["", "_std", "_ci_low", "_ci_high"] } else { &[""] };
    sheet.header.extend(metrics.iter().flat_map(|metric| parts.iter().map(move |part| format!("{metric}{part}"))));
    let (mut spread, mut constant, mut lone) = (false, false, false);
    for group in across_seeds(slots.iter().copied(), |slot| slot.settings) {
        let mut row: Vec<Cell> = columns.iter().map(|column| Cell::of(&group[0].cell(column))).collect();
        let group: Vec<Slot> = group.into_iter().filter(Slot::is_converged).collect();
        row.push(Cell::Number(group.len().to_string()));
        lone |= matches!(group[..], [only] if only.number("seed").is_some());
        for &metric in &metrics {
            let numbers: Vec<f64> = group.iter().filter_map(|slot| slot.number(metric)).collect();
            let sample = Sample::of(&numbers);
            let interval = sample.and_then(|sample| sample.interval());
            if format == Format::Csv {
                let cells = [
                    sample.map(|sample| sample.mean),
                    sample.and_then(|sample| sample.std),
                    interval.map(|ends| ends.0),
                    interval.map(|ends| ends.1),
                ];
                row.extend(cells.map(|cell| Cell::of(&json!(cell))));
                continue;
            }
            row.push(match (sample, interval) {
                (None, _) => Cell::of(&Value::Null),
                // A bound is not averaged, nor rounded down.
                _ if metric == "error_bound" => Cell::Number(rounded_up(numbers.iter().copied().fold(0.0, f64::max))),
                (Some(Sample { mean, .. }), Some((low, high))) if low < high => {
                    spread = true;
                    Cell::Number(format!("{} ± {}", to_match(mean, high - mean), to_match(high - mean, high - mean)))
                }
                (Some(Sample { mean, n, .. }), _) => {
                    constant |= n > 1;
                    Cell::Number(significant(mean, if metric.ends_with("seconds") { 3 } else { 7 }))
                }
            });
        }
        sheet.rows.push(row);
    }
    let any =
        |test: fn(&Slot) -> bool| slots.iter().any(test) && metrics.iter().any(|metric| metric.ends_with("value"));
    let statements = [
        (spread, "± is half of the 95% interval of the mean over n seeds (Student)."),
        (constant, "Over several seeds, a number with no interval is identical in all of them."),
        (lone, "One seed gives no interval, so the scatter of its samples is unknown."),
        (any(|slot| slot.run.is_mdr()), "The values of mdr are Z, a margin and not a probability."),
        (
            any(|slot| slot.run.is_certified()),
            "Certified values are lower bounds, and error_bound is the widest gap to the upper bound.",
        ),
    ];
    sheet.notes.extend(statements.into_iter().filter(|statement| statement.0).map(|statement| statement.1.to_owned()));
    Ok(sheet)
}

fn rounded_up(bound: f64) -> String {
    let unit = 10f64.powf(bound.log10().floor() - 1.0);
    if bound > 0.0 { significant((bound / unit - 1e-9).ceil() * unit, 2) } else { "0".into() }
}
