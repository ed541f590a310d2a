//! The solution of X = A X + B by Gaussian elimination, for a matrix A whose powers converge absolutely.
//!
//! The pivot of a node is 1 less the weight of its loops, and where that is near 1 the difference has no
//! right digit. Grassmann, Taksar and Heyman (1985) avoid it for weights that are not negative: each row
//! keeps its *deficit*, 1 less its sum, and the pivot is that deficit plus the row's other entries. A
//! deficit passes through elimination like a column of B. If none is negative, nothing is subtracted.
//!
//! Nodes go in the order of Markowitz while the rows are sparse. The rest is split in halves, so that
//! the work is in matrix products.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::matrix::{Matrix, Right};
use super::scalar::{Scalar, add_scaled};
use crate::automaton::NONE;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;

/// A deficit below this is what the rounding of weights that add up to 1 leaves.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// Rounding of the weights that moves a pivot by more than this part of it decides the sum.
const DECISIVE: f64 = 1e-7;
/// A pivot whose own rounding error may be this part of it is refused.
const UNSURE: f64 = 1e-4;
/// Elimination turns dense once a row has this part of the remaining nodes. It changes only speed.
const DENSE_FILL: usize = 8;
/// A block of at most so many nodes is eliminated entry by entry.
const SMALL_BLOCK: usize = 16;

/// The columns that follow those of B: the deficit, the sum of the sizes of its terms, and the like sum of
/// those that are mere rounding.
const EXTRA: usize = 3;

/// The weights of a graph, all of whose cycles must converge.
pub struct Cycles<'a, S> {
    /// The number of nodes.
    pub nodes: usize,
    /// Sources, targets and weights, in any order.
    pub edges: &'a [(u32, u32, S)],
    /// The steps after which sparse elimination gives up.
    pub most_work: usize,
}

/// What became of a system.
pub enum Outcome<S> {
    /// Its solution.
    Solved(Matrix<S>),
    /// Its solution once the rows that add up to 1 but for rounding are taken to do so exactly.
    SolvedAsStochastic(Matrix<S>),
    /// The sum over the paths is infinite.
    Diverges,
    /// A pivot had too few right digits.
    IsUnsure,
    /// It was given up at `most_work`.
    IsTooCostly,
}

/// What the pivots of one elimination were like.
#[derive(Default)]
struct Pivots {
    has_signs: bool,
    diverges: bool,
    is_unsure: bool,
    depends_on_rounding: bool,
}

impl Pivots {
    /// The inverse of the pivot of a row with this loop, the other `entries` and these last columns.
    fn inverse<S: Scalar>(&mut self, own: S, entries: f64, extra: &[S]) -> S {
        if self.has_signs {
            return (S::ONE - own).inverse();
        }
        let [deficit, terms, rounding] = [0, 1, 2].map(|column| extra[column].real());
        // Of the two forms, the one with the smaller terms.
        let (pivot, size) = if terms + entries <= 1.0 + own.real() {
            (deficit + entries, terms + entries)
        } else {
            (1.0 - own.real(), 1.0 + own.real())
        };
        if !self.diverges {
            self.depends_on_rounding |=
                rounding > DECISIVE * pivot.abs() || (rounding > 0.0 && pivot <= 0.0);
            self.is_unsure |= pivot > 0.0 && f64::EPSILON * size > UNSURE * pivot;
        }
        self.diverges |= pivot.is_nan() || pivot <= 0.0;
        S::ONE * (1.0 / pivot)
    }
}

