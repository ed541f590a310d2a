//! An exact test that an integer vector lies in a dense row space with long entries.
//!
//! The equations are checked modulo primes whose product exceeds what either side can be, which
//! proves them. Vector kernels then replace the products of long integers.

use super::modular::kernel::Kernel;
use super::modular::{Echelon, primes};
use crate::automaton::NONE;
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::number::{Integer, Modulus};

/// Shorter entries are multiplied faster as they are; longer ones would need too large a table.
const WORTHWHILE_BITS: std::ops::Range<usize> = 512..32_768;

/// A test of whether vectors of long numbers lie in a row space.
pub struct Membership {
    moduli: Vec<Modulus>,
    /// 2^(16 i) modulo each prime.
    powers: Vec<Vec<u32>>,
    /// For each prime, the numerators on the free columns, and the denominator.
    rows: Vec<Vec<Vec<u32>>>,
    denominators: Vec<u32>,
    /// For each column, its row if it is a pivot, and else its place among the free columns.
    roles: Vec<(u32, u32)>,
    kernel: Kernel,
}

impl Membership {
    /// For the space of `numerators / denominator`, and vectors whose entries exceed those by at
    /// most `extra_bits`. `None` where the direct test is the faster one.
    pub fn new(
        numerators: &Echelon<Integer>,
        denominator: &Integer,
        dimension: usize,
        extra_bits: usize,
        kernel: Kernel,
        control: &Control,
    ) -> Result<Option<Membership>> {
        let rank = numerators.rank();
        let entries = || numerators.rows.iter().flatten();
        let row_bits =
            entries().map(|(_, value)| value.bits()).fold(denominator.bits(), usize::max);
        let needed_bits = 2 * row_bits + extra_bits + (rank + 1).ilog2() as usize + 2;
        if !WORTHWHILE_BITS.contains(&needed_bits)
            || rank < 16
            || 2 * entries().count() < rank * (dimension - rank)
            || !control.takes(FastPath::LongNumberCheck)
        {
            return Ok(None);
        }
        // Each of these primes has more than 27 bits.
        let moduli: Vec<Modulus> = primes().take(needed_bits.div_ceil(27)).collect();
        let shift = |row: &Vec<u32>| {
            Some(
                row.iter()
                    .zip(&moduli)
                    .map(|(&power, m)| m.reduce(u64::from(power) << 16) as u32)
                    .collect(),
            )
        };
        let powers = std::iter::successors(Some(vec![1; moduli.len()]), shift)
            .take((row_bits + extra_bits) / 16 + 3)
            .collect();
        let mut roles = vec![(NONE, NONE); dimension];
        for (&pivot, row) in numerators.pivots.iter().zip(0..) {
            roles[pivot as usize].0 = row;
        }
        for (role, place) in roles.iter_mut().filter(|role| role.0 == NONE).zip(0..) {
            role.1 = place;
        }
        let mut rows = vec![vec![vec![0; dimension - rank]; rank]; moduli.len()];
        let mut test = Membership {
            moduli,
            powers,
            rows: Vec::new(),
            denominators: Vec::new(),
            roles,
            kernel,
        };
        for (index, row) in numerators.rows.iter().enumerate() {
            for (column, value) in row {
                control.tick(needed_bits / 8)?;
                let place = test.roles[*column as usize].1 as usize;
                for (rows, residue) in rows.iter_mut().zip(test.residues(value)) {
                    rows[index][place] = residue;
                }
            }
        }
        test.denominators = test.residues(denominator);
        test.rows = rows;
        Ok(Some(test))
    }

    fn residues(&self, value: &Integer) -> Vec<u32> {
        let mut sums = vec![0; self.moduli.len()];
        for (index, digit) in value.big().iter_u32_digits().enumerate() {
            self.kernel.add_scaled(&mut sums, digit & 0xffff, &self.powers[2 * index]);
            self.kernel.add_scaled(&mut sums, digit >> 16, &self.powers[2 * index + 1]);
        }
        let signed = |(sum, m): (u64, &Modulus)| if value.is_negative() { m.negate(m.reduce(sum)) } else { m.reduce(sum) } as u32;
        sums.into_iter().zip(&self.moduli).map(signed).collect()
    }

    /// Whether the free entries of `vector` are those that its pivot entries imply.
    pub fn contains(&self, vector: &[(u32, Integer)], control: &Control) -> Result<bool> {
        let residues: Vec<Vec<u32>> =
            vector.iter().map(|(_, value)| self.residues(value)).collect();
        for (prime, modulus) in self.moduli.iter().enumerate() {
            let mut sums = vec![0; self.rows[prime][0].len()];
            control.tick(vector.len() * (1 + sums.len() / 16))?;
            for (count, ((column, _), residues)) in vector.iter().zip(&residues).enumerate() {
                match self.roles[*column as usize] {
                    (NONE, place) => {
                        sums[place as usize] += modulus.negate(residues[prime].into())
                            * u64::from(self.denominators[prime])
                    }
                    (row, _) => self.kernel.add_scaled(
                        &mut sums,
                        residues[prime],
                        &self.rows[prime][row as usize],
                    ),
                }
                if count % 128 == 127 {
                    for sum in &mut sums {
                        *sum = modulus.reduce(*sum);
                    }
                }
            }
            if sums.iter().any(|&sum| modulus.reduce(sum) != 0) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_that_many_primes_divide_is_still_seen() {
        let rank = 20;
        let control = Control::default();
        let long = |seed: u32| &Integer::power_of_ten(100) - &Integer::from(i64::from(seed) * 7919);
        let numerators = Echelon {
            pivots: (0..rank).collect(),
            rows: (0..rank).map(|row| vec![(rank, -&long(row))]).collect(),
        };
        let test = Membership::new(&numerators, &long(99), 21, 64, Kernel::default(), &control)
            .unwrap()
            .unwrap();
        let mut vector = vec![(3, long(99)), (5, long(99)), (rank, -&(&long(3) + &long(5)))];
        assert!(test.contains(&vector, &control).unwrap());
        let hidden = primes()
            .take(12)
            .fold(Integer::ONE, |product, prime| &product * &Integer::from(prime.get() as i64));
        vector[2].1 = &vector[2].1 + &hidden;
        assert!(!test.contains(&vector, &control).unwrap());
    }
}
