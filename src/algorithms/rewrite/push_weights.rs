//! Moving weights towards the initial states: each state is divided by the sum of its future.

use crate::algorithms::distance::future_weights;
use crate::algorithms::graph::coaccessible_states;
use crate::automaton::{Automaton, Builder, NONE, Typed};
use crate::control::Control;
use crate::error::Result;
use crate::text::Style;
use crate::weight::{Semiring, Value, Weight};
use crate::{invalid, specialised};

pub fn push_weights(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let ws = automaton.weightset();
    let mut potentials = future_weights(automaton, control)?;
    potentials
        .iter_mut()
        .filter(|potential| ws.is_zero(potential))
        .for_each(|potential| *potential = ws.one());
    reweight(automaton, &potentials, &coaccessible_states(automaton, control)?, control)
}

/// The weight of one path of each state to the exit: the first, in the order of labels, among the
/// shortest. In a deterministic automaton, that is the weight of the least word.
pub fn least_word_weights(automaton: &Automaton, control: &Control) -> Result<Vec<Weight>> {
    let (ws, incoming) = (automaton.weightset(), automaton.incoming(control)?);
    let mut weights =
        Vec::from_iter(automaton.states().map(|state| automaton.final_weight(state).clone()));
    let mut distances = Vec::from_iter(
        automaton.states().map(|state| if automaton.is_final(state) { 0 } else { NONE }),
    );
    let mut queue = std::collections::VecDeque::from_iter(automaton.final_states());
    while let Some(state) = queue.pop_front() {
        let distance = distances[state as usize];
        if let Some(arc) =
            automaton.out(state).iter().find(|arc| distances[arc.target as usize] < distance)
        {
            weights[state as usize] =
                ws.mul(automaton.weight(arc.weight), &weights[arc.target as usize]);
        }
        ws.check(&weights[state as usize], &control.limits)?;
        control.tick(8 * ws.cost(&weights[state as usize]))?;
        for &(source, _) in incoming.get(state) {
            if distances[source as usize] == NONE {
                distances[source as usize] = distance + 1;
                queue.push_back(source);
            }
        }
    }
    Ok(weights)
}

/// The same series, with the future of each state divided by its potential, which is not zero.
pub fn reweight(
    automaton: &Automaton,
    potentials: &[Weight],
    is_live: &[bool],
    control: &Control,
) -> Result<Automaton> {
    specialised!(paths: automaton, control, |view| reweight_view(view, potentials, is_live, control))
}

fn reweight_view<S: Semiring>(
    automaton: Typed<S>,
    potentials: &[Weight],
    is_live: &[bool],
    control: &Control,
) -> Result<Automaton> {
    let ws = automaton.ws;
    let potentials = Vec::from_iter(potentials.iter().map(|weight| S::Weight::of(weight).clone()));
    let divide = |state: u32, weight: &S::Weight| {
        let divisor = &potentials[state as usize];
        ws.left_divide(divisor, weight).ok_or_else(|| {
            let [weight, divisor] = [weight, divisor].map(|w| ws.print(w, Style::Text));
            invalid!("push_weights must divide {weight} by {divisor} at state {state}, which {} cannot; q can", ws.name())
        })
    };
    let mut builder =
        Builder::with_labels_of(automaton.automaton.weightset().clone(), &automaton, control);
    builder.add_states(automaton.state_count())?;
    builder.reserve_transitions(automaton.arcs().len())?;
    for (state, weight) in automaton.initial() {
        builder.add_initial(state, ws.mul(&weight, &potentials[state as usize]).wrap());
    }
    for (source, arc) in automaton.transitions() {
        let pushed = ws.mul(automaton.weight(arc.weight), &potentials[arc.target as usize]);
        // What leads to no final state weighs nothing in the series, and need not divide.
        let weight = if is_live[arc.target as usize] { divide(source, &pushed)? } else { pushed };
        builder.add(source, arc.label, weight.wrap(), arc.target)?;
    }
    for state in automaton.final_states() {
        builder.add_final(
            state,
            &divide(state, automaton.weight(automaton.final_id(state)))?.wrap(),
        )?;
    }
    Ok(builder.finish()?.with_names(automaton.names().clone()))
}
