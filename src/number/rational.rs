//! Fractions that never overflow: two machine words while they fit, `num-rational` beyond.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::num::NonZeroI64;
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use num_traits::float::FloatCore;

use super::Integer;
use crate::bail;
use crate::error::Result;
use crate::limits::{Limit, Limits};

/// In lowest terms with a positive denominator, and `Small` whenever both parts are.
#[derive(Clone, Debug)]
pub enum Rational {
    /// A numerator and a positive denominator that fit a machine word each.
    Small(i64, NonZeroI64),
    /// Any other.
    Big(Box<BigRational>),
}

use Rational::{Big, Small};

const UNIT: NonZeroI64 = NonZeroI64::new(1).unwrap();

impl From<Integer> for Rational {
    #[inline]
    fn from(value: Integer) -> Self {
        match value {
            Integer::Small(value) => Small(value, UNIT),
            Integer::Big(value) => Big(Box::new(BigRational::from_integer(*value))),
        }
    }
}

impl From<i64> for Rational {
    fn from(value: i64) -> Self {
        Integer::from(value).into()
    }
}

impl From<BigRational> for Rational {
    fn from(value: BigRational) -> Self {
        let (numerator, denominator) = value.into_raw();
        Rational::new(&numerator.into(), &denominator.into())
    }
}

impl Rational {
    /// 0.
    pub const ZERO: Rational = Small(0, UNIT);
    /// 1.
    pub const ONE: Rational = Small(1, UNIT);

    /// The fraction in lowest terms. The denominator must not be zero.
    pub fn new(numerator: &Integer, denominator: &Integer) -> Rational {
        let gcd = numerator.gcd(denominator);
        let gcd = if denominator.is_negative() { -&gcd } else { gcd };
        Rational::from_lowest_terms(numerator.div_floor(&gcd), denominator.div_floor(&gcd))
    }

    fn from_lowest_terms(numerator: Integer, denominator: Integer) -> Rational {
        if let (Integer::Small(numerator), Integer::Small(denominator)) = (&numerator, &denominator)
            && let Some(denominator) = NonZeroI64::new(*denominator)
        {
            return Small(*numerator, denominator);
        }
        Big(Box::new(BigRational::new_raw(
            numerator.big().into_owned(),
            denominator.big().into_owned(),
        )))
    }

    /// The exact value of a finite double.
    pub fn from_f64(value: f64) -> Option<Rational> {
        if value == 0.0 || !value.is_finite() {
            return (value == 0.0).then(|| Integer::Small(0).into());
        }
        // An odd mantissa shares no factor with a power of two, so no gcd is needed.
        let (mantissa, exponent, sign) = FloatCore::integer_decode(value);
        let zeros = mantissa.trailing_zeros();
        let odd = i64::from(sign) * (mantissa >> zeros) as i64;
        let exponent = i32::from(exponent) + zeros as i32;
        let shifted = |number: i64, bits: i32| Integer::from(BigInt::from(number) << bits.max(0));
        Some(Rational::from_lowest_terms(shifted(odd, exponent), shifted(1, -exponent)))
    }

    /// Reads `-3`, `1/2`, `0.25` or `1e-3`.
    pub fn parse(text: &str, limits: &Limits) -> Result<Rational> {
        let Some((numerator, denominator)) = text.split_once('/') else {
            return parse_decimal(text.trim(), limits);
        };
        let denominator = parse_decimal(denominator.trim(), limits)?;
        if denominator.is_zero() {
            bail!("the denominator is zero");
        }
        Ok(&parse_decimal(numerator.trim(), limits)? * &denominator.inverse())
    }

    /// In lowest terms, with the sign.
    pub fn numerator(&self) -> Integer {
        match self {
            Small(numerator, _) => Integer::Small(*numerator),
            Big(value) => value.numer().clone().into(),
        }
    }

