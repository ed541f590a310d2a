//! What a weightset declares about itself, and all that an algorithm may assume of it.
//!
//! Each field is declared by itself: none is guessed from a name or from how weights are stored. The
//! methods only name what some of them mean together. A weightset that is made of others derives its
//! facts from theirs. `tests/algebra.rs` checks each one on drawn weights.

use crate::number::Modulus;

/// The facts of one weightset. Start from [`Facts::SEMIRING`], and state what else holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Facts {
    /// a + c = b + c implies a = b.
    pub sums_cancel: bool,
    /// a + a = a.
    pub sums_are_idempotent: bool,
    /// A sum is rounded, so that of three weights depends on the order in which they are added.
    pub sums_round: bool,
    /// a + b and b + a are the same value. They may not be where weights are expressions.
    pub sums_commute: bool,
    /// a + b = 0 implies a = b = 0, so the paths of a word cannot cancel each other.
    pub is_zero_sum_free: bool,

    /// a b = b a.
    pub products_commute: bool,
    /// A product is rounded.
    pub products_round: bool,
    /// a b may be 0 when neither a nor b is.
    pub has_zero_divisors: bool,
    /// A sum that is not zero divides each of its terms on the left (Mohri's term).
    pub is_weakly_divisible: bool,

    /// Which of two weights is the lighter, that is the better, if weights can be compared.
    pub order: Option<Order>,
    /// Which weights have a star, so which cycles have a sum.
    pub stars: Stars,
    /// The linear algebra that the weights allow.
    pub structure: Structure,

    /// The numbers that [`super::Semiring::to_number`] gives.
    pub numbers: Numbers,
    /// The least and the greatest of those numbers, where there is a finite one.
    pub bounds: [Option<i64>; 2],
    /// The product of two weights is the sum of their numbers, as for costs.
    pub is_logarithmic: bool,
    /// The weights are expressions or polynomials, perhaps in a tuple with weights that commute.
    pub is_formal: bool,
    /// Weights that are written differently are different. Expressions may denote one series.
    pub is_canonical: bool,
    /// The weight one is printed, as tropical weights need: theirs is the cost `0`.
    pub shows_one: bool,
}

/// A total order, which [`super::Semiring::compare`] computes. A product by a weight that is its
/// own [`super::Semiring::absolute`] keeps it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Order {
    /// Which of two numbers is the lighter weight.
    pub lighter: Lighter,
    /// Where a sum stands in the order.
    pub sum: OrderedSum,
}

/// The direction of an [`Order`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lighter {
    /// The lesser number, as for costs.
    Lesser,
    /// The greater number, as for scores.
    Greater,
}

/// How the sum of two weights, neither of them negative, compares with them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OrderedSum {
    /// It is the lighter of the two, so a word weighs what its lightest path does.
    IsLighterTerm,
    /// It is no lighter than either, so a word is no lighter than any of its paths.
    IsHeavier,
    /// It is lighter than both, so a word may be lighter than all of its paths.
    IsLighter,
}

/// The weights that have a star, from the fewest to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stars {
    /// Only zero: no cycle has a sum, even if the weights of two cycles cancel.
    OfZeroAlone,
    /// Some do: [`super::Semiring::star`] tells which.
    OfSome,
    /// Every weight.
    OfAll,
}

/// The richest algebra that a weightset has, which decides how it is reduced.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Structure {
    /// None: it cannot be reduced.
    Semiring,
    /// [`super::Semiring::minus_one`] exists, and [`super::Semiring::left_divide`] never fails.
    DivisionRing,
    /// The ring Z, whose weights must be stored as `Integer`.
    Integers,
    /// The field Q, whose weights must be stored as `Rational`.
    Rationals,
    /// The quaternions over Q, or their opposite ring.
    Quaternions,
    /// The integers modulo a prime.
    PrimeField(Modulus),
    /// The real or the complex numbers, rounded to doubles, whose weights must be stored as one `Float` or two.
    Floating,
}

/// What a weight is as a number. The zero of a weightset may also be an infinity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbers {
    /// False and true, under "or" and "and".
    Booleans,
    /// Integers.
    Integers,
    /// Fractions.
    Fractions,
    /// Integers that stand for their classes modulo some number.
    Residues,
    /// Doubles.
    Doubles,
    /// Pairs of doubles.
    ComplexDoubles,
    /// Four fractions.
    Quaternions,
    /// No number: a tuple, an expression or a polynomial.
    Compound,
}

impl Facts {
    /// Those of an exact semiring of which nothing more is known.
    pub const SEMIRING: Facts = Facts {
        sums_cancel: false,
        sums_are_idempotent: false,
        sums_round: false,
        sums_commute: true,
        is_zero_sum_free: false,
        products_commute: false,
        products_round: false,
        has_zero_divisors: true,
        is_weakly_divisible: false,
        order: None,
        stars: Stars::OfSome,
        structure: Structure::Semiring,
        numbers: Numbers::Compound,
        bounds: [None, None],
        is_logarithmic: false,
        is_formal: false,
        is_canonical: true,
        shows_one: false,
    };

    /// Those of an exact field.
    pub const FIELD: Facts = Facts {
        sums_cancel: true,
        products_commute: true,
        has_zero_divisors: false,
        is_weakly_divisible: true,
        structure: Structure::DivisionRing,
        ..Facts::SEMIRING
    };

    /// Those of an exact commutative semiring in which a sum is the `lighter` of its terms.
    pub const fn of_paths(lighter: Lighter) -> Facts {
        Facts {
            sums_are_idempotent: true,
            is_zero_sum_free: true,
            products_commute: true,
            has_zero_divisors: false,
            is_weakly_divisible: true,
            order: Some(Order { lighter, sum: OrderedSum::IsLighterTerm }),
            ..Facts::SEMIRING
        }
    }

    /// Whether these are the weights of classical automata.
    pub fn is_boolean(&self) -> bool {
        self.numbers == Numbers::Booleans
    }

    /// Whether any operation rounds.
    pub fn rounds(&self) -> bool {
        self.sums_round || self.products_round
    }

    /// Whether no sum or product of non-zero weights is zero (Eilenberg's term). A word then has a
    /// weight just when it has a path.
    pub fn is_positive(&self) -> bool {
        self.is_zero_sum_free && !self.has_zero_divisors
    }

    /// How sums compare with their terms, if weights are ordered.
    pub fn ordered_sum(&self) -> Option<OrderedSum> {
        self.order.map(|order| order.sum)
    }

    /// Whether a sum is the lighter of its terms (OpenFst's term).
    pub fn has_path_property(&self) -> bool {
        self.ordered_sum() == Some(OrderedSum::IsLighterTerm)
    }

    /// Whether the weights are costs whose sum is that of their probabilities, as over `log`. Such weights must be
    /// stored as `Float`.
    pub fn are_summed_costs(&self) -> bool {
        self.is_logarithmic && self.sums_round && self.numbers == Numbers::Doubles
    }

    /// Whether `reduce` works, and rounds nothing. It does not on a tuple of rings, which has zero divisors.
    pub fn is_exact_ring(&self) -> bool {
        !matches!(self.structure, Structure::Semiring | Structure::Floating)
    }

    /// Whether the weights are a part of the complex numbers, with their sum and their product.
    pub fn is_numeric(&self) -> bool {
        matches!(self.structure, Structure::Integers | Structure::Rationals | Structure::Floating)
    }

    /// Whether the weights are those of Z or of Q.
    pub fn is_rational(&self) -> bool {
        matches!(self.structure, Structure::Integers | Structure::Rationals)
    }
}
