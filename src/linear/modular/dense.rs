//! The dense search: blocks of random reachable vectors, eliminated by matrix products.
//!
//! A random vector of the span times a random combination of the matrices is outside the span,
//! except with probability 2/p, unless the span is closed. So there is no queue of candidates
//! and the size of the alphabet drops out. Cost: O(r^2 n + r m) for rank r, n states and m
//! transitions, nearly all in [`Kernel::multiply_add`].

use super::kernel::Kernel;
use super::{Action, Closure, Echelon, Residues, Search};
use crate::automaton::NONE;
use crate::control::Control;
use crate::error::Result;
use crate::limits::filled;
use crate::number::Modulus;

type Row = Vec<u32>;

/// The cost of one more basis vector, in the time that the sparse search takes for an entry.
pub(super) fn cost_per_vector(action: &Action, rank: usize) -> usize {
    let dimension = action.dimension();
    // The blocks grow with the rank: count them at no less than a quarter of the dimension.
    rank.max(dimension / 4) * (dimension - rank) / 40 + action.targets.len() / 4 + 16 * dimension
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
    let mut basis = DenseBasis::new(action.dimension(), start, arithmetic)?;
    let walker = Walker::new(action, search.kernel);
    // Enough fruitless blocks in a row for a chance of about 2^-24 that the span is not closed.
    let patience = 56usize.div_ceil((2 * action.modulus.get().ilog2() as usize).max(3) - 2).max(1);
    let (mut fruitless, mut block_size) = (0, 16);
    while fruitless < patience && !basis.free.is_empty() {
        let block = walker.walk(
            basis.random_vector(random)?,
            block_size.min(basis.free.len()),
            random,
            control,
        )?;
        let output = |row: &Row| {
            row.iter()
                .zip(&action.finals)
                .fold(0, |sum, (&x, &y)| action.modulus.add_product(sum, x.into(), y))
        };
        if search.stop_at_witness && block.iter().any(|row| output(row) != 0) {
            return Ok(Closure::Witness);
        }
        let (offered, taken) = (block.len(), basis.absorb(block, search.preferred)?);
        fruitless = if taken == 0 { fruitless + 1 } else { 0 };
        block_size = if 2 * taken > offered {
            (2 * block_size).min((basis.pivots.len() / 8).clamp(24, 240))
        } else {
            4
        };
        control.report(basis.pivots.len());
    }
    Ok(Closure::Span(basis.into_echelon()))
}

/// Draws reachable vectors, each from the one before.
struct Walker<'a> {
    action: &'a Action,
    kernel: Kernel,
    /// The rows that are long enough to be worth storing in full, in the order of all rows.
    full_rows: Vec<Row>,
}

impl<'a> Walker<'a> {
    fn is_long(action: &Action, length: usize) -> bool {
        5 * length > action.dimension()
    }

    fn new(action: &'a Action, kernel: Kernel) -> Self {
        let rows = (0..action.dimension() as u32).flat_map(|state| action.rows(state));
        let long = rows.filter(|(_, entries)| Walker::is_long(action, entries.len()));
        let full_rows = long.map(|(_, entries)| {
            let mut row = vec![0; action.dimension()];
            entries.for_each(|entry| {
                row[action.targets[entry] as usize] = action.values[entry] as u32
            });
            row
        });
        Walker { action, kernel, full_rows: full_rows.collect() }
    }

    fn walk(
        &self,
        start: Row,
        count: usize,
        random: &mut Residues,
        control: &Control,
    ) -> Result<Vec<Row>> {
        let mut block: Vec<Row> = Vec::with_capacity(count);
        for _ in 0..count {
            control.tick(self.action.targets.len())?;
            block.push(self.step(block.last().unwrap_or(&start), random));
        }
        Ok(block)
    }

    /// `vector` times a random combination of the identity and the matrices.
    fn step(&self, vector: &[u32], random: &mut Residues) -> Row {
        let (action, modulus) = (self.action, self.action.modulus);
        let factors: Vec<u64> = (0..action.label_count).map(|_| random.draw()).collect();
        let kept = random.draw();
        let mut sums: Vec<u64> = vector.iter().map(|&value| kept * u64::from(value)).collect();
        // Sums stay below `bound` + 2^62: a multiple of the prime comes off those that pass it.
        let bound = (1 << 62) / modulus.get() * modulus.get();
        let mut full_rows = self.full_rows.iter().enumerate();
        for (state, &value) in vector.iter().enumerate() {
            for (label, entries) in action.rows(state as u32) {
                let factor = modulus.multiply(value.into(), factors[label as usize]);
                if Walker::is_long(action, entries.len())
                    && let Some((index, row)) = full_rows.next()
                {
                    self.kernel.add_scaled(&mut sums, factor as u32, row);
                    if index % 64 == 63 {
                        sums.iter_mut().for_each(|sum| *sum = modulus.reduce(*sum));
                    }
                    continue;
                }
                for (&target, &weight) in
                    action.targets[entries.clone()].iter().zip(&action.values[entries])
                {
                    let sum = sums[target as usize] + factor * weight;
                    sums[target as usize] = sum.min(sum.wrapping_sub(bound));
                }
            }
        }
        sums.into_iter().map(|sum| modulus.reduce(sum) as u32).collect()
    }
}

#[derive(Clone, Copy)]
struct Arithmetic<'a> {
    modulus: Modulus,
    kernel: Kernel,
    control: &'a Control,
}