impl<S: Scalar> Cycles<'_, S> {
    /// Solves for the `constants` B, which have a row for each node.
    pub fn solve(&self, constants: &Matrix<S>, control: &Control) -> Result<Outcome<S>> {
        let has_signs = self.edges.iter().any(|edge| edge.2 != S::ONE * edge.2.modulus());
        if has_signs {
            let sizes =
                Vec::from_iter(self.edges.iter().map(|&(p, q, weight)| (p, q, weight.modulus())));
            let absolute = Cycles { nodes: self.nodes, edges: &sizes, most_work: self.most_work };
            match absolute.solve(&Matrix::zeros(self.nodes, 1, control)?, control)? {
                Outcome::Solved(_) | Outcome::SolvedAsStochastic(_) => {}
                Outcome::Diverges => return Ok(Outcome::Diverges),
                Outcome::IsUnsure => return Ok(Outcome::IsUnsure),
                Outcome::IsTooCostly => return Ok(Outcome::IsTooCostly),
            }
        }
        let mut deficits = self.deficits();
        if !has_signs && deficits.iter().all(|&deficit| deficit <= ROUNDING) {
            return Ok(Outcome::Diverges);
        }
        let subtracts = !has_signs && deficits.iter().any(|&deficit| deficit < -ROUNDING);
        let mut is_stochastic = false;
        loop {
            let mut pivots = Pivots { has_signs, ..Pivots::default() };
            let Some(solution) = self.eliminate(constants, &deficits, &mut pivots, control)? else {
                return Ok(Outcome::IsTooCostly);
            };
            if pivots.depends_on_rounding {
                deficits
                    .iter_mut()
                    .filter(|deficit| deficit.abs() <= ROUNDING)
                    .for_each(|deficit| *deficit = 0.0);
                is_stochastic = true;
                continue;
            }
            return Ok(if pivots.diverges {
                Outcome::Diverges
            } else if pivots.is_unsure
                || (subtracts && self.is_sensitive(constants, &solution, control)?)
            {
                Outcome::IsUnsure
            } else if is_stochastic {
                Outcome::SolvedAsStochastic(solution)
            } else {
                Outcome::Solved(solution)
            });
        }
    }

    /// Whether the last digits of the weights decide `solution`. Where a deficit is negative, each pivot may lose
    /// a few digits of the one before it, and no single one shows that.
    fn is_sensitive(
        &self,
        constants: &Matrix<S>,
        solution: &Matrix<S>,
        control: &Control,
    ) -> Result<bool> {
        let heavier = |&(p, q, weight): &(u32, u32, S)| (p, q, weight * (1.0 + 4.0 * ROUNDING));
        let edges = &Vec::from_iter(self.edges.iter().map(heavier));
        let shaken = Cycles { nodes: self.nodes, edges, most_work: usize::MAX };
        let mut pivots = Pivots::default();
        let moved = shaken.eliminate(constants, &shaken.deficits(), &mut pivots, control)?;
        let has_moved = |(&old, &new): (&S, &S)| (new - old).size() > 10.0 * UNSURE * old.size();
        Ok(pivots.diverges
            || moved
                .is_some_and(|moved| solution.entries.iter().zip(&moved.entries).any(has_moved)))
    }

    /// For each node, 1 less the sum of its weights, with the error of each step carried along (Knuth's two-sum).
    fn deficits(&self) -> Vec<f64> {
        let mut sums = vec![(1.0f64, 0.0); self.nodes];
        for run in self.edges.chunk_by(|a, b| a.0 == b.0) {
            let (mut sum, mut lost) = sums[run[0].0 as usize];
            for (_, _, weight) in run {
                let term = -weight.real();
                let next = sum + term;
                let kept = next - sum;
                lost += (sum - (next - kept)) + (term - kept);
                sum = next;
            }
            sums[run[0].0 as usize] = (sum, lost);
        }
        sums.into_iter().map(|(sum, lost)| sum + lost).collect()
    }

    fn eliminate(
        &self,
        constants: &Matrix<S>,
        deficits: &[f64],
        pivots: &mut Pivots,
        control: &Control,
    ) -> Result<Option<Matrix<S>>> {
        let width = constants.width;
        let mut sides = Matrix::zeros(self.nodes, width + EXTRA, control)?;
        for (node, &deficit) in deficits.iter().enumerate() {
            let rounding = if deficit.abs() <= ROUNDING { deficit.abs() } else { 0.0 };
            let row = sides.row_mut(node);
            row[..width].copy_from_slice(constants.row(node));
            row[width..].copy_from_slice(&[deficit, deficit.abs(), rounding].map(|x| S::ONE * x));
        }
        if self.edges.len() > self.nodes.pow(2) / DENSE_FILL {
            if self.nodes.saturating_pow(3) / 16 > self.most_work {
                return Ok(None);
            }
            let mut block = Matrix::zeros(self.nodes, self.nodes + sides.width, control)?;
            for &(source, target, weight) in self.edges {
                block.entries[source as usize * block.width + target as usize] += weight;
            }
            for (node, side) in sides.rows().enumerate() {
                block.row_mut(node)[self.nodes..].copy_from_slice(side);
            }
            return Ok(Some(solve_block(block, 0, pivots, control)?.columns(0..width)));
        }
        let mut graph = SparseRows::of(self);
        let Some(order) = graph.eliminate(&mut sides, pivots, self.most_work, control)? else {
            return Ok(None);
        };

        let rest = Vec::from_iter((0..self.nodes).filter(|&node| !graph.is_gone[node]));
        if !rest.is_empty() {
            let mut place = vec![0; self.nodes];
            for (index, &node) in rest.iter().enumerate() {
                place[node] = index;
            }
            let mut block = Matrix::zeros(rest.len(), rest.len() + sides.width, control)?;
            for (index, &node) in rest.iter().enumerate() {
                let row = block.row_mut(index);
                row[index] = graph.loops[node];
                for &(target, weight) in &graph.rows[node] {
                    row[place[target as usize]] = weight;
                }
                row[rest.len()..].copy_from_slice(sides.row(node));
            }
            let solved = solve_block(block, 0, pivots, control)?;
            for (row, &node) in solved.rows().zip(&rest) {
                sides.row_mut(node).copy_from_slice(row);
            }
        }
        let mut solution = sides.columns(0..width);
        let mut sum = vec![S::ZERO; width];
        for &node in order.iter().rev() {
            control.tick(graph.rows[node as usize].len() * width)?;
            sum.copy_from_slice(solution.row(node as usize));
            for &(target, weight) in &graph.rows[node as usize] {
                add_scaled(&mut sum, weight, solution.row(target as usize));
            }
            solution.row_mut(node as usize).copy_from_slice(&sum);
        }
        Ok(Some(solution))
    }
}

