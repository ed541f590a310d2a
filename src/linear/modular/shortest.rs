//! The breadth-first search for a word whose weight is not zero modulo a prime.

use std::collections::{BTreeSet, VecDeque};

use super::echelon::SparseBasis;
use super::{Action, Residues};
use crate::automaton::LabelId;
use crate::control::Control;
use crate::error::Result;

/// The first word in shortlex order, shorter than `bound`, whose weight is not zero modulo the
/// prime. Nothing here is left to chance. Only words whose vectors are independent are extended.
pub fn shortest_witness(
    action: &Action,
    bound: usize,
    control: &Control,
) -> Result<Option<Vec<LabelId>>> {
    if action.dot(&action.initial, &action.finals) != 0 {
        return Ok((bound > 0).then(Vec::new));
    }
    let mut basis =
        SparseBasis::new(action.dimension(), &mut Residues::new(action.modulus, 0), &[]);
    // The tree of the words met: each one's parent and last label.
    let mut words = vec![(0, LabelId(0))];
    let mut queue = VecDeque::from([(0, 0, action.initial.clone())]);
    while let Some((word, length, vector)) =
        queue.pop_front().filter(|(_, length, _)| length + 1 < bound)
    {
        let residual = basis.residual(&vector, control)?;
        if residual.is_empty() {
            continue;
        }
        basis.insert(residual, control)?;
        let labels: BTreeSet<u32> =
            vector.iter().flat_map(|&(state, _)| action.rows(state)).map(|row| row.0).collect();
        for label in labels {
            control.tick(action.multiply(&vector, label, &mut basis.scratch))?;
            let product = basis.scratch.take();
            words.push((word, LabelId(label)));
            if action.dot(&product, &action.finals) != 0 {
                let path = std::iter::successors(words.last(), |(parent, _)| {
                    (*parent > 0).then(|| &words[*parent])
                });
                let mut letters: Vec<LabelId> = path.map(|(_, label)| *label).collect();
                letters.reverse();
                return Ok(Some(letters));
            }
            queue.push_back((words.len() - 1, length + 1, product));
        }
    }
    Ok(None)
}
