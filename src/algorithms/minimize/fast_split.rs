//! The Fast Predecessor Class Split algorithm, which extends Hopcroft's: all the parts of a split
//! class become splitters, but the largest. Cost: O((m + n) log n).
//!
//! That is enough when signatures are simplifiable. Otherwise [`super::remainders`] supplies the sums
//! into the largest part, which is what lets `auto` take every automaton.

use super::fingerprints::{is_stable, split_by_fingerprints};
use super::partition::{Observer, Partition};
use super::signature::splitter;
use super::summed_fingerprints::split_by_sums;
use crate::algorithms::graph::is_sequential;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;
use crate::weight::Addition;

/// Below this size, the automaton fits in cache and a head start gains nothing.
const HEAD_START_STATES: usize = 256;

pub(super) fn refine(
    automaton: &Automaton,
    head_start: bool,
    observe: Observer,
    control: &Control,
) -> Result<Partition> {
    let mut partition = Partition::by_final_weight(automaton, control)?;
    observe(&partition)?;
    let is_sequential = is_sequential(automaton);
    if head_start && automaton.state_count() >= HEAD_START_STATES {
        let is_done = if is_sequential {
            split_by_fingerprints(automaton, &mut partition, control)?;
            is_stable(automaton, &partition, control)?
        } else {
            !automaton.weightset().is_compound()
                && split_by_sums(automaton, &mut partition, control)?
        };
        observe(&partition)?;
        if is_done {
            return Ok(partition);
        }
    }
    let keeps_remainders =
        !is_sequential && automaton.weightset().addition() != Addition::Cancellative;
    let mut splitter =
        splitter(automaton, keeps_remainders.then(|| partition.block_count()), control)?;
    // The largest part keeps its id, hence its place in the stack or out of it.
    let mut stack: Vec<u32> = (0..partition.block_count() as u32).collect();
    while let Some(block) =
        stack.pop().filter(|_| partition.block_count() < automaton.state_count())
    {
        splitter.split_by(block, &mut partition, &mut |_, child| stack.push(child))?;
        observe(&partition)?;
    }
    Ok(partition)
}
