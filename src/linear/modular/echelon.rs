//! A sparse basis kept in reduced echelon form while it grows.

use super::action::ResidueAccumulator;
use super::{Echelon, Residues};
use crate::automaton::{NONE, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::number::Modulus;

pub(super) struct SparseBasis<'a> {
    modulus: Modulus,
    pivots: Vec<u32>,
    /// Sorted entries outside the pivot columns.
    rows: Vec<Vector<u64>>,
    row_of_pivot: Vec<u32>,
    /// For each column, the rows with an entry there, and some that have lost theirs.
    users: Vec<Vec<u32>>,
    user_counts: Vec<u32>,
    entry_count: usize,
    /// A random vector orthogonal to the basis: a vector outside the span almost never is to it.
    pub probe: Vec<u64>,
    /// Columns of a lower rank are the first to become pivots.
    rank_of: &'a dyn Fn(u32) -> u32,
    /// What each column is expected to cost as a pivot; empty if all are alike.
    pub pivot_costs: Vec<u64>,
    merged: Vector<u64>,
    pub scratch: ResidueAccumulator,
    /// Entries read so far.
    pub work: usize,
}

impl<'a> SparseBasis<'a> {
    pub fn new(dimension: usize, random: &mut Residues, rank_of: &'a dyn Fn(u32) -> u32) -> Self {
        SparseBasis {
            modulus: random.modulus,
            pivots: Vec::new(),
            rows: Vec::new(),
            row_of_pivot: vec![NONE; dimension],
            users: vec![Vec::new(); dimension],
            user_counts: vec![0; dimension],
            entry_count: 0,
            probe: (0..dimension).map(|_| random.draw()).collect(),
            rank_of,
            pivot_costs: Vec::new(),
            merged: Vec::new(),
            scratch: ResidueAccumulator::new(random.modulus, dimension),
            work: 0,
        }
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// What is left of `vector` once its pivot columns are cleared, in no particular order.
    pub fn residual(&mut self, vector: &[(u32, u64)], control: &Control) -> Result<Vector<u64>> {
        let before = self.work;
        for &(column, value) in vector {
            match self.rows.get(self.row_of_pivot[column as usize] as usize) {
                None => self.scratch.add_product(column, value, 1),
                Some(row) => {
                    let factor = self.modulus.negate(value);
                    for &(column, value) in row {
                        self.scratch.add_product(column, factor, value);
                    }
                    self.work += row.len();
                }
            }
        }
        self.work += vector.len();
        control.tick(self.work - before)?;
        Ok(self.scratch.take())
    }

    /// Adds a non-zero residual, and returns it scaled to a pivot of 1.
    pub fn insert(&mut self, mut residual: Vector<u64>, control: &Control) -> Result<Vector<u64>> {
        let modulus = self.modulus;
        residual.sort_unstable_by_key(|(column, _)| *column);
        let place = self.choose_pivot(&residual);
        let pivot = residual[place].0;
        let scale = modulus.inverse(residual[place].1);
        for (_, value) in &mut residual {
            *value = modulus.multiply(*value, scale);
        }
        let mut row = residual.clone();
        row.remove(place);
        let along_probe = row.iter().fold(self.probe[pivot as usize], |sum, &(column, value)| {
            modulus.add_product(sum, value, self.probe[column as usize])
        });
        self.probe[pivot as usize] =
            modulus.add(self.probe[pivot as usize], modulus.negate(along_probe));
        let users = std::mem::take(&mut self.users[pivot as usize]);
        // All the searches come first, so that their misses of the cache overlap.
        let place_in =
            |&user: &u32| self.rows[user as usize].partition_point(|entry| entry.0 < pivot);
        let places = Vec::from_iter(users.iter().map(place_in));
        for (user, place) in users.into_iter().zip(places) {
            let old = &mut self.rows[user as usize];
            if old.get(place).is_none_or(|entry| entry.0 != pivot) {
                continue;
            }
            let coefficient = old.remove(place).1;
            let probe = &mut self.probe[self.pivots[user as usize] as usize];
            *probe = modulus.add_product(*probe, coefficient, along_probe);
            self.entry_count -= 1;
            control.tick(old.len() + row.len())?;
            self.add_multiple(user, modulus.negate(coefficient), &row);
        }
        let index = self.rows.len() as u32;
        for &(column, _) in &row {
            self.note_user(column, index);
        }
        self.row_of_pivot[pivot as usize] = index;
        self.pivots.push(pivot);
        self.rows.push(row);
        control.report(self.rank());
        control.check(Limit::MatrixEntries, self.entry_count)?;
        Ok(residual)
    }

    /// A pivot that is a small integer keeps the lifted basis small; among those of least cost, the
    /// column that fewest rows use causes the least fill-in.
    fn choose_pivot(&self, residual: &[(u32, u64)]) -> usize {
        let cost = |&(column, value): &(u32, u64)| {
            let size = value.min(self.modulus.negate(value)).min(64);
            let expected = self.pivot_costs.get(column as usize);
            ((self.rank_of)(column), size, expected, self.user_counts[column as usize])
        };
        (0..residual.len()).min_by_key(|&place| cost(&residual[place])).unwrap_or(0)
    }

    #[inline]
    fn note_user(&mut self, column: u32, row: u32) {
        self.users[column as usize].push(row);
        self.user_counts[column as usize] += 1;
        self.entry_count += 1;
    }

    fn add_multiple(&mut self, index: u32, factor: u64, other: &[(u32, u64)]) {
        if other.is_empty() {
            return;
        }
        let mut row = std::mem::take(&mut self.rows[index as usize]);
        let mut merged = std::mem::take(&mut self.merged);
        self.work += row.len() / 2 + 2 * other.len();
        let mut next = 0;
        for &(column, value) in other {
            while next < row.len() && row[next].0 < column {
                merged.push(row[next]);
                next += 1;
            }
            if row.get(next).is_some_and(|entry| entry.0 == column) {
                match self.modulus.add_product(row[next].1, factor, value) {
                    0 => {
                        self.user_counts[column as usize] -= 1;
                        self.entry_count -= 1;
                    }
                    sum => merged.push((column, sum)),
                }
                next += 1;
            } else {
                merged.push((column, self.modulus.multiply(factor, value)));
                self.note_user(column, index);
            }
        }
        merged.extend_from_slice(&row[next..]);
        row.clear();
        row.append(&mut merged);
        if row.capacity() > 4 * row.len() + 8 {
            row.shrink_to_fit();
        }
        self.rows[index as usize] = row;
        self.merged = merged;
    }

    pub fn into_echelon(self) -> Echelon<u64> {
        Echelon::sorted(self.pivots.into_iter().zip(self.rows).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PRIME: u64 = 5;
    const DIMENSION: usize = 4;

    fn sparse(vector: [u64; DIMENSION]) -> Vector<u64> {
        (0..).zip(vector).filter(|(_, value)| *value != 0).collect()
    }

    #[test]
    fn a_residual_vanishes_just_on_the_combinations_of_what_was_inserted() -> Result<()> {
        let control = Control::default();
        let modulus = Modulus::new(PRIME);
        for seed in 0..50 {
            let mut random = Residues::new(modulus, seed);
            let mut basis = SparseBasis::new(DIMENSION, &mut random, &|_| 0);
            let mut span = vec![[0; DIMENSION]];
            for _ in 0..5 {
                let vector = [(); DIMENSION].map(|()| random.draw() * (random.draw() % 2));
                let residual = basis.residual(&sparse(vector), &control)?;
                assert_eq!(residual.is_empty(), span.contains(&vector));
                if residual.is_empty() {
                    continue;
                }
                basis.insert(residual, &control)?;
                let along = |known: [u64; DIMENSION]| {
                    (0..PRIME).map(move |factor| {
                        std::array::from_fn(|i| (known[i] + factor * vector[i]) % PRIME)
                    })
                };
                span = span.into_iter().flat_map(along).collect();
                for member in &span {
                    assert_eq!(
                        member.iter().zip(&basis.probe).map(|(a, b)| a * b).sum::<u64>() % PRIME,
                        0
                    );
                }
            }
            let echelon = basis.into_echelon();
            assert_eq!(span.len() as u64, PRIME.pow(echelon.rank() as u32));
            for (&pivot, row) in echelon.pivots.iter().zip(&echelon.rows) {
                let mut member = [0; DIMENSION];
                member[pivot as usize] = 1;
                for (column, value) in row {
                    assert!(!echelon.pivots.contains(column));
                    member[*column as usize] = *value;
                }
                assert!(span.contains(&member));
            }
        }
        Ok(())
    }
}
