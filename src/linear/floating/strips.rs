//! A square matrix laid out for its products by one vector after another.
//!
//! The columns are cut into strips, each stored row by row. The sums of a strip then stay in the
//! processor's registers from the first row to the last.

use std::ops::{Index, IndexMut};

/// The columns of a strip: three vectors of AVX2, whose sums do not wait for each other.
const WIDTH: usize = 12;

/// Indexed by `[row, column]`.
#[derive(Clone)]
pub struct Strips {
    rows: Vec<[f64; WIDTH]>,
    size: usize,
}

impl Strips {
    /// The matrix of this `size` whose entries are all `value`.
    pub fn filled(size: usize, value: f64) -> Strips {
        Strips { rows: vec![[value; WIDTH]; size * size.div_ceil(WIDTH)], size }
    }

    /// Gives each of the `results` the fold of its column from `start`. `step` gets the result so far,
    /// an entry of `vector`, and that of the column in the same row.
    #[inline(always)]
    pub fn fold_columns(
        &self,
        vector: &[f64],
        results: &mut [f64],
        start: f64,
        step: impl Fn(f64, f64, f64) -> f64,
    ) {
        for (strip, results) in
            self.rows.chunks_exact(self.size.max(1)).zip(results.chunks_mut(WIDTH))
        {
            let mut folded = [start; WIDTH];
            for (&entry, row) in vector.iter().zip(strip) {
                for column in 0..WIDTH {
                    folded[column] = step(folded[column], entry, row[column]);
                }
            }
            results.copy_from_slice(&folded[..results.len()]);
        }
    }
}

impl Index<[u32; 2]> for Strips {
    type Output = f64;

    #[inline]
    fn index(&self, [row, column]: [u32; 2]) -> &f64 {
        &self.rows[column as usize / WIDTH * self.size + row as usize][column as usize % WIDTH]
    }
}

impl IndexMut<[u32; 2]> for Strips {
    #[inline]
    fn index_mut(&mut self, [row, column]: [u32; 2]) -> &mut f64 {
        &mut self.rows[column as usize / WIDTH * self.size + row as usize][column as usize % WIDTH]
    }
}
