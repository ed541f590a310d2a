//! Automata as matrices: products, conjugacies, and linear algebra modulo a prime.

mod conjugacy;
#[allow(missing_docs)]
pub mod floating;
pub mod lattice;
pub mod lift;
pub mod long_product;
pub mod membership;
pub mod modular;
mod product;
pub mod recurrence;

pub use conjugacy::{Certified, Conjugacy, SparseMatrix, common_labels, dual};
pub use product::{Accumulator, Multiplier};
