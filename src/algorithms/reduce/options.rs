//! The choices that a reduction leaves open.

use crate::error::Result;
use crate::error::choose;
use crate::linear::modular::Pivots;
use crate::linear::modular::kernel::Kernel;

/// The vectors that a pass spans.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Those that words reach from the initial vector.
    Left,
    /// Those that words reach from the final vector, backwards.
    Right,
}

impl Side {
    /// The order that Vcsn documents.
    pub const RIGHT_THEN_LEFT: &'static [Side] = &[Side::Right, Side::Left];

    /// The passes of the `direction` that a user names.
    pub fn sequence(direction: &str) -> Result<&'static [Side]> {
        let choices =
            [("right_left", Side::RIGHT_THEN_LEFT), ("left_right", &[Side::Left, Side::Right])];
        choose("direction", direction, &choices)
    }
}

/// How exact weights are eliminated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Path {
    /// Directly for a small automaton, else modulo primes.
    #[default]
    Auto,
    /// On the weights themselves.
    Direct,
    /// Modulo primes, where the weights allow it.
    Modular,
}

/// How to reduce.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// How exact weights are eliminated.
    pub path: Path,
    /// The instructions that multiply dense residues.
    pub kernel: Kernel,
    /// Which basis is wanted.
    pub pivots: Pivots,
    /// For floating-point weights; `None` for the default.
    pub tolerance: Option<f64>,
    /// When false, the conjugacies of a reduction may be left out.
    pub certify: bool,
}

impl Options {
    /// For a caller to which any basis is as good as another.
    #[must_use]
    pub fn with_any_basis(self) -> Options {
        Options { pivots: Pivots::Any, certify: false, ..self }
    }
}