    /// In lowest terms, and positive.
    pub fn denominator(&self) -> Integer {
        match self {
            Small(_, denominator) => Integer::Small(denominator.get()),
            Big(value) => value.denom().clone().into(),
        }
    }

    /// The same number, as `num_rational` has it.
    pub fn big(&self) -> BigRational {
        BigRational::new_raw(
            self.numerator().big().into_owned(),
            self.denominator().big().into_owned(),
        )
    }

    /// The nearest double, which may be an infinity.
    pub fn to_f64(&self) -> f64 {
        self.big().to_f64().unwrap_or(f64::NAN)
    }

    /// The natural logarithm of the absolute value, whatever its size.
    pub fn ln_abs(&self) -> f64 {
        let nearest = self.to_f64().abs();
        if nearest.is_normal() || self.is_zero() {
            return nearest.ln();
        }
        let ln = |integer: Integer| {
            let dropped = integer.bits().saturating_sub(64);
            let leading = integer.big().magnitude() >> dropped;
            leading.to_f64().unwrap_or(f64::NAN).ln() + dropped as f64 * std::f64::consts::LN_2
        };
        ln(self.numerator()) - ln(self.denominator())
    }

    /// Whether it is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0, _))
    }

    /// Whether its denominator is 1.
    pub fn is_integer(&self) -> bool {
        self.denominator().is_one()
    }

    /// Whether it is below 0.
    pub fn is_negative(&self) -> bool {
        self.numerator().is_negative()
    }

    /// The absolute value.
    #[must_use]
    pub fn abs(&self) -> Rational {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The inverse of a non-zero fraction.
    #[must_use]
    pub fn inverse(&self) -> Rational {
        let numerator = self.numerator();
        let denominator = self.denominator();
        let signed = if numerator.is_negative() { -&denominator } else { denominator };
        Rational::from_lowest_terms(signed, numerator.abs())
    }

    /// The length of the longer of the two parts; a constant for those that fit a word.
    #[inline]
    pub fn bits(&self) -> usize {
        match self {
            Small(numerator, denominator) => {
                Integer::Small(numerator.abs() | denominator.get()).bits()
            }
            Big(value) => value.numer().bits().max(value.denom().bits()) as usize,
        }
    }

    /// |n| + d, which is small for the fractions that are pleasant to read.
    pub fn height(&self) -> Integer {
        &self.numerator().abs() + &self.denominator()
    }

    /// `self += a * b`.
    #[inline]
    pub fn add_product(&mut self, a: &Rational, b: &Rational) {
        if let (Small(sum, UNIT), Small(a, UNIT), Small(b, UNIT)) = (&mut *self, a, b)
            && let Some(total) = a.checked_mul(*b).and_then(|product| product.checked_add(*sum))
            && total != i64::MIN
        {
            *sum = total;
        } else {
            self.add_product_in_general(a, b);
        }
    }

    /// Apart, so that the case of small integers is short enough to be copied into loops.
    #[inline(never)]
    fn add_product_in_general(&mut self, a: &Rational, b: &Rational) {
        *self = &*self + &(a * b);
    }

    /// The fraction in LaTeX.
    pub fn latex(&self) -> String {
        if self.is_integer() {
            self.to_string()
        } else {
            format!("\\frac{{{}}}{{{}}}", self.numerator(), self.denominator())
        }
    }

    // Both operations take their gcds before multiplying, on the shortest numbers possible.
    fn add_fractions(&self, other: &Rational) -> Rational {
        let left = self.denominator();
        let right = other.denominator();
        let shared = left.gcd(&right);
        let left = left.div_floor(&shared);
        let sum = &(&self.numerator() * &right.div_floor(&shared)) + &(&other.numerator() * &left);
        if sum.is_zero() {
            return Rational::ZERO;
        }
        let common = sum.gcd(&shared);
        Rational::from_lowest_terms(sum.div_floor(&common), &left * &right.div_floor(&common))
    }

    fn multiply_fractions(&self, other: &Rational) -> Rational {
        let cancel = |numerator: Integer, denominator: Integer| {
            let common = numerator.gcd(&denominator);
            (numerator.div_floor(&common), denominator.div_floor(&common))
        };
        let (a, d) = cancel(self.numerator(), other.denominator());
        let (c, b) = cancel(other.numerator(), self.denominator());
        Rational::from_lowest_terms(&a * &c, &b * &d)
    }
}

