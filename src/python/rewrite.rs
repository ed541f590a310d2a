//! From one automaton to another that is closely related to it.

use pyo3::prelude::*;

use super::classes::{InContext, PyAutomaton, PyContext, PyExpression, algebra};
use super::runtime::operations;
use crate::algorithms::rewrite;
use crate::automaton::{Automaton, Names};
use crate::expression::Identities;
use crate::label::Context;

operations! { |control|
    fn complete(a: &PyAutomaton) -> Automaton { rewrite::complete(a, control) }
    fn condense(a: &PyAutomaton) -> Automaton { rewrite::condense(a, control) }
    fn conjugate(a: &PyAutomaton) -> Automaton { rewrite::conjugate(a, control) }
    fn convert(a: &PyAutomaton, context: &PyContext) -> Automaton { a.convert(context, control) }
    fn factor(a: &PyAutomaton) -> Automaton { rewrite::factor(a, control) }
    fn is_valid(a: &PyAutomaton) -> bool { rewrite::is_valid(a, control) }
    fn letterize(a: &PyAutomaton) -> Automaton { rewrite::letterize(a, control) }
    fn prefix(a: &PyAutomaton) -> Automaton { rewrite::prefix(a, control) }
    fn proper(a: &PyAutomaton, prune: bool) -> Automaton { rewrite::proper(a, prune, control) }
    fn push_weights(a: &PyAutomaton) -> Automaton { rewrite::push_weights(a, control) }
    fn realtime(a: &PyAutomaton) -> Automaton { rewrite::realtime(a, control) }
    fn scc(a: &PyAutomaton) -> Automaton { rewrite::name_components(a, control) }
    fn sort(a: &PyAutomaton) -> Automaton { rewrite::sort(a, control) }
    fn standardize(a: &PyAutomaton) -> Automaton { rewrite::standardize(a, control) }
    fn strip(a: &PyAutomaton) -> Automaton { Ok(a.0.clone().with_names(Names::Numbers)) }
    fn subword(a: &PyAutomaton) -> Automaton { rewrite::subword(a, control) }
    fn suffix(a: &PyAutomaton) -> Automaton { rewrite::suffix(a, control) }
    fn transpose(a: &PyAutomaton) -> Automaton { a.transpose(control) }

    /// There must be one name for each state, all different.
    fn with_names(a: &PyAutomaton, names: Vec<String>) -> Automaton {
        Ok(a.0.clone().with_names(Names::Given(names.into())))
    }

    fn project(a: &PyAutomaton, tapes: Vec<usize>) -> Automaton {
        rewrite::project(a, &tapes, control)
    }

    fn lift(a: &PyAutomaton, tapes: Vec<usize>, identities: Identities) -> Automaton {
        rewrite::lift(a, &tapes, identities, control)
    }

    fn eliminate_state(a: &PyAutomaton, state: Option<u32>) -> Automaton {
        rewrite::eliminate_state(a, state, control)
    }

    fn to_expression(a: &PyAutomaton, identities: Identities, algo: &str) -> PyExpression {
        let context = Context { labelset: a.labelset().without_other(), ..a.context() };
        let value = rewrite::to_expression(a, &algebra(&context, identities, control), algo)?;
        Ok(PyExpression(InContext { context, value }, identities))
    }
}
