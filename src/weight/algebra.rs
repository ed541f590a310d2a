//! What algorithms may assume about weights.

use super::Value;
use crate::error::{Result, excerpt};
use crate::failure;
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

impl Addition {
    pub fn rounds(self) -> bool {
        matches!(self, Addition::Rounded | Addition::Exponential)
    }
}

/// The richest algebra that a weightset has, which decides how it is reduced.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Structure {
    Semiring,
    /// [`Semiring::minus_one`] exists, and [`Semiring::left_divide`] never fails.
    DivisionRing,
    Integers,
    Rationals,
    PrimeField(Modulus),
    /// Real or complex doubles.
    Floating,
}

/// The facts about a weightset that algorithms ask for.
#[derive(Clone, Copy, Debug)]
pub struct Properties {
    pub addition: Addition,
    pub structure: Structure,
    pub commutative: bool,
    /// Whether the weight one is printed, as where it reads `0`.
    pub shows_one: bool,
    /// Whether some non-zero weight has a star.
    pub has_stars: bool,
    /// Whether weights are expressions or polynomials, which every product of automata multiplies
    /// in the order of its operands.
    pub is_formal: bool,
}

impl Properties {
    /// Those of a commutative weightset with stars, whose one goes without saying.
    pub const fn new(addition: Addition, structure: Structure) -> Properties {
        Properties {
            addition,
            structure,
            commutative: true,
            shows_one: false,
            has_stars: true,
            is_formal: false,
        }
    }
}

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
    type Weight: Value;

    fn properties(&self) -> Properties;
    /// Two weightsets with one name are the same.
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

    /// The weightset that multiplies in the other order, if it is another.
    fn opposite(&self) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }

    /// Whether `w` commutes with every weight.
    fn is_central(&self, _w: &Self::Weight) -> bool {
        self.properties().commutative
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

    /// How unpleasant `w` is as a pivot: the least is chosen.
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
            failure!(
                NoStar,
                "the star of {weight} has no value in {}: the sum of its powers does not converge",
                self.name()
            )
        })
    }

    /// `<w>`, or nothing where the weight goes without saying.
    fn prefix(&self, w: &Self::Weight, style: Style) -> String {
        if self.is_one(w) && !self.properties().shows_one {
            String::new()
        } else {
            style.bracket(&self.print(w, style))
        }
    }
}
