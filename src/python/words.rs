//! The words of a series and their weights.

use num_rational::BigRational;
use pyo3::prelude::*;

use super::arguments::words_of;
use super::classes::{PyAutomaton, PyPolynomial, PyWeight, PyWord};
use super::columns::Doubles;
use super::runtime::{operations, run};
use crate::algorithms::{distance, words};
use crate::automaton::Automaton;
use crate::label::Context;
use crate::number::Rational;

#[pyfunction]
fn evaluate(py: Python<'_>, a: &PyAutomaton, words: &Bound<'_, PyAny>) -> PyResult<Vec<PyWeight>> {
    let words = words_of(words, a.labelset())?;
    let context = a.context();
    run(py, |control| {
        let weights = words::evaluate(a, &words, control)?;
        Ok(weights.into_iter().map(|weight| PyWeight::of(&context, weight)).collect())
    })
}

#[pyfunction]
fn are_accepted(py: Python<'_>, a: &PyAutomaton, words: &Bound<'_, PyAny>) -> PyResult<Vec<bool>> {
    let words = words_of(words, a.labelset())?;
    run(py, |control| words::are_accepted(a, &words, control))
}

#[pyfunction]
fn log_weights(
    py: Python<'_>,
    a: &PyAutomaton,
    words: &Bound<'_, PyAny>,
    floor: Option<f64>,
) -> PyResult<Doubles> {
    let words = words_of(words, a.labelset())?;
    run(py, |control| {
        match floor {
            Some(floor) => words::floored_log_weights(a, &words, floor, control),
            None => words::log_weights(a, &words, control),
        }
        .map(Doubles)
    })
}

/// `words` holds the one word.
#[pyfunction]
fn best_path(
    py: Python<'_>,
    a: &PyAutomaton,
    words: &Bound<'_, PyAny>,
) -> PyResult<(Vec<u32>, f64)> {
    let word = words_of(words, a.labelset())?.pop().unwrap_or_default();
    run(py, |control| words::best_path(a, &word, control).map(|path| (path.states, path.score)))
}

/// `words` holds the one word.
#[pyfunction]
fn posteriors(py: Python<'_>, a: &PyAutomaton, words: &Bound<'_, PyAny>) -> PyResult<Doubles> {
    let word = words_of(words, a.labelset())?.pop().unwrap_or_default();
    run(py, |control| words::posteriors(a, &word, control).map(Doubles))
}

/// `words` holds the one word.
#[pyfunction]
fn is_synchronized_by(py: Python<'_>, a: &PyAutomaton, words: &Bound<'_, PyAny>) -> PyResult<bool> {
    let word = words_of(words, a.labelset())?.pop().unwrap_or_default();
    run(py, |control| words::is_synchronized_by(a, &word, control))
}

operations! { |control| also [are_accepted, best_path, evaluate, is_synchronized_by, log_weights, posteriors]
    fn shortest(a: &PyAutomaton, count: usize, length: usize) -> PyPolynomial {
        PyPolynomial::of_words(&a.context(), words::shortest(a, count, length, control)?, control)
    }

    fn lightest(a: &PyAutomaton, count: usize, is_simple: bool) -> PyPolynomial {
        let search = if is_simple { words::lightest_simple } else { words::lightest };
        PyPolynomial::of_words(&a.context(), search(a, count, control)?, control)
    }

    fn lightest_automaton(a: &PyAutomaton, count: usize) -> Automaton {
        words::lightest_automaton(a, count, control)
    }

    fn prune(a: &PyAutomaton, beam: f64) -> Automaton { words::prune(a, beam, control) }

    fn has_lightening_cycle(a: &PyAutomaton) -> bool {
        distance::has_lightening_cycle(a, control)
    }

    fn pair(a: &PyAutomaton, keep_states: bool) -> Automaton {
        words::pair_automaton(a, keep_states, control)
    }

    fn synchronizing_word(a: &PyAutomaton, algo: &str) -> Option<PyWord> {
        let word = words::synchronizing_word(a, algo, control)?;
        Ok(word.map(|word| PyWord::of_word(&a.context(), word)))
    }

    fn sample(a: &PyAutomaton, length: usize, count: usize, seed: u64) -> Vec<PyWord> {
        let drawn = words::sample(a, length, count, seed, control)?;
        Ok(drawn.into_iter().map(|word| PyWord::of_word(&a.context(), word)).collect())
    }

    fn weights_by_length(a: &PyAutomaton, count: usize) -> Vec<PyWeight> {
        let (weightset, weights) = words::weights_by_length(a, count, control)?;
        let context = Context { weightset, ..a.context() };
        Ok(weights.into_iter().map(|weight| PyWeight::of(&context, weight)).collect())
    }

    fn generating_function(a: &PyAutomaton) -> [Vec<BigRational>; 2] {
        let fraction = words::generating_function(a, control)?;
        Ok(fraction.map(|polynomial| polynomial.iter().map(Rational::big).collect()))
    }

    fn weight_series(a: &PyAutomaton) -> PyWeight {
        PyWeight::checked(&a.context(), words::weight_series(a, control)?, control)
    }
}
