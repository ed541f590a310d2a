//! The paths that spell given words on the first tapes, found from the start without touching the
//! rest of the automaton. Cost: the pairs of a state and of positions that they go through.

use smallvec::SmallVec;

use crate::algorithms::distance::total_weight;
use crate::algorithms::search::Operand;
use crate::automaton::{Automaton, Builder, StateId, Transition};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Kind, Label, Labelset, Letter};
use crate::weight::Weight;

type Positions = SmallVec<[u32; 3]>;

fn advanced(positions: &Positions, label: &Label, words: &[Vec<Letter>]) -> Option<Positions> {
    let on_tape = |(tape, (&position, word)): (usize, (&u32, &Vec<Letter>))| {
        label.tape(tape).try_fold(position, |at, symbol| {
            (word.get(at as usize) == Some(symbol)).then_some(at + 1)
        })
    };
    positions.iter().zip(words).enumerate().map(on_tape).collect()
}

/// The transitions of `state` that have nothing on the first tape, and those that have `next`.
fn candidates<'a>(
    automaton: &'a Automaton,
    state: StateId,
    next: Option<&Letter>,
) -> [&'a [Transition]; 2] {
    let (arcs, first) =
        (automaton.out(state), |arc: &Transition| automaton.label(arc.label).tape(0).next());
    let (silent, rest) = arcs.split_at(arcs.partition_point(|arc| first(arc).is_none()));
    let from = &rest[rest.partition_point(|arc| first(arc) < next)..];
    [silent, &from[..from.partition_point(|arc| first(arc) == next)]]
}

/// Those paths, as an automaton over `labelset` on the other tapes.
pub fn matching(
    operand: &Operand,
    words: &[Vec<Letter>],
    labelset: Labelset,
    control: &Control,
) -> Result<Automaton> {
    let (others, mut nodes) = (words.len()..operand.labelset().tapes.len(), Interner::default());
    let mut builder = Builder::new(operand.weightset().clone(), labelset, control);
    let mut labels = rustc_hash::FxHashMap::default();
    for (state, weight) in operand.initial() {
        builder.add_initial(
            nodes.intern((*state, Positions::from_elem(0, words.len()))),
            weight.clone(),
        );
    }
    while let Some((state, positions)) = nodes.values().get(builder.state_count()).cloned() {
        let source = builder.add_state()?;
        control.tick(16)?;
        let mut follow = |arc: &Transition, label: &Label, weight: &Weight| {
            let Some(next) = advanced(&positions, label, words) else { return Ok(()) };
            let rest = *labels
                .entry(arc.label)
                .or_insert_with(|| builder.label(&label.project(others.clone())));
            builder.add(source, rest, weight.clone(), nodes.intern((arc.target, next)))
        };
        let exit = match operand {
            Operand::Whole(automaton) if automaton.labelset().kind() != Kind::Words => {
                for arc in candidates(automaton, state, words[0].get(positions[0] as usize))
                    .into_iter()
                    .flatten()
                {
                    control.tick(2)?;
                    follow(arc, automaton.label(arc.label), automaton.weight(arc.weight))?;
                }
                automaton.final_weight(state).clone()
            }
            _ => operand.visit(state, control, &mut follow)?,
        };
        if positions.iter().zip(words).all(|(&position, word)| position as usize == word.len()) {
            builder.add_final(source, &exit)?;
        }
    }
    builder.finish()
}

/// The weight of `word`, whatever the labels.
pub fn weight_by_positions(operand: &Operand, word: &Label, control: &Control) -> Result<Weight> {
    let (labelset, tapes) = (operand.labelset().nullable(), operand.labelset().tapes.len());
    total_weight(&matching(operand, &word.columns(0..tapes), labelset, control)?, control)
}
