//! Numbers and expressions.

use super::{Named, named};

/// A number, or an expression such as `"x + dt * sin(theta)"`. Numbers and strings convert to it.
#[derive(Clone, Debug, PartialEq)]
pub struct Term(pub(crate) Form);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    Number(f64),
    Expression(String),
}

impl From<f64> for Term {
    fn from(number: f64) -> Term {
        Term(Form::Number(number))
    }
}

impl From<i32> for Term {
    fn from(number: i32) -> Term {
        Term(Form::Number(number.into()))
    }
}

impl From<&str> for Term {
    fn from(expression: &str) -> Term {
        Term(Form::Expression(expression.into()))
    }
}

impl From<String> for Term {
    fn from(expression: String) -> Term {
        Term(Form::Expression(expression))
    }
}

/// A controller of your own. What it asks for is kept within each input's limits.
#[derive(Clone, Debug, PartialEq)]
pub struct Feedback(pub(crate) Named<Term>);

impl Feedback {
    /// An expression of the states for each input, as in `[("u", "-2 * x")]`.
    pub fn new(laws: impl IntoIterator<Item = (impl Into<String>, impl Into<Term>)>) -> Feedback {
        Feedback(named(laws))
    }
}
