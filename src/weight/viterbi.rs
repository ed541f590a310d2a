//! `viterbi`: probabilities, where the sum is the greatest and the product multiplies. The lightest
//! word is the likeliest.
//!
//! A product of a thousand probabilities is often below the least double, and as zero it would mean
//! that there is no path. So a weight is a double with an exponent of its own: it rounds as a double
//! does, and never underflows.

use std::cmp::Ordering;

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::{Facts, Lighter, Named, Numbers, Semiring, Stars};
use crate::bail;
use crate::error::Result;
use crate::limits::Limits;
use crate::number::{Float, Integer, Number, Rational};
use crate::text::Style;

/// The weightset `viterbi`.
#[derive(Clone, Debug, PartialEq)]
pub struct Viterbi;

/// `[blocks, mantissa]` stands for `mantissa * BLOCK^blocks`, with `BLOCK < mantissa <= 1`. Zero has
/// infinitely many blocks.
type Probability = [Float; 2];

/// A product of two mantissas has at most twice this exponent, so it is still a normal double.
const BLOCK_BITS: usize = 500;
const BLOCK: f64 = f64::from_bits((1023 - BLOCK_BITS as u64) << 52);

/// What hundreds of roundings do to a product. It decides between the quotient 1 and a refusal.
const ROUNDING: f64 = 1e-13;

/// `mantissa * BLOCK^blocks`, if that is at most 1.
fn normalised(mut blocks: f64, mut mantissa: f64) -> Option<Probability> {
    if mantissa == 0.0 || blocks == f64::INFINITY {
        return Some([f64::INFINITY, 0.0].map(Float::new));
    }
    while mantissa <= BLOCK {
        mantissa /= BLOCK;
        blocks += 1.0;
    }
    if mantissa > 1.0 {
        mantissa *= BLOCK;
        blocks -= 1.0;
    }
    (blocks >= 0.0).then(|| [blocks, mantissa].map(Float::new))
}

/// `a / b`, if that is at most 1.
fn ratio(a: &Probability, b: &Probability) -> Option<Probability> {
    normalised(a[0].get() - b[0].get(), a[1].get() / b[1].get())
}

/// The nearest weight to a fraction from 0 to 1, however small.
fn nearest(fraction: &Rational) -> Option<Probability> {
    let (numerator, denominator) = fraction.big().into_raw();
    let blocks = denominator.bits().saturating_sub(numerator.bits() + 1) as usize / BLOCK_BITS;
    let mantissa =
        BigRational::new_raw(numerator << (blocks * BLOCK_BITS), denominator).to_f64()?;
    normalised(blocks as f64, mantissa)
}

/// `probability` as a double, if it is exactly one.
fn as_double(probability: &Probability) -> Option<f64> {
    let [blocks, mantissa] = probability.map(Float::get);
    let value = (0..blocks.min(3.0) as u32).fold(mantissa, |value, _| value * BLOCK);
    (normalised(0.0, value) == Some(*probability)).then_some(value)
}

fn as_fraction(probability: &Probability) -> Rational {
    let [blocks, mantissa] = probability.map(Float::get);
    let mantissa = BigRational::from_float(mantissa).unwrap_or_default();
    let denominator = mantissa.denom() << (blocks as usize * BLOCK_BITS);
    Rational::new(&mantissa.numer().clone().into(), &denominator.into())
}

/// A decimal that reads back as a `probability` too small for a double: its digits, and the
/// exponent of the first. Seventeen digits always do, and fifteen show a short decimal as it was given.
fn as_decimal(probability: &Probability) -> (String, i64) {
    let fraction = as_fraction(probability);
    let leading_zeros = (-fraction.ln_abs() / std::f64::consts::LN_10) as usize;
    let rounded = |digit_count: usize| {
        let places = leading_zeros + digit_count;
        let power = Integer::power_of_ten(places);
        let twice =
            (&(&fraction.numerator() * &power) * &2i64.into()).div_floor(&fraction.denominator());
        let digits = (&twice + &Integer::ONE).div_floor(&2i64.into());
        (nearest(&Rational::new(&digits, &power)) == Some(*probability), digits.to_string(), places)
    };
    // The count of zeros may be one too few, which costs a digit.
    let (_, digits, places) =
        [15, 17].map(rounded).into_iter().find(|found| found.0).unwrap_or_else(|| rounded(18));
    (digits.trim_end_matches('0').to_owned(), digits.len() as i64 - 1 - places as i64)
}

