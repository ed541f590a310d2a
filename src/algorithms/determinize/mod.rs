//! The subset construction, with and without weights, and the properties that tell whether it ends.

mod ambiguity;
mod deterministic;
mod of_lazy;
mod packed_vectors;
mod reachable_vectors;
mod small_vectors;
mod subset_construction;
mod subsets;
mod twins;
mod universal;
mod vector_codes;

pub use ambiguity::ambiguous_word;
pub use deterministic::{determinize, determinize_within, plan_determinize};
pub use reachable_vectors::{Exploration, explore};
pub use small_vectors::explore_small;
pub use subsets::Subsets;
pub use twins::{has_twins_property, is_cycle_ambiguous};
pub use universal::universal;
pub use vector_codes::VectorOf;
