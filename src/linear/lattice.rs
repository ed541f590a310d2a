//! Lattices of integer vectors, each kept as a basis in echelon form (Cohen, "A course in
//! computational algebraic number theory", section 2.4).
//!
//! The columns have an order. Each row has a pivot, and zeros in the columns that come before it.
//! Rows change only by steps that can be undone over the integers, so they span what they should.

use std::collections::BTreeMap;

use super::modular::Echelon;
use super::{Accumulator, SparseMatrix};
use crate::automaton::{NONE, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::number::Integer;
use crate::weight::{Integers, Semiring};

/// A subgroup of Z^n.
pub struct Lattice {
    rows: Vec<Vector<Integer>>,
    /// The columns in their order. The first ones, as many as there are rows, are the pivots.
    columns: Vec<u32>,
    /// The place of each column in that order.
    places: Vec<u32>,
    /// The row whose pivot is each column, or [`NONE`].
    row_of_pivot: Vec<u32>,
}

/// A vector as a point of a lattice plus a remainder.
pub struct Division {
    /// Of the point, on the rows of the basis.
    pub coordinates: Vector<Integer>,
    /// It is empty just when the vector is in the lattice.
    pub remainder: Vector<Integer>,
}

fn entry(vector: &[(u32, Integer)], column: u32) -> Option<&Integer> {
    vector.binary_search_by_key(&column, |entry| entry.0).ok().map(|place| &vector[place].1)
}

/// `a u + b v`, summed in `room`.
fn combination(
    room: &mut Accumulator<Integers>,
    (a, u): (&Integer, &[(u32, Integer)]),
    (b, v): (&Integer, &[(u32, Integer)]),
) -> Vector<Integer> {
    room.add_row(a, u);
    room.add_row(b, v);
    room.take()
}

impl Lattice {
    /// The lattice that holds only the zero vector of this dimension.
    pub fn zero(dimension: usize) -> Lattice {
        let columns = Vec::from_iter(0..dimension as u32);
        Lattice {
            rows: Vec::new(),
            places: columns.clone(),
            columns,
            row_of_pivot: vec![NONE; dimension],
        }
    }

    /// All of Z^n. Row `i` has its pivot in column `i`, and the basis stays lower triangular.
    pub fn whole(dimension: usize) -> Lattice {
        let columns = Vec::from_iter((0..dimension as u32).rev());
        Lattice {
            rows: SparseMatrix::identity(dimension, &Integer::ONE).rows,
            places: columns.clone(),
            columns,
            row_of_pivot: (0..dimension as u32).collect(),
        }
    }

    /// The integer points of the row space of `numerators / denominator`, in `dimension` columns.
    ///
    /// A point of that space is fixed by its entries x in the pivot columns, and those are what the
    /// lattice holds: the x whose product by each column of numerators is a multiple of the
    /// denominator. Its basis is the identity except in a few columns.
    pub fn saturate(
        numerators: &Echelon<Integer>,
        denominator: &Integer,
        dimension: usize,
        control: &Control,
    ) -> Result<Lattice> {
        let mut lattice = Lattice::whole(numerators.rank());
        if denominator.is_one() {
            return Ok(lattice);
        }
        let mut room = Accumulator::new(&Integers, numerators.rank());
        let matrix = SparseMatrix { rows: numerators.rows.clone(), columns: dimension };
        for column in matrix.transposed().rows {
            if column.iter().any(|(_, value)| !value.div_mod(denominator).1.is_zero()) {
                lattice.keep_multiples(&column, denominator, &mut room, control)?;
            }
        }
        Ok(lattice)
    }

    /// The basis.
    pub fn rows(&self) -> &[Vector<Integer>] {
        &self.rows
    }

    /// Multiplies every point by `factor`, which is not zero.
    pub fn scale(&mut self, factor: &Integer) {
        for (_, value) in self.rows.iter_mut().flatten() {
            *value = &*value * factor;
        }
    }

    /// Extends the lattice to hold `vector`. At each pivot, a 2 x 2 Bezout step leaves the greatest
    /// common divisor in the row and zero in the vector. What remains becomes a row, whose pivot is
    /// its first least entry. Entries can grow exponentially, unless [`Lattice::shorten`] follows.
    pub fn insert(&mut self, mut vector: Vector<Integer>, control: &Control) -> Result<()> {
        let rank = self.rows.len();
        let mut room = Accumulator::new(&Integers, self.columns.len());
        for &pivot in &self.columns[..rank] {
            let row = &mut self.rows[self.row_of_pivot[pivot as usize] as usize];
            let (Some(in_row), Some(in_vector)) = (entry(row, pivot), entry(&vector, pivot)) else {
                continue;
            };
            Integers.check(in_vector, &control.limits)?;
            control.tick((row.len() + vector.len()) * Integers.cost(in_vector))?;
            let (gcd, of_row, of_vector) = in_row.bezout(in_vector);
            let new_row = combination(&mut room, (&of_row, row), (&of_vector, &vector));
            vector = combination(
                &mut room,
                (&in_row.div_floor(&gcd), &vector),
                (&-&in_vector.div_floor(&gcd), row),
            );
            *row = new_row;
        }
        let size_and_place =
            |(column, value): &(u32, Integer)| (value.abs(), self.places[*column as usize]);
        let Some((_, place)) = vector.iter().map(size_and_place).min() else { return Ok(()) };
        // An entry here takes the room of several 32-bit residues.
        control.check(Limit::MatrixEntries, 4 * (rank + 1) * self.columns.len())?;
        self.columns.swap(rank, place as usize);
        for moved in [rank, place as usize] {
            self.places[self.columns[moved] as usize] = moved as u32;
        }
        self.row_of_pivot[self.columns[rank] as usize] = rank as u32;
        self.rows.push(vector);
        control.report(rank + 1);
        Ok(())
    }

    /// Keeps the points whose product by `column` is a multiple of `modulus`. The basis must be
    /// lower triangular.
    fn keep_multiples(
        &mut self,
        column: &[(u32, Integer)],
        modulus: &Integer,
        room: &mut Accumulator<Integers>,
        control: &Control,
    ) -> Result<()> {
        // `carrier` is a combination of the rows seen so far, whose product is `gcd`.
        let mut gcd = modulus.clone();
        let mut carrier = Vec::new();
        let mut has_changed = false;
        for row in &mut self.rows {
            control.tick(row.len() * modulus.bits())?;
            let mut product = Integer::ZERO;
            for (index, value) in row.iter() {
                if let Some(factor) = entry(column, *index) {
                    product.add_product(value, factor);
                }
            }
            let (_, product) = product.div_mod(modulus);
            if product.is_zero() {
                continue;
            }
            let common = gcd.gcd(&product);
            let kept = combination(
                room,
                (&gcd.div_floor(&common), row),
                (&-&product.div_floor(&common), &carrier),
            );
            if common != gcd {
                let (_, of_carrier, of_row) = gcd.bezout(&product);
                carrier = combination(room, (&of_carrier, &carrier), (&of_row, row));
                gcd = common;
            }
            *row = kept;
            has_changed = true;
        }
        if has_changed { self.shorten(control) } else { Ok(()) }
    }

    /// Reduces each entry modulo the pivot of its column, which gives Hermite's normal form.
    pub fn shorten(&mut self, control: &Control) -> Result<()> {
        for place in (0..self.rows.len()).rev() {
            let pivot = self.columns[place];
            let index = self.row_of_pivot[pivot as usize] as usize;
            let mut row = std::mem::take(&mut self.rows[index]);
            let at_pivot = row.remove(row.partition_point(|entry| entry.0 < pivot));
            let mut row = self.divide(row, control)?.remainder;
            row.insert(row.partition_point(|entry| entry.0 < pivot), at_pivot);
            self.rows[index] = row;
        }
        Ok(())
    }

    /// Takes from `vector` the nearest multiple of each row, pivot by pivot.
    pub fn divide(&self, vector: Vector<Integer>, control: &Control) -> Result<Division> {
        let by_place = |(column, value): (u32, Integer)| (self.places[column as usize], value);
        let mut rest: BTreeMap<u32, Integer> = vector.into_iter().map(by_place).collect();
        let mut coordinates = Vec::new();
        let mut remainder = Vec::new();
        while let Some((place, mut value)) = rest.pop_first() {
            let column = self.columns[place as usize];
            let index = self.row_of_pivot[column as usize];
            if let Some(row) = self.rows.get(index as usize)
                && let Some(pivot) = entry(row, column)
            {
                control.tick(row.len() * (1 + value.bits() / 64))?;
                let quotient = if pivot.is_one() {
                    value.clone()
                } else {
                    (&(&value + &value) + pivot).div_floor(&(pivot + pivot))
                };
                if !quotient.is_zero() {
                    let opposite = -&quotient;
                    value.add_product(&opposite, pivot);
                    for (other, factor) in row.iter().filter(|(other, _)| *other != column) {
                        let sum = rest.entry(self.places[*other as usize]).or_insert(Integer::ZERO);
                        sum.add_product(&opposite, factor);
                    }
                    coordinates.push((index, quotient));
                }
            }
            if !value.is_zero() {
                remainder.push((column, value));
            }
        }
        for vector in [&mut coordinates, &mut remainder] {
            vector.sort_unstable_by_key(|entry| entry.0);
        }
        Ok(Division { coordinates, remainder })
    }

    /// Those of `vector` on the basis, if it is in the lattice.
    pub fn coordinates(
        &self,
        vector: Vector<Integer>,
        control: &Control,
    ) -> Result<Option<Vector<Integer>>> {
        let Division { coordinates, remainder } = self.divide(vector, control)?;
        Ok(remainder.is_empty().then_some(coordinates))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Generator;

    fn sparse(vector: &[i64]) -> Vector<Integer> {
        (0..)
            .zip(vector)
            .filter(|(_, value)| **value != 0)
            .map(|(index, &value)| (index, value.into()))
            .collect()
    }

    fn small_points() -> impl Iterator<Item = [i64; 2]> {
        (-6..=6).flat_map(|x| (-6..=6).map(move |y| [x, y]))
    }

    #[test]
    fn two_vectors_span_the_points_that_cramer_finds_whole() -> Result<()> {
        let control = Control::default();
        let mut generator = Generator::new(0);
        for _ in 0..100 {
            let [a, b, c, d] = [(); 4].map(|()| generator.below(9) as i64 - 4);
            let determinant = a * d - b * c;
            if determinant == 0 {
                continue;
            }
            let mut lattice = Lattice::zero(2);
            for vector in [[a, b], [a + c, b + d], [c, d]] {
                lattice.insert(sparse(&vector), &control)?;
            }
            lattice.shorten(&control)?;
            for [x, y] in small_points() {
                let is_inside =
                    (x * d - y * c) % determinant == 0 && (a * y - b * x) % determinant == 0;
                let coordinates = lattice.coordinates(sparse(&[x, y]), &control)?;
                assert_eq!(coordinates.is_some(), is_inside);
                let mut sum = Accumulator::new(&Integers, 2);
                for (row, factor) in coordinates.iter().flatten() {
                    sum.add_row(factor, &lattice.rows()[*row as usize]);
                }
                assert!(!is_inside || sum.take() == sparse(&[x, y]));
            }
        }
        Ok(())
    }

    #[test]
    fn saturation_keeps_the_combinations_that_are_whole() -> Result<()> {
        let control = Control::default();
        // The rows (1, 0, 2/6, 3/6) and (0, 1, 1/6, 0).
        let rows = vec![sparse(&[0, 0, 2, 3]), sparse(&[0, 0, 1, 0])];
        let lattice =
            Lattice::saturate(&Echelon { pivots: vec![0, 1], rows }, &6i64.into(), 4, &control)?;
        for [x, y] in small_points() {
            let is_whole = (2 * x + y) % 6 == 0 && 3 * x % 6 == 0;
            assert_eq!(lattice.coordinates(sparse(&[x, y]), &control)?.is_some(), is_whole);
        }
        Ok(())
    }
}
