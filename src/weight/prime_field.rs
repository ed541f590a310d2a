//! `fp(p)` and `f2`: the integers modulo a prime below 2^63.

use super::{Facts, Named, Numbers, Semiring, Stars, Structure};
use crate::error::{Result, excerpt};
use crate::invalid;
use crate::number::{Integer, Modulus, Number};
use crate::text::Style;

/// The weightset `fp(p)`, with its prime.
#[derive(Clone, Debug, PartialEq)]
pub struct PrimeField(pub Modulus);

impl Named for PrimeField {
    const NAMES: &'static str = "f2, fp(PRIME)";

    fn from_name(name: &str) -> Option<Result<Self>> {
        let digits =
            if name == "f2" { "2" } else { name.strip_prefix("fp(")?.strip_suffix(')')?.trim() };
        let modulus =
            digits.parse().ok().filter(|value| (2..1 << 63).contains(value)).map(Modulus::new);
        let field = modulus.filter(|modulus| modulus.is_prime()).map(PrimeField);
        Some(
            field.ok_or_else(|| invalid!("fp needs a prime below 2^63, not '{}'", excerpt(digits))),
        )
    }
}

impl Semiring for PrimeField {
    type Weight = u64;

    fn facts(&self) -> Facts {
        Facts {
            stars: Stars::OfZeroAlone,
            structure: Structure::PrimeField(self.0),
            numbers: Numbers::Residues,
            ..Facts::FIELD
        }
    }

    fn name(&self) -> String {
        match self.0.get() {
            2 => "f2".into(),
            prime => format!("fp({prime})"),
        }
    }

    fn symbol(&self, style: Style) -> String {
        let prime = self.0.get();
        let subscript = |digit: char| char::from_u32('₀' as u32 + digit.to_digit(10)?);
        match style {
            Style::Text => format!("F{prime}"),
            Style::Utf8 => {
                format!("𝔽{}", prime.to_string().chars().filter_map(subscript).collect::<String>())
            }
            Style::Latex => format!("\\mathbb{{F}}_{{{prime}}}"),
        }
    }

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.0.add(*a, *b)
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.0.multiply(*a, *b)
    }

    #[inline]
    fn add_product(&self, sum: &mut u64, a: &u64, b: &u64) {
        *sum = self.0.add_product(*sum, *a, *b);
    }

    fn star(&self, w: &u64) -> Option<u64> {
        (*w == 0).then_some(1)
    }

    fn left_divide(&self, divisor: &u64, w: &u64) -> Option<u64> {
        Some(self.mul(&self.0.inverse(*divisor), w))
    }

    fn minus_one(&self) -> Option<u64> {
        Some(self.0.negate(1))
    }

    fn common_factor(&self, first: &u64, _: &u64) -> u64 {
        *first
    }

    fn to_number(&self, w: &u64) -> Number {
        (*w as i64).into()
    }

    fn weight_of(&self, number: &Number) -> Result<u64> {
        let residue = self.0.of_rational(&number.exact()?);
        residue.ok_or_else(|| invalid!("the denominator is zero modulo {}", self.0.get()))
    }

    fn print(&self, w: &u64, _: Style) -> String {
        w.to_string()
    }

    fn height(&self, w: &u64) -> Integer {
        Integer::Small(self.0.negate(*w).min(*w) as i64)
    }
}
