//! A Pratt parser from text to the expression graph.

use std::collections::BTreeMap;
use std::ops::Range;

use super::lexer::{Token, tokens};
use super::{Binary, Expr, Graph, Node, Unary};

const MOST_DEPTH: usize = 200;
const MOST_BYTES: usize = 100_000;

/// The names that an expression may use.
pub type Scope = BTreeMap<String, Expr>;

/// Why an expression was refused.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct ExprError {
    /// The cause.
    pub message: String,
    /// The bytes of the expression at fault.
    pub span: Range<usize>,
    /// How to mend it.
    pub hint: Option<String>,
}

impl ExprError {
    pub(super) fn new(message: impl Into<String>, span: Range<usize>) -> ExprError {
        ExprError { message: message.into(), span, hint: None }
    }

    pub(super) fn with_hint(self, hint: impl Into<String>) -> ExprError {
        ExprError { hint: Some(hint.into()), ..self }
    }

    fn suggesting<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> ExprError {
        ExprError { hint: closest(name, known).map(|other| format!("did you mean `{other}`?")), ..self }
    }
}

/// The known word that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(100).collect();
    let distances = known.into_iter().map(|other| (strsim::osa_distance(&word, &other.to_lowercase()), other));
    let (distance, best) = distances.min_by_key(|&(distance, _)| distance)?;
    (distance <= (word.chars().count() + 1) / 3).then_some(best)
}

#[derive(Clone, Copy)]
enum Function {
    One(Unary),
    Two(Binary),
    Many(Binary),
    Clamp,
    If,
}

const FUNCTIONS: [(&str, Function); 19] = {
    use Function::*;
    [
        ("sin", One(Unary::Sin)),
        ("cos", One(Unary::Cos)),
        ("tan", One(Unary::Tan)),
        ("asin", One(Unary::Asin)),
        ("acos", One(Unary::Acos)),
        ("atan", One(Unary::Atan)),
        ("tanh", One(Unary::Tanh)),
        ("exp", One(Unary::Exp)),
        ("ln", One(Unary::Ln)),
        ("sqrt", One(Unary::Sqrt)),
        ("abs", One(Unary::Abs)),
        ("sign", One(Unary::Sign)),
        ("floor", One(Unary::Floor)),
        ("atan2", Two(Binary::Atan2)),
        ("mod", Two(Binary::Mod)),
        ("min", Many(Binary::Min)),
        ("max", Many(Binary::Max)),
        ("clamp", Clamp),
        ("if", If),
    ]
};

const NOT: u8 = 3;
const COMPARISON: u8 = 4;
const SIGN: u8 = 7;

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<(Token<'a>, Range<usize>)>,
    at: usize,
    depth: usize,
    graph: &'a mut Graph,
    scope: &'a Scope,
}

