//! `b`: the Booleans, the weights of classical automata.

use super::{Facts, Named, Numbers, Semiring, Stars};
use crate::bail;
use crate::error::Result;
use crate::number::{Integer, Number};
use crate::text::Style;

/// The weightset `b`.
#[derive(Clone, Debug, PartialEq)]
pub struct Booleans;

impl Named for Booleans {
    const NAMES: &'static str = "b";

    fn from_name(name: &str) -> Option<Result<Self>> {
        (name == "b").then_some(Ok(Booleans))
    }
}

impl Semiring for Booleans {
    type Weight = bool;

    fn facts(&self) -> Facts {
        Facts {
            sums_are_idempotent: true,
            is_zero_sum_free: true,
            products_commute: true,
            has_zero_divisors: false,
            is_weakly_divisible: true,
            stars: Stars::OfAll,
            numbers: Numbers::Booleans,
            bounds: [Some(0), Some(1)],
            ..Facts::SEMIRING
        }
    }

    fn name(&self) -> String {
        "b".into()
    }

    fn symbol(&self, style: Style) -> String {
        style.pick("B", "𝔹", "\\mathbb{B}").into()
    }

    fn zero(&self) -> bool {
        false
    }

    fn one(&self) -> bool {
        true
    }

    fn add(&self, a: &bool, b: &bool) -> bool {
        a | b
    }

    fn mul(&self, a: &bool, b: &bool) -> bool {
        a & b
    }

    fn star(&self, _: &bool) -> Option<bool> {
        Some(true)
    }

    fn left_divide(&self, _: &bool, w: &bool) -> Option<bool> {
        Some(*w)
    }

    fn to_number(&self, w: &bool) -> Number {
        Number::Boolean(*w)
    }

    fn weight_of(&self, number: &Number) -> Result<bool> {
        match number.integer() {
            Ok(Integer::Small(value @ (0 | 1))) => Ok(value == 1),
            _ => bail!("a Boolean weight is 0 or 1"),
        }
    }

    fn print(&self, w: &bool, _: Style) -> String {
        u8::from(*w).to_string()
    }

    fn embeds_in(&self, _: &str) -> bool {
        true
    }
}
