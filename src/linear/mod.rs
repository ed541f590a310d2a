//! Automata as matrices: products, conjugacies, and linear algebra modulo a prime.

mod conjugacy;
pub mod lattice;
pub mod lift;
pub mod membership;
pub mod modular;
mod product;

pub use conjugacy::{Conjugacy, SparseMatrix};
pub use product::{Accumulator, Multiplier};
