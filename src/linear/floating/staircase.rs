//! A left pass by an orthogonal staircase (Van Dooren, "The generalized eigenstructure problem in linear
//! system theory", 1981): an orthonormal basis Q of the reachable vectors, grown by blocks as in Arnoldi's
//! method. Each row of Q μ is within the tolerance, times the norm of the matrices, of the span of Q. So
//! Q μ Q* is the exact restriction of a model whose rows, in that basis, are that near to those given.
//!
//! Each block comes from a pivoted QR factorisation of the longest residuals, done by Cholesky's
//! method on their inner products, so that all the work is in matrix products. Short residuals
//! wait: a direction taken from a long one carries less rounding error.

use std::collections::VecDeque;

use super::matrix::{Matrix, Right};
use super::model::{Model, Run};
use super::scalar::{Scalar, add_scaled, inner, norm};
use crate::automaton::Vector;
use crate::collections::{Groups, sort_by};
use crate::control::Control;
use crate::error::Result;

/// The most residuals factorised at once.
const PANEL: usize = 128;
/// A block takes the residuals down to this fraction of its longest.
const SPREAD: f64 = 0.1;
/// More products are made before a residual shorter than this is used.
const LONG: f64 = 1e-3;
/// The rounding error of one product in a balanced model.
const ROUNDING: f64 = 1e-15;

/// The matrices of a model, ready to multiply blocks of rows.
struct Action<'a, S> {
    model: &'a Model<S>,
    runs: Groups<Run>,
    /// For the labels that have many transitions.
    dense: Vec<Option<Matrix<S>>>,
    /// For those labels, the products of the basis so far.
    products: Vec<Matrix<S>>,
    control: &'a Control,
}

/// The outcome of a left pass.
pub enum Restricted<S> {
    /// Every vector is reachable.
    Everything,
    /// The model on a smaller space.
    Part {
        /// In the coordinates of `basis`.
        model: Model<S>,
        /// The old state that each new one is, if it is one.
        pivots: Option<Vec<u32>>,
        /// A row for each new state.
        basis: Vec<Vector<S>>,
    },
}

/// The restriction of a balanced `model`, which has a state, to the span of its reachable vectors.
pub fn restrict_to_reachable<S: Scalar>(
    model: &Model<S>,
    tolerance: f64,
    control: &Control,
) -> Result<Restricted<S>> {
    let mut action = Action::new(model, control)?;
    // However large the matrices, the initial vector must not pass for zero.
    let zero = (tolerance * action.norm()?).min(tolerance.max(LONG));
    let basis = action.reachable(zero)?;
    if basis.height() == model.states() {
        return Ok(Restricted::Everything);
    }
    let rows = basis.rows().map(|row| (0..).zip(row.iter().copied()).collect()).collect();
    Ok(Restricted::Part { model: action.restricted(&basis)?, pivots: None, basis: rows })
}

impl<'a, S: Scalar> Action<'a, S> {
    pub fn new(model: &'a Model<S>, control: &'a Control) -> Result<Self> {
        let runs = model.runs_by_label(control)?;
        let states = model.states();
        let matrix = |label: u32| {
            let runs = runs.get(label);
            if runs.iter().map(|run| run.arcs().len()).sum::<usize>() < states * states / 12 {
                return Ok(None);
            }
            let mut matrix = Matrix::zeros(states, states, control)?;
            for run in runs {
                model.add_run(matrix.row_mut(run.source as usize), S::ONE, run);
            }
            Ok(Some(matrix))
        };
        let dense = control.map(0..model.labels as u32, matrix)?;
        Ok(Action {
            model,
            runs,
            dense,
            products: vec![Matrix::empty(states); model.labels],
            control,
        })
    }

    fn labels(&self) -> impl Iterator<Item = u32> {
        (0..self.model.labels as u32).filter(|&label| !self.runs.get(label).is_empty())
    }

