//! The shortest distance from each state to the exit: the sum of the weights of its paths to a final
//! state, each times that final weight (Mohri, "Semiring frameworks and algorithms for
//! shortest-distance problems", 2002). The facts of the weightset choose the method.

use super::dense::dense_sums_to_exit;
use super::{Distance, Edge, PathSums, lightest_to_exit};
use crate::algorithms::graph::coaccessible_states;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::{ErrorKind, Result};
use crate::failure;
use crate::weight::{Semiring, Weight};

/// That sum for each state. It fails with the kind `NoStar` if a cycle on the way has no sum.
pub fn sums_to_exit(automaton: &Automaton, control: &Control) -> Result<Vec<Weight>> {
    let ws = automaton.weightset();
    if ws.facts().has_path_property() {
        let Some(distances) = lightest_to_exit(automaton, control)? else {
            return Err(failure!(
                NoStar,
                "the sum over all paths does not exist: a cycle improves it at every turn, so its star has no value"
            ));
        };
        let weight = |best: Option<Distance>| best.map_or_else(|| ws.zero(), |best| best.weight);
        return Ok(distances.into_iter().map(weight).collect());
    }
    let is_coaccessible = coaccessible_states(automaton, control)?;
    if ws.is_boolean() {
        let weight = |is_coaccessible| if is_coaccessible { ws.one() } else { ws.zero() };
        return Ok(is_coaccessible.into_iter().map(weight).collect());
    }
    if !is_coaccessible.contains(&false)
        && let Some(sums) = dense_sums_to_exit(automaton, control)?
    {
        return Ok(sums);
    }
    // A cycle that leads to no final state needs no star.
    let mut edges = Vec::with_capacity(automaton.arcs().len() + automaton.finals().count());
    for (source, arc) in automaton.transitions() {
        if is_coaccessible[arc.target as usize] {
            let weight = automaton.weight(arc.weight).clone();
            edges.push(Edge { source, target: arc.target, weight });
        }
    }
    let exit = automaton.state_count() as u32;
    for (source, weight) in automaton.finals() {
        edges.push(Edge { source, target: exit, weight: weight.clone() });
    }
    let explain =
        |why| format!("the sum over all paths does not exist: there is a cycle, and {why}");
    let sums = PathSums::new(ws, automaton.state_count(), &edges, control)
        .map_err(|error| error.reword_if(ErrorKind::NoStar, explain))?;
    let sum = |state| sums.get(state).first().map_or_else(|| ws.zero(), |entry| entry.1.clone());
    Ok(automaton.states().map(sum).collect())
}

/// The sum of the weights of all accepting paths. Every state must be accessible.
pub fn total_weight(automaton: &Automaton, control: &Control) -> Result<Weight> {
    let ws = automaton.weightset();
    let sums = sums_to_exit(automaton, control)?;
    let mut total = ws.zero();
    for (state, weight) in automaton.initial() {
        ws.add_product(&mut total, weight, &sums[*state as usize]);
    }
    ws.check(&total, &control.limits)?;
    Ok(total)
}
