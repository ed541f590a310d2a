//! The weighted graphs whose paths are summed.

use crate::error::Error;
use crate::failure;
use crate::weight::Weight;

/// An edge between two nodes. A target past the last node is an exit.
#[derive(Clone)]
pub struct Edge {
    /// The node that it leaves.
    pub source: u32,
    /// The node or the exit that it enters.
    pub target: u32,
    /// Its weight, which is not zero.
    pub weight: Weight,
}

/// The error for a component of doubles whose cycles diverge.
pub(super) fn divergence() -> Error {
    failure!(NoStar, "the weights of its turns add up to 1 or more, so its star has no value")
}
