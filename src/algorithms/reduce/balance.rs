//! Scales for the states of a floating-point automaton, by least squares on the logarithms of
//! its weights (Curtis and Reid). Once scaled, the weights of each label are as alike as they
//! can be, whatever scale each state or label had at first.

use crate::control::Control;
use crate::error::Result;

/// The source, label and target of a weight, and its logarithm.
type Size = ((usize, usize, usize), f64);

/// The `x` that, with a `c` for each label, minimises the sum of the squares of
/// `size + x[target] - x[source] + c[label]`, by conjugate gradients on the normal equations.
pub(super) fn balancing_exponents(
    sizes: &[Size],
    states: usize,
    labels: usize,
    control: &Control,
) -> Result<Vec<f64>> {
    let spread = |value: &dyn Fn(&Size) -> f64| {
        let mut sums = vec![0.0; states + labels];
        for size @ ((source, label, target), _) in sizes {
            let value = value(size);
            sums[*target] += value;
            sums[*source] -= value;
            sums[states + label] += value;
        }
        sums
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut solution = vec![0.0; states + labels];
    let mut residual = spread(&|(_, size)| -size);
    let (mut direction, mut error) = (residual.clone(), dot(&residual, &residual));
    for _ in 0..2 * solution.len() {
        if error < 1e-4 {
            break;
        }
        control.tick(sizes.len())?;
        let image = spread(&|((source, label, target), _)| {
            direction[*target] - direction[*source] + direction[states + label]
        });
        let step = error / dot(&direction, &image);
        solution.iter_mut().zip(&direction).for_each(|(x, d)| *x += step * d);
        residual.iter_mut().zip(&image).for_each(|(r, y)| *r -= step * y);
        let previous = std::mem::replace(&mut error, dot(&residual, &residual));
        direction.iter_mut().zip(&residual).for_each(|(d, r)| *d = r + error / previous * *d);
    }
    solution.truncate(states);
    Ok(solution)
}
