//! Rounded costs of both signs, which cancel along a path and take the digits of the small ones with them.
//!
//! Dividing by a common factor or a potential can make such costs: where the costs -1e30 and 7 leave one state,
//! the second becomes -1e30 before the state and 1e30 after it, and the 7 is lost.

use crate::automaton::Automaton;
use crate::control::Control;
use crate::weight::{Numbers, Semiring, Weight, Weightset};

/// Costs that cancel at this size leave an error near the default tolerance. It decides what is warned of, or
/// left undone.
pub const LOSSY_COST: f64 = 1e6;

/// The largest size that the rounded costs of `automaton` reach with both signs; 0 over other weights.
pub fn cancelling_cost(automaton: &Automaton) -> f64 {
    let ws = automaton.weightset();
    let facts = ws.facts();
    if !facts.products_round || (!facts.is_logarithmic && ws.factors().is_empty()) {
        return 0.0;
    }
    cancelling_cost_among(ws, &Vec::from_iter(automaton.weights()))
}

fn cancelling_cost_among(ws: &Weightset, weights: &[&Weight]) -> f64 {
    if !(ws.facts().is_logarithmic && ws.facts().numbers == Numbers::Doubles) {
        let of_factor = |(index, factor)| {
            let components = weights.iter().map(|weight| weight.component(index));
            cancelling_cost_among(factor, &Vec::from_iter(components))
        };
        return ws.factors().iter().enumerate().map(of_factor).fold(0.0, f64::max);
    }
    let mut sizes = [0.0f64; 2];
    for weight in weights.iter().filter(|weight| !ws.is_zero(weight)) {
        let cost = ws.to_number(weight).float().unwrap_or(0.0);
        sizes = [sizes[0].max(-cost), sizes[1].max(cost)];
    }
    sizes[0].min(sizes[1])
}

/// Warns if `operation`, which moves weights along paths, may have lost small costs between its input and its result.
pub fn warn_of_cancelling_costs(automata: [&Automaton; 2], operation: &str, control: &Control) {
    let size = automata.into_iter().map(cancelling_cost).fold(0.0, f64::max);
    if size > LOSSY_COST {
        control.warn(format!(
            "{operation} moves costs of both signs as large as {size:.0e}, so a word where they cancel loses its last \
             digits, or all of them; the weightset zmin is exact"
        ));
    }
}
