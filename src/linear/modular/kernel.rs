//! Matrix products modulo a prime of 28 bits, on the vector instructions found at run time.
//!
//! Products of two residues take 56 bits, so 255 of them add up in a 64-bit lane before one
//! reduction. A prime of up to 32 bits takes two products, one for each half of the left factor.
//! Every kernel computes the same integers; the tests compare each with plain code.
#![allow(unsafe_code)]

use crate::control::Control;
use crate::error::{Result, choose};
use crate::number::Modulus;

/// Below this, a modulus takes one product.
pub const MODULUS_BOUND: u64 = 1 << 28;

/// Products summed before a reduction.
pub const DEPTH: usize = 255;
/// A tile of the result lives in registers: this many rows, by one vector of 32-bit residues.
const TILE_ROWS: usize = 6;
/// So many tiles side by side are reduced together.
const PANELS_PER_STRIP: usize = 8;
const ROWS_PER_TASK: usize = 10 * TILE_ROWS;
/// Below this many multiplications, waking a thread costs more than it saves.
const PARALLEL_WORK: usize = 1 << 20;

type Tile<const WIDTH: usize> = [[u64; WIDTH]; TILE_ROWS];

/// A residue, with the quotient that multiplies a number of 32 bits by it without a division (Shoup).
#[derive(Clone, Copy)]
struct Factor {
    residue: u32,
    quotient: u32,
}

/// What reduces sums of 64 bits, times a power of two, by products of 32 bits alone: those the vector
/// instructions have.
#[derive(Clone, Copy)]
pub struct Reducer {
    prime: u32,
    /// For the low and the high half of a sum.
    factors: [Factor; 2],
}

impl Reducer {
    /// For sums that count 2^`shift` times. The modulus has at most 32 bits, and the shift is below 32.
    pub fn new(modulus: Modulus, shift: u32) -> Reducer {
        let factor = |exponent: u32| {
            let residue = modulus.reduce(1 << exponent);
            Factor { residue: residue as u32, quotient: ((residue << 32) / modulus.get()) as u32 }
        };
        Reducer { prime: modulus.get() as u32, factors: [factor(shift), factor(shift + 32)] }
    }

    /// Adds each of the `sums` to its residue in `values`.
    #[inline(always)]
    fn add(self, values: &mut [u32], sums: &[u64]) {
        let prime = u64::from(self.prime);
        // The product, give or take one prime.
        let times = |half: u64, factor: Factor| {
            let quotient = (half * u64::from(factor.quotient)) >> 32;
            half * u64::from(factor.residue) - quotient * prime
        };
        for (value, &sum) in values.iter_mut().zip(sums) {
            let mut total = u64::from(*value)
                + times(sum & 0xffff_ffff, self.factors[0])
                + times(sum >> 32, self.factors[1]);
            for multiple in [4 * prime, 2 * prime, prime] {
                total = total.min(total.wrapping_sub(multiple));
            }
            *value = total as u32;
        }
    }
}

/// An instruction set that this processor has: the private field keeps others from being named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(Instructions);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Default for Kernel {
    fn default() -> Self {
        Kernel::available()[0].1
    }
}

impl Kernel {
    /// The kernels of this processor with their names, fastest first.
    pub fn available() -> Vec<(&'static str, Kernel)> {
        let candidates = [
            #[cfg(target_arch = "x86_64")]
            (is_x86_feature_detected!("avx512f"), "avx512", Instructions::Avx512),
            #[cfg(target_arch = "x86_64")]
            (is_x86_feature_detected!("avx2"), "avx2", Instructions::Avx2),
            (true, "portable", Instructions::Portable),
        ];
        candidates
            .into_iter()
            .filter(|candidate| candidate.0)
            .map(|(_, name, set)| (name, Kernel(set)))
            .collect()
    }

