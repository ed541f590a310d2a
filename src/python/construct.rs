//! Automata and expressions from parameters.

use pyo3::prelude::*;
use pyo3::types::PyString;

use super::arguments::{text_of, weights_of, word_of};
use super::classes::{InContext, PyContext, PyExpression, algebra};
use super::runtime::{operations, run};
use crate::algorithms::construct::{self, RandomAutomaton, WordList};
use crate::automaton::Automaton;
use crate::expression::Identities;
use crate::label::Letter;
use crate::weight::Semiring;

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

/// Without `weights`, each is one. Texts are `literal`, or have the syntax of words.
#[pyfunction]
fn trie(
    py: Python<'_>,
    context: &PyContext,
    words: Vec<Bound<'_, PyAny>>,
    weights: Vec<Bound<'_, PyAny>>,
    literal: bool,
    from_end: bool,
) -> PyResult<Automaton> {
    let ws = &context.weightset;
    let mut labelset = context.labelset.clone();
    let mut list = WordList::default();
    let mut weights = weights_of(py, &weights, ws)?.into_iter();
    let are_characters = literal && labelset.tapes.len() == 1 && !labelset.tapes[0].named;
    for (word, number) in words.iter().zip(1usize..) {
        if number.is_multiple_of(256) {
            py.check_signals()?;
        }
        let weight = weights.next().unwrap_or_else(|| ws.one());
        let known = list.letters().len();
        let push = || -> PyResult<()> {
            match word.cast::<PyString>() {
                Ok(text) if are_characters => {
                    list.push(text_of(text)?.chars().map(Letter::Char), weight)?
                }
                Ok(text) if literal => {
                    list.push(labelset.literal_word(&text_of(text)?)?.0.into_iter(), weight)?
                }
                _ => list.push(word_of(word, &mut labelset)?.0.into_iter(), weight)?,
            }
            Ok(list.letters()[known..]
                .iter()
                .try_for_each(|new| labelset.admit_word(&new.clone().into()))?)
        };
        push().map_err(|error| {
            if !error.is_instance_of::<pyo3::exceptions::PyRuntimeError>(py) {
                return error;
            }
            PyErr::from_type(error.get_type(py), format!("word {number}: {}", error.value(py)))
        })?;
    }
    run(py, |control| {
        if from_end {
            list.cotrie(ws, &labelset, control)
        } else {
            list.trie(ws, &labelset, control)
        }
    })
}

type Leaf = (String, String, Vec<(char, char)>, bool);

operations! { |control| also [random_automaton, random_expression, trie]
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

    /// For each leaf: our syntax before it, its pattern, its ranges, and whether it is negated.
    fn read_regex(text: &str) -> Vec<Leaf> {
        let leaves = crate::expression::read_regex(text)?.into_iter();
        Ok(leaves.map(|leaf| (leaf.before, leaf.pattern, leaf.ranges, leaf.is_negated)).collect())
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
