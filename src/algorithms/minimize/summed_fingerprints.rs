//! A head start for nondeterministic automata: rounds of Moore's, on hashes of signatures.
//!
//! States that a congruence joins get the same hash in every round, so a collision only leaves two
//! states together for the exact algorithm to separate. Rounds stop once they no longer pay.

use rustc_hash::FxHashSet;

use super::fingerprints::{CHUNK, count_distinct, split_by_colours};
use super::partition::Partition;
use crate::automaton::{Automaton, LabelId, StateId, WeightId};
use crate::collections::{hash_of, mix};
use crate::control::Control;
use crate::error::Result;
use crate::weight::{Semiring, Weight};

const SAMPLE: usize = 256;
const FEW_COLOURS: usize = 16;

/// A label, the colour of a target, and a weight.
type Term = (LabelId, u64, WeightId);

/// The terms of `state`, with those of one label and one colour side by side.
fn terms<'t>(
    automaton: &Automaton,
    state: StateId,
    colour: impl Fn(StateId) -> u64,
    room: &'t mut Vec<Term>,
) -> impl Iterator<Item = &'t [Term]> {
    room.clear();
    room.extend(automaton.out(state).iter().map(|arc| (arc.label, colour(arc.target), arc.weight)));
    grouped(room)
}

/// Apart from [`terms`], so that its sort is compiled once.
fn grouped(terms: &mut [Term]) -> impl Iterator<Item = &[Term]> {
    terms.sort_unstable_by_key(|term| (term.0, term.1));
    terms.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))
}

fn sum(automaton: &Automaton, terms: &[Term]) -> Weight {
    let mut sum = automaton.weight(terms[0].2).clone();
    terms[1..]
        .iter()
        .for_each(|term| automaton.weightset().add_to(&mut sum, automaton.weight(term.2)));
    sum
}

/// A hash of the colour of `state` and of its sums into each colour. `hashes` are those of weights.
fn recoloured(
    automaton: &Automaton,
    hashes: &[u64],
    state: StateId,
    colour: impl Fn(StateId) -> u64,
    room: &mut Vec<Term>,
) -> u64 {
    let step = |hash: u64, terms: &[Term]| {
        let weight = if terms.len() == 1 || automaton.weightset().is_boolean() {
            hashes[terms[0].2.index()]
        } else {
            hash_of(&sum(automaton, terms))
        };
        if weight == hashes[WeightId::ZERO.index()] {
            hash
        } else {
            hash_of(&(hash, terms[0].0, terms[0].1, weight))
        }
    };
    mix(terms(automaton, state, &colour, room).fold(colour(state), step))
}

/// Whether a round may double the blocks. Where nearly all states look alike, as along a chain, a
/// few drawn ones and the neighbours of the odd ones tell that it will not.
fn is_promising(automaton: &Automaton, hashes: &[u64], partition: &Partition) -> bool {
    let (count, colour) = (automaton.state_count(), |state| mix(partition.block_of(state).into()));
    let drawn = (1..=SAMPLE as u64).map(|draw| (mix(draw) % count as u64) as StateId);
    let usual = partition.block_of((count / 2) as StateId);
    let is_odd = |state| partition.block_of(state) != usual;
    let near_odd = automaton.states().filter(|&state| {
        is_odd(state) || automaton.out(state).iter().any(|arc| is_odd(arc.target))
    });
    let (mut seen, mut room) = (FxHashSet::default(), Vec::new());
    drawn.chain(near_odd.take(SAMPLE)).any(|state| {
        seen.insert(recoloured(automaton, hashes, state, colour, &mut room));
        seen.len() >= FEW_COLOURS.min(2 * partition.block_count())
    })
}

/// Splits the blocks if that separates many states, and tells whether that made a congruence.
pub(super) fn split_by_sums(
    automaton: &Automaton,
    partition: &mut Partition,
    control: &Control,
) -> Result<bool> {
    let (count, is_boolean) = (automaton.state_count(), automaton.weightset().is_boolean());
    let hashes = Vec::from_iter(automaton.weight_table().iter().map(hash_of));
    if !is_promising(automaton, &hashes, partition) {
        return Ok(false);
    }
    let mut colours =
        Vec::from_iter(automaton.states().map(|state| mix(partition.block_of(state).into())));
    let (mut next, mut known, mut slow_rounds) = (vec![0; count], partition.block_count(), 0);
    while slow_rounds < 3 {
        control.map_with(next.chunks_mut(CHUNK).enumerate(), Vec::new, |room, (chunk, next)| {
            for (colour, state) in next.iter_mut().zip(chunk * CHUNK..) {
                let before = |state: StateId| colours[state as usize];
                *colour = recoloured(automaton, &hashes, state as StateId, before, room);
                control.tick(4 * room.len())?;
            }
            Ok(())
        })?;
        std::mem::swap(&mut colours, &mut next);
        let found = count_distinct(&colours, known, control)?;
        if found < 2 * known && 64 * found < count {
            return Ok(false);
        }
        slow_rounds += usize::from(found < 2 * known);
        known = known.max(found);
    }
    drop(next);
    split_by_colours(automaton, partition, &colours, control)?;
    let blocks = Vec::from_iter(automaton.states().map(|state| partition.block_of(state)));
    let block = |state: StateId| u64::from(blocks[state as usize]);
    let is_same = |a: &[Term], b: &[Term]| {
        (a[0].0, a[0].1) == (b[0].0, b[0].1)
            && (is_boolean || a == b || sum(automaton, a) == sum(automaton, b))
    };
    let counts = |terms: &&[Term]| {
        is_boolean || terms.len() == 1 || !automaton.weightset().is_zero(&sum(automaton, terms))
    };
    let check = |[mine, theirs]: &mut [Vec<Term>; 2], start: usize| {
        for state in start as StateId..count.min(start + CHUNK) as StateId {
            let first = partition.members(blocks[state as usize])[0];
            control.tick(8 * automaton.out(state).len())?;
            if first != state {
                let mut expected = terms(automaton, first, block, theirs).filter(counts);
                let agrees = terms(automaton, state, block, mine)
                    .filter(counts)
                    .all(|a| expected.next().is_some_and(|b| is_same(a, b)));
                if !agrees || expected.next().is_some() {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    };
    Ok(!control.map_with((0..count).step_by(CHUNK), Default::default, check)?.contains(&false))
}
