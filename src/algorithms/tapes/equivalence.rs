//! Equivalence of transducers, which is undecidable in general (Griffiths, 1968). These are tried in turn:
//!
//! - Functional ones are equivalent if they give inputs the same weights, and if no pair of paths with
//!   one input has two outputs. Cost: at least O(m^2).
//! - Those of bounded lag, finite ones among them, can be made to spell each pair in one way, and are
//!   then automata on one tape (Frougny and Sakarovitch, 1993).
//! - Any two are equivalent if they are so as automata on their labels, and not if their first pairs differ.

use super::functional::{show_outputs, unequal_tapes};
use super::lag::{has_bounded_lag, in_padded_letters};
use super::other_letters::on_examples;
use super::square::{OUTPUT_TAPES, skeleton, square};
use super::{outputs, two_outputs};
use crate::algorithms::decide::{by_sufficient_conditions, distinguishing_word};
use crate::algorithms::graph::{is_acyclic, trim};
use crate::algorithms::reduce::Options;
use crate::algorithms::rewrite::{project, trim_realtime};
use crate::algorithms::search::Operand;
use crate::algorithms::words::{shortest, weight_by_positions};
use crate::automaton::Automaton;
use crate::collections::sort_by;
use crate::control::Control;
use crate::error::{ErrorKind, Result, unless};
use crate::label::{Alphabet, Label, Labelset, Letter, needs_named_letters};
use crate::refuse;

const OPERATION: &str = "equivalence of transducers";
/// From here on, listing the pairs of finite relations is tried first. It may change which pair is shown.
const MANY_PAIRS_OF_STATES: usize = 10_000;

/// A pair of words that the two give different weights.
pub fn distinguishing_pair(
    left: &Automaton,
    right: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Option<Label>> {
    if left.label_use().has_other || right.label_use().has_other {
        return with_other_letters(left, right, options, control);
    }
    // A finite relation may have few pairs, and yet a lag as long as they are.
    if left.state_count() * right.state_count() > MANY_PAIRS_OF_STATES
        && is_acyclic(left, control)?
        && is_acyclic(right, control)?
        && let Some(answer) = by_sufficient_conditions(left, right, options, control)?
    {
        return Ok(answer);
    }
    let refusal = match of_functions(left, right, options, control) {
        Err(error) if error.kind() == ErrorKind::MissingStructure => error,
        answer => return answer,
    };
    let left = trim_realtime(&trim(left, control)?, control)?;
    let right = trim_realtime(&trim(right, control)?, control)?;
    let by_labels = |left: &Automaton, right: &Automaton| {
        unless(&[ErrorKind::MissingStructure], distinguishing_labels(left, right, options, control))
    };
    if by_labels(&left, &right)? == Some(None) {
        return Ok(None);
    }
    if has_bounded_lag(&left, control)? && has_bounded_lag(&right, control)? {
        let padded = [in_padded_letters(&left, control)?, in_padded_letters(&right, control)?];
        if let Some(answer) = by_labels(&padded[0], &padded[1])? {
            return Ok(answer);
        }
    }
    by_sufficient_conditions(&left, &right, options, control)?.ok_or(refusal)
}

/// A difference on examples of the other letters is one. Where there is none, more examples could still show one,
/// unless the two are functions or agree label by label.
fn with_other_letters(
    left: &Automaton,
    right: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Option<Label>> {
    let [mine, theirs] = &on_examples([left, right], control)?;
    let witness = distinguishing_pair(mine, theirs, options, control)?;
    if witness.is_none() && two_outputs(left, control)?.is_some() {
        let letters = [trim_realtime(left, control)?, trim_realtime(right, control)?];
        if distinguishing_labels(&letters[0], &letters[1], options, control)?.is_some() {
            refuse!(
                "{}",
                needs_named_letters("the equivalence of transducers that are no functions")
            );
        }
    }
    Ok(witness)
}

/// What a sequence of labels spells, if the two give it different weights. No label may be empty.
fn distinguishing_labels(
    left: &Automaton,
    right: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Option<Label>> {
    let mut labels = [left.labels(), right.labels()].concat();
    sort_by(&mut labels, Ord::cmp);
    labels.dedup();
    let symbol = |index: usize| Letter::symbol(&index.to_string());
    let labelset = Labelset::letters_over(vec![Alphabet::closed((0..labels.len()).map(symbol))]);
    let encode = |label: &Label| symbol(labels.partition_point(|other| other < label)).into();
    let left = left.map_labels(labelset.clone(), &encode, control)?;
    let right = right.map_labels(labelset, &encode, control)?;
    let decode = |symbol: &Letter| labels[symbol.integer().unwrap_or(0) as usize].0.clone();
    let word = distinguishing_word(&left, &right, options, control)?;
    Ok(word.map(|word| word.0.iter().flat_map(decode).collect()))
}

fn of_functions(
    left: &Automaton,
    right: &Automaton,
    options: Options,
    control: &Control,
) -> Result<Option<Label>> {
    let skeletons = [skeleton(left, OPERATION, control)?, skeleton(right, OPERATION, control)?];
    for (automaton, which) in [(left, "first"), (right, "second")] {
        if let Some(input) = two_outputs(automaton, control)? {
            refuse!(
                "{OPERATION} is undecidable in general. These are not both of bounded lag, and the {which} is not functional: {}",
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
