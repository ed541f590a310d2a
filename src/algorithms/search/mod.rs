//! The base of every search and construction: numbering states as they are met, walking pairs of
//! states, building an automaton at once or on demand, and telling when two doubles are the same.

mod cancellation;
mod construction;
mod fork_gate;
mod lazy;
mod operand;
mod pair_search;
mod pairs;
mod state_table;
mod tolerance;

pub use cancellation::{
    LOSSY_COST, cancelling_cost, largest_gain, warn_of_cancelling_costs, warn_of_lossy_costs,
};
pub use construction::{Construction, Discovered, Plan, expand_all, take_or_clone};
pub use fork_gate::{after_fork, before_fork};
pub use lazy::{Lazy, Visitor};
pub use operand::{Operand, Translation, grown_entry, require_commuting};
pub use pair_search::{PathDifference, word_of_differing_paths};
pub use pairs::{Moves, Pair, Pairs, label_ids_in, matching_items, matching_runs};
pub use state_table::{Origin, StateTable, spell, word_to_exit};
pub use tolerance::{
    DEFAULT_TOLERANCE, Nearness, WeightNumbering, are_within, tolerance_for, tolerance_over,
};
