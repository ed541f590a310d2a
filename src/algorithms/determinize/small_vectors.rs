//! [`super::explore`] without normalisation, where weights and entries are small integers. It is the
//! fast path of `dfao`; `docs/benchmarks.md` has its gain.
//!
//! The hash of a vector is linear, so that of each successor is known before the product is made,
//! and names the one known vector that it may be. That vector is subtracted from the product, which
//! proves the guess if nothing is left. Only new vectors are ever sorted and stored.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

use super::packed_vectors::{Entry, PackedVectors, Packing, Slot, asking_for};
use super::reachable_vectors::check_max_states;
use crate::algorithms::search::Discovered;
use crate::automaton::{Automaton, Builder, LabelId, NONE, StateId, Transition, WeightId};
use crate::collections::{Lists, mix};
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::number::{Integer, Number};
use crate::weight::{Semiring, Weight};

/// How many states are prepared together, and how many go to a thread at a time: speed only.
const BATCH: usize = 1 << 14;
const CHUNK: usize = 256;

/// Each thread sums in a table of labels by states. This bounds it to 256 MB.
const MOST_CELLS: usize = 1 << 25;

/// With entries below 2^15 and at most 2^24 states, sums of products by such weights fit in 64 bits.
const WEIGHT_BOUND: i64 = 1 << 20;

/// `None` if a weight, or an entry of a vector, is no small integer.
pub fn explore_small(
    automaton: &Automaton,
    max_states: usize,
    control: &Control,
) -> Result<Option<Automaton>> {
    match SmallAutomaton::of(automaton, &mix) {
        Some(small) if control.takes(FastPath::SmallVectors) => {
            small.explore(automaton, max_states, control)
        }
        _ => Ok(None),
    }
}

/// A place in the products of a vector by all labels: a label in the high bits, a state in the low.
type CellIndex = u32;

struct SmallAutomaton {
    packing: Packing,
    label_count: usize,
    /// For each state, the cell and the weight of each transition.
    terms: Lists<(CellIndex, i32)>,
    /// For each state, its labels with the hashes of their rows.
    row_hashes: Lists<(u32, u64)>,
    initial: Vec<(StateId, i64)>,
    finals: Vec<i32>,
    /// The hash of a vector is the sum of each entry times the key of its state.
    keys: Vec<u64>,
}

/// The successors of consecutive states.
#[derive(Default)]
struct Found {
    /// The output of each state, and its number of steps.
    states: Vec<(i64, usize)>,
    /// A label and a target, which is [`NONE`] for the next of the `new` vectors.
    steps: Vec<(LabelId, StateId)>,
    new: Lists<Entry>,
}

/// Where a thread works. Between two vectors, `sums` is zero and `hashes` is empty.
#[derive(Default)]
struct Workspace {
    sums: Vec<i64>,
    hashes: Vec<Option<u64>>,
    /// The labels that leave the vector, and the known vector that each product is guessed to be.
    labels: Vec<u32>,
    guesses: Vec<Slot>,
    /// What is left of the products once the guesses are subtracted.
    remainders: Vec<(CellIndex, i64)>,
    entries: Vec<Entry>,
}

fn short_hash(hash: u64) -> u32 {
    (mix(hash) >> 32) as u32
}

impl SmallAutomaton {
    fn of(automaton: &Automaton, key: &dyn Fn(u64) -> u64) -> Option<SmallAutomaton> {
        let small = |weight: &Weight| match automaton.weightset().to_number(weight).integer() {
            Ok(Integer::Small(value)) if value.abs() < WEIGHT_BOUND => Some(value as i32),
            _ => None,
        };
        let packing = Packing::for_states(automaton.state_count())?;
        let label_count = automaton.labels().len();
        if label_count << packing.state_bits > MOST_CELLS {
            return None;
        }
        let values = automaton.weight_table().iter().map(small).collect::<Option<Vec<i32>>>()?;
        let value = |id: WeightId| values[id.index()];
        let initial_entry =
            |(state, weight): &(StateId, Weight)| Some((*state, small(weight)?.into()));
        let mut result = SmallAutomaton {
            packing,
            label_count,
            terms: Lists::default(),
            row_hashes: Lists::default(),
            initial: automaton.initial().iter().map(initial_entry).collect::<Option<_>>()?,
            finals: automaton.states().map(|state| value(automaton.final_id(state))).collect(),
            keys: automaton.states().map(|state| key(state.into())).collect(),
        };
        for state in automaton.states() {
            let term = |arc: &Transition| {
                (arc.label.0 << packing.state_bits | arc.target, value(arc.weight))
            };
            result.terms.push(&Vec::from_iter(automaton.out(state).iter().map(term))).ok()?;
            let row_hash = |row: &[Transition]| {
                let entries = row.iter().map(|arc| (arc.target, value(arc.weight).into()));
                (row[0].label.0, result.hash(entries))
            };
            let hashes = Vec::from_iter(automaton.runs(state).map(row_hash));
            result.row_hashes.push(&hashes).ok()?;
        }
        Some(result)
    }

