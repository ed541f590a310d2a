//! A head start for deterministic automata: Moore's rounds, on hashes.
//!
//! Each round also looks twice as far as the last one along each state's first transitions (Karp,
//! Miller and Rosenberg), so long chains need log n rounds and not n. Rounds read memory in order and
//! on all threads, which following transitions backwards cannot. They stop once the classes no longer
//! multiply, hence after O(log n) of them. Equal weights must have one id.

use super::colours::{STATES_PER_TASK, count_colours, first_colour, split_by_colours};
use super::partition::Partition;
use crate::automaton::{Graph, StateId, Transition};
use crate::control::Control;
use crate::error::Result;

/// A multiplier whose bits look random: 2^64 over the golden ratio.
const ODD: u64 = 0x9e37_79b9_7f4a_7c15;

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
        let old_colours = &colours[..];
        let old_jumps = &jumps[..];
        // One multiplication for each transition: the colours that go in are well mixed already.
        let with_arc = |hash: u64, arc: &Transition| {
            let kind = u64::from(arc.label.0) << 32 | u64::from(arc.weight.0);
            (hash.rotate_left(26) ^ old_colours[arc.target as usize])
                .wrapping_add(kind)
                .wrapping_mul(ODD)
        };
        let recolour = |state: usize| {
            let start =
                old_colours[state].wrapping_mul(ODD) ^ old_colours[old_jumps[state] as usize];
            let hash = graph.out(state as StateId).iter().fold(start, with_arc);
            hash ^ hash >> 32
        };
        let tasks =
            next_colours.chunks_mut(STATES_PER_TASK).zip(next_jumps.chunks_mut(STATES_PER_TASK));
        control.map(tasks.enumerate(), |(task, (own_colours, own_jumps))| {
            let states = task * STATES_PER_TASK..;
            for ((colour, jump), state) in own_colours.iter_mut().zip(own_jumps).zip(states) {
                *colour = recolour(state);
                *jump = old_jumps[old_jumps[state] as usize];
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
    if partition.block_count() == graph.state_count() {
        return Ok(true);
    }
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
