//! The minimal sequential transducer (Choffrut, "Minimizing subsequential transducers: a survey", 2003).
//!
//! Each state writes as early as it can: the longest common prefix of all its outputs moves onto the
//! transitions that enter it. States with the same function then have the same transitions, and merge.
//! Cost: O(m) comparisons of prefixes for each time that one shortens, then that of a minimization.

use std::collections::VecDeque;

use super::sequentialize;
use crate::algorithms::graph::trim;
use crate::algorithms::minimize::{Algorithm, Minimization};
use crate::algorithms::rewrite::standardize;
use crate::automaton::{Automaton, Builder, Graph, NONE, Names, StateId, Transition, WeightId};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Letter};
use crate::linear::Certified;

/// `minimization`, which for `push` on a sequential transducer pushes the outputs too where that saves states.
pub fn minimize_with_outputs(
    minimization: Minimization,
    automaton: &Automaton,
    control: &Control,
) -> Result<Certified> {
    let mut best = minimization.run(automaton, control)?;
    let labelset = automaton.labelset();
    let applies = minimization.algorithm == Algorithm::Push
        && !minimization.certify
        && labelset.tapes.len() == 2
        && !labelset.is_in_step()
        && !automaton.label_use().has_other
        && is_deterministic_on_input(&best.0);
    if !applies {
        return Ok(best);
    }
    let sequential = sequentialize(&best.0, minimization.tolerance, control)?;
    // What every output starts with needs a state of its own to be written, so it may be better left in place.
    for moves_first_output in [false, true] {
        let (pushed, first_output) = pushed(&sequential, moves_first_output, control)?;
        let mut result = minimization.run(&pushed, control)?.0;
        if !first_output.is_empty() {
            result = writing_first(&first_output, &result, control)?;
        }
        if result.state_count() < best.0.state_count() {
            best.0 = result.with_names(Names::Numbers);
        }
    }
    Ok(best)
}

/// Whether a trim transducer has one start and no choice. A transition that reads nothing is the only way on, or
/// else it starts the output of the end of the input.
fn is_deterministic_on_input(graph: &Graph) -> bool {
    let input = |arc: &Transition| graph.label(arc.label).tape(0).next();
    let only_ends = |mut state: StateId| {
        while let [arc] = graph.out(state)
            && input(arc).is_none()
            && !graph.is_final(state)
        {
            state = arc.target;
        }
        graph.out(state).is_empty()
    };
    let has_no_choice = |state| {
        let mut inputs = Vec::from_iter(graph.out(state).iter().map(input));
        inputs.sort_unstable();
        let silent = graph.out(state).iter().find(|arc| input(arc).is_none());
        inputs.windows(2).all(|pair| pair[0] != pair[1])
            && silent.is_none_or(|arc| {
                !graph.is_final(state) && (inputs.len() == 1 || only_ends(arc.target))
            })
    };
    graph.initial_states().len() == 1 && graph.states().all(has_no_choice)
}

/// For each state, one of its outputs, as a list that shares its tail, and how much of it all the others have.
struct Prefixes<'a> {
    graph: &'a Graph,
    /// A letter and the rest of a list; [`NONE`] is the empty one.
    cells: Interner<(&'a Letter, u32)>,
    outputs: Vec<u32>,
    lengths: Vec<usize>,
}

