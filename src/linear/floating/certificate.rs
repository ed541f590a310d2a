//! The check of a conjugacy between doubles. Its equations must hold up to rounding, and that is
//! not enough: a matrix close to singular can hide any error. So the weights of words are
//! compared too.

use super::balance::balance;
use super::check::{Difference, Standard, difference};
use super::model::Model;
use super::scalar::{Scalar, exponent_of, largest};
use crate::automaton::Vector;
use crate::control::Control;
use crate::error::Result;

/// The error allowed in an equation, beside the largest term of those of its label.
const RESIDUAL: f64 = 1e-6;
/// The error allowed in the weights of words.
const TOLERANCE: f64 = 1e-8;

/// Whether `source` is conjugate to `target` by the matrix with these `rows`.
pub fn holds_up_to_rounding<S: Scalar>(
    source: &Model<S>,
    target: &Model<S>,
    rows: &[Vector<S>],
    control: &Control,
) -> Result<bool> {
    let given = (vec![0; source.states()], vec![0; target.states()]);
    if !equations_hold(source, target, rows, &units(source, target, rows, control)?, control)?
        && !equations_hold(source, target, rows, &given, control)?
    {
        return Ok(false);
    }
    // The smaller side stands for the larger: on the smaller, rounding errors may be all that is left.
    for (input, result) in [(source, target), (target, source)] {
        // Beside a series with no final weight, any rounding of the other would count as an error.
        let has_exit = largest(&input.finals) > 0.0;
        let standard = if has_exit { Standard::Reduction } else { Standard::Equivalence };
        if input.states() < result.states() {
            continue;
        }
        let differ = match difference(input, result, standard(TOLERANCE), control)? {
            // The smaller may have a mode that cancels and grows, so that its own sums have no right digit.
            Some(Difference::Sum(_)) => {
                difference(input, result, Standard::Equivalence(0.0), control)?.is_some()
            }
            found => found.is_some(),
        };
        if differ {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Exponents for the rows and the columns of the matrix, in which sizes compare: the larger side is
/// balanced, and the other follows through the matrix.
fn units<S: Scalar>(
    source: &Model<S>,
    target: &Model<S>,
    rows: &[Vector<S>],
    control: &Control,
) -> Result<(Vec<i64>, Vec<i64>)> {
    let entries = || {
        let entries = rows.iter().enumerate().flat_map(|(p, row)| row.iter().map(move |x| (p, x)));
        entries
            .filter(|x| x.1.1 != S::ZERO)
            .map(|(p, x)| (p, x.0 as usize, exponent_of(x.1.size())))
    };
    let follow = |count: usize, sizes: &mut dyn Iterator<Item = (usize, i64)>| {
        let mut most = vec![None; count];
        sizes.for_each(|(state, size)| most[state] = most[state].max(Some(size)));
        Vec::from_iter(most.into_iter().map(|size| -size.unwrap_or(0)))
    };
    if target.states() >= source.states() {
        let columns = balance(target, control)?.1.states;
        let sizes = &mut entries().map(|(p, q, size)| (p, size + columns[q]));
        Ok((follow(source.states(), sizes), columns))
    } else {
        let mut of_rows = balance(source, control)?.1.states;
        of_rows.iter_mut().for_each(|exponent| *exponent = -*exponent);
        let sizes = &mut entries().map(|(p, q, size)| (q, size + of_rows[p]));
        let columns = follow(target.states(), sizes);
        Ok((of_rows, columns))
    }
}

/// The difference of the two sides of some equations, a row at a time.
struct Residuals<'a, S> {
    columns: &'a [i64],
    cells: Vec<(S, f64)>,
    touched: Vec<usize>,
    /// For each label, then for the initial and the final weights: the largest error and term.
    worst: Vec<(f64, f64)>,
}

impl<S: Scalar> Residuals<'_, S> {
    fn add(&mut self, column: u32, term: S) {
        let cell = &mut self.cells[column as usize];
        if cell.1 == 0.0 {
            self.touched.push(column as usize);
        }
        *cell = (cell.0 + term, cell.1.max(term.size()));
    }

    fn close_row(&mut self, label: usize, exponent: i64) {
        for column in self.touched.drain(..) {
            let (error, term) = std::mem::take(&mut self.cells[column]);
            let shift = exponent + self.columns.get(column).unwrap_or(&0);
            let error = if error.size().is_finite() { error.size() } else { f64::INFINITY };
            let worst = &mut self.worst[label];
            *worst = (worst.0.max(error.shifted(shift)), worst.1.max(term.shifted(shift)));
        }
    }
}

fn equations_hold<S: Scalar>(
    source: &Model<S>,
    target: &Model<S>,
    rows: &[Vector<S>],
    (of_rows, columns): &(Vec<i64>, Vec<i64>),
    control: &Control,
) -> Result<bool> {
    let (labels, outside) = (source.labels.max(target.labels), target.states() as u32);
    let cells = vec![(S::ZERO, 0.0); target.states() + 1];
    let worst = vec![(0.0, 0.0); labels + 2];
    let mut residuals = Residuals { columns, cells, touched: Vec::new(), worst };
    for (row, &weight) in rows.iter().zip(&source.initial) {
        row.iter().for_each(|&(column, x)| residuals.add(column, weight * x));
    }
    (0..).zip(&target.initial).for_each(|(column, &weight)| residuals.add(column, -weight));
    residuals.close_row(labels, 0);
    for ((state, row), &exponent) in (0..).zip(rows).zip(of_rows) {
        residuals.add(outside, source.finals[state as usize]);
        row.iter().for_each(|&(q, x)| residuals.add(outside, -(x * target.finals[q as usize])));
        residuals.close_row(labels + 1, exponent);
        let runs = row.iter().flat_map(|&(middle, _)| target.runs_of(middle));
        let mut used = Vec::from_iter(runs.chain(source.runs_of(state)).map(|run| run.label));
        used.sort_unstable();
        used.dedup();
        for label in used {
            for (next, weight) in source.run(state, label).iter().flat_map(|run| source.arcs(run)) {
                control.tick(rows[next as usize].len())?;
                rows[next as usize].iter().for_each(|&(q, x)| residuals.add(q, weight * x));
            }
            for &(middle, x) in row {
                let Some(run) = target.run(middle, label) else { continue };
                control.tick(run.arcs().len())?;
                target.arcs(run).for_each(|(q, weight)| residuals.add(q, -(x * weight)));
            }
            residuals.close_row(label as usize, exponent);
        }
    }
    Ok(residuals.worst.iter().all(|&(error, term)| error.is_finite() && error <= RESIDUAL * term))
}
