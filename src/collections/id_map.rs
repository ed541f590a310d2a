//! A map from ids that costs what it holds: a hash map while few of the ids are in it, then an array.

use rustc_hash::FxHashMap;

/// The array covers the ids below this many times the number of entries. It changes only speed.
const SPARSEST: usize = 32;

/// For a cache on the states, labels or weights of an automaton, of which a few or all may be met.
#[derive(Clone)]
pub struct IdMap<T> {
    low: Vec<Option<T>>,
    /// The ids past the array.
    high: FxHashMap<u32, T>,
    count: usize,
}

impl<T> Default for IdMap<T> {
    fn default() -> Self {
        IdMap { low: Vec::new(), high: FxHashMap::default(), count: 0 }
    }
}

impl<T: Copy> IdMap<T> {
    /// The value of `id`, if it has one.
    #[inline]
    pub fn get(&self, id: u32) -> Option<T> {
        self.low.get(id as usize).map_or_else(|| self.high.get(&id).copied(), |value| *value)
    }

    /// Gives `id`, which has no value, this one, and returns it.
    pub fn insert(&mut self, id: u32, value: T) -> T {
        self.count += 1;
        let wanted = (id as usize + 1).next_power_of_two();
        if self.low.len() < wanted && wanted <= SPARSEST * (self.count + 8) {
            self.low.resize(wanted, None);
            for (id, value) in self.high.extract_if(|&id, _| (id as usize) < wanted) {
                self.low[id as usize] = Some(value);
            }
        }
        match self.low.get_mut(id as usize) {
            Some(entry) => *entry = Some(value),
            None => _ = self.high.insert(id, value),
        }
        value
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::collections::mix;

    #[test]
    fn it_is_a_map_before_and_after_it_turns_into_an_array() {
        let mut map = IdMap::default();
        let mut expected = BTreeMap::new();
        for draw in 0..5000 {
            let id = (mix(draw) % 20_000) as u32;
            assert_eq!(map.get(id), expected.get(&id).copied());
            expected.entry(id).or_insert_with(|| map.insert(id, draw));
        }
        assert!(map.high.is_empty());
    }
}
