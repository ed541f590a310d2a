//! A left pass on a balanced model: its restriction to the span of its reachable vectors.

use std::collections::{BinaryHeap, VecDeque};

use super::echelon::{Echelon, Entry, Sums, entries_of, largest_entry};
use super::matrix::Matrix;
use super::model::Model;
use super::orthonormal::{Action, ROUNDING, Threshold};
use super::scalar::{Scalar, add_scaled};
use crate::automaton::{NONE, Vector};
use crate::collections::sort_by_number;
use crate::control::Control;
use crate::error::Result;
use crate::number::Float;

/// A sum this small beside its terms is a rounding error.
const CANCELLED: f64 = 1e-12;
/// A residual shorter than this, relative to its weights, waits for the longer ones.
const SHORT: f64 = 1e-2;
/// Rounding errors are never blamed for a residual this many times the tolerance.
const MOST_NOISE: f64 = 1e3;

#[derive(Clone, Copy, Debug)]
pub struct Method {
    pub tolerance: f64,
    /// Whether a residual above the tolerance may count as zero if rounding can explain it.
    pub blames_rounding: bool,
    /// Whether to eliminate on sparse vectors, for as long as they are.
    pub starts_sparse: bool,
    /// Whether the new states are some of the old ones, which keeps zeros and small weights as
    /// they are. Otherwise a dense basis stays orthonormal.
    pub keeps_states: bool,
}

pub struct Restricted<S> {
    pub model: Model<S>,
    /// The old state that each new one is, if it is one.
    pub pivots: Option<Vec<u32>>,
    pub basis: Vec<Vector<S>>,
    /// How far the weights may be from those of an exact restriction.
    pub noise: f64,
}

/// `None` if every vector is reachable. `noise` is that of an earlier pass, if there was one.
pub fn restrict_to_reachable<S: Scalar>(
    model: &Model<S>,
    method: Method,
    noise: Option<f64>,
    control: &Control,
) -> Result<Option<Restricted<S>>> {
    if model.states() == 0 {
        return Ok(None);
    }
    let Method { tolerance, blames_rounding, .. } = method;
    let most_noise = if blames_rounding { (MOST_NOISE * tolerance).min(1e-7) } else { 0.0 };
    let threshold = Threshold { tolerance, noise: noise.unwrap_or(0.0), most_noise };
    if method.starts_sparse
        && !model.is_dense()
        && let Some((basis, dropped)) = sparse_basis(model, threshold, control)?
    {
        let Echelon { pivots, rows, sums, .. } = basis;
        return (rows.len() < model.states())
            .then(|| on_pivots(model, pivots, rows, sums, dropped, control))
            .transpose();
    }
    let mut action = Action::new(model, control)?;
    let (basis, dropped) = action.reachable(threshold)?;
    let noise = 4.0 * dropped.max(ROUNDING);
    if basis.height() == model.states() {
        Ok(None)
    } else if method.keeps_states || basis.height() == 0 {
        let (pivots, rows) = echelon_form(basis, noise, control)?;
        let sums = Sums::new(model.states(), noise.max(CANCELLED.min(tolerance)));
        on_pivots(model, pivots, rows, sums, noise, control).map(Some)
    } else {
        let model = action.restricted(&basis)?;
        let rows = basis.rows().map(|row| (0..).zip(row.iter().copied()).collect());
        Ok(Some(Restricted { model, pivots: None, basis: rows.collect(), noise }))
    }
}

