//! A head start for nondeterministic automata: Moore's rounds, on hashes of signatures. The weights
//! into each colour are added before they are hashed. Rounds stop once the colours no longer double,
//! hence after O(log n) of them. The thresholds here are estimates, and change only speed.

use rustc_hash::FxHashSet;

use super::colours::{STATES_PER_TASK, count_colours, first_colour, split_by_colours};
use super::partition::Partition;
use crate::automaton::{Automaton, Graph, LabelId, StateId, Transition, WeightId};
use crate::collections::{hash_of, mix};
use crate::control::Control;
use crate::error::Result;
use crate::weight::{Semiring, Weight};

/// How many states are looked at to tell whether a round is worth making.
const SAMPLE: usize = 256;
/// It is if they have this many colours, or twice as many as there are blocks.
const ENOUGH_COLOURS: usize = 16;

/// A transition, with a colour in place of its target.
#[derive(Clone, Copy, PartialEq)]
struct Term {
    label: LabelId,
    colour: u64,
    weight: WeightId,
}

impl Term {
    fn place(&self) -> (LabelId, u64) {
        (self.label, self.colour)
    }
}

/// The terms of `state`, in runs of one label and one colour.
fn runs_of_terms<'t>(
    graph: &Graph,
    state: StateId,
    colour: impl Fn(StateId) -> u64,
    terms: &'t mut Vec<Term>,
) -> impl Iterator<Item = &'t [Term]> {
    let term = |arc: &Transition| Term {
        label: arc.label,
        colour: colour(arc.target),
        weight: arc.weight,
    };
    terms.clear();
    terms.extend(graph.out(state).iter().map(term));
    sorted_runs(terms)
}

/// Apart from [`runs_of_terms`], so that its sort is compiled once.
fn sorted_runs(terms: &mut [Term]) -> impl Iterator<Item = &[Term]> {
    terms.sort_unstable_by_key(Term::place);
    terms.chunk_by(|a, b| a.place() == b.place())
}

fn sum_of(automaton: &Automaton, run: &[Term]) -> Weight {
    let mut sum = automaton.weight(run[0].weight).clone();
    for term in &run[1..] {
        automaton.weightset().add_to(&mut sum, automaton.weight(term.weight));
    }
    sum
}

/// An automaton with the hash of each of its weights.
struct Hashed<'a> {
    automaton: &'a Automaton,
    weight_hashes: Vec<u64>,
}

impl Hashed<'_> {
    /// A hash of the colour of `state` and of its non-zero sums into each colour.
    fn next_colour(
        &self,
        state: StateId,
        colour: impl Fn(StateId) -> u64,
        terms: &mut Vec<Term>,
    ) -> u64 {
        let with_run = |hash: u64, run: &[Term]| {
            let sum = if run.len() == 1 || self.automaton.weightset().is_boolean() {
                self.weight_hashes[run[0].weight.index()]
            } else {
                hash_of(&sum_of(self.automaton, run))
            };
            let is_zero = sum == self.weight_hashes[WeightId::ZERO.index()];
            if is_zero { hash } else { hash_of(&(hash, run[0].label, run[0].colour, sum)) }
        };
        mix(runs_of_terms(self.automaton, state, &colour, terms).fold(colour(state), with_run))
    }

    /// Whether a round may double the blocks. Where nearly all states look alike, as along a chain,
    /// a few drawn ones and the neighbours of the unusual ones tell that it will not.
    fn is_promising(&self, partition: &Partition) -> bool {
        let automaton = self.automaton;
        let count = automaton.state_count();
        let drawn = (1..=SAMPLE as u64).map(|draw| (mix(draw) % count as u64) as StateId);
        let usual_block = partition.block_of((count / 2) as StateId);
        let is_unusual = |state| partition.block_of(state) != usual_block;
        let near_unusual = automaton.states().filter(|&state| {
            is_unusual(state) || automaton.out(state).iter().any(|arc| is_unusual(arc.target))
        });
        let mut seen = FxHashSet::default();
        let mut terms = Vec::new();
        drawn.chain(near_unusual.take(SAMPLE)).any(|state| {
            seen.insert(self.next_colour(
                state,
                |state| first_colour(partition, state),
                &mut terms,
            ));
            seen.len() >= ENOUGH_COLOURS.min(2 * partition.block_count())
        })
    }
}

/// Splits the blocks if that separates many states, and tells whether that made a congruence.
pub(super) fn split_by_summed_fingerprints(
    automaton: &Automaton,
    partition: &mut Partition,
    control: &Control,
) -> Result<bool> {
    let count = automaton.state_count();
    let hashed =
        Hashed { automaton, weight_hashes: automaton.weight_table().iter().map(hash_of).collect() };
    if !hashed.is_promising(partition) {
        return Ok(false);
    }
    let mut colours =
        Vec::from_iter(automaton.states().map(|state| first_colour(partition, state)));
    let mut next_colours = vec![0; count];
    let mut known = partition.block_count();
    let mut slow_rounds = 0;
    while slow_rounds < 3 {
        let tasks = next_colours.chunks_mut(STATES_PER_TASK).enumerate();
        control.map_with(tasks, Vec::new, |terms, (task, own_colours)| {
            for (colour, state) in own_colours.iter_mut().zip(task * STATES_PER_TASK..) {
                *colour =
                    hashed.next_colour(state as StateId, |state| colours[state as usize], terms);
                control.tick(4 * terms.len())?;
            }
            Ok(())
        })?;
        std::mem::swap(&mut colours, &mut next_colours);
        let found = count_colours(&colours, known, control)?;
        let is_slow = found < 2 * known;
        // So few classes would leave nearly all the work to the exact algorithm anyway.
        if is_slow && 64 * found < count {
            return Ok(false);
        }
        slow_rounds += usize::from(is_slow);
        known = known.max(found);
    }
    drop(next_colours);
    split_by_colours(partition, &colours, control)?;
    is_congruence(automaton, partition, control)
}

/// Whether each state has exactly the signature of the first of its block.
fn is_congruence(automaton: &Automaton, partition: &Partition, control: &Control) -> Result<bool> {
    let ws = automaton.weightset();
    let blocks = Vec::from_iter(automaton.states().map(|state| partition.block_of(state)));
    let block = |state: StateId| u64::from(blocks[state as usize]);
    let is_nonzero =
        |run: &&[Term]| ws.is_boolean() || run.len() == 1 || !ws.is_zero(&sum_of(automaton, run));
    let are_equal = |a: &[Term], b: &[Term]| {
        a[0].place() == b[0].place()
            && (ws.is_boolean() || a == b || sum_of(automaton, a) == sum_of(automaton, b))
    };
    let count = automaton.state_count();
    let check_task = |[own_terms, first_terms]: &mut [Vec<Term>; 2], start: usize| {
        for state in start as StateId..count.min(start + STATES_PER_TASK) as StateId {
            control.tick(8 * automaton.out(state).len())?;
            let first = partition.members(blocks[state as usize])[0];
            if first == state {
                continue;
            }
            let mut expected =
                runs_of_terms(automaton, first, block, first_terms).filter(is_nonzero);
            let mut own = runs_of_terms(automaton, state, block, own_terms).filter(is_nonzero);
            let agrees = own.all(|a| expected.next().is_some_and(|b| are_equal(a, b)));
            if !agrees || expected.next().is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    };
    let starts = (0..count).step_by(STATES_PER_TASK);
    Ok(!control.map_with(starts, Default::default, check_task)?.contains(&false))
}
