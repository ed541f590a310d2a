//! The complement of a support, and the difference that it gives.

use super::product;
use crate::algorithms::determinize::determinize;
use crate::algorithms::graph::{is_complete, is_deterministic};
use crate::algorithms::rewrite::{complete, with_letters};
use crate::automaton::{Automaton, Builder, Names, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::expression::Operator;
use crate::refuse;
use crate::weight::{Booleans, Semiring, Value, Weight, Weightset};

fn divides_zero(ws: &Weightset, weight: &Weight) -> bool {
    let mut parts =
        ws.factors().iter().enumerate().map(|(index, ws)| (ws, &Vec::<Weight>::of(weight)[index]));
    parts.any(|(ws, part)| ws.is_zero(part) || divides_zero(ws, part))
}

/// The words that a complete deterministic automaton refuses, each with the weight one.
pub fn complement(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    automaton.labelset().require_in_step("complement")?;
    if !is_deterministic(automaton) {
        refuse!("complement needs a deterministic automaton: call determinize().complete() first");
    }
    if !is_complete(automaton) {
        refuse!("complement needs a complete automaton: call complete() first");
    }
    let ws = automaton.weightset();
    if automaton.weights().any(|weight| divides_zero(ws, weight)) {
        refuse!(
            "complement needs tuples with no zero in them: the product of two such weights may be zero"
        );
    }
    let support = automaton.support(ws.clone(), control)?;
    let mut builder = Builder::with_graph_of(&support, control)?;
    builder.copy_initial(&support, 0);
    support
        .states()
        .filter(|&state| !support.is_final(state))
        .try_for_each(|state| builder.link_final(state, WeightId::ONE))?;
    Ok(builder.finish()?.with_names(automaton.names().clone()))
}

/// The series of `left` on the words to which `right` gives the weight zero.
pub fn difference(left: &Automaton, right: &Automaton, control: &Control) -> Result<Automaton> {
    left.labelset().require_in_step("difference")?;
    let (ws, mut right) = (left.weightset(), with_letters(right, control)?);
    // Without negatives nothing cancels, so the support is that of the paths, and is finite state.
    if ws.minus_one().is_none() && !ws.is_compound() {
        let paths = right.support(Weightset::new(Booleans), control)?;
        right = determinize(&paths, false, control)?.0.support(ws.clone(), control)?;
    } else if !is_deterministic(&right) {
        right = determinize(&right, false, control)?.0;
    }
    let outside = complement(&complete(&right.with_names(Names::Numbers), control)?, control)?;
    product(Operator::Conjunction, &[left, &outside], control)
}
