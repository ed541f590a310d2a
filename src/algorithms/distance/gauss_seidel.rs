//! The solution of x = A x + b over `r` and `log`, by Gauss-Seidel sweeps.
//!
//! Each sweep maps the last increment by a fixed matrix. Where that is non-negative, the least and
//! the greatest ratio of two successive increments bound all later ones (Collatz and Wielandt). So
//! the rest of the sum is known as soon as the ratios agree, however slowly it converges.

use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;
use crate::failure;
use crate::number::{Float, Number};
use crate::weight::{Addition, Semiring, Value, Weight, Weightset};

/// A cycle whose weight is this near 1 cannot be told from one that diverges.
pub const NEAR_ONE: f64 = 1e-13;
const MOST_SWEEPS: usize = 3000;

type Matrix = Groups<(u32, f64)>;

/// `None` where the weights are of another kind, or the sweeps do not settle the matter.
pub fn iterate(
    ws: &Weightset,
    edges: &[(u32, u32, Weight)],
    exits: &[Weight],
    control: &Control,
) -> Result<Option<Vec<Weight>>> {
    if !ws.addition().rounds() || !matches!(ws.to_number(&ws.one()), Number::Float(_)) {
        return Ok(None);
    }
    let value = |weight: &Weight| Float::of(weight).get();
    let entries =
        || edges.iter().map(|(source, target, weight)| (*source, (*target, value(weight))));
    let mut matrix = Groups::new(exits.len(), entries, control)?;
    let exits = Vec::from_iter(exits.iter().map(value));
    let sums = if ws.addition() == Addition::Exponential {
        logarithmic(&mut matrix, &exits, control)?
    } else {
        solve(&matrix, &exits, control)?
    };
    let sums = sums.filter(|sums| sums.iter().all(|sum| sum.is_finite()));
    Ok(sums.map(|sums| sums.into_iter().map(|sum| Float::new(sum).wrap()).collect()))
}

/// Each sum is taken relative to a good path, so that no exponential leaves the range of doubles.
fn logarithmic(matrix: &mut Matrix, exits: &[f64], control: &Control) -> Result<Option<Vec<f64>>> {
    let mut costs = exits.to_vec();
    for _ in 0..MOST_SWEEPS {
        let mut gain = 0.0f64;
        for node in 0..costs.len() {
            let through = matrix.get(node as u32).iter().map(|&(next, w)| w + costs[next as usize]);
            let best = through.fold(costs[node], f64::min);
            (gain, costs[node]) = (gain.max(costs[node] - best), best);
        }
        control.tick(matrix.items.len())?;
        if gain < 8.0 {
            break;
        }
    }
    for (ends, cost) in matrix.starts.windows(2).zip(&costs) {
        for (next, weight) in &mut matrix.items[ends[0] as usize..ends[1] as usize] {
            *weight = (cost - costs[*next as usize] - *weight).exp();
        }
    }
    let exits = Vec::from_iter(costs.iter().zip(exits).map(|(cost, exit)| (cost - exit).exp()));
    let sums = solve(matrix, &exits, control)?;
    Ok(sums.map(|sums| costs.iter().zip(sums).map(|(cost, sum)| cost - sum.ln()).collect()))
}

fn solve(matrix: &Matrix, exits: &[f64], control: &Control) -> Result<Option<Vec<f64>>> {
    let has_signs = matrix.items.iter().map(|entry| &entry.1).chain(exits).any(|&x| x < 0.0);
    // The first of each pair is for the absolute values, the second for the values.
    let (mut steps, mut sums) = (vec![[0.0; 2]; exits.len()], vec![[0.0; 2]; exits.len()]);
    for sweep in 0..MOST_SWEEPS {
        let (mut least, mut most, mut share) = (f64::INFINITY, 0.0f64, 0.0f64);
        for (node, sum) in sums.iter_mut().enumerate() {
            let mut step = if sweep == 0 { [exits[node].abs(), exits[node]] } else { [0.0; 2] };
            for &(next, weight) in matrix.get(node as u32) {
                let [absolute, signed] = steps[next as usize];
                step = [step[0] + weight.abs() * absolute, step[1] + weight * signed];
            }
            // Both `min` and `max` ignore the quotient of two zeros.
            let ratio = step[0] / std::mem::replace(&mut steps[node], step)[0];
            *sum = [sum[0] + step[0], sum[1] + step[1]];
            (least, most, share) = (least.min(ratio), most.max(ratio), share.max(step[0] / sum[0]));
        }
        control.tick(matrix.items.len())?;
        if sums.iter().any(|sum| !sum[0].is_finite()) {
            break;
        }
        if least.is_finite() && least >= 1.0 - NEAR_ONE {
            return Err(failure!(
                NoStar,
                "the weights of its turns add up to 1 or more, so its star has no value"
            ));
        }
        let [low, high] =
            [if has_signs { 0.0 } else { least.min(most) }, most].map(|r| r / (1.0 - r));
        let noise = if has_signs { 1e-16 } else { 2e-15 * (1.0 + high) };
        if most < 1.0 - NEAR_ONE && share * (high - low) <= noise {
            let rest = if has_signs { 0.0 } else { (low + high) / 2.0 };
            return Ok(Some(
                sums.iter().zip(steps).map(|(sum, step)| sum[1] + rest * step[1]).collect(),
            ));
        }
    }
    Ok(None)
}