    /// The kernel called `name`, if this processor has it.
    pub fn from_name(name: &str) -> Result<Kernel> {
        choose(
            "kernel for this processor",
            name,
            &[&[("auto", Kernel::default())], &Kernel::available()[..]].concat(),
        )
    }

    /// `sums += factor * row`, without reduction.
    pub fn add_scaled(self, sums: &mut [u64], factor: u32, row: &[u32]) {
        match self.0 {
            Instructions::Portable => add_scaled(sums, factor, row),
            // SAFETY: a `Kernel` is only made for instructions that the processor has.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { avx2::add_scaled(sums, factor, row) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { avx512::add_scaled(sums, factor, row) },
        }
    }

    /// `values += sums`, reduced.
    pub fn add_reduced(self, values: &mut [u32], sums: &[u64], reducer: Reducer) {
        match self.0 {
            Instructions::Portable => reducer.add(values, sums),
            // SAFETY: a `Kernel` is only made for instructions that the processor has.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { avx2::add_reduced(values, sums, reducer) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { avx512::add_reduced(values, sums, reducer) },
        }
    }

    /// `c += a * b` modulo `modulus`, for matrices given by rows.
    pub fn multiply_add(
        self,
        c: &mut [Vec<u32>],
        a: &[Vec<u32>],
        b: &[Vec<u32>],
        modulus: Modulus,
        control: &Control,
    ) -> Result<()> {
        let product = Product { a, b, modulus, kernel: self, control };
        match self.0 {
            Instructions::Portable => product.add_to(c, portable_tile),
            // SAFETY: a `Kernel` is only made for instructions that the processor has.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => product.add_to(c, |a, b| unsafe { avx2::tile(a, b) }),
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => product.add_to(c, |a, b| unsafe { avx512::tile(a, b) }),
        }
    }
}

struct Product<'a> {
    a: &'a [Vec<u32>],
    b: &'a [Vec<u32>],
    modulus: Modulus,
    kernel: Kernel,
    control: &'a Control,
}

impl Product<'_> {
    /// Slab by slab of `b`, with both factors packed in the order in which `tile` reads them.
    fn add_to<const WIDTH: usize>(
        &self,
        c: &mut [Vec<u32>],
        tile: impl Fn(&[[u32; TILE_ROWS]], &[[u32; WIDTH]]) -> Tile<WIDTH> + Sync,
    ) -> Result<()> {
        let columns = c.first().map_or(0, Vec::len);
        let mut packed_b = Vec::new();
        for (slab, first) in self.b.chunks(DEPTH).zip((0..).step_by(DEPTH)) {
            let depth = slab.len();
            let is_small = c.len() * columns * depth < PARALLEL_WORK;
            let panels = columns.div_ceil(WIDTH);
            packed_b.resize(panels * depth, [0; WIDTH]);
            if is_small {
                pack_columns::<WIDTH>(slab, 0, &mut packed_b);
            } else {
                let half = panels.div_ceil(2);
                self.control.map(
                    packed_b.chunks_mut(half * depth).enumerate(),
                    |(index, part)| {
                        pack_columns(slab, index * half * WIDTH, part);
                        Ok(())
                    },
                )?;
            }
            let task = |(c, a): (&mut [Vec<u32>], &[Vec<u32>])| {
                let mut packed_a = vec![[0; TILE_ROWS]; a.len().div_ceil(TILE_ROWS) * depth];
                for (index, row) in a.iter().enumerate() {
                    let places = packed_a[index / TILE_ROWS * depth..].iter_mut();
                    for (place, &value) in places.zip(&row[first..first + depth]) {
                        place[index % TILE_ROWS] = value;
                    }
                }
                let mut add = |packed_a: &[[u32; TILE_ROWS]], shift: u32| {
                    let reducer = Reducer::new(self.modulus, shift);
                    let mut sums = [[[0; WIDTH]; PANELS_PER_STRIP]; TILE_ROWS];
                    let strips = packed_b.chunks(PANELS_PER_STRIP * depth);
                    for (strip, column) in strips.zip((0..).step_by(PANELS_PER_STRIP * WIDTH)) {
                        for (rows, factors) in c.chunks_mut(TILE_ROWS).zip(packed_a.chunks(depth)) {
                            for (place, panel) in strip.chunks(depth).enumerate() {
                                for (sums, of_tile) in sums.iter_mut().zip(&tile(factors, panel)) {
                                    sums[place] = *of_tile;
                                }
                            }
                            for (row, sums) in rows.iter_mut().zip(&sums) {
                                self.kernel.add_reduced(
                                    &mut row[column..],
                                    sums.as_flattened(),
                                    reducer,
                                );
                            }
                        }
                    }
                };
                if self.modulus.get() >= MODULUS_BOUND {
                    add(
                        &Vec::from_iter(packed_a.iter().map(|factors| factors.map(|x| x >> 16))),
                        16,
                    );
                    for factor in packed_a.iter_mut().flatten() {
                        *factor &= 0xffff;
                    }
                }
                add(&packed_a, 0);
                self.control.tick(c.len() * columns * depth / 16)
            };
            let rows_per_task =
                c.len().div_ceil(2).next_multiple_of(TILE_ROWS).clamp(TILE_ROWS, ROWS_PER_TASK);
            let mut tasks = c.chunks_mut(rows_per_task).zip(self.a.chunks(rows_per_task));
            if is_small {
                tasks.try_for_each(task)?;
            } else {
                self.control.map(tasks, task)?;
            }
        }
        Ok(())
    }
}

