//! Transducers: automata whose tapes move at their own pace.

mod compose;
mod equivalence;
mod functional;
mod insplit;
mod lag;
mod positions;
mod sequentialize;
mod transduce;
mod tuple;

pub use compose::plan_compose;
pub use equivalence::distinguishing_pair;
pub use functional::{is_partial_identity, two_outputs};
pub use insplit::plan_insplit;
pub use lag::{delay_automaton, has_bounded_lag, is_synchronized, synchronize};
pub use positions::weight_by_positions;
pub use sequentialize::sequentialize;
pub use transduce::transduce;
pub use tuple::{partial_identity, tuple};
