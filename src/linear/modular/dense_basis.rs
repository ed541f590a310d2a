//! A dense basis kept in reduced echelon form, which grows by blocks of vectors.

use super::Echelon;
use super::lanes::{Arithmetic, Lane};
use crate::automaton::NONE;
use crate::collections::sort_by_number;
use crate::error::Result;
use crate::room::filled;

/// The opposites of the entries of `rows` in `columns`.
fn opposites<L: Lane>(rows: &[Vec<L>], columns: &[u32], arithmetic: Arithmetic) -> Vec<Vec<L>> {
    let opposite =
        |row: &Vec<L>, column: u32| L::of(arithmetic.modulus.negate(row[column as usize].into()));
    rows.iter().map(|row| columns.iter().map(|&column| opposite(row, column)).collect()).collect()
}

/// Clears `pivots` in `rows` with `by`, which is in reduced echelon form on them.
fn clear<L: Lane>(
    rows: &mut [Vec<L>],
    by: &[Vec<L>],
    pivots: &[u32],
    arithmetic: Arithmetic,
) -> Result<()> {
    if pivots.is_empty() {
        return Ok(());
    }
    L::multiply_add(rows, &opposites(rows, pivots, arithmetic), by, arithmetic)
}

/// The reduced echelon form of a block, by halves, with its pivots. Each is the first column of
/// least `rank` that it can be. `is_new` learns which rows the earlier ones do not span.
fn echelon<L: Lane>(
    mut rows: Vec<Vec<L>>,
    ranks: &[u32],
    is_new: &mut Vec<bool>,
    arithmetic: Arithmetic,
) -> Result<(Vec<Vec<L>>, Vec<u32>)> {
    if rows.iter().flatten().all(|&value| value == L::default()) {
        is_new.extend(rows.iter().map(|_| false));
        return Ok((Vec::new(), Vec::new()));
    }
    if let [row] = rows.as_mut_slice() {
        let support = (0..row.len()).filter(|&column| row[column] != L::default());
        let pivot = support.min_by_key(|&column| ranks[column]).expect("the row is not zero");
        let scale = arithmetic.modulus.inverse(row[pivot].into());
        for value in row.iter_mut() {
            *value = L::of(arithmetic.modulus.multiply((*value).into(), scale));
        }
        is_new.push(true);
        return Ok((rows, vec![pivot as u32]));
    }
    let mut bottom = rows.split_off(rows.len() / 2);
    let (mut top, mut pivots) = echelon(rows, ranks, is_new, arithmetic)?;
    clear(&mut bottom, &top, &pivots, arithmetic)?;
    let (bottom, more_pivots) = echelon(bottom, ranks, is_new, arithmetic)?;
    clear(&mut top, &bottom, &more_pivots, arithmetic)?;
    top.extend(bottom);
    pivots.extend(more_pivots);
    Ok((top, pivots))
}

/// The rows are stored on the columns that are not pivots.
pub(super) struct DenseBasis<'a, L> {
    pub pivots: Vec<u32>,
    pub free: Vec<u32>,
    rows: Vec<Vec<L>>,
    arithmetic: Arithmetic<'a>,
}

impl<'a, L: Lane> DenseBasis<'a, L> {
    pub fn new(dimension: usize, start: Echelon<u64>, arithmetic: Arithmetic<'a>) -> Result<Self> {
        let free = Vec::from_iter(
            (0..dimension as u32).filter(|column| start.pivots.binary_search(column).is_err()),
        );
        let mut place = vec![NONE; dimension];
        for (&column, index) in free.iter().zip(0..) {
            place[column as usize] = index;
        }
        let spread = |sparse: Vec<(u32, u64)>| {
            arithmetic.control.tick(free.len())?;
            let mut row = filled(L::default(), free.len())?;
            for (column, value) in sparse {
                row[place[column as usize] as usize] = L::of(value);
            }
            Ok(row)
        };
        let rows = start.rows.into_iter().map(spread).collect::<Result<_>>()?;
        Ok(DenseBasis { pivots: start.pivots, free, rows, arithmetic })
    }

    /// The whole vector that has these coordinates in the basis.
    pub fn combination(&self, factors: Vec<L>) -> Result<Vec<L>> {
        let factors = [factors];
        let mut rest = [vec![L::default(); self.free.len()]];
        L::multiply_add(&mut rest, &factors, &self.rows, self.arithmetic)?;
        let mut vector = vec![L::default(); self.pivots.len() + self.free.len()];
        let entries = self.pivots.iter().zip(&factors[0]).chain(self.free.iter().zip(&rest[0]));
        for (&column, &value) in entries {
            vector[column as usize] = value;
        }
        Ok(vector)
    }

    /// The last `count` rows as whole vectors. They are zero on most pivots.
    pub fn newest(&self, count: usize) -> Vec<Vec<L>> {
        let whole = |(&pivot, rest): (&u32, &Vec<L>)| {
            let mut vector = vec![L::default(); self.pivots.len() + self.free.len()];
            for (&column, &value) in self.free.iter().zip(rest) {
                vector[column as usize] = value;
            }
            vector[pivot as usize] = L::of(1);
            vector
        };
        self.pivots.iter().zip(&self.rows).rev().take(count).map(whole).collect()
    }

    /// Adds a block of whole vectors to the span, and tells which of them made it grow. Columns of
    /// a lower `rank` are the first to become pivots.
    pub fn absorb(&mut self, block: Vec<Vec<L>>, rank: &dyn Fn(u32) -> u32) -> Result<Vec<bool>> {
        let arithmetic = self.arithmetic;
        let factors = opposites(&block, &self.pivots, arithmetic);
        let on_free =
            |vector: Vec<L>| self.free.iter().map(|&column| vector[column as usize]).collect();
        let mut residuals: Vec<Vec<L>> = block.into_iter().map(on_free).collect();
        L::multiply_add(&mut residuals, &factors, &self.rows, arithmetic)?;
        let ranks = Vec::from_iter(self.free.iter().copied().map(rank));
        let mut is_new = Vec::new();
        let (new_rows, mut places) = echelon(residuals, &ranks, &mut is_new, arithmetic)?;
        clear(&mut self.rows, &new_rows, &places, arithmetic)?;
        self.rows.extend(new_rows);
        self.pivots.extend(places.iter().map(|&place| self.free[place as usize]));
        places.sort_unstable();
        places.reverse();
        for &place in &places {
            self.free.swap_remove(place as usize);
        }
        for row in &mut self.rows {
            arithmetic.control.tick(places.len())?;
            for &place in &places {
                row.swap_remove(place as usize);
            }
            if row.capacity() > row.len() + row.len() / 4 {
                row.shrink_to_fit();
            }
        }
        arithmetic.control.report(self.pivots.len());
        Ok(is_new)
    }

    pub fn into_echelon(self) -> Echelon<u64> {
        let mut order: Vec<usize> = (0..self.free.len()).collect();
        sort_by_number(&mut order, |&place| self.free[place]);
        let sparse = |row: Vec<L>| {
            let support = order.iter().filter(|&&place| row[place] != L::default());
            support.map(|&place| (self.free[place], row[place].into())).collect()
        };
        Echelon::sorted(self.pivots.into_iter().zip(self.rows.into_iter().map(sparse)).collect())
    }
}
