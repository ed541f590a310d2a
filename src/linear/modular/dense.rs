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

/// For more vectors, adding up the matrices first costs less than a product by each. It changes only speed.
const MOST_UNFOLDED: usize = 16;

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
    /// The state and the label of each of those.
    full_row_keys: Vec<(u32, u32)>,
    states_with_short_rows: Vec<u32>,
}

impl<'a, L: Lane> Walker<'a, L> {
    fn new(action: &'a Action, arithmetic: Arithmetic<'a>) -> Self {
        let mut full_rows = Vec::new();
        let mut full_row_keys = Vec::new();
        let mut states_with_short_rows = Vec::new();
        for state in 0..action.dimension() as u32 {
            for (label, entries) in action.rows(state) {
                if !is_long(action, entries.len()) {
                    states_with_short_rows.push(state);
                    continue;
                }
                let mut row = vec![L::default(); action.dimension()];
                for (&target, &value) in
                    action.targets[entries.clone()].iter().zip(&action.values[entries])
                {
                    row[target as usize] = L::of(value);
                }
                full_rows.push(row);
                full_row_keys.push((state, label));
            }
        }
        states_with_short_rows.dedup();
        Walker { action, arithmetic, full_rows, full_row_keys, states_with_short_rows }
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
        let Walker { action, full_row_keys: keys, .. } = self;
        self.arithmetic.control.map(states, |&state| {
            let own = keys.partition_point(|key| key.0 < state)
                ..keys.partition_point(|key| key.0 <= state);
            let factors =
                Vec::from_iter(keys[own.clone()].iter().map(|key| L::of(factors[key.1 as usize])));
            let mut sum = [vec![L::default(); action.dimension()]];
            L::multiply_add(&mut sum, &[factors], &self.full_rows[own], self.arithmetic)?;
            Ok(std::mem::take(&mut sum[0]))
        })
    }

    /// `vector` times `kept`, plus its products by the rows that are not full, each times the factor of its label.
    fn by_short_rows(&self, vector: &[L], kept: u64, factors: &[u64]) -> Result<Vec<L>> {
        let action = self.action;
        let modulus = action.modulus;
        self.arithmetic.control.tick(action.targets.len() / 8)?;
        // Sums stay below `bound` + 2^62: a multiple of the prime comes off those that pass it.
        let bound = (1 << 62) / modulus.get() * modulus.get();
        let is_lazy = modulus.get() >> 30 == 0;
        let mut sums =
            Vec::from_iter(vector.iter().map(|&value| modulus.multiply(kept, value.into())));
        for &state in &self.states_with_short_rows {
            let value = vector[state as usize].into();
            for (label, entries) in action.rows(state).filter(|row| !is_long(action, row.1.len())) {
                let factor = modulus.multiply(value, factors[label as usize]);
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
        Ok(sums.into_iter().map(|sum| L::of(modulus.reduce(sum))).collect())
    }

    /// The vectors times one random combination of the identity and the matrices.
    fn step(&self, vectors: &[Vec<L>], random: &mut Residues) -> Result<Vec<Vec<L>>> {
        let Walker { action, arithmetic, .. } = *self;
        let factors = Vec::from_iter((0..action.label_count).map(|_| random.draw()));
        let kept = random.draw();
        let by_short_rows = |vector: &Vec<L>| self.by_short_rows(vector, kept, &factors);
        if vectors.len() > MOST_UNFOLDED {
            let mut products = arithmetic.control.map(vectors, by_short_rows)?;
            let is_used =
                |&state: &u32| vectors.iter().any(|vector| vector[state as usize] != L::default());
            let states = Vec::from_iter((0..action.dimension() as u32).filter(is_used));
            let entries = |vector: &Vec<L>| {
                Vec::from_iter(states.iter().map(|&state| vector[state as usize]))
            };
            let used = Vec::from_iter(vectors.iter().map(entries));
            L::multiply_add(&mut products, &used, &self.folded(&states, &factors)?, arithmetic)?;
            return Ok(products);
        }
        let mut products = vectors.iter().map(by_short_rows).collect::<Result<Vec<_>>>()?;
        if !self.full_rows.is_empty() {
            let coefficients = |vector: &Vec<L>| {
                let coefficient = |&(state, label): &(u32, u32)| {
                    L::of(
                        action
                            .modulus
                            .multiply(vector[state as usize].into(), factors[label as usize]),
                    )
                };
                Vec::from_iter(self.full_row_keys.iter().map(coefficient))
            };
            let coefficients = Vec::from_iter(vectors.iter().map(coefficients));
            L::multiply_add(&mut products, &coefficients, &self.full_rows, arithmetic)?;
        }
        Ok(products)
    }
}
