//! The Fast Predecessor Class Split algorithm, which extends Hopcroft's: all the parts of a split
//! class become splitters, but the largest. A state is then in a splitter at most log n times.
//! Cost: O((m + n) log n).
//!
//! Leaving a part out is right when sums cancel, or when there is nothing to add: the sum into the
//! largest part then follows from the others. Otherwise `remainders.rs` supplies that sum, which is
//! what lets `auto` take every automaton.

use super::fingerprints::split_by_fingerprints;
use super::partition::{Observer, Partition};
use super::signature::splitter;
use super::summed_fingerprints::split_by_summed_fingerprints;
use crate::algorithms::graph::is_sequential;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::weight::Semiring;

/// Below this size the automaton fits in the first cache, and a head start gains nothing. An
/// estimate; it changes the steps that `refinement_steps` shows, and never the last one.
const LEAST_STATES_FOR_HEAD_START: usize = 256;

pub(super) fn fast_split(
    automaton: &Automaton,
    with_head_start: bool,
    observe: Observer,
    control: &Control,
) -> Result<Partition> {
    let ws = automaton.weightset();
    let mut partition = Partition::by_final_weight(automaton, control)?;
    observe(&partition)?;
    let is_sequential = is_sequential(automaton);
    // The head start adds up and hashes every signature in each round, which is slow on compound weights.
    if with_head_start
        && automaton.state_count() >= LEAST_STATES_FOR_HEAD_START
        && (is_sequential || !ws.is_compound())
        && control.takes(FastPath::Fingerprints)
    {
        let is_congruence = if is_sequential {
            split_by_fingerprints(automaton, &mut partition, control)?
        } else {
            split_by_summed_fingerprints(automaton, &mut partition, control)?
        };
        observe(&partition)?;
        if is_congruence {
            return Ok(partition);
        }
    }
    let needs_remainders = !is_sequential && !ws.facts().sums_cancel;
    let mut splitter =
        splitter(automaton, needs_remainders.then(|| partition.block_count()), control)?;
    // The largest part keeps its id, hence its place in the stack or out of it.
    let mut stack = Vec::from_iter(0..partition.block_count() as u32);
    while partition.block_count() < automaton.state_count()
        && let Some(block) = stack.pop()
    {
        splitter.split_by(block, &mut partition, &mut |_, child| stack.push(child))?;
        observe(&partition)?;
    }
    Ok(partition)
}
