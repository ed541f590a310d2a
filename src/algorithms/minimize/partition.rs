//! The refinable partition that all the splitting algorithms share.
//!
//! States lie in one array, block by block. Marking a state moves it to the front of its block,
//! and splitting costs time in the marked states only. The largest part keeps the block's id,
//! so a state changes id at most log n times.

use std::hash::Hash;

use hashbrown::HashTable;

use crate::automaton::{Graph, NONE, StateId};
use crate::bail;
use crate::collections::{Groups, hash_of, mix};
use crate::control::Control;
use crate::error::Result;

/// A finished partition. Classes are numbered in the order of their least states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Classes {
    pub class_of: Vec<u32>,
    pub count: usize,
}

impl Classes {
    /// From a key below `bound` for each state.
    pub(super) fn from_keys(keys: impl Iterator<Item = u32>, bound: usize) -> Classes {
        let (mut class_of_key, mut count) = (vec![NONE; bound], 0);
        let class = |key: u32| {
            let class = &mut class_of_key[key as usize];
            if *class == NONE {
                (*class, count) = (count, count + 1);
            }
            *class
        };
        Classes { class_of: keys.map(class).collect(), count: count as usize }
    }

    /// From lists that must hold each of the `states` once.
    pub fn from_lists(lists: &[Vec<usize>], states: usize) -> Result<Classes> {
        let mut keys = vec![NONE; states];
        for (list, key) in lists.iter().zip(0..) {
            for &state in list {
                match keys.get_mut(state) {
                    None => bail!(
                        "the partition names state {state}, but there are only {states} states"
                    ),
                    Some(known) if *known != NONE => {
                        bail!("the partition names state {state} twice")
                    }
                    Some(free) => *free = key,
                }
            }
        }
        if let Some(missing) = keys.iter().position(|&key| key == NONE) {
            bail!("the partition leaves out state {missing}");
        }
        Ok(Classes::from_keys(keys.into_iter(), lists.len()))
    }

    pub fn members(&self, control: &Control) -> Result<Groups<StateId>> {
        Groups::new(self.count, || self.class_of.iter().copied().zip(0..), control)
    }
}

#[derive(Clone, Copy)]
struct Place {
    block: u32,
    position: u32,
    /// The rank of the state among those marked, or `NONE`.
    ticket: u32,
}

#[derive(Clone, Copy)]
struct Block {
    start: u32,
    end: u32,
    marked: u32,
}

pub(super) struct Partition {
    states: Vec<StateId>,
    places: Vec<Place>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
    tickets: u32,
    /// The sizes of the parts of the block being split.
    sizes: Vec<u32>,
    /// The block that each block made by the last split came from.
    pub parents: Vec<u32>,
}

impl Partition {
    /// The states grouped by final weight. Equal weights must have one id.
    pub fn by_final_weight(automaton: &Graph, control: &Control) -> Result<Partition> {
        let count = automaton.state_count() as u32;
        let mut partition = Partition {
            states: automaton.states().collect(),
            places: automaton
                .states()
                .map(|position| Place { block: 0, position, ticket: NONE })
                .collect(),
            blocks: (count > 0)
                .then_some(Block { start: 0, end: count, marked: 0 })
                .into_iter()
                .collect(),
            touched: Vec::new(),
            tickets: 0,
            sizes: Vec::new(),
            parents: Vec::new(),
        };
        let finals: Vec<StateId> =
            automaton.final_states().inspect(|&state| _ = partition.mark(state)).collect();
        partition.split(|ticket| automaton.final_id(finals[ticket]), control)?;
        Ok(partition)
    }

    pub fn block_count(&self) -> usize {
        self.blocks.len()
    }

    #[inline]
    pub fn block_of(&self, state: StateId) -> u32 {
        self.places[state as usize].block
    }

    #[inline]
    pub fn members(&self, block: u32) -> &[StateId] {
        let Block { start, end, .. } = self.blocks[block as usize];
        &self.states[start as usize..end as usize]
    }

    #[inline]
    pub fn is_alone(&self, state: StateId) -> bool {
        self.members(self.block_of(state)).len() == 1
    }

    /// Marks `state` and returns its ticket: 0 for the first state marked, then 1, and so on.
    #[inline(always)]
    pub fn mark(&mut self, state: StateId) -> usize {
        let Place { block: id, ticket, .. } = self.places[state as usize];
        if ticket != NONE {
            return ticket as usize;
        }
        let block = &mut self.blocks[id as usize];
        if block.marked == 0 {
            self.touched.push(id);
        }
        let front = block.start + block.marked;
        block.marked += 1;
        self.move_to(state, front, self.tickets);
        self.tickets += 1;
        self.tickets as usize - 1
    }

