//! Minimization after the weights are pushed, so that states merge when their series are
//! proportional. For a deterministic automaton, no deterministic one is smaller (Mohri, 2000;
//! Eisner, "Simpler and more general minimization for weighted finite-state automata", 2003).
//!
//! Any potential will do that is proportional to the series of its state. The sum of that series is
//! the usual one; the weight of its least word serves where the sum is missing, zero or costly.
//! Cost: that of the sums, and of one quotient.

use super::congruence::lumping;
use super::quotient::certified_merge;
use super::{Algorithm, min_quotient};
use crate::algorithms::distance::sums_to_exit;
use crate::algorithms::graph::{Condensation, is_deterministic};
use crate::algorithms::rewrite::{least_word_weights, reweight};
use crate::algorithms::search::{LOSSY_COST, Nearness, cancelling_cost};
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::{ErrorKind, Result, unless};
use crate::linear::{Certified, Conjugacy, SparseMatrix};
use crate::weight::{Semiring, Structure, Weight};
use crate::{failure, refuse};

/// Exact sums over a larger component cost a cubic elimination, and have huge numbers. An estimate.
/// It changes where the weights of a result stand, and not its series.
const LARGEST_EXACT_COMPONENT: usize = 100;

/// A sum of doubles that is this much smaller than one of its terms has lost six digits by
/// cancellation, and is no divisor. It changes where the weights of a result stand.
const CANCELLATION: f64 = 1e-6;

/// What the paths from each state are divided by.
#[derive(Clone, Copy, PartialEq)]
enum Potentials {
    LeastWords,
    /// The sums, where they are [usable](usable_sums).
    Sums,
    SumsOrLeastWords,
}

impl Potentials {
    fn of(self, automaton: &Automaton, control: &Control) -> Result<Option<Vec<Weight>>> {
        let sums =
            if self == Potentials::LeastWords { None } else { usable_sums(automaton, control)? };
        if sums.is_some() || self == Potentials::Sums {
            return Ok(sums);
        }
        least_word_weights(automaton, control).map(Some)
    }
}

/// The minimal quotient of a trim automaton, once pushed.
pub(super) fn pushed_quotient(
    automaton: &Automaton,
    nearness: Option<Nearness>,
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
    // The least word is cheap, and rounds less than a sum. The sums can then wait for the quotient.
    let can_sums_wait = !ws.facts().has_path_property() && is_deterministic(automaton);
    let first = if can_sums_wait { Potentials::LeastWords } else { Potentials::SumsOrLeastWords };
    let Some((mut pushed, mut steps)) = push_in_range(automaton, first, certify, control)? else {
        return Err(failure!(
            Overflow,
            "underflow or overflow: a pushed weight is beyond the range of doubles; the weightset log holds it"
        ));
    };
    let is_lossy = cancelling_cost(&pushed) > LOSSY_COST;
    if is_lossy {
        // Rounded weights have no certificate, so `steps` is empty here.
        pushed = without_loss(automaton, first, control)?;
    }
    let (mut result, quotient_steps) = match nearness {
        Some(nearness) => {
            let nearness = Nearness { cancelling_cost: cancelling_cost(&pushed), ..nearness };
            certified_merge(&pushed, &lumping(&pushed, nearness, control)?, false, control)?
        }
        None => min_quotient(&pushed, Algorithm::Auto, certify, control)?,
    };
    steps.extend(quotient_steps);
    if can_sums_wait
        && !is_lossy
        && let Some((by_sums, last_steps)) = push_by_sums(&result, certify, control)?
    {
        result = by_sums;
        steps.extend(last_steps);
    }
    Ok((result, steps))
}

/// What stands for a push of `automaton` when that by the `tried` potentials would lose digits.
fn without_loss(automaton: &Automaton, tried: Potentials, control: &Control) -> Result<Automaton> {
    if tried == Potentials::LeastWords
        && let Some((pushed, _)) = push_by_sums(automaton, false, control)?
    {
        return Ok(pushed);
    }
    control.warn(
        "this result may not be the smallest: its weights were not pushed, since large costs of both signs would have \
         taken the digits of the small ones; the weightset zmin is exact"
            .to_owned(),
    );
    Ok(automaton.clone())
}

/// `None` if there are no usable sums, or if they would lose digits.
fn push_by_sums(
    automaton: &Automaton,
    certify: bool,
    control: &Control,
) -> Result<Option<Certified>> {
    let pushed = push_in_range(automaton, Potentials::Sums, certify, control)?;
    Ok(pushed.filter(|(pushed, _)| cancelling_cost(pushed) <= LOSSY_COST))
}

/// [`push_by`] the `potentials` of the automaton, if it has them. Those of doubles may leave their range, as long
/// as the pushed weights do not; if the least words are that far apart, the sums are tried.
fn push_in_range(
    automaton: &Automaton,
    potentials: Potentials,
    certify: bool,
    control: &Control,
) -> Result<Option<Certified>> {
    let push = |automaton: &Automaton, potentials: Potentials| {
        let Some(values) = potentials.of(automaton, control)? else { return Ok(None) };
        push_by(automaton, values, certify, control).map(Some)
    };
    if let Some(pushed) = automaton.within_doubles(control, || push(automaton, potentials))? {
        return Ok(pushed);
    }
    let wide = &automaton.widened(control)?;
    for potentials in [potentials, Potentials::Sums] {
        let Some((pushed, _)) = push(wide, potentials)? else { continue };
        if let Some(narrow) = unless(&[ErrorKind::Overflow], automaton.narrowed(&pushed, control))?
        {
            return Ok(Some((narrow, Vec::new())));
        }
    }
    Ok(None)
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
    let needs_elimination = !facts.has_path_property() && !facts.sums_round;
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
