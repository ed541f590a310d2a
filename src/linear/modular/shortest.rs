//! The breadth-first search for a word whose weight is not zero modulo a prime.

use std::collections::{BTreeSet, VecDeque};

use super::action::ResidueAccumulator;
use super::dense_basis::DenseBasis;
use super::echelon::SparseBasis;
use super::kernel::Kernel;
use super::lanes::{Arithmetic, Lane};
use super::search::WINDOW;
use super::{Action, Residues, dense};
use crate::automaton::{LabelId, Vector};
use crate::collections::SearchTree;
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;

/// The first word in shortlex order, shorter than `bound`, whose weight is not zero modulo the
/// prime. Nothing here is left to chance. Only words whose vectors are independent are extended.
pub fn shortest_witness(
    action: &Action,
    bound: usize,
    kernel: Kernel,
    control: &Control,
) -> Result<Witness> {
    Ok(search(action, bound, Some(kernel), control)?.flatten())
}

/// Whether [`shortest_witness`] would end before its basis turns dense.
pub fn is_witness_near(action: &Action, control: &Control) -> Result<bool> {
    Ok(search(action, usize::MAX, None, control)?.is_some())
}

type Witness = Option<Vec<LabelId>>;

/// `None` if the search needs a kernel, and has none.
fn search(
    action: &Action,
    bound: usize,
    kernel: Option<Kernel>,
    control: &Control,
) -> Result<Option<Witness>> {
    if action.dot(&action.initial, &action.finals) != 0 {
        return Ok(Some((bound > 0).then(Vec::new)));
    }
    let dimension = action.dimension();
    let modulus = action.modulus;
    let mut tree = SearchTree::default();
    let empty_word = Word { node: tree.push(None), length: 0, vector: action.initial.clone() };
    let mut words = Words {
        action,
        bound,
        tree,
        queue: VecDeque::from_iter((bound > 1).then_some(empty_word)),
        scratch: ResidueAccumulator::new(modulus, dimension),
        control,
    };
    let mut basis = SparseBasis::new(dimension, &mut Residues::new(modulus, 0), &|_| 0);
    while let Some(word) = words.queue.pop_front() {
        let residual = basis.residual(&word.vector, control)?;
        if residual.is_empty() {
            continue;
        }
        basis.insert(residual, control)?;
        if let Some(witness) = words.extend(word)? {
            return Ok(Some(Some(witness)));
        }
        if basis.rank().is_multiple_of(WINDOW)
            && std::mem::take(&mut basis.work) / WINDOW
                > dense::cost_per_vector(action, basis.rank())
            && dense::fits(action, control)
            && control.takes(FastPath::DenseSearch)
        {
            let Some(kernel) = kernel else { return Ok(None) };
            let start = basis.into_echelon();
            let arithmetic = Arithmetic { modulus, kernel, control };
            return match modulus.get() >> 32 {
                0 => words.by_blocks(DenseBasis::<u32>::new(dimension, start, arithmetic)?),
                _ => words.by_blocks(DenseBasis::<u64>::new(dimension, start, arithmetic)?),
            }
            .map(Some);
        }
    }
    Ok(Some(None))
}

/// A word that is yet to be extended, and the vector that it reaches.
struct Word {
    node: u32,
    length: usize,
    vector: Vector<u64>,
}

struct Words<'a> {
    action: &'a Action,
    bound: usize,
    tree: SearchTree<LabelId>,
    queue: VecDeque<Word>,
    scratch: ResidueAccumulator,
    control: &'a Control,
}

impl Words<'_> {
    /// Queues the words that are one letter longer, or returns the first that has a weight.
    fn extend(&mut self, Word { node, length, vector }: Word) -> Result<Option<Vec<LabelId>>> {
        let action = self.action;
        let mut labels = BTreeSet::new();
        for &(state, _) in &vector {
            labels.extend(action.rows(state).map(|row| row.0));
            if labels.len() == action.label_count {
                break;
            }
        }
        for label in labels {
            self.control.tick(action.multiply(&vector, label, &mut self.scratch))?;
            let product = self.scratch.take();
            let child = self.tree.push(Some((node, LabelId(label))));
            if action.dot(&product, &action.finals) != 0 {
                return Ok(Some(self.tree.path_to(child)));
            }
            if length + 2 < self.bound {
                self.queue.push_back(Word { node: child, length: length + 1, vector: product });
            }
        }
        Ok(None)
    }

    fn by_blocks<L: Lane>(mut self, mut basis: DenseBasis<L>) -> Result<Option<Vec<LabelId>>> {
        while !self.queue.is_empty() {
            let words =
                Vec::from_iter(self.queue.drain(..self.queue.len().min(dense::LARGEST_BLOCK)));
            let spread = |word: &Word| {
                let mut row = vec![L::default(); self.action.dimension()];
                for &(state, value) in &word.vector {
                    row[state as usize] = L::of(value);
                }
                row
            };
            let is_new = basis.absorb(words.iter().map(spread).collect(), &|_| 0)?;
            for (word, _) in words.into_iter().zip(is_new).filter(|entry| entry.1) {
                if let Some(witness) = self.extend(word)? {
                    return Ok(Some(witness));
                }
            }
        }
        Ok(None)
    }
}