    fn hash(&self, vector: impl Iterator<Item = (StateId, i64)>) -> u64 {
        let term = |(state, value)| self.keys[state as usize].wrapping_mul(value as u64);
        vector.map(term).fold(0, u64::wrapping_add)
    }

    fn workspace(&self) -> Workspace {
        Workspace {
            sums: vec![0; self.label_count << self.packing.state_bits],
            hashes: vec![None; self.label_count],
            ..Workspace::default()
        }
    }

    /// Sums the products of `vector` by all labels, asks for their hashes, and returns its output.
    fn multiply(&self, vector: &[Entry], space: &mut Workspace) -> i64 {
        let Workspace { sums, hashes, labels, guesses, .. } = space;
        let mut output = 0;
        labels.clear();
        for (state, value) in vector.iter().map(|&entry| self.packing.unpack(entry)) {
            output += value * i64::from(self.finals[state as usize]);
            for &(label, row_hash) in self.row_hashes.get(state) {
                let hash = hashes[label as usize].get_or_insert_with(|| {
                    labels.push(label);
                    0
                });
                *hash = hash.wrapping_add(row_hash.wrapping_mul(value as u64));
            }
            for &(cell, weight) in self.terms.get(state) {
                sums[cell as usize] += value * i64::from(weight);
            }
        }
        labels.sort_unstable();
        guesses.clear();
        for &label in labels.iter() {
            guesses.push(asking_for(short_hash(hashes[label as usize].take().unwrap_or(0))));
        }
        output
    }

