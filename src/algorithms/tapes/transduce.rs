//! The outputs of a transducer for one input: the paths that spell it, read on the other tapes.
//! Cost: those paths, whatever the size of the transducer. Where they are many and no weight lightens,
//! the lightest outputs cost only the paths that are as light.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::algorithms::decide::is_finite;
use crate::algorithms::distance::{Distance, Ranked, never_lightens};
use crate::algorithms::graph::trim;
use crate::algorithms::search::{Discovered, Operand, StateTable};
use crate::algorithms::words::{Positions, follow, lightest, paths_spelling, shortest};
use crate::automaton::{Automaton, Builder};
use crate::control::Control;
use crate::error::{ErrorKind, Result, unless};
use crate::fast_path::FastPath;
use crate::label::{Context, Label, Labelset, Polynomial};
use crate::limits::Limit;
use crate::weight::{Semiring, Stars};
use crate::{bail, refuse};

/// Past so many pairs of a state and a position for each letter of the input, the lightest outputs are
/// looked for best first. The taggers of text normalisation stay below it. It changes only speed.
pub(super) const PAIRS_PER_LETTER: usize = 400;

fn output_labelset(operand: &Operand) -> Result<Labelset> {
    let tapes = operand.labelset().tapes.len();
    if tapes < 2 {
        refuse!("transduce needs two tapes or more; on one, evaluate() gives the weight of a word");
    }
    Ok(operand.labelset().project(&Vec::from_iter(1..tapes))?.nullable())
}

/// The trim automaton of the outputs, which are on all the tapes but the first.
pub fn outputs(operand: &Operand, input: &Label, control: &Control) -> Result<Automaton> {
    outputs_of_named(&operand.naming(input, control)?, input, control)
}

/// The same, where the alphabet names the letters of `input`.
fn outputs_of_named(operand: &Operand, input: &Label, control: &Control) -> Result<Automaton> {
    trim(
        &paths_spelling(operand, &[input.0.to_vec()], output_labelset(operand)?, control)?,
        control,
    )
}

/// Whether a word weighs what its lightest path does, and going on never lightens a path.
pub(super) fn suits_best_first(operand: &Operand) -> bool {
    let facts = operand.weightset().facts();
    facts.has_path_property()
        && (facts.stars == Stars::OfAll
            || matches!(operand, Operand::Whole(automaton) if never_lightens(automaton)))
}

type Outputs = (Context, Polynomial<Label>);

/// All the outputs, or the `count` lightest, with their context.
pub fn transduce(
    operand: &Operand,
    input: &Label,
    count: Option<usize>,
    control: &Control,
) -> Result<Outputs> {
    let operand = &operand.naming(input, control)?;
    let Some(count) = count else {
        let outputs = outputs_of_named(operand, input, control)?;
        if !is_finite(&outputs, control)? {
            bail!("this input has infinitely many outputs: pass num= to keep the lightest");
        }
        return Ok((outputs.context(), shortest(&outputs, usize::MAX, usize::MAX, control)?));
    };
    let mut all = None;
    if operand.weightset().facts().has_path_property() {
        let modest = &control.within(Limit::States, PAIRS_PER_LETTER * (input.len() + 1));
        all = unless(&[ErrorKind::Limit], outputs_of_named(operand, input, modest))?;
        if all.is_none() && suits_best_first(operand) && control.takes(FastPath::NearestOutputs) {
            return nearest_outputs(operand, input, count, control);
        }
    }
    let all = all.map_or_else(|| outputs_of_named(operand, input, control), Ok)?;
    Ok((all.context(), lightest(&all, count, control)?))
}

/// Expands the pairs of a state and a position in Dijkstra's order. Each time that their number has doubled,
/// the part so far holds every path that is lighter than the next pair, which may be enough.
fn nearest_outputs(
    operand: &Operand,
    input: &Label,
    count: usize,
    control: &Control,
) -> Result<Outputs> {
    let ws = operand.weightset();
    let words = [input.0.to_vec()];
    let other_tapes = 1..operand.labelset().tapes.len();
    let mut builder = Builder::new(ws.clone(), output_labelset(operand)?, control);
    let mut table = StateTable::default();
    let mut queue = BinaryHeap::new();
    for (state, weight) in operand.initial() {
        let start = table.number((*state, Positions::from_elem(0, 1)));
        builder.add_initial(start, weight.clone());
        queue.push(Reverse((Ranked { ws, distance: Distance::of(weight.clone()) }, start)));
    }
    let mut is_expanded = Vec::new();
    let mut remainders = FxHashMap::default();
    let mut expanded = 0;
    let mut next_trial = 64;
    loop {
        builder.grow_to(table.state_count())?;
        is_expanded.resize(table.state_count(), false);
        let next = queue.pop();
        if next.is_none() || expanded == next_trial {
            next_trial *= 2;
            let part = trim(&builder.clone().finish()?, control)?;
            let found = lightest(&part, count, control)?;
            let is_settled = |Reverse((bound, _)): &Reverse<(Ranked, _)>| {
                found.0.len() == count
                    && found
                        .0
                        .values()
                        .all(|weight| ws.compare(weight, &bound.distance.weight).is_lt())
            };
            if next.as_ref().is_none_or(is_settled) {
                return Ok((part.context(), found));
            }
        }
        let Some(Reverse((spent, source))) = next.filter(|entry| !is_expanded[entry.0.1 as usize])
        else {
            continue;
        };
        is_expanded[source as usize] = true;
        expanded += 1;
        let (state, positions) = table.keys()[source as usize].clone();
        let final_weight = follow(
            operand,
            state,
            &positions,
            &words,
            control,
            &mut |arc, label, weight, next| {
                let target = table.number((arc.target, next));
                if is_expanded.get(target as usize) != Some(&true) {
                    queue.push(Reverse((
                        Ranked { ws, distance: spent.distance.then(ws, weight, 0) },
                        target,
                    )));
                }
                let remainder = *remainders
                    .entry(arc.label)
                    .or_insert_with(|| builder.label(&label.project(other_tapes.clone())));
                builder.add(source, remainder, weight.clone(), target)
            },
        )?;
        builder.add_final(source, &final_weight)?;
    }
}

/// How many letters of `input` some path from the start reads.
pub fn letters_read(operand: &Operand, input: &Label, control: &Control) -> Result<usize> {
    let operand = &operand.naming(input, control)?;
    let words = [input.0.to_vec()];
    let mut table = StateTable::default();
    for (state, _) in operand.initial() {
        table.number((*state, Positions::from_elem(0, 1)));
    }
    while let Some((_, (state, positions))) = table.next_to_expand() {
        control.check(Limit::States, table.state_count())?;
        follow(operand, state, &positions, &words, control, &mut |arc, _, _, next| {
            table.number((arc.target, next));
            Ok(())
        })?;
    }
    Ok(table.keys().iter().map(|(_, positions)| positions[0] as usize).max().unwrap_or(0))
}
