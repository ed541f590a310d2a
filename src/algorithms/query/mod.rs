//! Questions about automata.

mod ambiguity;
mod distance;
mod equivalence;
mod evaluate;
mod isomorphism;
mod lengths;
mod lightest;
mod predicates;
mod shortest;

pub use ambiguity::ambiguous_word;
pub use distance::future_weights;
pub use equivalence::{distinguishing_word, is_equivalent};
pub use evaluate::{evaluate, hankel};
pub use isomorphism::is_isomorphic;
pub use lengths::weight_series;
pub use lightest::lightest;
pub use predicates::{
    deterministic_states, is_complete, is_costandard, is_deterministic, is_sequential, is_standard,
};
pub use shortest::shortest;

use crate::automaton::{LabelId, NONE};
use crate::label::Label;

/// The word that leads to `node` in a search tree of `(parent, label)`; roots have no parent.
fn spell(tree: &[(u32, LabelId)], node: u32, labels: &[Label]) -> Label {
    let path =
        std::iter::successors(tree.get(node as usize), |(parent, _)| tree.get(*parent as usize));
    let steps: Vec<&Label> = path
        .filter(|(parent, _)| *parent != NONE)
        .map(|(_, label)| &labels[label.index()])
        .collect();
    steps.into_iter().rev().flat_map(|label| label.0.iter().cloned()).collect()
}
