//! Numbering of distinct values, from 0 in their order of appearance.

use std::borrow::Borrow;
use std::hash::Hash;

use hashbrown::HashTable;

use super::{Lists, hash_of, mix};
use crate::error::Result;

/// An index is cut in shards, because rehashing a large one whole would hold back an interruption.
const SHARDS: usize = 16;

/// An id with 32 bits of its value's hash, so that growing a shard never reads the values.
#[derive(Clone, Copy)]
struct Slot {
    id: u32,
    short_hash: u32,
}

/// Finds the id of a value from its hash. The values are stored elsewhere.
#[derive(Clone, Default)]
struct Index([HashTable<Slot>; SHARDS]);

impl Index {
    /// The table takes its bucket from the low bits of a hash, and its tag from the high ones.
    fn widened(short_hash: u32) -> u64 {
        u64::from(short_hash).wrapping_mul(0x1_0000_0001)
    }

    #[inline]
    fn shard_and_short_hash(hash: u64) -> (usize, u32) {
        let hash = mix(hash);
        (hash as usize % SHARDS, (hash >> 32) as u32)
    }

    #[inline]
    fn find(&self, hash: u64, matches: impl Fn(u32) -> bool) -> Option<u32> {
        let (shard, short_hash) = Index::shard_and_short_hash(hash);
        let is_wanted = |slot: &Slot| slot.short_hash == short_hash && matches(slot.id);
        self.0[shard].find(Index::widened(short_hash), is_wanted).map(|slot| slot.id)
    }

    #[inline]
    fn insert(&mut self, hash: u64, id: u32) {
        let (shard, short_hash) = Index::shard_and_short_hash(hash);
        let rehash = |slot: &Slot| Index::widened(slot.short_hash);
        self.0[shard].insert_unique(Index::widened(short_hash), Slot { id, short_hash }, rehash);
    }
}

/// Distinct values, each with a 32-bit id.
#[derive(Clone)]
pub struct Interner<T> {
    values: Vec<T>,
    index: Index,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { values: Vec::new(), index: Index::default() }
    }
}

impl<T: Hash + Eq> Interner<T> {
    /// The id of `key`, if it has one.
    #[inline]
    pub fn find<K: Hash + Eq + ?Sized>(&self, key: &K) -> Option<u32>
    where
        T: Borrow<K>,
    {
        self.index.find(hash_of(key), |id| self.values[id as usize].borrow() == key)
    }

    /// The id of `value`, which is the next one if the value is new.
    #[inline]
    pub fn intern(&mut self, value: T) -> u32 {
        let hash = hash_of(&value);
        if let Some(id) = self.index.find(hash, |id| self.values[id as usize] == value) {
            return id;
        }
        let id = self.values.len() as u32;
        self.index.insert(hash, id);
        self.values.push(value);
        id
    }

    /// The values, by id.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The values, by id, without the index.
    pub fn into_values(self) -> Vec<T> {
        self.values
    }
}

impl Interner<String> {
    /// The id of `text`, which is copied only if it is new.
    #[inline]
    pub fn intern_text(&mut self, text: &str) -> u32 {
        self.find(text).unwrap_or_else(|| self.intern(text.to_owned()))
    }
}

/// Distinct lists, each with a 32-bit id, with no allocation per list.
pub struct ListInterner<T> {
    /// The lists, by id. One that is pushed here directly is never found by its value.
    pub lists: Lists<T>,
    index: Index,
}

impl<T> Default for ListInterner<T> {
    fn default() -> Self {
        ListInterner { lists: Lists::default(), index: Index::default() }
    }
}

impl<T: Clone + Hash + Eq> ListInterner<T> {
    /// The id of `list`, if it has one.
    #[inline]
    pub fn find(&self, list: &[T]) -> Option<u32> {
        self.index.find(hash_of(list), |id| self.lists.get(id) == list)
    }

    /// The id of `list`, which is the next one if the list is new.
    #[inline]
    pub fn intern(&mut self, list: &[T]) -> Result<u32> {
        let hash = hash_of(list);
        if let Some(id) = self.index.find(hash, |id| self.lists.get(id) == list) {
            return Ok(id);
        }
        let id = self.lists.len() as u32;
        self.lists.push(list)?;
        self.index.insert(hash, id);
        Ok(id)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_follow_the_order_of_first_appearance() -> Result<()> {
        let mut values = Interner::default();
        let mut lists = ListInterner::default();
        let mut met: Vec<Vec<u64>> = Vec::new();
        for draw in 0..3000 {
            let list = vec![mix(draw) % 200; (mix(!draw) % 4) as usize];
            let known = met.iter().position(|other| *other == list);
            assert_eq!(values.find(&list), known.map(|id| id as u32));
            assert_eq!(lists.find(&list), known.map(|id| id as u32));
            let expected = known.unwrap_or(met.len()) as u32;
            assert_eq!(lists.intern(&list)?, expected);
            assert_eq!(values.intern(list.clone()), expected);
            if known.is_none() {
                met.push(list);
            }
        }
        assert_eq!(values.values(), met);
        Ok(())
    }
}
