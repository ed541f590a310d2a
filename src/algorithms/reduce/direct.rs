//! The direct left pass: Gaussian elimination on the weights themselves, over any division ring.
//!
//! Scalars multiply row vectors on the left, so nothing needs to commute. Cost: O(k r^2 n)
//! operations for k letters, rank r and n states, on numbers that may grow large.

use super::pass::Pass;
use super::restrict::assemble;
use crate::automaton::{Automaton, LabelId, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::linear::{Multiplier, SparseMatrix};
use crate::weight::{Semiring, Weight, Weightset};

/// Dense rows in echelon form under an order of the columns: row `i` has its pivot in
/// `order[i]`, and zeros in the columns before that one.
pub(super) struct Rows<'a> {
    pub ws: &'a Weightset,
    minus_one: Weight,
    pub rows: Vec<Vec<Weight>>,
    pub order: Vec<usize>,
    pub control: &'a Control,
}

impl<'a> Rows<'a> {
    pub fn new(automaton: &'a Automaton, control: &'a Control) -> Self {
        Rows {
            ws: automaton.weightset(),
            minus_one: automaton.weightset().minus_one().expect("a ring has negatives"),
            rows: Vec::new(),
            order: (0..automaton.state_count()).collect(),
            control,
        }
    }

    pub fn dense(&self, sparse: &[(u32, Weight)]) -> Vec<Weight> {
        let mut vector = vec![self.ws.zero(); self.order.len()];
        sparse.iter().for_each(|(index, weight)| vector[*index as usize] = weight.clone());
        vector
    }

    pub fn sparse(&self, row: usize) -> Vector<Weight> {
        (0..)
            .zip(&self.rows[row])
            .filter(|(_, w)| !self.ws.is_zero(w))
            .map(|(index, w)| (index, w.clone()))
            .collect()
    }

    pub fn matrix(&self) -> SparseMatrix<Weight> {
        SparseMatrix {
            rows: (0..self.rows.len()).map(|row| self.sparse(row)).collect(),
            columns: self.order.len(),
        }
    }

    /// `vector -= factor * rows[row]`.
    pub fn subtract(&self, vector: &mut [Weight], factor: &Weight, row: usize) -> Result<()> {
        if self.ws.is_zero(factor) {
            return Ok(());
        }
        self.ws.check(factor, &self.control.limits)?;
        self.control.tick(vector.len())?;
        let (opposite, cost) = (self.ws.mul(&self.minus_one, factor), self.ws.cost(factor));
        for (value, entry) in
            vector.iter_mut().zip(&self.rows[row]).filter(|(_, entry)| !self.ws.is_zero(entry))
        {
            self.control.tick(8 * cost)?;
            self.ws.add_product(value, &opposite, entry);
        }
        Ok(())
    }

    /// Appends a residual unless it is zero. Its pivot is its first entry of least height.
    pub fn push(&mut self, residual: Vec<Weight>) -> Result<bool> {
        let rank = self.rows.len();
        let support = (rank..self.order.len())
            .filter(|&place| !self.ws.is_zero(&residual[self.order[place]]));
        let Some(place) = support.min_by_key(|&place| self.ws.height(&residual[self.order[place]]))
        else {
            return Ok(false);
        };
        // An entry here takes the room of several 32-bit residues.
        self.control.check(
            Limit::MatrixEntries,
            (rank + 1) * residual.len() * 4 * self.ws.cost(&self.minus_one).isqrt(),
        )?;
        self.order.swap(rank, place);
        self.rows.push(residual);
        self.control.report(rank + 1);
        Ok(true)
    }

    fn insert(&mut self, vector: &[(u32, Weight)]) -> Result<bool> {
        let mut vector = self.dense(vector);
        for row in 0..self.rows.len() {
            let factor = vector[self.order[row]].clone();
            self.subtract(&mut vector, &factor, row)?;
        }
        let (rank, is_new) = (self.rows.len(), self.push(vector)?);
        if is_new {
            let scale = self
                .ws
                .left_divide(&self.rows[rank][self.order[rank]], &self.ws.one())
                .expect("a division ring has inverses");
            self.rows[rank].iter_mut().for_each(|value| *value = self.ws.mul(&scale, value));
        }
        Ok(is_new)
    }

    /// Spans the reachable vectors breadth first. Returns the word of the first one that is
    /// `wanted`, and stops there.
    fn explore(
        &mut self,
        automaton: &Automaton,
        wanted: impl Fn(&[(u32, Weight)]) -> bool,
    ) -> Result<Option<Vec<LabelId>>> {
        if wanted(automaton.initial()) {
            return Ok(Some(Vec::new()));
        }
        self.insert(automaton.initial())?;
        let mut multiplier = Multiplier::new(automaton.untyped(), self.control);
        let (mut words, mut next) = (vec![Vec::new()], 0);
        while next < self.rows.len() {
            for (label, product) in multiplier.by_all(&self.sparse(next))? {
                let word = [words[next].as_slice(), &[label]].concat();
                if wanted(&product) {
                    return Ok(Some(word));
                }
                if self.rows.len() < self.order.len() && self.insert(&product)? {
                    words.push(word);
                }
            }
            next += 1;
        }
        Ok(None)
    }
}

pub(super) fn left_pass(automaton: &Automaton, control: &Control) -> Result<Pass> {
    let mut basis = Rows::new(automaton, control);
    basis.explore(automaton, |_| false)?;
    let rank = basis.rows.len();
    if rank == automaton.state_count() {
        return Ok(Pass::unchanged(automaton));
    }
    for upper in (0..rank).rev() {
        let mut row = std::mem::take(&mut basis.rows[upper]);
        for lower in upper + 1..rank {
            let factor = row[basis.order[lower]].clone();
            basis.subtract(&mut row, &factor, lower)?;
        }
        basis.rows[upper] = row;
    }
    let coordinates = |vector: Vector<Weight>| {
        let vector = basis.dense(&vector);
        Ok((0..)
            .zip(&basis.order[..rank])
            .map(|(row, &pivot)| (row, vector[pivot].clone()))
            .collect())
    };
    assemble(automaton, basis.matrix(), &coordinates, control)
}

/// The first word in shortlex order whose weight is not zero.
pub(super) fn nonzero_word(
    automaton: &Automaton,
    control: &Control,
) -> Result<Option<Vec<LabelId>>> {
    Rows::new(automaton, control)
        .explore(automaton, |vector| !automaton.weightset().is_zero(&automaton.output(vector)))
}
