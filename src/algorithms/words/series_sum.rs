//! The sum of the weights of all words.
//!
//! It is the sum over all paths, where that converges absolutely. Numbers with signs may converge
//! only length by length. Over Q that sum is then the generating function at 1, provided that all
//! its poles lie outside the unit disc; over doubles it is found by squaring the matrix.
//! Cost: linear if there is no cycle, and else cubic in the largest component; by lengths, cubic in the states.

use super::lengths::{on_one_letter, rational_function};
use crate::algorithms::distance::total_weight;
use crate::algorithms::graph::{is_acyclic, trim};
use crate::algorithms::reduce::reduced;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;
use crate::error::{ErrorKind, unless};
use crate::fast_path::FastPath;
use crate::linear::floating::{Model, Scalar, sum_by_length};
use crate::linear::recurrence;
use crate::number::{Number, Rational};
use crate::weight::Value;
use crate::weight::{Semiring, Weight};
use crate::{failure, on_doubles};

/// Between these numbers of states, and past this many transitions for each, squaring a matrix of
/// doubles is tried first: eliminating its states would fill it in. They are estimates, and decide
/// only how the sum is rounded.
const DENSE_STATES: std::ops::RangeInclusive<usize> = 32..=1000;
const DENSE_DEGREE: usize = 8;

/// That sum. Where weights have signs, it is the limit of the sums over the words up to a length.
pub fn weight_series(automaton: &Automaton, control: &Control) -> Result<Weight> {
    match automaton.within_doubles(control, || sum_as_it_is(automaton, control))? {
        Some(sum) => Ok(sum),
        None => automaton.narrowed_weight(&sum_as_it_is(&automaton.widened(control)?, control)?),
    }
}

fn sum_as_it_is(automaton: &Automaton, control: &Control) -> Result<Weight> {
    let ws = automaton.weightset();
    if !ws.factors().is_empty() {
        let sum = |index| weight_series(&automaton.component(index, control)?, control);
        return Ok((0..ws.factors().len()).map(sum).collect::<Result<Vec<_>>>()?.wrap());
    }
    let automaton = trim(automaton, control)?;
    if !ws.facts().sums_are_idempotent {
        automaton.require_named_letters("a sum over all words")?;
    }
    if !ws.facts().is_numeric() || automaton.is_nonnegative() {
        return total_weight(&automaton, control);
    }
    let is_dense = DENSE_STATES.contains(&automaton.state_count())
        && automaton.arcs().len() > DENSE_DEGREE * automaton.state_count();
    if !(ws.facts().rounds() && is_dense && control.takes(FastPath::DenseSeriesSum)) {
        // The absolute values may diverge or overflow where the weights themselves cancel.
        let by_paths = total_weight(&automaton, control);
        if let Some(sum) = unless(&[ErrorKind::NoStar, ErrorKind::Overflow], by_paths)? {
            return Ok(sum);
        }
    }
    let series = on_one_letter(&automaton, control)?;
    let limit = if ws.facts().rounds() {
        on_doubles!(ws, rounded_limit(&series, control))?
    } else {
        exact_limit(&series, control)?
    };
    match limit {
        Some(limit) => ws.check(&limit, &control.limits).map(|()| limit),
        None if is_acyclic(&series, control)? => {
            Err(failure!(Overflow, "overflow: the sum over all words left the range of doubles"))
        }
        None => Err(failure!(
            NoStar,
            "the sum over all words does not exist: those up to a length do not converge"
        )),
    }
}

fn rounded_limit<S: Scalar>(series: &Automaton, control: &Control) -> Result<Option<Weight>> {
    let sum = |series: &Automaton| sum_by_length(&Model::<S>::of(series, control)?, control);
    if let Some(limit) = sum(series)? {
        return Ok(Some(limit.weight()));
    }
    // What diverges may be a part that cancels.
    Ok(sum(&reduced(series, control)?)?.map(S::weight))
}

fn exact_limit(series: &Automaton, control: &Control) -> Result<Option<Weight>> {
    let [numerator, denominator] = rational_function(series, control)?;
    if !recurrence::has_roots_outside_disc(&denominator, control)? {
        return Ok(None);
    }
    let at_one = |polynomial: &[Rational]| polynomial.iter().fold(Rational::ZERO, |a, b| &a + b);
    let limit = &at_one(&numerator) * &at_one(&denominator).inverse();
    series.weightset().convert(&Number::Exact(limit)).map(Some)
}
