//! The reachable vectors of an automaton, where weights and entries are small integers.
//!
//! The hash of a vector is linear, so that of each successor is known before the product is made,
//! and names the one known vector that it may be. That vector is subtracted from the product, which
//! proves the guess if nothing is left. Only new vectors are ever sorted and stored.

use std::ops::Range;

use super::check_max_states;
use crate::automaton::{Automaton, Builder, LabelId, NONE, StateId, WeightId};
use crate::collections::{Lists, mix};
use crate::control::Control;
use crate::error::Result;
use crate::limits::{Limit, filled};
use crate::number::{Integer, Number};
use crate::weight::{Semiring, Weight};

const BATCH: u32 = 1 << 14;
const CHUNK: u32 = 256;
/// Each thread sums in a table of labels by states, of at most this size.
const MOST_CELLS: usize = 1 << 25;

/// `None` if a weight, or an entry of a vector, is no small integer.
pub fn explore_small(
    automaton: &Automaton,
    max_states: usize,
    control: &Control,
) -> Result<Option<Automaton>> {
    match Matrices::of(automaton, &mix) {
        Some(matrices) => matrices.explore(automaton, max_states, control),
        None => Ok(None),
    }
}

/// An entry of a vector: a state in the high bits, and a signed value in the low ones.
type Entry = u32;

struct Matrices {
    state_bits: u32,
    value_bits: u32,
    label_count: usize,
    /// For each state, the cell of each transition, which is its label above its target, and its weight.
    terms: Lists<(u32, i32)>,
    /// For each state, its labels with the hashes of their rows.
    rows: Lists<(u32, u64)>,
    finals: Vec<i32>,
    initial: Vec<(u32, i64)>,
    keys: Vec<u64>,
}

/// The vectors met, and an open table of the hash, the number and the place of each.
struct Known {
    entries: Vec<Entry>,
    ends: Vec<u32>,
    slots: Vec<[u32; 4]>,
}

/// The successors of some states.
#[derive(Default)]
struct Found {
    /// The output of each state, and its number of steps.
    states: Vec<(i64, usize)>,
    /// A label and a target, which is [`NONE`] for the next of the `new` vectors.
    steps: Vec<(u32, u32)>,
    new: Lists<Entry>,
}

struct Room {
    sums: Vec<i64>,
    hashes: Vec<Option<u64>>,
    labels: Vec<u32>,
    guesses: Vec<[u32; 4]>,
    left: Vec<(u32, i64)>,
    entries: Vec<Entry>,
}

const VACANT: [u32; 4] = [0, NONE, 0, 0];

fn short(hash: u64) -> u32 {
    (mix(hash) >> 32) as u32
}

impl Known {
    fn get(&self, id: u32) -> &[Entry] {
        &self.entries[self.ends[id as usize] as usize..self.ends[id as usize + 1] as usize]
    }

    fn at(&self, [_, _, start, end]: [u32; 4]) -> &[Entry] {
        &self.entries[start as usize..end as usize]
    }

    fn len(&self) -> usize {
        self.ends.len() - 1
    }

    /// The first place for `hash` that is vacant, or that has it and `matches`.
    #[inline]
    fn place(&self, hash: u32, matches: impl Fn([u32; 4]) -> bool) -> usize {
        let mask = self.slots.len() - 1;
        let mut place = hash as usize & mask;
        while self.slots[place][1] != NONE
            && !(self.slots[place][0] == hash && matches(self.slots[place]))
        {
            place = (place + 1) & mask;
        }
        place
    }

