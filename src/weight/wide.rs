//! `r` and `c` with exponents of 64 bits. No context names this weightset: a computation that has
//! underflowed or overflowed on doubles is done again on it.

use num_complex::Complex64;

use super::{Facts, NEAR_ONE, Semiring, Value};
use crate::control::Control;
use crate::error::Result;
use crate::number::{Number, Wide};
use crate::text::Style;

/// That weightset.
#[derive(Clone, Debug, PartialEq)]
pub struct WideDoubles;

/// A real and an imaginary part.
pub type WideComplex = [Wide; 2];

impl Value for WideComplex {}

impl WideDoubles {
    /// The natural logarithm of the modulus.
    pub fn ln_abs([re, im]: WideComplex) -> f64 {
        if im.is_zero() { re.ln_abs() } else { (re * re + im * im).ln_abs() / 2.0 }
    }

    /// Whether the nearest doubles keep all the digits of the larger part.
    pub fn fits(weight: &WideComplex) -> bool {
        WideDoubles.is_zero(weight)
            || weight.iter().map(|part| part.nearest().abs()).fold(0.0, f64::max).is_normal()
    }

    /// The nearest doubles, with a note to the call under way if they have lost digits.
    pub fn narrowed(weight: &WideComplex) -> Number {
        if !WideDoubles::fits(weight) && weight.iter().all(|part| part.exponent() < 0) {
            Control::note_underflow();
        }
        WideDoubles.to_number(weight)
    }
}

impl Semiring for WideDoubles {
    type Weight = WideComplex;

    fn facts(&self) -> Facts {
        Facts {
            sums_round: true,
            products_round: true,
            products_commute: true,
            has_zero_divisors: false,
            is_weakly_divisible: true,
            ..Facts::SEMIRING
        }
    }

    fn name(&self) -> String {
        "doubles".into()
    }

    fn symbol(&self, _: Style) -> String {
        self.name()
    }

    fn zero(&self) -> WideComplex {
        [Wide::ZERO; 2]
    }

    fn one(&self) -> WideComplex {
        [Wide::new(1.0, 0), Wide::ZERO]
    }

    fn add(&self, a: &WideComplex, b: &WideComplex) -> WideComplex {
        [a[0] + b[0], a[1] + b[1]]
    }

    fn mul(&self, &[a, b]: &WideComplex, &[c, d]: &WideComplex) -> WideComplex {
        [a * c + -(b * d), a * d + b * c]
    }

    fn star(&self, w: &WideComplex) -> Option<WideComplex> {
        let one_less = [Wide::new(1.0, 0) + -w[0], -w[1]];
        (WideDoubles::ln_abs(*w) < 0.0).then(|| self.left_divide(&one_less, &self.one()))?
    }

    fn converges(&self, w: &WideComplex) -> bool {
        WideDoubles::ln_abs(*w) < -NEAR_ONE
    }

    fn left_divide(&self, &[re, im]: &WideComplex, w: &WideComplex) -> Option<WideComplex> {
        if im.is_zero() {
            return Some(w.map(|part| part.over(re)));
        }
        Some(self.mul(w, &[re, -im]).map(|part| part.over(re * re + im * im)))
    }

    fn absolute(&self, w: &WideComplex) -> WideComplex {
        match *w {
            [re, im] if im.is_zero() => [if re.is_negative() { -re } else { re }, im],
            _ => [Wide::exp(WideDoubles::ln_abs(*w)), Wide::ZERO],
        }
    }

    fn to_number(&self, [re, im]: &WideComplex) -> Number {
        Number::Complex(Complex64::new(re.nearest(), im.nearest()))
    }

    fn weight_of(&self, number: &Number) -> Result<WideComplex> {
        let value = number.complex()?;
        Ok([value.re, value.im].map(|part| Wide::new(part, 0)))
    }

    fn print(&self, w: &WideComplex, _: Style) -> String {
        format!("{:e}", w[0].nearest())
    }
}
