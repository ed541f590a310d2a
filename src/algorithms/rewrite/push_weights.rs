//! Weight pushing (Mohri, "Minimization algorithms for sequential transducers", 2000).
//!
//! Each state gets a potential. A transition is multiplied by the potential of its target, and
//! divided by that of its source, so the potentials cancel along every path and the series stays.
//! With the sum of its paths to the exit as the potential, those paths add up to one from each state.
//! Cost: that of the sums, plus O(m).

use std::collections::VecDeque;

use crate::algorithms::distance::sums_to_exit;
use crate::algorithms::graph::coaccessible_states;
use crate::algorithms::search::warn_of_cancelling_costs;
use crate::automaton::{Automaton, Builder, DistinctWeights, NONE, StateId, Transition, Typed};
use crate::control::Control;
use crate::error::Result;
use crate::linear::floating::Scalar;
use crate::text::Style;
use crate::weight::{Log, Reals, Semiring, Structure, Value, Weight};
use crate::{refuse, specialised};

/// An equivalent automaton with its weights as near the initial states as they can be.
pub fn push_weights(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let pushed = match automaton.within_doubles(control, || push_sums(automaton, control))? {
        Some(pushed) => pushed,
        None => automaton.narrowed(&push_sums(&automaton.widened(control)?, control)?, control)?,
    };
    warn_of_cancelling_costs([automaton, &pushed], "push_weights", control);
    Ok(pushed)
}

fn push_sums(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let ws = automaton.weightset();
    let mut potentials = sums_to_exit(automaton, control)?;
    for potential in potentials.iter_mut().filter(|potential| ws.is_zero(potential)) {
        *potential = ws.one();
    }
    reweight(automaton, &potentials, &coaccessible_states(automaton, control)?, control)
}

/// The weight of one path of each state to the exit: the first, in the order of labels, among the
/// shortest. In a deterministic automaton, that is the weight of the least word.
pub fn least_word_weights(automaton: &Automaton, control: &Control) -> Result<Vec<Weight>> {
    let ws = automaton.weightset();
    let incoming = automaton.incoming(control)?;
    let mut weights =
        Vec::from_iter(automaton.states().map(|state| automaton.final_weight(state).clone()));
    let mut lengths = vec![NONE; automaton.state_count()];
    let mut queue = VecDeque::from_iter(automaton.final_states());
    for &state in &queue {
        lengths[state as usize] = 0;
    }
    while let Some(state) = queue.pop_front() {
        let length = lengths[state as usize];
        let is_nearer = |arc: &&Transition| lengths[arc.target as usize] < length;
        if let Some(arc) = automaton.out(state).iter().find(is_nearer) {
            weights[state as usize] =
                ws.mul(automaton.weight(arc.weight), &weights[arc.target as usize]);
        }
        ws.check(&weights[state as usize], &control.limits)?;
        control.tick(8 * ws.cost(&weights[state as usize]))?;
        for &(source, _) in incoming.get(state) {
            if lengths[source as usize] == NONE {
                lengths[source as usize] = length + 1;
                queue.push_back(source);
            }
        }
    }
    Ok(weights)
}

/// The same series, with the paths from each state divided by its potential, which is not zero.
pub fn reweight(
    automaton: &Automaton,
    potentials: &[Weight],
    is_coaccessible: &[bool],
    control: &Control,
) -> Result<Automaton> {
    let has_distinct_weights = 2 * automaton.weight_table().len() > automaton.arcs().len();
    if has_distinct_weights
        && !is_coaccessible.contains(&false)
        && let Some(result) = reweight_doubles(automaton, potentials, control)?
    {
        return Ok(result);
    }
    specialised!(paths: automaton, control, |view| {
        reweight_typed(view, potentials, is_coaccessible, control)
    })
}

/// Where most weights differ, sharing equal ones would be most of the work. `None` over other weights than
/// `r` and `log`, or if a weight leaves the range of doubles.
fn reweight_doubles(
    automaton: &Automaton,
    potentials: &[Weight],
    control: &Control,
) -> Result<Option<Automaton>> {
    let are_costs = automaton.typed::<Log>(control).is_some();
    if !are_costs && automaton.typed::<Reals>(control).is_none() {
        return Ok(None);
    }
    let neutrals = if are_costs { [f64::INFINITY, 0.0] } else { [0.0, 1.0] };
    let times = |a: f64, b: f64| if are_costs { a + b } else { a * b };
    let over = |a: f64, b: f64| if are_costs { a - b } else { a / b };
    let range = if are_costs { 0.0..f64::MAX } else { f64::MIN_POSITIVE..f64::MAX };
    let mut is_in_range = true;
    let mut checked = |weight: f64| {
        is_in_range &= range.contains(&weight.abs());
        weight
    };
    let potentials = Vec::from_iter(potentials.iter().map(f64::of));
    let mut result = DistinctWeights::like(automaton, automaton.arcs().len(), neutrals, control)?;
    for (source, &potential) in automaton.states().zip(&potentials) {
        control.tick(automaton.out(source).len())?;
        for arc in automaton.out(source) {
            let weight = f64::of(automaton.weight(arc.weight));
            let product = checked(times(weight, potentials[arc.target as usize]));
            result.add(arc.label, checked(over(product, potential)), arc.target);
        }
        let exit = f64::of(automaton.final_weight(source));
        result.end_state(if automaton.is_final(source) {
            checked(over(exit, potential))
        } else {
            exit
        });
    }
    let entry = |(state, weight): &(StateId, Weight)| {
        (*state, checked(times(f64::of(weight), potentials[*state as usize])).weight())
    };
    let initial = automaton.initial().iter().map(entry).collect();
    Ok(is_in_range
        .then(|| result.finish(initial, Scalar::weight).with_names(automaton.names().clone())))
}

fn reweight_typed<S: Semiring>(
    automaton: Typed<S>,
    potentials: &[Weight],
    is_coaccessible: &[bool],
    control: &Control,
) -> Result<Automaton> {
    let ws = automaton.ws;
    let potentials = Vec::from_iter(potentials.iter().map(|weight| S::Weight::of(weight).clone()));
    let divide = |state: StateId, weight: &S::Weight| {
        let divisor = &potentials[state as usize];
        let Some(quotient) = ws.left_divide(divisor, weight) else {
            let [weight, divisor] = [weight, divisor].map(|w| ws.print(w, Style::Text));
            let name = ws.name();
            let advice = if ws.facts().structure == Structure::Integers { "; q can" } else { "" };
            refuse!(
                "push_weights must divide {weight} by {divisor} at state {state}, which {name} cannot{advice}"
            )
        };
        Ok(quotient)
    };
    let mut builder =
        Builder::with_labels_of(automaton.automaton.weightset().clone(), &automaton, control);
    builder.add_states(automaton.state_count())?;
    builder.reserve_transitions(automaton.arcs().len())?;
    for (state, weight) in automaton.initial() {
        builder.add_initial(state, ws.mul(&weight, &potentials[state as usize]).wrap());
    }
    for (source, arc) in automaton.transitions() {
        let mut weight = ws.mul(automaton.weight(arc.weight), &potentials[arc.target as usize]);
        // What leads to no final state weighs nothing in the series, and need not divide.
        if is_coaccessible[arc.target as usize] {
            weight = divide(source, &weight)?;
        }
        builder.add(source, arc.label, weight.wrap(), arc.target)?;
    }
    for state in automaton.final_states() {
        let weight = divide(state, automaton.weight(automaton.final_id(state)))?;
        builder.add_final(state, &weight.wrap())?;
    }
    Ok(builder.finish()?.with_names(automaton.names().clone()))
}
