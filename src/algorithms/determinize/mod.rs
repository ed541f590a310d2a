//! The subset construction, with and without weights, and the properties that tell whether it ends.

mod ambiguity;
mod reachable_vectors;
mod small_vectors;
mod subset_construction;
mod subsets;
mod twins;
mod universal;

pub use ambiguity::ambiguous_word;
pub use reachable_vectors::{
    Exploration, Vectors, check_max_states, explore, plan_exploration, vector_names,
};
pub use small_vectors::explore_small;
pub use subset_construction::{determinize, determinize_within, plan_determinize};
pub use subsets::Subsets;
pub use twins::{has_lightening_cycle, has_twins_property, is_cycle_ambiguous};
pub use universal::universal;
