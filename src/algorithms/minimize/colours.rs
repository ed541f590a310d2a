//! Hashes of the signatures of states, which both head starts compute round after round.
//!
//! States that a congruence joins get the same colour in every round. So splitting by colours is
//! always right, and a collision only leaves two states together for the exact algorithm to separate.

use super::Classes;
use super::partition::Partition;
use crate::automaton::{NONE, StateId};
use crate::collections::mix;
use crate::control::Control;
use crate::error::Result;
use crate::room::filled;

/// How many states go to a thread at a time: speed only.
pub(super) const STATES_PER_TASK: usize = 1 << 14;

/// So many slots of a table are loaded together, so that the waits for them overlap: speed only.
const STATES_PER_BATCH: usize = 64;

/// The colour of a state before the first round.
pub(super) fn first_colour(partition: &Partition, state: StateId) -> u64 {
    mix(partition.block_of(state).into())
}

/// Splits each block by the `colours` of its states.
pub(super) fn split_by_colours(
    partition: &mut Partition,
    colours: &[u64],
    control: &Control,
) -> Result<()> {
    // Colours are hashes already, so they index an open table of the first state that has each.
    let mask = (colours.len() + colours.len() / 2).next_power_of_two() - 1;
    let mut firsts = filled(NONE, mask + 1)?;
    let mut classes = Classes { class_of: filled(0, colours.len())?, count: 0 };
    for (batch, start) in colours.chunks(STATES_PER_BATCH).zip((0..).step_by(STATES_PER_BATCH)) {
        control.tick(4 * STATES_PER_BATCH)?;
        std::hint::black_box(
            batch.iter().fold(0, |mixed, &colour| mixed ^ firsts[colour as usize & mask]),
        );
        for (&colour, state) in batch.iter().zip(start..) {
            let is_alike = |first: StateId| {
                colours[first as usize] == colour
                    && partition.block_of(first) == partition.block_of(state)
            };
            let mut slot = colour as usize & mask;
            while firsts[slot] != NONE && !is_alike(firsts[slot]) {
                slot = (slot + 1) & mask;
            }
            if firsts[slot] == NONE {
                firsts[slot] = state;
                classes.class_of[state as usize] = classes.count as u32;
                classes.count += 1;
            } else {
                classes.class_of[state as usize] = classes.class_of[firsts[slot] as usize];
            }
        }
    }
    drop(firsts);
    partition.refine_to(&classes, control)
}

/// An estimate of the number of colours, from a share of them that makes about 1,000 of `expected`. Each of
/// those ticks one of many more boxes, so few share a box.
pub(super) fn count_colours(colours: &[u64], expected: usize, control: &Control) -> Result<usize> {
    const BOX_BITS: u32 = 15;
    let one_in = (expected / 1024).next_power_of_two();
    let mut boxes = vec![false; 1 << BOX_BITS];
    for chunk in colours.chunks(STATES_PER_TASK) {
        control.tick(STATES_PER_TASK)?;
        for colour in chunk.iter().filter(|&&colour| colour as usize & (one_in - 1) == 0) {
            boxes[(colour >> (64 - BOX_BITS)) as usize] = true;
        }
    }
    Ok(one_in * boxes.iter().filter(|&&is_ticked| is_ticked).count())
}