/// The matrix A while it is sparse. The row of a node that has gone names only nodes that go later.
struct SparseRows<S> {
    /// Without their loops, in no order.
    rows: Vec<Vec<(u32, S)>>,
    loops: Vec<S>,
    /// The rows that have each column, or had it when they went.
    sources: Vec<Vec<u32>>,
    source_counts: Vec<usize>,
    is_gone: Vec<bool>,
}

impl<S: Scalar> SparseRows<S> {
    fn of(cycles: &Cycles<S>) -> Self {
        // A row that grew from nothing would move three times before its node goes.
        let room = 2 * cycles.edges.len() / cycles.nodes.max(1);
        let mut rows = Vec::from_iter((0..cycles.nodes).map(|_| Vec::with_capacity(room)));
        let mut loops = vec![S::ZERO; cycles.nodes];
        for &(source, target, weight) in cycles.edges {
            if source == target {
                loops[source as usize] += weight;
            } else {
                rows[source as usize].push((target, weight));
            }
        }
        let mut sources = Vec::from_iter((0..cycles.nodes).map(|_| Vec::with_capacity(room)));
        for (row, source) in rows.iter_mut().zip(0..) {
            crate::collections::sort_by_number(row, |entry| entry.0);
            row.dedup_by(|next, kept| {
                if next.0 == kept.0 {
                    kept.1 += next.1;
                }
                next.0 == kept.0
            });
            for &(target, _) in row.iter() {
                sources[target as usize].push(source);
            }
        }
        let source_counts = sources.iter().map(Vec::len).collect();
        SparseRows { rows, loops, sources, source_counts, is_gone: vec![false; cycles.nodes] }
    }

