//! `c`: the complex numbers, as pairs of finite doubles.

use num_complex::Complex64;

use super::real::NEGLIGIBLE_FACTOR;
use super::{Facts, NEAR_ONE, Named, Numbers, Reals, Semiring};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limits;
use crate::number::{Float, Number, join_terms, split_terms};
use crate::text::Style;

/// The weightset `c`.
#[derive(Clone, Debug, PartialEq)]
pub struct Complexes;

type Pair = [Float; 2];

fn pair(z: Complex64) -> Pair {
    [Float::new(z.re), Float::new(z.im)]
}

fn complex(w: &Pair) -> Complex64 {
    Complex64::new(w[0].get(), w[1].get())
}

impl Named for Complexes {
    const NAMES: &'static str = "c";

    fn from_name(name: &str) -> Option<Result<Self>> {
        (name == "c").then_some(Ok(Complexes))
    }
}

impl Semiring for Complexes {
    type Weight = Pair;

    fn facts(&self) -> Facts {
        Facts { order: None, numbers: Numbers::ComplexDoubles, ..Reals.facts() }
    }

    fn name(&self) -> String {
        "c".into()
    }

    fn symbol(&self, style: Style) -> String {
        style.pick("C", "ℂ", "\\mathbb{C}").into()
    }

    fn zero(&self) -> Pair {
        pair(Complex64::ZERO)
    }

    fn one(&self) -> Pair {
        pair(Complex64::ONE)
    }

    fn add(&self, a: &Pair, b: &Pair) -> Pair {
        pair(complex(a) + complex(b))
    }

    fn mul(&self, a: &Pair, b: &Pair) -> Pair {
        let product = complex(a) * complex(b);
        if product.l1_norm() < f64::MIN_POSITIVE && !self.is_zero(a) && !self.is_zero(b) {
            Control::note_underflow();
        }
        pair(product)
    }

    fn star(&self, w: &Pair) -> Option<Pair> {
        (complex(w).norm() < 1.0).then(|| pair((1.0 - complex(w)).inv()))
    }

    fn left_divide(&self, divisor: &Pair, w: &Pair) -> Option<Pair> {
        Some(if divisor == w { self.one() } else { pair(complex(w).fdiv(complex(divisor))) })
    }

    fn minus_one(&self) -> Option<Pair> {
        Some(pair((-1.0).into()))
    }

    fn absolute(&self, w: &Pair) -> Pair {
        pair(complex(w).norm().into())
    }

    fn common_factor(&self, first: &Pair, other: &Pair) -> Pair {
        let is_negligible = complex(first).l1_norm() < NEGLIGIBLE_FACTOR * complex(other).l1_norm();
        if is_negligible { *other } else { *first }
    }

    fn check(&self, w: &Pair, limits: &Limits) -> Result<()> {
        w.iter().try_for_each(|part| Reals.check(part, limits))
    }

    fn converges(&self, w: &Pair) -> bool {
        complex(w).norm() < 1.0 && (1.0 - complex(w)).norm() >= NEAR_ONE
    }

    fn to_number(&self, w: &Pair) -> Number {
        Number::Complex(complex(w))
    }

    fn weight_of(&self, number: &Number) -> Result<Pair> {
        let z = number.complex()?;
        Ok([Float::finite(z.re)?, Float::finite(z.im)?])
    }

    /// Python's `j` is taken for `i`.
    fn parse(&self, text: &str, _: &Limits) -> Result<Pair> {
        let mut parts = [0.0; 2];
        for (axis, coefficient) in split_terms(text, "ij")? {
            parts[axis.min(1)] += Float::parse(&coefficient)?.get();
        }
        Ok([Float::finite(parts[0])?, Float::finite(parts[1])?])
    }

    fn print(&self, w: &Pair, style: Style) -> String {
        join_terms(&w.map(|part| part.print(style)))
    }
}
