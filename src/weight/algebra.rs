//! What algorithms may assume about weights.

use std::fmt::Debug;
use std::hash::Hash;

use super::Weightset;
use crate::error::{Result, excerpt};
use crate::invalid;
use crate::limits::{Limit, Limits};
use crate::number::{Integer, Modulus, Number, Rational};
use crate::text::Style;

/// How sums behave, which decides how partitions are refined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Addition {
    /// a + c = b + c implies a = b.
    Cancellative,
    /// The only weights are zero and one, and 1 + 1 = 1.
    Boolean,
    /// Floating-point sums, which stand for exact sums of numbers.
    Rounded,
    /// Floating-point sums of exponentials: exactly, two are equal only with the same terms.
    Exponential,
    /// Nothing more is known.
    General,
}

/// A set of weights with an addition and a multiplication, which need not commute.
///
/// A weightset is a value, so that a prime field can carry its modulus. Arithmetic cannot fail:
/// an overflow gives a value that [`Semiring::check`] refuses before anyone sees it.
pub trait Semiring: Clone + Debug + PartialEq + Into<Weightset> + Send + Sync + 'static {
    /// The order is any total one: it only makes printing and sorting reproducible.
    type Weight: Clone + Debug + Ord + Hash + Send + Sync + 'static;

    /// The spellings to suggest in an error.
    const NAMES: &'static str;
    const ADDITION: Addition;
    const COMMUTATIVE: bool = true;
    /// Whether the weight one is printed, as where it reads `0`.
    const SHOW_ONE: bool = false;
    /// Whether some non-zero weight has a star.
    const HAS_STARS: bool = true;

    /// `None` if `name` is not this weightset's.
    fn from_name(name: &str) -> Option<Result<Self>>;
    fn name(&self) -> String;
    fn symbol(&self, style: Style) -> String;

    fn zero(&self) -> Self::Weight;
    fn one(&self) -> Self::Weight;
    fn add(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight;
    fn mul(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight;
    /// The sum of all the powers of `w`, if it exists.
    fn star(&self, w: &Self::Weight) -> Option<Self::Weight>;
    /// The `x` such that `divisor * x = w`, if there is one; `divisor` is not zero.
    fn left_divide(&self, divisor: &Self::Weight, w: &Self::Weight) -> Option<Self::Weight>;

    fn to_number(&self, w: &Self::Weight) -> Number;
    /// Never called with [`Number::Boolean`]: see [`Semiring::convert`].
    fn weight_of(&self, number: &Number) -> Result<Self::Weight>;
    fn print(&self, w: &Self::Weight, style: Style) -> String;

    fn parse(&self, text: &str, limits: &Limits) -> Result<Self::Weight> {
        self.weight_of(&Number::Exact(Rational::parse(text, limits)?))
    }

    /// Whether weights convert to the weightset called `name` when operands are joined.
    fn embeds_in(&self, _name: &str) -> bool {
        false
    }

    /// Calls the method of `visitor` for the richest structure that this weightset has.
    fn structure<V: Structure<Self>>(&self, visitor: V) -> V::Output {
        visitor.semiring()
    }

    /// The weightset that multiplies in the other order.
    #[must_use]
    fn opposite(&self) -> Self {
        self.clone()
    }

    /// Whether `w` commutes with every weight.
    fn is_central(&self, _w: &Self::Weight) -> bool {
        Self::COMMUTATIVE
    }

    fn minus_one(&self) -> Option<Self::Weight> {
        None
    }

    /// A bound on `w` whose sums do not cancel, to decide absolute convergence.
    fn absolute(&self, w: &Self::Weight) -> Self::Weight {
        w.clone()
    }

    /// A left divisor of two non-zero weights; folded over a vector, it normalises it.
    fn common_factor(&self, a: &Self::Weight, b: &Self::Weight) -> Self::Weight {
        self.add(a, b)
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

    #[inline]
    fn is_zero(&self, w: &Self::Weight) -> bool {
        *w == self.zero()
    }

    #[inline]
    fn is_one(&self, w: &Self::Weight) -> bool {
        *w == self.one()
    }

    #[inline]
    fn add_to(&self, sum: &mut Self::Weight, w: &Self::Weight) {
        *sum = self.add(sum, w);
    }

    /// `sum += a * b`.
    #[inline]
    fn add_product(&self, sum: &mut Self::Weight, a: &Self::Weight, b: &Self::Weight) {
        *sum = self.add(sum, &self.mul(a, b));
    }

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

    /// [`Semiring::star`], with an error that says why.
    fn try_star(&self, w: &Self::Weight) -> Result<Self::Weight> {
        self.star(w).ok_or_else(|| {
            let weight = excerpt(&self.print(w, Style::Text));
            invalid!(
                "the star of {weight} has no value in {}: the sum of its powers does not converge",
                self.name()
            )
        })
    }

    /// `<w>`, or nothing where the weight goes without saying.
    fn prefix(&self, w: &Self::Weight, style: Style) -> String {
        if self.is_one(w) && !Self::SHOW_ONE {
            String::new()
        } else {
            style.bracket(&self.print(w, style))
        }
    }
}

/// A semiring with subtraction.
pub trait Ring: Semiring {
    fn negate(&self, w: &Self::Weight) -> Self::Weight;

    /// How unpleasant `w` is as a pivot: the least is chosen.
    fn height(&self, w: &Self::Weight) -> Integer;
}

/// A ring where every non-zero weight has an inverse.
pub trait DivisionRing: Ring {
    fn inverse(&self, w: &Self::Weight) -> Self::Weight;
}

/// An algorithm with one method for each structure, called by [`Semiring::structure`].
/// The bounds give each method the algebra that it needs, checked by the compiler.
pub trait Structure<S: Semiring>: Sized {
    type Output;

    fn semiring(self) -> Self::Output;

    fn division_ring(self) -> Self::Output
    where
        S: DivisionRing;

    fn integers(self) -> Self::Output
    where
        S: Ring<Weight = Integer>;

    fn rationals(self) -> Self::Output
    where
        S: DivisionRing<Weight = Rational>;

    fn prime_field(self, modulus: Modulus) -> Self::Output
    where
        S: DivisionRing<Weight = u64>;

    /// Real or complex doubles.
    fn floating(self) -> Self::Output;
}
