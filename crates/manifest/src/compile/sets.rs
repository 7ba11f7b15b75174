//! Sets of states.

use safeset_model::Set;

use super::Names;
use crate::error::{Problem, Under};
use crate::files::{Real, SetFile};

impl Names {
    /// The states at which the condition `text` holds.
    pub(crate) fn condition(&mut self, text: &str) -> Result<Set, Problem> {
        let condition = self.reading(&Real::Text(text.into()), &["state"], "a set")?;
        Ok(Set::condition(&self.graph, condition)?)
    }
}

pub(super) fn set(names: &mut Names, file: &SetFile) -> Result<Set, Problem> {
    let mut each = |key: &str, parts: &[SetFile]| -> Result<Vec<Set>, Problem> {
        if parts.is_empty() {
            return Err(Problem::new("this list is empty").under(&[key]));
        }
        parts.iter().enumerate().map(|(i, part)| set(names, part).under(&[key, &i.to_string()])).collect()
    };
    Ok(match file {
        SetFile::All(parts) => Set::All(each("all", parts)?),
        SetFile::Any(parts) => Set::Any(each("any", parts)?),
        SetFile::Not(part) => Set::Not(Box::new(set(names, part).under(&["not"])?)),
        SetFile::Where(text) => names.condition(text).under(&["where"])?,
        SetFile::Box(sides) => {
            let side = |(name, ends): (&String, _)| {
                let (axis, (low, high)) = (names.index("state", name)?, names.range(ends, true).under(&[name])?);
                Ok((axis, low.max(f64::MIN), high.min(f64::MAX)))
            };
            Set::Box(sides.iter().map(side).collect::<Result<_, Problem>>().under(&["box"])?)
        }
        SetFile::Ball { center, radius } => {
            let coordinate =
                |(name, at): (&String, _)| Ok((names.index("state", name)?, names.number(at).under(&[name])?));
            let centre = center.iter().map(coordinate).collect::<Result<_, Problem>>().under(&["ball", "center"])?;
            let radius = names.number(radius).under(&["ball", "radius"])?;
            if radius < 0.0 {
                return Err(Problem::new(format!("a radius cannot be negative, but this is {radius}"))
                    .under(&["ball", "radius"]));
            }
            Set::Ball(centre, radius)
        }
    })
}
