//! The start of a new system file.

use std::path::Path;

use crate::builtin::built_in_unless_at;
use crate::{Error, Experiment, text};

/// A commented system file called `name` that runs as it is: a plain example, or a copy of the
/// built-in system or the file `from`.
pub fn template(name: &str, from: Option<&str>) -> Result<String, Error> {
    let line = format!("name: {}", crate::yaml::write(&name).trim_end());
    let original = match from.map(|from| (from, built_in_unless_at(from, Path::new(from)))) {
        None => include_str!("template.yaml").to_owned(),
        Some((_, Some(text))) => text.to_owned(),
        Some((from, None)) => {
            let experiment = Experiment::load(Path::new(from), &[])?;
            let text = text::read(Path::new(from), text::YAML).map_err(Error::from)?.text;
            // A copy would lose its way to the files that the original names.
            if !experiment.inputs.is_empty()
                || text.to_lowercase().contains("extends")
                || text.trim_start().starts_with(['{', '-'])
            {
                let path = std::path::absolute(from)
                    .map_err(|error| Error::new(text::cannot_read(Path::new(from), &error)))?;
                return Ok(format!(
                    "# Keys that you add here replace those of the system that this extends.\n{line}\nextends: {}",
                    crate::yaml::write(&path)
                ));
            }
            text
        }
    };
    let is_name = |text: &str| text.to_lowercase().starts_with("name:");
    let mut lines: Vec<&str> = original.lines().collect();
    match lines.iter().position(|text| is_name(text)) {
        Some(at) => lines[at] = &line,
        None => lines.push(&line),
    }
    let origin = from
        .map(|from| format!("# Adapted from {}. Edit it, and then run `safeset check` on it.\n", from.escape_debug()));
    Ok(origin.unwrap_or_default() + &lines.join("\n") + "\n")
}
