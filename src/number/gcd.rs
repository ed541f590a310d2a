//! Lehmer's gcd. `num-bigint` has the binary one, which is ten times slower on the fractions of
//! thousands of bits that a reduction normalises.

use num_bigint::BigUint;
use num_integer::Integer as _;

pub fn lehmer(a: &BigUint, b: &BigUint) -> BigUint {
    let (large, small) = if a >= b { (a, b) } else { (b, a) };
    let mut a = large.to_u64_digits();
    let mut b = small.to_u64_digits();
    while b.len() > 1 {
        match cofactors(&a, &b) {
            Some(matrix) => combine(&mut a, &mut b, matrix),
            None => {
                let remainder = (from_limbs(&a) % from_limbs(&b)).to_u64_digits();
                a = std::mem::replace(&mut b, remainder);
            }
        }
    }
    let Some(&word) = b.first() else { return from_limbs(&a) };
    let fold = |high: u128, &limb: &u64| (high << 64 | u128::from(limb)) % u128::from(word);
    word.gcd(&(a.iter().rev().fold(0, fold) as u64)).into()
}

fn from_limbs(limbs: &[u64]) -> BigUint {
    BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}

/// The Euclidean steps that the leading 62 bits decide, as a 2 x 2 matrix; `None` for none.
fn cofactors(a: &[u64], b: &[u64]) -> Option<[i64; 4]> {
    let top = a.len() - 1;
    let leading = |limbs: &[u64]| {
        let limb = |index: usize| u128::from(limbs.get(index).copied().unwrap_or(0));
        ((limb(top) << 64 | limb(top - 1)) << a[top].leading_zeros() >> 66) as i64
    };
    let mut x = leading(a);
    let mut y = leading(b);
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while y + r > 0 && y + s > 0 {
        let quotient = (x + p) / (y + r);
        if quotient != (x + q) / (y + s) {
            break;
        }
        (p, q, r, s) = (r, s, p - quotient * r, q - quotient * s);
        (x, y) = (y, x - quotient * y);
    }
    (q != 0).then_some([p, q, r, s])
}

fn combine(a: &mut Vec<u64>, b: &mut Vec<u64>, matrix: [i64; 4]) {
    let [p, q, r, s] = matrix.map(i128::from);
    b.resize(a.len(), 0);
    let mut carry_a = 0i128;
    let mut carry_b = 0i128;
    for (x, y) in a.iter_mut().zip(b.iter_mut()) {
        carry_a += p * i128::from(*x) + q * i128::from(*y);
        carry_b += r * i128::from(*x) + s * i128::from(*y);
        *x = carry_a as u64;
        *y = carry_b as u64;
        carry_a >>= 64;
        carry_b >>= 64;
    }
    for limbs in [a, b] {
        while limbs.last() == Some(&0) {
            limbs.pop();
        }
    }
}
