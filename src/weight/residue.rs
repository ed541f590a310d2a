//! `zmod(m)`: the integers modulo any m. Unlike a prime field, it has no linear algebra.

use super::{Facts, Named, Numbers, Semiring, Stars};
use crate::error::{Result, excerpt};
use crate::invalid;
use crate::number::{Integer, Number, Rational};
use crate::text::Style;

/// The weightset `zmod(m)`, with its modulus.
#[derive(Clone, Debug, PartialEq)]
pub struct Residues(Integer);

impl Named for Residues {
    const NAMES: &'static str = "zmod(MODULUS)";

    fn from_name(name: &str) -> Option<Result<Self>> {
        let digits = name.strip_prefix("zmod(")?.strip_suffix(')')?.trim();
        let is_number =
            (1..=1000).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit());
        let modulus =
            is_number.then(|| Integer::from_digits(digits)).filter(|modulus| modulus.bits() > 1);
        Some(modulus.map(Residues).ok_or_else(|| {
            invalid!(
                "zmod needs a modulus from 2, of at most 1,000 digits, not '{}'",
                excerpt(digits)
            )
        }))
    }
}

impl Residues {
    fn residue(&self, value: &Integer) -> Integer {
        value.div_mod(&self.0).1
    }
}

impl Semiring for Residues {
    type Weight = Integer;

    fn facts(&self) -> Facts {
        Facts {
            sums_cancel: true,
            products_commute: true,
            stars: Stars::OfZeroAlone,
            numbers: Numbers::Residues,
            ..Facts::SEMIRING
        }
    }

    fn name(&self) -> String {
        format!("zmod({})", self.0)
    }

    fn symbol(&self, style: Style) -> String {
        format!("{}/{}", style.pick("Z", "ℤ", "\\mathbb{Z}"), self.0)
    }

    fn zero(&self) -> Integer {
        Integer::ZERO
    }

    fn one(&self) -> Integer {
        Integer::ONE
    }

    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        self.residue(&(a + b))
    }

    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        self.residue(&(a * b))
    }

    fn star(&self, w: &Integer) -> Option<Integer> {
        w.is_zero().then_some(Integer::ONE)
    }

    /// Only by a unit: any other divisor leaves several quotients, or none.
    fn left_divide(&self, divisor: &Integer, w: &Integer) -> Option<Integer> {
        let (gcd, inverse, _) = divisor.bezout(&self.0);
        gcd.is_one().then(|| self.mul(&inverse, w))
    }

    fn is_zero_divisor(&self, w: &Integer) -> bool {
        !w.gcd(&self.0).is_one()
    }

    fn minus_one(&self) -> Option<Integer> {
        Some(&self.0 - &Integer::ONE)
    }

    fn common_factor(&self, _: &Integer, _: &Integer) -> Integer {
        Integer::ONE
    }

    fn to_number(&self, w: &Integer) -> Number {
        w.clone().into()
    }

    fn weight_of(&self, number: &Number) -> Result<Integer> {
        let fraction: Rational = number.exact()?;
        self.left_divide(&fraction.denominator(), &fraction.numerator())
            .ok_or_else(|| invalid!("the denominator has no inverse modulo {}", self.0))
    }

    fn print(&self, w: &Integer, _: Style) -> String {
        w.to_string()
    }
}
