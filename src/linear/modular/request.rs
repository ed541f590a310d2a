//! What a search is asked, and what it answers.

use super::Echelon;
use super::kernel::Kernel;

/// What a search found.
#[derive(Debug, PartialEq)]
pub enum Closure {
    /// A basis of the span.
    Span(Echelon<u64>),
    /// A reachable vector with a non-zero output, where the search was asked to stop at one.
    Witness,
}

/// Which of the echelon bases of the span is wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pivots {
    /// The one that a reduction in a named direction gives, and must keep giving.
    #[default]
    Documented,
    /// Whichever is found soonest.
    Any,
    /// The one in which each row starts with its pivot.
    Leftmost,
}

/// How to search for the span of the reachable vectors.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    /// Which basis is wanted.
    pub pivots: Pivots,
    /// The instructions that multiply dense residues.
    pub kernel: Kernel,
    /// Marks the pivot columns of an earlier search, to find the same basis; or empty.
    pub preferred: &'a [bool],
    /// Whether to stop at the first vector with a non-zero output.
    pub stop_at_witness: bool,
    /// Varies the pseudo-random choices.
    pub seed: u64,
}

impl Search<'_> {
    /// Columns of a lower rank are the first to become pivots.
    pub(super) fn rank_of(&self, column: u32) -> u32 {
        match self.pivots {
            Pivots::Leftmost => column,
            _ => u32::from(self.preferred.get(column as usize) == Some(&false)),
        }
    }
}
