//! Determinization: the subset construction over Booleans, and that on reachable vectors elsewhere.
//! The result is accessible and not completed. Cost: exponential at worst; with weights it may not end.

use super::of_lazy::plan_on_operand;
use super::reachable_vectors::plan_exploration;
use super::subset_construction::{build_subsets, plan_subsets};
use super::vector_codes::vector_names;
use super::{Exploration, explore};
use crate::algorithms::graph::is_acyclic;
use crate::algorithms::rewrite::{on_letters, realtime_if_needed};
use crate::algorithms::search::{
    Operand, Plan, largest_gain, tolerance_for, tolerance_over, warn_of_cancelling_costs,
    warn_of_lossy_costs,
};
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::{ErrorKind, Result};
use crate::linear::{Certified, Conjugacy, SparseMatrix};
use crate::weight::{Semiring, Weightset};

/// [`determinize_within`] the default tolerance.
pub fn determinize(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    Ok(determinize_within(automaton, None, false, control)?.0)
}

/// An equivalent deterministic automaton. Vectors of doubles that are within `tolerance` of each
/// other make one state; with `certify` there is no default, since a certificate allows for rounding
/// alone. Its matrix has the vector of each state as a row.
pub fn determinize_within(
    automaton: &Automaton,
    tolerance: Option<f64>,
    certify: bool,
    control: &Control,
) -> Result<Certified> {
    if certify {
        automaton.require_letters("a certificate")?;
    }
    let automaton = &realtime_if_needed(automaton, control)?;
    let exploration = exploration_for(automaton, tolerance.or(certify.then_some(0.0)))?;
    control.stage("determinize", "states");
    let (result, vector_of) = if automaton.weightset().is_boolean() {
        build_subsets(automaton, control)?
    } else {
        match explore(automaton, exploration, control) {
            Err(error) if error.kind() == ErrorKind::Limit && !is_acyclic(automaton, control)? => {
                return Err(error.reword(|limit| {
                    format!(
                        "weighted determinization may never end, since not every series has a deterministic \
                         automaton; it stopped at {limit}"
                    )
                }));
            }
            outcome => outcome?,
        }
    };
    warn_of_cancelling_costs([automaton, &result], "determinize", control);
    let rows = if certify { result.states().map(&*vector_of).collect() } else { Vec::new() };
    let result =
        result.with_names(vector_names(automaton.weightset(), automaton.names(), vector_of));
    let mut steps = Vec::new();
    if certify {
        let matrix = SparseMatrix { rows, columns: automaton.state_count() };
        steps.push(Conjugacy { source: result.clone(), target: automaton.clone(), matrix });
    }
    Ok((result, steps))
}

/// The same construction, to be run on demand.
pub fn plan_determinize(
    operand: Operand,
    tolerance: Option<f64>,
    control: &Control,
) -> Result<Plan<'_>> {
    let Operand::Whole(automaton) = &operand else {
        let ws = operand.weightset();
        let tolerance = tolerance_over(ws, tolerance, 1.0)?
            .filter(|_| tolerance.is_some() || has_default_tolerance(ws));
        return plan_on_operand(on_letters(operand, control)?, tolerance, control);
    };
    let automaton = &realtime_if_needed(automaton, control)?;
    let exploration = exploration_for(automaton, tolerance)?;
    if automaton.weightset().is_boolean() {
        plan_subsets(automaton, control)
    } else {
        // The costs of the result are not known yet.
        warn_of_lossy_costs(largest_gain(automaton), "determinize", control);
        plan_exploration(automaton, exploration, control)
    }
}

/// Where weights can cancel, a small relative change to a vector may be a large one to a word.
fn has_default_tolerance(ws: &Weightset) -> bool {
    ws.facts().is_zero_sum_free
}

fn exploration_for(automaton: &Automaton, given: Option<f64>) -> Result<Exploration> {
    let has_default = has_default_tolerance(automaton.weightset());
    let tolerance = tolerance_for(automaton, given)?.filter(|_| given.is_some() || has_default);
    Ok(Exploration { normalize: true, tolerance, max_states: usize::MAX })
}
