//! Sets of states.

use super::{Named, Term, named};

/// A set of states.
#[derive(Clone, Debug)]
pub struct Region(pub(crate) Shape);

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Box(Named<[Term; 2]>),
    Ball { center: Named<Term>, radius: Term },
    Where(String),
    All(Vec<Region>),
    Any(Vec<Region>),
    Not(Box<Region>),
}

impl Region {
    /// A closed range for some states, as in `[("x", [0.0, 1.0])]`. The others are free. An end may be infinite.
    pub fn within(sides: impl IntoIterator<Item = (impl Into<String>, [impl Into<Term>; 2])>) -> Region {
        let sides = sides.into_iter().map(|(name, ends)| (name.into(), ends.map(Into::into)));
        Region(Shape::Box(sides.collect()))
    }

    /// A closed ball in some states. The others are free.
    pub fn ball(
        center: impl IntoIterator<Item = (impl Into<String>, impl Into<Term>)>,
        radius: impl Into<Term>,
    ) -> Region {
        Region(Shape::Ball { center: named(center), radius: radius.into() })
    }

    /// Where a condition holds, such as `"x^2 + y <= 1"`.
    pub fn condition(condition: impl Into<String>) -> Region {
        Region(Shape::Where(condition.into()))
    }

    /// An intersection.
    pub fn all(parts: impl IntoIterator<Item = Region>) -> Region {
        Region(Shape::All(parts.into_iter().collect()))
    }

    /// A union.
    pub fn any(parts: impl IntoIterator<Item = Region>) -> Region {
        Region(Shape::Any(parts.into_iter().collect()))
    }

    /// The states outside it.
    pub fn complement(self) -> Region {
        Region(Shape::Not(Box::new(self)))
    }
}
