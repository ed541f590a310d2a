//! For any weightset, one that adds the same weights exactly, in whatever order they come.
//!
//! Whether two states have the same sum of weights must not depend on how states are numbered. So
//! such sums are compared in the exact weightset, and rounded once if they are kept. A double is the
//! fraction that it is, a complex double a quaternion, and a weight of `log` a list of terms. A
//! weightset that is made of others is made of their exact ones instead.

use num_complex::Complex64;

use super::exponential_sums::ExponentialSums;
use super::{Numbers, Quaternions, Rationals, Semiring, Structure, Value, Weight, Weightset};
use crate::error::Result;
use crate::failure;
use crate::number::{Number, Quaternion, Rational};

impl Weightset {
    /// Whether a sum is the same in whatever order its terms are added.
    pub fn has_exact_sums(&self) -> bool {
        self.facts().sums_commute && !self.facts().sums_round
    }

    /// The weightset in which [`Weightset::to_exact`] adds exactly. Its products mean nothing.
    #[must_use]
    pub fn with_exact_sums(&self) -> Weightset {
        if self.has_exact_sums() {
            return self.clone();
        }
        match self.compound() {
            Some(compound) => {
                let parts = compound.parts().iter().map(Weightset::with_exact_sums);
                compound.with_exact_parts(parts.collect())
            }
            None if self.facts().is_logarithmic => Weightset::new(ExponentialSums),
            None if self.facts().numbers == Numbers::ComplexDoubles => {
                Weightset::new(Quaternions::default())
            }
            None => Weightset::new(Rationals),
        }
    }

    /// `weight` in `exact`, which is [`Weightset::with_exact_sums`].
    pub fn to_exact(&self, exact: &Weightset, weight: &Weight) -> Result<Weight> {
        if self.has_exact_sums() {
            return Ok(weight.clone());
        }
        if let (Some(mine), Some(theirs)) = (self.compound(), exact.compound()) {
            let convert = |part: usize, weight: &Weight| {
                mine.parts()[part].to_exact(&theirs.parts()[part], weight)
            };
            return theirs.with_converted_parts(weight, &convert);
        }
        let number = self.to_number(weight);
        if self.facts().is_logarithmic {
            return exact.weight_of(&number);
        }
        let fraction = |x: f64| {
            Rational::from_f64(x).ok_or_else(|| failure!(Overflow, "{x} is not a finite weight"))
        };
        let value = number.complex()?;
        if exact.facts().structure == Structure::Rationals {
            return Ok(fraction(value.re)?.wrap());
        }
        Ok(Quaternion([fraction(value.re)?, fraction(value.im)?, Rational::ZERO, Rational::ZERO])
            .wrap())
    }

    /// The weight here that is nearest to `weight`, a sum in `exact`.
    pub fn rounded_from(&self, exact: &Weightset, weight: &Weight) -> Result<Weight> {
        if self.has_exact_sums() {
            return Ok(weight.clone());
        }
        if let (Some(mine), Some(theirs)) = (self.compound(), exact.compound()) {
            let convert = |part: usize, weight: &Weight| {
                mine.parts()[part].rounded_from(&theirs.parts()[part], weight)
            };
            return mine.with_converted_parts(weight, &convert);
        }
        let number = match exact.to_number(weight) {
            Number::Quaternion(Quaternion([re, im, ..])) => Number::Complex(Complex64::new(
                Number::Exact(re).float()?,
                Number::Exact(im).float()?,
            )),
            real => real,
        };
        self.weight_of(&number)
    }
}
