//! Questions on whole series: equivalence, inclusion, isomorphism and finiteness.

mod antichains;
mod equivalence;
mod finite;
mod inclusion;
mod isomorphism;
mod language_equivalence;
mod sufficient;
mod unambiguous_equivalence;

pub use equivalence::{distinguishing_word, is_equivalent};
pub use finite::is_finite;
pub use inclusion::{counterexample, is_included, is_universal};
pub use isomorphism::is_isomorphic;
pub use sufficient::by_sufficient_conditions;
