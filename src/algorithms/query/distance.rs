//! The sum of the weights of all paths from each state to the exit.

use std::collections::VecDeque;

use crate::algorithms::elimination::Weights;
use crate::algorithms::transform::coaccessible_states;
use crate::automaton::Automaton;
use crate::bail;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::invalid;
use crate::weight::{Semiring, Weight};

pub fn future_weights(automaton: &Automaton, control: &Control) -> Result<Vec<Weight>> {
    let ws = automaton.weightset();
    if ws.is_idempotent() {
        return relax(automaton, control);
    }
    let (exit, is_live) =
        (automaton.state_count() as u32, coaccessible_states(automaton, control)?);
    let live = automaton.transitions().filter(|(_, arc)| is_live[arc.target as usize]);
    let edges =
        live.map(|(source, arc)| (source, arc.target, automaton.weight(arc.weight).clone()));
    let edges: Vec<_> = edges
        .chain(automaton.finals().map(|(state, weight)| (state, exit, weight.clone())))
        .collect();
    let rows = Weights(ws, control).solve(exit as usize, &edges).map_err(|error| match error {
        Error::Invalid(why) => {
            invalid!("the sum over all paths does not exist: there is a cycle, and {why}")
        }
        other => other,
    })?;
    Ok(rows.into_iter().map(|mut row| row.remove(&exit).unwrap_or_else(|| ws.zero())).collect())
}

/// Bellman and Ford: a best path with as many transitions as there are states has a cycle.
fn relax(automaton: &Automaton, control: &Control) -> Result<Vec<Weight>> {
    let (ws, incoming) = (automaton.weightset(), automaton.incoming(control)?);
    let mut best: Vec<Weight> =
        automaton.states().map(|state| automaton.final_weight(state).clone()).collect();
    let mut lengths = vec![0; best.len()];
    let mut is_queued: Vec<bool> =
        automaton.states().map(|state| automaton.is_final(state)).collect();
    let mut queue: VecDeque<u32> = automaton.finals().map(|(state, _)| state).collect();
    while let Some(state) = queue.pop_front() {
        is_queued[state as usize] = false;
        control.tick(4 * incoming.get(state).len())?;
        for &(source, arc) in incoming.get(state) {
            let through = ws.mul(
                automaton.weight(automaton.arcs()[arc as usize].weight),
                &best[state as usize],
            );
            ws.check(&through, &control.limits)?;
            let improved = ws.add(&best[source as usize], &through);
            if improved != best[source as usize] {
                (best[source as usize], lengths[source as usize]) =
                    (improved, lengths[state as usize] + 1);
                if lengths[source as usize] >= best.len() {
                    bail!(
                        "the sum over all paths does not exist: a cycle improves it at every turn, so its star has no value"
                    );
                }
                if !std::mem::replace(&mut is_queued[source as usize], true) {
                    queue.push_back(source);
                }
            }
        }
    }
    Ok(best)
}
