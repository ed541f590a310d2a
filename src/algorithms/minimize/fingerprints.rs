//! A head start for deterministic automata: Moore's rounds, on hashes.
//!
//! Each round also looks twice as far as the last one along each state's first transitions (Karp,
//! Miller and Rosenberg), so long chains need log n rounds and not n. Rounds read memory in order and
//! on all threads, which following transitions backwards cannot. They stop once the classes no longer
//! multiply, hence after O(log n) of them. Equal weights must have one id.

use super::colours::{STATES_PER_TASK, count_colours, first_colour, split_by_colours};
use super::partition::Partition;
use crate::automaton::{Graph, StateId, Transition};
use crate::collections::{hash_of, mix};
use crate::control::Control;
use crate::error::Result;

/// Splits the blocks by colours, and tells whether that made a congruence.
pub(super) fn split_by_fingerprints(
    graph: &Graph,
    partition: &mut Partition,
    control: &Control,
) -> Result<bool> {
    let first_target = |state| graph.out(state).first().map_or(state, |arc| arc.target);
    let mut colours = Vec::from_iter(graph.states().map(|state| first_colour(partition, state)));
    let mut jumps = Vec::from_iter(graph.states().map(first_target));
    let mut next_colours = vec![0; colours.len()];
    let mut next_jumps = vec![0; colours.len()];
    let mut known = partition.block_count();
    let mut slow_rounds = 0;
    while slow_rounds < 2 {
        let recolour = |state: usize| {
            let with_arc = |hash, arc: &Transition| {
                hash_of(&(hash, arc.label, arc.weight, colours[arc.target as usize]))
            };
            let start = mix(colours[state]) ^ colours[jumps[state] as usize];
            mix(graph.out(state as StateId).iter().fold(start, with_arc))
        };
        let tasks =
            next_colours.chunks_mut(STATES_PER_TASK).zip(next_jumps.chunks_mut(STATES_PER_TASK));
        control.map(tasks.enumerate(), |(task, (own_colours, own_jumps))| {
            let states = task * STATES_PER_TASK..;
            for ((colour, jump), state) in own_colours.iter_mut().zip(own_jumps).zip(states) {
                *colour = recolour(state);
                *jump = jumps[jumps[state] as usize];
            }
            control.tick(4 * STATES_PER_TASK)
        })?;
        std::mem::swap(&mut colours, &mut next_colours);
        std::mem::swap(&mut jumps, &mut next_jumps);
        let found = count_colours(&colours, known, control)?;
        // A round is slow if it adds fewer than half as many colours again.
        slow_rounds += usize::from(2 * found < 3 * known);
        known = known.max(found);
    }
    drop((jumps, next_jumps, next_colours));
    split_by_colours(partition, &colours, control)?;
    drop(colours);
    is_congruence(graph, partition, control)
}

/// Whether each state has the transitions of the first of its block, up to blocks. The hashes
/// have often found the congruence already, and this exact check is cheaper than refining.
fn is_congruence(graph: &Graph, partition: &Partition, control: &Control) -> Result<bool> {
    let signature = |state| {
        graph.out(state).iter().map(|arc| (arc.label, arc.weight, partition.block_of(arc.target)))
    };
    let agrees = |state: StateId| {
        let first = partition.members(partition.block_of(state))[0];
        first == state || signature(first).eq(signature(state))
    };
    let count = graph.state_count();
    let check_task = |start: usize| {
        control.tick(4 * STATES_PER_TASK)?;
        Ok((start as StateId..count.min(start + STATES_PER_TASK) as StateId).all(agrees))
    };
    Ok(!control.map((0..count).step_by(STATES_PER_TASK), check_task)?.contains(&false))
}
