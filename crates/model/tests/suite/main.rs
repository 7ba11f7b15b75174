//! The continuous model, against answers that are known by hand.

mod expressions;
mod intervals;
mod noises;
mod sets;

use safeset_model::{Expr, Graph, Scope};

/// Parses `text` in the variables `x`, `y` and `w`.
fn parse(text: &str) -> (Graph, Expr) {
    let mut graph = Graph::default();
    let scope: Scope = ["x", "y", "w"].iter().enumerate().map(|(i, &name)| (name.into(), graph.variable(i))).collect();
    let expr = graph.parse(text, &scope).unwrap_or_else(|error| panic!("{text}: {error}"));
    (graph, expr)
}
