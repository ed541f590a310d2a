//! `rmin`: doubles and infinity, where the sum is the least and the product adds.

use crate::error::Result;
use crate::failure;
use std::cmp::Ordering;

use super::{Facts, Lighter, Named, Numbers, Semiring};
use crate::limits::Limits;
use crate::number::{Float, Number};
use crate::text::Style;

/// The weightset `rmin`.
#[derive(Clone, Debug, PartialEq)]
pub struct TropicalReals;

impl Named for TropicalReals {
    const NAMES: &'static str = "rmin";

    fn from_name(name: &str) -> Option<Result<Self>> {
        (name == "rmin").then_some(Ok(TropicalReals))
    }
}

impl Semiring for TropicalReals {
    type Weight = Float;

    fn facts(&self) -> Facts {
        Facts {
            products_round: true,
            numbers: Numbers::Doubles,
            is_logarithmic: true,
            shows_one: true,
            ..Facts::of_paths(Lighter::Lesser)
        }
    }

    fn name(&self) -> String {
        "rmin".into()
    }

    fn symbol(&self, style: Style) -> String {
        style.pick("Rmin", "ℝmin", "\\mathbb{R}_{\\text{min}}").into()
    }

    fn zero(&self) -> Float {
        Float::new(f64::INFINITY)
    }

    fn one(&self) -> Float {
        Float::new(0.0)
    }

    fn add(&self, a: &Float, b: &Float) -> Float {
        *a.min(b)
    }

    /// An overflow gives minus infinity, which sums keep and `check` refuses.
    fn mul(&self, a: &Float, b: &Float) -> Float {
        if self.is_zero(a) || self.is_zero(b) {
            return self.zero();
        }
        Float::finite(a.get() + b.get()).unwrap_or(Float::new(f64::NEG_INFINITY))
    }

    fn star(&self, w: &Float) -> Option<Float> {
        (w.get() >= 0.0).then(|| self.one())
    }

    fn left_divide(&self, divisor: &Float, w: &Float) -> Option<Float> {
        Some(self.mul(&Float::new(-divisor.get()), w))
    }

    fn check(&self, w: &Float, _: &Limits) -> Result<()> {
        if w.get().is_nan() || w.get() == f64::NEG_INFINITY {
            return Err(failure!(Overflow, "overflow: a weight left the range of doubles"));
        }
        Ok(())
    }

    #[inline]
    fn compare(&self, a: &Float, b: &Float) -> Ordering {
        a.cmp(b)
    }

    fn to_number(&self, w: &Float) -> Number {
        Number::Float(w.get())
    }

    fn weight_of(&self, number: &Number) -> Result<Float> {
        match number.float()? {
            f64::INFINITY => Ok(self.zero()),
            value => Float::finite(value),
        }
    }

    fn parse(&self, text: &str, _: &Limits) -> Result<Float> {
        if matches!(text, "oo" | "∞") { Ok(self.zero()) } else { Float::parse(text) }
    }

    fn print(&self, w: &Float, style: Style) -> String {
        w.print(style)
    }
}