    fn fill_in(&self, node: u32) -> usize {
        self.source_counts[node as usize] * self.rows[node as usize].len()
    }

    /// Eliminates nodes while that is cheaper than dense work, and returns them in that order.
    fn eliminate(
        &mut self,
        sides: &mut Matrix<S>,
        pivots: &mut Pivots,
        most_work: usize,
        control: &Control,
    ) -> Result<Option<Vec<u32>>> {
        let nodes = self.rows.len();
        let mut queue = BinaryHeap::from_iter(
            (0..nodes as u32).map(|node| Reverse((self.fill_in(node), node))),
        );
        let mut queued_cost = Vec::from_iter((0..nodes as u32).map(|node| self.fill_in(node)));
        let mut places = vec![NONE; nodes];
        let mut order = Vec::new();
        let mut work = 0;
        while let Some(Reverse((cost, node))) = queue.pop() {
            if self.is_gone[node as usize] || cost != queued_cost[node as usize] {
                continue;
            }
            // A cost that has risen is noticed only now, which saves most of the queueing.
            if self.fill_in(node) > cost {
                queued_cost[node as usize] = self.fill_in(node);
                queue.push(Reverse((self.fill_in(node), node)));
                continue;
            }
            let left = nodes - order.len();
            if cost > (left / DENSE_FILL).pow(2) {
                return Ok((work + left.saturating_pow(3) / 16 <= most_work).then_some(order));
            }
            work += 3 * cost;
            if work > most_work {
                return Ok(None);
            }
            control.tick(3 * cost + sides.width * self.source_counts[node as usize])?;
            control.check(Limit::MatrixEntries, cost)?;
            let sources = self.remove(node, sides, pivots, &mut places);
            order.push(node);
            for neighbour in
                sources.into_iter().chain(self.rows[node as usize].iter().map(|entry| entry.0))
            {
                if !self.is_gone[neighbour as usize]
                    && self.fill_in(neighbour) < queued_cost[neighbour as usize]
                {
                    queued_cost[neighbour as usize] = self.fill_in(neighbour);
                    queue.push(Reverse((self.fill_in(neighbour), neighbour)));
                }
            }
        }
        Ok(Some(order))
    }

    /// Divides the row of `node` by its pivot, and puts it in place of `node` in the rows that it returns.
    fn remove(
        &mut self,
        node: u32,
        sides: &mut Matrix<S>,
        pivots: &mut Pivots,
        places: &mut [u32],
    ) -> Vec<u32> {
        let mut row = std::mem::take(&mut self.rows[node as usize]);
        let side = sides.row_mut(node as usize);
        let entries = row.iter().map(|entry| entry.1.real()).sum();
        let inverse =
            pivots.inverse(self.loops[node as usize], entries, &side[side.len() - EXTRA..]);
        side.iter_mut().for_each(|entry| *entry = *entry * inverse);
        let side = SmallVec::<[S; 8]>::from_slice(side);
        for ((target, weight), place) in row.iter_mut().zip(0..) {
            *weight = *weight * inverse;
            places[*target as usize] = place;
            self.source_counts[*target as usize] -= 1;
        }
        self.is_gone[node as usize] = true;

        let sources = std::mem::take(&mut self.sources[node as usize]);
        // A last entry of zero stands for the columns that the row lacks.
        let absent = row.len() as u32;
        row.push((NONE, S::ZERO));
        // For each entry of the row, the last source that had its column.
        let mut last_met = SmallVec::<[u32; 32]>::from_elem(NONE, row.len());
        let last_met = &mut last_met[..];
        for &source in sources.iter().filter(|&&source| !self.is_gone[source as usize]) {
            let own = &mut self.rows[source as usize];
            let Some(index) = own.iter().position(|entry| entry.0 == node) else { continue };
            let (_, factor) = own.swap_remove(index);
            // Whether the row has a column cannot be predicted, so no branch asks.
            for (target, weight) in own.iter_mut() {
                let place = places[*target as usize].min(absent) as usize;
                *weight += factor * row[place].1;
                last_met[place] = source;
            }
            for (&(target, weight), _) in row[..absent as usize]
                .iter()
                .zip(&last_met[..])
                .filter(|(_, last)| **last != source)
            {
                if target == source {
                    self.loops[source as usize] += factor * weight;
                } else {
                    own.push((target, factor * weight));
                    self.sources[target as usize].push(source);
                    self.source_counts[target as usize] += 1;
                }
            }
            add_scaled(sides.row_mut(source as usize), factor, &side);
        }
        row.pop();
        for &(target, _) in &row {
            places[target as usize] = NONE;
        }
        self.rows[node as usize] = row;
        sources
    }
}