impl Graph {
    /// Parses `text`, whose names are looked up in `scope` before the built-in ones.
    pub fn parse(&mut self, text: &str, scope: &Scope) -> Result<Expr, ExprError> {
        if text.len() > MOST_BYTES {
            return Err(ExprError::new(format!("the expression is longer than the limit of {MOST_BYTES} bytes"), 0..0));
        }
        let mut parser = Parser { text, tokens: tokens(text)?, at: 0, depth: 0, graph: self, scope };
        let expr = parser.expression(0)?;
        match parser.peek() {
            Token::End => Ok(expr),
            _ => Err(parser.unexpected("an operator")),
        }
    }
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.at].0
    }

    fn span(&self) -> Range<usize> {
        self.tokens[self.at].1.clone()
    }

    /// The symbol ahead. Keywords may be in any case, unless the user has taken that spelling.
    fn symbol(&self) -> Option<&'static str> {
        match self.peek() {
            Token::Symbol(symbol) => Some(symbol),
            Token::Name(name) if !self.scope.contains_key(name) => {
                ["and", "or", "not"].into_iter().find(|word| word.eq_ignore_ascii_case(name))
            }
            _ => None,
        }
    }

    fn take(&mut self, symbol: &str) -> bool {
        let found = self.symbol() == Some(symbol);
        self.at += usize::from(found);
        found
    }

    fn unexpected(&self, expected: &str) -> ExprError {
        let error =
            ExprError::new(format!("expected {expected}, but found `{}`", &self.text[self.span()]), self.span());
        let before = self.at.checked_sub(1).map(|at| self.tokens[at].0);
        match (before, self.peek(), self.tokens.get(self.at + 1)) {
            (_, Token::End, _) => ExprError::new(format!("expected {expected}, but the expression ends"), self.span()),
            (Some(Token::Number(_)), Token::Symbol(","), Some((Token::Number(_), _))) => {
                ExprError::new("a decimal comma cannot be read as a number", self.span())
                    .with_hint("write a point, as in 0.1")
            }
            (_, Token::Name(_) | Token::Number(_) | Token::Symbol("("), _) => error.with_hint("a product needs `*`"),
            _ => error,
        }
    }

    /// An expression whose operators all bind tighter than `floor`.
    fn expression(&mut self, floor: u8) -> Result<Expr, ExprError> {
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            return Err(ExprError::new(
                format!("the expression nests deeper than the limit of {MOST_DEPTH}"),
                self.span(),
            ));
        }
        let mut left = self.operand()?;
        while let Some(symbol) = self.symbol() {
            let (operation, binding) = match symbol {
                "or" => (Binary::Or, 1),
                "and" => (Binary::And, 2),
                "<" | "<=" | ">" | ">=" | "==" | "!=" if COMPARISON > floor => {
                    left = self.comparisons(left)?;
                    continue;
                }
                "+" => (Binary::Add, 5),
                "-" => (Binary::Sub, 5),
                "*" => (Binary::Mul, 6),
                "/" => (Binary::Div, 6),
                "^" => (Binary::Pow, 8),
                _ => break,
            };
            if binding <= floor {
                break;
            }
            self.at += 1;
            let right = self.expression(if operation == Binary::Pow { SIGN } else { binding })?;
            left = self.graph.binary(operation, left, right);
        }
        self.depth -= 1;
        Ok(left)
    }

    /// A chain such as `a <= x < b`, which means every link.
    fn comparisons(&mut self, mut left: Expr) -> Result<Expr, ExprError> {
        let mut all = None;
        while let Some(symbol @ ("<" | "<=" | ">" | ">=" | "==" | "!=")) = self.symbol() {
            self.at += 1;
            let right = self.expression(COMPARISON)?;
            let mut link = match symbol {
                "<" => self.graph.binary(Binary::Less, left, right),
                "<=" => self.graph.binary(Binary::LessEqual, left, right),
                ">" => self.graph.binary(Binary::Less, right, left),
                ">=" => self.graph.binary(Binary::LessEqual, right, left),
                _ => self.graph.binary(Binary::Equal, left, right),
            };
            if symbol == "!=" {
                link = self.graph.unary(Unary::Not, link);
            }
            all = Some(all.map_or(link, |all| self.graph.binary(Binary::And, all, link)));
            left = right;
        }
        Ok(all.unwrap_or(left))
    }

    fn operand(&mut self) -> Result<Expr, ExprError> {
        for (symbol, operation, binding) in
            [("-", Some(Unary::Neg), SIGN), ("+", None, SIGN), ("not", Some(Unary::Not), NOT)]
        {
            if self.take(symbol) {
                let inner = self.expression(binding)?;
                return Ok(operation.map_or(inner, |operation| self.graph.unary(operation, inner)));
            }
        }
        if self.take("(") {
            let inner = self.expression(0)?;
            return if self.take(")") { Ok(inner) } else { Err(self.unexpected("`)`")) };
        }
        let span = self.span();
        match self.peek() {
            Token::Number(value) => {
                self.at += 1;
                Ok(self.graph.constant(value))
            }
            Token::Name(name) => {
                self.at += 1;
                if self.take("(") { self.call(name, span) } else { self.name(name, span) }
            }
            _ => Err(self.unexpected("a number, a name or `(`")),
        }
    }

    fn name(&mut self, name: &str, span: Range<usize>) -> Result<Expr, ExprError> {
        match self.scope.get(name) {
            Some(&expr) => Ok(expr),
            None if name.eq_ignore_ascii_case("pi") || name == "π" => Ok(self.graph.constant(std::f64::consts::PI)),
            None => Err(ExprError::new(format!("unknown name `{name}`"), span)
                .suggesting(name, self.scope.keys().map(String::as_str))),
        }
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Result<Expr, ExprError> {
        let Some(&(_, function)) = FUNCTIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) else {
            let error = ExprError::new(format!("unknown function `{name}`"), span);
            return Err(match name {
                _ if self.scope.contains_key(name) => error.with_hint("a product needs `*`"),
                "log" => error.with_hint("the natural logarithm is `ln`"),
                _ => error.suggesting(name, FUNCTIONS.map(|(known, _)| known)),
            });
        };
        let mut arguments = vec![self.expression(0)?];
        while self.take(",") {
            arguments.push(self.expression(0)?);
        }
        if !self.take(")") {
            return Err(self.unexpected("`,` or `)`"));
        }
        let graph = &mut *self.graph;
        let expected = match (function, &arguments[..]) {
            (Function::One(operation), &[x]) => return Ok(graph.unary(operation, x)),
            (Function::Two(operation), &[x, y]) => return Ok(graph.binary(operation, x, y)),
            (Function::Many(operation), &[first, _, ..]) => {
                return Ok(arguments[1..].iter().fold(first, |x, &y| graph.binary(operation, x, y)));
            }
            (Function::Clamp, &[x, low, high]) => return Ok(graph.clamp(x, low, high)),
            (Function::If, &[condition, x, y]) => return Ok(graph.add(Node::If(condition, x, y))),
            (Function::One(_), _) => "1 argument",
            (Function::Two(_), _) => "2 arguments",
            (Function::Many(_), _) => "at least 2 arguments",
            (Function::Clamp | Function::If, _) => "3 arguments",
        };
        Err(ExprError::new(format!("`{name}` takes {expected}, not {}", arguments.len()), span))
    }
}

impl Graph {
    pub(crate) fn clamp(&mut self, x: Expr, low: Expr, high: Expr) -> Expr {
        let raised = self.binary(Binary::Max, x, low);
        self.binary(Binary::Min, raised, high)
    }
}
