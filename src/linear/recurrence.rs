//! The generating function of a sequence of integers, and where its poles lie.

use super::modular::primes;
use crate::control::Control;
use crate::error::Result;
use crate::invalid;
use crate::limits::Limit;
use crate::number::{Integer, Modulus, Rational};

/// The numerator and denominator in lowest terms, lowest degree first, of a series with these
/// `terms`. They must be at least twice as many as the order of its recurrence.
pub fn generating_function(terms: &[Integer], control: &Control) -> Result<[Vec<Integer>; 2]> {
    // The denominator has integer coefficients (Fatou). An unlucky prime gives a shorter one.
    let mut denominator = Vec::<Integer>::new();
    let mut product = Integer::ONE;
    for modulus in primes() {
        control.tick(terms.iter().map(|term| term.bits() / 64).sum())?;
        let residues = Vec::from_iter(terms.iter().map(|term| modulus.of_integer(term)));
        let found = shortest_recurrence(&residues, modulus, control)?;
        if found.len() < denominator.len() {
            continue;
        } else if found.len() > denominator.len() {
            denominator = vec![Integer::ZERO; found.len()];
            product = Integer::ONE;
        }
        let prime = modulus.get() as i64;
        let inverse = modulus.inverse(modulus.of_integer(&product));
        let mut is_stable = true;
        for (known, residue) in denominator.iter_mut().zip(found) {
            let missing = modulus.add(residue, modulus.negate(modulus.of_integer(known)));
            let step = modulus.multiply(missing, inverse) as i64;
            known.add_product(
                &product,
                &(if 2 * step > prime { step - prime } else { step }).into(),
            );
            is_stable &= step == 0;
        }
        product = &product * &prime.into();
        control.check(Limit::Digits, product.bits() * 3 / 10)?;
        if is_stable {
            let mut numerator = truncated_product(terms, &denominator, control)?;
            if numerator[denominator.len() - 1..].iter().all(Integer::is_zero) {
                for polynomial in [&mut numerator, &mut denominator] {
                    while polynomial.pop_if(|last| last.is_zero()).is_some() {}
                }
                return Ok([numerator, denominator]);
            }
        }
    }
    Err(invalid!("the terms have no short recurrence"))
}

fn truncated_product(terms: &[Integer], by: &[Integer], control: &Control) -> Result<Vec<Integer>> {
    control.map(0..terms.len(), |degree| {
        let mut sum = Integer::ZERO;
        for (factor, term) in by.iter().zip(terms[..=degree].iter().rev()) {
            control.tick(term.bits() / 64 * (1 + factor.bits() / 512))?;
            sum.add_product(factor, term);
        }
        Ok(sum)
    })
}

/// Berlekamp and Massey: the coefficients, from a leading one, and one more than the order.
fn shortest_recurrence(terms: &[u64], modulus: Modulus, control: &Control) -> Result<Vec<u64>> {
    let mut current = vec![1];
    let mut earlier = vec![1];
    let mut order = 0;
    let mut gap = 0;
    let mut earlier_inverse = 1;
    for index in 0..terms.len() {
        control.tick(2 * current.len())?;
        let pairs = current.iter().zip(terms[..=index].iter().rev());
        let error = pairs.fold(0, |sum, (&a, &b)| modulus.add_product(sum, a, b));
        gap += 1;
        if error == 0 {
            continue;
        }
        let factor = modulus.negate(modulus.multiply(error, earlier_inverse));
        let before = current.clone();
        current.resize(current.len().max(earlier.len() + gap), 0);
        for (entry, &other) in current[gap..].iter_mut().zip(&earlier) {
            *entry = modulus.add_product(*entry, factor, other);
        }
        if 2 * order <= index {
            order = index + 1 - order;
            gap = 0;
            earlier = before;
            earlier_inverse = modulus.inverse(error);
        }
    }
    current.resize(order + 1, 0);
    Ok(current)
}

/// Schur and Cohn: whether no root has a modulus of at most one. The constant term is one.
pub fn has_roots_outside_disc(polynomial: &[Rational], control: &Control) -> Result<bool> {
    let mut current = polynomial.to_vec();
    let one = Rational::from(1);
    while let [_, .., last] = current.as_slice() {
        let scale = &one - &(last * last);
        if scale.is_zero() || scale.is_negative() {
            return Ok(false);
        }
        control.check(Limit::Digits, scale.bits() * 3 / 10)?;
        let scale = scale.inverse();
        let pairs = current.iter().zip(current[1..].iter().rev());
        current = control.map(pairs, |(coefficient, mirror)| {
            control.tick((scale.bits() / 64).pow(2))?;
            Ok(&(coefficient - &(last * mirror)) * &scale)
        })?;
    }
    Ok(true)
}
