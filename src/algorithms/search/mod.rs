//! The base of every search and construction: numbering states as they are met, walking pairs of
//! states, building an automaton at once or on demand, and telling when two doubles are the same.

mod construction;
mod lazy;
mod operand;
mod pairs;
mod state_table;
mod tolerance;

pub use construction::{Construction, Plan, taken};
pub use lazy::{Lazy, Visitor};
pub use operand::{Operand, Translation};
pub use pairs::Pairs;
pub use state_table::{completion, spell};
pub use tolerance::{Nearby, tolerance_of};
