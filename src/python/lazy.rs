//! Lazy automata, and the constructions that take or make one.

use std::borrow::Cow;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use super::arguments::{native, query_of, words_of};
use super::classes::{
    PyAutomaton, PyContext, PyExpression, PyLazy, PyPolynomial, PyWeight, algebra,
};
use super::runtime::{Settings, operations, run};
use crate::algorithms::construct::DerivedTerm;
use crate::algorithms::search::{self, Operand, Plan};
use crate::algorithms::{combine, determinize, rewrite, tapes, words};
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;
use crate::expression::Operator;
use crate::label::Context;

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
    if lazy { plan.on_demand() } else { plan.build().map(Operand::Whole) }
}

/// The operands of a product, where a Boolean one beside a weighted one has one path for each word.
fn as_series([a, b]: [Operand; 2], control: &Control) -> Result<[Operand; 2]> {
    let ws = a.weightset().join(b.weightset())?;
    let prepare = |operand| tapes::with_one_path_a_word(operand, &ws, true, control);
    Ok([prepare(a)?, prepare(b)?])
}

/// `a` in `context`, whose labels may grow longer. A Boolean automaton becomes the characteristic series of its language.
fn as_series_in(a: &Automaton, context: &Context, control: &Control) -> Result<Automaton> {
    let operand = Operand::Whole(a.fitted_to(&context.labelset, control)?);
    let series =
        tapes::with_one_path_a_word(operand, &context.weightset, false, control)?.whole(control)?;
    let labelset = context.labelset.join(series.labelset())?;
    series.with_labelset(labelset).with_weightset(&context.weightset, control)
}

/// The sum of the `operands`, in the join of their contexts and of `context`.
fn sum_in(
    context: &Context,
    mut operands: Vec<Cow<Automaton>>,
    control: &Control,
) -> Result<Automaton> {
    let has_pairs =
        context.labelset.tapes.len() == 2 || operands.iter().any(|a| a.labelset().tapes.len() == 2);
    for operand in operands.iter_mut().filter(|a| has_pairs && a.labelset().is_copied()) {
        *operand = Cow::Owned(tapes::partial_identity(operand, control)?);
    }
    let alike = operands.chunk_by(|a, b| {
        a.labelset().is_shared_with(b.labelset()) && a.weightset() == b.weightset()
    });
    let mut contexts = Vec::from_iter(alike.map(|run| run[0].context()));
    // In pairs, so that many alphabets join in little more than linear time.
    while contexts.len() > 1 {
        control.tick(16 * contexts.len())?;
        contexts = contexts
            .chunks(2)
            .map(|pair| pair[0].join(&pair[pair.len() - 1]))
            .collect::<Result<_>>()?;
    }
    let mut joined = context.clone();
    if let Some(of_operands) = contexts.pop() {
        // The letters that an open context has met say nothing of these operands.
        for (tape, theirs) in joined.labelset.tapes.iter_mut().zip(&of_operands.labelset.tapes) {
            if !tape.provenance.spacing.is_stated() {
                tape.provenance.spacing = theirs.provenance.spacing;
            }
        }
        joined = joined.join(&of_operands)?;
    }
    let respells = joined.labelset.tapes.iter().any(|tape| tape.has_other() || tape.has_bytes());
    for operand in &mut operands {
        if respells || *operand.weightset() != joined.weightset {
            *operand = Cow::Owned(as_series_in(operand, &joined, control)?);
            joined.labelset = operand.labelset().clone();
        }
    }
    combine::sum_of_all(&Vec::from_iter(operands.iter().map(|a| &**a)), &joined, control)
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

    fn are_accepted(&self, py: Python<'_>, words: &Bound<'_, PyAny>) -> PyResult<Vec<bool>> {
        let operand = Operand::Lazy(self.0.clone());
        let words = words_of(words, &self.0.context.labelset)?;
        run(py, |control| {
            words
                .iter()
                .map(|word| words::is_accepted_by_positions(&operand, word, control))
                .collect()
        })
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

#[pyfunction]
fn transduce(
    py: Python<'_>,
    a: Operand,
    word: &Bound<'_, PyAny>,
    count: Option<usize>,
) -> PyResult<PyPolynomial> {
    let input = query_of(word, &a.labelset().project(&[0])?)?;
    run(py, |control| {
        let (mut context, mut outputs) = tapes::transduce(&a, &input, count, control)?;
        if let [tape] = &mut context.labelset.tapes[..]
            && tape.has_bytes()
        {
            outputs =
                outputs.0.into_iter().map(|(word, weight)| (word.decoded(), weight)).collect();
            tape.extend(outputs.0.keys().flat_map(|word| word.0.iter().cloned()));
        }
        PyPolynomial::of_words(&context, outputs, control)
    })
}

#[pyfunction]
fn before_fork(py: Python<'_>) {
    // Both set a static on first use, under a lock that another thread may hold now.
    let _ = Settings::current(py);
    native(py.None().bind(py));
    // The threads that it waits for may need the GIL, to look for signals.
    py.detach(search::before_fork);
}

#[pyfunction]
fn after_fork(is_child: bool) {
    search::after_fork(is_child);
}

operations! { |control| also [after_fork, before_fork, transduce]
        fn as_operand_in(a: &PyAutomaton, context: &PyContext) -> Automaton {
        as_series_in(a, &context.0, control)
    }

    /// The sum of `operands`, in the least context that has theirs and `context`.
    fn sum(context: &PyContext, operands: Vec<Py<PyAutomaton>>) -> Automaton {
        sum_in(context, operands.iter().map(|a| Cow::Borrowed(&a.get().0)).collect(), control)
    }

    fn is_known_unambiguous(a: &PyAutomaton) -> bool { tapes::is_unambiguous(a, control) }

    /// With `extends`, the names of `a` are lists that those of the result extend.
    fn conjunction(a: Operand, b: Operand, extends: bool, lazy: bool) -> Operand {
        let operands = as_series([a, b], control)?;
        if operands.iter().any(|operand| matches!(operand, Operand::Whole(a) if rewrite::keeps_empty_transitions(a))) {
            return carried_out(tapes::plan_conjunction_with_empty(operands, control)?, lazy);
        }
        carried_out(combine::plan_product(Operator::Conjunction, operands, extends, control)?, lazy)
    }

    fn compose(a: Operand, b: Operand, lazy: bool) -> Operand {
        carried_out(tapes::plan_compose(as_series([a, b], control)?, control)?, lazy)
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

    fn lazy_determinize(a: Operand, tolerance: Option<f64>) -> Operand {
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
