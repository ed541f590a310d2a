//! Automata and expressions from parameters.

use pyo3::prelude::*;

use super::automaton::PyAutomaton;
use super::context::PyContext;
use super::expression::PyExpression;
use super::runtime::run;
use super::weight::Given;
use crate::algorithms::construct::{self, RandomAutomaton};
use crate::expression::{Algebra, Identities};
use crate::weight::with_weightset;

/// `cerny`, `de_bruijn`, `ladybird`, or `divkbaseb`, which alone uses `base`.
#[pyfunction]
fn family(
    py: Python<'_>,
    context: &PyContext,
    name: &str,
    size: usize,
    base: usize,
) -> PyResult<PyAutomaton> {
    let labelset = &context.0.labelset;
    run(py, |control| {
        with_weightset!(&context.0.weightset, ws => Ok(match name {
            "cerny" => construct::cerny(ws, labelset, size, control),
            "de_bruijn" => construct::de_bruijn(ws, labelset, size, control),
            "ladybird" => construct::ladybird(ws, labelset, size, control),
            _ => construct::divkbaseb(ws, labelset, size, base, control),
        }?
        .into()))
    })
}

/// `counts` are those of states, initial states and final states; `chances` are the density and
/// the chance of a loop.
#[pyfunction]
fn random_automaton(
    py: Python<'_>,
    context: &PyContext,
    counts: (usize, usize, usize),
    chances: (f64, f64),
    max_labels: Option<usize>,
    weights: Vec<Bound<'_, PyAny>>,
    seed: u64,
) -> PyResult<PyAutomaton> {
    let ((states, initial, finals), (density, loop_chance), weights) =
        (counts, chances, Given::all(&weights)?);
    run(py, |control| {
        with_weightset!(&context.0.weightset, ws => {
            let weights = Given::all_in(&weights, ws, &control.limits)?;
            let recipe = RandomAutomaton { states, density, initial, finals, max_labels, loop_chance, weights, seed };
            Ok(recipe.build(ws, &context.0.labelset, control)?.into())
        })
    })
}

#[pyfunction]
fn random_expression(
    py: Python<'_>,
    context: &PyContext,
    odds: Vec<(String, f64)>,
    weights: Vec<Bound<'_, PyAny>>,
    length: usize,
    identities: &str,
    seed: u64,
) -> PyResult<PyExpression> {
    let (weights, labelset) = (Given::all(&weights)?, &context.0.labelset);
    run(py, |control| {
        with_weightset!(&context.0.weightset, ws => {
            let algebra = Algebra { ws, identities: Identities::from_name(identities)?, control };
            let weights = Given::all_in(&weights, ws, &control.limits)?;
            Ok(PyExpression::of(&algebra, labelset, construct::random_expression(&algebra, labelset, &odds, &weights, length, seed)?))
        })
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    super::handle::add_functions!(module: family, random_automaton, random_expression)
}
