//! The solution of x = A x + b over `r` and `log`, by Gauss-Seidel sweeps.
//!
//! Each sweep maps the last increment by a fixed matrix. Where that is non-negative, the least and
//! the greatest ratio of two successive increments bound all later ones (Collatz and Wielandt). So
//! the rest of the sum is known as soon as the ratios agree, however slowly it converges.
//! Cost: O(m) for each sweep.

use super::Edge;
use super::edges::divergence;
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;
use crate::number::Number;
use crate::weight::{NEAR_ONE, Numbers, Semiring, Weight, Weightset};

/// After this many sweeps, elimination takes over. It bounds the time lost, and changes no more
/// than the last digits of a result.
const MOST_SWEEPS: usize = 3000;

/// Rescaling stops once no cost falls by more than this in a sweep: e^8 is far inside the doubles.
const SETTLED_GAIN: f64 = 8.0;

/// For each node, its targets and the weights of the edges to them.
type Matrix = Groups<(u32, f64)>;

/// Whether [`iterate`] works on these weights.
pub(super) fn can_iterate(ws: &Weightset) -> bool {
    ws.facts().sums_round && ws.facts().numbers == Numbers::Doubles
}

/// For each node, the sum over its paths of their weight times the one in `exits` of their end.
/// `None` where the sweeps do not settle the matter.
pub(super) fn iterate(
    ws: &Weightset,
    edges: &[Edge],
    exits: &[Weight],
    control: &Control,
) -> Result<Option<Vec<Weight>>> {
    let value = |weight: &Weight| ws.to_number(weight).float().unwrap_or(f64::NAN);
    let entries = || edges.iter().map(|edge| (edge.source, (edge.target, value(&edge.weight))));
    let mut matrix = Groups::new(exits.len(), entries, control)?;
    let exits = Vec::from_iter(exits.iter().map(value));
    let sums = if ws.facts().is_logarithmic {
        solve_for_costs(&mut matrix, &exits, control)?
    } else {
        solve(&matrix, &exits, control)?
    };
    let Some(sums) = sums.filter(|sums| sums.iter().all(|sum| sum.is_finite())) else {
        return Ok(None);
    };
    sums.into_iter().map(|sum| ws.weight_of(&Number::Float(sum))).collect::<Result<_>>().map(Some)
}

/// [`solve`] for negated logarithms. Each sum is taken relative to the cost of a good path, so
/// that no exponential leaves the range of doubles.
fn solve_for_costs(
    matrix: &mut Matrix,
    exits: &[f64],
    control: &Control,
) -> Result<Option<Vec<f64>>> {
    let mut costs = exits.to_vec();
    for _ in 0..MOST_SWEEPS {
        let mut gain = 0.0f64;
        for node in 0..costs.len() {
            let through = matrix.get(node as u32).iter().map(|&(next, w)| w + costs[next as usize]);
            let best = through.fold(costs[node], f64::min);
            gain = gain.max(costs[node] - best);
            costs[node] = best;
        }
        control.tick(matrix.items.len())?;
        if gain < SETTLED_GAIN {
            break;
        }
    }
    for (node, cost) in (0..).zip(&costs) {
        let row = matrix.range(node);
        for (next, weight) in &mut matrix.items[row] {
            *weight = (cost - costs[*next as usize] - *weight).exp();
        }
    }
    let exits = Vec::from_iter(costs.iter().zip(exits).map(|(cost, exit)| (cost - exit).exp()));
    let sums = solve(matrix, &exits, control)?;
    Ok(sums.map(|sums| costs.iter().zip(sums).map(|(cost, sum)| cost - sum.ln()).collect()))
}

/// A number, and the same computed from the absolute values of the weights, which decides convergence.
#[derive(Clone, Copy, Default)]
struct Bounded {
    absolute: f64,
    signed: f64,
}

fn solve(matrix: &Matrix, exits: &[f64], control: &Control) -> Result<Option<Vec<f64>>> {
    let has_signs = matrix.items.iter().map(|entry| &entry.1).chain(exits).any(|&x| x < 0.0);
    let mut increments = vec![Bounded::default(); exits.len()];
    let mut sums = increments.clone();
    for sweep in 0..MOST_SWEEPS {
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
        if least_ratio.is_finite() && least_ratio >= 1.0 - NEAR_ONE {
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
