//! Amounts of memory, as people write them.

pub(crate) const MEBIBYTE: f64 = 1048576.0;

/// The bytes in `200`, `200M`, `1.5 GiB` or `300MB`. A bare number is in MiB, and a bare letter is binary, as in Slurm.
pub(crate) fn parse(text: &str) -> Option<f64> {
    let text = text.trim().to_ascii_lowercase();
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = match &text[number.len()..] {
        "" => MEBIBYTE,
        "b" => 1.0,
        unit => {
            let power = "kmgt".find(&unit[..1])? as i32 + 1;
            match &unit[1..] {
                "" | "i" | "ib" => 1024f64.powi(power),
                "b" => 1000f64.powi(power),
                _ => return None,
            }
        }
    };
    let bytes = number.trim().parse::<f64>().ok()? * unit;
    (bytes > 0.0).then_some(bytes)
}

/// A number of bytes, for people.
pub fn readable(bytes: f64) -> String {
    match bytes / MEBIBYTE {
        mebibytes @ ..1024.0 => format!("{mebibytes:.0} MiB"),
        mebibytes => format!("{:.1} GiB", mebibytes / 1024.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_amount_is_read_with_its_unit_or_not_at_all() {
        for text in ["200", " 200M", "200 MiB", "200Mi", "204800k", "2e2"] {
            assert_eq!(parse(text), Some(200.0 * MEBIBYTE), "{text}");
        }
        assert_eq!([parse("1.5G"), parse("300MB")], [Some(1536.0 * MEBIBYTE), Some(3e8)]);
        for text in ["lots", "-5", "0", "NaN", "1,5G", "200 Mbit", "M", "2 µB"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
