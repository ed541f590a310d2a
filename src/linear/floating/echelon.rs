//! Sparse elimination on doubles. Each sum knows the size of its terms, so what cancelled becomes
//! an exact zero, and what is only small is kept.

use super::model::{Model, Run};
use super::scalar::Scalar;
use crate::automaton::{NONE, Vector};
use crate::collections::sort_by_number;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;

/// An entry of a computed vector.
#[derive(Clone, Copy)]
pub struct Entry<S> {
    pub index: u32,
    pub value: S,
    /// The sum of the sizes of the terms that made it.
    pub terms: f64,
}

pub fn entries_of<S: Scalar>(vector: &[S]) -> Vec<Entry<S>> {
    let present = (0..).zip(vector).filter(|(_, value)| **value != S::ZERO);
    present.map(|(index, &value)| Entry { index, value, terms: value.size() }).collect()
}

pub fn largest_entry<S: Scalar>(entries: &[Entry<S>]) -> f64 {
    entries.iter().map(|entry| entry.value.size()).fold(0.0, f64::max)
}

/// A vector being added up.
pub struct Sums<S> {
    cells: Vec<(S, f64)>,
    touched: Vec<u32>,
    /// A sum this small beside its terms is zero.
    pub cancelled: f64,
}

/// The product of a vector by a label, and the largest weight that it went through.
pub struct Product<S> {
    pub label: u32,
    pub entries: Vec<Entry<S>>,
    pub largest_weight: f64,
}

impl<S: Scalar> Sums<S> {
    pub fn new(dimension: usize, cancelled: f64) -> Self {
        Sums { cells: vec![(S::ZERO, 0.0); dimension], touched: Vec::new(), cancelled }
    }

    #[inline]
    pub fn add(&mut self, index: u32, value: S, terms: f64) {
        let cell = &mut self.cells[index as usize];
        if cell.1 == 0.0 && terms > 0.0 {
            self.touched.push(index);
        }
        *cell = (cell.0 + value, cell.1 + terms);
    }

    pub fn take(&mut self) -> Vec<Entry<S>> {
        self.touched.sort_unstable();
        let entries = self.touched.drain(..).map(|index| {
            let (value, terms) = std::mem::take(&mut self.cells[index as usize]);
            Entry { index, value, terms }
        });
        entries.filter(|entry| entry.value.size() > self.cancelled * entry.terms).collect()
    }

    /// The products of `vector` by all the labels that it has transitions for, in order.
    pub fn products(
        &mut self,
        vector: &[(u32, S)],
        model: &Model<S>,
        control: &Control,
    ) -> Result<Vec<Product<S>>> {
        let mut runs: Vec<(&Run, S)> = Vec::new();
        for &(state, factor) in vector {
            runs.extend(model.runs_of(state).iter().map(|run| (run, factor)));
        }
        sort_by_number(&mut runs, |(run, _)| run.label);
        let product = |runs: &[(&Run, S)]| {
            let mut largest_weight = 0.0;
            for &(run, factor) in runs {
                control.tick(run.arcs().len())?;
                for (target, weight) in model.arcs(run) {
                    let (term, size) = (factor * weight, weight.size());
                    self.add(target, term, term.size());
                    largest_weight = if size > largest_weight { size } else { largest_weight };
                }
            }
            Ok(Product { label: runs[0].0.label, entries: self.take(), largest_weight })
        };
        runs.chunk_by(|a, b| a.0.label == b.0.label).map(product).collect()
    }
}

/// A basis in reduced echelon form: each row has a one in its pivot column, where the others
/// have zero.
pub struct Echelon<S> {
    pub pivots: Vec<u32>,
    /// Without their pivots.
    pub rows: Vec<Vector<S>>,
    row_of_column: Vec<u32>,
    /// For each column, the rows that have, or once had, an entry in it.
    users: Vec<Vec<u32>>,
    pub entry_count: usize,
    pub sums: Sums<S>,
}

impl<S: Scalar> Echelon<S> {
    pub fn new(dimension: usize, cancelled: f64) -> Self {
        Echelon {
            pivots: Vec::new(),
            rows: Vec::new(),
            row_of_column: vec![NONE; dimension],
            users: vec![Vec::new(); dimension],
            entry_count: 0,
            sums: Sums::new(dimension, cancelled),
        }
    }

    /// `vector` less the combination of rows that has its entries in the pivot columns.
    pub fn residual(&mut self, vector: &[Entry<S>], control: &Control) -> Result<Vec<Entry<S>>> {
        for &Entry { index, value, terms } in vector {
            let Some(row) = self.rows.get(self.row_of_column[index as usize] as usize) else {
                self.sums.add(index, value, terms);
                continue;
            };
            control.tick(row.len())?;
            for &(column, entry) in row {
                self.sums.add(column, -(value * entry), terms * entry.size());
            }
        }
        Ok(self.sums.take())
    }

    /// Adds a residual that is not empty. Returns it as a vector whose pivot is one.
    pub fn insert(&mut self, residual: &[Entry<S>], control: &Control) -> Result<Vector<S>> {
        // Of the entries large enough to be safe, the one that changes the fewest rows.
        let least = largest_entry(residual) / 2.0;
        let safe = residual.iter().filter(|entry| entry.value.size() >= least);
        let pivot = safe.min_by_key(|entry| self.users[entry.index as usize].len());
        let Entry { index: pivot, value, .. } = *pivot.unwrap_or(&residual[0]);
        let shift = -super::scalar::exponent_of(value.size());
        let factor = value.shifted(shift).inverse();
        let mut whole = Vec::from_iter(residual.iter().map(|entry| {
            let value = entry.value.shifted(shift) * factor;
            (entry.index, if entry.index == pivot { S::ONE } else { value })
        }));
        whole.retain(|entry| entry.1 != S::ZERO);
        let row = Vec::from_iter(whole.iter().copied().filter(|entry| entry.0 != pivot));
        for user in std::mem::take(&mut self.users[pivot as usize]) {
            control.tick(row.len() + self.rows[user as usize].len())?;
            self.clear_column(user, pivot, &row);
        }
        let number = self.rows.len() as u32;
        row.iter().for_each(|(column, _)| self.users[*column as usize].push(number));
        self.entry_count += row.len();
        control.check(Limit::MatrixEntries, 4 * self.entry_count)?;
        self.row_of_column[pivot as usize] = number;
        self.pivots.push(pivot);
        self.rows.push(row);
        Ok(whole)
    }

    fn clear_column(&mut self, user: u32, pivot: u32, row: &[(u32, S)]) {
        let old = &mut self.rows[user as usize];
        let Ok(place) = old.binary_search_by_key(&pivot, |entry| entry.0) else { return };
        self.entry_count -= old.len();
        let factor = old.remove(place).1;
        let (mut merged, mut rest) = (Vec::with_capacity(old.len() + row.len()), &old[..]);
        for &(column, entry) in row {
            while let [earlier, later @ ..] = rest
                && earlier.0 < column
            {
                merged.push(*earlier);
                rest = later;
            }
            let term = factor * entry;
            if let [(same, known), later @ ..] = rest
                && *same == column
            {
                rest = later;
                if (*known - term).size() > self.sums.cancelled * term.size() {
                    merged.push((column, *known - term));
                }
            } else if term != S::ZERO {
                merged.push((column, -term));
                self.users[column as usize].push(user);
            }
        }
        merged.extend_from_slice(rest);
        self.entry_count += merged.len();
        *old = merged;
    }
}
