//! Merging the states of each class, and checking that a partition allows it.
//!
//! A class has the final weight of any of its states, and their sum of weights into each class. Its
//! initial weight is the sum of theirs. The input is conjugate to the quotient by the amalgamation
//! matrix, which has a one for each state in the column of its class. Cost: O(m log m).

use super::Classes;
use super::exact::{rounded_once, with_exact_sums};
use super::signature::{Signature, global_signature};
use crate::algorithms::search::Pair;
use crate::automaton::{Automaton, Builder, LabelId, StateId};
use crate::bail;
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::linear::{Certified, Conjugacy, SparseMatrix};
use crate::text::Style;
use crate::weight::Semiring;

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
    let merged = rounded_once(automaton, &|exact| sum_classes(exact, classes, control), control)?;
    Ok(merged.with_names(names))
}

/// [`merge`], with its conjugacy if `certify` is set.
pub(super) fn certified_merge(
    automaton: &Automaton,
    classes: &Classes,
    certify: bool,
    control: &Control,
) -> Result<Certified> {
    let result = merge(automaton, classes, control)?;
    let mut steps = Vec::new();
    if certify {
        let matrix =
            SparseMatrix::of_map(&classes.class_of, classes.count, &automaton.weightset().one());
        steps.push(Conjugacy { source: automaton.clone(), target: result.clone(), matrix });
    }
    Ok((result, steps))
}

/// The quotient by a partition that a user gave, which is refused unless it is a congruence.
pub fn quotient(
    automaton: &Automaton,
    classes: &Classes,
    certify: bool,
    control: &Control,
) -> Result<Certified> {
    if let Some(why) = violation(automaton, classes, control)? {
        bail!("the partition is not a congruence: {why}");
    }
    certified_merge(automaton, classes, certify, control)
}

fn sum_classes(automaton: &Automaton, classes: &Classes, control: &Control) -> Result<Automaton> {
    let class_of = |state: StateId| classes.class_of[state as usize];
    let mut builder = Builder::like(automaton, control);
    builder.add_states(classes.count)?;
    builder.reserve_transitions(
        classes.representatives().map(|state| automaton.out(state).len()).sum(),
    )?;
    for (state, class) in classes.representatives().zip(0..) {
        builder.link_final(class, automaton.final_id(state))?;
        for arc in automaton.out(state) {
            builder.link(class, arc.label, arc.weight, class_of(arc.target))?;
        }
    }
    for (state, weight) in automaton.initial() {
        builder.add_initial(class_of(*state), weight.clone());
    }
    builder.finish()
}

/// Two states of one class that differ.
struct Conflict {
    states: Pair,
    /// The label and the class of the sums that differ; `None` if it is the final weights.
    sums_into: Option<(LabelId, u32)>,
}

fn find_conflict(
    automaton: &Automaton,
    classes: &Classes,
    control: &Control,
) -> Result<Option<Conflict>> {
    let members = classes.members(control)?;
    let class_of = |state: StateId| classes.class_of[state as usize];
    let mut expected = Signature::new();
    let mut found = Signature::new();
    for class in 0..classes.count as u32 {
        let first = members.get(class)[0];
        global_signature(automaton, first, &class_of, &mut expected);
        for &state in &members.get(class)[1..] {
            control.tick(4 * automaton.out(state).len())?;
            let states = [first, state];
            if automaton.final_weight(state) != automaton.final_weight(first) {
                return Ok(Some(Conflict { states, sums_into: None }));
            }
            global_signature(automaton, state, &class_of, &mut found);
            if found != expected {
                let shared = found.iter().zip(&expected).take_while(|(a, b)| a == b).count();
                let differing = found.get(shared).into_iter().chain(expected.get(shared));
                return Ok(Some(Conflict {
                    states,
                    sums_into: differing.map(|entry| entry.0).min(),
                }));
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
    let conflict = find_conflict(&with_exact_sums(automaton, control)?, classes, control)?;
    let Some(Conflict { states: [p, q], sums_into }) = conflict else { return Ok(None) };
    let ws = automaton.weightset();
    let Some((label, class)) = sums_into else {
        let [a, b] = [p, q].map(|state| ws.print(automaton.final_weight(state), Style::Text));
        return Ok(Some(format!("states {p} and {q} have different final weights, {a} and {b}")));
    };
    let [a, b] = [p, q].map(|state| {
        let mut sum = ws.zero();
        for arc in automaton.out_by(state, label) {
            if classes.class_of[arc.target as usize] == class {
                ws.add_to(&mut sum, automaton.weight(arc.weight));
            }
        }
        ws.print(&sum, Style::Text)
    });
    let label = automaton.labelset().print_word(automaton.label(label), Style::Text);
    let members = classes.members(control)?;
    let members = Vec::from_iter(members.get(class).iter().take(64).map(StateId::to_string));
    let members = excerpt(&members.join(", "));
    Ok(Some(format!(
        "states {p} and {q} send different weights, {a} and {b}, by the label {label} into the class {{{members}}}"
    )))
}
