//! Linear algebra on real and complex doubles.
//!
//! | files | job |
//! | --- | --- |
//! | `scalar`, `kernel`, `matrix`, `model` | numbers, dense products, and automata as arrays |
//! | `balance`, `staircase`, `sparse_staircase` | one pass of a reduction |
//! | `walk`, `doubt`, `powers`, `check`, `certificate` | whether two models agree |
//! | `closure` | sums over all paths |
//! | `strips`, `trellis` | one word, of any length |

mod balance;
mod certificate;
mod check;
mod closure;
mod doubt;
mod echelon;
mod kernel;
mod matrix;
mod model;
mod powers;
mod scalar;
mod sparse_staircase;
mod staircase;
mod strips;
mod trellis;
mod walk;

pub use balance::{Scales, balance};
pub use certificate::holds_up_to_rounding;
pub use check::{Difference, Standard, difference};
pub use closure::{Cycles, Outcome, solve_by_pivoting};
pub use kernel::widened;
pub use matrix::{Matrix, Right};
pub use model::Model;
pub use powers::{sum_by_length, word_of_length};
pub use scalar::{Scalar, inner};
pub use sparse_staircase::restrict_sparsely;
pub use staircase::{Restricted, restrict_to_reachable};
pub use strips::Strips;
pub use trellis::{Forward, Trellis};
