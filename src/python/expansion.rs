//! Expansions.

use pyo3::prelude::*;

use super::classes::{
    InContext, PyContext, PyExpansion, PyExpression, PyPolynomial, PyWeight, algebra,
};
use super::runtime::run;
use crate::error::Result;
use crate::expression::{Algebra, Expansion, Expression, Identities, Operator};
use crate::text::Style;
use crate::weight::Semiring;

impl PyExpansion {
    /// Another expansion in the same context.
    fn rewrite(
        &self,
        py: Python<'_>,
        build: &(dyn Fn(&Algebra) -> Result<Expansion> + Sync),
    ) -> PyResult<Self> {
        run(py, |control| {
            let expansion = build(&algebra(&self.context, self.1, control).for_derivatives())?;
            let weights = expansion.derivatives.values().flat_map(|terms| terms.0.values());
            for weight in weights.chain([&expansion.constant]) {
                self.context.weightset.check(weight, &control.limits)?;
            }
            Ok(PyExpansion(InContext::new(&self.context, expansion), self.1))
        })
    }
}

#[pymethods]
impl PyExpansion {
    /// The expansion with this constant and these polynomials, all in `context`.
    #[staticmethod]
    fn assemble(
        context: &PyContext,
        identities: Identities,
        constant: &PyWeight,
        derivatives: Vec<(String, Py<PyPolynomial>)>,
    ) -> PyResult<Self> {
        let mut labelset = context.labelset.clone();
        let mut expansion = Expansion::of_constant(constant.operand(context)?.clone());
        for (label, terms) in derivatives {
            expansion.derivatives.insert(
                if label == "\\e" { Default::default() } else { labelset.parse_label(&label)? },
                terms.get().operand(context)?.clone(),
            );
        }
        Ok(PyExpansion(InContext::new(context, expansion), identities))
    }

    fn context(&self) -> PyContext {
        PyContext(self.context.clone())
    }

    fn identities(&self) -> &'static str {
        self.1.name()
    }

    fn constant(&self) -> PyWeight {
        PyWeight::of(&self.context, self.value.constant.clone())
    }

    /// The polynomial after each label.
    fn derivatives(&self) -> Vec<(String, PyPolynomial)> {
        let polynomial = |terms| PyPolynomial(InContext::new(&self.context, terms), Some(self.1));
        let derivatives = self.value.derivatives.iter();
        derivatives
            .map(|(label, terms)| {
                (self.context.labelset.label_key(label), polynomial(terms.clone()))
            })
            .collect()
    }

    fn print(&self, py: Python<'_>, style: Style) -> PyResult<String> {
        run(py, |control| {
            self.value.print(
                &algebra(&self.context, self.1, control),
                &self.context.labelset,
                style,
            )
        })
    }

    fn equals(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        run(py, |_| Ok(self.value == *other.operand(&self.context)?))
    }

    fn add(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.rewrite(py, &|algebra| {
            let mut sum = self.value.clone();
            sum.add_scaled(algebra.ws, &algebra.ws.one(), other.operand(&self.context)?);
            Ok(sum)
        })
    }

    fn conjunction(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        // A conjunction does not look at the expressions themselves.
        let unused = &Expression::zero();
        let other = other.operand(&self.context)?;
        self.context.labelset.require_in_step("conjunction")?;
        self.rewrite(py, &|algebra| {
            algebra.synchronize(Operator::Conjunction, (unused, &self.value), (unused, other))
        })
    }

    fn complement(&self, py: Python<'_>) -> PyResult<Self> {
        self.rewrite(py, &|algebra| {
            algebra.complement_expansion(&self.value, &self.context.labelset)
        })
    }

    fn is_normal(&self) -> bool {
        self.value.is_normal()
    }

    fn normalize(&self, py: Python<'_>) -> PyResult<Self> {
        self.rewrite(py, &|algebra| Ok(self.value.clone().normalized(algebra.ws)))
    }

    fn denormalize(&self, py: Python<'_>) -> PyResult<Self> {
        let has_empty = self.context.labelset.has_empty();
        self.rewrite(py, &|algebra| {
            Ok(if has_empty {
                self.value.clone().denormalized(algebra.ws)
            } else {
                self.value.clone()
            })
        })
    }

    fn determinize(&self, py: Python<'_>) -> PyResult<Self> {
        self.rewrite(py, &|algebra| algebra.determinize_expansion(&self.value))
    }

    fn expression(&self, py: Python<'_>) -> PyResult<PyExpression> {
        let value = run(py, |control| {
            algebra(&self.context, self.1, control).for_derivatives().expression_of(&self.value)
        })?;
        Ok(PyExpression(InContext::new(&self.context, value), self.1))
    }

    fn ldivide(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.rewrite(py, &|algebra| {
            algebra.quotient_expansion(
                &self.value,
                other.operand(&self.context)?,
                &self.context.labelset,
            )
        })
    }

    fn compose(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.rewrite(py, &|algebra| {
            algebra.compose_expansion(
                &self.value,
                other.operand(&self.context)?,
                &self.context.labelset,
            )
        })
    }

    /// The operands must have the same weights and identities.
    fn beside(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        let mine = &self.context.labelset;
        let theirs = &other.context.labelset;
        let mut result = self.rewrite(py, &|algebra| {
            algebra.tuple_expansion(
                (&self.value, mine.tapes.len()),
                (other.operand(&self.context)?, theirs.tapes.len()),
            )
        })?;
        result.0.context.labelset = mine.beside(theirs);
        for first in result.0.value.derivatives.keys() {
            result.0.context.labelset.admit(first)?;
        }
        Ok(result)
    }

    fn project(&self, py: Python<'_>, tape: usize) -> PyResult<Self> {
        let labelset = self.context.labelset.project(&[tape])?;
        let mut result =
            self.rewrite(py, &|algebra| algebra.project_expansion(&self.value, tape))?;
        result.0.context.labelset = labelset;
        Ok(result)
    }

    fn lweight(&self, py: Python<'_>, weight: &PyWeight) -> PyResult<Self> {
        self.rewrite(py, &|algebra| {
            let mut scaled = Expansion::of_constant(algebra.ws.zero());
            scaled.add_scaled(algebra.ws, weight.operand(&self.context)?, &self.value);
            Ok(scaled)
        })
    }

    fn rweight(&self, py: Python<'_>, weight: &PyWeight) -> PyResult<Self> {
        self.rewrite(py, &|algebra| {
            algebra.right_weight_expansion(&self.value, weight.operand(&self.context)?)
        })
    }
}