    /// Takes back the mark of `state`. No state may be marked until the next split.
    pub fn unmark(&mut self, state: StateId) {
        let block = &mut self.blocks[self.places[state as usize].block as usize];
        block.marked -= 1;
        let behind_marks = block.start + block.marked;
        self.move_to(state, behind_marks, NONE);
    }

    #[inline]
    fn move_to(&mut self, state: StateId, position: u32, ticket: u32) {
        let from = self.places[state as usize];
        let displaced = self.states[position as usize];
        self.states.swap(position as usize, from.position as usize);
        self.places[displaced as usize].position = from.position;
        self.places[state as usize] = Place { block: from.block, position, ticket };
    }

    /// Splits each block into its unmarked states and, for each `key` of a ticket, the marked
    /// states with that key. The new blocks get the next ids; see [`Partition::parents`].
    pub fn split<K: Eq + Hash>(
        &mut self,
        key: impl Fn(usize) -> K,
        control: &Control,
    ) -> Result<()> {
        self.parents.clear();
        self.tickets = 0;
        while let Some(id) = self.touched.pop() {
            let Block { start, end, marked } = self.blocks[id as usize];
            if marked == 0 {
                continue;
            }
            control.tick(marked as usize)?;
            self.group(start as usize..(start + marked) as usize, &key, control)?;
            if start + marked < end {
                self.sizes.push(end - start - marked);
            }
            let largest = (0..self.sizes.len()).max_by_key(|&part| self.sizes[part]).unwrap_or(0);
            let mut start = start;
            for (part, &size) in self.sizes.iter().enumerate() {
                let block = Block { start, end: start + size, marked: 0 };
                start += size;
                if part == largest {
                    self.blocks[id as usize] = block;
                    continue;
                }
                for &state in &self.states[block.start as usize..block.end as usize] {
                    self.places[state as usize].block = self.blocks.len() as u32;
                }
                self.blocks.push(block);
                self.parents.push(id);
            }
        }
        control.report(self.blocks.len());
        Ok(())
    }

    /// Makes the states with equal keys adjacent (a weak sort), unmarks them, and records the
    /// sizes of the groups.
    fn group<K: Eq + Hash>(
        &mut self,
        range: std::ops::Range<usize>,
        key: impl Fn(usize) -> K,
        control: &Control,
    ) -> Result<()> {
        let (states, places) = (&mut self.states[range.clone()], &mut self.places);
        let key_of = |state: StateId| key(places[state as usize].ticket as usize);
        self.sizes.clear();
        let first = key_of(states[0]);
        if states[1..].iter().all(|&state| key_of(state) == first) {
            self.sizes.push(states.len() as u32);
        } else if states.len() == 2 {
            self.sizes.extend([1, 1]);
        } else {
            // The first state of each group stands for its key. Meanwhile, a position holds a group.
            let mut firsts = HashTable::with_capacity(states.len());
            for &state in states.iter() {
                control.tick(4)?;
                let key_of = |state: &StateId| key(places[*state as usize].ticket as usize);
                let (own, hash) = (key_of(&state), |key: &K| mix(hash_of(key)));
                let entry = firsts.entry(
                    hash(&own),
                    |first| key_of(first) == own,
                    |first| hash(&key_of(first)),
                );
                let first = *entry.or_insert(state).get();
                if first == state {
                    places[state as usize].position = self.sizes.len() as u32;
                    self.sizes.push(0);
                }
                places[state as usize].position = places[first as usize].position;
                self.sizes[places[state as usize].position as usize] += 1;
            }
            drop(firsts);
            let keyed = || states.iter().map(|&state| (places[state as usize].position, state));
            let sorted = Groups::new(self.sizes.len(), keyed, control)?.items;
            states.copy_from_slice(&sorted);
        }
        for (&state, position) in states.iter().zip(range.start as u32..) {
            let place = &mut places[state as usize];
            (place.position, place.ticket) = (position, NONE);
        }
        Ok(())
    }

    pub fn classes(&self) -> Classes {
        Classes::from_keys(self.places.iter().map(|place| place.block), self.blocks.len())
    }
}

/// Sees the partition at the start and after each step.
pub(super) type Observer<'a> = &'a mut dyn FnMut(&Partition) -> Result<()>;
