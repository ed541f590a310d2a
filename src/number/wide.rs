//! Doubles with an exponent of 64 bits: they round as doubles do, and no word makes them underflow.

use std::f64::consts::LN_2;
use std::ops::{Add, Mul, Neg};

use super::Float;

/// A `mantissa` of size from 1/2 to below 1, or zero, times 2^`exponent`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wide {
    mantissa: Float,
    exponent: i64,
}

/// That of zero, so low that a sum ignores it, and so high that two of them add up.
const NO_EXPONENT: i64 = i64::MIN / 4;

/// 2^`exponent`, for an exponent of a normal double.
#[inline]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

impl Wide {
    /// 0.
    pub const ZERO: Wide = Wide { mantissa: Float::ZERO, exponent: NO_EXPONENT };

    /// A finite `value` times 2^`exponent`.
    #[inline]
    pub fn new(value: f64, exponent: i64) -> Wide {
        let bits = value.to_bits();
        match (bits >> 52 & 0x7ff) as i64 {
            0 if value == 0.0 => Wide::ZERO,
            0 => Wide::new(value * power_of_two(100), exponent - 100),
            biased => Wide {
                mantissa: Float::new(f64::from_bits(bits & !(0x7ff << 52) | 1022 << 52)),
                exponent: exponent
                    .saturating_add(biased - 1022)
                    .clamp(NO_EXPONENT / 2, -NO_EXPONENT / 2),
            },
        }
    }

    /// The number whose natural logarithm is `logarithm`.
    pub fn exp(logarithm: f64) -> Wide {
        if logarithm.abs() < 700.0 || logarithm == f64::NEG_INFINITY {
            return Wide::new(logarithm.exp(), 0);
        }
        let exponent = (logarithm / LN_2).floor();
        Wide::new((logarithm / LN_2 - exponent).exp2(), exponent as i64)
    }

    /// The natural logarithm of its size.
    pub fn ln_abs(self) -> f64 {
        match self.nearest().abs() {
            size if size.is_normal() || self.is_zero() => size.ln(),
            _ => self.mantissa.get().abs().ln() + self.exponent as f64 * LN_2,
        }
    }

    /// The nearest double, which may be zero or infinite.
    #[inline]
    pub fn nearest(self) -> f64 {
        let exponent = self.exponent.clamp(-2000, 2000);
        self.mantissa.get() * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
    }

    /// The least e such that its size is below 2^e.
    #[inline]
    pub fn exponent(self) -> i64 {
        self.exponent
    }

    /// Itself times 2^`shift`.
    #[inline]
    #[must_use]
    pub fn shifted(self, shift: i64) -> Wide {
        Wide::new(self.mantissa.get(), self.exponent.saturating_add(shift))
    }

    /// Whether it is 0.
    #[inline]
    pub fn is_zero(self) -> bool {
        self.exponent == NO_EXPONENT
    }

    /// Whether it is below 0.
    pub fn is_negative(self) -> bool {
        self.mantissa.get() < 0.0
    }

    /// The quotient by a `divisor` that is not zero.
    #[must_use]
    pub fn over(self, divisor: Wide) -> Wide {
        Wide::new(self.mantissa.get() / divisor.mantissa.get(), self.exponent - divisor.exponent)
    }
}

impl Add for Wide {
    type Output = Wide;

    #[inline]
    fn add(self, other: Wide) -> Wide {
        let (large, small) =
            if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        let scale = power_of_two((small.exponent - large.exponent).max(-1000));
        Wide::new(large.mantissa.get() + small.mantissa.get() * scale, large.exponent)
    }
}

impl Mul for Wide {
    type Output = Wide;

    #[inline]
    fn mul(self, other: Wide) -> Wide {
        Wide::new(self.mantissa.get() * other.mantissa.get(), self.exponent + other.exponent)
    }
}

impl Neg for Wide {
    type Output = Wide;

    fn neg(self) -> Wide {
        Wide::new(-self.mantissa.get(), self.exponent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Generator;

    #[test]
    fn it_rounds_as_a_double_does_at_any_exponent() {
        let mut generator = Generator::new(0);
        let mut draw = || (generator.fraction() - 0.5) * (80.0 * generator.fraction() - 40.0).exp();
        for shift in [0, -5000, 1 << 40] {
            for _ in 0..1000 {
                let [a, b] = [draw(), draw()];
                let [x, y] = [a, b].map(|value| Wide::new(value, shift));
                assert_eq!(x + y, Wide::new(a + b, shift));
                assert_eq!(x * y, Wide::new(a * b, 2 * shift));
                assert_eq!(x.over(y).nearest(), a / b);
                assert_eq!((x + Wide::ZERO, x * Wide::ZERO, x + -x), (x, Wide::ZERO, Wide::ZERO));
            }
        }
        assert_eq!(Wide::new(5e-324, 0).nearest(), 5e-324);
        assert!((Wide::exp(-12345.0).ln_abs() + 12345.0).abs() < 1e-11);
    }
}
