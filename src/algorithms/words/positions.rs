//! The paths that spell given words on the first tapes: the product of an automaton with those
//! words, whose states are a state and a position in each word. It is built from the start, and
//! touches nothing else of the automaton. Cost: linear in the result.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::algorithms::distance::total_weight;
use crate::algorithms::search::{Operand, StateTable};
use crate::automaton::{Automaton, Builder, StateId, Transition};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Labelset, Letter};
use crate::weight::{Semiring, Weight};

/// How many symbols of each word have been read.
pub type Positions = SmallVec<[u32; 3]>;

/// The positions after `label`, if it goes on as the words do.
fn advanced(positions: &Positions, label: &Label, words: &[Vec<Letter>]) -> Option<Positions> {
    let mut next = positions.clone();
    for (tape, position) in next.iter_mut().enumerate() {
        for symbol in label.tape(tape) {
            if words[tape].get(*position as usize) != Some(symbol) {
                return None;
            }
            *position += 1;
        }
    }
    Some(next)
}

/// The transitions of `state` that have nothing on the first tape, and those that have `next`.
/// Labels must not be words, so that they sort by their first tape.
fn candidates<'a>(
    automaton: &'a Automaton,
    state: StateId,
    next: Option<&Letter>,
) -> impl Iterator<Item = &'a Transition> + use<'a> {
    let arcs = automaton.out(state);
    let first = |arc: &Transition| automaton.label(arc.label).tape(0).next();
    let (silent, reading) = arcs.split_at(arcs.partition_point(|arc| first(arc).is_none()));
    let from_next = &reading[reading.partition_point(|arc| first(arc) < next)..];
    silent.iter().chain(&from_next[..from_next.partition_point(|arc| first(arc) == next)])
}

/// Gets a transition with its label, its weight, and the positions after it.
type Follower<'a> = &'a mut dyn FnMut(&Transition, &Label, &Weight, Positions) -> Result<()>;

/// Shows `follower` the transitions of `state` that go on as the `words` do from these `positions`. Returns the
/// final weight of `state` if the words are at their end, and else zero.
pub fn follow(
    operand: &Operand,
    state: StateId,
    positions: &Positions,
    words: &[Vec<Letter>],
    control: &Control,
    follower: Follower,
) -> Result<Weight> {
    let mut visit = |arc: &Transition, label: &Label, weight: &Weight| {
        advanced(positions, label, words).map_or(Ok(()), |next| follower(arc, label, weight, next))
    };
    let final_weight = match operand {
        Operand::Whole(automaton) if !automaton.label_use().has_words => {
            for arc in candidates(automaton, state, words[0].get(positions[0] as usize)) {
                control.tick(2)?;
                visit(arc, automaton.label(arc.label), automaton.weight(arc.weight))?;
            }
            automaton.final_weight(state).clone()
        }
        _ => operand.visit(state, control, &mut visit)?,
    };
    let is_at_end =
        positions.iter().zip(words).all(|(&position, word)| position as usize == word.len());
    Ok(if is_at_end { final_weight } else { operand.weightset().zero() })
}

/// Those paths, as an automaton over `labelset` on the other tapes.
pub fn paths_spelling(
    operand: &Operand,
    words: &[Vec<Letter>],
    labelset: Labelset,
    control: &Control,
) -> Result<Automaton> {
    let other_tapes = words.len()..operand.labelset().tapes.len();
    let mut builder = Builder::new(operand.weightset().clone(), labelset, control);
    let mut table = StateTable::default();
    for (state, weight) in operand.initial() {
        let start = table.number((*state, Positions::from_elem(0, words.len())));
        builder.add_initial(start, weight.clone());
    }
    let mut remainders = FxHashMap::default();
    table.build(&mut builder, |table, source, (state, positions), builder| {
        let final_weight =
            follow(operand, state, &positions, words, control, &mut |arc, label, weight, next| {
                let remainder = *remainders
                    .entry(arc.label)
                    .or_insert_with(|| builder.label(&label.project(other_tapes.clone())));
                builder.add(source, remainder, weight.clone(), table.number((arc.target, next)))
            })?;
        builder.weight(final_weight)
    })?;
    builder.finish()
}

fn paths_of(operand: &Operand, word: &Label, control: &Control) -> Result<Automaton> {
    let operand = &operand.naming(word, control)?;
    let words = word.columns(0..operand.labelset().tapes.len());
    paths_spelling(operand, &words, operand.labelset().nullable(), control)
}

/// The weight of `word`, whatever the labels.
pub fn weight_by_positions(operand: &Operand, word: &Label, control: &Control) -> Result<Weight> {
    let paths = paths_of(operand, word, control)?;
    match paths.within_doubles(control, || total_weight(&paths, control))? {
        Some(weight) => Ok(weight),
        None => paths.narrowed_weight(&total_weight(&paths.widened(control)?, control)?),
    }
}

/// Whether `word` has a weight, however small, whatever the labels.
pub fn is_accepted_by_positions(
    operand: &Operand,
    word: &Label,
    control: &Control,
) -> Result<bool> {
    let has_weight =
        |paths: &Automaton| Ok(!paths.weightset().is_zero(&total_weight(paths, control)?));
    let paths = paths_of(operand, word, control)?;
    match paths.within_doubles(control, || has_weight(&paths))? {
        Some(answer) => Ok(answer),
        None => has_weight(&paths.widened(control)?),
    }
}
