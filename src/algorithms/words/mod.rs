//! The words of a series and their weights: evaluating, listing, counting and drawing them.

mod evaluate;
mod lengths;
mod lightest;
mod lightest_paths;
mod positions;
mod sample;
mod shortlex;
mod shortlex_tuples;
mod synchronizing;

pub use evaluate::{evaluate, hankel};
pub use lengths::{generating_function, weight_series, weights_by_length};
pub use lightest::{has_usual_order, lightest};
pub use lightest_paths::{lightest_automaton, lightest_simple};
pub use positions::{matching, weight_by_positions};
pub use sample::sample;
pub use shortlex::shortest;
pub use shortlex_tuples::shortest_tuples;
pub use synchronizing::{is_synchronized_by, pair_automaton, synchronizing_word};
