//! The dense search: blocks of random reachable vectors, eliminated by matrix products.
//!
//! A random vector of the span times a random combination of the matrices is outside the span,
//! except with probability 2/p, unless the span is closed. So there is no queue of candidates
//! and the size of the alphabet drops out. Cost: O(r^2 n + r m) for rank r, n states and m
//! transitions, nearly all in [`Lane::multiply_add`].

use super::dense_basis::DenseBasis;
use super::kernel::MODULUS_BOUND;
use super::lanes::{Arithmetic, Lane};
use super::{Action, Closure, Echelon, Pivots, Residues, Search};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;

/// The most vectors that are eliminated together: enough for a matrix product to run at full speed.
pub(super) const LARGEST_BLOCK: usize = 240;

/// Whether a dense basis is within the limits.
pub(super) fn fits(action: &Action, control: &Control) -> bool {
    let dimension = action.dimension();
    let words = 1 + usize::from(action.modulus.get() >> 32 != 0);
    dimension * dimension / 4 * words <= control.limits.get(Limit::MatrixEntries)
}

/// The cost of one more basis vector, in the time that the sparse search takes for an entry.
pub(super) fn cost_per_vector(action: &Action, rank: usize) -> usize {
    let dimension = action.dimension();
    let products = match action.modulus.get() {
        ..MODULUS_BOUND => 1,
        MODULUS_BOUND..0x1_0000_0000 => 2,
        _ => 4,
    };
    // The blocks grow with the rank: count them at no less than a quarter of the dimension.
    products * rank.max(dimension / 4) * (dimension - rank) / 40
        + action.targets.len() / 4
        + 16 * dimension
}

/// Whether the matrices themselves are so full that no sparse stage could last.
pub(super) fn has_full_matrices(action: &Action) -> bool {
    let dimension = action.dimension();
    dimension >= 32
        && (0..dimension as u32)
            .flat_map(|state| action.rows(state))
            .filter(|row| is_long(action, row.1.len()))
            .count()
            > dimension / 2
}

fn is_long(action: &Action, length: usize) -> bool {
    5 * length > action.dimension()
}

/// Completes `start`, a basis of reachable vectors that holds the initial one.
pub(super) fn finish(
    action: &Action,
    start: Echelon<u64>,
    search: &Search,
    random: &mut Residues,
    control: &Control,
) -> Result<Closure> {
    let arithmetic = Arithmetic { modulus: action.modulus, kernel: search.kernel, control };
    if action.modulus.get() >> 32 == 0 {
        Walker::<u32>::new(action, arithmetic).finish(start, search, random)
    } else {
        Walker::<u64>::new(action, arithmetic).finish(start, search, random)
    }
}

/// Draws reachable vectors.
struct Walker<'a, L> {
    action: &'a Action,
    arithmetic: Arithmetic<'a>,
    /// The rows that are long enough to be worth storing in full, in the order of all rows.
    full_rows: Vec<Vec<L>>,
}

impl<'a, L: Lane> Walker<'a, L> {
    fn new(action: &'a Action, arithmetic: Arithmetic<'a>) -> Self {
        let rows = (0..action.dimension() as u32).flat_map(|state| action.rows(state));
        let full_rows =
            rows.filter(|(_, entries)| is_long(action, entries.len())).map(|(_, entries)| {
                let mut row = vec![L::default(); action.dimension()];
                for entry in entries {
                    row[action.targets[entry] as usize] = L::of(action.values[entry]);
                }
                row
            });
        Walker { action, arithmetic, full_rows: full_rows.collect() }
    }

