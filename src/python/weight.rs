//! Weights, and their conversion from and to Python's numbers.

use num_bigint::BigInt;
use num_complex::Complex64;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyString};

use super::context::{PyContext, describe, native};
use super::handle::{Handle, compute};
use super::runtime::Settings;
use crate::error::{Result, excerpt};
use crate::label::Context;
use crate::limits::Limits;
use crate::number::{Integer, Number, Rational};
use crate::text::Style;
use crate::weight::{Semiring, Weightset, with_weightset};
use crate::{bail, invalid};

#[pyclass(frozen, name = "Weight", module = "vcsn._core")]
pub struct PyWeight {
    pub handle: Handle,
}

/// A weight as the user gave it, before its weightset is known.
pub enum Given {
    Text(String),
    Number(Number),
}

impl Given {
    pub fn of(value: &Bound<'_, PyAny>) -> PyResult<Given> {
        let integer = |value: &Bound<'_, PyAny>| {
            value
                .extract::<i64>()
                .map(Integer::from)
                .or_else(|_| value.extract::<BigInt>().map(Integer::from))
        };
        Ok(Given::Number(if value.is_instance_of::<PyInt>() {
            integer(value)?.into()
        } else if let Ok(float) = value.cast::<PyFloat>() {
            Number::Float(float.value())
        } else if value.is_instance_of::<PyString>() {
            return Ok(Given::Text(
                value.extract().map_err(|_| invalid!("the weight is not valid Unicode"))?,
            ));
        } else if value.is_none() {
            Number::Boolean(true)
        } else if let Ok(weight) = native(value).cast::<PyWeight>() {
            weight.get().number()?
        } else if let (Ok(numerator), Ok(denominator)) = (
            value.getattr("numerator").and_then(|n| integer(&n)),
            value.getattr("denominator").and_then(|d| integer(&d)),
        ) && !denominator.is_zero()
        {
            Number::Exact(Rational::new(&numerator, &denominator))
        } else if value.hasattr("as_tuple")? {
            // A `Decimal` is exactly what it prints.
            return Ok(Given::Text(value.str()?.extract()?));
        } else {
            Number::Complex(value.extract::<Complex64>().map_err(|_| {
                invalid!("expected a weight: a number or a text, not {}", describe(value))
            })?)
        }))
    }

    pub fn all(values: &[Bound<'_, PyAny>]) -> PyResult<Vec<Given>> {
        values.iter().map(Given::of).collect()
    }

    pub fn in_weightset<S: Semiring>(&self, ws: &S, limits: &Limits) -> Result<S::Weight> {
        let weight = match self {
            Given::Text(text) => ws.read(text, limits)?,
            Given::Number(number) => ws.convert(number).map_err(|error| {
                error.reword(|why| format!("invalid weight in {}: {why}", ws.name()))
            })?,
        };
        ws.check(&weight, limits).map(|()| weight)
    }

    pub fn all_in<S: Semiring>(
        values: &[Given],
        ws: &S,
        limits: &Limits,
    ) -> Result<Vec<S::Weight>> {
        values.iter().map(|value| value.in_weightset(ws, limits)).collect()
    }
}

/// A `bool`, `int`, `Fraction`, `float` or `complex`; for a quaternion, a [`PyWeight`].
pub fn to_python<'py>(
    py: Python<'py>,
    number: Number,
    context: &Context,
) -> PyResult<Bound<'py, PyAny>> {
    match number {
        Number::Boolean(value) => value.into_bound_py_any(py),
        Number::Exact(value)
            if matches!(context.weightset, Weightset::Rationals(_)) || !value.is_integer() =>
        {
            value.big().into_bound_py_any(py)
        }
        Number::Exact(Rational::Small(value, _)) => value.into_bound_py_any(py),
        Number::Exact(value) => value.numerator().big().into_owned().into_bound_py_any(py),
        Number::Float(value) => value.into_bound_py_any(py),
        Number::Complex(value) => value.into_bound_py_any(py),
        Number::Quaternion(_) => {
            with_weightset!(&context.weightset, ws => PyWeight::of(context, ws.convert(&number)?))
                .into_bound_py_any(py)
        }
    }
}

impl PyWeight {
    pub fn of(context: &Context, weight: impl std::any::Any + Send + Sync) -> PyWeight {
        PyWeight { handle: Handle::new(context.clone(), weight) }
    }

    pub fn get<S: Semiring>(&self, ws: &S) -> Result<&S::Weight> {
        self.handle.get(ws)
    }

    fn number(&self) -> Result<Number> {
        with_weightset!(&self.handle.context.weightset, ws => Ok(ws.to_number(self.get(ws)?)))
    }
}

fn apply<S: Semiring>(ws: &S, operation: &str, a: &S::Weight, b: &S::Weight) -> Result<S::Weight> {
    let text = |weight| excerpt(&ws.print(weight, Style::Text));
    Ok(match operation {
        "add" => ws.add(a, b),
        "multiply" => ws.mul(a, b),
        "subtract" => ws.add(
            a,
            &ws.mul(
                &ws.minus_one().ok_or_else(|| invalid!("{} has no subtraction", ws.name()))?,
                b,
            ),
        ),
        "divide" if ws.is_zero(b) => bail!("division by zero"),
        // a / b multiplies by the inverse on the right.
        "divide" => ws.opposite().left_divide(b, a).ok_or_else(|| {
            invalid!("{} is not divisible by {} in {}", text(a), text(b), ws.name())
        })?,
        _ => ws.try_star(a)?,
    })
}

#[pymethods]
impl PyWeight {
    /// `None` is the weight one.
    #[staticmethod]
    fn make(py: Python<'_>, context: &PyContext, value: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (given, limits) = (Given::of(value)?, Settings::current(py)?.limits);
        Ok(
            with_weightset!(&context.0.weightset, ws => PyWeight::of(&context.0, given.in_weightset(ws, &limits)?)),
        )
    }

    #[staticmethod]
    fn zero(context: &PyContext) -> Self {
        with_weightset!(&context.0.weightset, ws => PyWeight::of(&context.0, ws.zero()))
    }

    fn context(&self) -> PyContext {
        PyContext(self.handle.context.clone())
    }

    fn print(&self, py: Python<'_>, style: &str) -> PyResult<String> {
        compute!(py, self, |ws, weight, _control| Ok(ws.print(weight, Style::from_name(style)?)))
    }

    fn is_zero(&self) -> PyResult<bool> {
        Ok(with_weightset!(&self.handle.context.weightset, ws => ws.is_zero(self.get(ws)?)))
    }

    /// A Python number; for a quaternion that is not real, the tuple of its coordinates.
    fn value<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match self.number()? {
            Number::Quaternion(value) if value.is_real() => value.0[0].big().into_bound_py_any(py),
            Number::Quaternion(value) => {
                pyo3::types::PyTuple::new(py, value.0.iter().map(Rational::big))?
                    .into_bound_py_any(py)
            }
            number => to_python(py, number, &self.handle.context),
        }
    }

    /// `add`, `subtract`, `multiply`, `divide`, or `star`, which ignores `other`.
    fn apply(&self, py: Python<'_>, operation: &str, other: &Self) -> PyResult<Self> {
        compute!(py, self, |ws, weight, control| {
            let result = apply(ws, operation, weight, other.get(ws)?)?;
            ws.check(&result, &control.limits).map(|()| PyWeight::of(&self.handle.context, result))
        })
    }
}
