//! From one echelon basis modulo several primes to a basis of fractions: Chinese remainders,
//! then rational reconstruction with one denominator for the whole matrix.

use super::modular::Echelon;
use crate::automaton::Vector;
use crate::collections::sort_by_number;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::number::{Integer, Modulus};

/// A reconstruction must leave this many bits of the modulus unused, so that few wrong ones
/// reach the exact check.
const SPARE_BITS: usize = 6;

/// An echelon basis known modulo a product of primes.
pub struct Lift {
    residues: Echelon<Integer>,
    product: Integer,
}

impl Lift {
    /// The basis as one prime gives it.
    pub fn new(basis: Echelon<u64>, modulus: Modulus) -> Lift {
        let widen = |row: Vector<u64>| {
            row.into_iter().map(|(column, value)| (column, Integer::Small(value as i64))).collect()
        };
        let residues =
            Echelon { pivots: basis.pivots, rows: basis.rows.into_iter().map(widen).collect() };
        Lift { residues, product: Integer::Small(modulus.get() as i64) }
    }

    /// The pivot columns, which every prime must agree on.
    pub fn pivots(&self) -> &[u32] {
        &self.residues.pivots
    }

    /// Takes in the same basis modulo another prime.
    pub fn add(&mut self, basis: &Echelon<u64>, modulus: Modulus, control: &Control) -> Result<()> {
        let product = &self.product;
        control.check(Limit::Digits, product.bits() * 3 / 20)?;
        let inverse = modulus.inverse(modulus.of_integer(product));
        control.map(self.residues.rows.iter_mut().zip(&basis.rows), |(known, new)| {
            control.tick(known.len() * product.bits() / 64)?;
            let is_known =
                |column: &u32| known.binary_search_by_key(column, |entry| entry.0).is_ok();
            let fresh: Vec<u32> =
                new.iter().map(|entry| entry.0).filter(|column| !is_known(column)).collect();
            known.extend(fresh.into_iter().map(|column| (column, Integer::ZERO)));
            sort_by_number(known, |entry| entry.0);
            let mut new = new.iter().peekable();
            for (column, value) in known {
                let wanted = new.next_if(|entry| entry.0 == *column).map_or(0, |entry| entry.1);
                let step = modulus.multiply(
                    modulus.add(wanted, modulus.negate(modulus.of_integer(value))),
                    inverse,
                );
                value.add_product(product, &Integer::Small(step as i64));
            }
            Ok(())
        })?;
        self.product = product * &Integer::Small(modulus.get() as i64);
        Ok(())
    }

    /// Numerators and their common denominator, or `None` if more primes are needed.
    pub fn reconstruct(&self, control: &Control) -> Result<Option<(Echelon<Integer>, Integer)>> {
        let half_bits = (self.product.bits() - SPARE_BITS) / 2;
        let mut denominator = Integer::ONE;
        for (_, residue) in self.residues.rows.iter().flatten() {
            let Some(factor) =
                self.denominator_of(self.centred(&(residue * &denominator)), half_bits, control)?
            else {
                return Ok(None);
            };
            denominator = &denominator * &factor;
            if denominator.bits() > half_bits {
                return Ok(None);
            }
        }
        let rows = control.map(&self.residues.rows, |row| {
            control.tick(row.len() * self.product.bits())?;
            Ok(row
                .iter()
                .map(|(column, residue)| (*column, self.centred(&(residue * &denominator))))
                .collect())
        })?;
        Ok(Some((Echelon { pivots: self.residues.pivots.clone(), rows }, denominator)))
    }

    fn centred(&self, value: &Integer) -> Integer {
        let remainder = value.div_mod(&self.product).1;
        let below = &remainder - &self.product;
        if below.bits() < remainder.bits() { below } else { remainder }
    }

    /// The denominator of the fraction congruent to `residue` whose parts have at most
    /// `half_bits` bits, by Euclid's algorithm stopped half way (Wang).
    fn denominator_of(
        &self,
        residue: Integer,
        half_bits: usize,
        control: &Control,
    ) -> Result<Option<Integer>> {
        control.tick(half_bits)?;
        if residue.bits() <= half_bits {
            return Ok(Some(Integer::ONE));
        }
        let mut previous = (self.product.clone(), Integer::ZERO);
        let mut current = (residue.abs(), Integer::ONE);
        while current.0.bits() > half_bits {
            control.tick(half_bits / 16)?;
            let (quotient, remainder) = previous.0.div_mod(&current.0);
            let cofactor = &previous.1 - &(&quotient * &current.1);
            previous = std::mem::replace(&mut current, (remainder, cofactor));
        }
        Ok((current.1.bits() <= half_bits).then(|| current.1.abs()))
    }
}
