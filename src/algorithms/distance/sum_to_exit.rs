//! The sum of the weights of all paths from each state to the exit.

use super::{PathSums, best_futures};
use crate::algorithms::graph::coaccessible_states;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::{ErrorKind, Result};
use crate::failure;
use crate::weight::{Semiring, Weight};

pub fn future_weights(automaton: &Automaton, control: &Control) -> Result<Vec<Weight>> {
    let ws = automaton.weightset();
    if ws.is_tropical() {
        let Some(futures) = best_futures(automaton, control)? else {
            return Err(failure!(
                NoStar,
                "the sum over all paths does not exist: a cycle improves it at every turn, so its star has no value"
            ));
        };
        return Ok(futures
            .into_iter()
            .map(|best| best.map_or_else(|| ws.zero(), |x| x.0))
            .collect());
    }
    let (exit, is_live) =
        (automaton.state_count() as u32, coaccessible_states(automaton, control)?);
    if ws.is_boolean() {
        return Ok(is_live
            .into_iter()
            .map(|live| if live { ws.one() } else { ws.zero() })
            .collect());
    }
    let live = automaton.transitions().filter(|(_, arc)| is_live[arc.target as usize]);
    let edges =
        live.map(|(source, arc)| (source, arc.target, automaton.weight(arc.weight).clone()));
    let edges: Vec<_> = edges
        .chain(automaton.finals().map(|(state, weight)| (state, exit, weight.clone())))
        .collect();
    let sums = PathSums::new(ws, exit as usize, &edges, control).map_err(|error| {
        error.reword_if(ErrorKind::NoStar, |why| {
            format!("the sum over all paths does not exist: there is a cycle, and {why}")
        })
    })?;
    let sum = |state| sums.get(state).first().map_or_else(|| ws.zero(), |entry| entry.1.clone());
    Ok(automaton.states().map(sum).collect())
}

/// The sum of the weights of all accepting paths. Every state must be accessible.
pub fn total_weight(automaton: &Automaton, control: &Control) -> Result<Weight> {
    let (ws, futures) = (automaton.weightset(), future_weights(automaton, control)?);
    let mut sum = ws.zero();
    for (state, weight) in automaton.initial() {
        ws.add_product(&mut sum, weight, &futures[*state as usize]);
    }
    ws.check(&sum, &control.limits).map(|()| sum)
}
