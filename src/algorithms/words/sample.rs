//! Random words of one length, each as likely as its weight, by the recursive method.
//!
//! For each state and each length, the weights of its paths of that length to the exit are summed.
//! A word is then drawn letter by letter, each transition in proportion to what it leads to. Odds
//! are kept as logarithms, which no length overflows. Cost: O(m) for each letter of the length.

use super::lengths::counting_series;
use crate::algorithms::search::spell;
use crate::automaton::{Automaton, Transition};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::limits::Limit;
use crate::random::Generator;
use crate::weight::{OrderedSum, Semiring, Weight};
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
fn draw(terms: impl Iterator<Item = f64> + Clone, generator: &mut Generator) -> usize {
    let total = log_sum(terms.clone());
    let mut left = generator.fraction();
    // If rounding leaves something over, the last possible term takes it.
    let mut chosen = 0;
    for (index, term) in terms.enumerate().filter(|(_, term)| term.is_finite()) {
        chosen = index;
        left -= (term - total).exp();
        if left < 0.0 {
            break;
        }
    }
    chosen
}

/// `count` words of this `length`, drawn independently.
pub fn sample(
    automaton: &Automaton,
    length: usize,
    count: usize,
    seed: u64,
    control: &Control,
) -> Result<Vec<Label>> {
    let series = counting_series(automaton, "sample", control)?;
    let ws = series.weightset();
    let are_costs = match ws.facts().ordered_sum() {
        Some(OrderedSum::IsLighter) if ws.facts().is_logarithmic => true,
        Some(OrderedSum::IsHeavier) if series.is_nonnegative() => false,
        _ => refuse!(
            "sample needs weights that are odds, which add up: b, log, or z, q or r with no negative weight; these are of {}",
            ws.name()
        ),
    };
    let table_size = length.saturating_add(1).saturating_mul(6 + 2 * series.state_count());
    control.check(Limit::MatrixEntries, table_size)?;
    control.check(Limit::ExpressionSize, count.saturating_mul(length + 1))?;
    let log_odds = |weight: &Weight| {
        let number = ws.to_number(weight);
        if are_costs { number.float().map(|cost| -cost) } else { Ok(number.ln_abs()) }
    };
    let weights = series.weight_table().iter().map(log_odds).collect::<Result<Vec<_>>>()?;
    let through =
        |arc: &Transition, rest: &[f64]| weights[arc.weight.index()] + rest[arc.target as usize];

    // By length, then by state.
    let mut to_exit =
        vec![Vec::from_iter(series.states().map(|state| weights[series.final_id(state).index()]))];
    for shorter in 0..length {
        control.tick(4 * series.arcs().len())?;
        let from =
            |state| log_sum(series.out(state).iter().map(|arc| through(arc, &to_exit[shorter])));
        to_exit.push(series.states().map(from).collect());
    }
    let mut starts = Vec::new();
    for (state, weight) in series.initial() {
        starts.push(log_odds(weight)? + to_exit[length][*state as usize]);
    }
    if !log_sum(starts.iter().copied()).is_finite() {
        bail!("there is no word of length {length} to draw");
    }

    let mut generator = Generator::new(seed);
    let mut words = Vec::new();
    for _ in 0..count {
        control.tick(8)?;
        let mut state = series.initial_states()[draw(starts.iter().copied(), &mut generator)];
        let mut path = Vec::with_capacity(length);
        for rest in to_exit[..length].iter().rev() {
            let arcs = series.out(state);
            control.tick(8 * arcs.len())?;
            let arc = arcs[draw(arcs.iter().map(|arc| through(arc, rest)), &mut generator)];
            path.push(arc.label);
            state = arc.target;
        }
        words.push(spell(&path, series.labels()));
    }
    Ok(words)
}
