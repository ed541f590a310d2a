//! A left pass by sparse elimination, for a model whose reachable vectors stay sparse.
//!
//! The basis X is in reduced echelon form, so the new states are some of the old ones, and zeros stay
//! zero. Elimination has no bound on its error beforehand, so the residuals X μ - μ' X are measured
//! afterwards. Moved to the rows of the pivots, they are the change of μ that makes the pass exact:
//! the bound of the orthogonal staircase, or else this pass is not used.

use std::collections::{BinaryHeap, VecDeque};

use super::echelon::{Echelon, Entry, Sums, entries_of, largest_entry};
use super::model::Model;
use super::scalar::Scalar;
use super::staircase::Restricted;
use crate::automaton::{NONE, Vector};
use crate::collections::sort_by_number;
use crate::control::Control;
use crate::error::Result;
use crate::number::Float;

/// A sum this small beside its terms is a rounding error.
const CANCELLED: f64 = 1e-12;
/// A residual shorter than this, relative to its weights, waits for the longer ones.
const SHORT: f64 = 1e-2;
/// A residual that has lost this much to cancellation is left to orthogonal steps, on a model of at
/// most so many states. They decide between two methods with one bound.
const DOUBTFUL: f64 = 1e-7;
const MOST_DENSE_STATES: usize = 2000;

/// `None` if the vectors fill in, or if the error is not within `tolerance`.
pub fn restrict_sparsely<S: Scalar>(
    model: &Model<S>,
    tolerance: f64,
    control: &Control,
) -> Result<Option<Restricted<S>>> {
    let Some(basis) = sparse_basis(model, tolerance, control)? else { return Ok(None) };
    if basis.rows.len() == model.states() {
        return Ok(Some(Restricted::Everything));
    }
    let Echelon { pivots, rows, mut sums, .. } = basis;
    let mut rows = Vec::from_iter(pivots.into_iter().zip(rows));
    sort_by_number(&mut rows, |(pivot, _)| *pivot);
    let (pivots, mut basis): (Vec<u32>, Vec<Vector<S>>) = rows.into_iter().unzip();
    let mut numbers = vec![NONE; model.states()];
    for ((&pivot, row), number) in pivots.iter().zip(&mut basis).zip(0..) {
        numbers[pivot as usize] = number;
        row.insert(row.partition_point(|entry| entry.0 < pivot), (pivot, S::ONE));
    }

    let initial = pivots.iter().map(|&pivot| model.initial[pivot as usize]).collect();
    let finals = basis.iter().map(|row| output(row, model, sums.cancelled)).collect();
    let mut result = Model::new(initial, finals, model.labels);
    let mut worst = distance_to_span(&entries_of(&model.initial), &basis, &numbers, &mut sums);
    for (row, source) in basis.iter().zip(0..) {
        for product in sums.products(row, model, control)? {
            worst = worst.max(distance_to_span(&product.entries, &basis, &numbers, &mut sums));
            let arcs = product.entries.iter().map(|x| (numbers[x.index as usize], x.value));
            result.push_run((source, product.label), arcs.filter(|arc| arc.0 != NONE), control)?;
        }
    }
    let part = Restricted::Part { model: result.finish(), pivots: Some(pivots), basis };
    Ok((worst <= tolerance).then_some(part))
}

fn output<S: Scalar>(row: &Vector<S>, model: &Model<S>, cancelled: f64) -> S {
    let terms = row.iter().map(|&(state, entry)| entry * model.finals[state as usize]);
    let (sum, size) = terms.fold((S::ZERO, 0.0), |(sum, size), x| (sum + x, size + x.size()));
    if sum.size() > cancelled * size { sum } else { S::ZERO }
}

/// The norm of `vector` less the combination of `basis` that has its entries in the pivot columns.
fn distance_to_span<S: Scalar>(
    vector: &[Entry<S>],
    basis: &[Vector<S>],
    numbers: &[u32],
    sums: &mut Sums<S>,
) -> f64 {
    for &Entry { index, value, .. } in vector {
        sums.add(index, value, value.size());
        for &(column, entry) in basis.get(numbers[index as usize] as usize).into_iter().flatten() {
            sums.add(column, -(value * entry), (value * entry).size());
        }
    }
    sums.take().iter().map(|entry| entry.value.square()).sum::<f64>().sqrt()
}

fn sparse_basis<S: Scalar>(
    model: &Model<S>,
    tolerance: f64,
    control: &Control,
) -> Result<Option<Echelon<S>>> {
    let states = model.states();
    let mut basis = Echelon::new(states, CANCELLED.min(tolerance));
    // Each vector with the largest weight that it went through.
    let mut fresh = VecDeque::from([(entries_of(&model.initial), 1.0)]);
    let mut short = Vec::<(Vec<Entry<S>>, f64)>::new();
    let mut waiting = BinaryHeap::new();
    while basis.rows.len() < states {
        let (expected, (vector, scale)) = if let Some(product) = fresh.pop_front() {
            (1.0, product)
        } else if let Some((length, index)) = waiting.pop() {
            (Float::get(length), std::mem::take(&mut short[index]))
        } else {
            break;
        };
        let residual = basis.residual(&vector, control)?;
        let length = largest_entry(&residual);
        if length <= tolerance * scale {
            continue;
        }
        if length < SHORT * expected * scale {
            waiting.push((Float::new(length / scale), short.len()));
            short.push((residual, scale));
            continue;
        }
        let is_doubtful = |entry: &Entry<S>| entry.value.size() < DOUBTFUL * entry.terms;
        let is_full = basis.entry_count > (8 * states + 256).max(basis.rows.len() * states / 16);
        if is_full || (states <= MOST_DENSE_STATES && residual.iter().all(is_doubtful)) {
            return Ok(None);
        }
        let row = basis.insert(&residual, control)?;
        let products = basis.sums.products(&row, model, control)?;
        fresh.extend(products.into_iter().map(|made| (made.entries, made.largest_weight)));
        control.report(basis.rows.len());
    }
    Ok(Some(basis))
}