    fn product(&self, block: &Matrix<S>, label: u32) -> Result<Matrix<S>> {
        if let Some(matrix) = &self.dense[label as usize] {
            return block.times(matrix, Right::Plain, self.control);
        }
        let mut product = Matrix::zeros(block.height(), block.width, self.control)?;
        for (index, row) in block.rows().enumerate() {
            self.control.tick(4 * self.runs.get(label).len())?;
            for run in self.runs.get(label) {
                self.model.add_run(product.row_mut(index), row[run.source as usize], run);
            }
        }
        Ok(product)
    }

    /// The greatest 2-norm of a dense matrix, from below, by a few steps of the power method. It is at least 1,
    /// as balancing leaves it, and a sparse matrix has little more.
    fn norm(&self) -> Result<f64> {
        let mut greatest = 1.0f64;
        for matrix in self.dense.iter().flatten() {
            let longest = matrix.rows().max_by(|a, b| norm(a).total_cmp(&norm(b)));
            let mut row =
                Matrix { entries: longest.unwrap_or_default().to_vec(), width: matrix.width };
            for side in [Right::Adjoint, Right::Plain, Right::Adjoint] {
                let image = row.times(matrix, side, self.control)?;
                greatest = greatest.max(norm(&image.entries) / norm(&row.entries));
                row = image;
            }
        }
        Ok(greatest)
    }

    /// The basis. A residual no longer than `zero` counts as that.
    fn reachable(&mut self, zero: f64) -> Result<Matrix<S>> {
        let control = self.control;
        let states = self.model.states();
        let mut basis = Matrix::empty(states);
        let mut pending = Matrix { entries: self.model.initial.clone(), width: states };
        let mut unmultiplied: VecDeque<(Vec<usize>, u32)> = VecDeque::new();

        while basis.height() < states {
            let mut fresh = Matrix::empty(states);
            let long = pending.rows().filter(|row| norm(row) >= LONG).count();
            while long + fresh.height() < 2 * PANEL
                && let Some((rows, label)) = unmultiplied.pop_front()
            {
                let product = self.product(&basis.select(&rows), label)?;
                if self.dense[label as usize].is_some() {
                    self.products[label as usize].append(&product.entries, control)?;
                }
                fresh.append(&product.entries, control)?;
            }
            remove_span(&mut fresh, &basis, control)?;
            pending.append(&fresh.entries, control)?;

            let lengths = Vec::from_iter(pending.rows().map(norm));
            let mut kept = Vec::from_iter((0..lengths.len()).filter(|&row| lengths[row] > zero));

            sort_by(&mut kept, |&a, &b| lengths[b].total_cmp(&lengths[a]));
            let is_short = kept.first().is_none_or(|&top| lengths[top] < LONG);
            if is_short && !unmultiplied.is_empty() {
                pending = pending.select(&kept);
                continue;
            }
            let Some(&top) = kept.first() else { break };

            let least = zero.max(SPREAD * lengths[top]);
            let count = kept.iter().take(PANEL).take_while(|&&row| lengths[row] >= least).count();
            let panel = pending.select(&kept[..count]);
            let first = pivoted_qr(&panel, least, states - basis.height(), control)?;
            // Once more, for what the rounding of the first time left.
            let mut block = first.rows;
            remove_span(&mut block, &basis, control)?;
            let block = pivoted_qr(&block, 0.5, states, control)?.rows;
            let rest = (0..kept.len()).filter(|place| !first.used.contains(place));
            pending = pending.select(&Vec::from_iter(rest.map(|place| kept[place])));
            remove_span(&mut pending, &block, control)?;

            let rows = Vec::from_iter(basis.height()..basis.height() + block.height());
            unmultiplied.extend(self.labels().map(|label| (rows.clone(), label)));
            basis.append(&block.entries, control)?;
            control.report(basis.height());
        }
        Ok(basis)
    }

