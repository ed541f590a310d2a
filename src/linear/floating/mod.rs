//! Linear algebra on real and complex doubles.

mod balance;
mod certificate;
mod doubt;
mod echelon;
mod kernel;
mod matrix;
mod model;
mod orthonormal;
mod sample;
mod scalar;
mod series;
mod span;
mod walk;
mod witness;

pub use balance::{Scales, Units, balance};
pub use certificate::holds_up_to_rounding;
pub use doubt::is_rounding_error;
pub use model::Model;
pub use sample::Sample;
pub use scalar::Scalar;
pub use series::sum_by_length;
pub use span::{Method, Restricted, restrict_to_reachable};
pub use witness::{Effort, witness};
