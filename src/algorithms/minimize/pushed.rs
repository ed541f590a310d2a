//! Minimization after the weights are pushed, so that states merge when their series are
//! proportional. For a deterministic automaton, no deterministic one is smaller (Mohri, 2000;
//! Eisner, "Simpler and more general minimization for weighted finite-state automata", 2003).
//!
//! Any potential will do that is proportional to the series of its state. The sum of that series is
//! the usual one; the weight of its least word serves where the sum is missing, zero or costly.

use std::cell::RefCell;

use super::{Algorithm, min_quotient};
use crate::algorithms::distance::sums_to_exit;
use crate::algorithms::graph::{Condensation, is_deterministic};
use crate::algorithms::rewrite::{least_word_weights, reweight};
use crate::algorithms::search::WeightNumbering;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::{ErrorKind, Result, unless};
use crate::linear::{Certified, Conjugacy, SparseMatrix};
use crate::weight::{Numbers, Semiring, Structure, Weight};
use crate::{failure, refuse};

/// Exact sums over a larger component cost a cubic elimination, and have huge numbers. An estimate.
/// It changes where the weights of a result stand, and not its series.
const LARGEST_EXACT_COMPONENT: usize = 100;

/// A sum of doubles that is this much smaller than one of its terms has lost six digits by
/// cancellation, and is no divisor. It changes where the weights of a result stand.
const CANCELLATION: f64 = 1e-6;

/// The minimal quotient of a trim automaton, once pushed.
pub(super) fn pushed_quotient(
    automaton: &Automaton,
    tolerance: Option<f64>,
    certify: bool,
    control: &Control,
) -> Result<Certified> {
    let ws = automaton.weightset();
    if ws.is_boolean() {
        return min_quotient(automaton, Algorithm::Auto, certify, control);
    }
    if certify && ws.facts().rounds() {
        refuse!("minimize('push') rounds the weights of {}, so it has no certificate", ws.name());
    }
    // The least word is exact and cheap where sums are neither. Those can then wait for the quotient.
    let sums_come_last = !ws.facts().has_path_property() && is_deterministic(automaton);
    let sums = if sums_come_last { None } else { usable_sums(automaton, control)? };
    let potentials = match sums {
        Some(sums) => sums,
        None => least_word_weights(automaton, control)?,
    };
    let (mut pushed, mut steps) = push_by(automaton, potentials, certify, control)?;
    if tolerance.is_some() {
        pushed = snap_weights(&pushed, tolerance, control)?;
    }
    let (result, quotient_steps) = min_quotient(&pushed, Algorithm::Auto, certify, control)?;
    steps.extend(quotient_steps);
    if sums_come_last && let Some(sums) = usable_sums(&result, control)? {
        let (result, last_steps) = push_by(&result, sums, certify, control)?;
        steps.extend(last_steps);
        return Ok((result, steps));
    }
    Ok((result, steps))
}

/// The input is conjugate to the result by the diagonal matrix of the potentials.
fn push_by(
    automaton: &Automaton,
    potentials: Vec<Weight>,
    certify: bool,
    control: &Control,
) -> Result<Certified> {
    let ws = automaton.weightset();
    if potentials.iter().any(|potential| ws.is_zero(potential)) {
        let name = ws.name();
        return Err(failure!(
            Overflow,
            "underflow: the weight of a word is too small for {name}; log holds it"
        ));
    }
    let pushed = reweight(automaton, &potentials, &vec![true; potentials.len()], control)?;
    let mut steps = Vec::new();
    if certify {
        let rows = (0..).zip(potentials).map(|entry| vec![entry]).collect();
        let matrix = SparseMatrix { rows, columns: pushed.state_count() };
        steps.push(Conjugacy { source: automaton.clone(), target: pushed.clone(), matrix });
    }
    Ok((pushed, steps))
}

/// The sum of each state's series, or the weight of its least word where that cancels. `None` if
/// the sums diverge, overflow, or would cost too much.
fn usable_sums(automaton: &Automaton, control: &Control) -> Result<Option<Vec<Weight>>> {
    let ws = automaton.weightset();
    let facts = ws.facts();
    let needs_elimination = !facts.has_path_property() && facts.numbers != Numbers::Doubles;
    let is_large = |members: &[u32]| members.len() > LARGEST_EXACT_COMPONENT;
    if needs_elimination && Condensation::of(automaton, control)?.components().any(is_large) {
        return Ok(None);
    }
    let sums = unless(&[ErrorKind::NoStar, ErrorKind::Overflow], sums_to_exit(automaton, control))?;
    let Some(mut sums) = sums else { return Ok(None) };
    let has_signs = !automaton.weights().all(|weight| ws.is_nonnegative(weight));
    if has_signs || sums.iter().any(|sum| ws.is_zero(sum)) {
        let size = |weight: &Weight| ws.to_number(weight).complex().map_or(0.0, |z| z.norm());
        for (sum, least) in sums.iter_mut().zip(least_word_weights(automaton, control)?) {
            let is_noise =
                facts.structure == Structure::Floating && size(sum) < CANCELLATION * size(&least);
            if ws.is_zero(sum) || is_noise {
                *sum = least;
            }
        }
    }
    Ok(Some(sums))
}

/// Each weight becomes the first one met that is within `tolerance` of it, starting with one.
fn snap_weights(
    automaton: &Automaton,
    tolerance: Option<f64>,
    control: &Control,
) -> Result<Automaton> {
    let ws = automaton.weightset();
    let numbering = RefCell::new(WeightNumbering::new(tolerance));
    let snap = |weight: &Weight| {
        let mut numbering = numbering.borrow_mut();
        let number = numbering.number(ws, weight);
        Ok(numbering.weights()[number as usize].clone())
    };
    snap(&ws.one())?;
    automaton.map_weights(ws.clone(), &snap, control)
}
