//! The integer points of a rational row space.
//!
//! A point of the space is fixed by its entries in the pivot columns, so the lattice is a
//! sublattice of Z^r: those x for which x N is a multiple of the denominator. Its Hermite basis
//! is found one column of N at a time, and is the identity except in a few columns.

use std::collections::BTreeMap;

use super::modular::Echelon;
use super::{Accumulator, SparseMatrix};
use crate::automaton::Vector;
use crate::control::Control;
use crate::error::Result;
use crate::number::Integer;
use crate::weight::Integers;

/// A lower triangular basis: each row ends with its positive diagonal entry.
pub struct Lattice {
    pub rows: Vec<Vector<Integer>>,
}

impl Lattice {
    /// The lattice of the space with basis `numerators / denominator`, in `columns` dimensions.
    pub fn saturate(
        numerators: &Echelon<Integer>,
        denominator: &Integer,
        columns: usize,
        control: &Control,
    ) -> Result<Lattice> {
        let rank = numerators.rank();
        let mut lattice = Lattice { rows: SparseMatrix::identity(rank, &Integer::ONE).rows };
        if denominator.is_one() {
            return Ok(lattice);
        }
        let mut sum = Accumulator::new(&Integers, rank);
        for column in (SparseMatrix { rows: numerators.rows.clone(), columns }).transposed().rows {
            if column.iter().any(|(_, value)| !value.div_mod(denominator).1.is_zero()) {
                lattice.restrict(&column, denominator, &mut sum, control)?;
            }
        }
        Ok(lattice)
    }

    /// Keeps the points whose product by `column` is a multiple of `modulus`.
    fn restrict(
        &mut self,
        column: &[(u32, Integer)],
        modulus: &Integer,
        sum: &mut Accumulator<Integers>,
        control: &Control,
    ) -> Result<()> {
        // `carrier` is a combination of the rows seen so far, with the product `gcd`.
        let mut gcd = modulus.clone();
        let mut carrier = Vec::new();
        let mut changed = false;
        for row in &mut self.rows {
            control.tick(row.len() * modulus.bits())?;
            let mut product = Integer::ZERO;
            for (index, value) in row.iter() {
                if let Ok(place) = column.binary_search_by_key(index, |entry| entry.0) {
                    product.add_product(value, &column[place].1);
                }
            }
            let product = product.div_mod(modulus).1;
            if product.is_zero() {
                continue;
            }
            let mut combine =
                |a: &Integer, u: &[(u32, Integer)], b: &Integer, v: &[(u32, Integer)]| {
                    sum.add_row(a, u);
                    sum.add_row(b, v);
                    sum.take()
                };
            let common = gcd.gcd(&product);
            let kernel_row =
                combine(&gcd.div_floor(&common), row, &-&product.div_floor(&common), &carrier);
            if common != gcd {
                let (_, x, y) = gcd.bezout(&product);
                carrier = combine(&x, &carrier, &y, row);
                gcd = common;
            }
            *row = kernel_row;
            changed = true;
        }
        if changed {
            self.shorten(control)?;
        }
        Ok(())
    }

    /// Reduces each entry modulo the diagonal entry of its column.
    fn shorten(&mut self, control: &Control) -> Result<()> {
        for index in 0..self.rows.len() {
            let mut row = std::mem::take(&mut self.rows[index]);
            let diagonal = row.pop();
            let (_, mut remainder) = self.divide(row, control)?;
            remainder.extend(diagonal);
            self.rows[index] = remainder;
        }
        Ok(())
    }

    /// The coordinates of the nearest lattice point, row by row from the last, and what remains.
    pub fn divide(
        &self,
        vector: Vector<Integer>,
        control: &Control,
    ) -> Result<(Vector<Integer>, Vector<Integer>)> {
        let mut rest: BTreeMap<u32, Integer> = vector.into_iter().collect();
        let mut coordinates = Vec::new();
        let mut remainders = Vec::new();
        while let Some((index, value)) = rest.pop_last() {
            let Some(((_, diagonal), lower)) = self.rows[index as usize].split_last() else {
                continue;
            };
            control.tick((1 + lower.len()) * (1 + value.bits() / 64))?;
            let quotient = if diagonal.is_one() {
                value.clone()
            } else {
                (&(&value + &value) + diagonal).div_floor(&(diagonal + diagonal))
            };
            let opposite = -&quotient;
            let mut remainder = value;
            remainder.add_product(&opposite, diagonal);
            for (column, entry) in lower {
                rest.entry(*column).or_insert(Integer::ZERO).add_product(&opposite, entry);
            }
            if !quotient.is_zero() {
                coordinates.push((index, quotient));
            }
            if !remainder.is_zero() {
                remainders.push((index, remainder));
            }
        }
        coordinates.reverse();
        remainders.reverse();
        Ok((coordinates, remainders))
    }
}