    fn intern(&mut self, vector: &[Entry], hash: u32, control: &Control) -> Result<u32> {
        if 2 * self.len() >= self.slots.len() {
            let larger = filled(VACANT, 2 * self.slots.len())?;
            for slot in std::mem::replace(&mut self.slots, larger)
                .into_iter()
                .filter(|slot| slot[1] != NONE)
            {
                control.tick(4)?;
                let place = self.place(slot[0], |_| false);
                self.slots[place] = slot;
            }
        }
        let place = self.place(hash, |slot| self.at(slot) == vector);
        if self.slots[place][1] == NONE {
            let (start, end) = (self.entries.len(), self.entries.len() + vector.len());
            control
                .check(Limit::MatrixEntries, if end < NONE as usize { end } else { usize::MAX })?;
            crate::limits::reserve(&mut self.entries, vector.len())?;
            self.slots[place] = [hash, self.len() as u32, start as u32, end as u32];
            self.entries.extend_from_slice(vector);
            self.ends.push(end as u32);
        }
        Ok(self.slots[place][1])
    }
}

impl Matrices {
    fn of(automaton: &Automaton, key: &dyn Fn(u64) -> u64) -> Option<Matrices> {
        let ws = automaton.weightset();
        let small = |weight: &Weight| match ws.to_number(weight).integer() {
            Ok(Integer::Small(value)) if value.abs() < 1 << 20 => Some(value as i32),
            _ => None,
        };
        let state_bits = automaton.state_count().next_power_of_two().ilog2();
        let label_count = automaton.labels().len();
        if state_bits > 24 || label_count << state_bits > MOST_CELLS {
            return None;
        }
        let values = automaton.weight_table().iter().map(small).collect::<Option<Vec<i32>>>()?;
        let initial =
            automaton.initial().iter().map(|(state, weight)| Some((*state, small(weight)?.into())));
        let mut matrices = Matrices {
            state_bits,
            value_bits: (32 - state_bits).min(16),
            label_count,
            terms: Lists::default(),
            rows: Lists::default(),
            finals: automaton
                .states()
                .map(|state| values[automaton.final_id(state).index()])
                .collect(),
            initial: initial.collect::<Option<_>>()?,
            keys: automaton.states().map(|state| key(state.into())).collect(),
        };
        for state in automaton.states() {
            let terms = automaton
                .out(state)
                .iter()
                .map(|arc| (arc.label.0 << state_bits | arc.target, values[arc.weight.index()]));
            matrices.terms.push(&Vec::from_iter(terms)).ok()?;
            let rows = Vec::from_iter(automaton.runs(state).map(|row| {
                (
                    row[0].label.0,
                    matrices.hash(
                        row.iter().map(|arc| (arc.target, values[arc.weight.index()].into())),
                    ),
                )
            }));
            matrices.rows.push(&rows).ok()?;
        }
        Some(matrices)
    }

    fn hash(&self, vector: impl Iterator<Item = (StateId, i64)>) -> u64 {
        vector.fold(0, |sum, (state, value)| {
            sum.wrapping_add(self.keys[state as usize].wrapping_mul(value as u64))
        })
    }

    #[inline]
    fn unpack(&self, entry: Entry) -> (StateId, i64) {
        let unused = 32 - self.value_bits;
        (entry >> self.value_bits, ((entry << unused) as i32 >> unused).into())
    }

    fn pack(&self, &(cell, value): &(u32, i64)) -> Option<Entry> {
        let low = |x: u32, bits: u32| x & ((1 << bits) - 1);
        (value.abs() < 1 << (self.value_bits - 1)).then(|| {
            low(cell, self.state_bits) << self.value_bits | low(value as u32, self.value_bits)
        })
    }

