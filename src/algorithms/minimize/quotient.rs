//! Merging the states of each class, and checking that a partition allows it.

use super::Classes;
use super::exact::{exact, rounded};
use super::signature::global_signature;
use crate::automaton::{Automaton, Builder, LabelId, NONE, StateId};
use crate::bail;
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::linear::{Certified, Conjugacy, SparseMatrix};
use crate::text::Style;
use crate::weight::{Addition, Semiring};

/// The quotient by a congruence, with each state named after its class.
pub(super) fn merge(
    automaton: &Automaton,
    classes: &Classes,
    control: &Control,
) -> Result<Automaton> {
    let names = automaton.names().merged(&classes.class_of, classes.count, control)?;
    if classes.count == automaton.state_count() {
        return Ok(automaton.clone().with_names(names));
    }
    let ws = automaton.weightset();
    let merged = if ws.addition() == Addition::Rounded {
        // Floating-point sums are taken exactly and rounded once.
        rounded(&sum_classes(&exact(automaton, control)?, classes, control)?, ws, control)?
    } else {
        sum_classes(automaton, classes, control)?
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

fn sum_classes(automaton: &Automaton, classes: &Classes, control: &Control) -> Result<Automaton> {
    let class_of = |state: StateId| classes.class_of[state as usize];
    let mut builder = Builder::like(automaton, control);
    builder.add_states(classes.count)?;
    builder.reserve_transitions(
        representatives(classes).map(|state| automaton.out(state).len()).sum(),
    )?;
    for (state, class) in representatives(classes).zip(0..) {
        builder.link_final(class, automaton.final_id(state))?;
        automaton
            .out(state)
            .iter()
            .try_for_each(|arc| builder.link(class, arc.label, arc.weight, class_of(arc.target)))?;
    }
    automaton
        .initial()
        .iter()
        .for_each(|(state, weight)| builder.add_initial(class_of(*state), weight.clone()));
    builder.finish()
}

/// Two states of a class that differ: by a label and a class, or else by their final weights.
type Conflict = (StateId, StateId, Option<(LabelId, u32)>);

fn conflict(
    automaton: &Automaton,
    classes: &Classes,
    control: &Control,
) -> Result<Option<Conflict>> {
    let (members, class_of) =
        (classes.members(control)?, |state: StateId| classes.class_of[state as usize]);
    let (mut expected, mut found) = (Vec::new(), Vec::new());
    for class in 0..classes.count as u32 {
        let first = members.get(class)[0];
        global_signature(automaton, first, &class_of, &mut expected);
        for &state in &members.get(class)[1..] {
            control.tick(4 * automaton.out(state).len())?;
            if automaton.final_weight(state) != automaton.final_weight(first) {
                return Ok(Some((first, state, None)));
            }
            global_signature(automaton, state, &class_of, &mut found);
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
pub fn violation(
    automaton: &Automaton,
    classes: &Classes,
    control: &Control,
) -> Result<Option<String>> {
    let Some((p, q, place)) = conflict(&exact(automaton, control)?, classes, control)? else {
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
            .map(|arc| automaton.weight(arc.weight))
            .collect::<std::collections::BinaryHeap<_>>()
            .into_sorted_vec()
    };
    let differing = automaton
        .out(p)
        .iter()
        .chain(automaton.out(q))
        .map(|arc| arc.label)
        .find(|&label| terms(p, label) != terms(q, label));
    let label = differing
        .filter(|_| automaton.weightset().addition() == Addition::Exponential)
        .unwrap_or(label);
    let [a, b] = [p, q].map(|state| {
        ws.print(
            &into(state, label)
                .fold(ws.zero(), |sum, arc| ws.add(&sum, automaton.weight(arc.weight))),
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

pub fn quotient(
    automaton: &Automaton,
    classes: &Classes,
    certify: bool,
    control: &Control,
) -> Result<Certified> {
    if let Some(why) = violation(automaton, classes, control)? {
        bail!("the partition is not a congruence: {why}");
    }
    Ok(certified(automaton, classes, merge(automaton, classes, control)?, certify))
}

pub(super) fn certified(
    automaton: &Automaton,
    classes: &Classes,
    result: Automaton,
    certify: bool,
) -> Certified {
    debug_assert!(!classes.class_of.contains(&NONE));
    let amalgamation =
        || SparseMatrix::of_map(&classes.class_of, classes.count, &automaton.weightset().one());
    let step = certify.then(|| Conjugacy {
        source: automaton.clone(),
        target: result.clone(),
        matrix: amalgamation(),
    });
    (result, step.into_iter().collect())
}
