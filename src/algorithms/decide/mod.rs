//! Questions on whole series: equivalence, inclusion, isomorphism and finiteness.

mod equivalence;
mod finite;
mod inclusion;
mod isomorphism;
mod unambiguous_equivalence;

pub use equivalence::{counterexample, distinguishing_word, is_equivalent, is_universal};
pub use finite::is_finite;
pub use inclusion::excluded_word;
pub use isomorphism::is_isomorphic;
pub use unambiguous_equivalence::unequal_costs;
