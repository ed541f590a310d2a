//! Merging the states of each class, and checking that a partition allows it.

use super::signature::global_signature;
use super::{Algorithm, Classes, Exact, certified, coarsest_congruence, on_exact};
use crate::algorithms::Certified;
use crate::algorithms::combine::disjoint_union;
use crate::automaton::{Automaton, Builder, LabelId, StateId};
use crate::bail;
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::number::{Number, Quaternion};
use crate::text::Style;
use crate::weight::{Addition, Semiring};

/// The quotient by a congruence, with each state named after its class.
pub(super) fn merge<S: Semiring>(
    automaton: &Automaton<S>,
    classes: &Classes,
    control: &Control,
) -> Result<Automaton<S>> {
    let names = automaton.names().merged(&classes.class_of, classes.count, control)?;
    if classes.count == automaton.state_count() {
        return Ok(automaton.clone().with_names(names));
    }
    // Floating-point sums are taken exactly and rounded once.
    let ws = automaton.weightset();
    let round =
        |re: f64, im: f64| ws.weight_of(&Number::Complex(num_complex::Complex64::new(re, im)));
    let merged = match if S::ADDITION == Addition::Rounded {
        Exact::of(automaton, control)?
    } else {
        Exact::Same
    } {
        Exact::Real(exact) => sum_classes(&exact, classes, control)?.map_weights(
            ws.clone(),
            |x| round(x.to_f64(), 0.0),
            control,
        )?,
        Exact::Complex(exact) => sum_classes(&exact, classes, control)?.map_weights(
            ws.clone(),
            |Quaternion([re, im, ..])| round(re.to_f64(), im.to_f64()),
            control,
        )?,
        _ => sum_classes(automaton, classes, control)?,
    };
    Ok(merged.with_names(names))
}

/// The least state of each class, in the order of the classes.
fn representatives(classes: &Classes) -> impl Iterator<Item = StateId> {
    let mut next = 0;
    (0..classes.class_of.len() as StateId).filter(move |&state| {
        let is_first = classes.class_of[state as usize] == next;
        next += u32::from(is_first);
        is_first
    })
}

fn sum_classes<S: Semiring>(
    automaton: &Automaton<S>,
    classes: &Classes,
    control: &Control,
) -> Result<Automaton<S>> {
    let class_of = |state: StateId| classes.class_of[state as usize];
    let mut builder = Builder::like(automaton, control);
    builder.add_states(classes.count)?;
    builder.reserve_transitions(
        representatives(classes).map(|state| automaton.out(state).len()).sum(),
    )?;
    for (state, class) in representatives(classes).zip(0..) {
        builder.add_final(class, automaton.final_weight(state));
        automaton.out(state).iter().try_for_each(|arc| {
            builder.add(class, arc.label, arc.weight.clone(), class_of(arc.target))
        })?;
    }
    automaton
        .initial()
        .iter()
        .for_each(|(state, weight)| builder.add_initial(class_of(*state), weight.clone()));
    builder.finish()
}

/// Two states of a class that differ: by a label and a class, or else by their final weights.
type Conflict = (StateId, StateId, Option<(LabelId, u32)>);

fn conflict<S: Semiring>(
    automaton: &Automaton<S>,
    classes: &Classes,
    control: &Control,
) -> Result<Option<Conflict>> {
    let (members, class_of) =
        (classes.members(control)?, |state: StateId| classes.class_of[state as usize]);
    let (mut expected, mut found) = (Vec::new(), Vec::new());
    for class in 0..classes.count as u32 {
        let first = members.get(class)[0];
        global_signature(automaton, first, class_of, &mut expected);
        for &state in &members.get(class)[1..] {
            control.tick(4 * automaton.out(state).len())?;
            if automaton.final_weight(state) != automaton.final_weight(first) {
                return Ok(Some((first, state, None)));
            }
            global_signature(automaton, state, class_of, &mut found);
            if found != expected {
                let shared = found.iter().zip(&expected).take_while(|(a, b)| a == b).count();
                let place = [&found, &expected]
                    .into_iter()
                    .filter_map(|signature| signature.get(shared))
                    .map(|entry| (entry.0, entry.1))
                    .min();
                return Ok(Some((first, state, place)));
            }
        }
    }
    Ok(None)
}

/// Why `classes` is not a congruence, if it is not.
pub fn violation<S: Semiring>(
    automaton: &Automaton<S>,
    classes: &Classes,
    control: &Control,
) -> Result<Option<String>> {
    let Some((p, q, place)) =
        on_exact!(automaton, control, exact => conflict(exact, classes, control))?
    else {
        return Ok(None);
    };
    let ws = automaton.weightset();
    let Some((label, class)) = place else {
        let [a, b] = [p, q].map(|state| ws.print(automaton.final_weight(state), Style::Text));
        return Ok(Some(format!("states {p} and {q} have different final weights, {a} and {b}")));
    };
    let into = |state, label| {
        automaton
            .out_by(state, label)
            .iter()
            .filter(|arc| classes.class_of[arc.target as usize] == class)
    };
    // The exact form of logarithmic weights has labels of its own.
    let terms = |state, label| {
        into(state, label)
            .map(|arc| &arc.weight)
            .collect::<std::collections::BinaryHeap<_>>()
            .into_sorted_vec()
    };
    let differing = automaton
        .out(p)
        .iter()
        .chain(automaton.out(q))
        .map(|arc| arc.label)
        .find(|&label| terms(p, label) != terms(q, label));
    let label = differing.filter(|_| S::ADDITION == Addition::Exponential).unwrap_or(label);
    let [a, b] = [p, q].map(|state| {
        ws.print(
            &into(state, label).fold(ws.zero(), |sum, arc| ws.add(&sum, &arc.weight)),
            Style::Text,
        )
    });
    let members: Vec<String> =
        classes.members(control)?.get(class).iter().take(64).map(StateId::to_string).collect();
    let (label, members) = (
        automaton.labelset().print_word(automaton.label(label), Style::Text),
        excerpt(&members.join(", ")),
    );
    Ok(Some(format!(
        "states {p} and {q} send different weights, {a} and {b}, by the label {label} into the class {{{members}}}"
    )))
}

pub fn quotient<S: Semiring>(
    automaton: &Automaton<S>,
    classes: &Classes,
    certify: bool,
    control: &Control,
) -> Result<Certified<S>> {
    if let Some(why) = violation(automaton, classes, control)? {
        bail!("the partition is not a congruence: {why}");
    }
    Ok(certified(automaton, classes, merge(automaton, classes, control)?, certify))
}

/// Whether the minimal quotients are isomorphic.
pub fn is_bisimilar<S: Semiring>(
    left: &Automaton<S>,
    right: &Automaton<S>,
    control: &Control,
) -> Result<bool> {
    let classes =
        coarsest_congruence(&disjoint_union(left, right, control)?, Algorithm::Auto, control)?;
    let (mine, theirs) = classes.class_of.split_at(left.state_count());
    let (ws, mut sides) = (left.weightset(), Vec::new());
    for (automaton, class_of) in [(left, mine), (right, theirs)] {
        let mut entries = vec![None; classes.count];
        class_of.iter().for_each(|&class| entries[class as usize] = Some(ws.zero()));
        let mut initial: Vec<_> = automaton.initial().iter().collect();
        initial.sort_by_key(|(_, weight)| weight);
        for (state, weight) in initial {
            entries[class_of[*state as usize] as usize]
                .iter_mut()
                .for_each(|sum| ws.add_to(sum, weight));
        }
        sides.push(entries);
    }
    Ok(sides[0] == sides[1])
}