    /// Adds the successors of `vector` to `found`. `None` if one has a large entry.
    fn expand(
        &self,
        vector: &[Entry],
        known: &Known,
        room: &mut Room,
        found: &mut Found,
    ) -> Option<()> {
        let Room { sums, hashes, labels, guesses, left, entries } = room;
        let (mut output, before) = (0, found.steps.len());
        for (state, value) in vector.iter().map(|&entry| self.unpack(entry)) {
            output += value * i64::from(self.finals[state as usize]);
            for &(label, hash) in self.rows.get(state) {
                let sum = hashes[label as usize].get_or_insert_with(|| {
                    labels.push(label);
                    0
                });
                *sum = sum.wrapping_add(hash.wrapping_mul(value as u64));
            }
            self.terms
                .get(state)
                .iter()
                .for_each(|&(cell, weight)| sums[cell as usize] += value * i64::from(weight));
        }
        labels.sort_unstable();
        guesses.clear();
        guesses.extend(
            labels
                .iter()
                .map(|&label| [short(hashes[label as usize].take().unwrap_or(0)), NONE, 0, 0]),
        );
        // Loads made together overlap: first the slots, then the vectors.
        std::hint::black_box(guesses.iter().fold(0, |all, guess| {
            all ^ known.slots[guess[0] as usize & (known.slots.len() - 1)][1]
        }));
        guesses.iter_mut().for_each(|guess| *guess = known.slots[known.place(guess[0], |_| true)]);
        std::hint::black_box(
            guesses
                .iter()
                .fold(0, |all, guess| all ^ known.entries.get(guess[2] as usize).unwrap_or(&0)),
        );
        let guessed = |index: usize| {
            let row = labels[index] << self.state_bits;
            known
                .at(guesses[index])
                .iter()
                .map(|&entry| self.unpack(entry))
                .map(move |(state, value)| (row | state, value))
        };
        left.clear();
        for (cell, value) in (0..labels.len()).flat_map(guessed) {
            let rest = std::mem::take(&mut sums[cell as usize]) - value;
            if rest != 0 {
                left.push((cell, rest));
            }
        }
        for &entry in vector {
            for &(cell, _) in self.terms.get(entry >> self.value_bits) {
                if sums[cell as usize] != 0 {
                    left.push((cell, std::mem::take(&mut sums[cell as usize])));
                }
            }
        }
        left.sort_unstable_by_key(|entry| entry.0);
        let mut rest = left.as_slice();
        for (index, &label) in labels.iter().enumerate() {
            let own;
            (own, rest) = rest.split_at(
                rest.iter().take_while(|entry| entry.0 >> self.state_bits == label).count(),
            );
            entries.clear();
            if own.is_empty() {
                found
                    .steps
                    .extend((guesses[index][1] != NONE).then_some((label, guesses[index][1])));
                continue;
            } else if guesses[index][1] == NONE {
                own.iter()
                    .try_for_each(|entry| self.pack(entry).map(|entry| entries.push(entry)))?;
            } else {
                // The guess was wrong: add it back.
                let mut whole = std::collections::BTreeMap::new();
                whole.extend(own.iter().copied());
                guessed(index).for_each(|(cell, value)| *whole.entry(cell).or_default() += value);
                whole
                    .into_iter()
                    .filter(|entry| entry.1 != 0)
                    .try_for_each(|entry| self.pack(&entry).map(|entry| entries.push(entry)))?;
            }
            if !entries.is_empty() {
                found.steps.push((label, NONE));
                found.new.push(entries).ok()?;
            }
        }
        labels.clear();
        found.states.push((output, found.steps.len() - before));
        Some(())
    }

    fn expand_all(
        &self,
        states: Range<u32>,
        known: &Known,
        room: &mut Room,
        control: &Control,
    ) -> Result<Option<Found>> {
        let mut found = Found::default();
        for vector in states.map(|state| known.get(state)) {
            control.tick(vector.len() * (1 + self.terms.item_count() / self.finals.len()))?;
            if self.expand(vector, known, room, &mut found).is_none() {
                room.labels.clear();
                return Ok(None);
            }
        }
        Ok(Some(found))
    }

