//! The matrix products of the crate matrixmultiply behind checked slices, and wide vector loops.
#![allow(unsafe_code)]

use num_complex::Complex64;

/// A product of `rows` by `depth` and `depth` by `columns` matrices, all stored by rows.
#[derive(Clone, Copy)]
pub struct Shape {
    pub rows: usize,
    pub depth: usize,
    pub columns: usize,
    /// Whether the right factor is the conjugate transpose of what is stored.
    pub transposed: bool,
}

impl Shape {
    /// The strides of the right factor, once the three slices are known to have this shape.
    fn checked_strides<S>(self, sums: &[S], left: &[S], right: &[S]) -> (isize, isize) {
        let Shape { rows, depth, columns, transposed } = self;
        let sizes =
            [rows.checked_mul(columns), rows.checked_mul(depth), depth.checked_mul(columns)];
        assert_eq!([sums.len(), left.len(), right.len()].map(Some), sizes);
        if transposed { (1, depth as isize) } else { (columns as isize, 1) }
    }
}

/// Runs a loop on the widest vectors of this processor. Its additions keep their order, so its
/// result does not change.
#[inline(always)]
pub fn widened<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has just been seen to have these instructions.
            return unsafe { with_avx2(work) };
        }
    }
    work()
}

/// Packing the right factor would cost more than its product by so few rows. It changes the last digits.
const FEW_ROWS: usize = 4;

/// `sums += factor * left * right`, in one reading of `right`. It takes four rows of that at a time, so that the
/// sums are stored a quarter as often.
#[inline(always)]
fn add_thin_product(sums: &mut [f64], factor: f64, left: &[f64], right: &[f64], shape: Shape) {
    let Shape { depth, columns, .. } = shape;
    for (block, first) in right.chunks(4 * columns).zip((0..).step_by(4)) {
        for (sums, factors) in sums.chunks_exact_mut(columns).zip(left.chunks_exact(depth)) {
            let row = |index: usize| &block[index * columns..][..columns];
            if let [a, b, c, d, ..] = factors[first..] {
                let [a, b, c, d] = [a, b, c, d].map(|x| factor * x);
                let entries = row(0).iter().zip(row(1)).zip(row(2).iter().zip(row(3)));
                for (sum, ((w, x), (y, z))) in sums.iter_mut().zip(entries) {
                    *sum += (a * w + b * x) + (c * y + d * z);
                }
                continue;
            }
            for (index, own) in factors[first..].iter().enumerate() {
                for (sum, entry) in sums.iter_mut().zip(row(index)) {
                    *sum += factor * own * entry;
                }
            }
        }
    }
}

pub trait Blocked: Copy + Default + Send + Sync + 'static {
    /// `sums += factor * left * right`.
    fn add_product(sums: &mut [Self], factor: f64, left: &[Self], right: &[Self], shape: Shape);
}

impl Blocked for f64 {
    fn add_product(sums: &mut [f64], factor: f64, left: &[f64], right: &[f64], shape: Shape) {
        let (down, across) = shape.checked_strides(sums, left, right);
        let Shape { rows, depth, columns, transposed } = shape;
        if rows <= FEW_ROWS && columns > 0 && depth > 0 && !transposed {
            return widened(
                #[inline(always)]
                || add_thin_product(sums, factor, left, right, shape),
            );
        }
        // SAFETY: each slice holds exactly the entries that its shape and strides reach, and
        // `sums`, being mutable, overlaps neither factor.
        #[rustfmt::skip]
        unsafe {
            matrixmultiply::dgemm(
                rows, depth, columns, factor,
                left.as_ptr(), depth as isize, 1,
                right.as_ptr(), down, across,
                1.0, sums.as_mut_ptr(), columns as isize, 1,
            );
        };
    }
}

/// The real and the imaginary part of each number in turn.
fn as_parts(numbers: &[Complex64]) -> &[f64] {
    // SAFETY: `Complex64` is documented to have the layout of `[f64; 2]`.
    unsafe { std::slice::from_raw_parts(numbers.as_ptr().cast(), 2 * numbers.len()) }
}