/// Solves the rows [A | C | B] of some `nodes` for [C | B]. The columns C, none at first, are those of the
/// other nodes of the component, so that a pivot sees the whole of its row.
fn solve_block<S: Scalar>(
    mut block: Matrix<S>,
    other_nodes: usize,
    pivots: &mut Pivots,
    control: &Control,
) -> Result<Matrix<S>> {
    let nodes = block.height();
    let width = block.width;
    if nodes <= SMALL_BLOCK {
        control.tick(nodes * nodes * width / 8)?;
        for node in 0..nodes {
            let row = block.row_mut(node);
            let entries = row[node + 1..nodes + other_nodes].iter().map(|entry| entry.real()).sum();
            let inverse = pivots.inverse(row[node], entries, &row[width - EXTRA..]);
            let row = Vec::from_iter(row[node + 1..].iter().map(|&entry| entry * inverse));
            for other in 0..nodes {
                let (factor, rest) = block.row_mut(other)[node..].split_at_mut(1);
                if other == node {
                    rest.copy_from_slice(&row);
                } else {
                    add_scaled(rest, factor[0], &row);
                }
            }
        }
        return Ok(block.columns(nodes..width));
    }
    let half = nodes / 2;
    let lower = Matrix { entries: block.entries.split_off(half * width), width };
    let upper = solve_block(block, nodes - half + other_nodes, pivots, control)?;
    let mut reduced = lower.columns(half..width);
    reduced.add_product(1.0, &lower.columns(0..half), &upper, Right::Plain, control)?;
    let lower = solve_block(reduced, other_nodes, pivots, control)?;
    let mut solution = upper.columns(nodes - half..upper.width);
    solution.add_product(1.0, &upper.columns(0..nodes - half), &lower, Right::Plain, control)?;
    solution.append(&lower.entries, control)?;
    Ok(solution)
}

/// The solution of x = A x + b for any A, by elimination with partial pivoting. Each row of `system` is
/// that of A, then the entry of b. `None` if there is no one solution.
pub fn solve_by_pivoting(mut system: Matrix<f64>, control: &Control) -> Result<Option<Vec<f64>>> {
    let size = system.height();
    for node in 0..size {
        system.row_mut(node)[node] -= 1.0;
    }
    let mut rows = Vec::from_iter(system.rows().map(<[f64]>::to_vec));
    for column in 0..size {
        control.tick(size * size / 8)?;
        let best =
            (column..size).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()));
        rows.swap(column, best.unwrap_or(column));
        let pivot_row =
            Vec::from_iter(rows[column].iter().map(|entry| entry / rows[column][column]));
        for row in &mut rows {
            let factor = -row[column];
            add_scaled(row, factor, &pivot_row);
        }
        rows[column] = pivot_row;
    }
    let solution = Vec::from_iter(rows.iter().map(|row| -row[size]));
    Ok(solution.iter().all(|entry| entry.is_finite()).then_some(solution))
}
