//! Making automata small, with certificates; and comparing them.

use pyo3::prelude::*;

use super::automaton::PyAutomaton;
use super::columns::PyMatrix;
use super::context::PyWord;
use super::handle::{Handle, compute};
use super::runtime::Settings;
use crate::algorithms::minimize::{self, Algorithm, Classes};
use crate::algorithms::reduce::{self, Options, Path, Side};
use crate::algorithms::{Certified, query, transform};
use crate::automaton::Automaton;
use crate::error::choose;
use crate::linear::Conjugacy;
use crate::weight::Semiring;

/// A result, and the source, target and matrix of each step of its certificate.
type PyCertified = (PyAutomaton, Vec<(PyAutomaton, PyAutomaton, PyMatrix)>);

fn export<S: Semiring>((result, steps): Certified<S>, certify: bool) -> PyCertified {
    let step = |step: Conjugacy<S>| {
        let matrix = PyMatrix { handle: Handle::new(step.source.context(), step.matrix) };
        (step.source.into(), step.target.into(), matrix)
    };
    (result.into(), steps.into_iter().filter(|_| certify).map(step).collect())
}

fn options(py: Python<'_>, tolerance: Option<f64>) -> PyResult<Options> {
    Ok(Options { path: Path::Auto, kernel: Settings::current(py)?.kernel, tolerance })
}

/// `passes` is `left`, `right`, or a direction. `path` is for tests: `auto`, `direct`, `modular`.
#[pyfunction]
#[pyo3(name = "reduce")]
fn reduce_by(
    py: Python<'_>,
    automaton: &PyAutomaton,
    passes: &str,
    tolerance: Option<f64>,
    certify: bool,
    path: &str,
) -> PyResult<PyCertified> {
    let path = choose(
        "path",
        path,
        &[("auto", Path::Auto), ("direct", Path::Direct), ("modular", Path::Modular)],
    )?;
    let options = Options { path, ..options(py, tolerance)? };
    let sides = match passes {
        "left" => &[Side::Left],
        "right" => &[Side::Right],
        direction => Side::sequence(direction)?,
    };
    compute!(py, automaton, |ws, a, control| Ok(export(
        reduce::reduce(a, sides, options, control)?,
        certify
    )))
}

#[pyfunction]
fn rank(py: Python<'_>, automaton: &PyAutomaton, tolerance: Option<f64>) -> PyResult<usize> {
    let options = options(py, tolerance)?;
    compute!(py, automaton, |ws, a, control| reduce::rank(a, options, control))
}

#[pyfunction]
fn dfao(py: Python<'_>, automaton: &PyAutomaton, max_states: usize) -> PyResult<PyAutomaton> {
    let options = options(py, None)?;
    compute!(py, automaton, |ws, a, control| Ok(
        transform::dfao(a, max_states, options, control)?.into()
    ))
}

/// `trim`, `determinize`, `minimize` or `min_quotient`; with `dual`, done on the transpose.
#[pyfunction]
fn shrink(
    py: Python<'_>,
    automaton: &PyAutomaton,
    operation: &str,
    algo: &str,
    dual: bool,
    certify: bool,
) -> PyResult<PyCertified> {
    let algorithm = Algorithm::from_name(algo)?;
    compute!(py, automaton, |ws, a, control| {
        let apply = |a: &Automaton<_>| match operation {
            "trim" => transform::trim(a, certify, control),
            "determinize" => transform::determinize(a, certify, control),
            "minimize" => minimize::minimize(a, algorithm, certify, control),
            _ => minimize::min_quotient(a, algorithm, certify, control),
        };
        Ok(export(if dual { transform::dual(a, control, apply) } else { apply(a) }?, certify))
    })
}

#[pyfunction]
fn quotient(
    py: Python<'_>,
    automaton: &PyAutomaton,
    partition: Vec<Vec<usize>>,
    certify: bool,
) -> PyResult<PyCertified> {
    compute!(py, automaton, |ws, a, control| Ok(export(
        minimize::quotient(
            a,
            &Classes::from_lists(&partition, a.state_count())?,
            certify,
            control
        )?,
        certify
    )))
}

#[pyfunction]
fn is_congruence(
    py: Python<'_>,
    automaton: &PyAutomaton,
    partition: Vec<Vec<usize>>,
) -> PyResult<bool> {
    compute!(py, automaton, |ws, a, control| Ok(minimize::violation(
        a,
        &Classes::from_lists(&partition, a.state_count())?,
        control
    )?
    .is_none()))
}

/// The class of each state.
#[pyfunction]
fn coarsest_congruence(py: Python<'_>, automaton: &PyAutomaton, algo: &str) -> PyResult<Vec<u32>> {
    compute!(py, automaton, |ws, a, control| Ok(minimize::coarsest_congruence(
        a,
        Algorithm::from_name(algo)?,
        control
    )?
    .class_of))
}

#[pyfunction]
fn refinement_steps(
    py: Python<'_>,
    automaton: &PyAutomaton,
    algo: &str,
) -> PyResult<Vec<Vec<u32>>> {
    let steps = compute!(py, automaton, |ws, a, control| minimize::refinement_steps(
        a,
        Algorithm::from_name(algo)?,
        control
    ))?;
    Ok(steps.into_iter().map(|classes| classes.class_of).collect())
}

#[pyfunction]
fn distinguishability_table(
    py: Python<'_>,
    automaton: &PyAutomaton,
) -> PyResult<Vec<(u32, u32, PyWord)>> {
    let pairs =
        compute!(py, automaton, |ws, a, control| minimize::distinguishability_table(a, control))?;
    pairs
        .into_iter()
        .map(|(p, q, word)| py.check_signals().map(|()| (p, q, automaton.word(word))))
        .collect()
}

/// `equivalent`, `bisimilar` or `isomorphic`.
#[pyfunction]
fn are(
    py: Python<'_>,
    relation: &str,
    left: &PyAutomaton,
    right: &PyAutomaton,
    tolerance: Option<f64>,
) -> PyResult<bool> {
    let options = options(py, tolerance)?;
    compute!(py, left, |ws, a, control| match relation {
        "equivalent" => query::is_equivalent(a, right.get(ws)?, options, control),
        "bisimilar" => minimize::is_bisimilar(a, right.get(ws)?, control),
        _ => query::is_isomorphic(a, right.get(ws)?, control),
    })
}

#[pyfunction]
fn distinguishing_word(
    py: Python<'_>,
    left: &PyAutomaton,
    right: &PyAutomaton,
    tolerance: Option<f64>,
) -> PyResult<Option<PyWord>> {
    let options = options(py, tolerance)?;
    compute!(py, left, |ws, a, control| Ok(query::distinguishing_word(
        a,
        right.get(ws)?,
        options,
        control
    )?
    .map(|word| left.word(word))))
}

#[pyfunction]
fn is_conjugacy(
    py: Python<'_>,
    source: &PyAutomaton,
    target: &PyAutomaton,
    matrix: &PyMatrix,
) -> PyResult<bool> {
    compute!(py, source, |ws, a, control| Conjugacy {
        source: a.clone(),
        target: target.get(ws)?.clone(),
        matrix: matrix.get(ws)?.clone()
    }
    .holds(control))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    super::handle::add_functions!(
        module: are, coarsest_congruence, dfao, distinguishability_table, distinguishing_word, is_congruence,
        is_conjugacy, quotient, rank, reduce_by, refinement_steps, shrink
    )
}
