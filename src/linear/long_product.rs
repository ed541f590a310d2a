//! Products of a vector of long integers by matrices of short ones, digit by digit. Carries wait
//! until the end, so that no term allocates.

use num_bigint::BigInt;

use crate::automaton::{Automaton, LabelId, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::number::Integer;
use crate::weight::Value;

type Products = Vec<(LabelId, Vector<Integer>)>;

/// What [`super::Multiplier::by_all`] gives over `z`; `None` if a weight is long. It takes a table
/// of all the states, which only dense products repay. A product is at most `growth` bits longer than the vector.
pub fn long_products(
    automaton: &Automaton,
    vector: &[(u32, Integer)],
    growth: usize,
    control: &Control,
) -> Result<Option<Products>> {
    // The longest digits that fit a word, and whose sums fit two. Short weights leave three bytes at least.
    let digit_bytes = (126usize.saturating_sub(growth) / 8).clamp(3, 7);
    let digits = Vec::from_iter(vector.iter().map(|(_, value)| digits_of(value, digit_bytes)));
    let width = digits.iter().map(Vec::len).max().unwrap_or(0).max(1);
    let mut labels = Vec::from_iter(
        vector.iter().flat_map(|(state, _)| automaton.runs(*state)).map(|run| run[0].label),
    );
    labels.sort_unstable();
    labels.dedup();
    let mut sums = vec![0i128; width * automaton.state_count()];
    let mut products = Vec::new();
    for label in labels {
        for ((state, _), digits) in vector.iter().zip(&digits) {
            let row = automaton.out_by(*state, label);
            control.tick(row.len() * width)?;
            for arc in row {
                let &Integer::Small(weight) = Integer::of(automaton.weight(arc.weight)) else {
                    return Ok(None);
                };
                let sums = sums[arc.target as usize * width..].iter_mut();
                for (sum, &digit) in sums.zip(digits) {
                    *sum += i128::from(digit) * i128::from(weight);
                }
            }
        }
        control.tick(sums.len())?;
        let values = sums.chunks_mut(width).map(|digits| carried(digits, digit_bytes));
        let entries = (0..).zip(values).filter(|(_, value)| !value.is_zero());
        products.extend(
            Some((label, Vec::from_iter(entries))).filter(|(_, product)| !product.is_empty()),
        );
    }
    Ok(Some(products))
}

/// The digits of `value`, of so many bytes each, from the least significant on. Each has its sign.
fn digits_of(value: &Integer, digit_bytes: usize) -> Vec<i64> {
    let sign = if value.is_negative() { -1 } else { 1 };
    let digit = |bytes: &[u8]| bytes.iter().rfold(0, |high, &byte| high << 8 | i64::from(byte));
    value.big().magnitude().to_bytes_le().chunks(digit_bytes).map(|x| sign * digit(x)).collect()
}

/// The number that has these digits, which may overflow their bytes. They are set to zero.
fn carried(digits: &mut [i128], digit_bytes: usize) -> Integer {
    let mut carry = 0;
    let mut bytes = Vec::with_capacity(digit_bytes * digits.len() + 16);
    for digit in digits {
        carry += std::mem::take(digit);
        bytes.extend_from_slice(&carry.to_le_bytes()[..digit_bytes]);
        carry >>= 8 * digit_bytes;
    }
    bytes.extend(carry.to_le_bytes());
    BigInt::from_signed_bytes_le(&bytes).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn carrying_the_multiples_of_digits_gives_the_multiple_of_the_number() {
        for (digit_bytes, factor) in [(3, i64::MAX), (5, -i64::MAX), (7, -987_654_321_987)] {
            for number in [BigInt::from(-3).pow(301), (BigInt::from(1) << 168) - 1, BigInt::from(0)]
            {
                let digits = digits_of(&number.clone().into(), digit_bytes);
                let multiple = |digit| i128::from(digit) * i128::from(factor);
                let mut multiples = Vec::from_iter(digits.into_iter().map(multiple));
                assert_eq!(carried(&mut multiples, digit_bytes), (number * factor).into());
            }
        }
    }
}