/// One real product of twice as many rows, which takes a third of the time of the crate's complex one. The
/// right factor, mostly the larger, is read where it is.
impl Blocked for Complex64 {
    fn add_product(sums: &mut [Self], factor: f64, left: &[Self], right: &[Self], shape: Shape) {
        shape.checked_strides(sums, left, right);
        let Shape { rows, depth, columns, transposed } = shape;
        if transposed {
            // The real part of x times the conjugate of y is the inner product of their parts, and the
            // imaginary part is that for -ix.
            let turned = left.iter().flat_map(|x| [x.im, -x.re]);
            let stacked = Vec::from_iter(as_parts(left).iter().copied().chain(turned));
            let mut parts = vec![0.0; 2 * sums.len()];
            let real_shape = Shape { rows: 2 * rows, depth: 2 * depth, columns, transposed };
            f64::add_product(&mut parts, factor, &stacked, as_parts(right), real_shape);
            let (real, imaginary) = parts.split_at(sums.len());
            for (sum, (&re, &im)) in sums.iter_mut().zip(real.iter().zip(imaginary)) {
                *sum += Complex64::new(re, im);
            }
            return;
        }
        let stacked = Vec::from_iter(left.iter().map(|x| x.re).chain(left.iter().map(|x| x.im)));
        let mut parts = vec![0.0; 4 * sums.len()];
        let real_shape = Shape { rows: 2 * rows, depth, columns: 2 * columns, transposed };
        f64::add_product(&mut parts, factor, &stacked, as_parts(right), real_shape);
        let (by_real, by_imaginary) = parts.as_chunks::<2>().0.split_at(sums.len());
        for (sum, ([a, b], [c, d])) in sums.iter_mut().zip(by_real.iter().zip(by_imaginary)) {
            *sum += Complex64::new(a - d, b + c);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fmt::Debug;
    use std::ops::{Add, Mul};

    use super::*;
    use crate::collections::mix;

    fn agrees_with_plain_arithmetic<S>(entry: impl Fn(usize) -> S, conjugate: fn(S) -> S)
    where
        S: Blocked + Debug + PartialEq + Add<Output = S> + Mul<Output = S> + Mul<f64, Output = S>,
    {
        for (rows, depth, columns) in
            [(1, 1, 1), (2, 11, 37), (7, 300, 19), (70, 33, 41), (3, 0, 5), (0, 2, 2)]
        {
            for transposed in [false, true] {
                let matrix = |count: usize| Vec::from_iter((count..2 * count).map(&entry));
                let (left, right) = (matrix(rows * depth), matrix(depth * columns));
                let mut sums = matrix(rows * columns);
                let expected = Vec::from_iter((0..rows * columns).map(|place| {
                    let (i, j) = (place / columns, place % columns);
                    (0..depth).fold(sums[place], |sum, k| {
                        let other = if transposed {
                            conjugate(right[j * depth + k])
                        } else {
                            right[k * columns + j]
                        };
                        sum + left[i * depth + k] * other * -2.0
                    })
                }));
                let shape = Shape { rows, depth, columns, transposed };
                S::add_product(&mut sums, -2.0, &left, &right, shape);
                assert_eq!(sums, expected);
            }
        }
    }

    #[test]
    fn a_widened_loop_rounds_as_the_plain_one() {
        let values = Vec::from_iter((0..1001).map(|seed| 1.0 / (mix(seed) % 999 + 1) as f64));
        let scaled = || Vec::from_iter(values.iter().map(|value| 0.1 + 0.3 * value));
        assert_eq!(widened(scaled), scaled());
    }

    #[test]
    fn products_of_small_integers_are_exact() {
        let integer = |seed: usize| (mix(seed as u64) % 19) as f64 - 9.0;
        agrees_with_plain_arithmetic(integer, |x| x);
        agrees_with_plain_arithmetic(
            |seed| Complex64::new(integer(seed), integer(!seed)),
            |x| x.conj(),
        );
    }
}
