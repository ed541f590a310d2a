//! Real and complex doubles as one kind of number, and the loops on their vectors.

use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

use num_complex::Complex64;

use super::kernel::{Blocked, widened};
use crate::number::Float;
use crate::weight::{Value, Weight};

/// A real or a complex double.
pub trait Scalar:
    Blocked
    + PartialEq
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Mul<f64, Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
{
    /// 0.
    const ZERO: Self;
    /// 1.
    const ONE: Self;
    /// Whether it has no imaginary part.
    const IS_REAL: bool;

    /// The value of a weight of `r` or `c`.
    fn of(weight: &Weight) -> Self;
    /// The converse.
    fn weight(self) -> Weight;
    /// The modulus, or at most √2 times it.
    fn size(self) -> f64;
    /// The square of the modulus.
    fn square(self) -> f64;
    /// The modulus.
    fn modulus(self) -> f64;
    /// The real part.
    fn real(self) -> f64;
    /// The complex conjugate.
    fn conjugate(self) -> Self;
    /// One over it.
    fn inverse(self) -> Self;

    /// The exact product by a power of two, unless it leaves the range of doubles.
    #[inline]
    fn shifted(self, exponent: i64) -> Self {
        let power = |exponent: i64| f64::from_bits(((exponent + 1023) as u64) << 52);
        if exponent.abs() <= 1000 {
            return self * power(exponent);
        }
        let exponent = exponent.clamp(-3000, 3000);
        self * power(exponent / 3) * power(exponent / 3) * power(exponent - exponent / 3 * 2)
    }
}

/// Calls a function that is generic in a [`Scalar`] on the one that `$weightset` holds.
#[macro_export]
macro_rules! on_doubles {
    ($weightset:expr, $function:ident($($argument:expr),* $(,)?)) => {
        if $crate::weight::Semiring::facts($weightset).numbers == $crate::weight::Numbers::Doubles {
            $function::<f64>($($argument),*)
        } else {
            $function::<num_complex::Complex64>($($argument),*)
        }
    };
}

impl Scalar for f64 {
    const ZERO: f64 = 0.0;
    const ONE: f64 = 1.0;
    const IS_REAL: bool = true;

    #[inline]
    fn of(weight: &Weight) -> f64 {
        <Float as Value>::of(weight).get()
    }

    #[inline]
    fn weight(self) -> Weight {
        Float::new(self).wrap()
    }

    #[inline]
    fn size(self) -> f64 {
        self.abs()
    }

    #[inline]
    fn square(self) -> f64 {
        self * self
    }

    #[inline]
    fn conjugate(self) -> f64 {
        self
    }

    #[inline]
    fn modulus(self) -> f64 {
        self.abs()
    }

    #[inline]
    fn real(self) -> f64 {
        self
    }

    fn inverse(self) -> f64 {
        1.0 / self
    }
}

impl Scalar for Complex64 {
    const ZERO: Complex64 = Complex64::new(0.0, 0.0);
    const ONE: Complex64 = Complex64::new(1.0, 0.0);
    const IS_REAL: bool = false;

    fn of(weight: &Weight) -> Complex64 {
        let [re, im] = <[Float; 2]>::of(weight);
        Complex64::new(re.get(), im.get())
    }

    fn weight(self) -> Weight {
        [self.re, self.im].map(Float::new).wrap()
    }

    #[inline]
    fn size(self) -> f64 {
        self.l1_norm()
    }

    #[inline]
    fn square(self) -> f64 {
        self.norm_sqr()
    }

    #[inline]
    fn conjugate(self) -> Complex64 {
        self.conj()
    }

    fn modulus(self) -> f64 {
        self.norm()
    }

    #[inline]
    fn real(self) -> f64 {
        self.re
    }

    fn inverse(self) -> Complex64 {
        self.finv()
    }
}

/// The least `e` such that `size` is below 2^e; 0 for zero and for what is not finite.
pub fn exponent_of(size: f64) -> i64 {
    match (size.to_bits() >> 52) as i64 {
        0 if size > 0.0 => exponent_of(size.shifted(100)) - 100,
        0 | 2047.. => 0,
        biased => biased - 1022,
    }
}

/// The sum of `term` over the values, in four lanes that do not wait for each other.
#[inline]
pub fn total<S: Copy>(values: &[S], term: impl Fn(S) -> f64) -> f64 {
    let (blocks, rest) = values.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for block in blocks {
        sums.iter_mut().zip(block).for_each(|(sum, &value)| *sum += term(value));
    }
    sums.iter().sum::<f64>() + rest.iter().map(|&value| term(value)).sum::<f64>()
}

pub fn norm<S: Scalar>(vector: &[S]) -> f64 {
    total(vector, S::square).sqrt()
}

pub fn largest<S: Scalar>(values: &[S]) -> f64 {
    values.iter().fold(0.0, |most, value| if value.size() > most { value.size() } else { most })
}

/// The sum of the products of `left` by the conjugates of `right`.
pub fn inner<S: Scalar>(left: &[S], right: &[S]) -> S {
    let ((lefts, left_rest), (rights, right_rest)) =
        (left.as_chunks::<8>(), right.as_chunks::<8>());
    let sums = widened(|| {
        let mut sums = [S::ZERO; 8];
        for (xs, ys) in lefts.iter().zip(rights) {
            (0..8).for_each(|lane| sums[lane] += xs[lane] * ys[lane].conjugate());
        }
        sums
    });
    let rest = left_rest.iter().zip(right_rest).map(|(&x, &y)| x * y.conjugate());
    sums.into_iter().chain(rest).fold(S::ZERO, S::add)
}

/// `sums += factor * row`.
#[inline]
pub fn add_scaled<S: Scalar>(sums: &mut [S], factor: S, row: &[S]) {
    let mut work =
        move || sums.iter_mut().zip(row).for_each(|(sum, &value)| *sum += factor * value);
    if row.len() < 16 { work() } else { widened(work) }
}
