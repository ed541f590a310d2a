//! The words that searches find.

use crate::automaton::{Graph, LabelId, NONE, StateId};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;

/// The word that leads to `node` in a search tree of `(parent, label)`; roots have no parent.
pub fn spell(tree: &[(u32, LabelId)], node: u32, labels: &[Label]) -> Label {
    let path =
        std::iter::successors(tree.get(node as usize), |(parent, _)| tree.get(*parent as usize));
    let steps: Vec<&Label> = path
        .filter(|(parent, _)| *parent != NONE)
        .map(|(_, label)| &labels[label.index()])
        .collect();
    steps.into_iter().rev().flat_map(|label| label.0.iter().cloned()).collect()
}

/// The word of a shortest path from `start`, which must be coaccessible, to a final state.
pub fn completion(graph: &Graph, start: StateId, control: &Control) -> Result<Label> {
    let (mut states, mut tree) = (Interner::default(), vec![(NONE, LabelId(0))]);
    let mut node = states.intern(start);
    while let Some(&state) =
        states.values().get(node as usize).filter(|&&state| !graph.is_final(state))
    {
        control.tick(4 * graph.out(state).len())?;
        for arc in graph.out(state) {
            tree.extend(
                (states.intern(arc.target) as usize == tree.len()).then_some((node, arc.label)),
            );
        }
        node += 1;
    }
    Ok(spell(&tree, node, graph.labels()))
}
