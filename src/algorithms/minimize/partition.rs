//! The refinable partition that all the splitting algorithms share (after Valmari and Lehtinen,
//! "Efficient minimization of DFAs with partial transition functions", 2008).
//!
//! States lie in one array, block by block. Marking a state moves it to the front of its block,
//! and splitting costs time in the marked states only. The largest part keeps the block's id,
//! so a state changes id at most log n times.

use std::hash::Hash;
use std::ops::Range;

use hashbrown::HashTable;

use super::Classes;
use crate::automaton::{Graph, NONE, StateId};
use crate::collections::{Groups, hash_of, mix};
use crate::control::Control;
use crate::error::Result;

/// Sees the partition at the start and after each step.
pub(super) type Observer<'a> = &'a mut dyn FnMut(&Partition) -> Result<()>;

/// Where a state is.
#[derive(Clone, Copy)]
struct Place {
    block: u32,
    position: u32,
    /// The rank of the state among those marked, or `NONE`.
    ticket: u32,
}

/// A range of positions, of which the first `marked` hold the marked states.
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
    /// The blocks in which a state has been marked since the last split.
    touched: Vec<u32>,
    next_ticket: u32,
    /// The sizes of the parts of the block being split.
    part_sizes: Vec<u32>,
    /// The block that each block made by the last split came from.
    pub parents: Vec<u32>,
}

impl Partition {
    /// One block of `count` states, or none if that is 0.
    pub fn whole(count: u32) -> Partition {
        Partition {
            states: (0..count).collect(),
            places: (0..count).map(|position| Place { block: 0, position, ticket: NONE }).collect(),
            blocks: vec![Block { start: 0, end: count, marked: 0 }; usize::from(count > 0)],
            touched: Vec::new(),
            next_ticket: 0,
            part_sizes: Vec::new(),
            parents: Vec::new(),
        }
    }

    /// The states grouped by final weight. Equal weights must have one id.
    pub fn by_final_weight(graph: &Graph, control: &Control) -> Result<Partition> {
        let mut partition = Partition::whole(graph.state_count() as u32);
        let finals = Vec::from_iter(graph.final_states());
        for &state in &finals {
            partition.mark(state);
        }
        partition.split(|ticket| graph.final_id(finals[ticket]), control)?;
        Ok(partition)
    }

    /// Makes the `classes` its blocks. No state may be marked.
    pub fn refine_to(&mut self, classes: &Classes, control: &Control) -> Result<()> {
        let Groups { starts, items } = classes.members(control)?;
        self.states = items;
        self.blocks = starts
            .windows(2)
            .map(|ends| Block { start: ends[0], end: ends[1], marked: 0 })
            .collect();
        for (&state, position) in self.states.iter().zip(0..) {
            let block = classes.class_of[state as usize];
            self.places[state as usize] = Place { block, position, ticket: NONE };
        }
        control.report(self.blocks.len());
        Ok(())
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

    /// Marks `state` and returns its ticket: 0 for the first state marked, then 1, and so on. A
    /// caller keeps what it learns of marked states in a list that tickets index.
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
        let first_unmarked = block.start + block.marked;
        block.marked += 1;
        let ticket = self.next_ticket;
        self.next_ticket += 1;
        self.move_to(state, first_unmarked, ticket);
        ticket as usize
    }

    /// Takes back the mark of `state`. No state may be marked until the next split.
    pub fn unmark(&mut self, state: StateId) {
        let block = &mut self.blocks[self.places[state as usize].block as usize];
        block.marked -= 1;
        let first_unmarked = block.start + block.marked;
        self.move_to(state, first_unmarked, NONE);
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
        self.next_ticket = 0;
        while let Some(id) = self.touched.pop() {
            let Block { start, end, marked } = self.blocks[id as usize];
            if marked == 0 {
                continue;
            }
            control.tick(marked as usize)?;
            self.group(start as usize..(start + marked) as usize, &key, control)?;
            if start + marked < end {
                self.part_sizes.push(end - start - marked);
            }
            self.cut(id);
        }
        control.report(self.blocks.len());
        Ok(())
    }

