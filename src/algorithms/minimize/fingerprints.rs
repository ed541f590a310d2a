//! A head start for deterministic automata: states are split by a hash of their futures.
//!
//! Each round is one of Moore's, on hashes. It also looks twice as far as the last one along each
//! state's first transitions (Karp, Miller and Rosenberg), so long chains need log n rounds and
//! not n. Rounds read memory in order and on all threads, which following transitions backwards
//! cannot. They stop once the classes no longer multiply, hence after O(log n) of them. A
//! collision only leaves two states together, for the exact algorithm to separate.
//!
//! Weights are compared by their ids, which must be distinct.

use rustc_hash::FxHashSet;

use super::partition::Partition;
use crate::automaton::{Graph, StateId};
use crate::collections::{hash_of, mix};
use crate::control::Control;
use crate::error::Result;

pub(super) const CHUNK: usize = 1 << 14;

pub(super) fn split_by_fingerprints(
    automaton: &Graph,
    partition: &mut Partition,
    control: &Control,
) -> Result<()> {
    let mut colours: Vec<u64> =
        automaton.states().map(|state| mix(partition.block_of(state).into())).collect();
    let mut jumps: Vec<StateId> = automaton
        .states()
        .map(|state| automaton.out(state).first().map_or(state, |arc| arc.target))
        .collect();
    let (mut next_colours, mut next_jumps) = (vec![0; colours.len()], vec![0; colours.len()]);
    let (mut known, mut slow_rounds) = (partition.block_count(), 0);
    while slow_rounds < 2 {
        control.map(
            next_colours.chunks_mut(CHUNK).zip(next_jumps.chunks_mut(CHUNK)).enumerate(),
            |(chunk, (new_colours, new_jumps))| {
                for ((colour, jump), state) in
                    new_colours.iter_mut().zip(new_jumps).zip(chunk * CHUNK..)
                {
                    let far = jumps[state] as usize;
                    let step = |hash, arc: &crate::automaton::Transition| {
                        hash_of(&(hash, arc.label, arc.weight, colours[arc.target as usize]))
                    };
                    (*colour, *jump) = (
                        mix(automaton
                            .out(state as StateId)
                            .iter()
                            .fold(mix(colours[state]) ^ colours[far], step)),
                        jumps[far],
                    );
                }
                control.tick(4 * CHUNK)
            },
        )?;
        std::mem::swap(&mut colours, &mut next_colours);
        std::mem::swap(&mut jumps, &mut next_jumps);
        let found = count_distinct(&colours, known, control)?;
        slow_rounds += usize::from(2 * found < 3 * known);
        known = known.max(found);
    }
    drop((jumps, next_jumps, next_colours));
    split_by_colours(automaton, partition, &colours, control)
}

pub(super) fn split_by_colours(
    automaton: &Graph,
    partition: &mut Partition,
    colours: &[u64],
    control: &Control,
) -> Result<()> {
    for state in automaton.states() {
        control.tick(2)?;
        partition.mark(state);
    }
    partition.split(|ticket| colours[ticket], control)
}

/// Whether each state has the transitions of the first of its block, up to blocks. The hashes
/// have often found the congruence already, and this exact check is cheaper than refining.
pub(super) fn is_stable(
    automaton: &Graph,
    partition: &Partition,
    control: &Control,
) -> Result<bool> {
    let moves = |state| {
        automaton
            .out(state)
            .iter()
            .map(|arc| (arc.label, arc.weight, partition.block_of(arc.target)))
    };
    let agrees = |state: usize| {
        let first = partition.members(partition.block_of(state as StateId))[0];
        first == state as StateId || moves(first).eq(moves(state as StateId))
    };
    let count = automaton.state_count();
    let check = |start: usize| {
        control.tick(4 * CHUNK).map(|()| (start..count.min(start + CHUNK)).all(agrees))
    };
    Ok(!control.map((0..count).step_by(CHUNK), check)?.contains(&false))
}

/// An estimate, from a fraction of the hashes that suits `expected` of them.
pub(super) fn count_distinct(colours: &[u64], expected: usize, control: &Control) -> Result<usize> {
    let step = (expected / 1024).next_power_of_two();
    let mut sample = FxHashSet::<u64>::default();
    for chunk in colours.chunks(CHUNK) {
        control.tick(CHUNK)?;
        sample.extend(chunk.iter().filter(|&&colour| colour as usize & (step - 1) == 0));
    }
    Ok(step * sample.len())
}