/// Fills `packed` with panels of `slab`, from its column `start` on.
fn pack_columns<const WIDTH: usize>(slab: &[Vec<u32>], start: usize, packed: &mut [[u32; WIDTH]]) {
    // A few rows at a time, so that both the reads and the writes are whole cache lines.
    for (rows, first) in slab.chunks(8).zip((0..).step_by(8)) {
        for (panel, column) in packed.chunks_mut(slab.len()).zip((start..).step_by(WIDTH)) {
            for (place, row) in panel[first..].iter_mut().zip(rows) {
                match row[column..].first_chunk() {
                    Some(whole) => *place = *whole,
                    None => {
                        *place =
                            std::array::from_fn(|lane| row.get(column + lane).copied().unwrap_or(0))
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn add_scaled(sums: &mut [u64], factor: u32, row: &[u32]) {
    for (sum, &value) in sums.iter_mut().zip(row) {
        *sum += u64::from(factor) * u64::from(value);
    }
}

fn portable_tile(a: &[[u32; TILE_ROWS]], b: &[[u32; 4]]) -> Tile<4> {
    let mut tile = [[0; 4]; TILE_ROWS];
    for (factors, row) in a.iter().zip(b) {
        for (sums, &factor) in tile.iter_mut().zip(factors) {
            add_scaled(sums, factor, row);
        }
    }
    tile
}

/// One source for both widths. The multiplication takes the low half of each 64-bit lane, so a
/// vector of residues is used twice: as it is for the even ones, and shifted for the odd ones.
#[cfg(target_arch = "x86_64")]
macro_rules! x86_kernel {
    ($module:ident, $feature:literal, $width:literal, $vector:ident, $broadcast:ident, $multiply:ident, $add:ident, $shift:ident) => {
        mod $module {
            use std::arch::x86_64::{$add, $broadcast, $multiply, $shift, $vector};
            use std::mem::transmute;

            use super::{Reducer, TILE_ROWS, Tile};

            #[target_feature(enable = $feature)]
            pub fn add_scaled(sums: &mut [u64], factor: u32, row: &[u32]) {
                super::add_scaled(sums, factor, row);
            }

            #[target_feature(enable = $feature)]
            pub fn add_reduced(values: &mut [u32], sums: &[u64], reducer: Reducer) {
                reducer.add(values, sums);
            }

            #[target_feature(enable = $feature)]
            pub fn tile(a: &[[u32; TILE_ROWS]], b: &[[u32; $width]]) -> Tile<$width> {
                let mut sums = [[$broadcast(0); 2]; TILE_ROWS];
                for (factors, row) in a.iter().zip(b) {
                    // SAFETY: both types are plain integers of the same total size.
                    let even = unsafe { transmute::<[u32; $width], $vector>(*row) };
                    let odd = $shift::<32>(even);
                    for (sums, &factor) in sums.iter_mut().zip(factors) {
                        let factor = $broadcast(factor as i32);
                        *sums = [
                            $add(sums[0], $multiply(factor, even)),
                            $add(sums[1], $multiply(factor, odd)),
                        ];
                    }
                }
                // SAFETY: both types are plain integers of the same total size.
                let lanes = unsafe {
                    transmute::<[[$vector; 2]; TILE_ROWS], [[[u64; $width / 2]; 2]; TILE_ROWS]>(
                        sums,
                    )
                };
                let mut tile = [[0; $width]; TILE_ROWS];
                for (row, [even, odd]) in tile.iter_mut().zip(&lanes) {
                    for lane in 0..$width / 2 {
                        row[2 * lane] = even[lane];
                        row[2 * lane + 1] = odd[lane];
                    }
                }
                tile
            }
        }
    };
}

#[cfg(target_arch = "x86_64")]
x86_kernel!(
    avx2,
    "avx2",
    8,
    __m256i,
    _mm256_set1_epi32,
    _mm256_mul_epu32,
    _mm256_add_epi64,
    _mm256_srli_epi64
);
#[cfg(target_arch = "x86_64")]
x86_kernel!(
    avx512,
    "avx512f",
    16,
    __m512i,
    _mm512_set1_epi32,
    _mm512_mul_epu32,
    _mm512_add_epi64,
    _mm512_srli_epi64
);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::collections::mix;

    #[test]
    fn every_kernel_agrees_with_plain_arithmetic() {
        [2, 7, 268_435_399, 1_000_000_007, 4_294_967_291].into_iter().for_each(agree_modulo);
    }

    fn agree_modulo(prime: u64) {
        let modulus = Modulus::new(prime);
        for (rows, depth, columns) in
            [(1, 1, 1), (7, 300, 19), (130, 511, 70), (6, 255, 16), (3, 0, 5)]
        {
            for extreme in [false, true] {
                let entry =
                    |seed: usize| if extreme { prime - 1 } else { mix(seed as u64) % prime } as u32;
                let matrix = |rows: usize, columns: usize| -> Vec<Vec<u32>> {
                    (0..rows)
                        .map(|i| (0..columns).map(|j| entry(i * 977 + j + rows)).collect())
                        .collect()
                };
                let a = matrix(rows, depth);
                let b = matrix(depth, columns);
                let c = matrix(rows, columns);
                let mut expected = c.clone();
                for (i, j, k) in (0..rows * columns * depth)
                    .map(|n| (n % rows, n / rows % columns, n / rows / columns))
                {
                    expected[i][j] = ((u64::from(expected[i][j])
                        + u64::from(a[i][k]) * u64::from(b[k][j]))
                        % prime) as u32;
                }
                for (name, kernel) in Kernel::available() {
                    let mut sum = c.clone();
                    kernel
                        .multiply_add(
                            &mut sum,
                            &a,
                            &b,
                            modulus,
                            &Control::new(Default::default(), 2, None),
                        )
                        .unwrap();
                    assert_eq!(sum, expected, "{name}");
                    let mut sums = vec![5; columns];
                    kernel.add_scaled(&mut sums, 3, &c[0]);
                    assert!(
                        sums.iter()
                            .zip(&c[0])
                            .all(|(&sum, &value)| sum == 5 + 3 * u64::from(value)),
                        "{name}"
                    );
                }
            }
        }
    }
}
