//! The sparse accumulator of Gilbert, Moler and Schreiber: a dense vector with the list of the
//! places that were written, so that reading and clearing it costs only as much as writing did.

/// Fewer places are sorted in less time than marks are allocated. An estimate, which changes only speed.
const LEAST_MARKED: usize = 24;

/// A vector of `T` that is all zeros between two uses.
pub struct SparseAccumulator<T> {
    values: Vec<T>,
    /// The places written. One whose sum came back to zero on the way may be listed twice.
    support: Vec<u32>,
}

impl<T: Clone> SparseAccumulator<T> {
    /// A vector of `dimension` times `zero`.
    pub fn new(zero: T, dimension: usize) -> Self {
        SparseAccumulator { values: vec![zero; dimension], support: Vec::new() }
    }

    /// The length of the vector.
    pub fn dimension(&self) -> usize {
        self.values.len()
    }

    /// The entry at `index`, to add to.
    #[inline]
    pub fn entry(&mut self, index: u32, is_zero: impl Fn(&T) -> bool) -> &mut T {
        let value = &mut self.values[index as usize];
        if is_zero(value) {
            self.support.push(index);
        }
        value
    }

    /// Makes the next [`SparseAccumulator::drain`] go by increasing index.
    pub fn sort(&mut self) {
        let words = self.values.len().div_ceil(64);
        if self.support.len() < words.max(LEAST_MARKED) {
            return self.support.sort_unstable();
        }
        // With a place for each word of bits, marking them is linear too.
        let mut marks = vec![0u64; words];
        for index in self.support.drain(..) {
            marks[index as usize / 64] |= 1 << (index % 64);
        }
        for (mut bits, first) in marks.into_iter().zip((0..).step_by(64)) {
            while bits != 0 {
                self.support.push(first + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
    }

    /// Collects the entries written. `take` must leave zero behind, and give `None` for a zero.
    #[inline]
    pub fn drain(&mut self, take: impl Fn(&mut T) -> Option<T>) -> Vec<(u32, T)> {
        let mut entries = Vec::with_capacity(self.support.len());
        for index in self.support.drain(..) {
            if let Some(value) = take(&mut self.values[index as usize]) {
                entries.push((index, value));
            }
        }
        entries
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_that_passes_through_zero_is_listed_once() {
        let mut sum = SparseAccumulator::new(0, 6);
        let take = |value: &mut i32| Some(std::mem::take(value)).filter(|&value| value != 0);
        for (index, term) in [(4, 2), (1, 5), (4, -2), (3, 1), (4, 7), (3, -1)] {
            *sum.entry(index, |&value| value == 0) += term;
        }
        sum.sort();
        assert_eq!(sum.drain(take), [(1, 5), (4, 7)]);
        assert_eq!(sum.drain(take), []);
    }

    #[test]
    fn few_places_and_many_come_in_order() {
        for count in [3, LEAST_MARKED as u32, 131] {
            let mut sum = SparseAccumulator::new(0, 131);
            let mut expected = Vec::from_iter((1..=count).map(|term| (term * 50 % 131, term)));
            for &(index, term) in &expected {
                *sum.entry(index, |&value| value == 0) += term;
            }
            sum.sort();
            expected.sort_unstable();
            assert_eq!(sum.drain(|value| Some(std::mem::take(value))), expected);
        }
    }
}