    /// The entries of a `guess` for the product by `label`.
    #[inline]
    fn cells<'a>(
        &self,
        label: u32,
        guess: &'a [Entry],
    ) -> impl Iterator<Item = (CellIndex, i64)> + use<'a> {
        let packing = self.packing;
        guess.iter().map(move |&entry| {
            let (state, value) = packing.unpack(entry);
            (label << packing.state_bits | state, value)
        })
    }

    /// Moves the products of `vector`, less their guesses, from the sums to the remainders.
    fn subtract_guesses(&self, vector: &[Entry], known: &PackedVectors, space: &mut Workspace) {
        let Workspace { sums, labels, guesses, remainders, .. } = space;
        remainders.clear();
        for (&label, &guess) in labels.iter().zip(guesses.iter()) {
            for (cell, value) in self.cells(label, known.vector_in(guess)) {
                let remainder = std::mem::take(&mut sums[cell as usize]) - value;
                if remainder != 0 {
                    remainders.push((cell, remainder));
                }
            }
        }
        for &entry in vector {
            for &(cell, _) in self.terms.get(self.packing.unpack(entry).0) {
                if sums[cell as usize] != 0 {
                    remainders.push((cell, std::mem::take(&mut sums[cell as usize])));
                }
            }
        }
        remainders.sort_unstable_by_key(|remainder| remainder.0);
    }

    /// Adds the successors of `vector` to `found`. `None` if one has a large entry.
    fn expand(
        &self,
        vector: &[Entry],
        known: &PackedVectors,
        space: &mut Workspace,
        found: &mut Found,
    ) -> Option<()> {
        let output = self.multiply(vector, space);
        known.guess_all(&mut space.guesses);
        self.subtract_guesses(vector, known, space);

        let earlier_steps = found.steps.len();
        let mut rest = space.remainders.as_slice();
        for (&label, &guess) in space.labels.iter().zip(&space.guesses) {
            let count =
                rest.iter().take_while(|entry| entry.0 >> self.packing.state_bits == label).count();
            let remainder = &rest[..count];
            rest = &rest[count..];
            if remainder.is_empty() {
                // The guess is right; or there was none, and the product is zero.
                if !guess.is_vacant() {
                    found.steps.push((LabelId(label), guess.number));
                }
                continue;
            }
            space.entries.clear();
            if guess.is_vacant() {
                for &(cell, value) in remainder {
                    space.entries.push(self.packing.pack(cell, value)?);
                }
            } else {
                // Two vectors have one hash, which is rare: add the guess back.
                let mut product = BTreeMap::<CellIndex, i64>::new();
                for (cell, value) in
                    self.cells(label, known.vector_in(guess)).chain(remainder.iter().copied())
                {
                    *product.entry(cell).or_default() += value;
                }
                for (cell, value) in product.into_iter().filter(|entry| entry.1 != 0) {
                    space.entries.push(self.packing.pack(cell, value)?);
                }
            }
            if !space.entries.is_empty() {
                found.steps.push((LabelId(label), NONE));
                found.new.push(&space.entries).ok()?;
            }
        }
        found.states.push((output, found.steps.len() - earlier_steps));
        Some(())
    }

    /// Expands `states` on all threads. A workspace is kept in `spare` from one batch to the next,
    /// since clearing its table would cost more than a small batch does.
    fn expand_batch(
        &self,
        states: Range<usize>,
        known: &PackedVectors,
        spare: &Mutex<Vec<Workspace>>,
        control: &Control,
    ) -> Result<Option<Vec<Found>>> {
        let spare = || spare.lock().expect("no work is done under this lock");
        let mean_degree = 1 + self.terms.item_count() / self.finals.len();
        let chunks = control.map(states.clone().step_by(CHUNK), |first| {
            let reused = spare().pop();
            let mut space = reused.unwrap_or_else(|| self.workspace());
            let mut found = Found::default();
            for state in first..states.end.min(first + CHUNK) {
                let vector = known.get(state as StateId);
                control.tick(vector.len() * mean_degree)?;
                if self.expand(vector, known, &mut space, &mut found).is_none() {
                    return Ok(None);
                }
            }
            spare().push(space);
            Ok(Some(found))
        })?;
        Ok(chunks.into_iter().collect())
    }

    /// The loop of [`crate::algorithms::search::expand_all`], by batches, which may give up.
    fn explore(
        &self,
        automaton: &Automaton,
        max_states: usize,
        control: &Control,
    ) -> Result<Option<Automaton>> {
        let ws = automaton.weightset();
        let intern = |known: &mut PackedVectors, vector: &[Entry]| {
            let hash = self.hash(vector.iter().map(|&entry| self.packing.unpack(entry)));
            known.intern(vector, short_hash(hash), control)
        };
        let mut builder = Builder::like(automaton, control);
        let mut known = PackedVectors::new();
        let start = self.initial.iter().map(|&(state, value)| self.packing.pack(state, value));
        let Some(start) = start.collect::<Option<Vec<Entry>>>() else { return Ok(None) };
        if !start.is_empty() {
            builder.add_initial(intern(&mut known, &start)?, ws.one());
        }
        let spare = Mutex::default();
        let mut source = 0;
        while (source as usize) < known.state_count() {
            control.report(known.state_count());
            check_max_states(known.state_count(), max_states, control)?;
            builder.grow_to(known.state_count())?;
            let batch = source as usize..known.state_count().min(source as usize + BATCH);
            let Some(chunks) = self.expand_batch(batch, &known, &spare, control)? else {
                return Ok(None);
            };
            for found in chunks {
                let mut steps = found.steps.iter();
                let mut next_new = 0;
                for &(output, step_count) in &found.states {
                    for &(label, mut target) in steps.by_ref().take(step_count) {
                        if target == NONE {
                            target = intern(&mut known, found.new.get(next_new))?;
                            next_new += 1;
                        }
                        builder.link(source, label, WeightId::ONE, target)?;
                    }
                    builder.add_final(source, &ws.weight_of(&Number::from(output))?)?;
                    source += 1;
                }
            }
        }
        drop(known);
        builder.finish().map(Some)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algorithms::determinize::{Exploration, explore};
    use crate::automaton::samples::listed;

    #[test]
    fn wrong_guesses_do_not_change_the_result() -> Result<()> {
        // The letters rotate five entries, negate the first, and clear it.
        let mut transitions = vec![(0, 'b', "-1", 0)];
        transitions.extend((0..5).map(|state| (state, 'a', "1", (state + 1) % 5)));
        transitions
            .extend((1..5).flat_map(|state| ['b', 'c'].map(|letter| (state, letter, "1", state))));
        let automaton = listed("z", &[1, 2, 2, 4], &transitions, &[0]);

        let control = Control::default();
        let exploration = Exploration { normalize: false, tolerance: None, max_states: usize::MAX };
        let expected = explore(&automaton, exploration, &control)?.0;
        assert!(expected.state_count() > 100);
        for key in [&mix as &dyn Fn(u64) -> u64, &|_| 0, &|state| state % 2] {
            let small = SmallAutomaton::of(&automaton, key).expect("the weights are small");
            assert!(small.explore(&automaton, usize::MAX, &control)? == Some(expected.clone()));
        }
        Ok(())
    }
}
