//! `proper` on dense doubles. With E the matrix of the empty transitions, the matrix M of each label
//! becomes the solution of X = E X + M, and so do the final weights: one system gives them all.
//! On 500 dense states it is some 100 times as fast as a sum for each transition.
//! Cost: O(k n^3) for k labels.

use crate::algorithms::distance::{DenseSystem, is_dense};
use crate::algorithms::graph::Selection;
use crate::automaton::{Automaton, DistinctWeights, LabelId};
use crate::control::Control;
use crate::error::Result;
use crate::linear::floating::Scalar;
use crate::on_doubles;

/// The result on the `kept` states, with no names; or `None` if this method does not apply.
pub(super) fn dense_proper(
    automaton: &Automaton,
    empty: LabelId,
    kept: &Selection,
    control: &Control,
) -> Result<Option<Automaton>> {
    if !is_dense(automaton, automaton.arcs().len() / automaton.labels().len(), control) {
        return Ok(None);
    }
    on_doubles!(automaton.weightset(), solve(automaton, empty, kept, control))
}

fn solve<S: Scalar>(
    automaton: &Automaton,
    empty: LabelId,
    kept: &Selection,
    control: &Control,
) -> Result<Option<Automaton>> {
    let states = automaton.state_count();
    // The empty label is the first, and the matrices of the others lie side by side.
    let width = states * (automaton.labels().len() - 1) + 1;
    let edges = automaton.states().map(|state| automaton.out_by(state, empty).len()).sum();
    let mut system = DenseSystem::<S>::new(automaton, edges, width, control)?;
    for state in automaton.states() {
        control.tick(automaton.out(state).len())?;
        for run in automaton.runs(state) {
            match run[0].label {
                label if label == empty => system.add_edges(state, run),
                label => system.add_constants(state, run, (label.index() - 1) * states),
            }
        }
    }
    let weight = system.weights();
    let Some(solution) = system.solve(control)? else { return Ok(None) };

    let transitions = solution.entries.iter().filter(|entry| **entry != S::ZERO).count();
    let mut result = DistinctWeights::like(automaton, transitions, [S::ZERO, S::ONE], control)?;
    for (_, row) in (0..).zip(solution.rows()).filter(|(state, _)| kept.get(*state).is_some()) {
        control.tick(width)?;
        for (label, block) in (1..).zip(row.chunks_exact(states)) {
            for (&entry, &target) in
                block.iter().zip(&kept.numbers).filter(|(entry, _)| **entry != S::ZERO)
            {
                result.add(LabelId(label), entry, target);
            }
        }
        result.end_state(row[width - 1]);
    }
    let initial = automaton
        .initial()
        .iter()
        .map(|(state, weight)| (kept.numbers[*state as usize], weight.clone()));
    Ok(Some(result.finish(initial.collect(), weight)))
}
