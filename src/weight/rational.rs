//! `q`: the rationals, of any size.

use std::cmp::Ordering;

use super::{Facts, Lighter, Named, Numbers, Order, OrderedSum, Semiring, Structure};
use crate::error::Result;
use crate::number::{Integer, Number, Rational};
use crate::text::Style;

/// The weightset `q`.
#[derive(Clone, Debug, PartialEq)]
pub struct Rationals;

impl Named for Rationals {
    const NAMES: &'static str = "q";

    fn from_name(name: &str) -> Option<Result<Self>> {
        matches!(name, "q" | "qmp").then_some(Ok(Rationals))
    }
}

impl Semiring for Rationals {
    type Weight = Rational;

    fn facts(&self) -> Facts {
        Facts {
            order: Some(Order { lighter: Lighter::Lesser, sum: OrderedSum::IsHeavier }),
            structure: Structure::Rationals,
            numbers: Numbers::Fractions,
            ..Facts::FIELD
        }
    }

    fn name(&self) -> String {
        "q".into()
    }

    fn symbol(&self, style: Style) -> String {
        style.pick("Q", "ℚ", "\\mathbb{Q}").into()
    }

    fn zero(&self) -> Rational {
        Rational::ZERO
    }

    fn one(&self) -> Rational {
        Rational::ONE
    }

    #[inline]
    fn is_zero(&self, w: &Rational) -> bool {
        w.is_zero()
    }

    #[inline]
    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        a + b
    }

    #[inline]
    fn mul(&self, a: &Rational, b: &Rational) -> Rational {
        a * b
    }

    #[inline]
    fn add_product(&self, sum: &mut Rational, a: &Rational, b: &Rational) {
        sum.add_product(a, b);
    }

    fn star(&self, w: &Rational) -> Option<Rational> {
        (w.abs() < Rational::ONE).then(|| (&Rational::ONE - w).inverse())
    }

    fn left_divide(&self, divisor: &Rational, w: &Rational) -> Option<Rational> {
        Some(&divisor.inverse() * w)
    }

    fn minus_one(&self) -> Option<Rational> {
        Some((-1).into())
    }

    fn absolute(&self, w: &Rational) -> Rational {
        w.abs()
    }

    fn common_factor(&self, first: &Rational, _: &Rational) -> Rational {
        first.clone()
    }

    #[inline]
    fn bits(&self, w: &Rational) -> usize {
        w.bits()
    }

    #[inline]
    fn compare(&self, a: &Rational, b: &Rational) -> Ordering {
        a.cmp(b)
    }

    fn to_number(&self, w: &Rational) -> Number {
        Number::Exact(w.clone())
    }

    fn weight_of(&self, number: &Number) -> Result<Rational> {
        number.exact()
    }

    fn print(&self, w: &Rational, style: Style) -> String {
        if style == Style::Latex { w.latex() } else { w.to_string() }
    }

    fn embeds_in(&self, name: &str) -> bool {
        ["r", "c", "h", "opposite<h>"].contains(&name)
    }

    fn height(&self, w: &Rational) -> Integer {
        w.height()
    }
}
