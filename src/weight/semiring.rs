//! The arithmetic that every weightset provides.

use std::cmp::Ordering;

use super::{Facts, Value};
use crate::error::{Result, excerpt};
use crate::failure;
use crate::limits::{Limit, Limits};
use crate::number::{Integer, Number, Rational};
use crate::text::Style;

/// A cycle of doubles whose weight is this near 1 cannot be told from one that diverges: it is the
/// rounding error of a sum of about a thousand terms. It decides between a result and an error.
pub const NEAR_ONE: f64 = 1e-13;

/// A weightset that a context can name.
pub trait Named: Semiring + Sized {
    /// The spellings to suggest in an error.
    const NAMES: &'static str;

    /// `None` if `name` is not this weightset's.
    fn from_name(name: &str) -> Option<Result<Self>>;
}

/// A set of weights with an addition and a multiplication, which need not commute.
///
/// A weightset is a value, so that a prime field can carry its modulus. Arithmetic cannot fail:
/// an overflow gives a value that [`Semiring::check`] refuses before anyone sees it.
pub trait Semiring: Send + Sync + 'static {
    /// How weights are stored. Its `Ord` means nothing: see [`Semiring::compare`].
    type Weight: Value;

    /// What algorithms may assume.
    fn facts(&self) -> Facts;
    /// The name in a context. Two weightsets with one name are the same.
    fn name(&self) -> String;
    /// The mathematical symbol.
    fn symbol(&self, style: Style) -> String;

    /// The weight of a word that has no path.
    fn zero(&self) -> Self::Weight;
    /// The weight of an empty path.
    fn one(&self) -> Self::Weight;
    /// The weight of two paths side by side.
    fn add(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight;
    /// The weight of one path after another.
    fn mul(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight;
    /// The sum of all the powers of `w`, if it exists.
    fn star(&self, w: &Self::Weight) -> Option<Self::Weight>;
    /// The `x` such that `divisor * x = w`, if there is one; `divisor` is not zero.
    fn left_divide(&self, divisor: &Self::Weight, w: &Self::Weight) -> Option<Self::Weight>;

    /// `w` as a number, through which it converts to other weightsets and to Python.
    fn to_number(&self, w: &Self::Weight) -> Number;
    /// The weight that is `number`. Never called with [`Number::Boolean`]: see [`Semiring::convert`].
    fn weight_of(&self, number: &Number) -> Result<Self::Weight>;
    /// `w` as a text, which in [`Style::Text`] reads back as `w`.
    fn print(&self, w: &Self::Weight, style: Style) -> String;

    /// The logarithm of the modulus of that number, for a weightset whose numbers may be costly to spell out.
    fn ln_abs(&self, w: &Self::Weight) -> f64 {
        self.to_number(w).ln_abs()
    }

    /// The weight that `text` spells, with no blank at either end.
    fn parse(&self, text: &str, limits: &Limits) -> Result<Self::Weight> {
        self.weight_of(&Number::Exact(Rational::parse(text, limits)?))
    }

    /// `Less` if `a` is lighter than `b`. A weightset that declares a [`Facts::order`] defines it;
    /// in any other, all weights tie.
    #[inline]
    fn compare(&self, _a: &Self::Weight, _b: &Self::Weight) -> Ordering {
        Ordering::Equal
    }

    /// Whether the powers of `w`, which was computed, add up to a weight beyond doubt. Rounding may
    /// have moved a weight that has no star to one that has, as ten times 0.1 comes out below 1.
    fn converges(&self, w: &Self::Weight) -> bool {
        self.star(w).is_some()
    }

    /// Whether weights convert to the weightset called `name` when operands are joined.
    fn embeds_in(&self, _name: &str) -> bool {
        false
    }

    /// The weightset that multiplies in the other order, if it is another.
    fn opposite(&self) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }

    /// Whether `w` is known to commute with every weight.
    fn is_central(&self, _w: &Self::Weight) -> bool {
        self.facts().products_commute
    }

    /// Whether a product of `w`, which is not zero, by another such weight may be zero. The default suits only
    /// a weightset whose facts say that it has no zero divisors.
    fn is_zero_divisor(&self, _w: &Self::Weight) -> bool {
        false
    }

    /// The weight -1, if weights can be subtracted.
    fn minus_one(&self) -> Option<Self::Weight> {
        None
    }

    /// A bound on `w` whose sums do not cancel, to decide absolute convergence.
    fn absolute(&self, w: &Self::Weight) -> Self::Weight {
        w.clone()
    }

    /// Whether `w` is its own absolute value, so that no sum of such weights cancels.
    fn is_nonnegative(&self, w: &Self::Weight) -> bool {
        self.absolute(w) == *w
    }

    /// A left divisor of two non-zero weights; folded over a vector, it normalises it.
    fn common_factor(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight {
        self.add(a, b)
    }

    /// The size of `w` as a pivot: the least is chosen.
    fn height(&self, _w: &Self::Weight) -> Integer {
        Integer::ONE
    }

    /// The length of the longest integer in `w`; 0 for weights of fixed size.
    #[inline]
    fn bits(&self, _w: &Self::Weight) -> usize {
        0
    }

    /// Refuses the result of an overflow, and weights past the limit on digits.
    #[inline]
    fn check(&self, w: &Self::Weight, limits: &Limits) -> Result<()> {
        limits.check(Limit::Digits, self.bits(w) * 3 / 10)
    }

    /// About how many word operations it costs to compute with `w`.
    #[inline]
    fn cost(&self, w: &Self::Weight) -> usize {
        let words = self.bits(w) / 64;
        1 + words + words * words / 64
    }

    /// Whether `w` is zero.
    #[inline]
    fn is_zero(&self, w: &Self::Weight) -> bool {
        *w == self.zero()
    }

    /// Whether `w` is one.
    #[inline]
    fn is_one(&self, w: &Self::Weight) -> bool {
        *w == self.one()
    }

    /// `sum += w`.
    #[inline]
    fn add_to(&self, sum: &mut Self::Weight, w: &Self::Weight) {
        *sum = self.add(sum, w);
    }

    /// `sum += a * b`.
    #[inline]
    fn add_product(&self, sum: &mut Self::Weight, a: &Self::Weight, b: &Self::Weight) {
        *sum = self.add(sum, &self.mul(a, b));
    }

    /// [`Semiring::weight_of`], where false and true stand for zero and one.
    fn convert(&self, number: &Number) -> Result<Self::Weight> {
        match number {
            Number::Boolean(true) => Ok(self.one()),
            Number::Boolean(false) => Ok(self.zero()),
            _ => self.weight_of(number),
        }
    }

    /// [`Semiring::parse`], with an error that quotes the text.
    fn read(&self, text: &str, limits: &Limits) -> Result<Self::Weight> {
        let explain = |why| format!("invalid weight '{}' in {}: {why}", excerpt(text), self.name());
        self.parse(text.trim(), limits).map_err(|error| error.reword(explain))
    }

    /// [`Semiring::star`], with an error that says why. A weight that overflowed is reported as
    /// that, since nothing is known of its powers.
    fn try_star(&self, w: &Self::Weight) -> Result<Self::Weight> {
        if let Some(star) = self.star(w) {
            return Ok(star);
        }
        self.check(w, &Limits::NONE)?;
        Err(failure!(
            NoStar,
            "the star of {} has no value in {}: the sum of its powers does not converge",
            excerpt(&self.print(w, Style::Text)),
            self.name()
        ))
    }

    /// `<w>`, or nothing where the weight goes without saying.
    fn prefix(&self, w: &Self::Weight, style: Style) -> String {
        if self.is_one(w) && !self.facts().shows_one {
            String::new()
        } else {
            style.bracket(&self.print(w, style))
        }
    }
}
