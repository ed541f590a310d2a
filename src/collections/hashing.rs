//! Hashes that are the same in every run, so that no result depends on a random key.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

/// A fast hash of `value`. Pass it through [`mix`] where its low bits must be good too.
pub fn hash_of<T: Hash + ?Sized>(value: &T) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// Scrambles the bits of `x`, one to one (the finaliser of SplitMix64).
#[inline]
pub fn mix(x: u64) -> u64 {
    let x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}
