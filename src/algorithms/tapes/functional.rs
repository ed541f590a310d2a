//! Whether an input has two outputs, and whether outputs drift apart. Weights are ignored.
//!
//! Both are read off the square of a transducer, along whose paths one output runs ahead of the
//! other by a delay. The transducer is functional just when each useful state of its square has one
//! delay, and each final state none. Cost: the size of the square, times the longest delay.

use rustc_hash::FxHashMap;

use super::other_letters::on_examples;
use super::outputs;
use super::square::{OUTPUT_TAPES, skeleton, square};
use crate::algorithms::graph::{Condensation, trim};
use crate::algorithms::search::{Discovered, Operand, StateTable, word_to_exit};
use crate::algorithms::words::shortest;
use crate::automaton::{Automaton, StateId, Transition};
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::label::{Label, Letter};
use crate::limits::Limit;
use crate::text::Style;

/// What each of two tapes has written beyond their common prefix. One of the two is empty.
type Delay = [Vec<Letter>; 2];

/// A stored letter takes the room of this many matrix entries.
const ENTRIES_PER_LETTER: usize = 6;

/// `None` if the tapes now differ for good.
fn delayed(delay: &Delay, label: &Label, tapes: [usize; 2]) -> Option<Delay> {
    let written =
        |side: usize| Vec::from_iter(delay[side].iter().chain(label.tape(tapes[side])).cloned());
    let first = written(0);
    let second = written(1);
    let shared = first.len().min(second.len());
    (first[..shared] == second[..shared])
        .then(|| [first[shared..].to_vec(), second[shared..].to_vec()])
}

/// An accepted word whose two `tapes` differ, if there is one.
pub(super) fn unequal_tapes(
    automaton: &Automaton,
    tapes: [usize; 2],
    control: &Control,
) -> Result<Option<Label>> {
    let automaton = trim(automaton, control)?;
    let labels = automaton.labels();
    let mut table = StateTable::default();
    for &state in automaton.initial_states() {
        table.reach(state, None);
    }
    let mut delays = vec![Delay::default(); table.state_count()];
    let mut stored = 0;
    while let Some((node, state)) = table.next_to_expand() {
        let delay = delays[node as usize].clone();
        if automaton.is_final(state) && delay != Delay::default() {
            return Ok(Some(table.word_to(node, labels)));
        }
        let length = 8 + delay[0].len() + delay[1].len();
        stored += ENTRIES_PER_LETTER * length;
        control.check(Limit::MatrixEntries, stored)?;
        for arc in automaton.out(state) {
            control.tick(length)?;
            let target = table.reach(arc.target, Some((node, arc.label)));
            match (delayed(&delay, automaton.label(arc.label), tapes), delays.get(target as usize))
            {
                (Some(next), None) => delays.push(next),
                (Some(next), Some(known)) if next == *known => {}
                // One ending cannot even out two different delays.
                _ => {
                    let ending = word_to_exit(&automaton, arc.target, control)?;
                    let this_way = table.word_to(node, labels).concat(automaton.label(arc.label));
                    let words = [this_way, table.word_to(target, labels)]
                        .map(|start| start.concat(&ending));
                    return Ok(words
                        .into_iter()
                        .find(|word| word.tape(tapes[0]).ne(word.tape(tapes[1]))));
                }
            }
        }
    }
    Ok(None)
}

/// Whether each output equals its input.
pub fn is_partial_identity(automaton: &Automaton, control: &Control) -> Result<bool> {
    automaton.labelset().require_two_tapes("is_partial_identity")?;
    let [automaton] = &on_examples([automaton], control)?;
    Ok(unequal_tapes(automaton, [0, 1], control)?.is_none())
}

/// An input with two outputs, if there is one.
pub fn two_outputs(automaton: &Automaton, control: &Control) -> Result<Option<Label>> {
    let [automaton] = &on_examples([automaton], control)?;
    let skeleton = skeleton(automaton, "is_functional", control)?;
    let word = unequal_tapes(&square(&skeleton, &skeleton, control)?, OUTPUT_TAPES, control)?;
    Ok(word.map(|word| word.project([0])))
}

/// Shows two of the outputs of `input`.
pub(super) fn show_outputs(
    automaton: &Automaton,
    input: &Label,
    control: &Control,
) -> Result<String> {
    let skeleton = Operand::Whole(skeleton(automaton, "is_functional", control)?);
    let words = shortest(&outputs(&skeleton, input, control)?, 2, usize::MAX, control)?;
    let print = |tape: usize, word| {
        Ok(excerpt(&automaton.labelset().project(&[tape])?.print_word(word, Style::Text)))
    };
    let words = words.0.keys().map(|word| print(1, word)).collect::<Result<Vec<_>>>()?;
    Ok(format!("the input {} has the outputs {}", print(0, input)?, words.join(" and ")))
}

/// Whether the delay between the outputs of two paths with one input is bounded, which is
/// Choffrut's twins property.
pub(super) fn has_bounded_delays(skeleton: &Automaton, control: &Control) -> Result<bool> {
    let square = square(skeleton, skeleton, control)?;
    let condensation = Condensation::of(&square, control)?;
    let lengths = |arc: &Transition| {
        OUTPUT_TAPES.map(|tape| square.label(arc.label).tape(tape).count() as i64)
    };
    let step = |_, lag: &i64, arc: &Transition| {
        control.tick(8)?;
        let [first, second] = lengths(arc);
        Ok(lag + first - second)
    };
    if !condensation.has_potential(&square, &0, &step, &i64::eq)? {
        return Ok(false);
    }

    // The lags are bounded. Before a cycle that writes, the outputs must also agree as far as they go.
    let component = |state: StateId| condensation.component_of[state as usize] as usize;
    let mut reaches_writing_cycle = Vec::new();
    for members in condensation.components() {
        control.tick(8 * members.len())?;
        // Components come after those that they reach, so an unknown one is this one.
        let leads_on = |arc: &Transition| match reaches_writing_cycle.get(component(arc.target)) {
            Some(&known) => known,
            None => lengths(arc) != [0, 0],
        };
        reaches_writing_cycle
            .push(members.iter().flat_map(|&state| square.out(state)).any(leads_on));
    }
    let mut pending = Vec::from_iter(
        square.initial_states().iter().map(|&state| (state, Some(Delay::default()))),
    );
    let mut delay_of_lag = FxHashMap::default();
    let mut stored = 0;
    while let Some((state, delay)) = pending.pop() {
        if !reaches_writing_cycle[component(state)] {
            continue;
        }
        let Some(delay) = delay else { return Ok(false) };
        match delay_of_lag.insert((state, delay.each_ref().map(Vec::len)), delay.clone()) {
            Some(known) if known == delay => continue,
            // What follows cannot catch up with two different words of one length.
            Some(_) => return Ok(false),
            None => {}
        }
        let length = 16 + delay[0].len() + delay[1].len();
        stored += ENTRIES_PER_LETTER * length;
        control.check(Limit::MatrixEntries, stored)?;
        for arc in square.out(state) {
            control.tick(length)?;
            pending.push((arc.target, delayed(&delay, square.label(arc.label), OUTPUT_TAPES)));
        }
    }
    Ok(true)
}
