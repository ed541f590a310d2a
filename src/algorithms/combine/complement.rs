//! The complement of a support, and the difference that it gives. In a complete deterministic
//! automaton each word has one path, so the complement swaps the final states with the others.
//! Cost: O(m), after a determinization for the difference.

use crate::algorithms::determinize::determinize;
use crate::algorithms::graph::{is_complete, is_deterministic};
use crate::algorithms::rewrite::{letterize, with_letters};
use crate::algorithms::search::Pairs;
use crate::automaton::{Automaton, Builder, LabelId, Names, StateId, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::refuse;
use crate::weight::{Booleans, Semiring, Weightset};

fn require_no_zero_divisor(automaton: &Automaton) -> Result<()> {
    if automaton.weights().any(|weight| automaton.weightset().is_zero_divisor(weight)) {
        refuse!(
            "complement needs weights that do not divide zero, as tuples with no zero in them: the product of two others may be zero"
        );
    }
    Ok(())
}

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
    require_no_zero_divisor(automaton)?;
    let support = automaton.support(ws.clone(), control)?;
    let mut builder = Builder::with_graph_of(&support, control)?;
    builder.copy_initial(&support, 0);
    for state in support.states().filter(|&state| !support.is_final(state)) {
        builder.link_final(state, WeightId::ONE)?;
    }
    Ok(builder.finish()?.with_names(automaton.names().clone()))
}

/// The series of `left` on the words to which `right` gives the weight zero. It is the conjunction with the
/// complement, whose sink stays implicit: to complete a word list would take a transition for each state and letter.
pub fn difference(left: &Automaton, right: &Automaton, control: &Control) -> Result<Automaton> {
    left.labelset().require_in_step("difference")?;
    let mut right = with_letters(right, control)?;
    if left.weightset().facts().is_positive() {
        // The support is then the language of the paths, whose determinization always ends.
        right = right.support(Weightset::new(Booleans), control)?;
    }
    if !is_deterministic(&right) {
        right = determinize(&right, control)?;
    }
    require_no_zero_divisor(&right)?;
    let left = &if left.label_use().has_words { letterize(left, control)? } else { left.clone() };
    let sink = right.state_count() as StateId;
    let their_labels = Vec::from_iter(left.labels().iter().map(|label| right.find_label(label)));
    let after = |state: StateId, label: LabelId| match their_labels[label.index()] {
        _ if state == sink || left.label(label).is_empty() => state,
        theirs => theirs
            .and_then(|label| right.out_by(state, label).first())
            .map_or(sink, |arc| arc.target),
    };

    let mut builder = Builder::like(left, control);
    let mut pairs = Pairs::new(left.state_count(), right.state_count() + 1, control);
    let start = right.initial_states().first().copied().unwrap_or(sink);
    pairs.start(left.initial(), &[(start, left.weightset().one())], &mut builder)?;
    pairs.walk(&mut builder, &mut |[p, q], moves| {
        for arc in left.out(p) {
            moves.add(arc.label, arc.weight, [arc.target, after(q, arc.label)])?;
        }
        Ok(if q != sink && right.is_final(q) { WeightId::ZERO } else { left.final_id(p) })
    })?;
    Ok(builder.finish()?.with_names(Names::of_pairs(
        pairs.met,
        [left.names().clone(), Names::Numbers],
        false,
    )))
}
