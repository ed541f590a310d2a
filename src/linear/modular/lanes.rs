//! Residues as the entries of dense matrices: 32 bits on the vector kernels, or else 64.

use super::kernel::{DEPTH, Kernel, MODULUS_BOUND, Reducer};
use crate::control::Control;
use crate::error::Result;
use crate::number::Modulus;

#[derive(Clone, Copy)]
pub(super) struct Arithmetic<'a> {
    pub modulus: Modulus,
    pub kernel: Kernel,
    pub control: &'a Control,
}

pub(super) trait Lane:
    Copy + Default + PartialEq + Into<u64> + Send + Sync + 'static
{
    fn of(residue: u64) -> Self;

    /// `c += a * b`, for matrices given by rows.
    fn multiply_add(
        c: &mut [Vec<Self>],
        a: &[Vec<Self>],
        b: &[Vec<Self>],
        arithmetic: Arithmetic,
    ) -> Result<()>;
}

impl Lane for u32 {
    #[inline]
    fn of(residue: u64) -> u32 {
        residue as u32
    }

    fn multiply_add(
        c: &mut [Vec<u32>],
        a: &[Vec<u32>],
        b: &[Vec<u32>],
        arithmetic: Arithmetic,
    ) -> Result<()> {
        let Arithmetic { modulus, kernel, control } = arithmetic;
        let ([vector], [factors]) = (&mut *c, a) else {
            return kernel.multiply_add(c, a, b, modulus, control);
        };
        // One row reads `b` once, so packing it would not pay.
        let halves: &[(u32, u32)] = if modulus.get() < MODULUS_BOUND {
            &[(0, u32::MAX)]
        } else {
            &[(0, 0xffff), (16, 0xffff)]
        };
        let mut sums = vec![0; vector.len()];
        for &(shift, mask) in halves {
            let reducer = Reducer::new(modulus, shift);
            for (factors, rows) in factors.chunks(DEPTH).zip(b.chunks(DEPTH)) {
                control.tick(rows.len() * vector.len() / 4)?;
                sums.fill(0);
                for (&factor, row) in factors.iter().zip(rows) {
                    kernel.add_scaled(&mut sums, factor >> shift & mask, row);
                }
                kernel.add_reduced(vector, &sums, reducer);
            }
        }
        Ok(())
    }
}

/// A sum of products, with the number of times that it has passed 2^128.
#[derive(Clone, Copy, Default)]
struct Long(u128, u64);

impl Long {
    #[inline(always)]
    fn plus(self, a: u64, b: u64) -> Long {
        let (sum, carry) = self.0.overflowing_add(u128::from(a) * u128::from(b));
        Long(sum, self.1 + u64::from(carry))
    }

    fn add_to(self, value: &mut u64, modulus: Modulus) {
        let prime = u128::from(modulus.get());
        let high = (u128::from(self.1) << 64 | self.0 >> 64) % prime;
        *value = modulus.add(*value, ((high << 64 | u128::from(self.0 as u64)) % prime) as u64);
    }
}

impl Lane for u64 {
    #[inline]
    fn of(residue: u64) -> u64 {
        residue
    }

    fn multiply_add(
        c: &mut [Vec<u64>],
        a: &[Vec<u64>],
        b: &[Vec<u64>],
        arithmetic: Arithmetic,
    ) -> Result<()> {
        let Arithmetic { modulus, control, .. } = arithmetic;
        let width = c.first().map_or(0, Vec::len);
        if c.len() < 4 || b.len() < 8 {
            for (vector, factors) in c.iter_mut().zip(a) {
                let mut sums = vec![Long::default(); width];
                for (&factor, row) in factors.iter().zip(b) {
                    control.tick(width)?;
                    for (sum, &value) in sums.iter_mut().zip(row) {
                        *sum = sum.plus(factor, value);
                    }
                }
                for (value, sum) in vector.iter_mut().zip(sums) {
                    sum.add_to(value, modulus);
                }
            }
            return Ok(());
        }
        // Each task takes a few columns of `b`, in pairs, and runs every row of `a` past them.
        const COLUMNS: usize = 16;
        let panels = control.map((0..width).step_by(COLUMNS), |first| {
            let entry = |row: &Vec<u64>, column: usize| row.get(column).copied().unwrap_or(0);
            let pair = |column| {
                Vec::from_iter(b.iter().map(|row| [entry(row, column), entry(row, column + 1)]))
            };
            let pairs = Vec::from_iter((first..width.min(first + COLUMNS)).step_by(2).map(pair));
            let mut panel = vec![[0; COLUMNS]; a.len()];
            for (values, factors) in panel.iter_mut().zip(a) {
                control.tick(COLUMNS * b.len())?;
                for (values, pair) in values.chunks_mut(2).zip(&pairs) {
                    let step = |[x, y]: [Long; 2], (&factor, entries): (&u64, &[u64; 2])| {
                        [x.plus(factor, entries[0]), y.plus(factor, entries[1])]
                    };
                    let sums = factors.iter().zip(pair).fold(Default::default(), step);
                    for (value, sum) in values.iter_mut().zip(sums) {
                        sum.add_to(value, modulus);
                    }
                }
            }
            Ok(panel)
        })?;
        for (index, vector) in c.iter_mut().enumerate() {
            let sums = panels.iter().flat_map(|panel| panel[index]);
            for (value, sum) in vector.iter_mut().zip(sums) {
                *value = modulus.add(*value, sum);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::collections::mix;

    fn agrees<L: Lane>(prime: u64) {
        let modulus = Modulus::new(prime);
        let control = Control::new(Default::default(), 2, None);
        for (rows, depth, columns) in [(1, 300, 5), (3, 2, 9), (9, 300, 35), (5, 0, 4)] {
            let matrix = |rows: usize, columns: usize| -> Vec<Vec<L>> {
                let entry =
                    |seed: usize| L::of(prime - 1 - mix(seed as u64) % [2, prime][seed % 7 / 6]);
                (0..rows)
                    .map(|i| (0..columns).map(|j| entry(i * 977 + j + rows)).collect())
                    .collect()
            };
            let a = matrix(rows, depth);
            let b = matrix(depth, columns);
            let c = matrix(rows, columns);
            let mut sum = c.clone();
            L::multiply_add(
                &mut sum,
                &a,
                &b,
                Arithmetic { modulus, kernel: Kernel::default(), control: &control },
            )
            .unwrap();
            for (i, j) in (0..rows * columns).map(|n| (n % rows, n / rows)) {
                let expected = (0..depth).fold(c[i][j].into(), |sum, k| {
                    modulus.add_product(sum, a[i][k].into(), b[k][j].into())
                });
                assert_eq!(sum[i][j].into(), expected);
            }
        }
    }

    #[test]
    fn products_agree_with_plain_arithmetic() {
        [2, 268_435_399, 4_294_967_291].into_iter().for_each(agrees::<u32>);
        [4_294_967_311, (1 << 61) - 1, (1 << 63) - 25].into_iter().for_each(agrees::<u64>);
    }
}
