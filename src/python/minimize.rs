//! Quotients and congruences.

use pyo3::prelude::*;

use super::classes::{PyAutomaton, PyCertified, PyWord, certified};
use super::runtime::operations;
use crate::algorithms::minimize::{self as quotients, Algorithm, Classes, Minimization};
use crate::algorithms::tapes::minimize_with_outputs;
use crate::automaton::Automaton;
use crate::linear::dual;

operations! { |control|
    /// With `backwards`, it works on the transpose.
    fn minimize(
        a: &PyAutomaton, algorithm: Algorithm, tolerance: Option<f64>, certify: bool, backwards: bool,
    ) -> PyCertified {
        let run = |a: &Automaton| minimize_with_outputs(Minimization { algorithm, tolerance, certify }, a, control);
        if backwards { dual(a, control, &run) } else { run(a) }.map(certified)
    }

    /// Whether the Python package finds the partition of this algorithm. It checks the options.
    fn is_state_space(algorithm: Algorithm, tolerance: Option<f64>, certify: bool) -> bool {
        Minimization { algorithm, tolerance, certify }.check_options()?;
        Ok(algorithm == Algorithm::StateSpace)
    }

    fn min_quotient(a: &PyAutomaton, algo: Algorithm, tolerance: Option<f64>, certify: bool) -> PyCertified {
        quotients::quotient_within(a, algo, tolerance, certify, control).map(certified)
    }

    fn min_coquotient(a: &PyAutomaton, algo: Algorithm, tolerance: Option<f64>, certify: bool) -> PyCertified {
        let quotient = |a: &Automaton| quotients::quotient_within(a, algo, tolerance, certify, control);
        dual(a, control, &quotient).map(certified)
    }

    /// With `backwards`, the classes are those of the transpose.
    fn quotient(
        a: &PyAutomaton, partition: Vec<Vec<usize>>, certify: bool, backwards: bool,
    ) -> PyCertified {
        let classes = Classes::from_lists(&partition, a.state_count())?;
        let run = |a: &Automaton| quotients::quotient(a, &classes, certify, control);
        if backwards { dual(a, control, &run) } else { run(a) }.map(certified)
    }

    fn is_congruence(a: &PyAutomaton, partition: Vec<Vec<usize>>) -> bool {
        let classes = Classes::from_lists(&partition, a.state_count())?;
        Ok(quotients::violation(a, &classes, control)?.is_none())
    }

    /// The class of each state.
    fn coarsest_congruence(a: &PyAutomaton, algo: Algorithm, tolerance: Option<f64>) -> Vec<u32> {
        Ok(quotients::congruence_within(a, algo, tolerance, control)?.class_of)
    }

    fn refinement_steps(a: &PyAutomaton, algo: Algorithm) -> Vec<Vec<u32>> {
        let steps = quotients::refinement_steps(a, algo, control)?;
        Ok(steps.into_iter().map(|classes| classes.class_of).collect())
    }

    fn distinguishability_table(a: &PyAutomaton) -> Vec<(u32, u32, PyWord)> {
        let pairs = quotients::distinguishability_table(a, control)?;
        let context = a.context();
        let export = |(p, q, word)| control.tick(64).map(|()| (p, q, PyWord::of(&context, word)));
        pairs.into_iter().map(export).collect()
    }

    fn is_bisimilar(a: &PyAutomaton, b: &PyAutomaton, tolerance: Option<f64>) -> bool {
        quotients::is_bisimilar_within(a, b, tolerance, control)
    }
}