    fn finish(
        &self,
        start: Echelon<u64>,
        search: &Search,
        random: &mut Residues,
    ) -> Result<Closure> {
        let action = self.action;
        let modulus = self.action.modulus;
        let mut basis = DenseBasis::<L>::new(action.dimension(), start, self.arithmetic)?;
        // Enough fruitless blocks in a row for a chance of about 2^-24 that the span is not closed.
        let patience = 56usize.div_ceil((2 * modulus.get().ilog2() as usize).max(3) - 2).max(1);
        let mut fruitless = 0;
        let mut block_size = 16;
        // A chain, where each vector comes from the one before, finds depth but reads the matrices
        // for each. The newest rows of the basis take one product, and serve while that gives enough.
        let may_spread = search.pivots != Pivots::Documented
            && action.label_count > 1
            && has_full_matrices(action);
        let mut spreads = may_spread;
        while fruitless < patience && !basis.free.is_empty() {
            let rank = basis.pivots.len();
            let size = block_size.min(basis.free.len());
            let mut block = if spreads {
                self.step(&basis.newest(size), random)?
            } else {
                let factors = Vec::from_iter((0..rank).map(|_| L::of(random.draw())));
                self.step(&[basis.combination(factors)?], random)?
            };
            for last in 0..if spreads { 0 } else { size - 1 } {
                block.extend(self.step(&block[last..], random)?);
            }
            let output = |row: &Vec<L>| {
                row.iter()
                    .zip(&action.finals)
                    .fold(0, |sum, (&x, &y)| modulus.add_product(sum, x.into(), y))
            };
            if search.stop_at_witness && block.iter().any(|row| output(row) != 0) {
                return Ok(Closure::Witness);
            }
            let offered = block.len();
            basis.absorb(block, &|column| search.rank_of(column))?;
            let taken = basis.pivots.len() - rank;
            fruitless = if taken == 0 { fruitless + usize::from(!spreads) } else { 0 };
            let largest = if spreads {
                LARGEST_BLOCK
            } else {
                (basis.pivots.len() / 8).clamp(24, LARGEST_BLOCK)
            };
            block_size = if 2 * taken > offered { (2 * block_size).min(largest) } else { 4 };
            spreads =
                if 2 * taken > offered { spreads } else { may_spread && !spreads && taken > 0 };
        }
        Ok(Closure::Span(basis.into_echelon()))
    }

    /// The full rows of each of the `states`, each times the factor of its label, as one row.
    fn folded(&self, states: &[u32], factors: &[u64]) -> Result<Vec<Vec<L>>> {
        let action = self.action;
        let mut rest = self.full_rows.as_slice();
        let of_states = Vec::from_iter((0..action.dimension() as u32).map(|state| {
            let long = action.rows(state).filter(|(_, entries)| is_long(action, entries.len()));
            let factors = Vec::from_iter(long.map(|(label, _)| L::of(factors[label as usize])));
            (rest.split_off(..factors.len()).unwrap_or_default(), factors)
        }));
        self.arithmetic.control.map(states, |&state| {
            let (rows, factors) = &of_states[state as usize];
            let mut sum = [vec![L::default(); action.dimension()]];
            L::multiply_add(&mut sum, std::slice::from_ref(factors), rows, self.arithmetic)?;
            Ok(std::mem::take(&mut sum[0]))
        })
    }

    /// The vectors times one random combination of the identity and the matrices.
    fn step(&self, vectors: &[Vec<L>], random: &mut Residues) -> Result<Vec<Vec<L>>> {
        let action = self.action;
        let modulus = self.action.modulus;
        let mut products = Vec::new();
        let mut of_full_rows = Vec::new();
        let factors = Vec::from_iter((0..action.label_count).map(|_| random.draw()));
        let kept = random.draw();
        // Sums stay below `bound` + 2^62: a multiple of the prime comes off those that pass it.
        let bound = (1 << 62) / modulus.get() * modulus.get();
        let is_lazy = modulus.get() >> 30 == 0;
        for vector in vectors {
            self.arithmetic.control.tick(action.targets.len() / 8)?;
            let mut long = Vec::with_capacity(self.full_rows.len());
            let mut sums =
                Vec::from_iter(vector.iter().map(|&value| modulus.multiply(kept, value.into())));
            for (&value, state) in vector.iter().zip(0..) {
                for (label, entries) in action.rows(state) {
                    let factor = modulus.multiply(value.into(), factors[label as usize]);
                    if is_long(action, entries.len()) {
                        long.push(L::of(factor));
                        continue;
                    }
                    for (&target, &weight) in
                        action.targets[entries.clone()].iter().zip(&action.values[entries])
                    {
                        let sum = &mut sums[target as usize];
                        if is_lazy {
                            *sum += factor * weight;
                            *sum = (*sum).min(sum.wrapping_sub(bound));
                        } else {
                            *sum = modulus.add_product(*sum, factor, weight);
                        }
                    }
                }
            }
            products.push(Vec::from_iter(sums.into_iter().map(|sum| L::of(modulus.reduce(sum)))));
            of_full_rows.push(long);
        }
        if vectors.len() > 16 {
            let is_used =
                |&state: &u32| vectors.iter().any(|vector| vector[state as usize] != L::default());
            let states = Vec::from_iter((0..action.dimension() as u32).filter(is_used));
            let entries = |vector: &Vec<L>| {
                Vec::from_iter(states.iter().map(|&state| vector[state as usize]))
            };
            let used = Vec::from_iter(vectors.iter().map(entries));
            L::multiply_add(
                &mut products,
                &used,
                &self.folded(&states, &factors)?,
                self.arithmetic,
            )?;
        } else if !self.full_rows.is_empty() {
            L::multiply_add(&mut products, &of_full_rows, &self.full_rows, self.arithmetic)?;
        }
        Ok(products)
    }
}
