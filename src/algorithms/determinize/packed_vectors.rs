//! Vectors of small integers, with an entry in 32 bits, and a table that finds one by its hash alone.

use crate::algorithms::search::Discovered;
use crate::automaton::{NONE, StateId};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::room::{filled, reserve};

/// A state in the high bits, and a signed value in the low ones.
pub(super) type Entry = u32;

/// How the 32 bits of an entry are shared.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    pub state_bits: u32,
    value_bits: u32,
}

impl Packing {
    /// `None` if `states` would leave a value fewer than 8 bits.
    pub fn for_states(states: usize) -> Option<Packing> {
        let state_bits = states.next_power_of_two().ilog2();
        (state_bits <= 24).then(|| Packing { state_bits, value_bits: (32 - state_bits).min(16) })
    }

    /// `None` if `value` is too large. Bits of `state` above those of a state are dropped.
    #[inline]
    pub fn pack(self, state: u32, value: i64) -> Option<Entry> {
        let low_bits = |x: u32, bits: u32| x & ((1 << bits) - 1);
        let state = low_bits(state, self.state_bits);
        let fits = value.abs() < 1 << (self.value_bits - 1);
        fits.then(|| state << self.value_bits | low_bits(value as u32, self.value_bits))
    }

    #[inline]
    pub fn unpack(self, entry: Entry) -> (StateId, i64) {
        let unused = 32 - self.value_bits;
        (entry >> self.value_bits, ((entry << unused) as i32 >> unused).into())
    }
}

/// A vector in the table. With its place beside its hash, reading it takes two loads and not three.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub hash: u32,
    /// [`NONE`] in a vacant slot, whose vector is empty.
    pub number: StateId,
    start: u32,
    end: u32,
}

impl Slot {
    pub const VACANT: Slot = Slot { hash: 0, number: NONE, start: 0, end: 0 };

    #[inline]
    pub fn is_vacant(self) -> bool {
        self.number == NONE
    }
}

/// The vectors met, in a table with open addressing that is at most half full.
pub(super) struct PackedVectors {
    entries: Vec<Entry>,
    /// Vector `i` is `entries[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
    slots: Vec<Slot>,
}

impl Discovered for PackedVectors {
    fn state_count(&self) -> usize {
        self.bounds.len() - 1
    }
}

impl PackedVectors {
    pub fn new() -> PackedVectors {
        PackedVectors { entries: Vec::new(), bounds: vec![0], slots: vec![Slot::VACANT; 16] }
    }

    pub fn get(&self, number: StateId) -> &[Entry] {
        &self.entries
            [self.bounds[number as usize] as usize..self.bounds[number as usize + 1] as usize]
    }

    #[inline]
    pub fn vector_in(&self, slot: Slot) -> &[Entry] {
        &self.entries[slot.start as usize..slot.end as usize]
    }

    /// The first place for `hash` that is vacant, or that has it and `matches`.
    #[inline]
    fn place(&self, hash: u32, matches: impl Fn(Slot) -> bool) -> usize {
        let mask = self.slots.len() - 1;
        let mut place = hash as usize & mask;
        loop {
            let slot = self.slots[place];
            if slot.is_vacant() || (slot.hash == hash && matches(slot)) {
                return place;
            }
            place = (place + 1) & mask;
        }
    }

    /// Replaces each of `slots` with the first one here that has its hash, or with a vacant one.
    #[inline]
    pub fn guess_all(&self, slots: &mut [Slot]) {
        // Loads made together overlap: first those of the slots, then those of the vectors.
        let home = |slot: &Slot| self.slots[slot.hash as usize & (self.slots.len() - 1)].number;
        std::hint::black_box(slots.iter().fold(0, |all, slot| all ^ home(slot)));
        for slot in slots.iter_mut() {
            *slot = self.slots[self.place(slot.hash, |_| true)];
        }
        let first_entry = |slot: &Slot| self.entries.get(slot.start as usize).unwrap_or(&0);
        std::hint::black_box(slots.iter().fold(0, |all, slot| all ^ first_entry(slot)));
    }

    /// The number of `vector`, which is the next one if the vector is new.
    pub fn intern(&mut self, vector: &[Entry], hash: u32, control: &Control) -> Result<StateId> {
        if 2 * self.state_count() >= self.slots.len() {
            self.grow(control)?;
        }
        let place = self.place(hash, |slot| self.vector_in(slot) == vector);
        if self.slots[place].is_vacant() {
            let start = self.entries.len();
            let end = start + vector.len();
            // Places have 32 bits, so more entries pass any limit.
            control
                .check(Limit::MatrixEntries, if end < NONE as usize { end } else { usize::MAX })?;
            reserve(&mut self.entries, vector.len())?;
            let number = self.state_count() as StateId;
            self.slots[place] = Slot { hash, number, start: start as u32, end: end as u32 };
            self.entries.extend_from_slice(vector);
            self.bounds.push(end as u32);
        }
        Ok(self.slots[place].number)
    }

    fn grow(&mut self, control: &Control) -> Result<()> {
        let larger = filled(Slot::VACANT, 2 * self.slots.len())?;
        let old = std::mem::replace(&mut self.slots, larger);
        for slot in old.into_iter().filter(|slot| !slot.is_vacant()) {
            control.tick(4)?;
            let place = self.place(slot.hash, |_| false);
            self.slots[place] = slot;
        }
        Ok(())
    }
}

/// A slot that only asks for the vector with this hash.
#[inline]
pub(super) fn asking_for(hash: u32) -> Slot {
    Slot { hash, ..Slot::VACANT }
}