/// The basis and the longest residual that counted as zero, or `None` once the vectors fill in,
/// or a residual is in doubt and orthonormal rows can settle it.
fn sparse_basis<S: Scalar>(
    model: &Model<S>,
    Threshold { tolerance, noise, most_noise }: Threshold,
    control: &Control,
) -> Result<Option<(Echelon<S>, f64)>> {
    let states = model.states();
    let mut basis = Echelon::new(states, CANCELLED.min(tolerance));
    // Each vector with the largest weight that it went through.
    let mut fresh = VecDeque::from([(entries_of(&model.initial), 1.0)]);
    let (mut short, mut waiting) = (Vec::<(Vec<Entry<S>>, f64)>::new(), BinaryHeap::new());
    let mut dropped = 0.0f64;
    while basis.rows.len() < states {
        let (expected, (vector, scale)) = match fresh.pop_front() {
            Some(product) => (1.0, product),
            None => match waiting.pop() {
                Some((length, index)) => (Float::get(length), std::mem::take(&mut short[index])),
                None => break,
            },
        };
        let residual = basis.residual(&vector, control)?;
        let length = largest_entry(&residual);
        if length <= noise.max(tolerance * scale) {
            dropped = dropped.max(length);
        } else if length < SHORT * expected * scale {
            waiting.push((Float::new(length / scale), short.len()));
            short.push((residual, scale));
        } else {
            let cancelled = |entry: &Entry<S>| entry.value.size() < most_noise * entry.terms;
            let is_full =
                basis.entry_count > (8 * states + 256).max(basis.rows.len() * states / 16);
            if is_full || (states <= 2000 && residual.iter().all(cancelled)) {
                return Ok(None);
            }
            let row = basis.insert(&residual, control)?;
            let products = basis.sums.products(&row, model, control)?;
            fresh.extend(products.into_iter().map(|made| (made.entries, made.largest_weight)));
            control.report(basis.rows.len());
        }
    }
    Ok(Some((basis, dropped)))
}

/// Gauss-Jordan elimination, by the largest entry of each row. Entries up to `noise` vanish.
fn echelon_form<S: Scalar>(
    mut basis: Matrix<S>,
    noise: f64,
    control: &Control,
) -> Result<(Vec<u32>, Vec<Vector<S>>)> {
    let mut pivots = Vec::new();
    for index in 0..basis.height() {
        let row = basis.row(index);
        let columns = (0..row.len()).rev();
        let pivot = columns.max_by(|&a, &b| row[a].size().total_cmp(&row[b].size())).unwrap_or(0);
        let factor = row[pivot].inverse();
        let row = Vec::from_iter(row.iter().map(|&entry| entry * factor));
        for other in 0..basis.height() {
            control.tick(row.len() / 4)?;
            let other = basis.row_mut(other);
            add_scaled(other, -other[pivot], &row);
            other[pivot] = S::ZERO;
        }
        basis.row_mut(index).copy_from_slice(&row);
        basis.row_mut(index)[pivot] = S::ZERO;
        pivots.push(pivot as u32);
    }
    let sparse = |row: &[S]| {
        (0..).zip(row.iter().copied()).filter(|(_, entry)| entry.size() > noise).collect()
    };
    Ok((pivots, basis.rows().map(sparse).collect()))
}

/// The restriction to a basis in reduced echelon form, whose `rows` lack their pivots.
fn on_pivots<S: Scalar>(
    model: &Model<S>,
    pivots: Vec<u32>,
    rows: Vec<Vector<S>>,
    mut sums: Sums<S>,
    noise: f64,
    control: &Control,
) -> Result<Restricted<S>> {
    let mut rows = Vec::from_iter(pivots.into_iter().zip(rows));
    sort_by_number(&mut rows, |(pivot, _)| *pivot);
    let (pivots, mut basis): (Vec<u32>, Vec<Vector<S>>) = rows.into_iter().unzip();
    let mut numbers = vec![NONE; model.states()];
    for ((&pivot, row), number) in pivots.iter().zip(&mut basis).zip(0..) {
        numbers[pivot as usize] = number;
        row.insert(row.partition_point(|entry| entry.0 < pivot), (pivot, S::ONE));
    }
    let output = |row: &Vector<S>| {
        let terms = row.iter().map(|&(state, entry)| entry * model.finals[state as usize]);
        let (sum, size) = terms.fold((S::ZERO, 0.0), |(sum, size), x| (sum + x, size + x.size()));
        if sum.size() > sums.cancelled * size { sum } else { S::ZERO }
    };
    let initial = pivots.iter().map(|&pivot| model.initial[pivot as usize]).collect();
    let mut result = Model::new(initial, basis.iter().map(output).collect(), model.labels);
    for (row, source) in basis.iter().zip(0..) {
        for product in sums.products(row, model, control)? {
            let arcs = product.entries.iter().map(|x| (numbers[x.index as usize], x.value));
            result.push_run((source, product.label), arcs.filter(|arc| arc.0 != NONE), control)?;
        }
    }
    Ok(Restricted { model: result.finish(), pivots: Some(pivots), basis, noise })
}
