//! The sums inside one component of `r`, `c` or `log`, by linear algebra on plain doubles.
//! Cost: O(m) for each sweep where the component mixes fast, and at worst that of elimination, O(n^3).

use super::Edge;
use super::edges::divergence;
use super::gauss_seidel::Rows;
use crate::automaton::Vector;
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::linear::floating::{Cycles, Matrix, Outcome, Scalar};
use crate::number::Number;
use crate::weight::{Semiring, Structure, Weight, Weightset};
use crate::{failure, on_doubles};

/// For each node of a component, the sums over the paths that leave the component at once.
pub(super) type DirectSums<'a> = &'a [&'a [(u32, Weight)]];

/// A graph that mixes fast settles in the first number of sweeps, and would fill in if it were
/// eliminated. One that does not is eliminated, unless that takes more than the second number would.
/// From the third number of nodes on, that is worth finding out. They change the last digits of a sum.
const FIRST_SWEEPS: usize = 120;
const MOST_SWEEPS: usize = 3000;
const LEAST_ITERATED: usize = 200;

/// The sums of the nodes, or `None` where the weights or their range call for the general method.
pub(super) fn solve(
    ws: &Weightset,
    edges: &[Edge],
    direct: DirectSums,
    control: &Control,
) -> Result<Option<Vec<Vector<Weight>>>> {
    let facts = ws.facts();
    let mut exits = Vec::from_iter(direct.iter().flat_map(|row| row.iter().map(|entry| entry.0)));
    exits.sort_unstable();
    exits.dedup();
    if facts.structure == Structure::Floating {
        return on_doubles!(ws, of_numbers(edges, direct, &exits, control));
    }
    if !facts.are_summed_costs() {
        return Ok(None);
    }

    // Each sum is taken relative to the cost of a good path, so that exponentials stay in range.
    let cost = |weight: &Weight| ws.to_number(weight).float().unwrap_or(f64::NAN);
    let ends = direct
        .iter()
        .map(|row| row.iter().map(|entry| cost(&entry.1)).fold(f64::INFINITY, f64::min));
    let costs =
        Vec::from_iter(edges.iter().map(|edge| (edge.source, edge.target, cost(&edge.weight))));
    let bases = rough_costs(&costs, ends.collect(), control)?;
    let relative = |(p, q, cost): (u32, u32, f64)| {
        (p, q, (bases[p as usize] - bases[q as usize] - cost).exp())
    };
    let constants =
        constants(direct, &exits, &|node, weight| (bases[node] - cost(weight)).exp(), control)?;
    let Some(sums) =
        solve_system(&Vec::from_iter(costs.into_iter().map(relative)), &constants, control)?
    else {
        return Ok(None);
    };
    if sums.entries.iter().any(|sum| !sum.is_normal()) {
        return Ok(None);
    }
    let row = |(row, base): (&[f64], &f64)| {
        // Most rows have one entry, and `collect` would make room for four.
        let mut entries = Vec::with_capacity(exits.len());
        for (&exit, sum) in exits.iter().zip(row) {
            entries.push((exit, ws.weight_of(&Number::Float(base - sum.ln()))?));
        }
        Ok(entries)
    };
    sums.rows().zip(&bases).map(row).collect::<Result<_>>().map(Some)
}

/// Costs within a few units of the least to an exit. If none is far from the others, they are all equal, which
/// keeps the rows of a stochastic matrix adding up to 1.
fn rough_costs(
    edges: &[(u32, u32, f64)],
    mut costs: Vec<f64>,
    control: &Control,
) -> Result<Vec<f64>> {
    for sweep in 0..MOST_SWEEPS {
        let mut gain = 0.0f64;
        for index in 0..edges.len() {
            let (source, target, cost) =
                edges[if sweep % 2 == 0 { edges.len() - 1 - index } else { index }];
            let through = cost + costs[target as usize];
            gain = gain.max(costs[source as usize] - through);
            costs[source as usize] = costs[source as usize].min(through);
        }
        control.tick(edges.len())?;
        if gain < 8.0 {
            break;
        }
    }
    let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
    if least.is_infinite() || costs.iter().all(|cost| cost - least < 650.0) {
        costs.fill(if least.is_finite() { least } else { 0.0 });
    }
    Ok(costs)
}

/// The direct sums as a matrix, with a column for each of the `exits`.
fn constants<S: Scalar>(
    direct: DirectSums,
    exits: &[u32],
    value: &dyn Fn(usize, &Weight) -> S,
    control: &Control,
) -> Result<Matrix<S>> {
    let mut matrix = Matrix::zeros(direct.len(), exits.len().max(1), control)?;
    for (node, row) in direct.iter().enumerate() {
        for (exit, weight) in *row {
            matrix.row_mut(node)[exits.partition_point(|other| other < exit)] = value(node, weight);
        }
    }
    Ok(matrix)
}

fn of_numbers<S: Scalar>(
    edges: &[Edge],
    direct: DirectSums,
    exits: &[u32],
    control: &Control,
) -> Result<Option<Vec<Vector<Weight>>>> {
    let edges =
        Vec::from_iter(edges.iter().map(|edge| (edge.source, edge.target, S::of(&edge.weight))));
    let constants = constants(direct, exits, &|_, weight| S::of(weight), control)?;
    let Some(sums) = solve_system(&edges, &constants, control)? else { return Ok(None) };
    // In a component, every node reaches every exit: a sum of zero has cancelled, or else underflowed.
    let is_unsigned = |weight: &S| *weight == S::ONE * weight.modulus();
    let cannot_cancel = edges.iter().map(|edge| &edge.2).chain(&constants.entries).all(is_unsigned);
    let has_underflowed =
        |sum: &S| sum.size() < f64::MIN_POSITIVE && (cannot_cancel || *sum != S::ZERO);
    if !exits.is_empty() && sums.entries.iter().any(has_underflowed) {
        Control::note_underflow();
    }
    let row = |row: &[S]| exits.iter().copied().zip(row.iter().map(|sum| sum.weight())).collect();
    Ok(Some(sums.rows().map(row).collect()))
}

/// The solution of X = A X + B, where A has these `edges`. `None` if a sum, or a step towards it, is
/// beyond the range of doubles.
pub(super) fn solve_system<S: Scalar>(
    edges: &[(u32, u32, S)],
    constants: &Matrix<S>,
    control: &Control,
) -> Result<Option<Matrix<S>>> {
    let nodes = constants.height();
    let is_real = |weight: &S| S::IS_REAL || *weight == S::ONE * weight.real();
    let may_iterate = nodes >= LEAST_ITERATED
        && constants.width == 1
        && edges.iter().map(|edge| &edge.2).chain(&constants.entries).all(is_real)
        && control.takes(FastPath::GaussSeidel);
    let mut outcome = Outcome::IsTooCostly;
    if may_iterate {
        let rows = Rows::new(nodes, edges, control)?;
        let exits = Vec::from_iter(constants.entries.iter().map(|weight| weight.real()));
        let first_sweeps = if rows.is_wide() { 0 } else { FIRST_SWEEPS };
        for sweeps in [first_sweeps, MOST_SWEEPS] {
            if let Some(sums) = rows.iterate(&exits, sweeps, control)? {
                return Ok(Some(Matrix {
                    entries: sums.into_iter().map(|sum| S::ONE * sum).collect(),
                    width: 1,
                }));
            }
            if sweeps == first_sweeps {
                outcome = Cycles { nodes, edges, most_work: MOST_SWEEPS * edges.len() }
                    .solve(constants, control)?;
            }
            if !matches!(outcome, Outcome::IsTooCostly) {
                break;
            }
        }
    }
    if let Outcome::IsTooCostly = outcome {
        outcome = Cycles { nodes, edges, most_work: usize::MAX }.solve(constants, control)?;
    }
    let sums = match outcome {
        Outcome::Solved(sums) => sums,
        Outcome::SolvedAsStochastic(sums) => {
            control.warn(
                "this sum over paths hangs on the last digit of the weights, as the paths are so long; the weights \
                 that leave a state and add up to 1 but for rounding were taken to add up to 1 exactly. The \
                 weightset q is exact"
                    .to_owned(),
            );
            sums
        }
        // A chain of large weights may overflow into what looks like a loop above 1.
        Outcome::Diverges if edges.iter().any(|edge| edge.2.size() > 1.0) => return Ok(None),
        Outcome::Diverges => return Err(divergence()),
        Outcome::IsUnsure | Outcome::IsTooCostly => {
            return Err(failure!(
                NoStar,
                "the weights of its turns add up to 1 up to rounding, so doubles give no right digit of its star; the weightset q is exact"
            ));
        }
    };
    Ok(sums.entries.iter().all(|sum| sum.size().is_finite()).then_some(sums))
}
