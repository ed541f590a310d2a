//! Automata and expressions from parameters.

use pyo3::prelude::*;

use super::arguments::weights_of;
use super::classes::{InContext, PyContext, PyExpression, algebra};
use super::runtime::{operations, run};
use crate::algorithms::construct::{self, RandomAutomaton};
use crate::automaton::Automaton;
use crate::expression::Identities;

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
) -> PyResult<Automaton> {
    let (states, initial, finals) = counts;
    let (density, loop_chance) = chances;
    let weights = weights_of(py, &weights, &context.weightset)?;
    let recipe = RandomAutomaton {
        states,
        density,
        initial,
        finals,
        max_labels,
        loop_chance,
        weights,
        seed,
    };
    run(py, |control| recipe.build(&context.weightset, &context.labelset, control))
}

#[pyfunction]
fn random_expression(
    py: Python<'_>,
    context: &PyContext,
    odds: Vec<(String, f64)>,
    weights: Vec<Bound<'_, PyAny>>,
    length: usize,
    identities: Identities,
    seed: u64,
) -> PyResult<PyExpression> {
    let weights = weights_of(py, &weights, &context.weightset)?;
    run(py, |control| {
        let algebra = algebra(context, identities, control);
        let value = construct::random_expression(
            &algebra,
            &context.labelset,
            &odds,
            &weights,
            length,
            seed,
        )?;
        Ok(PyExpression(InContext::new(context, value), identities))
    })
}

operations! { |control| also [random_automaton, random_expression]
    fn cerny(context: &PyContext, n: usize) -> Automaton {
        construct::cerny(&context.weightset, &context.labelset, n, control)
    }

    fn double_ring(context: &PyContext, n: usize, finals: Vec<usize>) -> Automaton {
        construct::double_ring(&context.weightset, &context.labelset, n, &finals, control)
    }

    fn u(context: &PyContext, n: usize) -> Automaton {
        construct::u(&context.weightset, &context.labelset, n, control)
    }

    fn levenshtein(context: &PyContext) -> Automaton {
        construct::levenshtein(&context.weightset, &context.labelset, control)
    }

    fn quotkbaseb(context: &PyContext, divisor: usize, base: usize) -> Automaton {
        construct::quotkbaseb(&context.weightset, &context.labelset, divisor, base, control)
    }

    fn random_deterministic(context: &PyContext, n: usize, seed: u64) -> Automaton {
        construct::random_deterministic(&context.weightset, &context.labelset, n, seed, control)
    }



    fn de_bruijn(context: &PyContext, n: usize) -> Automaton {
        construct::de_bruijn(&context.weightset, &context.labelset, n, control)
    }

    fn ladybird(context: &PyContext, n: usize) -> Automaton {
        construct::ladybird(&context.weightset, &context.labelset, n, control)
    }

    fn divkbaseb(context: &PyContext, divisor: usize, base: usize) -> Automaton {
        construct::divkbaseb(&context.weightset, &context.labelset, divisor, base, control)
    }
}
