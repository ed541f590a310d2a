//! Dense matrices, and their products on all threads.

use super::kernel::Shape;
use super::scalar::{Scalar, inner};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::room::{filled, reserve};

/// Below this many multiplications, waking a thread costs more than it saves.
const PARALLEL_WORK: usize = 1 << 21;
/// A task has about this many at most, so that an interruption is soon seen.
const TASK_WORK: usize = 1 << 29;

/// Rows of `width` entries, one after the other. The width is not zero.
#[derive(Clone)]
pub struct Matrix<S> {
    /// Row by row.
    pub entries: Vec<S>,
    /// The length of a row.
    pub width: usize,
}

/// Whether the right factor of a product is taken as it is, or conjugated and transposed.
#[derive(Clone, Copy, PartialEq)]
pub enum Right {
    /// As it is.
    Plain,
    /// Conjugated and transposed.
    Adjoint,
}

impl<S: Scalar> Matrix<S> {
    /// With no row.
    pub fn empty(width: usize) -> Self {
        Matrix { entries: Vec::new(), width }
    }

    /// Full of zeros.
    pub fn zeros(height: usize, width: usize, control: &Control) -> Result<Self> {
        control.check(Limit::MatrixEntries, height.saturating_mul(width))?;
        Ok(Matrix { entries: filled(S::ZERO, height * width)?, width })
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.entries.len() / self.width
    }

    /// One row.
    pub fn row(&self, index: usize) -> &[S] {
        &self.entries[index * self.width..][..self.width]
    }

    /// One row, to be changed.
    pub fn row_mut(&mut self, index: usize) -> &mut [S] {
        &mut self.entries[index * self.width..][..self.width]
    }

    /// All the rows.
    pub fn rows(&self) -> std::slice::ChunksExact<'_, S> {
        self.entries.chunks_exact(self.width)
    }

    /// Adds whole rows at the end.
    pub fn append(&mut self, rows: &[S], control: &Control) -> Result<()> {
        control.check(Limit::MatrixEntries, 2 * (self.entries.len() + rows.len()))?;
        reserve(&mut self.entries, rows.len())?;
        self.entries.extend_from_slice(rows);
        Ok(())
    }

    /// A copy of some columns, at least one.
    #[must_use]
    pub fn columns(&self, range: std::ops::Range<usize>) -> Self {
        let mut entries = Vec::with_capacity(self.height() * range.len());
        for row in self.rows() {
            entries.extend_from_slice(&row[range.clone()]);
        }
        Matrix { entries, width: range.len() }
    }

    /// A copy of these rows.
    #[must_use]
    pub fn select(&self, rows: &[usize]) -> Self {
        let mut entries = Vec::with_capacity(rows.len() * self.width);
        rows.iter().for_each(|&index| entries.extend_from_slice(self.row(index)));
        Matrix { entries, width: self.width }
    }

    /// The product by `right`, which must have a row.
    pub fn times(&self, right: &Self, side: Right, control: &Control) -> Result<Self> {
        let width = if side == Right::Plain { right.width } else { right.height() };
        let mut product = Matrix::zeros(self.height(), width, control)?;
        product.add_product(1.0, self, right, side, control)?;
        Ok(product)
    }

    /// `self += factor * left * right`.
    pub fn add_product(
        &mut self,
        factor: f64,
        left: &Self,
        right: &Self,
        side: Right,
        control: &Control,
    ) -> Result<()> {
        let (height, depth, columns) = (left.height(), left.width, self.width);
        // Packing the right factor would cost more than the product of so few rows.
        if height <= 2 && side == Right::Adjoint {
            control.tick(height * depth * columns / 8)?;
            for (place, row) in right.rows().enumerate() {
                for (sums, factors) in self.entries.chunks_exact_mut(columns).zip(left.rows()) {
                    sums[place] += inner(factors, row) * factor;
                }
            }
            return Ok(());
        }
        let transposed = side == Right::Adjoint;
        let rows = match height * depth * columns {
            ..PARALLEL_WORK => height.max(1),
            _ => height.div_ceil(2).min((TASK_WORK / (depth * columns)).max(32)),
        };
        let tasks = self.entries.chunks_mut(rows * columns).zip(left.entries.chunks(rows * depth));
        control.map(tasks, |(sums, left)| {
            let shape = Shape { rows: left.len() / depth, depth, columns, transposed };
            S::add_product(sums, factor, left, &right.entries, shape);
            control.tick(left.len() * columns / 16)
        })?;
        Ok(())
    }
}
