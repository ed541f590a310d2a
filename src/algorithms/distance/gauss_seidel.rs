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
use crate::linear::floating::{Matrix, Scalar, inner};

/// Ratios this near 1 are left to elimination: the rest of the sum would lose as many digits.
const NEAR_ONE: f64 = 1e-5;

/// The matrix is dense if at least one entry in so many is an edge. It changes the last digits of a sum.
const DENSE_FILL: usize = 8;

/// The matrix A.
pub(super) enum Rows {
    /// For each node, its targets and the weights of the edges to them.
    Sparse(Groups<(u32, f64)>),
    /// Only for weights that are not negative.
    Dense(Matrix<f64>),
}

/// A number, and the same computed from the absolute values of the weights, which decides convergence.
#[derive(Clone, Copy, Default)]
struct Bounded {
    absolute: f64,
    signed: f64,
}

impl Rows {
    /// Of the real parts of these `edges`.
    pub fn new<S: Scalar>(
        nodes: usize,
        edges: &[(u32, u32, S)],
        control: &Control,
    ) -> Result<Rows> {
        if nodes * nodes > DENSE_FILL * edges.len() || edges.iter().any(|edge| edge.2.real() < 0.0)
        {
            let entries = || edges.iter().map(|&(p, q, weight)| (p, (q, weight.real())));
            return Groups::new(nodes, entries, control).map(Rows::Sparse);
        }
        let mut matrix = Matrix::zeros(nodes, nodes, control)?;
        for &(source, target, weight) in edges {
            matrix.entries[source as usize * nodes + target as usize] += weight.real();
        }
        Ok(Rows::Dense(matrix))
    }

    /// Whether some node is as far from the first as it would be on a grid, half the root of their number.
    /// Such a graph mixes slowly, and has small separators, so that elimination suits it.
    pub fn is_wide(&self) -> bool {
        let Rows::Sparse(rows) = self else { return false };
        let mut is_met = vec![false; rows.key_count()];
        let mut frontier = vec![0];
        for _ in 0..(rows.key_count().isqrt() / 2).max(32) {
            let targets = frontier.iter().flat_map(|&node| rows.get(node)).map(|entry| entry.0);
            frontier = targets
                .filter(|&node| !std::mem::replace(&mut is_met[node as usize], true))
                .collect();
        }
        !frontier.is_empty()
    }

    /// The product of the row of `node` by the increments. Without signs, `signed` is empty.
    #[inline]
    fn product(&self, node: usize, absolute: &[f64], signed: &[f64]) -> Bounded {
        let mut sum = Bounded::default();
        match self {
            Rows::Dense(matrix) => {
                sum.absolute = inner(matrix.row(node), absolute);
                sum.signed = inner(&matrix.row(node)[..signed.len()], signed);
            }
            Rows::Sparse(rows) => {
                for &(next, weight) in rows.get(node as u32) {
                    sum.absolute += weight.abs() * absolute[next as usize];
                    sum.signed += weight * signed.get(next as usize).unwrap_or(&0.0);
                }
            }
        }
        sum
    }

    /// For each node, the sum over its paths of their weight times the one in `exits` of their end. `None`
    /// where so many `sweeps` do not settle the matter.
    pub fn iterate(
        &self,
        exits: &[f64],
        sweeps: usize,
        control: &Control,
    ) -> Result<Option<Vec<f64>>> {
        let (work, has_negative_edge) = match self {
            Rows::Dense(matrix) => (matrix.entries.len() / 8, false),
            Rows::Sparse(rows) => (rows.items.len(), rows.items.iter().any(|entry| entry.1 < 0.0)),
        };
        let has_signs = has_negative_edge || exits.iter().any(|&exit| exit < 0.0);
        // The last increment of each node.
        let mut absolute = vec![0.0; exits.len()];
        let mut signed = vec![0.0; if has_signs { exits.len() } else { 0 }];
        let mut sums = vec![Bounded::default(); exits.len()];
        for sweep in 0..sweeps {
            let mut least_ratio = f64::INFINITY;
            let mut greatest_ratio = 0.0f64;
            let mut greatest_share = 0.0f64;
            for (node, sum) in sums.iter_mut().enumerate() {
                let constant = if sweep == 0 { exits[node] } else { 0.0 };
                let product = self.product(node, &absolute, &signed);
                let increment = constant.abs() + product.absolute;
                let ratio = increment / absolute[node];
                absolute[node] = increment;
                sum.absolute += increment;
                if has_signs {
                    signed[node] = constant + product.signed;
                    sum.signed += signed[node];
                }
                // Both `min` and `max` ignore the quotient of two zeros.
                least_ratio = least_ratio.min(ratio);
                greatest_ratio = greatest_ratio.max(ratio);
                greatest_share = greatest_share.max(increment / sum.absolute);
            }
            control.tick(work)?;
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
                let rest = (least_tail + greatest_tail) / 2.0;
                let total = |(sum, last): (&Bounded, &f64)| {
                    if has_signs { sum.signed } else { sum.absolute + rest * last }
                };
                return Ok(Some(sums.iter().zip(&absolute).map(total).collect()));
            }
        }
        Ok(None)
    }
}
