//! The sparse search: the order in which vectors join the basis.
//!
//! Nearly all the cost of a breadth-first search is fill-in that cancels later. Taking the
//! candidate with the shortest residual first, and multiplying the shorter of a vector and its
//! residual, keeps the basis close to its final sparsity all along.
//!
//! Where the basis is free, a pivot is a state that few transitions enter and many leave. Each product that
//! meets a pivot must subtract its row, and each other column of a row brings its transitions into the products
//! of that row. On the research automata of the benchmarks, the result then has up to seven times fewer transitions
//! than by fill-in alone, and hardly depends on the numbering of the states.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::echelon::SparseBasis;
use super::kernel::MODULUS_BOUND;
use super::{Action, Closure, Pivots, Residues, Search, dense};
use crate::automaton::Vector;
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;

/// Below this modulus a random probe is wrong too often to be trusted.
const LEAST_PROBED_MODULUS: u64 = 1 << 24;
/// How many insertions are averaged before the two stages are compared.
pub(super) const WINDOW: usize = 16;

/// The product of a vector of the span by a label: estimated length, age, label, vector.
type Candidate = Reverse<(usize, usize, u32, Rc<[(u32, u64)]>)>;

struct Frontier<'a> {
    action: &'a Action,
    queue: BinaryHeap<Candidate>,
    age: usize,
    lengths: Vec<usize>,
}

impl Frontier<'_> {
    /// Queues the products of `vector` by the labels that leave its support.
    fn expand(&mut self, vector: Vector<u64>) {
        let mut labels = Vec::new();
        for (label, entries) in vector.iter().flat_map(|&(state, _)| self.action.rows(state)) {
            if self.lengths[label as usize] == 0 {
                labels.push(label);
            }
            self.lengths[label as usize] += entries.len();
        }
        let vector: Rc<[_]> = vector.into();
        for label in labels {
            self.age += 1;
            let length =
                std::mem::take(&mut self.lengths[label as usize]).min(self.action.dimension());
            self.queue.push(Reverse((length, self.age, label, vector.clone())));
        }
    }
}

impl Search<'_> {
    /// The span of the vectors that words reach in `action`.
    pub fn run(&self, action: &Action, control: &Control) -> Result<Closure> {
        let dimension = action.dimension();
        let modulus = action.modulus;
        let mut random = Residues::new(modulus, self.seed);
        let rank_of = |column| self.rank_of(column);
        let mut basis = SparseBasis::new(dimension, &mut random, &rank_of);
        let mut frontier = Frontier {
            action,
            queue: BinaryHeap::new(),
            age: 0,
            lengths: vec![0; action.label_count],
        };
        let is_free = self.pivots != Pivots::Documented;
        let may_turn_dense =
            (is_free || modulus.get() < MODULUS_BOUND) && dense::fits(action, control);
        let starts_dense = is_free && may_turn_dense && dense::has_full_matrices(action);
        if self.pivots == Pivots::Any && !starts_dense {
            basis.pivot_costs = action.inflow_ratios();
        }
        let mut next =
            (!action.initial.is_empty()).then(|| (action.initial.clone(), action.initial.clone()));
        while let Some((vector, residual)) = next {
            if self.stop_at_witness && action.dot(&vector, &action.finals) != 0 {
                return Ok(Closure::Witness);
            }
            let scaled = basis.insert(residual, control)?;
            if basis.rank() == dimension {
                break;
            }
            frontier.expand(if scaled.len() <= vector.len() { scaled } else { vector });
            if starts_dense || basis.rank().is_multiple_of(WINDOW) {
                let sparse_cost = std::mem::take(&mut basis.work) / WINDOW;
                let is_dense_cheaper =
                    may_turn_dense && sparse_cost > dense::cost_per_vector(action, basis.rank());
                if (starts_dense || is_dense_cheaper) && control.takes(FastPath::DenseSearch) {
                    drop(frontier);
                    return dense::finish(action, basis.into_echelon(), self, &mut random, control);
                }
            }
            next = shortest_independent(&mut frontier, &mut basis, control)?;
        }
        Ok(Closure::Span(basis.into_echelon()))
    }
}

/// A candidate outside the span, with its residual, which is about the shortest there is.
fn shortest_independent(
    frontier: &mut Frontier,
    basis: &mut SparseBasis,
    control: &Control,
) -> Result<Option<(Vector<u64>, Vector<u64>)>> {
    let action = frontier.action;
    while let Some(Reverse((estimate, age, label, parent))) = frontier.queue.pop() {
        let work = action.multiply(&parent, label, &mut basis.scratch);
        basis.work += work;
        control.tick(work)?;
        let vector = basis.scratch.take();
        if action.modulus.get() >= LEAST_PROBED_MODULUS && action.dot(&vector, &basis.probe) == 0 {
            continue;
        }
        let residual = basis.residual(&vector, control)?;
        let best_other = frontier.queue.peek().map_or(usize::MAX / 2, |Reverse(other)| other.0);
        // Each postponement doubles the estimate, so a candidate is tried a logarithmic number of times.
        if residual.len() > 2 * estimate.max(best_other) {
            frontier.queue.push(Reverse((residual.len(), age, label, parent)));
        } else if !residual.is_empty() {
            return Ok(Some((vector, residual)));
        }
    }
    Ok(None)
}
