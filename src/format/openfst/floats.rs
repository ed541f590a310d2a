//! The weights of OpenFst, which are floats, as those of a weightset.

use crate::error::Result;
use crate::limits::Limits;
use crate::number::Number;
use crate::weight::{Numbers, Semiring, Weight, Weightset};

/// A float times any of these is exactly a double.
const POWERS_OF_TEN: [f64; 12] = [1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12];

/// Every integer below this is a double, and prints in full.
pub const LEAST_LONG_INTEGER: f64 = 1e15;

/// The double that a finite float stands for: itself if it is whole, and else the shortest decimal that rounds to
/// it, so 0.1 and not 0.100000001.
pub fn widened(float: f32) -> f64 {
    let size = f64::from(float.abs());
    if size >= LEAST_LONG_INTEGER || size == size as i64 as f64 {
        return float.into();
    }
    // Below a power of two floats are denser, so the nearest short decimal may miss it where another does not.
    let is_power_of_two = float.to_bits().trailing_zeros() >= f32::MANTISSA_DIGITS - 1;
    let rounded = |scale: &f64| (size * scale + 0.5) as i64 as f64 / scale;
    let shortest = POWERS_OF_TEN.iter().map(rounded).find(|&decimal| decimal as f32 == float.abs());
    match shortest {
        Some(decimal) if !is_power_of_two => decimal.copysign(float.into()),
        _ => through_text(float),
    }
}

/// One decimal, 7.038531e-26, has a nearest double that rounds to another float. That float stands for itself.
fn through_text(float: f32) -> f64 {
    let decimal = format!("{float:e}").parse().ok();
    decimal.filter(|&double: &f64| double as f32 == float).unwrap_or(float.into())
}

/// The weights of `ws` that the `costs` are as decimals. The first, 0, stands for one.
pub fn weights_in(ws: &Weightset, costs: &[f64], limits: &Limits) -> Result<Vec<Weight>> {
    let facts = ws.facts();
    let weight = |&cost: &f64| match facts.numbers {
        Numbers::Doubles if facts.is_logarithmic => ws.weight_of(&Number::Float(cost)),
        Numbers::Integers if cost.abs() < LEAST_LONG_INTEGER && cost == cost as i64 as f64 => {
            ws.weight_of(&Number::from(cost as i64))
        }
        _ => ws.read(&format!("{cost:e}"), limits),
    };
    std::iter::once(Ok(ws.one())).chain(costs[1..].iter().map(weight)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_float_is_the_decimal_that_it_prints_as() {
        let spread = (0..u32::MAX).step_by(9973).map(f32::from_bits);
        let ties = (1..5000).flat_map(|n| [12, 16, 20].map(|bits| n as f32 / (1 << bits) as f32));
        for float in spread.chain(ties).filter(|float| float.is_finite()) {
            let expected = if float.fract() == 0.0 { float.into() } else { through_text(float) };
            assert_eq!(widened(float), expected, "{float:e}");
        }
        assert_eq!(widened(-0.1), -0.1);
        let twice_rounded = f32::from_bits(0x15ae_43fd);
        assert_eq!(widened(twice_rounded) as f32, twice_rounded);
    }
}
