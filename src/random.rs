//! The seeded generator of pseudo-random numbers: a counter, scrambled twice by SplitMix64's
//! finaliser. It is ours, so that no dependency's upgrade changes what a seed gives.

use std::collections::BTreeSet;

use crate::collections::mix;

/// A reproducible stream of numbers.
pub struct Generator {
    counter: u64,
}

impl Generator {
    /// The stream of `seed`.
    pub fn new(seed: u64) -> Generator {
        Generator { counter: mix(seed) }
    }

    /// 64 uniform bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.counter = self.counter.wrapping_add(1);
        mix(mix(self.counter))
    }

    /// A uniform number below `bound`; 0 if that is 0.
    pub fn below(&mut self, bound: usize) -> usize {
        scaled(self.bits(), bound)
    }

    /// A uniform double from 0 to just below 1.
    pub fn fraction(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// `count` distinct numbers below `bound`, by Floyd's algorithm.
    pub fn subset(&mut self, count: usize, bound: usize) -> BTreeSet<usize> {
        let mut chosen = BTreeSet::new();
        for top in bound - count..bound {
            if !chosen.insert(self.below(top + 1)) {
                chosen.insert(top);
            }
        }
        chosen
    }
}

/// Uniform `bits` as a uniform number below `bound`.
pub fn scaled(bits: u64, bound: usize) -> usize {
    ((u128::from(bits) * bound as u128) >> 64) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_subset_is_about_as_likely() {
        let mut generator = Generator::new(1);
        let mut counts = std::collections::BTreeMap::new();
        for _ in 0..10_000 {
            *counts.entry(generator.subset(2, 5)).or_insert(0) += 1;
        }
        assert_eq!(counts.len(), 10);
        assert!(counts.values().all(|count| (880..1120).contains(count)), "{counts:?}");
    }
}
