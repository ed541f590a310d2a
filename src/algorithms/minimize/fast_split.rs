//! The Fast Predecessor Class Split algorithm, which extends Hopcroft's: all the parts of a split
//! class become splitters, but the largest. Cost: O((m + n) log n).
//!
//! That is enough when signatures are simplifiable. Otherwise [`Remainders`] supplies the sums
//! into the largest part, which is what lets `auto` take every automaton.

use super::Observer;
use super::fingerprints::{is_stable, split_by_fingerprints};
use super::partition::Partition;
use super::remainders::Remainders;
use super::signature::Splitter;
use crate::algorithms::query::is_sequential;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;
use crate::weight::{Addition, Semiring};

/// Below this size, the automaton fits in cache and a head start gains nothing.
const HEAD_START_STATES: usize = 256;

pub(super) fn refine<S: Semiring>(
    automaton: &Automaton<S>,
    head_start: bool,
    observe: Observer,
    control: &Control,
) -> Result<Partition> {
    let mut partition = Partition::by_final_weight(automaton, control)?;
    observe(&partition)?;
    let is_sequential = is_sequential(automaton);
    if head_start && is_sequential && automaton.state_count() >= HEAD_START_STATES {
        split_by_fingerprints(automaton, &mut partition, control)?;
        observe(&partition)?;
        if is_stable(automaton, &partition, control)? {
            return Ok(partition);
        }
    }

    let mut splitter = Splitter::new(automaton, control)?;
    if !is_sequential && S::ADDITION != Addition::Cancellative {
        splitter.remainders = Some(Remainders::new(automaton, partition.block_count()));
    }
    // The largest part keeps its id, hence its place in the stack or out of it.
    let mut stack: Vec<u32> = (0..partition.block_count() as u32).collect();
    while let Some(block) =
        stack.pop().filter(|_| partition.block_count() < automaton.state_count())
    {
        splitter.split_by(block, &mut partition, |_, child| stack.push(child))?;
        observe(&partition)?;
    }
    Ok(partition)
}
