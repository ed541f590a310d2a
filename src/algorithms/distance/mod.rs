//! Shortest distances, in Mohri's sense: the sum of the weights of all the paths from a state, and
//! where weights are ordered, the lightest of them.

mod elimination;
mod gauss_seidel;
mod lightest_to_exit;
mod path_sums;
mod sum_to_exit;

pub use elimination::{Kleene, Measure, Row, add_edge, eliminate};
pub use gauss_seidel::{NEAR_ONE, iterate};
pub use lightest_to_exit::{Future, best_futures, only_grows, symbol_count};
pub use path_sums::{Edge, PathSums, Weights};
pub use sum_to_exit::{future_weights, total_weight};