    fn explore(
        &self,
        automaton: &Automaton,
        max_states: usize,
        control: &Control,
    ) -> Result<Option<Automaton>> {
        let (ws, mut builder) = (automaton.weightset(), Builder::like(automaton, control));
        let mut known = Known { entries: Vec::new(), ends: vec![0], slots: vec![VACANT; 16] };
        let intern = |known: &mut Known, vector: &[Entry]| {
            known.intern(
                vector,
                short(self.hash(vector.iter().map(|&entry| self.unpack(entry)))),
                control,
            )
        };
        let Some(start) =
            self.initial.iter().map(|entry| self.pack(entry)).collect::<Option<Vec<Entry>>>()
        else {
            return Ok(None);
        };
        if !start.is_empty() {
            builder.add_initial(intern(&mut known, &start)?, ws.one());
        }
        // A room outlives a batch, since clearing its table would cost more than a small one.
        let rooms = std::sync::Mutex::new(Vec::new());
        let room = || rooms.lock().expect("no work is done under this lock");
        let mut done = 0;
        while (done as usize) < known.len() {
            control.report(known.len());
            check_max_states(known.len(), max_states)?;
            builder.grow_to(known.len())?;
            let end = (known.len() as u32).min(done + BATCH);
            let chunks = control.map((done..end).step_by(CHUNK as usize), |first| {
                let spare = room().pop();
                let mut own = spare.unwrap_or_else(|| Room {
                    sums: vec![0; self.label_count << self.state_bits],
                    hashes: vec![None; self.label_count],
                    labels: Vec::new(),
                    guesses: Vec::new(),
                    left: Vec::new(),
                    entries: Vec::new(),
                });
                self.expand_all(first..end.min(first + CHUNK), &known, &mut own, control)
                    .inspect(|_| room().push(own))
            })?;
            for found in chunks {
                let Some(found) = found else { return Ok(None) };
                let (mut steps, mut new) = (found.steps.iter(), 0);
                for &(output, count) in &found.states {
                    for &(label, mut target) in steps.by_ref().take(count) {
                        if target == NONE {
                            (target, new) = (intern(&mut known, found.new.get(new))?, new + 1);
                        }
                        builder.link(done, LabelId(label), WeightId::ONE, target)?;
                    }
                    builder.add_final(done, &ws.weight_of(&Number::from(output))?)?;
                    done += 1;
                }
            }
        }
        drop(known);
        builder.finish().map(Some)
    }
}

#[cfg(test)]
mod tests {
    use super::super::reachable_vectors::{Exploration, explore};
    use super::*;

    #[test]
    fn wrong_guesses_do_not_change_the_result() -> Result<()> {
        let control = Control::default();
        let mut context = crate::label::Context::parse("lal(abc), z")?;
        let labels = ["a", "b", "c"].map(|letter| context.labelset.parse_label(letter));
        let mut builder = Builder::new(context.weightset.clone(), context.labelset, &control);
        let [a, b, c] = labels.map(|label| builder.label(&label.expect("it is a letter")));
        let minus_one = builder.weight(context.weightset.weight_of(&Number::from(-1))?)?;
        builder.add_states(5)?;
        builder.link_final(0, WeightId::ONE)?;
        for state in 0..5 {
            builder.add_initial(
                state,
                context.weightset.weight_of(&Number::from(i64::from(state % 3)))?,
            );
            builder.link(state, a, WeightId::ONE, (state + 1) % 5)?;
            builder.link(state, b, if state == 0 { minus_one } else { WeightId::ONE }, state)?;
            builder.link(
                state,
                c,
                if state == 0 { WeightId::ZERO } else { WeightId::ONE },
                state,
            )?;
        }
        let automaton = builder.finish()?;
        let how = Exploration { normalize: false, tolerance: None, max_states: usize::MAX };
        let expected = explore(&automaton, how, &control)?.0;
        assert!(expected.state_count() > 100);
        for key in [&mix as &dyn Fn(u64) -> u64, &|_| 0, &|state| state % 2] {
            let matrices = Matrices::of(&automaton, key).expect("the weights are small");
            assert!(matrices.explore(&automaton, usize::MAX, &control)? == Some(expected.clone()));
        }
        Ok(())
    }
}
