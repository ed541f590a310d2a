//! Items grouped by a small integer key, by a stable counting sort. Cost: linear.

use std::ops::Range;

use crate::control::Control;
use crate::error::Result;

/// Items between two looks for an interruption.
const ITEMS_PER_POLL: usize = 1 << 16;

/// One list of items for each key, in two flat arrays.
#[derive(Clone, Debug)]
pub struct Groups<T> {
    /// Where the items of each key start, and last where they all end.
    pub starts: Vec<u32>,
    /// The items, key by key.
    pub items: Vec<T>,
}

impl<T: Copy + Default> Groups<T> {
    /// Groups the `(key, item)` pairs that `pairs` yields, the same on both of its calls.
    pub fn new<I: Iterator<Item = (u32, T)>>(
        keys: usize,
        pairs: impl Fn() -> I,
        control: &Control,
    ) -> Result<Self> {
        // The pairs come from nested loops, which only `try_for_each` runs as such.
        let mut count = 0usize;
        let mut poll = || {
            count += 1;
            if count.is_multiple_of(ITEMS_PER_POLL) { control.poll() } else { Ok(()) }
        };
        // Counts go two places up. Once they are summed, `starts[key + 1]` is where the group of
        // `key` starts, and filling the group moves it to where the next one does.
        let mut starts = vec![0u32; keys + 2];
        pairs().try_for_each(|(key, _)| {
            starts[key as usize + 2] += 1;
            poll()
        })?;
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![T::default(); starts[keys + 1] as usize];
        pairs().try_for_each(|(key, item)| {
            let next = &mut starts[key as usize + 1];
            items[*next as usize] = item;
            *next += 1;
            poll()
        })?;
        starts.pop();
        Ok(Groups { starts, items })
    }

    /// The number of groups, empty ones included.
    pub fn key_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The place in `items` of the group of `key`.
    #[inline]
    pub fn range(&self, key: u32) -> Range<usize> {
        self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize
    }

    /// The items of `key`, in the order in which they came.
    #[inline]
    pub fn get(&self, key: u32) -> &[T] {
        &self.items[self.range(key)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_keep_the_order_of_their_items() -> Result<()> {
        let pairs = [(2, 'a'), (0, 'b'), (2, 'c'), (3, 'd'), (0, 'e')];
        let groups = Groups::new(5, || pairs.into_iter(), &Control::default())?;
        let found = Vec::from_iter((0..5).map(|key| String::from_iter(groups.get(key))));
        assert_eq!(found, ["be", "", "ac", "d", ""]);
        assert_eq!(groups.key_count(), 5);
        Ok(())
    }
}
