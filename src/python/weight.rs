//! Weights.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::arguments::{to_python, weight_of};
use super::classes::{InContext, PyContext, PyExpression, PyPolynomial, PyWeight};
use super::runtime::run;
use crate::compound::{Expressions, Formula, Polynomials};
use crate::error::{Result, excerpt};
use crate::label::{Context, Polynomial};
use crate::number::{Number, Rational};
use crate::text::Style;
use crate::weight::{Semiring, Value, Weight, Weightset};
use crate::{bail, failure, invalid};

fn divided(
    ws: &Weightset,
    a: &Weight,
    b: &Weight,
    quotient: impl FnOnce() -> Option<Weight>,
) -> Result<Weight> {
    if ws.is_zero(b) {
        bail!("division by zero");
    }
    let text = |weight| excerpt(&ws.print(weight, Style::Text));
    quotient()
        .ok_or_else(|| invalid!("{} is not divisible by {} in {}", text(a), text(b), ws.name()))
}

impl PyWeight {
    fn with(
        &self,
        py: Python<'_>,
        other: &Self,
        operation: fn(&Weightset, &Weight, &Weight) -> Result<Weight>,
    ) -> PyResult<Self> {
        run(py, |control| {
            let result =
                operation(&self.context.weightset, &self.value, other.operand(&self.context)?)?;
            PyWeight::checked(&self.context, result, control)
        })
    }
}

#[pymethods]
impl PyWeight {
    /// `None` is the weight one.
    #[staticmethod]
    fn make(context: &PyContext, value: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(PyWeight::of(context, weight_of(value, &context.weightset)?))
    }

    #[staticmethod]
    fn zero(context: &PyContext) -> Self {
        PyWeight::of(context, context.weightset.zero())
    }

    fn context(&self) -> PyContext {
        PyContext(self.context.clone())
    }

    fn print(&self, py: Python<'_>, style: Style) -> PyResult<String> {
        run(py, |_| Ok(self.context.weightset.print(&self.value, style)))
    }

    fn is_zero(&self) -> bool {
        self.context.weightset.is_zero(&self.value)
    }

    /// A Python number; for a quaternion that is not real, the tuple of its coordinates; for a
    /// tuple, the list of its weights; or an expression or a polynomial.
    fn value<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match self.context.weightset.to_number(&self.value) {
            Number::Quaternion(value) if value.is_real() => value.0[0].big().into_bound_py_any(py),
            Number::Quaternion(value) => {
                PyTuple::new(py, value.0.iter().map(Rational::big))?.into_bound_py_any(py)
            }
            Number::Compound => match self.context.weightset.downcast::<Expressions>() {
                Some(set) => PyExpression(
                    InContext::new(&set.context, Formula::of(&self.value).0.clone()?),
                    set.identities,
                )
                .into_bound_py_any(py),
                None => match self.context.weightset.downcast::<Polynomials>() {
                    Some(set) => {
                        let terms = Polynomials::terms_of(&self.value)
                            .map(|(word, weight)| (word.clone(), weight.clone()));
                        PyPolynomial::of_labels(
                            &set.0,
                            Polynomial::from_iter(terms),
                            &Default::default(),
                        )?
                        .into_bound_py_any(py)
                    }
                    None => {
                        let parts = self
                            .context
                            .weightset
                            .factors()
                            .iter()
                            .zip(Vec::<Weight>::of(&self.value));
                        let part = |(ws, part): (&Weightset, &Weight)| {
                            PyWeight::of(
                                &Context { weightset: ws.clone(), ..self.context.clone() },
                                part.clone(),
                            )
                        };
                        parts.map(part).collect::<Vec<_>>().into_bound_py_any(py)
                    }
                },
            },
            _ => to_python(py, &self.value, &self.context),
        }
    }

    fn add(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.with(py, other, |ws, a, b| Ok(ws.add(a, b)))
    }

    fn subtract(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.with(py, other, |ws, a, b| {
            let minus_one = ws
                .minus_one()
                .ok_or_else(|| failure!(MissingStructure, "{} has no subtraction", ws.name()))?;
            Ok(ws.add(a, &ws.mul(&minus_one, b)))
        })
    }

    fn multiply(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.with(py, other, |ws, a, b| Ok(ws.mul(a, b)))
    }

    /// Multiplies by the inverse of `other` on the right.
    fn divide(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.with(py, other, |ws, a, b| divided(ws, a, b, || ws.right_divide(a, b)))
    }

    /// Multiplies `other` by the inverse of this weight on the left.
    fn ldivide(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        other.with(py, self, |ws, a, b| divided(ws, a, b, || ws.left_divide(b, a)))
    }

    fn compare(&self, other: &Self) -> PyResult<i8> {
        Ok(self.value.cmp(other.operand(&self.context)?) as i8)
    }

    fn star(&self, py: Python<'_>) -> PyResult<Self> {
        self.with(py, self, |ws, a, _| ws.try_star(a))
    }
}