impl Arithmetic<'_> {
    /// The opposites of the entries of `rows` in `columns`.
    fn opposites(&self, rows: &[Row], columns: &[u32]) -> Vec<Row> {
        let opposite =
            |row: &Row, column: u32| self.modulus.negate(row[column as usize].into()) as u32;
        rows.iter()
            .map(|row| columns.iter().map(|&column| opposite(row, column)).collect())
            .collect()
    }

    /// Clears `pivots` in `rows` with `by`, which is in reduced echelon form on them.
    fn clear(&self, rows: &mut [Row], by: &[Row], pivots: &[u32]) -> Result<()> {
        let factors = self.opposites(rows, pivots);
        self.kernel.multiply_add(rows, &factors, by, self.modulus, self.control)
    }

    /// The reduced echelon form of a block, by halves, with its pivots.
    fn echelon(&self, mut rows: Vec<Row>, wanted: &[bool]) -> Result<(Vec<Row>, Vec<u32>)> {
        if let [row] = rows.as_mut_slice() {
            let support = || (0..row.len()).filter(|&column| row[column] != 0);
            let Some(pivot) = support().find(|&column| wanted[column]).or_else(|| support().next())
            else {
                return Ok((Vec::new(), Vec::new()));
            };
            let scale = self.modulus.inverse(row[pivot].into());
            row.iter_mut()
                .for_each(|value| *value = self.modulus.multiply((*value).into(), scale) as u32);
            return Ok((rows, vec![pivot as u32]));
        }
        let mut bottom = rows.split_off(rows.len() / 2);
        let (mut top, mut pivots) = self.echelon(rows, wanted)?;
        self.clear(&mut bottom, &top, &pivots)?;
        let (bottom, more_pivots) = self.echelon(bottom, wanted)?;
        self.clear(&mut top, &bottom, &more_pivots)?;
        top.extend(bottom);
        pivots.extend(more_pivots);
        Ok((top, pivots))
    }
}

/// A reduced echelon basis, stored on the columns that are not pivots.
struct DenseBasis<'a> {
    pivots: Vec<u32>,
    free: Vec<u32>,
    rows: Vec<Row>,
    arithmetic: Arithmetic<'a>,
}

impl<'a> DenseBasis<'a> {
    fn new(dimension: usize, start: Echelon<u64>, arithmetic: Arithmetic<'a>) -> Result<Self> {
        let free: Vec<u32> = (0..dimension as u32)
            .filter(|column| start.pivots.binary_search(column).is_err())
            .collect();
        let mut place = vec![NONE; dimension];
        free.iter().zip(0..).for_each(|(&column, index)| place[column as usize] = index);
        let spread = |sparse: Vec<(u32, u64)>| {
            arithmetic.control.tick(free.len())?;
            let mut row = filled(0, free.len())?;
            sparse
                .into_iter()
                .for_each(|(column, value)| row[place[column as usize] as usize] = value as u32);
            Ok(row)
        };
        let rows = start.rows.into_iter().map(spread).collect::<Result<_>>()?;
        Ok(DenseBasis { pivots: start.pivots, free, rows, arithmetic })
    }

    fn random_vector(&self, random: &mut Residues) -> Result<Row> {
        let Arithmetic { modulus, kernel, control } = self.arithmetic;
        let mut vector = vec![0; self.pivots.len() + self.free.len()];
        let mut sums = vec![0; self.free.len()];
        for (pivots, rows) in self.pivots.chunks(128).zip(self.rows.chunks(128)) {
            control.tick(rows.len() * sums.len())?;
            for (&pivot, row) in pivots.iter().zip(rows) {
                vector[pivot as usize] = random.draw() as u32;
                kernel.add_scaled(&mut sums, vector[pivot as usize], row);
            }
            sums.iter_mut().for_each(|sum| *sum = modulus.reduce(*sum));
        }
        self.free.iter().zip(sums).for_each(|(&column, sum)| vector[column as usize] = sum as u32);
        Ok(vector)
    }

    /// Adds a block of whole vectors to the span, and returns by how much the rank grew.
    fn absorb(&mut self, block: Vec<Row>, preferred: &[bool]) -> Result<usize> {
        let arithmetic = self.arithmetic;
        let factors = arithmetic.opposites(&block, &self.pivots);
        let on_free =
            |vector: Row| self.free.iter().map(|&column| vector[column as usize]).collect();
        let mut residuals: Vec<Row> = block.into_iter().map(on_free).collect();
        arithmetic.kernel.multiply_add(
            &mut residuals,
            &factors,
            &self.rows,
            arithmetic.modulus,
            arithmetic.control,
        )?;
        let wanted: Vec<bool> = self
            .free
            .iter()
            .map(|&column| preferred.get(column as usize) != Some(&false))
            .collect();
        let (new_rows, mut places) = arithmetic.echelon(residuals, &wanted)?;
        arithmetic.clear(&mut self.rows, &new_rows, &places)?;
        self.rows.extend(new_rows);
        self.pivots.extend(places.iter().map(|&place| self.free[place as usize]));
        places.sort_unstable_by(|a, b| b.cmp(a));
        for row in self.rows.iter_mut().chain([&mut self.free]) {
            arithmetic.control.tick(places.len())?;
            places.iter().for_each(|&place| _ = row.swap_remove(place as usize));
            if row.capacity() > row.len() + row.len() / 4 {
                row.shrink_to_fit();
            }
        }
        Ok(places.len())
    }

    fn into_echelon(self) -> Echelon<u64> {
        let mut order: Vec<usize> = (0..self.free.len()).collect();
        order.sort_unstable_by_key(|&place| self.free[place]);
        let sparse = |row: Row| {
            order
                .iter()
                .filter(|&&place| row[place] != 0)
                .map(|&place| (self.free[place], row[place].into()))
                .collect()
        };
        Echelon::sorted(self.pivots.into_iter().zip(self.rows.into_iter().map(sparse)).collect())
    }
}
