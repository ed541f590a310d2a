//! `z`: the integers, of any size.

use std::cmp::Ordering;

use super::{Facts, Lighter, Named, Numbers, Order, OrderedSum, Semiring, Stars, Structure};
use crate::error::Result;
use crate::number::{Integer, Number};
use crate::text::Style;

/// The weightset `z`.
#[derive(Clone, Debug, PartialEq)]
pub struct Integers;

impl Named for Integers {
    const NAMES: &'static str = "z";

    fn from_name(name: &str) -> Option<Result<Self>> {
        (name == "z").then_some(Ok(Integers))
    }
}

impl Semiring for Integers {
    type Weight = Integer;

    fn facts(&self) -> Facts {
        Facts {
            sums_cancel: true,
            products_commute: true,
            has_zero_divisors: false,
            order: Some(Order { lighter: Lighter::Lesser, sum: OrderedSum::IsHeavier }),
            stars: Stars::OfZeroAlone,
            structure: Structure::Integers,
            numbers: Numbers::Integers,
            ..Facts::SEMIRING
        }
    }

    fn name(&self) -> String {
        "z".into()
    }

    fn symbol(&self, style: Style) -> String {
        style.pick("Z", "ℤ", "\\mathbb{Z}").into()
    }

    fn zero(&self) -> Integer {
        Integer::ZERO
    }

    fn one(&self) -> Integer {
        Integer::ONE
    }

    #[inline]
    fn is_zero(&self, w: &Integer) -> bool {
        w.is_zero()
    }

    #[inline]
    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        a + b
    }

    #[inline]
    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        a * b
    }

    #[inline]
    fn add_product(&self, sum: &mut Integer, a: &Integer, b: &Integer) {
        sum.add_product(a, b);
    }

    fn star(&self, w: &Integer) -> Option<Integer> {
        w.is_zero().then_some(Integer::ONE)
    }

    fn left_divide(&self, divisor: &Integer, w: &Integer) -> Option<Integer> {
        let (quotient, remainder) = w.div_mod(divisor);
        remainder.is_zero().then_some(quotient)
    }

    fn absolute(&self, w: &Integer) -> Integer {
        w.abs()
    }

    fn minus_one(&self) -> Option<Integer> {
        Some(Integer::Small(-1))
    }

    /// The gcd, with the sign of `a` so that opposite vectors normalise alike.
    fn common_factor(&self, a: &Integer, b: &Integer) -> Integer {
        if a.is_negative() { -&a.gcd(b) } else { a.gcd(b) }
    }

    #[inline]
    fn bits(&self, w: &Integer) -> usize {
        w.bits()
    }

    #[inline]
    fn compare(&self, a: &Integer, b: &Integer) -> Ordering {
        a.cmp(b)
    }

    fn to_number(&self, w: &Integer) -> Number {
        w.clone().into()
    }

    fn weight_of(&self, number: &Number) -> Result<Integer> {
        number.integer()
    }

    fn print(&self, w: &Integer, _: Style) -> String {
        w.to_string()
    }

    fn embeds_in(&self, name: &str) -> bool {
        ["q", "r", "c", "h", "opposite<h>"].contains(&name)
    }

    #[inline]
    fn add_to(&self, sum: &mut Integer, w: &Integer) {
        sum.add_product(w, &Integer::ONE);
    }

    fn height(&self, w: &Integer) -> Integer {
        w.abs()
    }
}