impl Named for Viterbi {
    const NAMES: &'static str = "viterbi";

    fn from_name(name: &str) -> Option<Result<Self>> {
        (name == "viterbi").then_some(Ok(Viterbi))
    }
}

impl Semiring for Viterbi {
    type Weight = Probability;

    fn facts(&self) -> Facts {
        Facts {
            products_round: true,
            stars: Stars::OfAll,
            numbers: Numbers::Doubles,
            bounds: [Some(0), Some(1)],
            ..Facts::of_paths(Lighter::Greater)
        }
    }

    fn name(&self) -> String {
        "viterbi".into()
    }

    fn symbol(&self, style: Style) -> String {
        style.pick("Viterbi", "Viterbi", "\\mathrm{Viterbi}").into()
    }

    fn zero(&self) -> Probability {
        [f64::INFINITY, 0.0].map(Float::new)
    }

    fn one(&self) -> Probability {
        [0.0, 1.0].map(Float::new)
    }

    fn add(&self, a: &Probability, b: &Probability) -> Probability {
        if self.compare(a, b).is_le() { *a } else { *b }
    }

    fn mul(&self, a: &Probability, b: &Probability) -> Probability {
        normalised(a[0].get() + b[0].get(), a[1].get() * b[1].get())
            .expect("a product of probabilities is one")
    }

    fn star(&self, _: &Probability) -> Option<Probability> {
        Some(self.one())
    }

    fn left_divide(&self, divisor: &Probability, w: &Probability) -> Option<Probability> {
        // The likeliest of some paths may come out a little below one of them, if it was multiplied in another order.
        let is_near_one =
            |ratio: Probability| ratio[0].get() == 0.0 && ratio[1].get() >= 1.0 - ROUNDING;
        ratio(w, divisor).or_else(|| ratio(divisor, w).is_some_and(is_near_one).then(|| self.one()))
    }

    #[inline]
    fn compare(&self, a: &Probability, b: &Probability) -> Ordering {
        a[0].cmp(&b[0]).then(b[1].cmp(&a[1]))
    }

    /// Those of its denominator as a fraction, so that the limit on digits bounds the exponent.
    fn bits(&self, w: &Probability) -> usize {
        if self.is_zero(w) { 0 } else { (w[0].get() * BLOCK_BITS as f64) as usize }
    }

    fn cost(&self, _: &Probability) -> usize {
        1
    }

    fn to_number(&self, w: &Probability) -> Number {
        as_double(w).map_or_else(|| Number::Exact(as_fraction(w)), Number::Float)
    }

    fn ln_abs(&self, w: &Probability) -> f64 {
        as_double(w).map_or_else(|| w[0].get() * BLOCK.ln() + w[1].get().ln(), f64::ln)
    }

    fn weight_of(&self, number: &Number) -> Result<Probability> {
        let weight = match number {
            Number::Exact(value)
                if value.is_negative() || value.numerator() > value.denominator() =>
            {
                None
            }
            Number::Exact(value) => nearest(value),
            _ => Some(number.float()?)
                .filter(|value| (0.0..=1.0).contains(value))
                .and_then(|value| normalised(0.0, value)),
        };
        let Some(weight) = weight else { bail!("a probability lies between 0 and 1") };
        Ok(weight)
    }

    fn parse(&self, text: &str, limits: &Limits) -> Result<Probability> {
        self.weight_of(&match Float::parse(text).map(Float::get) {
            Ok(value) if value.is_normal() => Number::Float(value),
            _ => Number::Exact(Rational::parse(text, limits)?),
        })
    }

    fn print(&self, w: &Probability, style: Style) -> String {
        if let Some(value) = as_double(w).filter(|value| !value.is_subnormal()) {
            return Float::new(value).print(style);
        }
        let (digits, exponent) = as_decimal(w);
        let (first, rest) = digits.split_at(1);
        let mantissa = if rest.is_empty() { first.to_owned() } else { format!("{first}.{rest}") };
        match style {
            Style::Latex => format!("{mantissa} \\cdot 10^{{{exponent}}}"),
            _ => format!("{mantissa}e{exponent}"),
        }
    }
}