impl<'a> Prefixes<'a> {
    fn letters(&self, list: u32) -> impl Iterator<Item = &'a Letter> {
        let cell = |list: u32| self.cells.values().get(list as usize);
        std::iter::successors(cell(list), move |known| cell(known.1)).map(|known| known.0)
    }

    /// The output of `arc` followed by the prefix of its target, as a list and a length.
    fn through(&mut self, arc: &Transition) -> (u32, usize) {
        let written = Vec::from_iter(self.graph.label(arc.label).tape(1));
        let list = written.iter().rev().fold(self.outputs[arc.target as usize], |rest, letter| {
            self.cells.intern((letter, rest))
        });
        (list, written.len() + self.lengths[arc.target as usize])
    }

    fn common_length(&self, [mut a, mut b]: [u32; 2], most: usize) -> usize {
        for length in 0..most {
            if a == b {
                break;
            }
            let [first, second] = [a, b].map(|list| self.cells.values()[list as usize]);
            if first.0 != second.0 {
                return length;
            }
            [a, b] = [first.1, second.1];
        }
        most
    }

    /// Of a trim graph. The states that `stay` get the empty prefix.
    fn new(graph: &'a Graph, stay: &[StateId], control: &Control) -> Result<Self> {
        let count = graph.state_count();
        let mut prefixes = Prefixes {
            graph,
            cells: Interner::default(),
            outputs: vec![NONE; count],
            lengths: vec![usize::MAX; count],
        };
        let incoming = graph.incoming(control)?;
        let mut queue = VecDeque::from_iter(graph.final_states().chain(stay.iter().copied()));
        for &state in &queue {
            prefixes.lengths[state as usize] = 0;
        }
        while let Some(state) = queue.pop_front() {
            for &(source, place) in incoming.get(state) {
                let (list, mut length) = prefixes.through(&graph.arcs()[place as usize]);
                let known = prefixes.lengths[source as usize];
                if known == usize::MAX {
                    prefixes.outputs[source as usize] = list;
                } else {
                    length = prefixes.common_length(
                        [prefixes.outputs[source as usize], list],
                        length.min(known),
                    );
                }
                control.tick(8 + length.min(1000))?;
                if length < known {
                    prefixes.lengths[source as usize] = length;
                    queue.push_back(source);
                }
            }
        }
        Ok(prefixes)
    }
}

/// A result of `sequentialize` with its outputs pushed, and what is left to be written before its start.
fn pushed(
    automaton: &Automaton,
    moves_first_output: bool,
    control: &Control,
) -> Result<(Automaton, Vec<Letter>)> {
    let stay = if moves_first_output { &[] } else { automaton.initial_states() };
    let mut prefixes = Prefixes::new(automaton, stay, control)?;
    let mut builder = Builder::with_weights_of(automaton, automaton.labelset().clone(), control);
    builder.add_states(automaton.state_count())?;
    builder.copy_initial(automaton, 0);
    builder.copy_finals(automaton, 0)?;
    for (source, arc) in automaton.transitions() {
        let (list, length) = prefixes.through(arc);
        let written = prefixes.lengths[source as usize];
        let output = if length == written {
            Vec::new()
        } else {
            prefixes.letters(list).take(length).skip(written).cloned().collect()
        };
        // Only the output of the end of the input is on a transition that reads nothing.
        if output.is_empty() && automaton.label(arc.label).tape(0).next().is_none() {
            builder.link_final(source, arc.weight)?;
            continue;
        }
        let label = builder.label(&Label::from_tapes(vec![
            automaton.label(arc.label).tape(0).cloned().collect(),
            output,
        ]));
        builder.link(source, label, arc.weight, arc.target)?;
    }
    let starts = automaton.initial_states().iter().map(|&start| start as usize);
    let first_output = starts
        .flat_map(|start| prefixes.letters(prefixes.outputs[start]).take(prefixes.lengths[start]))
        .cloned()
        .collect();
    Ok((builder.finish()?, first_output))
}

/// `automaton`, whose first transitions write `output` before their own.
fn writing_first(output: &[Letter], automaton: &Automaton, control: &Control) -> Result<Automaton> {
    let standard = standardize(automaton, control)?;
    let start = standard.initial_states()[0];
    let first = Label::from_tapes(vec![Vec::new(), output.to_vec()]);
    let mut builder = Builder::like(&standard, control);
    builder.add_states(standard.state_count())?;
    builder.copy_initial(&standard, 0);
    for (source, arc) in standard.transitions() {
        let label = if source == start {
            builder.label(&first.concat(standard.label(arc.label)))
        } else {
            arc.label
        };
        builder.link(source, label, arc.weight, arc.target)?;
    }
    for state in standard.final_states().filter(|&state| state != start) {
        builder.link_final(state, standard.final_id(state))?;
    }
    if standard.is_final(start) {
        let is_last = |state: &StateId| {
            standard.out(*state).is_empty()
                && standard.final_id(*state) == WeightId::ONE
                && *state != start
        };
        let last = match standard.states().find(is_last) {
            Some(last) => last,
            None => {
                let last = builder.add_state()?;
                builder.link_final(last, WeightId::ONE)?;
                last
            }
        };
        let label = builder.label(&first);
        builder.link(start, label, standard.final_id(start), last)?;
    }
    trim(&builder.finish()?, control)
}
