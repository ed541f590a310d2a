//! Numbering of distinct values in order of appearance.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::error::Result;
use crate::limits::reserve;

pub fn hash_of<T: Hash + ?Sized>(value: &T) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// Scrambles the bits of `x` (the finaliser of SplitMix64).
#[inline]
pub fn mix(x: u64) -> u64 {
    let x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

const SHARDS: usize = 16;

/// Ids with 32 bits of their hash, so that growing never reads the values. A large index is
/// sharded, because rehashing it whole would hold back an interruption.
#[derive(Clone, Default)]
struct Index([HashTable<(u32, u32)>; SHARDS]);

impl Index {
    fn spread(short: u32) -> u64 {
        u64::from(short).wrapping_mul(0x1_0000_0001)
    }

    #[inline]
    fn split(hash: u64) -> (usize, u32) {
        let hash = mix(hash);
        (hash as usize % SHARDS, (hash >> 32) as u32)
    }

    #[inline]
    fn find(&self, hash: u64, matches: impl Fn(u32) -> bool) -> Option<u32> {
        let (shard, short) = Index::split(hash);
        let entry =
            self.0[shard].find(Index::spread(short), |&(id, seen)| seen == short && matches(id));
        entry.map(|&(id, _)| id)
    }

    #[inline]
    fn insert(&mut self, hash: u64, id: u32) {
        let (shard, short) = Index::split(hash);
        self.0[shard]
            .insert_unique(Index::spread(short), (id, short), |entry| Index::spread(entry.1));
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
    #[inline]
    pub fn find<K: Hash + Eq + ?Sized>(&self, key: &K) -> Option<u32>
    where
        T: Borrow<K>,
    {
        self.index.find(hash_of(key), |id| self.values[id as usize].borrow() == key)
    }

    #[inline]
    pub fn intern(&mut self, value: T) -> u32 {
        let hash = hash_of(&value);
        self.index.find(hash, |id| self.values[id as usize] == value).unwrap_or_else(|| {
            let id = self.values.len() as u32;
            self.index.insert(hash, id);
            self.values.push(value);
            id
        })
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }

    pub fn into_values(self) -> Vec<T> {
        self.values
    }
}

/// Many short lists in two flat arrays.
#[derive(Clone, Debug)]
pub struct Lists<T> {
    ends: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists { ends: vec![0], items: Vec::new() }
    }
}

impl<T: Clone> Lists<T> {
    pub fn len(&self) -> usize {
        self.ends.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub fn get(&self, id: u32) -> &[T] {
        &self.items[self.ends[id as usize]..self.ends[id as usize + 1]]
    }

    pub fn push(&mut self, list: &[T]) -> Result<()> {
        reserve(&mut self.items, list.len())?;
        self.items.extend_from_slice(list);
        self.ends.push(self.items.len());
        Ok(())
    }
}

/// Distinct lists, each with a 32-bit id, with no allocation per list.
pub struct ListInterner<T> {
    pub lists: Lists<T>,
    index: Index,
}

impl<T> Default for ListInterner<T> {
    fn default() -> Self {
        ListInterner { lists: Lists::default(), index: Index::default() }
    }
}

impl<T: Clone + Hash + Eq> ListInterner<T> {
    #[inline]
    pub fn find(&self, list: &[T]) -> Option<u32> {
        self.index.find(hash_of(list), |id| self.lists.get(id) == list)
    }

    #[inline]
    pub fn intern(&mut self, list: &[T]) -> Result<u32> {
        if let Some(id) = self.find(list) {
            return Ok(id);
        }
        let id = self.lists.len() as u32;
        self.lists.push(list)?;
        self.index.insert(hash_of(list), id);
        Ok(id)
    }
}

/// Items grouped by a small integer key, by a stable counting sort.
#[derive(Clone, Debug)]
pub struct Groups<T> {
    pub starts: Vec<u32>,
    pub items: Vec<T>,
}

impl<T: Copy + Default> Groups<T> {
    /// Groups the `(key, item)` pairs that `pairs` yields, the same on both of its calls.
    pub fn new<I: Iterator<Item = (u32, T)>>(
        keys: usize,
        pairs: impl Fn() -> I,
        control: &crate::control::Control,
    ) -> Result<Self> {
        let mut starts = vec![0u32; keys + 2];
        let pause =
            |index: usize| if index.is_multiple_of(1 << 16) { control.poll() } else { Ok(()) };
        pairs().enumerate().try_for_each(|(index, (key, _))| {
            starts[key as usize + 2] += 1;
            pause(index + 1)
        })?;
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![T::default(); starts[keys + 1] as usize];
        pairs().enumerate().try_for_each(|(index, (key, item))| {
            let next = &mut starts[key as usize + 1];
            items[*next as usize] = item;
            *next += 1;
            pause(index + 1)
        })?;
        starts.pop();
        Ok(Groups { starts, items })
    }

    pub fn key_count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn get(&self, key: u32) -> &[T] {
        &self.items[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }
}
