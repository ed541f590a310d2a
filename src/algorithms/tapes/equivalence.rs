//! Equivalence of functional transducers, which is decidable where that of relations is not.
//!
//! They are equivalent if they give inputs the same weights, and if no pair of paths with one input
//! has two outputs. Cost: that of the two tests, so at least O(m^2).

use super::functional::{show_outputs, unequal_tapes};
use super::square::{OUTPUT_TAPES, skeleton, square};
use super::{outputs, two_outputs};
use crate::algorithms::decide::distinguishing_word;
use crate::algorithms::graph::trim;
use crate::algorithms::reduce::Options;
use crate::algorithms::rewrite::project;
use crate::algorithms::search::Operand;
use crate::algorithms::words::{shortest, weight_by_positions};
use crate::automaton::Automaton;
use crate::collections::sort_by;
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::refuse;

const OPERATION: &str = "equivalence of transducers";

/// A pair of words that the two give different weights.
pub fn distinguishing_pair(
    left: &Automaton,
    right: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Option<Label>> {
    let skeletons = [skeleton(left, OPERATION, control)?, skeleton(right, OPERATION, control)?];
    for (automaton, which) in [(left, "first"), (right, "second")] {
        if let Some(input) = two_outputs(automaton, control)? {
            refuse!(
                "{OPERATION} is undecidable unless they are functional, and the {which} is not: {}",
                show_outputs(automaton, &input, control)?
            );
        }
    }
    let inputs = |automaton| project(&trim(automaton, control)?, &[0], control);
    let mut suspects =
        Vec::from_iter(distinguishing_word(&inputs(left)?, &inputs(right)?, options, control)?);
    if let Some(word) =
        unequal_tapes(&square(&skeletons[0], &skeletons[1], control)?, OUTPUT_TAPES, control)?
    {
        suspects.push(word.project([0]));
    }
    sort_by(&mut suspects, Ord::cmp);

    // Paths ignore weights, which may cancel, so each suspect is confirmed by its weights.
    let weight = |automaton: &Automaton, pair: &Label| {
        weight_by_positions(&Operand::Whole(automaton.clone()), pair, control)
    };
    for input in &suspects {
        for skeleton in &skeletons {
            let outputs = outputs(&Operand::Whole(skeleton.clone()), input, control)?;
            for output in shortest(&outputs, 1, usize::MAX, control)?.0.keys() {
                let pair = input.beside(1, output, 1);
                if weight(left, &pair)? != weight(right, &pair)? {
                    return Ok(Some(pair));
                }
            }
        }
    }
    if !suspects.is_empty() {
        refuse!(
            "equivalence of weighted transducers needs them to be unambiguous: here the weights of some paths cancel"
        );
    }
    Ok(None)
}
