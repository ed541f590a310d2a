//! `h`: the quaternions over the rationals, a division ring that does not commute.

use super::{Facts, Named, Numbers, Semiring, Structure};
use crate::error::Result;
use crate::limits::Limits;
use crate::number::{Integer, Number, Quaternion, Rational, join_terms, split_terms};
use crate::text::Style;

/// The quaternions, or their opposite ring, where transposed automata live.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Quaternions {
    opposite: bool,
}

impl Named for Quaternions {
    const NAMES: &'static str = "h";

    fn from_name(name: &str) -> Option<Result<Self>> {
        matches!(name, "h" | "opposite<h>").then_some(Ok(Quaternions { opposite: name != "h" }))
    }
}

impl Semiring for Quaternions {
    type Weight = Quaternion;

    fn facts(&self) -> Facts {
        Facts {
            products_commute: false,
            structure: Structure::Quaternions,
            numbers: Numbers::Quaternions,
            ..Facts::FIELD
        }
    }

    fn name(&self) -> String {
        if self.opposite { "opposite<h>" } else { "h" }.into()
    }

    fn symbol(&self, style: Style) -> String {
        let mark = if self.opposite { style.pick("^op", "ᵒᵖ", "^{\\mathrm{op}}") } else { "" };
        [style.pick("H", "ℍ", "\\mathbb{H}"), mark].concat()
    }

    fn zero(&self) -> Quaternion {
        Rational::ZERO.into()
    }

    fn one(&self) -> Quaternion {
        Rational::ONE.into()
    }

    fn add(&self, a: &Quaternion, b: &Quaternion) -> Quaternion {
        a.plus(b)
    }

    fn mul(&self, a: &Quaternion, b: &Quaternion) -> Quaternion {
        if self.opposite { b.times(a) } else { a.times(b) }
    }

    fn star(&self, w: &Quaternion) -> Option<Quaternion> {
        (w.squared_norm() < Rational::ONE)
            .then(|| self.one().plus(&Quaternion(w.0.each_ref().map(|x| -x))).inverse())
    }

    fn left_divide(&self, divisor: &Quaternion, w: &Quaternion) -> Option<Quaternion> {
        Some(self.mul(&divisor.inverse(), w))
    }

    fn opposite(&self) -> Option<Self> {
        Some(Quaternions { opposite: !self.opposite })
    }

    fn is_central(&self, w: &Quaternion) -> bool {
        w.is_real()
    }

    fn minus_one(&self) -> Option<Quaternion> {
        Some(Rational::from(-1).into())
    }

    /// The norm is irrational: this is a fraction just above it, or the norm when it has one axis.
    fn absolute(&self, w: &Quaternion) -> Quaternion {
        let sum = w.0.iter().fold(Rational::ZERO, |sum, x| &sum + &x.abs());
        if sum.is_zero() {
            return self.zero();
        }
        let square = w.squared_norm();
        let half = Rational::from(2).inverse();
        // Newton's steps for the square root stay above it.
        (0..4).fold(sum, |bound, _| &(&bound + &(&square * &bound.inverse())) * &half).into()
    }

    fn common_factor(&self, first: &Quaternion, _: &Quaternion) -> Quaternion {
        first.clone()
    }

    fn bits(&self, w: &Quaternion) -> usize {
        w.0.iter().map(Rational::bits).max().unwrap_or(0)
    }

    fn cost(&self, w: &Quaternion) -> usize {
        16 * w.0.iter().map(|x| super::Rationals.cost(x)).max().unwrap_or(1)
    }

    fn to_number(&self, w: &Quaternion) -> Number {
        Number::Quaternion(w.clone())
    }

    fn weight_of(&self, number: &Number) -> Result<Quaternion> {
        match number {
            Number::Quaternion(value) => Ok(value.clone()),
            Number::Complex(z) => {
                let real = Number::Float(z.re).exact()?;
                let imaginary = Number::Float(z.im).exact()?;
                Ok(Quaternion([real, imaginary, Rational::ZERO, Rational::ZERO]))
            }
            _ => Ok(number.exact()?.into()),
        }
    }

    fn parse(&self, text: &str, limits: &Limits) -> Result<Quaternion> {
        let mut value = self.zero();
        for (axis, coefficient) in split_terms(text, "ijk")? {
            value.0[axis] = &value.0[axis] + &Rational::parse(&coefficient, limits)?;
        }
        Ok(value)
    }

    fn print(&self, w: &Quaternion, style: Style) -> String {
        join_terms(&w.0.each_ref().map(|x| match style {
            Style::Latex if x.is_negative() => format!("-{}", x.abs().latex()),
            Style::Latex => x.latex(),
            _ => x.to_string(),
        }))
    }

    fn height(&self, w: &Quaternion) -> Integer {
        w.0.iter().fold(Integer::ZERO, |sum, x| &sum + &x.height())
    }
}
