//! The least subspace that holds an automaton's initial vector and is closed under its
//! matrices, modulo a prime.
//!
//! The search starts sparse and turns dense when fill-in makes that cheaper. Both stages use
//! pseudo-random tests, so the space found may, rarely, be too small: callers check it exactly.

mod action;
mod dense;
mod dense_basis;
mod echelon;
pub mod kernel;
mod lanes;
mod least_words;
mod request;
mod search;
mod shortest;

pub use action::Action;
pub use least_words::{LeastWords, Residual, WordOrder, least_words};
pub use request::{Closure, Pivots, Search};
pub use shortest::{is_witness_near, shortest_witness};

use crate::automaton::Vector;
use crate::collections::{mix, sort_by_number};
use crate::number::Modulus;
use crate::random::Generator;

/// A basis in reduced echelon form: row `i` has a 1 in column `pivots[i]` and zeros in the
/// other pivot columns. Only the entries in the remaining columns are stored.
#[derive(Clone, Debug, PartialEq)]
pub struct Echelon<W> {
    /// Increasing.
    pub pivots: Vec<u32>,
    /// The entries outside the pivot columns.
    pub rows: Vec<Vector<W>>,
}

impl<W> Echelon<W> {
    fn sorted(mut rows: Vec<(u32, Vector<W>)>) -> Self {
        sort_by_number(&mut rows, |(pivot, _)| *pivot);
        let (pivots, rows) = rows.into_iter().unzip();
        Echelon { pivots, rows }
    }

    /// The number of rows.
    pub fn rank(&self) -> usize {
        self.pivots.len()
    }
}

/// The primes that the vector kernels accept, from the largest down.
pub fn primes() -> impl Iterator<Item = Modulus> {
    (3..kernel::MODULUS_BOUND).rev().map(Modulus::new).filter(|modulus| modulus.is_prime())
}

/// A reproducible stream of residues.
struct Residues {
    generator: Generator,
    modulus: Modulus,
}

impl Residues {
    fn new(modulus: Modulus, seed: u64) -> Self {
        Residues { generator: Generator::new(seed ^ mix(modulus.get())), modulus }
    }

    fn draw(&mut self) -> u64 {
        self.modulus.reduce(self.generator.bits())
    }
}
