//! Random words of one length, each as likely as its weight, by the recursive method.
//!
//! For each state and each length, the weights of its paths of that length to the exit are summed.
//! A word is then drawn letter by letter, each transition in proportion to what it leads to. Odds
//! are kept as logarithms, which no length overflows. Cost: O(m) for each letter of the length.

use std::ops::Range;

use super::lengths::counting_series;
use crate::algorithms::graph::{Condensation, is_acyclic_on};
use crate::algorithms::rewrite::{keeps_empty_transitions, letterize};
use crate::algorithms::search::spell;
use crate::automaton::{Automaton, StateId, Transition};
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

/// The odds of some consecutive states.
struct Layer {
    first: StateId,
    odds: Vec<f64>,
}

impl Layer {
    fn get(&self, state: StateId) -> f64 {
        self.odds[(state - self.first) as usize]
    }
}

/// For each number of letters up to `length`, a range with the states that so many reach. In a lattice
/// it is one layer, so the table stays linear.
fn states_by_step(
    series: &Automaton,
    length: usize,
    control: &Control,
) -> Result<Vec<Range<StateId>>> {
    let span = |states: &mut dyn Iterator<Item = StateId>| {
        states
            .map(|state| state..state + 1)
            .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
            .unwrap_or(0..0)
    };
    let mut ranges = vec![span(&mut series.initial_states().iter().copied())];
    let mut entries = 0;
    for step in 0..length {
        let states = ranges[step].clone();
        entries += 10 + 2 * states.len();
        control.check(Limit::MatrixEntries, entries)?;
        if step > 0 && ranges[step - 1] == states {
            ranges.push(states);
            continue;
        }
        control.tick(16 * states.len())?;
        ranges.push(span(&mut states.flat_map(|state| series.out(state)).map(|arc| arc.target)));
    }
    Ok(ranges)
}

/// `count` words of this `length`, drawn independently.
pub fn sample(
    automaton: &Automaton,
    length: usize,
    count: usize,
    seed: u64,
    control: &Control,
) -> Result<Vec<Label>> {
    let keeps_empty = keeps_empty_transitions(automaton)
        && !automaton.weightset().is_boolean()
        && automaton.labelset().is_in_step()
        && automaton.is_nonnegative()
        && !automaton.label_use().has_other
        && is_acyclic_on(automaton, &Label::is_empty, control)?;
    let series = if keeps_empty {
        letterize(automaton, control)?
    } else {
        counting_series(automaton, "sample", control)?
    };
    let ws = series.weightset();
    let are_costs = match ws.facts().ordered_sum() {
        Some(OrderedSum::IsLighter) if ws.facts().is_logarithmic => true,
        Some(OrderedSum::IsHeavier) if series.is_nonnegative() => false,
        _ => refuse!(
            "sample needs weights that are odds, which add up: b, log, or z, q or r with no negative weight; these are of {}",
            ws.name()
        ),
    };

    control.check(Limit::ExpressionSize, count.max(1).saturating_mul(length.saturating_add(1)))?;
    let log_odds = |weight: &Weight| {
        let number = ws.to_number(weight);
        if are_costs { number.float().map(|cost| -cost) } else { Ok(number.ln_abs()) }
    };
    let weights = series.weight_table().iter().map(log_odds).collect::<Result<Vec<_>>>()?;
    let is_empty = Vec::from_iter(series.labels().iter().map(Label::is_empty));
    // The odds of each transition of `state` and then of stopping, given those of the states at this length and the one below.
    let choices = |state: StateId, own: &Layer, rest: Option<&Layer>, odds: &mut Vec<f64>| {
        let through = |arc: &Transition| {
            let layer = if is_empty[arc.label.index()] { Some(own) } else { rest };
            layer.map_or(f64::NEG_INFINITY, |layer| {
                weights[arc.weight.index()] + layer.get(arc.target)
            })
        };
        odds.clear();
        odds.extend(series.out(state).iter().map(through));
        odds.extend(rest.is_none().then(|| weights[series.final_id(state).index()]));
    };
    let mut odds = Vec::new();
    let mut ranges = states_by_step(&series, if keeps_empty { 0 } else { length }, control)?;
    // The states that empty transitions enter come before those that they leave.
    let mut order = Vec::new();
    if keeps_empty {
        control
            .check(Limit::MatrixEntries, (2 * series.state_count()).saturating_mul(length + 1))?;
        ranges = vec![series.states(); length + 1];
        order = Condensation::of_part(&series, &Label::is_empty, control)?.members.items;
    }

    // By length, then by state.
    let mut to_exit = Vec::<Layer>::new();
    for states in ranges.into_iter().rev() {
        let mut layer = Layer { first: states.start, odds: vec![0.0; states.len()] };
        for (place, state) in states.enumerate() {
            let state = order.get(place).copied().unwrap_or(state);
            control.tick(4 * series.out(state).len())?;
            choices(state, &layer, to_exit.last(), &mut odds);
            layer.odds[(state - layer.first) as usize] = log_sum(odds.iter().copied());
        }
        to_exit.push(layer);
    }
    let mut starts = Vec::new();
    for (state, weight) in series.initial() {
        starts.push(log_odds(weight)? + to_exit[length].get(*state));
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
        while let left @ 1.. = length - path.len() {
            control.tick(8 * series.out(state).len())?;
            choices(state, &to_exit[left], Some(&to_exit[left - 1]), &mut odds);
            let arc = series.out(state)[draw(odds.iter().copied(), &mut generator)];
            if !is_empty[arc.label.index()] {
                path.push(arc.label);
            }
            state = arc.target;
        }
        words.push(spell(&path, series.labels()));
    }
    Ok(words)
}
