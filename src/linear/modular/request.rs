//! What a search is asked, and what it answers.

use super::Echelon;
use super::kernel::Kernel;

/// What a search found.
#[derive(Debug, PartialEq)]
pub enum Closure {
    Span(Echelon<u64>),
    /// A reachable vector with a non-zero output, where the search was asked to stop at one.
    Witness,
}

#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub kernel: Kernel,
    /// Marks the pivot columns of an earlier search, to find the same basis; or empty.
    pub preferred: &'a [bool],
    pub stop_at_witness: bool,
    /// Varies the pseudo-random choices.
    pub seed: u64,
}
