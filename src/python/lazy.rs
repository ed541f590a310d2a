//! Lazy automata, and the constructions that take or make one.

use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use super::arguments::words_of;
use super::classes::{
    PyAutomaton, PyContext, PyExpression, PyLazy, PyPolynomial, PyWeight, algebra,
};
use super::runtime::{operations, run};
use crate::algorithms::construct::DerivedTerm;
use crate::algorithms::search::{Lazy, Operand, Plan};
use crate::algorithms::{combine, determinize, rewrite, tapes, words};
use crate::automaton::Automaton;
use crate::error::Result;
use crate::expression::Operator;

impl FromPyObject<'_, '_> for Operand {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Operand> {
        match value.cast::<PyLazy>() {
            Ok(lazy) => Ok(Operand::Lazy(lazy.get().0.clone())),
            Err(_) => Ok(Operand::Whole(value.cast::<PyAutomaton>()?.get().0.clone())),
        }
    }
}

impl<'py> IntoPyObject<'py> for Operand {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self {
            Operand::Whole(automaton) => automaton.into_bound_py_any(py),
            Operand::Lazy(lazy) => PyLazy(lazy).into_bound_py_any(py),
        }
    }
}

fn carried_out(plan: Plan, lazy: bool) -> Result<Operand> {
    if lazy {
        Ok(Operand::Lazy(Arc::new(Lazy::new(plan)?)))
    } else {
        plan.build().map(Operand::Whole)
    }
}

#[pymethods]
impl PyLazy {
    fn context(&self) -> PyContext {
        PyContext(self.0.context.clone())
    }

    /// The part found so far, and whether each of its states is still lazy.
    fn snapshot(&self, py: Python<'_>) -> PyResult<(Automaton, Vec<bool>)> {
        run(py, |control| self.0.snapshot(control))
    }

    fn resolved(&self, py: Python<'_>) -> PyResult<Automaton> {
        run(py, |control| self.0.resolved(control))
    }

    fn evaluate(&self, py: Python<'_>, words: &Bound<'_, PyAny>) -> PyResult<Vec<PyWeight>> {
        let context = &self.0.context;
        let operand = Operand::Lazy(self.0.clone());
        let words = words_of(words, &context.labelset)?;
        run(py, |control| {
            words
                .iter()
                .map(|word| {
                    Ok(PyWeight::of(context, words::weight_by_positions(&operand, word, control)?))
                })
                .collect()
        })
    }
}

/// `words` holds the one input.
#[pyfunction]
fn transduce(
    py: Python<'_>,
    a: Operand,
    words: &Bound<'_, PyAny>,
    count: Option<usize>,
) -> PyResult<PyPolynomial> {
    let input = words_of(words, &a.labelset().project(&[0])?)?.pop().unwrap_or_default();
    run(py, |control| {
        let (context, outputs) = tapes::transduce(&a, &input, count, control)?;
        PyPolynomial::of_words(&context, outputs, control)
    })
}

operations! { |control| also [transduce]
    /// With `extends`, the names of `a` are lists that those of the result extend.
    fn conjunction(a: Operand, b: Operand, extends: bool, lazy: bool) -> Operand {
        carried_out(combine::plan_product(Operator::Conjunction, [a, b], extends, control)?, lazy)
    }

    fn compose(a: Operand, b: Operand, lazy: bool) -> Operand {
        carried_out(tapes::plan_compose([a, b], control)?, lazy)
    }

    fn insplit(a: Operand, lazy: bool) -> Operand {
        if !a.labelset().has_empty() {
            return Ok(a);
        }
        carried_out(rewrite::plan_insplit(a, control), lazy)
    }

    fn lazy_proper(a: Operand) -> Operand {
        carried_out(rewrite::plan_forward_proper(a, control)?, true)
    }

    fn lazy_determinize(a: &PyAutomaton, tolerance: Option<f64>) -> Operand {
        carried_out(determinize::plan_determinize(a, tolerance, control)?, true)
    }

    fn derived_term(
        e: &PyExpression, algo: &str, deterministic: bool, breaking: bool, lazy: bool,
    ) -> Operand {
        let method = DerivedTerm::new(algo, deterministic, breaking)?;
        let algebra = algebra(&e.context, e.1, control);
        let expression = algebra.with_nested_powers(&e.value)?;
        carried_out(method.plan(&algebra, &expression, &e.context.labelset)?, lazy)
    }
}
