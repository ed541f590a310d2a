//! The numbers that weights are made of, and [`Number`], through which weights convert.

mod float;
mod gcd;
mod integer;
mod modulus;
mod quaternion;
mod rational;
mod wide;

pub use float::Float;
pub use integer::Integer;
pub use modulus::Modulus;
pub use quaternion::{Quaternion, join_terms, split_terms};
pub use rational::Rational;
pub use wide::Wide;

use num_complex::Complex64;

use crate::error::{Result, excerpt};
use crate::{bail, failure};

/// A value outside any weightset. `Boolean` stands for the zero or the one of the target.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    /// Zero or one, whatever those are in the weightset.
    Boolean(bool),
    /// An integer or a fraction.
    Exact(Rational),
    /// A double, which may be an infinity.
    Float(f64),
    /// A pair of doubles.
    Complex(Complex64),
    /// Four fractions.
    Quaternion(Quaternion),
    /// A tuple, an expression or a polynomial, which only its weightset can convert.
    Compound,
}

impl From<Integer> for Number {
    fn from(integer: Integer) -> Self {
        Number::Exact(integer.into())
    }
}

impl From<i64> for Number {
    fn from(integer: i64) -> Self {
        Integer::from(integer).into()
    }
}

impl Number {
    /// The exact value. A float is taken only when it is the very decimal that it prints as:
    /// 0.25 is, but 0.1 may stand for 1/10 or for its binary neighbour.
    pub fn exact(&self) -> Result<Rational> {
        match self {
            Number::Boolean(value) => Ok(i64::from(*value).into()),
            Number::Exact(value) => Ok(value.clone()),
            Number::Float(value) => {
                let Some(binary) = Rational::from_f64(*value) else {
                    bail!("{value} is not a finite number")
                };
                let written = Rational::parse(&format!("{value:e}"), &Default::default())?;
                if binary != written || value.abs() > 2f64.powi(53) {
                    let float = Float::new(*value);
                    let written = excerpt(&written.to_string());
                    bail!(
                        "the float {float} may have been rounded: pass an int, a Fraction or a \
                         string, such as '{written}'"
                    );
                }
                Ok(binary)
            }
            Number::Complex(value) if value.im == 0.0 => Number::Float(value.re).exact(),
            Number::Quaternion(value) if value.is_real() => Ok(value.0[0].clone()),
            Number::Compound => bail!("a tuple, an expression or a polynomial is not a number"),
            _ => bail!("the number is not real"),
        }
    }

    /// The exact value, if it is an integer.
    pub fn integer(&self) -> Result<Integer> {
        let value = self.exact()?;
        if !value.is_integer() {
            bail!(
                "{} is not an integer: the weightset q has fractions",
                excerpt(&value.to_string())
            );
        }
        Ok(value.numerator())
    }

    /// The nearest double.
    pub fn float(&self) -> Result<f64> {
        match self {
            Number::Float(value) => Ok(*value),
            Number::Complex(value) if value.im == 0.0 => Ok(value.re),
            _ => match self.exact()?.to_f64() {
                value if value.is_finite() => Ok(value),
                _ => Err(failure!(Overflow, "the number is too large for a double")),
            },
        }
    }

    /// The natural logarithm of the modulus, also of a fraction beyond the range of doubles.
    pub fn ln_abs(&self) -> f64 {
        match self {
            Number::Exact(value) => value.ln_abs(),
            _ => self.complex().map_or(f64::NAN, |value| value.norm().ln()),
        }
    }

    /// The nearest pair of doubles.
    pub fn complex(&self) -> Result<Complex64> {
        match self {
            Number::Complex(value) => Ok(*value),
            _ => Ok(self.float()?.into()),
        }
    }
}
