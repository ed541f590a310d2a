//! Shortest distances, in Mohri's sense: the sum of the weights of all the paths from a state, and
//! where weights are ordered, the lightest of them.

mod dense;
mod doubles;
mod edges;
mod elimination;
mod gauss_seidel;
mod lightest_to_exit;
mod path_sums;
mod ranking;
mod sum_to_exit;

pub use dense::{DenseSystem, is_dense};
pub use edges::Edge;
pub use elimination::{Kleene, Measure, Row, add_edge, eliminate};
pub use lightest_to_exit::{Distances, has_lightening_cycle, lightest_to_exit, never_lightens};
pub use path_sums::PathSums;
pub use ranking::{Distance, Ranked, letter_counts, require_order};
pub use sum_to_exit::{sums_to_exit, total_weight};
