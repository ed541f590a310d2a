//! Questions about automata.

mod ambiguity;
mod best_paths;
mod cycles;
mod distance;
mod equivalence;
mod evaluate;
mod finite;
mod inclusion;
mod isomorphism;
mod lengths;
mod lightest;
mod paths;
mod predicates;
mod sample;
mod shortest;
mod shortest_tuples;
mod simple_paths;
mod synchronizing;
mod tropical_equivalence;

pub use ambiguity::ambiguous_word;
pub use cycles::{has_lightening_cycle, has_twins_property, is_cycle_ambiguous};
pub use distance::{future_weights, total_weight};
pub use equivalence::{counterexample, distinguishing_word, is_equivalent, is_universal};
pub use evaluate::{evaluate, hankel};
pub use finite::is_finite;
pub use isomorphism::is_isomorphic;
pub use lengths::{generating_function, weight_series, weights_by_length};
pub use lightest::lightest;
pub use paths::{completion, spell};
pub use predicates::{
    deterministic_states, is_complete, is_costandard, is_deterministic, is_sequential, is_standard,
};
pub use sample::sample;
pub use shortest::shortest;
pub use simple_paths::{lightest_automaton, lightest_simple};
pub use synchronizing::{is_synchronized_by, pair_automaton, synchronizing_word};
