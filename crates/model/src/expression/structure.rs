//! Finds the structure that the fast abstractions need: sums that separate, and affine forms.

use std::collections::HashMap;

use super::{Binary, Expr, Graph, Node, Unary};

impl Graph {
    /// Writes `expr` as `rest + part`, where `part` reads only the variables in the mask and `rest`
    /// none of them.
    pub fn separate(&mut self, expr: Expr, variables: u64) -> Option<[Expr; 2]> {
        let zero = self.constant(0.0);
        self.decompose(expr, variables, true, |graph, expr| {
            (graph.reads(expr) & !variables == 0).then_some([zero, expr])
        })
    }

    /// Writes `expr` as `offset + slope * variable`, where neither reads the variable.
    pub fn affine(&mut self, expr: Expr, variable: usize) -> Option<[Expr; 2]> {
        let unit = [self.constant(0.0), self.constant(1.0)];
        self.decompose(expr, 1 << variable, false, |graph, expr| {
            (graph.node(expr) == Node::Variable(variable)).then_some(unit)
        })
    }

    /// Writes `expr` as an offset and then a slope for each of `variables`, none of which reads any of them.
    /// Fails with a variable in which it is not affine.
    #[doc(hidden)]
    pub fn affine_in_all(&mut self, mut expr: Expr, variables: &[usize]) -> Result<Vec<Expr>, usize> {
        let all = variables.iter().fold(0, |mask, variable| mask | 1 << variable);
        let mut terms = vec![expr];
        for &variable in variables {
            let [rest, slope] = self.affine(expr, variable).ok_or(variable)?;
            if self.reads(slope) & all != 0 {
                return Err(variable);
            }
            terms.push(slope);
            expr = rest;
        }
        terms[0] = expr;
        Ok(terms)
    }

    /// The expression `text`, in which each name stands for its part. It is our own, and so it parses.
    #[doc(hidden)]
    pub fn formula(&mut self, text: &str, parts: &[(&str, Expr)]) -> Expr {
        let scope = parts.iter().map(|&(name, part)| (name.to_owned(), part)).collect();
        self.parse(text, &scope).unwrap_or_else(|error| unreachable!("{text}: {}", error.message))
    }

    /// Carries a pair of terms through the operations that are linear in the given variables.
    fn decompose(
        &mut self,
        root: Expr,
        variables: u64,
        constant_factors: bool,
        leaf: impl Fn(&Graph, Expr) -> Option<[Expr; 2]>,
    ) -> Option<[Expr; 2]> {
        let zero = self.constant(0.0);
        let barred = if constant_factors { u64::MAX } else { variables };
        let mut terms: HashMap<Expr, [Expr; 2]> = HashMap::new();
        for expr in self.needed(&[root]) {
            let free = |x| self.reads(x) & barred == 0;
            let of = |x| terms.get(&x).copied();
            let pair = match self.node(expr) {
                _ if self.reads(expr) & variables == 0 => Some([expr, zero]),
                _ if leaf(self, expr).is_some() => leaf(self, expr),
                Node::Unary(Unary::Neg, x) => of(x).map(|x| x.map(|term| self.unary(Unary::Neg, term))),
                Node::Binary(operation @ (Binary::Add | Binary::Sub), x, y) => of(x)
                    .zip(of(y))
                    .map(|(x, y)| [0, 1].map(|i| if y[i] == zero { x[i] } else { self.binary(operation, x[i], y[i]) })),
                Node::Binary(operation @ (Binary::Mul | Binary::Div), x, factor) if free(factor) => {
                    of(x).map(|x| x.map(|term| self.binary(operation, term, factor)))
                }
                Node::Binary(Binary::Mul, factor, x) if free(factor) => {
                    of(x).map(|x| x.map(|term| self.binary(Binary::Mul, factor, term)))
                }
                Node::If(condition, x, y) if free(condition) => {
                    of(x).zip(of(y)).map(|(x, y)| [0, 1].map(|i| self.add(Node::If(condition, x[i], y[i]))))
                }
                _ => None,
            };
            terms.extend(pair.map(|pair| (expr, pair)));
        }
        terms.get(&root).copied()
    }
}
