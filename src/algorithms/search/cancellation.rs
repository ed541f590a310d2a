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

/// How far some rounded costs reach on each side of zero. Neither size is negative.
#[derive(Clone, Copy, Default)]
struct Reach {
    below: f64,
    above: f64,
}

/// One for each component of the weights that is a rounded cost.
fn reaches(automaton: &Automaton) -> Vec<Reach> {
    let mut found = Vec::new();
    add_reaches(automaton, automaton.weightset(), &|weight| weight, &mut found);
    found
}

/// `part` takes the component in `ws` out of a weight of `automaton`.
fn add_reaches(
    automaton: &Automaton,
    ws: &Weightset,
    part: &dyn Fn(&Weight) -> &Weight,
    found: &mut Vec<Reach>,
) {
    if ws.facts().is_logarithmic && ws.facts().numbers == Numbers::Doubles {
        let mut reach = Reach::default();
        for weight in automaton.weights().map(part).filter(|weight| !ws.is_zero(weight)) {
            let cost = ws.to_number(weight).float().unwrap_or(0.0);
            reach = Reach { below: reach.below.max(-cost), above: reach.above.max(cost) };
        }
        return found.push(reach);
    }
    for (index, factor) in ws.factors().iter().enumerate() {
        add_reaches(automaton, factor, &|weight| part(weight).component(index), found);
    }
}

/// The largest size that the rounded costs of `automaton` reach with both signs; 0 over other weights.
pub fn cancelling_cost(automaton: &Automaton) -> f64 {
    reaches(automaton).iter().map(|reach| reach.below.min(reach.above)).fold(0.0, f64::max)
}

/// The size of the most negative of them: dividing by it makes as large a positive cost.
pub fn largest_gain(automaton: &Automaton) -> f64 {
    reaches(automaton).iter().map(|reach| reach.below).fold(0.0, f64::max)
}

/// Warns if `operation`, which moves weights along paths, may have lost small costs between its input and its result.
pub fn warn_of_cancelling_costs(automata: [&Automaton; 2], operation: &str, control: &Control) {
    let size = automata.into_iter().map(cancelling_cost).fold(0.0, f64::max);
    warn_of_lossy_costs(size, operation, control);
}

/// Warns if `operation` loses digits by moving costs of this `size`.
pub fn warn_of_lossy_costs(size: f64, operation: &str, control: &Control) {
    if size > LOSSY_COST {
        control.warn(format!(
            "{operation} moves costs of both signs as large as {size:.0e}, so a word where they cancel loses its last \
             digits, or all of them; the weightset zmin is exact"
        ));
    }
}
