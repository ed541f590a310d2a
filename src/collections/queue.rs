//! A priority queue for searches that go deep, where what was just queued is often next.
//!
//! In a heap, a new least item climbs to the top, and so costs the most. Here it goes on a stack that
//! is kept in order, for one comparison, and only the other items go into a heap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Gives its items back from the least.
pub struct Queue<T> {
    /// In decreasing order.
    stack: Vec<T>,
    heap: BinaryHeap<Reverse<T>>,
}

impl<T: Ord> Default for Queue<T> {
    fn default() -> Self {
        Queue { stack: Vec::new(), heap: BinaryHeap::new() }
    }
}

impl<T: Ord> Queue<T> {
    /// Takes out the least item.
    pub fn pop(&mut self) -> Option<T> {
        match (self.stack.last(), self.heap.peek()) {
            (Some(stacked), Some(Reverse(heaped))) if stacked <= heaped => self.stack.pop(),
            (_, None) => self.stack.pop(),
            _ => self.heap.pop().map(|Reverse(item)| item),
        }
    }
}

impl<T: Ord> Extend<T> for Queue<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        for item in items {
            if self.stack.last().is_none_or(|least| item <= *least) {
                self.stack.push(item);
            } else {
                self.heap.push(Reverse(item));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::collections::mix;

    #[test]
    fn items_come_out_as_from_a_sorted_list() {
        let mut queue = Queue::default();
        let mut sorted = Vec::new();
        for draw in 0..3000 {
            if draw >= 1000 || mix(draw).is_multiple_of(3) {
                assert_eq!(queue.pop(), sorted.pop());
                continue;
            }
            let item = mix(!draw) % 100;
            queue.extend([item]);
            sorted.push(item);
            sorted.sort_by_key(|&item| Reverse(item));
        }
    }
}
