//! Integers that never overflow: a machine word while it fits, `num-bigint` beyond.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_integer::Integer as _;
use num_traits::{Signed, ToPrimitive};

/// `Small` holds exactly the values whose opposite is an `i64` too, so equality is structural.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Integer {
    /// One that fits a machine word.
    Small(i64),
    /// Any other.
    Big(Box<BigInt>),
}

use Integer::{Big, Small};

impl From<i64> for Integer {
    #[inline]
    fn from(value: i64) -> Self {
        if value == i64::MIN { Big(Box::new(value.into())) } else { Small(value) }
    }
}

impl From<i128> for Integer {
    #[inline]
    fn from(value: i128) -> Self {
        i64::try_from(value).map_or_else(|_| Big(Box::new(value.into())), Integer::from)
    }
}

impl From<BigInt> for Integer {
    fn from(value: BigInt) -> Self {
        value.to_i64().map_or_else(|| Big(Box::new(value)), Integer::from)
    }
}

impl Integer {
    /// 0.
    pub const ZERO: Integer = Small(0);
    /// 1.
    pub const ONE: Integer = Small(1);

    /// The value of a string of ASCII digits, by halves to stay below quadratic time.
    pub fn from_digits(digits: &str) -> Integer {
        if digits.len() <= 18 {
            return Small(
                digits.bytes().fold(0, |value, digit| value * 10 + i64::from(digit - b'0')),
            );
        }
        let (high, low) = digits.split_at(digits.len() / 2);
        &(&Integer::from_digits(high) * &Integer::power_of_ten(low.len()))
            + &Integer::from_digits(low)
    }

    /// 10 to this power.
    pub fn power_of_ten(exponent: usize) -> Integer {
        num_traits::pow(BigInt::from(10), exponent).into()
    }

    /// The same number, as `num_bigint` has it.
    pub fn big(&self) -> Cow<'_, BigInt> {
        match self {
            Small(value) => Cow::Owned((*value).into()),
            Big(value) => Cow::Borrowed(value),
        }
    }

    /// Whether it is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    /// Whether it is 1.
    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self, Small(1))
    }

    /// Whether it is below 0.
    pub fn is_negative(&self) -> bool {
        match self {
            Small(value) => *value < 0,
            Big(value) => value.is_negative(),
        }
    }

    /// The absolute value.
    #[must_use]
    pub fn abs(&self) -> Integer {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The length of the absolute value in binary.
    #[inline]
    pub fn bits(&self) -> usize {
        match self {
            Small(value) => 64 - value.unsigned_abs().leading_zeros() as usize,
            Big(value) => value.bits() as usize,
        }
    }

    /// `self += a * b`, in place.
    #[inline]
    pub fn add_product(&mut self, a: &Integer, b: &Integer) {
        if let (Small(sum), Small(a), Small(b)) = (&mut *self, a, b)
            && let Some(total) = a.checked_mul(*b).and_then(|product| product.checked_add(*sum))
            && total != i64::MIN
        {
            *sum = total;
        } else {
            self.add_large_product(a, b);
        }
    }

    fn add_large_product(&mut self, a: &Integer, b: &Integer) {
        let Big(sum) = self else {
            *self = &*self + &(a * b);
            return;
        };
        match (a, b) {
            (Small(a), Small(b)) => **sum += i128::from(*a) * i128::from(*b),
            (Big(a), Small(b)) | (Small(b), Big(a)) => **sum += &**a * *b,
            (Big(a), Big(b)) => **sum += &**a * &**b,
        }
        if let Some(small) = sum.to_i64() {
            *self = small.into();
        }
    }

    /// The quotient rounded down, and the remainder, which has the sign of `divisor`.
    pub fn div_mod(&self, divisor: &Integer) -> (Integer, Integer) {
        if let (Small(a), Small(b)) = (self, divisor) {
            let (quotient, remainder) = a.div_mod_floor(b);
            return (Small(quotient), Small(remainder));
        }
        let (quotient, remainder) = self.big().div_mod_floor(&divisor.big());
        (quotient.into(), remainder.into())
    }

    /// The quotient, rounded down.
    #[must_use]
    pub fn div_floor(&self, divisor: &Integer) -> Integer {
        if divisor.is_one() { self.clone() } else { self.div_mod(divisor).0 }
    }

    /// The non-negative greatest common divisor.
    #[must_use]
    pub fn gcd(&self, other: &Integer) -> Integer {
        match (self, other) {
            (Small(1), _) | (_, Small(1)) => Integer::ONE,
            (Small(a), Small(b)) => Small(a.gcd(b)),
            _ => BigInt::from(super::gcd::lehmer(self.big().magnitude(), other.big().magnitude()))
                .into(),
        }
    }

    /// The least common multiple of two positive integers.
    #[must_use]
    pub fn lcm(&self, other: &Integer) -> Integer {
        if other.is_one() || self == other {
            self.clone()
        } else {
            self * &other.div_floor(&self.gcd(other))
        }
    }

    /// `(g, x, y)` with `x * self + y * other = g`, by Euclid's algorithm on absolute values.
    pub fn bezout(&self, other: &Integer) -> (Integer, Integer, Integer) {
        let mut current = (self.abs(), Integer::ONE, Integer::ZERO);
        let mut next = (other.abs(), Integer::ZERO, Integer::ONE);
        while !next.0.is_zero() {
            let (quotient, remainder) = current.0.div_mod(&next.0);
            let x = &current.1 - &(&quotient * &next.1);
            let y = &current.2 - &(&quotient * &next.2);
            current = std::mem::replace(&mut next, (remainder, x, y));
        }
        let signed =
            |cofactor: Integer, of: &Integer| if of.is_negative() { -&cofactor } else { cofactor };
        (current.0, signed(current.1, self), signed(current.2, other))
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl $trait for &Integer {
            type Output = Integer;

            #[inline]
            fn $method(self, other: &Integer) -> Integer {
                match (self, other) {
                    (Small(a), Small(b)) => i128::from(*a).$method(i128::from(*b)).into(),
                    (Big(a), Small(b)) => (&**a).$method(*b).into(),
                    (Small(a), Big(b)) => (*a).$method(&**b).into(),
                    (Big(a), Big(b)) => (&**a).$method(&**b).into(),
                }
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);

impl Neg for &Integer {
    type Output = Integer;

    fn neg(self) -> Integer {
        &Integer::ZERO - self
    }
}

impl Ord for Integer {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Small(value) => value.fmt(out),
            Big(value) => value.fmt(out),
        }
    }
}
