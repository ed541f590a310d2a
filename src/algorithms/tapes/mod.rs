//! Transducers: automata whose tapes move at their own pace.

mod ambiguity;
mod characteristic;
mod compose;
mod count;
mod equivalence;
mod functional;
mod lag;
mod sequential_form;
mod sequentialize;
mod square;
mod transduce;
mod tuple;

pub use characteristic::{is_unambiguous, with_one_path_a_word};
pub use compose::plan_compose;
pub use count::{count, pad};
pub use equivalence::distinguishing_pair;
pub use functional::{is_partial_identity, two_outputs};
pub use lag::{delay_automaton, has_bounded_lag, is_synchronized, synchronize};
pub use sequentialize::sequentialize;
pub use transduce::{outputs, transduce};
pub use tuple::{identity_operand, partial_identity, tuple};
