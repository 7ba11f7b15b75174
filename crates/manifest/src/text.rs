//! Reads text as people save it.

use std::io::Read;
use std::path::Path;

use sha2::{Digest, Sha256};

/// The text of a file of at most `limit` bytes, with plain line ends.
pub(crate) fn read(path: &Path, limit: u64) -> Result<String, String> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|error| cannot_read(path, &error))?;
    if bytes.len() as u64 > limit {
        return Err(format!("`{}` is larger than the limit of {} MiB", path.display(), limit >> 20));
    }
    decode(&bytes).ok_or_else(|| format!("`{}` is not a text file", path.display()))
}

pub(crate) fn cannot_read(path: &Path, error: &std::io::Error) -> String {
    match error.kind() {
        std::io::ErrorKind::NotFound => format!("there is no file `{}`", path.display()),
        _ => format!("cannot read `{}`: {error}", path.display()),
    }
}

/// UTF-8 or UTF-16, with or without a byte-order mark, and otherwise Windows' Western code page.
pub(crate) fn decode(bytes: &[u8]) -> Option<String> {
    let encoding = match bytes {
        [0, 1..=255, ..] => encoding_rs::UTF_16BE,
        [1..=255, 0, ..] => encoding_rs::UTF_16LE,
        _ if std::str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => encoding_rs::WINDOWS_1252,
    };
    let (text, _, malformed) = encoding.decode(bytes);
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}')
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{a0}', " ");
    (!malformed && !text.contains('\0')).then_some(text)
}

/// A finite number, perhaps with a typeset minus.
pub(crate) fn number(text: &str) -> Option<f64> {
    text.trim().replace(['−', '–'], "-").parse().ok().filter(|number: &f64| number.is_finite())
}

/// The first 16 hexadecimal digits of a SHA-256.
pub(crate) fn short(hash: Sha256) -> String {
    hash.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}

pub(crate) fn digest(contents: impl AsRef<[u8]>) -> String {
    short(Sha256::new_with_prefix(contents))
}
