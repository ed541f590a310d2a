//! The sum of a series on one label, by squaring its matrix.

use super::balance::{Units, balance};
use super::matrix::{Matrix, Right};
use super::model::Model;
use super::scalar::{Scalar, inner, norm};
use crate::control::Control;
use crate::error::Result;

/// Past 2^40 terms, rounding errors could decide whether the powers vanish.
const SQUARINGS: usize = 40;

/// The limit of the sums over the words of length at most n, if the powers of the sum of the
/// matrices tend to zero. `model` has one label at most.
pub fn sum_by_length<S: Scalar>(model: &Model<S>, control: &Control) -> Result<Option<S>> {
    let states = model.states();
    if states == 0 {
        return Ok(Some(S::ZERO));
    }
    let (model, scales) = balance(model, Units::States, control)?;
    let mut power = Matrix::zeros(states, states, control)?;
    for run in &model.runs {
        let factor = S::ONE.shifted(-scales.labels[run.label as usize]);
        model.add_run(power.row_mut(run.source as usize), factor, run);
    }
    // With `power` the m-th power, `sum` is the initial vector times the first m.
    let mut sum = Matrix { entries: model.initial.clone(), width: states };
    for _ in 0..=SQUARINGS {
        let size = norm(&power.entries);
        if size < 1e-30 {
            let finals = Vec::from_iter(model.finals.iter().map(|weight| weight.conjugate()));
            let shift: i64 = scales.labels[model.labels..].iter().sum();
            return Ok(Some(inner(&sum.entries, &finals).shifted(-shift)));
        } else if !size.is_finite() {
            break;
        }
        sum.add_product(1.0, &sum.clone(), &power, Right::Plain, control)?;
        power = power.times(&power, Right::Plain, control)?;
    }
    Ok(None)
}
