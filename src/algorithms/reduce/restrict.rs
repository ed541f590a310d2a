//! The restriction of an automaton to a subspace: the exact check that the subspace is closed,
//! and the automaton on its basis.
//!
//! In reduced echelon form, the coordinates of a vector are its entries in the pivot columns. It
//! lies in the subspace just when that combination of the rows gives its other entries too.
//! Cost: one product by the matrices for each vector of the basis, and a combination of the basis for each product.

use std::sync::OnceLock;

use super::pass::Pass;
use crate::automaton::{Automaton, Builder, LabelId, NONE, Typed, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::linear::modular::Echelon;
use crate::linear::{Accumulator, Multiplier, SparseMatrix};
use crate::weight::{Semiring, Value, Weight};

/// The successors of one basis vector, by label.
pub(super) type Successors<W> = Vec<(LabelId, Vector<W>)>;

/// The initial vector and the matrices of a restricted automaton.
pub(super) struct Restriction<W> {
    pub initial: Vector<W>,
    pub successors: Vec<Successors<W>>,
}

/// `vector`, with weights of any weightset.
pub(super) fn wrapped(vector: Vector<impl Value>) -> Vector<Weight> {
    vector.into_iter().map(|(index, value)| (index, value.wrap())).collect()
}

impl<W> Restriction<W> {
    /// The initial vector, and each row of each matrix.
    pub fn vectors_mut(&mut self) -> impl Iterator<Item = &mut Vector<W>> {
        let rows = self.successors.iter_mut().flatten().map(|(_, row)| row);
        std::iter::once(&mut self.initial).chain(rows)
    }

    /// The automaton in the context of `model`, with these final weights. `to_weights` converts each
    /// vector when its turn comes, so that they are never all held twice.
    pub fn build(
        self,
        model: &Automaton,
        final_weights: Vec<Weight>,
        to_weights: fn(Vector<W>) -> Vector<Weight>,
        control: &Control,
    ) -> Result<Automaton> {
        let mut builder = Builder::with_labels_of(model.weightset().clone(), model, control);
        builder.add_states(final_weights.len())?;
        builder.reserve_transitions(
            self.successors.iter().flatten().map(|(_, row)| row.len()).sum(),
        )?;
        for (state, weight) in to_weights(self.initial) {
            builder.add_initial(state, weight);
        }
        for ((successors, final_weight), source) in
            self.successors.into_iter().zip(final_weights).zip(0..)
        {
            builder.add_final(source, &final_weight)?;
            for (label, row) in successors {
                for (target, weight) in to_weights(row) {
                    builder.add(source, label, weight, target)?;
                }
            }
        }
        builder.finish()
    }
}

impl<W: Value> Restriction<W> {
    /// The pass that restricts `automaton` to the basis with these `rows`.
    pub fn into_pass(
        self,
        automaton: &Automaton,
        rows: Vec<Vector<Weight>>,
        control: &Control,
    ) -> Result<Pass> {
        let final_weights = control.map(&rows, |row| Ok(automaton.output(row)))?;
        let basis = SparseMatrix { rows, columns: automaton.state_count() };
        Ok(Pass { automaton: self.build(automaton, final_weights, wrapped, control)?, basis })
    }
}

/// The restriction to a basis that is known to be closed, given the `coordinates` of a vector in it.
pub(super) fn restrict_to_closed(
    automaton: &Automaton,
    rows: Vec<Vector<Weight>>,
    coordinates: &(dyn Fn(Vector<Weight>) -> Result<Vector<Weight>> + Sync),
    control: &Control,
) -> Result<Pass> {
    let new_multiplier = || Multiplier::new(automaton.untyped(), control);
    let successors = control.map_with(&rows, new_multiplier, |multiplier, row| {
        let products = multiplier.by_all(row)?.into_iter();
        products.map(|(label, product)| Ok((label, coordinates(product)?))).collect()
    })?;
    let initial = coordinates(automaton.initial().to_vec())?;
    Restriction { initial, successors }.into_pass(automaton, rows, control)
}

type OnVector<'a, W, T> = &'a (dyn Fn(&[(u32, W)]) -> Result<T> + Sync);

/// Faster ways to tell whether a vector lies in a subspace, and where they apply to multiply it.
pub(super) struct Shortcuts<'a, W> {
    pub contains: OnVector<'a, W, bool>,
    pub products: OnVector<'a, W, Option<Successors<W>>>,
}

