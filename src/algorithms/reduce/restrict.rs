//! The restriction of an automaton to a subspace: the exact check that the subspace is closed,
//! and the automaton on its basis.

use super::pass::Pass;
use crate::automaton::{Automaton, Builder, LabelId, NONE, Typed, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::linear::modular::Echelon;
use crate::linear::{Accumulator, Multiplier, SparseMatrix};
use crate::weight::{Semiring, Value, Weight};

/// The successors of one basis vector, in the coordinates of the basis.
pub(super) type Successors<W> = Vec<(LabelId, Vector<W>)>;

/// The vectors and matrices of a restricted automaton.
pub(super) struct Restriction<W> {
    pub initial: Vector<W>,
    pub successors: Vec<Successors<W>>,
}

pub(super) fn wrapped(vector: Vector<impl Value>) -> Vector<Weight> {
    vector.into_iter().map(|(index, value)| (index, value.wrap())).collect()
}

/// The automaton with the weights of `restriction`, conjugate to `automaton` by `basis`.
/// `weights` converts each vector when its turn comes, so that they are never all held twice.
pub(super) fn build<W>(
    automaton: &Automaton,
    basis: SparseMatrix,
    restriction: Restriction<W>,
    weights: fn(Vector<W>) -> Vector<Weight>,
    control: &Control,
) -> Result<Pass> {
    let outputs = control.map(&basis.rows, |row| Ok(automaton.output(row)))?;
    build_with_outputs(outputs, automaton, basis, restriction, weights, control)
}

/// [`build`], given the final weights.
pub(super) fn build_with_outputs<W>(
    outputs: Vec<Weight>,
    automaton: &Automaton,
    basis: SparseMatrix,
    restriction: Restriction<W>,
    weights: fn(Vector<W>) -> Vector<Weight>,
    control: &Control,
) -> Result<Pass> {
    let mut builder = Builder::with_labels_of(automaton.weightset().clone(), automaton, control);
    builder.add_states(basis.rows.len())?;
    builder.reserve_transitions(
        restriction.successors.iter().flatten().map(|row| row.1.len()).sum(),
    )?;
    weights(restriction.initial)
        .into_iter()
        .for_each(|(state, weight)| builder.add_initial(state, weight));
    for ((successors, output), source) in restriction.successors.into_iter().zip(outputs).zip(0..) {
        builder.add_final(source, &output)?;
        for (label, vector) in successors {
            weights(vector)
                .into_iter()
                .try_for_each(|(target, weight)| builder.add(source, label, weight, target))?;
        }
    }
    Ok(Pass { automaton: builder.finish()?, basis })
}

/// The restriction to a `basis` known to be closed, given the `coordinates` of a vector in it.
pub(super) fn assemble(
    automaton: &Automaton,
    basis: SparseMatrix<Weight>,
    coordinates: &(dyn Fn(Vector<Weight>) -> Result<Vector<Weight>> + Sync),
    control: &Control,
) -> Result<Pass> {
    let successors = control.map_with(
        &basis.rows,
        || Multiplier::new(automaton.untyped(), control),
        |multiplier, row| {
            multiplier
                .by_all(row)?
                .into_iter()
                .map(|(label, v)| Ok((label, coordinates(v)?)))
                .collect()
        },
    )?;
    let restriction =
        Restriction { initial: coordinates(automaton.initial().to_vec())?, successors };
    build(automaton, basis, restriction, wrapped, control)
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
        let (pivot, mut row) = (self.numerators.pivots[index], self.numerators.rows[index].clone());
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
        let (ws, dimension) = (automaton.ws, automaton.state_count());
        let mut row_of_pivot = vec![NONE; dimension];
        self.numerators
            .pivots
            .iter()
            .zip(0..)
            .for_each(|(&pivot, row)| row_of_pivot[pivot as usize] = row);
        let minus_denominator =
            ws.mul(&ws.minus_one().expect("a ring has negatives"), &self.denominator);
        let locate =
            |difference: &mut Accumulator<S>, vector: Vector<W>| -> Result<Option<Vector<W>>> {
                if let Some(Shortcuts { contains, .. }) = &shortcuts {
                    let is_inside = contains(&vector)?;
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
        let is_open = std::sync::OnceLock::new();
        let successors = control.map_with(
            0..self.numerators.rank(),
            || (Multiplier::new(automaton, control), Accumulator::new(ws, dimension)),
            |(multiplier, difference), index| {
                let mut successors = Vec::new();
                if is_open.get().is_none() {
                    let row = self.row(index);
                    let known = shortcuts
                        .as_ref()
                        .map(|shortcuts| (shortcuts.products)(&row))
                        .transpose()?
                        .flatten();
                    for (label, product) in known.map_or_else(|| multiplier.by_all(&row), Ok)? {
                        match locate(difference, product)? {
                            Some(coordinates) => successors.push((label, coordinates)),
                            None => _ = is_open.set(()),
                        }
                    }
                }
                Ok(successors)
            },
        )?;
        Ok(is_open.get().is_none().then_some(Restriction { initial, successors }))
    }
}
