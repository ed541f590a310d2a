//! The words of a series and their weights: evaluating, listing, counting and drawing them.

mod best_path;
mod endings;
mod evaluate;
mod lengths;
mod lightest;
mod lightest_paths;
mod likeliest;
mod likelihood;
mod merging_words;
mod pair_automaton;
mod positions;
mod prefix_tree;
mod prune;
mod sample;
mod series_sum;
mod shortlex;
mod shortlex_tuples;
mod successors;
mod synchronizing;
mod texts;

pub use best_path::{BestPath, best_path};
pub use evaluate::{are_accepted, evaluate, hankel};
pub use lengths::{generating_function, weights_by_length};
pub use lightest::lightest;
pub use lightest_paths::{lightest_automaton, lightest_simple};
pub use likelihood::{floored_log_weights, log_weights, posteriors};
pub use pair_automaton::pair_automaton;
pub use positions::{
    Positions, follow, is_accepted_by_positions, paths_spelling, weight_by_positions,
};
pub use prune::prune;
pub use sample::sample;
pub use series_sum::weight_series;
pub use shortlex::shortest;
pub use successors::{Successors, Verdict};
pub use synchronizing::{is_synchronized_by, synchronizing_word};
pub use texts::texts;