/// The row space of `numerators / denominator`, over a commutative ring.
pub(super) struct Subspace<W> {
    pub numerators: Echelon<W>,
    pub denominator: W,
}

impl<W: Clone + Send + Sync> Subspace<W> {
    /// Row `index` times the denominator, with its pivot.
    pub fn row(&self, index: usize) -> Vector<W> {
        let pivot = self.numerators.pivots[index];
        let mut row = self.numerators.rows[index].clone();
        row.insert(
            row.partition_point(|(column, _)| *column < pivot),
            (pivot, self.denominator.clone()),
        );
        row
    }

    /// Checks exactly that the initial vector, and each [`Subspace::row`] times each matrix, lie
    /// in the subspace. Returns their entries in the pivot columns, or `None` if one does not.
    pub fn restrict<S: Semiring<Weight = W>>(
        &self,
        automaton: Typed<S>,
        shortcuts: Option<Shortcuts<W>>,
        control: &Control,
    ) -> Result<Option<Restriction<W>>> {
        let ws = automaton.ws;
        let dimension = automaton.state_count();
        let mut row_of_pivot = vec![NONE; dimension];
        for (&pivot, row) in self.numerators.pivots.iter().zip(0..) {
            row_of_pivot[pivot as usize] = row;
        }
        let minus_denominator =
            ws.mul(&ws.minus_one().expect("a ring has negatives"), &self.denominator);
        let locate =
            |difference: &mut Accumulator<S>, vector: Vector<W>| -> Result<Option<Vector<W>>> {
                if let Some(shortcuts) = &shortcuts {
                    let is_inside = (shortcuts.contains)(&vector)?;
                    let on_rows = vector
                        .into_iter()
                        .map(|(column, value)| (row_of_pivot[column as usize], value));
                    return Ok(is_inside.then(|| on_rows.filter(|(row, _)| *row != NONE).collect()));
                }
                let mut coordinates = Vec::with_capacity(vector.len());
                for (column, value) in vector {
                    let index = row_of_pivot[column as usize];
                    if let Some(row) = self.numerators.rows.get(index as usize) {
                        control.tick(row.len() * ws.cost(&value))?;
                        difference.add_row(&value, row);
                        coordinates.push((index, value));
                    } else {
                        difference.add_product(column, &value, &minus_denominator);
                    }
                }
                Ok(difference.take().is_empty().then_some(coordinates))
            };
        let Some(initial) = locate(&mut Accumulator::new(ws, dimension), automaton.initial())?
        else {
            return Ok(None);
        };

        // Once a thread finds a vector outside, the rows that remain are skipped.
        let found_outside = OnceLock::new();
        let workspace = || (Multiplier::new(automaton, control), Accumulator::new(ws, dimension));
        let successors = control.map_with(
            0..self.numerators.rank(),
            workspace,
            |(multiplier, difference), index| {
                let mut successors = Vec::new();
                if found_outside.get().is_some() {
                    return Ok(successors);
                }
                let row = self.row(index);
                let by_shortcut = match &shortcuts {
                    Some(shortcuts) => (shortcuts.products)(&row)?,
                    None => None,
                };
                for (label, product) in by_shortcut.map_or_else(|| multiplier.by_all(&row), Ok)? {
                    match locate(difference, product)? {
                        Some(coordinates) => successors.push((label, coordinates)),
                        None => _ = found_outside.set(()),
                    }
                }
                Ok(successors)
            },
        )?;
        Ok(found_outside.get().is_none().then_some(Restriction { initial, successors }))
    }
}
