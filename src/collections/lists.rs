//! Many short lists in two flat arrays.

use crate::error::Result;
use crate::room::reserve;

/// Lists that are numbered as they are pushed, and never change.
#[derive(Clone, Debug)]
pub struct Lists<T> {
    /// List `i` is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists { bounds: vec![0], items: Vec::new() }
    }
}

impl<T: Clone> Lists<T> {
    /// The number of lists.
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Whether there is no list.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The total length of the lists.
    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    /// The list with this number.
    #[inline]
    pub fn get(&self, id: u32) -> &[T] {
        &self.items[self.bounds[id as usize]..self.bounds[id as usize + 1]]
    }

    /// Adds a copy of `list`, with the next number.
    pub fn push(&mut self, list: &[T]) -> Result<()> {
        reserve(&mut self.items, list.len())?;
        self.items.extend_from_slice(list);
        self.bounds.push(self.items.len());
        Ok(())
    }
}