    /// The model in the coordinates of the `basis` found, which is not full.
    pub fn restricted(&self, basis: &Matrix<S>) -> Result<Model<S>> {
        let Action { model, control, .. } = *self;
        let cleaned = |value: S| if value.size() > ROUNDING { value } else { S::ZERO };
        let finals = Vec::from_iter(model.finals.iter().map(|weight| weight.conjugate()));
        let mut result = Model::new(
            basis.rows().map(|row| cleaned(inner(&model.initial, row))).collect(),
            basis.rows().map(|row| cleaned(inner(row, &finals))).collect(),
            model.labels,
        );
        for first in (0..basis.height()).step_by(4 * PANEL) {
            let rows = Vec::from_iter((first..basis.height()).take(4 * PANEL));
            let mut matrices = Vec::new();
            for label in self.labels() {
                let count = (matrices.len() + 1) * rows.len() * basis.height();
                control.check(crate::limits::Limit::MatrixEntries, count)?;
                let product = match self.dense[label as usize] {
                    Some(_) => self.products[label as usize].select(&rows),
                    None => self.product(&basis.select(&rows), label)?,
                };
                matrices.push((label, product.times(basis, Right::Adjoint, control)?));
            }
            for index in 0..rows.len() {
                for (label, matrix) in &matrices {
                    let arcs = (0..).zip(matrix.row(index).iter().copied());
                    let arcs = arcs.filter(|(_, weight)| weight.size() > ROUNDING);
                    result.push_run(((first + index) as u32, *label), arcs, control)?;
                }
            }
        }
        Ok(result.finish())
    }
}

/// Takes from each row its projection on the orthonormal `basis`.
fn remove_span<S: Scalar>(
    rows: &mut Matrix<S>,
    basis: &Matrix<S>,
    control: &Control,
) -> Result<()> {
    if rows.height() == 0 || basis.height() == 0 {
        return Ok(());
    }
    let coordinates = rows.times(basis, Right::Adjoint, control)?;
    rows.add_product(-1.0, &coordinates, basis, Right::Plain, control)
}

struct Factorisation<S> {
    /// Nearly orthonormal, with the span of the rows `used`.
    rows: Matrix<S>,
    used: Vec<usize>,
}

/// Takes the longest of the rows of `panel`, then others, `most` in all, as long as one is at
/// `least` from the span of those taken.
fn pivoted_qr<S: Scalar>(
    panel: &Matrix<S>,
    least: f64,
    most: usize,
    control: &Control,
) -> Result<Factorisation<S>> {
    let (count, gram) = (panel.height(), panel.times(panel, Right::Adjoint, control)?);
    let mut squares = Vec::from_iter((0..count).map(|row| gram.row(row)[row].size()));
    // The coordinates of each row in the new basis, and that basis in terms of the rows.
    let mut coordinates = Matrix::zeros(count, count, control)?;
    let mut combinations: Matrix<S> = Matrix::empty(count);
    let mut used = Vec::new();
    while used.len() < most.min(count) {
        let best = (0..count).rev().max_by(|&a, &b| squares[a].total_cmp(&squares[b])).unwrap_or(0);
        let (pivot, rank) = (squares[best].max(0.0).sqrt(), used.len());
        if rank > 0 && pivot < least {
            break;
        }
        let known = coordinates.row(best)[..rank].to_vec();
        let mut combination = vec![S::ZERO; count];
        combination[best] = S::ONE * (1.0 / pivot);
        for (&factor, earlier) in known.iter().zip(combinations.rows()) {
            add_scaled(&mut combination, factor * (-1.0 / pivot), earlier);
        }
        combinations.append(&combination, control)?;
        for (row, square) in squares.iter_mut().enumerate() {
            let rest = gram.row(row)[best] - inner(&coordinates.row(row)[..rank], &known);
            coordinates.row_mut(row)[rank] = rest * (1.0 / pivot);
            *square -= coordinates.row(row)[rank].square();
        }
        squares[best] = f64::NEG_INFINITY;
        used.push(best);
    }
    Ok(Factorisation { rows: combinations.times(panel, Right::Plain, control)?, used })
}
