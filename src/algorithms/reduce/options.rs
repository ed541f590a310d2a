//! The choices that a reduction leaves open.

use crate::error::{Result, choose};
use crate::linear::modular::Pivots;
use crate::linear::modular::kernel::Kernel;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub fn sequence(direction: &str) -> Result<&'static [Side]> {
        use Side::{Left, Right};
        choose(
            "direction",
            direction,
            &[("right_left", &[Right, Left][..]), ("left_right", &[Left, Right])],
        )
    }
}

/// How exact weights are eliminated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Path {
    #[default]
    Auto,
    Direct,
    Modular,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub path: Path,
    pub kernel: Kernel,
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
