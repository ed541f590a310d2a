//! Transducers: automata whose tapes move at their own pace.

mod ambiguity;
mod best_output;
mod characteristic;
mod compose;
mod count;
mod difference;
mod equivalence;
mod functional;
mod lag;
mod lookup;
mod optimize;
mod other_letters;
mod push_outputs;
mod rule;
mod sequential_form;
mod sequentialize;
mod side;
mod square;
mod transduce;
mod tuple;

pub use characteristic::{is_unambiguous, with_one_path_a_word};
pub use compose::{plan_compose, plan_conjunction_with_empty};
pub use count::{count, pad};
pub use difference::without_finite_relation;
pub use equivalence::distinguishing_pair;
pub use functional::{is_partial_identity, two_outputs};
pub use lag::{delay_automaton, has_bounded_lag, is_synchronized, synchronize};
pub use lookup::Lookup;
pub use optimize::optimize;
pub use push_outputs::minimize_with_outputs;
pub use rule::{Direction, rewrite_rule, with_own_letters};
pub use sequentialize::sequentialize;
pub use transduce::{outputs, transduce};
pub use tuple::{identity_operand, partial_identity, tuple};
