//! Hashes of the signatures of states, which both head starts compute round after round.
//!
//! States that a congruence joins get the same colour in every round. So splitting by colours is
//! always right, and a collision only leaves two states together for the exact algorithm to separate.

use rustc_hash::FxHashSet;

use super::partition::Partition;
use crate::automaton::StateId;
use crate::collections::mix;
use crate::control::Control;
use crate::error::Result;

/// How many states go to a thread at a time: speed only.
pub(super) const STATES_PER_TASK: usize = 1 << 14;

/// The colour of a state before the first round.
pub(super) fn first_colour(partition: &Partition, state: StateId) -> u64 {
    mix(partition.block_of(state).into())
}

pub(super) fn split_by_colours(
    partition: &mut Partition,
    colours: &[u64],
    control: &Control,
) -> Result<()> {
    for state in 0..colours.len() as StateId {
        control.tick(2)?;
        partition.mark(state);
    }
    partition.split(|ticket| colours[ticket], control)
}

/// An estimate of the number of colours, from a share of them that makes about 1,000 of `expected`.
pub(super) fn count_colours(colours: &[u64], expected: usize, control: &Control) -> Result<usize> {
    let one_in = (expected / 1024).next_power_of_two();
    let mut sample = FxHashSet::<u64>::default();
    for chunk in colours.chunks(STATES_PER_TASK) {
        control.tick(STATES_PER_TASK)?;
        sample.extend(chunk.iter().filter(|&&colour| colour as usize & (one_in - 1) == 0));
    }
    Ok(one_in * sample.len())
}
