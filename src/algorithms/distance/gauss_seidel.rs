//! The solution of x = A x + b over the reals, by Gauss-Seidel sweeps.
//!
//! Each sweep maps the last increment by a fixed matrix. Where that is non-negative, the least and
//! the greatest ratio of two successive increments bound all later ones (Collatz and Wielandt). So
//! the rest of the sum is known as soon as the ratios agree, however slowly it converges.
//! Cost: O(m) for each sweep.

use super::edges::divergence;
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;

/// Ratios this near 1 are left to elimination: the rest of the sum would lose as many digits.
const NEAR_ONE: f64 = 1e-5;

/// For each node, its targets and the weights of the edges to them.
type Matrix = Groups<(u32, f64)>;

/// A number, and the same computed from the absolute values of the weights, which decides convergence.
#[derive(Clone, Copy, Default)]
struct Bounded {
    absolute: f64,
    signed: f64,
}

/// For each node, the sum over its paths of their weight times the one in `exits` of their end. `None` where
/// so many `sweeps` do not settle the matter.
pub(super) fn iterate(
    matrix: &Matrix,
    exits: &[f64],
    sweeps: usize,
    control: &Control,
) -> Result<Option<Vec<f64>>> {
    let has_signs = matrix.items.iter().map(|entry| &entry.1).chain(exits).any(|&x| x < 0.0);
    let mut increments = vec![Bounded::default(); exits.len()];
    let mut sums = increments.clone();
    for sweep in 0..sweeps {
        let mut least_ratio = f64::INFINITY;
        let mut greatest_ratio = 0.0f64;
        let mut greatest_share = 0.0f64;
        for (node, sum) in sums.iter_mut().enumerate() {
            let constant = if sweep == 0 { exits[node] } else { 0.0 };
            let mut increment = Bounded { absolute: constant.abs(), signed: constant };
            for &(next, weight) in matrix.get(node as u32) {
                increment.absolute += weight.abs() * increments[next as usize].absolute;
                increment.signed += weight * increments[next as usize].signed;
            }
            let ratio = increment.absolute / increments[node].absolute;
            increments[node] = increment;
            sum.absolute += increment.absolute;
            sum.signed += increment.signed;
            // Both `min` and `max` ignore the quotient of two zeros.
            least_ratio = least_ratio.min(ratio);
            greatest_ratio = greatest_ratio.max(ratio);
            greatest_share = greatest_share.max(increment.absolute / sum.absolute);
        }
        control.tick(matrix.items.len())?;
        if sums.iter().any(|sum| !sum.absolute.is_finite()) {
            break;
        }
        if least_ratio.is_finite() && least_ratio >= 1.0 + NEAR_ONE {
            return Err(divergence());
        }
        // What is still to be added lies between these multiples of the last increment. With signs,
        // only the upper bound holds, and the sweeps go on until it is below the last digit.
        let tail = |ratio: f64| ratio / (1.0 - ratio);
        let least_tail = if has_signs { 0.0 } else { tail(least_ratio.min(greatest_ratio)) };
        let greatest_tail = tail(greatest_ratio);
        let rounding = if has_signs { 1e-16 } else { 2e-15 * (1.0 + greatest_tail) };
        let doubt = greatest_share * (greatest_tail - least_tail);
        if greatest_ratio < 1.0 - NEAR_ONE && doubt <= rounding {
            let rest = if has_signs { 0.0 } else { (least_tail + greatest_tail) / 2.0 };
            let total = |(sum, last): (&Bounded, &Bounded)| sum.signed + rest * last.signed;
            return Ok(Some(sums.iter().zip(&increments).map(total).collect()));
        }
    }
    Ok(None)
}
