//! The expression language: text is parsed into a shared graph, which compiles to flat tapes.

mod cases;
mod comparisons;
mod enclose;
mod gradient;
mod graph;
mod lexer;
mod listing;
mod operation;
mod parser;
mod structure;
mod tape;

pub use cases::Cases;
pub use enclose::Enclosure;
pub use gradient::Gradients;
pub(crate) use graph::Node;
pub use graph::{Expr, Graph};
pub use lexer::is_name;
pub use listing::Instruction;
pub use operation::Number;
pub(crate) use operation::{Binary, Unary};
pub use parser::{ExprError, Scope, closest};
pub use tape::{Lanes, Tape};