fn parse_decimal(text: &str, limits: &Limits) -> Result<Rational> {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = |part| -> &str { str::strip_prefix(part, ['-', '+']).unwrap_or(part) };
    let (mantissa, exponent) =
        unsigned(text).split_once(['e', 'E']).unwrap_or((unsigned(text), "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, decimals].concat();
    if [&digits, unsigned(exponent)].iter().any(|part| part.is_empty() || !is_digits(part)) {
        bail!("expected a number");
    }
    let shift: usize = unsigned(exponent).parse().unwrap_or(usize::MAX);
    limits.check(Limit::Digits, digits.len().saturating_add(shift))?;
    let mut value = Integer::from_digits(&digits);
    if text.starts_with('-') {
        value = -&value;
    }
    if shift == 0 && decimals.is_empty() {
        return Ok(value.into());
    }
    let (up, down) = if exponent.starts_with('-') { (0, shift) } else { (shift, 0) };
    Ok(Rational::new(
        &(&value * &Integer::power_of_ten(up)),
        &Integer::power_of_ten(down + decimals.len()),
    ))
}

impl Add for &Rational {
    type Output = Rational;

    #[inline]
    fn add(self, other: &Rational) -> Rational {
        match (self, other) {
            (Small(a, UNIT), Small(b, UNIT)) => {
                Integer::from(i128::from(*a) + i128::from(*b)).into()
            }
            (Small(0, _), only) | (only, Small(0, _)) => only.clone(),
            _ => self.add_fractions(other),
        }
    }
}

impl Mul for &Rational {
    type Output = Rational;

    #[inline]
    fn mul(self, other: &Rational) -> Rational {
        match (self, other) {
            (Small(a, UNIT), Small(b, UNIT)) => {
                Integer::from(i128::from(*a) * i128::from(*b)).into()
            }
            (Small(0, _), _) | (_, Small(0, _)) => Rational::ZERO,
            _ => self.multiply_fractions(other),
        }
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        Rational::from_lowest_terms(-&self.numerator(), self.denominator())
    }
}

impl Sub for &Rational {
    type Output = Rational;

    fn sub(self, other: &Rational) -> Rational {
        self + &-other
    }
}

// `Ratio` compares and hashes by continued fractions, recursively; lowest terms allow better.
impl PartialEq for Rational {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Small(a, b), Small(c, d)) => a == c && b == d,
            (Big(a), Big(b)) => a.numer() == b.numer() && a.denom() == b.denom(),
            _ => false,
        }
    }
}

impl Eq for Rational {}

impl Hash for Rational {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Small(numerator, denominator) => (numerator, denominator).hash(state),
            Big(value) => (value.numer(), value.denom()).hash(state),
        }
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.numerator() * &other.denominator()).cmp(&(&other.numerator() * &self.denominator()))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.numerator())?;
        if self.is_integer() { Ok(()) } else { write!(out, "/{}", self.denominator()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::collections::mix;

    #[test]
    fn a_double_is_the_fraction_that_the_general_reduction_gives() {
        let edges =
            [0.0, -0.0, 1.0, -0.375, 5e-324, f64::MAX, 2f64.powi(63), -(2f64.powi(63)), f64::NAN];
        for value in (0..2000).map(|seed| f64::from_bits(mix(seed))).chain(edges) {
            assert_eq!(
                Rational::from_f64(value),
                BigRational::from_float(value).map(Rational::from)
            );
        }
    }
}
