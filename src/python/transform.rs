//! From one automaton to another.

use pyo3::prelude::*;

use super::classes::{
    InContext, PyAutomaton, PyCertified, PyContext, PyExpression, algebra, certified,
};
use super::runtime::operations;
use crate::algorithms::{determinize as subsets, graph, rewrite, tapes};
use crate::automaton::{Automaton, Names};
use crate::expression::Identities;

operations! { |control|
    fn accessible(a: &PyAutomaton) -> Automaton { graph::accessible(a, control) }
    fn coaccessible(a: &PyAutomaton) -> Automaton { graph::coaccessible(a, control) }
    fn complete(a: &PyAutomaton) -> Automaton { rewrite::complete(a, control) }
    fn condense(a: &PyAutomaton) -> Automaton { rewrite::condense(a, control) }
    fn conjugate(a: &PyAutomaton) -> Automaton { rewrite::conjugate(a, control) }
    fn sort(a: &PyAutomaton) -> Automaton { rewrite::sort(a, control) }
    fn universal(a: &PyAutomaton) -> Automaton { subsets::universal(a, control) }
    /// There must be one name for each state, all different.
    fn with_names(a: &PyAutomaton, names: Vec<String>) -> Automaton { Ok(a.0.clone().with_names(Names::Given(names.into()))) }
    fn factor(a: &PyAutomaton) -> Automaton { rewrite::factor(a, control) }
    fn letterize(a: &PyAutomaton) -> Automaton { rewrite::letterize(a, control) }
    fn prefix(a: &PyAutomaton) -> Automaton { rewrite::prefix(a, control) }
    fn push_weights(a: &PyAutomaton) -> Automaton { rewrite::push_weights(a, control) }
    fn realtime(a: &PyAutomaton) -> Automaton { rewrite::realtime(a, control) }
    fn scc(a: &PyAutomaton) -> Automaton { rewrite::name_components(a, control) }
    fn standardize(a: &PyAutomaton) -> Automaton { rewrite::standardize(a, control) }
    fn subword(a: &PyAutomaton) -> Automaton { rewrite::subword(a, control) }
    fn suffix(a: &PyAutomaton) -> Automaton { rewrite::suffix(a, control) }
    fn strip(a: &PyAutomaton) -> Automaton { Ok(a.0.clone().with_names(Names::Numbers)) }
    fn transpose(a: &PyAutomaton) -> Automaton { a.transpose(control) }

    fn convert(a: &PyAutomaton, context: &PyContext) -> Automaton { a.convert(context, control) }

    fn proper(a: &PyAutomaton, prune: bool) -> Automaton { rewrite::proper(a, prune, control) }

    /// `states` must be sorted.
    fn filter(a: &PyAutomaton, states: Vec<u32>) -> Automaton {
        graph::filter(a, &|state| states.binary_search(&state).is_ok(), control)
    }

    fn project(a: &PyAutomaton, tapes: Vec<usize>) -> Automaton {
        rewrite::project(a, &tapes, control)
    }

    fn count(a: &PyAutomaton, tapes: Vec<usize>) -> Automaton {
        tapes::count(a, &tapes, control)
    }

    fn trim(a: &PyAutomaton, certify: bool) -> PyCertified {
        graph::trim(a, certify, control).map(certified)
    }

    fn determinize(a: &PyAutomaton, tolerance: Option<f64>, certify: bool) -> PyCertified {
        subsets::determinize_within(a, tolerance, certify, control).map(certified)
    }

    fn codeterminize(a: &PyAutomaton, certify: bool) -> PyCertified {
        let determinize = |mirror: &Automaton| subsets::determinize(mirror, certify, control);
        crate::linear::dual(a, control, &determinize).map(certified)
    }

    fn to_expression(a: &PyAutomaton, identities: Identities, algo: &str) -> PyExpression {
        let context = a.context();
        let value = rewrite::to_expression(a, &algebra(&context, identities, control), algo)?;
        Ok(PyExpression(InContext { context, value }, identities))
    }
}
