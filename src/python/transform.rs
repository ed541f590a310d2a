//! From one automaton to another.

use pyo3::prelude::*;

use super::classes::{
    InContext, PyAutomaton, PyCertified, PyContext, PyExpression, algebra, certified,
};
use super::runtime::operations;
use crate::algorithms::transform;
use crate::automaton::{Automaton, Names};
use crate::expression::Identities;

operations! { |control|
    fn accessible(a: &PyAutomaton) -> Automaton { transform::accessible(a, control) }
    fn coaccessible(a: &PyAutomaton) -> Automaton { transform::coaccessible(a, control) }
    fn complete(a: &PyAutomaton) -> Automaton { transform::complete(a, control) }
    fn condense(a: &PyAutomaton) -> Automaton { transform::condense(a, control) }
    fn conjugate(a: &PyAutomaton) -> Automaton { transform::conjugate(a, control) }
    fn sort(a: &PyAutomaton) -> Automaton { transform::sort(a, control) }
    fn universal(a: &PyAutomaton) -> Automaton { transform::universal(a, control) }
    /// There must be one name for each state, all different.
    fn with_names(a: &PyAutomaton, names: Vec<String>) -> Automaton { Ok(a.0.clone().with_names(Names::Given(names.into()))) }
    fn factor(a: &PyAutomaton) -> Automaton { transform::factor(a, control) }
    fn letterize(a: &PyAutomaton) -> Automaton { transform::letterize(a, control) }
    fn prefix(a: &PyAutomaton) -> Automaton { transform::prefix(a, control) }
    fn push_weights(a: &PyAutomaton) -> Automaton { transform::push_weights(a, control) }
    fn realtime(a: &PyAutomaton) -> Automaton { transform::realtime(a, control) }
    fn scc(a: &PyAutomaton) -> Automaton { transform::name_components(a, control) }
    fn standardize(a: &PyAutomaton) -> Automaton { transform::standardize(a, control) }
    fn subword(a: &PyAutomaton) -> Automaton { transform::subword(a, control) }
    fn suffix(a: &PyAutomaton) -> Automaton { transform::suffix(a, control) }
    fn strip(a: &PyAutomaton) -> Automaton { Ok(a.0.clone().with_names(Names::Numbers)) }
    fn transpose(a: &PyAutomaton) -> Automaton { a.transpose(control) }

    fn convert(a: &PyAutomaton, context: &PyContext) -> Automaton { a.convert(context, control) }

    fn proper(a: &PyAutomaton, prune: bool) -> Automaton { transform::proper(a, prune, control) }

    /// `states` must be sorted.
    fn filter(a: &PyAutomaton, states: Vec<u32>) -> Automaton {
        transform::filter(a, &|state| states.binary_search(&state).is_ok(), control)
    }

    fn project(a: &PyAutomaton, tapes: Vec<usize>) -> Automaton {
        transform::project(a, &tapes, control)
    }

    fn count(a: &PyAutomaton, tapes: Vec<usize>) -> Automaton {
        transform::count(a, &tapes, control)
    }

    fn trim(a: &PyAutomaton, certify: bool) -> PyCertified {
        transform::trim(a, certify, control).map(certified)
    }

    fn determinize(a: &PyAutomaton, tolerance: Option<f64>, certify: bool) -> PyCertified {
        transform::determinize_within(a, tolerance, certify, control).map(certified)
    }

    fn codeterminize(a: &PyAutomaton, certify: bool) -> PyCertified {
        let determinize = |mirror: &Automaton| transform::determinize(mirror, certify, control);
        transform::dual(a, control, &determinize).map(certified)
    }

    fn to_expression(a: &PyAutomaton, identities: Identities, algo: &str) -> PyExpression {
        let context = a.context();
        let value = transform::to_expression(a, &algebra(&context, identities, control), algo)?;
        Ok(PyExpression(InContext { context, value }, identities))
    }
}
