//! Random words of one length, each as likely as its weight. The futures of the states are summed
//! for each length, as logarithms, which no length overflows. Cost: O(m) for each letter of the length.

use super::has_usual_order;
use super::lengths::counted;
use crate::algorithms::construct::Dice;
use crate::automaton::{Automaton, StateId, Transition};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::limits::Limit;
use crate::weight::{Addition, Semiring, Weight};
use crate::{bail, refuse};

/// The logarithm of the sum of the exponentials.
fn log_sum(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    let greatest = terms.clone().fold(f64::NEG_INFINITY, f64::max);
    if greatest.is_finite() {
        greatest + terms.map(|term| (term - greatest).exp()).sum::<f64>().ln()
    } else {
        greatest
    }
}

/// The index of one of `terms`, which are logarithms of odds.
fn draw(terms: impl Iterator<Item = f64> + Clone, dice: &mut Dice) -> usize {
    let (total, mut left, mut chosen) = (log_sum(terms.clone()), dice.fraction(), 0);
    for (index, term) in terms.enumerate().filter(|(_, term)| term.is_finite()) {
        if left >= 0.0 {
            (chosen, left) = (index, left - (term - total).exp());
        }
    }
    chosen
}

pub fn sample(
    automaton: &Automaton,
    length: usize,
    count: usize,
    seed: u64,
    control: &Control,
) -> Result<Vec<Label>> {
    let series = counted(automaton, "sample", control)?;
    let (ws, is_log) = (series.weightset(), series.weightset().addition() == Addition::Exponential);
    let are_odds =
        has_usual_order(&series) && series.weights().all(|weight| ws.absolute(weight) == *weight);
    if !is_log && !are_odds {
        refuse!(
            "sample needs weights that are odds: b, log, or z, q or r with no negative weight; these are of {}",
            ws.name()
        );
    }
    control.check(
        Limit::MatrixEntries,
        length.saturating_add(1).saturating_mul(6 + 2 * series.state_count()),
    )?;
    control.check(Limit::ExpressionSize, count.saturating_mul(length + 1))?;
    let logarithm = |weight: &Weight| {
        ws.to_number(weight).float().map(|value| if is_log { -value } else { value.ln() })
    };
    let weights = series.weight_table().iter().map(logarithm).collect::<Result<Vec<_>>>()?;
    let entries = series
        .initial()
        .iter()
        .map(|(state, weight)| Ok((*state, logarithm(weight)?)))
        .collect::<Result<Vec<_>>>()?;
    let through = |arc: &Transition, futures: &[f64]| {
        weights[arc.weight.index()] + futures[arc.target as usize]
    };
    let mut futures =
        vec![Vec::from_iter(series.states().map(|state| weights[series.final_id(state).index()]))];
    for shorter in 0..length {
        control.tick(4 * series.arcs().len())?;
        let future = |state: StateId| {
            log_sum(series.out(state).iter().map(|arc| through(arc, &futures[shorter])))
        };
        futures.push(series.states().map(future).collect());
    }
    let (starts, mut dice) = (
        entries.iter().map(|&(state, weight)| weight + futures[length][state as usize]),
        Dice::new(seed),
    );
    if !log_sum(starts.clone()).is_finite() {
        bail!("there is no word of length {length} to draw");
    }
    let word = |_| {
        let (mut state, mut word) = (entries[draw(starts.clone(), &mut dice)].0, Vec::new());
        for futures in futures[..length].iter().rev() {
            control.tick(8 * series.out(state).len())?;
            let arc = series.out(state)
                [draw(series.out(state).iter().map(|arc| through(arc, futures)), &mut dice)];
            word.extend(series.label(arc.label).0.iter().cloned());
            state = arc.target;
        }
        control.tick(8).map(|()| Label::from_iter(word))
    };
    (0..count).map(word).collect()
}
