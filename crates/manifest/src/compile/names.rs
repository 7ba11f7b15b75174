//! The names of a system, and expressions in them.

use safeset_model::{Expr, Graph, Scope, is_name};

use crate::error::{Problem, Under};
use crate::files::{Named, Real, SystemFile};
use crate::limits;

#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    pub(crate) graph: Graph,
    scope: Scope,
    /// Each variable's name, and whether it is a state, an input or a noise.
    pub(super) variables: Vec<(String, &'static str)>,
    /// Whether `dt` still means the time step, which a user's own name may take over.
    dt_is_built_in: bool,
}

impl Names {
    fn declare(&mut self, name: &str, meaning: Expr) -> Result<(), Problem> {
        if !is_name(name) {
            return Err(Problem::new(format!("`{name}` cannot be a name"))
                .with_hint("use letters, digits and `_`, starting with a letter")
                .on_key());
        }
        let takes_over = name == "dt" && std::mem::take(&mut self.dt_is_built_in);
        if self.scope.insert(name.into(), meaning).is_some() && !takes_over {
            return Err(Problem::new(format!("the name `{name}` is used twice")).on_key());
        }
        Ok(())
    }

    /// Declares the parameters in order, and `dt` as soon as it can be computed from them.
    pub(super) fn declare_parameters(&mut self, file: &SystemFile) -> Result<Named<f64>, Problem> {
        let mut values = Named::new();
        let try_dt = |names: &mut Names| {
            if let Some(dt) =
                file.dt.as_ref().filter(|_| !names.scope.contains_key("dt")).and_then(|dt| names.number(dt).ok())
            {
                names.scope.insert("dt".into(), names.graph.constant(dt));
                names.dt_is_built_in = true;
            }
        };
        for (name, value) in file.parameters.iter().flatten() {
            try_dt(self);
            let value = self.number(value).under(&["parameters", name])?;
            let constant = self.graph.constant(value);
            self.declare(name, constant).under(&["parameters", name])?;
            values.insert(name.clone(), value);
        }
        try_dt(self);
        Ok(values)
    }

    pub(super) fn declare_variable(&mut self, kind: &'static str, name: &str) -> Result<(), Problem> {
        if self.variables.len() == limits::VARIABLES {
            return Err(Problem::new(format!(
                "there are more than the limit of {} states, inputs and noises",
                limits::VARIABLES
            ))
            .on_key());
        }
        let variable = self.graph.variable(self.variables.len());
        self.variables.push((name.into(), kind));
        self.declare(name, variable)
    }

    pub(super) fn define(&mut self, name: &str, text: &Real) -> Result<(), Problem> {
        let expr = self.expression(text)?;
        self.declare(name, expr)
    }

    pub(super) fn expression(&mut self, text: &Real) -> Result<Expr, Problem> {
        match text {
            Real::Number(number) => Ok(self.graph.constant(*number)),
            Real::Text(text) if text == ".nan" || text.ends_with(".inf") => {
                Err(Problem::new(format!("expected a finite number, but found `{text}`")))
            }
            Real::Text(text) => Ok(self.graph.parse(text, &self.scope)?),
        }
    }

    /// An expression for `what`, which may read only variables of the `allowed` kinds.
    pub(crate) fn reading(&mut self, text: &Real, allowed: &[&str], what: &str) -> Result<Expr, Problem> {
        let expr = self.expression(text)?;
        match self
            .variables
            .iter()
            .enumerate()
            .find(|(i, (_, kind))| self.graph.reads(expr) >> i & 1 != 0 && !allowed.contains(kind))
        {
            Some((_, (name, kind))) => Err(Problem::new(format!("{what} cannot depend on the {kind} `{name}`"))),
            None => Ok(expr),
        }
    }

    pub(crate) fn number(&mut self, text: &Real) -> Result<f64, Problem> {
        let expr = self.reading(text, &[], "this number")?;
        let value = self.graph.value(expr).unwrap_or(f64::NAN);
        if value.is_finite() {
            Ok(value)
        } else {
            Err(Problem::new(format!("expected a finite number, but this comes to {value}")))
        }
    }

    pub(super) fn positive(&mut self, text: &Real) -> Result<f64, Problem> {
        let value = self.number(text)?;
        if value > 0.0 { Ok(value) } else { Err(Problem::new(format!("this must be positive, but it is {value}"))) }
    }

    pub(super) fn numbers(&mut self, texts: &[Real]) -> Result<Vec<f64>, Problem> {
        if texts.is_empty() {
            return Err(Problem::new("this list is empty"));
        }
        texts
            .iter()
            .enumerate()
            .map(|(i, text)| self.number(text).map_err(|problem| problem.under(&[&i.to_string()])))
            .collect()
    }

    /// Two ends in order. Where `endless`, they may be `-.inf` and `.inf`.
    pub(super) fn range(&mut self, ends: &[Real; 2], endless: bool) -> Result<(f64, f64), Problem> {
        let mut end = |i: usize| match &ends[i] {
            Real::Text(text) if endless && text == ["-.inf", ".inf"][i] => Ok([f64::NEG_INFINITY, f64::INFINITY][i]),
            text => self.number(text).under(&[&i.to_string()]),
        };
        let (low, high) = (end(0)?, end(1)?);
        if low <= high {
            Ok((low, high))
        } else {
            Err(Problem::new(format!("this range is reversed: {low} is above {high}")).with_hint("write [low, high]"))
        }
    }

    /// The place of `name` among the variables of one kind.
    pub(crate) fn index(&self, kind: &str, name: &str) -> Result<usize, Problem> {
        let known = || self.variables.iter().filter(|variable| variable.1 == kind).map(|variable| variable.0.as_str());
        known()
            .position(|other| other == name)
            .ok_or_else(|| Problem::unknown(kind, name, known()).on_key().under(&[name]))
    }

    /// `read` of the entry that `given` must have for each variable of a kind, in their order.
    pub(crate) fn for_each_of<T>(
        &mut self,
        kind: &str,
        given: &Named<Real>,
        read: impl Fn(&mut Names, &Real) -> Result<T, Problem>,
    ) -> Result<Vec<T>, Problem> {
        given.keys().try_for_each(|name| self.index(kind, name).map(drop))?;
        let wanted: Vec<String> =
            self.variables.iter().filter(|variable| variable.1 == kind).map(|variable| variable.0.clone()).collect();
        let entry = |name: &String| {
            read(
                self,
                given.get(name).ok_or_else(|| Problem::new(format!("the {kind} `{name}` is missing here")).on_key())?,
            )
            .under(&[name])
        };
        wanted.iter().map(entry).collect()
    }
}
