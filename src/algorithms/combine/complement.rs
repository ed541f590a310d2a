//! The complement of a support, and the difference that it gives. In a complete deterministic
//! automaton each word has one path, so the complement swaps the final states with the others.
//! Cost: O(m), after a determinization for the difference.

use super::product;
use crate::algorithms::determinize::determinize;
use crate::algorithms::graph::{is_complete, is_deterministic};
use crate::algorithms::rewrite::{complete, with_letters};
use crate::automaton::{Automaton, Builder, Names, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::expression::Operator;
use crate::refuse;
use crate::weight::{Booleans, Semiring, Weightset};

/// The words that a complete deterministic automaton refuses, each with the weight one.
pub fn complement(automaton: &Automaton, control: &Control) -> Result<Automaton> {
    automaton.labelset().require_in_step("complement")?;
    automaton.labelset().require_listable_letters("complement")?;
    if !is_deterministic(automaton) {
        refuse!("complement needs a deterministic automaton: call determinize().complete() first");
    }
    if !is_complete(automaton) {
        refuse!("complement needs a complete automaton: call complete() first");
    }
    let ws = automaton.weightset();
    if automaton.weights().any(|weight| ws.is_zero_divisor(weight)) {
        refuse!(
            "complement needs weights that do not divide zero, as tuples with no zero in them: the product of two others may be zero"
        );
    }
    let support = automaton.support(ws.clone(), control)?;
    let mut builder = Builder::with_graph_of(&support, control)?;
    builder.copy_initial(&support, 0);
    for state in support.states().filter(|&state| !support.is_final(state)) {
        builder.link_final(state, WeightId::ONE)?;
    }
    Ok(builder.finish()?.with_names(automaton.names().clone()))
}

/// The series of `left` on the words to which `right` gives the weight zero.
pub fn difference(left: &Automaton, right: &Automaton, control: &Control) -> Result<Automaton> {
    left.labelset().require_in_step("difference")?;
    let ws = left.weightset();
    let mut right = with_letters(right, control)?;
    if ws.facts().is_positive() {
        // The support is then the language of the paths, whose determinization always ends.
        let paths = right.support(Weightset::new(Booleans), control)?;
        right = determinize(&paths, control)?.support(ws.clone(), control)?;
    } else if !is_deterministic(&right) {
        right = determinize(&right, control)?;
    }
    let outside = complement(&complete(&right.with_names(Names::Numbers), control)?, control)?;
    product(Operator::Conjunction, &[left, &outside], control)
}
