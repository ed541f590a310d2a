//! When the weights of two operands may be multiplied step by step.
//!
//! A conjunction gives a path the weight x1 y1 x2 y2, where the product of the two series is
//! x1 x2 y1 y2. So do shuffles, compositions, tuples and quotients. The two agree if each weight of
//! one operand commutes with each weight of the other.

use super::{Semiring, Weight, Weightset};
use crate::control::Control;
use crate::error::Result;
use crate::refuse;

/// Past this many pairs of formal weights, none is tried, and the warning is given anyway.
const MOST_PAIRS_TRIED: usize = 10_000;

impl Weightset {
    /// Those of `weights` that may fail to commute with some other weight.
    pub fn non_central<'w>(&self, weights: impl Iterator<Item = &'w Weight>) -> Vec<&'w Weight> {
        if self.facts().products_commute {
            return Vec::new();
        }
        weights.filter(|weight| !self.is_one(weight) && !self.is_central(weight)).collect()
    }

    /// Checks the [`Weightset::non_central`] weights of two operands of `operation`.
    pub fn require_commuting(
        &self,
        left: &[&Weight],
        right: &[&Weight],
        operation: &str,
        control: &Control,
    ) -> Result<()> {
        if left.is_empty() || right.is_empty() {
            return Ok(());
        }
        let commutes_with_right =
            |a: &&Weight| right.iter().all(|b| self.mul(a, b) == self.mul(b, a));
        if self.facts().is_formal
            && left.len().saturating_mul(right.len()) <= MOST_PAIRS_TRIED
            && left.iter().all(commutes_with_right)
        {
            return Ok(());
        }
        self.report_non_commuting(operation, control)
    }

    /// Refuses `operation`, whose operands have weights that may not commute. Over formal weights
    /// it only warns, since Vcsn defines the operation step by step there, and programs rely on it.
    pub fn report_non_commuting(&self, operation: &str, control: &Control) -> Result<()> {
        if !self.facts().is_formal {
            refuse!("{operation} needs weights that commute: only one operand may have others");
        }
        control.warn(format!(
            "{operation} of operands whose weights may not commute is computed step by step, the \
             first operand's weight before the second's: paths that weigh x, x and y, y give xyxy, \
             and not the product xxyy of the weights of their words"
        ));
        Ok(())
    }
}
