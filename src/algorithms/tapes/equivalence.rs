//! Equivalence of functional transducers: the same weights on inputs, and the same outputs.

use super::{outputs, show_outputs, skeleton, square, two_outputs, unequal_tapes};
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
use crate::{bail, refuse};

/// A pair of words that the two give different weights.
pub fn distinguishing_pair(
    left: &Automaton,
    right: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Option<Label>> {
    let (first, second) = (
        skeleton(left, "equivalence of transducers", control)?,
        skeleton(right, "equivalence of transducers", control)?,
    );
    for (automaton, which) in [(left, "first"), (right, "second")] {
        if let Some(input) = two_outputs(automaton, control)? {
            bail!(
                "equivalence of transducers is undecidable unless they are functional, and the {which} is not: {}",
                show_outputs(automaton, &input, control)?
            );
        }
    }
    let inputs = |automaton| project(&trim(automaton, false, control)?.0, &[0], control);
    let unequal_weights = distinguishing_word(&inputs(left)?, &inputs(right)?, options, control)?;
    let unequal_outputs = unequal_tapes(&square(&first, &second, control)?, [1, 2], control)?;
    let mut suspects = Vec::from_iter(
        unequal_weights.into_iter().chain(unequal_outputs.map(|word| word.project([0]))),
    );
    sort_by(&mut suspects, Ord::cmp);
    for input in &suspects {
        for skeleton in [&first, &second] {
            let outputs = outputs(&Operand::Whole(skeleton.clone()), input, control)?;
            for output in shortest(&outputs, 1, usize::MAX, control)?.0.keys() {
                let pair = input.beside(1, output, 1);
                let weight = |automaton: &Automaton| {
                    weight_by_positions(&Operand::Whole(automaton.clone()), &pair, control)
                };
                if weight(left)? != weight(right)? {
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
