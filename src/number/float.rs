//! Doubles that can be hashed and sorted.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use crate::bail;
use crate::error::Result;
use crate::text::Style;

/// A double without negative zero, compared bit for bit.
#[derive(Clone, Copy, Debug)]
pub struct Float(f64);

impl Float {
    /// 0.
    pub const ZERO: Float = Float(0.0);

    /// `value`, where a negative zero becomes zero.
    #[inline]
    pub fn new(value: f64) -> Float {
        Float(value + 0.0)
    }

    /// The double.
    #[inline]
    pub fn get(self) -> f64 {
        self.0
    }

    /// `value`, unless it is NaN or an infinity.
    pub fn finite(value: f64) -> Result<Float> {
        if !value.is_finite() {
            bail!("NaN and infinity are not weights here");
        }
        Ok(Float::new(value))
    }

    /// Reads a finite decimal, or a quotient of two.
    pub fn parse(text: &str) -> Result<Float> {
        let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
        match (numerator.trim().parse::<f64>(), denominator.trim().parse::<f64>()) {
            (Ok(numerator), Ok(denominator)) => Float::finite(numerator / denominator),
            _ => bail!("expected a number"),
        }
    }

    /// The shortest decimal that reads back as this double; infinity is `oo`.
    pub fn print(self, style: Style) -> String {
        if self.0.is_infinite() {
            let sign = if self.0 < 0.0 { "-" } else { "" };
            return [sign, style.pick("oo", "∞", "\\infty")].concat();
        }
        let text = self.to_string();
        match text.split_once('e') {
            Some((mantissa, exponent)) if style == Style::Latex => {
                format!("{mantissa} \\cdot 10^{{{exponent}}}")
            }
            _ => text,
        }
    }
}

impl fmt::Display for Float {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == 0.0 || (1e-4..1e16).contains(&self.0.abs()) {
            write!(out, "{}", self.0)
        } else {
            write!(out, "{:e}", self.0)
        }
    }
}

impl PartialEq for Float {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl Eq for Float {}

impl Hash for Float {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

impl Ord for Float {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Float {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
