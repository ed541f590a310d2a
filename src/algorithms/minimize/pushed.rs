//! Minimization after the weights are pushed: states merge when their futures are proportional.
//! For a deterministic automaton, no deterministic one is smaller (Mohri; Eisner).

use super::minimal::useful_part;
use super::{Algorithm, min_quotient, minimize};
use crate::algorithms::distance::future_weights;
use crate::algorithms::graph::{Condensation, is_deterministic};
use crate::algorithms::rewrite::{least_word_weights, reweight};
use crate::algorithms::search::{Nearby, tolerance_of};
use crate::automaton::Automaton;
use crate::bail;
use crate::control::Control;
use crate::error::{ErrorKind, Result};
use crate::linear::{Certified, Conjugacy, SparseMatrix};
use crate::number::Number;
use crate::weight::{Addition, Semiring, Structure, Weight};

/// Exact sums over a larger component cost a cubic elimination, and have huge numbers.
const LARGEST_EXACT_COMPONENT: usize = 100;

pub fn minimize_pushed(
    automaton: &Automaton,
    tolerance: Option<f64>,
    certify: bool,
    control: &Control,
) -> Result<Certified> {
    let (ws, tolerance) = (automaton.weightset(), tolerance_of(automaton, tolerance, true)?);
    let has_costs = ws.is_tropical() || ws.addition() == Addition::Exponential;
    if ws.is_boolean() {
        return minimize(automaton, Algorithm::Auto, certify, control);
    }
    if !has_costs && matches!(ws.facts().structure, Structure::Semiring | Structure::Integers) {
        bail!(
            "minimize('push') must divide weights, which {} cannot: convert to q, or use 'auto'",
            ws.name()
        );
    }
    if certify && matches!(ws.to_number(&ws.one()), Number::Float(_) | Number::Complex(_)) {
        bail!("minimize('push') rounds the weights of {}, so it has no certificate", ws.name());
    }
    let push = |steps: &mut Vec<Conjugacy>, automaton: &Automaton, potentials: Vec<Weight>| {
        if potentials.iter().any(|potential| ws.is_zero(potential)) {
            bail!("underflow: the weight of a word is too small for {}; log holds it", ws.name());
        }
        let pushed = reweight(automaton, &potentials, &vec![true; potentials.len()], control)?;
        if certify {
            let rows = (0..).zip(potentials).map(|entry| vec![entry]).collect();
            let matrix = SparseMatrix { rows, columns: pushed.state_count() };
            steps.push(Conjugacy { source: automaton.clone(), target: pushed.clone(), matrix });
        }
        Ok(pushed)
    };
    let (trimmed, mut steps) = useful_part(automaton, certify, control)?;
    // The least word is exact and cheap where sums are neither: they can wait for the quotient.
    let waits = !ws.is_tropical() && is_deterministic(&trimmed);
    let sums = if waits { None } else { sums(&trimmed, control)? };
    let pushed = push(
        &mut steps,
        &trimmed,
        sums.map_or_else(|| least_word_weights(&trimmed, control), Ok)?,
    )?;
    let snapped =
        tolerance.map_or(Ok(pushed.clone()), |tolerance| snapped(&pushed, tolerance, control))?;
    let (result, last) = min_quotient(&snapped, Algorithm::Auto, certify, control)?;
    steps.extend(last);
    let result = match waits.then(|| self::sums(&result, control)).transpose()?.flatten() {
        Some(sums) => push(&mut steps, &result, sums)?,
        None => result,
    };
    Ok((result, steps))
}

/// The sum of each state's future, or the weight of its least word where that cancels. `None` if
/// the sums diverge.
fn sums(automaton: &Automaton, control: &Control) -> Result<Option<Vec<Weight>>> {
    let ws = automaton.weightset();
    let is_large = |members: &[u32]| members.len() > LARGEST_EXACT_COMPONENT;
    let is_iterated = ws.is_tropical() || matches!(ws.to_number(&ws.one()), Number::Float(_));
    if !is_iterated && Condensation::of(automaton, control)?.components().any(is_large) {
        return Ok(None);
    }
    let mut sums = match future_weights(automaton, control) {
        Err(error) if error.kind() == ErrorKind::NoStar => return Ok(None),
        sums => sums?,
    };
    let has_signs = automaton.weights().any(|weight| ws.absolute(weight) != *weight);
    if has_signs || sums.iter().any(|sum| ws.is_zero(sum)) {
        let size = |weight: &Weight| ws.to_number(weight).complex().map_or(0.0, |z| z.norm());
        for (sum, least) in sums.iter_mut().zip(least_word_weights(automaton, control)?) {
            if ws.is_zero(sum)
                || (ws.addition() == Addition::Rounded && size(sum) < 1e-6 * size(&least))
            {
                *sum = least;
            }
        }
    }
    Ok(Some(sums))
}

/// Each weight becomes the first one met that is within `tolerance` of it.
fn snapped(automaton: &Automaton, tolerance: f64, control: &Control) -> Result<Automaton> {
    let (ws, table) = (automaton.weightset(), automaton.weight_table());
    let nearby = std::cell::RefCell::new((Nearby::new(tolerance), Vec::new()));
    let snap = |weight: &Weight| {
        let (nearby, known) = &mut *nearby.borrow_mut();
        let number = nearby.number(ws, weight, known.len() as u32) as usize;
        known.extend((number == known.len()).then(|| weight.clone()));
        Ok(known[number].clone())
    };
    snap(&table[1])?;
    automaton.map_weights(ws.clone(), &snap, control)
}
