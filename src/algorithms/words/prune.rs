//! Beam pruning: what lies on no path near the best one goes. Cost: two searches for lightest paths.

use super::likelihood::{log_odds, require_odds};
use crate::algorithms::distance::lightest_to_exit;
use crate::algorithms::graph::trim;
use crate::automaton::{Automaton, Builder};
use crate::control::Control;
use crate::error::Result;
use crate::number::{Float, Number};
use crate::weight::{Semiring, TropicalReals, Value, Weight, Weightset};
use crate::{bail, failure, refuse};

/// A path whose cost exceeds the bound by this part of the costs at hand is kept: sums round.
const ROUNDING: f64 = 1e-12;

/// The transitions, initial and final weights of the paths that cost at most `beam` more than the best. The
/// cost of a probability is the opposite of its natural logarithm.
pub fn prune(automaton: &Automaton, beam: f64, control: &Control) -> Result<Automaton> {
    let ws = automaton.weightset();
    require_odds(ws, "prune")?;
    if beam.is_nan() || beam < 0.0 {
        bail!("the beam must be at least 0, not {beam}");
    }
    let automaton = &trim(automaton, control)?;
    if !automaton.is_nonnegative() {
        refuse!("prune needs weights that are not negative");
    }
    let cost = |weight: &Weight| -log_odds(ws, weight);
    let is_exact = ws.facts().is_logarithmic && !ws.facts().rounds();
    let costs = if is_exact {
        automaton.clone()
    } else {
        automaton.map_weights(
            Weightset::new(TropicalReals),
            &|weight| Ok(Float::new(cost(weight)).wrap()),
            control,
        )?
    };
    let scale = costs.weightset();
    let distances = |automaton: &Automaton| {
        let Some(distances) = lightest_to_exit(automaton, control)? else {
            return Err(failure!(
                NoStar,
                "there is no best path: a cycle improves the weight at every turn"
            ));
        };
        Ok(Vec::from_iter(
            distances.into_iter().map(|best| best.map_or_else(|| scale.zero(), |best| best.weight)),
        ))
    };
    let ahead = distances(&costs)?;
    let behind = distances(&costs.transpose(control)?)?;
    let best = costs.initial().iter().fold(scale.zero(), |best, (state, weight)| {
        scale.add(&best, &scale.mul(weight, &ahead[*state as usize]))
    });
    // Integer costs are subtracted before they become doubles, so that large ones keep their differences.
    let is_near = |parts: [&Weight; 3]| {
        let total = scale.mul(&scale.mul(parts[0], parts[1]), parts[2]);
        let size = |weight: &Weight| Number::float(&scale.to_number(weight)).map_or(0.0, f64::abs);
        let slack = if is_exact { 0.0 } else { ROUNDING * parts.map(size).iter().sum::<f64>() };
        scale
            .left_divide(&best, &total)
            .is_some_and(|excess| -log_odds(scale, &excess) <= beam + slack)
    };

    let one = &scale.one();
    let mut builder = Builder::like(automaton, control);
    builder.add_states(automaton.state_count())?;
    for ((state, weight), (_, cost)) in automaton.initial().iter().zip(costs.initial()) {
        if is_near([one, cost, &ahead[*state as usize]]) {
            builder.add_initial(*state, weight.clone());
        }
    }
    for ((source, arc), costed) in automaton.transitions().zip(costs.arcs()) {
        control.tick(16)?;
        if is_near([
            &behind[source as usize],
            costs.weight(costed.weight),
            &ahead[arc.target as usize],
        ]) {
            builder.link(source, arc.label, arc.weight, arc.target)?;
        }
    }
    for (state, cost) in costs.finals() {
        if is_near([&behind[state as usize], cost, one]) {
            builder.link_final(state, automaton.final_id(state))?;
        }
    }
    trim(&builder.finish()?.with_names(automaton.names().clone()), control)
}
