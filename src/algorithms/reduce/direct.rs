//! The direct left pass: Gaussian elimination on the weights themselves, over any division ring.
//!
//! Each basis vector, oldest first, is multiplied by each letter, and what the basis leaves of the
//! product joins it. Scalars multiply row vectors on the left, so nothing needs to commute.
//! Cost: O(k r^2 n) operations for rank r, on numbers that may grow large.

use std::ops::Range;

use super::pass::Pass;
use super::restrict::restrict_to_closed;
use crate::automaton::{Automaton, LabelId, Vector};
use crate::collections::SearchTree;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::linear::Multiplier;
use crate::weight::{Semiring, Weight, Weightset};

/// Dense rows in echelon form under an order of the columns: row `i` has a one in column
/// `order[i]`, and zeros in the columns before that one.
struct Basis<'a> {
    ws: &'a Weightset,
    minus_one: Weight,
    rows: Vec<Vec<Weight>>,
    order: Vec<usize>,
    control: &'a Control,
}

impl<'a> Basis<'a> {
    fn new(ws: &'a Weightset, dimension: usize, control: &'a Control) -> Self {
        let minus_one = ws.minus_one().expect("a ring has negatives");
        Basis { ws, minus_one, rows: Vec::new(), order: (0..dimension).collect(), control }
    }

    fn dense(&self, sparse: &[(u32, Weight)]) -> Vec<Weight> {
        let mut vector = vec![self.ws.zero(); self.order.len()];
        for (index, weight) in sparse {
            vector[*index as usize] = weight.clone();
        }
        vector
    }

    fn sparse_row(&self, row: usize) -> Vector<Weight> {
        let entries = (0..).zip(&self.rows[row]).filter(|(_, weight)| !self.ws.is_zero(weight));
        entries.map(|(index, weight)| (index, weight.clone())).collect()
    }

    /// Takes from `vector` the multiples of the `rows` that clear their pivot columns.
    fn eliminate(&self, vector: &mut [Weight], rows: Range<usize>) -> Result<()> {
        let ws = self.ws;
        for row in rows {
            let factor = &vector[self.order[row]];
            if ws.is_zero(factor) {
                continue;
            }
            ws.check(factor, &self.control.limits)?;
            self.control.tick(vector.len())?;
            let opposite = ws.mul(&self.minus_one, factor);
            let cost = ws.cost(factor);
            for (value, entry) in vector.iter_mut().zip(&self.rows[row]) {
                if !ws.is_zero(entry) {
                    self.control.tick(8 * cost)?;
                    ws.add_product(value, &opposite, entry);
                }
            }
        }
        Ok(())
    }

    /// Adds what the basis leaves of `vector`, and tells whether that is anything. The pivot is its
    /// first entry of least height.
    fn insert(&mut self, vector: &[(u32, Weight)]) -> Result<bool> {
        let ws = self.ws;
        let rank = self.rows.len();
        let mut residual = self.dense(vector);
        self.eliminate(&mut residual, 0..rank)?;
        let entry = |place: usize| &residual[self.order[place]];
        let support = (rank..self.order.len()).filter(|&place| !ws.is_zero(entry(place)));
        let Some(place) = support.min_by_key(|&place| ws.height(entry(place))) else {
            return Ok(false);
        };
        // An entry here takes the room of several 32-bit residues.
        let entry_size = 4 * ws.cost(&self.minus_one).isqrt();
        self.control.check(Limit::MatrixEntries, (rank + 1) * residual.len() * entry_size)?;
        let inverse =
            ws.left_divide(entry(place), &ws.one()).expect("a division ring has inverses");
        self.rows.push(residual.iter().map(|value| ws.mul(&inverse, value)).collect());
        self.order.swap(rank, place);
        self.control.report(rank + 1);
        Ok(true)
    }

    /// Clears the entries above the pivots. The coordinates of a vector are then its entries there.
    fn clear_pivot_columns(&mut self) -> Result<()> {
        let rank = self.rows.len();
        for upper in (0..rank).rev() {
            let mut row = std::mem::take(&mut self.rows[upper]);
            self.eliminate(&mut row, upper + 1..rank)?;
            self.rows[upper] = row;
        }
        Ok(())
    }

    /// Spans the reachable vectors breadth first. Returns the word of the first one that is
    /// `wanted`, and stops there.
    fn span_reachable(
        &mut self,
        automaton: &Automaton,
        wanted: impl Fn(&[(u32, Weight)]) -> bool,
    ) -> Result<Option<Vec<LabelId>>> {
        if wanted(automaton.initial()) {
            return Ok(Some(Vec::new()));
        }
        self.insert(automaton.initial())?;
        let mut multiplier = Multiplier::new(automaton.untyped(), self.control);
        // Its nodes are the rows.
        let mut tree = SearchTree::default();
        let mut row = tree.push(None);
        while (row as usize) < self.rows.len() {
            for (label, product) in multiplier.by_all(&self.sparse_row(row as usize))? {
                if wanted(&product) {
                    let node = tree.push(Some((row, label)));
                    return Ok(Some(tree.path_to(node)));
                }
                if self.rows.len() < self.order.len() && self.insert(&product)? {
                    tree.push(Some((row, label)));
                }
            }
            row += 1;
        }
        Ok(None)
    }
}

pub(super) fn left_pass(automaton: &Automaton, control: &Control) -> Result<Pass> {
    let mut basis = Basis::new(automaton.weightset(), automaton.state_count(), control);
    basis.span_reachable(automaton, |_| false)?;
    let rank = basis.rows.len();
    if rank == automaton.state_count() {
        return Ok(Pass::unchanged(automaton));
    }
    basis.clear_pivot_columns()?;
    let coordinates = |vector: Vector<Weight>| {
        let vector = basis.dense(&vector);
        Ok((0..)
            .zip(&basis.order[..rank])
            .map(|(row, &pivot)| (row, vector[pivot].clone()))
            .collect())
    };
    let rows = (0..rank).map(|row| basis.sparse_row(row)).collect();
    restrict_to_closed(automaton, rows, &coordinates, control)
}

/// The first word in shortlex order whose weight is not zero.
pub(super) fn first_nonzero_word(
    automaton: &Automaton,
    control: &Control,
) -> Result<Option<Vec<LabelId>>> {
    let ws = automaton.weightset();
    let mut basis = Basis::new(ws, automaton.state_count(), control);
    basis.span_reachable(automaton, |vector| !ws.is_zero(&automaton.output(vector)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Rational;
    use crate::weight::Value;

    #[test]
    fn the_basis_spans_what_was_inserted_and_no_more() -> Result<()> {
        let control = Control::default();
        let ws = Weightset::from_name("q")?;
        let vector = |values: [i64; 3]| -> Vector<Weight> {
            (0..)
                .zip(values)
                .filter(|entry| entry.1 != 0)
                .map(|(i, x)| (i, Rational::from(x).wrap()))
                .collect()
        };
        let mut basis = Basis::new(&ws, 3, &control);
        assert!(basis.insert(&vector([4, 2, 6]))?);
        assert!(!basis.insert(&vector([-2, -1, -3]))?);
        assert!(basis.insert(&vector([3, 1, 8]))?);
        assert!(!basis.insert(&vector([7, 3, 14]))?);
        basis.clear_pivot_columns()?;
        assert_eq!(basis.order, [1, 0, 2]);
        assert_eq!(
            [basis.sparse_row(0), basis.sparse_row(1)],
            [vector([0, 1, -7]), vector([1, 0, 5])]
        );
        Ok(())
    }
}
