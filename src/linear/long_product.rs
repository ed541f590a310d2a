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
/// of all the states, which only dense products repay.
pub fn long_products(
    automaton: &Automaton,
    vector: &[(u32, Integer)],
    control: &Control,
) -> Result<Option<Products>> {
    let digits = Vec::from_iter(vector.iter().map(|(_, value)| {
        let sign = if value.is_negative() { -1 } else { 1 };
        Vec::from_iter(value.big().iter_u32_digits().map(|digit| sign * i64::from(digit)))
    }));
    let width = digits.iter().map(Vec::len).max().unwrap_or(0).max(1);
    let mut labels = Vec::from_iter(
        vector.iter().flat_map(|(state, _)| automaton.runs(*state)).map(|run| run[0].label),
    );
    labels.sort_unstable();
    labels.dedup();
    // A term has 95 bits, and there are fewer than 2^31 of them.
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
        let entries =
            (0..).zip(sums.chunks_mut(width).map(carried)).filter(|(_, value)| !value.is_zero());
        products.extend(
            Some((label, Vec::from_iter(entries))).filter(|(_, product)| !product.is_empty()),
        );
    }
    Ok(Some(products))
}

/// The number that has these digits in base 2^32. They are set to zero.
fn carried(digits: &mut [i128]) -> Integer {
    let mut carry = 0;
    let mut bytes = Vec::with_capacity(4 * digits.len() + 16);
    for digit in digits {
        carry += std::mem::take(digit);
        bytes.extend((carry as u32).to_le_bytes());
        carry >>= 32;
    }
    bytes.extend(carry.to_le_bytes());
    BigInt::from_signed_bytes_le(&bytes).into()
}
