//! Says what a comparison shows.

use super::Difference;
use crate::digits::{plain, significant};

const LEVEL: f64 = 0.05;

/// Up to this many pairs get a sentence each.
const MOST_SENTENCES: usize = 6;

#[derive(Clone, Copy, PartialEq)]
enum Finding {
    NoPairs,
    Identical,
    WithinError,
    Unseeded,
    OneSeed,
    Constant,
    Significant,
    Unclear,
}

use Finding::*;

fn finding(row: &Difference) -> Finding {
    match (row.difference, row.p_adjusted) {
        (None, _) => NoPairs,
        (Some(0.0), None) if row.n > 1 || !row.is_seeded => Identical,
        _ if row.within_error && (row.n > 1 || !row.is_seeded) => WithinError,
        _ if !row.is_seeded => Unseeded,
        _ if row.n == 1 => OneSeed,
        (_, None) => Constant,
        (_, Some(p)) if p < LEVEL => Significant,
        _ => Unclear,
    }
}

fn meaning(finding: Finding) -> &'static str {
    match finding {
        NoPairs => "has no seed with a converged run and this metric on both sides, so runs are missing",
        Identical => "is identical, so there is nothing to test",
        WithinError => "is equal within the solvers' proven errors",
        Unseeded => "differs, and as neither side draws samples there is nothing to test",
        OneSeed => "has only one seed, which gives no interval and no test",
        Constant => "differs by a constant in every seed, so there is nothing to test",
        Significant => "differs significantly (Holm-adjusted p below 0.05)",
        Unclear => "shows no significant difference (Holm-adjusted p of 0.05 or more)",
    }
}

pub(super) fn statements(rows: &[Difference], by: &str) -> Vec<String> {
    let sentence = |row: &Difference| {
        let own = row
            .settings
            .iter()
            .filter(|(column, cell)| rows.iter().any(|other| other.settings.get(*column) != Some(cell)));
        let context: String = own.map(|(column, cell)| format!(", with {column} = {}", plain(cell))).collect();
        let size = row.difference.filter(|_| {
            [Unseeded, OneSeed, Constant, Significant].contains(&finding(row)) && row.difference != Some(0.0)
        });
        let size = size.map(|size| {
            format!(": it {} by {}", if size > 0.0 { "rises" } else { "falls" }, significant(size.abs(), 3))
        });
        format!(
            "From {by} = {} to {}{context}, {} {}{}.",
            plain(&row.a),
            plain(&row.b),
            row.metric,
            meaning(finding(row)),
            size.unwrap_or_default()
        )
    };
    let tally = |kind: Finding| {
        let count = rows.iter().filter(|row| finding(row) == kind).count();
        (count > 0).then(|| format!("In {count} of {} pairs, {} {}.", rows.len(), rows[0].metric, meaning(kind)))
    };
    let mut statements: Vec<String> = match rows.len() {
        ..=MOST_SENTENCES => rows.iter().map(sentence).collect(),
        _ => [Significant, Unclear, Constant, Identical, WithinError, Unseeded, OneSeed, NoPairs]
            .into_iter()
            .filter_map(tally)
            .collect(),
    };
    statements
        .push("Seeds measure the scatter of sampling alone, and not the samples' bias or the grid's error.".into());
    statements
}
