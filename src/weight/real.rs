//! `r`: the reals, as finite doubles.

use std::cmp::Ordering;

use super::{Facts, Lighter, NEAR_ONE, Named, Numbers, Order, OrderedSum, Semiring, Structure};
use crate::control::Control;
use crate::error::Result;
use crate::failure;
use crate::limits::Limits;
use crate::number::{Float, Number};
use crate::text::Style;

/// A vector is divided by its first entry, unless that is so small beside another: it may then be all that
/// rounding left of a sum that cancels. It changes the weights of a determinization, and not its series.
pub(super) const NEGLIGIBLE_FACTOR: f64 = 1e-12;

/// The weightset `r`.
#[derive(Clone, Debug, PartialEq)]
pub struct Reals;

impl Named for Reals {
    const NAMES: &'static str = "r";

    fn from_name(name: &str) -> Option<Result<Self>> {
        (name == "r").then_some(Ok(Reals))
    }
}

impl Semiring for Reals {
    type Weight = Float;

    fn facts(&self) -> Facts {
        Facts {
            sums_cancel: false,
            sums_round: true,
            products_round: true,
            order: Some(Order { lighter: Lighter::Lesser, sum: OrderedSum::IsHeavier }),
            structure: Structure::Floating,
            numbers: Numbers::Doubles,
            ..Facts::FIELD
        }
    }

    fn name(&self) -> String {
        "r".into()
    }

    fn symbol(&self, style: Style) -> String {
        style.pick("R", "ℝ", "\\mathbb{R}").into()
    }

    fn zero(&self) -> Float {
        Float::new(0.0)
    }

    fn one(&self) -> Float {
        Float::new(1.0)
    }

    fn add(&self, a: &Float, b: &Float) -> Float {
        Float::new(a.get() + b.get())
    }

    fn mul(&self, a: &Float, b: &Float) -> Float {
        let product = a.get() * b.get();
        if product.abs() < f64::MIN_POSITIVE && a.get() != 0.0 && b.get() != 0.0 {
            Control::note_underflow();
        }
        Float::new(product)
    }

    fn star(&self, w: &Float) -> Option<Float> {
        (w.get().abs() < 1.0).then(|| Float::new(1.0 / (1.0 - w.get())))
    }

    fn left_divide(&self, divisor: &Float, w: &Float) -> Option<Float> {
        let quotient = w.get() / divisor.get();
        if quotient.abs() < f64::MIN_POSITIVE && w.get() != 0.0 {
            Control::note_underflow();
        }
        Some(Float::new(quotient))
    }

    fn minus_one(&self) -> Option<Float> {
        Some(Float::new(-1.0))
    }

    fn absolute(&self, w: &Float) -> Float {
        Float::new(w.get().abs())
    }

    fn common_factor(&self, first: &Float, other: &Float) -> Float {
        if first.get().abs() < NEGLIGIBLE_FACTOR * other.get().abs() { *other } else { *first }
    }

    fn check(&self, w: &Float, _: &Limits) -> Result<()> {
        if !w.get().is_finite() {
            return Err(failure!(
                Overflow,
                "overflow: a weight left the range of doubles; the weightset q is exact"
            ));
        }
        Ok(())
    }

    #[inline]
    fn compare(&self, a: &Float, b: &Float) -> Ordering {
        a.cmp(b)
    }

    fn converges(&self, w: &Float) -> bool {
        w.get().abs() < 1.0 && 1.0 - w.get() >= NEAR_ONE
    }

    fn to_number(&self, w: &Float) -> Number {
        Number::Float(w.get())
    }

    fn weight_of(&self, number: &Number) -> Result<Float> {
        let value = number.float()?;
        if value == 0.0 && matches!(number, Number::Exact(exact) if !exact.is_zero()) {
            Control::note_underflow();
        }
        Float::finite(value)
    }

    fn parse(&self, text: &str, _: &Limits) -> Result<Float> {
        Float::parse(text)
    }

    fn print(&self, w: &Float, style: Style) -> String {
        w.print(style)
    }

    fn embeds_in(&self, name: &str) -> bool {
        name == "c"
    }
}
