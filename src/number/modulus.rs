//! Arithmetic modulo a number below 2^63.

use super::{Integer, Rational};

/// A modulus, with the reciprocal that replaces division by multiplication (Barrett).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Modulus {
    value: u64,
    reciprocal: u64,
}

impl Modulus {
    /// `value` must lie between 2 and 2^63.
    pub fn new(value: u64) -> Modulus {
        Modulus { value, reciprocal: u64::MAX / value }
    }

    /// The modulus as a number.
    #[inline]
    pub fn get(self) -> u64 {
        self.value
    }

    #[inline]
    fn wrap(self, below_twice: u64) -> u64 {
        below_twice.min(below_twice.wrapping_sub(self.value))
    }

    /// The residue of any word.
    #[inline]
    pub fn reduce(self, x: u64) -> u64 {
        let quotient = ((u128::from(x) * u128::from(self.reciprocal)) >> 64) as u64;
        self.wrap(x - quotient * self.value)
    }

    /// The sum of two residues.
    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        self.wrap(a + b)
    }

    /// The opposite of a residue.
    #[inline]
    pub fn negate(self, a: u64) -> u64 {
        self.wrap(self.value - a)
    }

    /// `sum + a * b`.
    #[inline]
    pub fn add_product(self, sum: u64, a: u64, b: u64) -> u64 {
        if self.value >> 32 == 0 {
            self.reduce(sum + a * b)
        } else {
            ((u128::from(sum) + u128::from(a) * u128::from(b)) % u128::from(self.value)) as u64
        }
    }

    /// The product of two residues.
    #[inline]
    pub fn multiply(self, a: u64, b: u64) -> u64 {
        self.add_product(0, a, b)
    }

    /// A power of a residue, by squaring.
    pub fn power(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut result = 1;
        while exponent > 0 {
            if exponent & 1 == 1 {
                result = self.multiply(result, base);
            }
            base = self.multiply(base, base);
            exponent >>= 1;
        }
        result
    }

    /// The inverse of a non-zero residue modulo a prime.
    pub fn inverse(self, a: u64) -> u64 {
        if a == 1 || a == self.value - 1 { a } else { self.power(a, self.value - 2) }
    }

    /// The residue of an integer of any size or sign.
    #[inline]
    pub fn of_integer(self, integer: &Integer) -> u64 {
        let magnitude = match integer {
            Integer::Small(value) => self.reduce(value.unsigned_abs()),

            Integer::Big(value) => {
                let base = self.add(self.reduce(u64::MAX), 1);
                let limbs = value.iter_u64_digits().rev();
                limbs.fold(0, |high, limb| self.add_product(self.reduce(limb), high, base))
            }
        };
        if integer.is_negative() { self.negate(magnitude) } else { magnitude }
    }

    /// `None` when the prime divides the denominator.
    pub fn of_rational(self, fraction: &Rational) -> Option<u64> {
        let denominator = self.of_integer(&fraction.denominator());
        (denominator != 0).then(|| {
            self.multiply(self.of_integer(&fraction.numerator()), self.inverse(denominator))
        })
    }

    /// Miller and Rabin's test, with bases that decide every 64-bit number.
    pub fn is_prime(self) -> bool {
        let n = self.value;
        let twos = (n - 1).trailing_zeros();
        [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].into_iter().all(|base| {
            if n.is_multiple_of(base) {
                return n == base;
            }
            let first = self.power(base % n, (n - 1) >> twos);
            let mut squares = std::iter::successors(Some(first), |&x| Some(self.multiply(x, x)))
                .take(twos as usize);
            first == 1 || squares.any(|x| x == n - 1)
        })
    }
}