    /// Cuts a block into consecutive parts of `part_sizes`.
    #[inline]
    fn cut(&mut self, id: u32) {
        let largest = (0..self.part_sizes.len()).max_by_key(|&part| self.part_sizes[part]);
        let mut start = self.blocks[id as usize].start;
        for (part, &size) in self.part_sizes.iter().enumerate() {
            let block = Block { start, end: start + size, marked: 0 };
            start += size;
            if Some(part) == largest {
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

    /// Makes the marked states at `positions` that have equal keys adjacent (a weak sort), unmarks
    /// them, and records the sizes of the groups.
    fn group<K: Eq + Hash>(
        &mut self,
        positions: Range<usize>,
        key: impl Fn(usize) -> K,
        control: &Control,
    ) -> Result<()> {
        let states = &mut self.states[positions.clone()];
        let places = &mut self.places;
        let key_of = |state: StateId| key(places[state as usize].ticket as usize);
        self.part_sizes.clear();
        let first_key = key_of(states[0]);
        if states[1..].iter().all(|&state| key_of(state) == first_key) {
            self.part_sizes.push(states.len() as u32);
        } else if states.len() == 2 {
            self.part_sizes.extend([1, 1]);
        } else {
            // The first state of each group stands for its key. Until the states are back in
            // place, the field `position` holds the number of their group.
            let mut firsts = HashTable::with_capacity(states.len());
            for &state in states.iter() {
                control.tick(4)?;
                let key_of = |state: &StateId| key(places[*state as usize].ticket as usize);
                let hash = |key: &K| mix(hash_of(key));
                let own = key_of(&state);
                let entry = firsts.entry(
                    hash(&own),
                    |first| key_of(first) == own,
                    |first| hash(&key_of(first)),
                );
                let first = *entry.or_insert(state).get();
                if first == state {
                    places[state as usize].position = self.part_sizes.len() as u32;
                    self.part_sizes.push(0);
                }
                let group = places[first as usize].position;
                places[state as usize].position = group;
                self.part_sizes[group as usize] += 1;
            }
            drop(firsts);
            let keyed = || states.iter().map(|&state| (places[state as usize].position, state));
            let sorted = Groups::new(self.part_sizes.len(), keyed, control)?.items;
            states.copy_from_slice(&sorted);
        }
        for (&state, position) in states.iter().zip(positions.start as u32..) {
            places[state as usize].position = position;
            places[state as usize].ticket = NONE;
        }
        Ok(())
    }

    pub fn classes(&self) -> Classes {
        Classes::from_keys(self.places.iter().map(|place| place.block), self.blocks.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Generator;

    #[test]
    fn splitting_separates_keys_and_keeps_the_id_for_the_largest_part() -> Result<()> {
        let control = Control::default();
        for seed in 0..50 {
            let mut generator = Generator::new(seed);
            let mut partition = Partition::whole(40);
            // Two states belong together while they have had the same key, or none, in every round.
            let mut histories = vec![Vec::new(); 40];
            for _ in 0..4 {
                let before = Vec::from_iter((0..40).map(|state| partition.block_of(state)));
                let blocks_before = partition.block_count();
                let marked = Vec::from_iter(generator.subset(15, 40));
                let keys = Vec::from_iter(marked.iter().map(|_| generator.below(3)));
                for (ticket, &state) in marked.iter().enumerate() {
                    assert_eq!(
                        [partition.mark(state as u32), partition.mark(state as u32)],
                        [ticket; 2]
                    );
                }
                partition.unmark(marked[0] as u32);
                for (state, history) in histories.iter_mut().enumerate() {
                    history.push(
                        marked[1..].iter().position(|&own| own == state).map(|at| keys[at + 1]),
                    );
                }
                partition.split(|ticket| keys[ticket], &control)?;

                for (p, q) in (0..40 * 40).map(|x| (x / 40, x % 40)) {
                    let are_together = partition.members(partition.block_of(p)).contains(&q);
                    assert_eq!(are_together, histories[p as usize] == histories[q as usize]);
                }
                assert_eq!(blocks_before + partition.parents.len(), partition.block_count());
                for (&parent, child) in partition.parents.iter().zip(blocks_before as u32..) {
                    assert_eq!(before[partition.members(child)[0] as usize], parent);
                    assert!(partition.members(child).len() <= partition.members(parent).len());
                }
            }
        }
        Ok(())
    }
}
