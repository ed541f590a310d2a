//! `zmin`, `nmin` and `zmax`: 64-bit integers, where the sum is the best and the product adds.

use crate::error::Result;
use crate::{bail, failure};
use std::cmp::Ordering;

use super::{Facts, Lighter, Named, Numbers, Semiring, Stars};
use crate::limits::Limits;
use crate::number::{Float, Integer, Number, Rational};
use crate::text::Style;

/// The three tropical weightsets of integers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TropicalIntegers {
    /// Integer costs.
    ZMin,
    /// Costs that are not negative.
    NMin,
    /// Integer scores.
    ZMax,
}

use TropicalIntegers::{NMin, ZMax, ZMin};

// A weight is a cost to minimise, so `zmax` stores opposites. Finite costs lie strictly between
// `-INFINITY` and `INFINITY`; `OVERFLOW` is below them all, so that sums keep it.
const INFINITY: i64 = i64::MAX;
const OVERFLOW: i64 = i64::MIN;

impl TropicalIntegers {
    fn sign(self) -> i64 {
        if self == ZMax { -1 } else { 1 }
    }

    fn finite(self, cost: Option<i64>) -> Option<i64> {
        cost.filter(|&cost| cost < INFINITY && cost > if self == NMin { -1 } else { -INFINITY })
    }
}

impl Named for TropicalIntegers {
    const NAMES: &'static str = "zmin, nmin, zmax";

    fn from_name(name: &str) -> Option<Result<Self>> {
        [ZMin, NMin, ZMax].into_iter().find(|weightset| weightset.name() == name).map(Ok)
    }
}

impl Semiring for TropicalIntegers {
    type Weight = i64;

    fn facts(&self) -> Facts {
        let lighter = if *self == ZMax { Lighter::Greater } else { Lighter::Lesser };
        Facts {
            stars: if *self == NMin { Stars::OfAll } else { Stars::OfSome },
            numbers: Numbers::Integers,
            bounds: [(*self == NMin).then_some(0), None],
            is_logarithmic: true,
            shows_one: true,
            ..Facts::of_paths(lighter)
        }
    }

    fn name(&self) -> String {
        ["zmin", "nmin", "zmax"][*self as usize].into()
    }

    fn symbol(&self, style: Style) -> String {
        let set = if *self == NMin { "N" } else { "Z" };
        let best = &self.name()[1..];
        match style {
            Style::Text => format!("{set}{best}"),
            Style::Utf8 => format!("{}{best}", if *self == NMin { "ℕ" } else { "ℤ" }),
            Style::Latex => format!("\\mathbb{{{set}}}_{{\\text{{{best}}}}}"),
        }
    }

    fn zero(&self) -> i64 {
        INFINITY
    }

    fn one(&self) -> i64 {
        0
    }

    #[inline]
    fn add(&self, a: &i64, b: &i64) -> i64 {
        *a.min(b)
    }

    #[inline]
    fn mul(&self, a: &i64, b: &i64) -> i64 {
        match (*a, *b) {
            (INFINITY, _) | (_, INFINITY) => INFINITY,
            (OVERFLOW, _) | (_, OVERFLOW) => OVERFLOW,
            _ => self.finite(a.checked_add(*b)).unwrap_or(OVERFLOW),
        }
    }

    fn star(&self, w: &i64) -> Option<i64> {
        if *w == OVERFLOW { Some(OVERFLOW) } else { (*w >= 0).then_some(0) }
    }

    fn left_divide(&self, divisor: &i64, w: &i64) -> Option<i64> {
        match (*divisor, *w) {
            (_, INFINITY) => Some(INFINITY),
            (OVERFLOW, _) | (_, OVERFLOW) => Some(OVERFLOW),
            _ if *self == NMin && w < divisor => None,
            _ => Some(self.mul(w, &-divisor)),
        }
    }

    #[inline]
    fn check(&self, w: &i64, _: &Limits) -> Result<()> {
        if *w == OVERFLOW {
            return Err(failure!(
                Overflow,
                "overflow: a weight of {} does not fit in 64 bits",
                self.name()
            ));
        }
        Ok(())
    }

    #[inline]
    fn compare(&self, a: &i64, b: &i64) -> Ordering {
        a.cmp(b)
    }

    fn to_number(&self, w: &i64) -> Number {
        match *w {
            INFINITY => Number::Float(f64::INFINITY * self.sign() as f64),
            cost => cost.wrapping_mul(self.sign()).into(),
        }
    }

    fn weight_of(&self, number: &Number) -> Result<i64> {
        if *number == self.to_number(&INFINITY) {
            return Ok(INFINITY);
        }
        match number.integer()? {
            Integer::Small(value) if *self == NMin && value < 0 => {
                bail!("nmin has no negative weight")
            }
            Integer::Small(value) if value.abs() < INFINITY => Ok(value * self.sign()),
            _ => Err(failure!(Overflow, "overflow: the weight does not fit in 64 bits")),
        }
    }

    fn parse(&self, text: &str, limits: &Limits) -> Result<i64> {
        match (text, self) {
            ("oo" | "∞", _) | ("-oo" | "-∞", ZMax) => Ok(INFINITY),
            _ => self.weight_of(&Number::Exact(Rational::parse(text, limits)?)),
        }
    }

    fn print(&self, w: &i64, style: Style) -> String {
        match self.to_number(w) {
            Number::Float(infinity) => Float::new(infinity).print(style),
            _ => w.wrapping_mul(self.sign()).to_string(),
        }
    }

    fn embeds_in(&self, name: &str) -> bool {
        *self != ZMax && matches!(name, "zmin" | "rmin")
    }
}
