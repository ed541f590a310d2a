//! `log`: negated logarithms of probabilities. It is `rmin` with a soft minimum.

use std::cmp::Ordering;

use super::{Facts, Lighter, NEAR_ONE, Named, Order, OrderedSum, Semiring, TropicalReals};
use crate::error::Result;
use crate::limits::Limits;
use crate::number::{Float, Number};
use crate::text::Style;

/// The weightset `log`.
#[derive(Clone, Debug, PartialEq)]
pub struct Log;

impl Named for Log {
    const NAMES: &'static str = "log";

    fn from_name(name: &str) -> Option<Result<Self>> {
        (name == "log").then_some(Ok(Log))
    }
}

impl Semiring for Log {
    type Weight = Float;

    fn facts(&self) -> Facts {
        Facts {
            sums_are_idempotent: false,
            sums_round: true,
            order: Some(Order { lighter: Lighter::Lesser, sum: OrderedSum::IsLighter }),
            ..TropicalReals.facts()
        }
    }

    fn name(&self) -> String {
        "log".into()
    }

    fn symbol(&self, style: Style) -> String {
        style.pick("Log", "Log", "\\mathrm{Log}").into()
    }

    fn zero(&self) -> Float {
        TropicalReals.zero()
    }

    fn one(&self) -> Float {
        TropicalReals.one()
    }

    fn add(&self, a: &Float, b: &Float) -> Float {
        let low = a.min(b).get();
        let high = a.max(b).get();
        Float::new(if low.is_finite() { low - (low - high).exp().ln_1p() } else { low })
    }

    fn mul(&self, a: &Float, b: &Float) -> Float {
        TropicalReals.mul(a, b)
    }

    fn star(&self, w: &Float) -> Option<Float> {
        (w.get() > 0.0).then(|| Float::new((-(-w.get()).exp_m1()).ln()))
    }

    fn left_divide(&self, divisor: &Float, w: &Float) -> Option<Float> {
        TropicalReals.left_divide(divisor, w)
    }

    /// The least rather than the sum, which would add rounding errors.
    fn common_factor(&self, a: &Float, b: &Float) -> Float {
        *a.min(b)
    }

    fn check(&self, w: &Float, limits: &Limits) -> Result<()> {
        TropicalReals.check(w, limits)
    }

    #[inline]
    fn compare(&self, a: &Float, b: &Float) -> Ordering {
        a.cmp(b)
    }

    /// A cost near 0 is a probability as near 1.
    fn converges(&self, w: &Float) -> bool {
        w.get() >= NEAR_ONE
    }

    fn to_number(&self, w: &Float) -> Number {
        Number::Float(w.get())
    }

    fn weight_of(&self, number: &Number) -> Result<Float> {
        TropicalReals.weight_of(number)
    }

    fn parse(&self, text: &str, limits: &Limits) -> Result<Float> {
        TropicalReals.parse(text, limits)
    }

    fn print(&self, w: &Float, style: Style) -> String {
        w.print(style)
    }
}
