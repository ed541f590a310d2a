//! Transitions and matrices as numpy columns. Labels and weights travel as indices in lists of
//! their values, so a million transitions need few Python objects.

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes};

use super::arguments::{label_of, to_python, token_of, weights_of, words_of};
use super::classes::{InContext, PyAutomaton, PyContext, PyMatrix};
use super::runtime::{operations, run};
use crate::algorithms::words;
use crate::automaton::{Automaton, Builder, NONE};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::Result;
use crate::label::Context;
use crate::limits::Limit;
use crate::linear::SparseMatrix;
use crate::number::Float;
use crate::weight::{Numbers, Semiring, Weight, Weightset};
use crate::{bail, invalid};

/// Becomes a numpy array of `uint32`.
struct Column(Vec<u32>);

/// Becomes a numpy array of `float64`.
pub struct Doubles(pub Vec<f64>);

fn array_of<'py, T: Copy, const SIZE: usize>(
    py: Python<'py>,
    numbers: &[T],
    bytes_of: impl Fn(T) -> [u8; SIZE],
    dtype: &str,
) -> PyResult<Bound<'py, PyAny>> {
    let bytes = PyByteArray::new_with(py, SIZE * numbers.len(), |bytes| {
        for (cell, &number) in bytes.as_chunks_mut().0.iter_mut().zip(numbers) {
            *cell = bytes_of(number);
        }
        Ok(())
    })?;
    py.import("numpy")?.call_method1("frombuffer", (bytes, dtype))
}

impl<'py> IntoPyObject<'py> for Doubles {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        array_of(py, &self.0, f64::to_ne_bytes, "float64")
    }
}

impl<'py> IntoPyObject<'py> for Column {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        array_of(py, &self.0, u32::to_ne_bytes, "uint32")
    }
}

/// Becomes the index of each weight, and the list of Python numbers that they index.
struct Weights {
    indices: Column,
    values: InContext<Vec<Weight>>,
}

impl Weights {
    fn of(
        weights: &mut dyn Iterator<Item = &Weight>,
        context: &Context,
        control: &Control,
    ) -> Result<Weights> {
        let mut distinct = Interner::default();
        let indices = weights.map(|weight| control.tick(4).map(|()| distinct.intern(weight)));
        let indices = Column(indices.collect::<Result<_>>()?);
        let values = distinct.into_values().into_iter().cloned().collect();
        Ok(Weights { indices, values: InContext::new(context, values) })
    }

    fn of_transitions(a: &Automaton) -> Weights {
        let mut index_of = vec![NONE; a.weight_table().len()];
        let mut values = Vec::new();
        let indices = a.arcs().iter().map(|arc| {
            let index = &mut index_of[arc.weight.index()];
            if *index == NONE {
                *index = values.len() as u32;
                values.push(a.weight(arc.weight).clone());
            }
            *index
        });
        Weights { indices: Column(indices.collect()), values: InContext::new(&a.context(), values) }
    }
}

impl<'py> IntoPyObject<'py> for Weights {
    type Target = pyo3::types::PyTuple;
    type Output = Bound<'py, Self::Target>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let InContext { context, value } = self.values;
        let export = |weight| py.check_signals().and_then(|()| to_python(py, weight, &context));
        (self.indices, value.iter().map(export).collect::<PyResult<Vec<_>>>()?).into_pyobject(py)
    }
}

fn pick<T>(values: &[T], index: u32) -> Result<&T> {
    values.get(index as usize).ok_or_else(|| invalid!("the index {index} is out of range"))
}

#[pyfunction]
fn hankel(
    py: Python<'_>,
    a: &PyAutomaton,
    prefixes: &Bound<'_, PyAny>,
    suffixes: &Bound<'_, PyAny>,
) -> PyResult<Weights> {
    let prefixes = words_of(prefixes, a.labelset())?;
    let suffixes = words_of(suffixes, a.labelset())?;
    run(py, |control| {
        let entries = words::hankel(a, &prefixes, &suffixes, control)?;
        Weights::of(&mut entries.iter(), &a.context(), control)
    })
}

/// `columns` are the bytes of sources, label indices, weight indices and targets; `ends` are the
/// initial and the final states, each with the index of its weight. `labels` come with whether
/// they are keys of matrices, which are literal.
#[pyfunction]
fn from_columns(
    py: Python<'_>,
    context: &PyContext,
    states: usize,
    columns: [Bound<'_, PyBytes>; 4],
    ends: [Vec<(u32, u32)>; 2],
    labels: (Vec<Bound<'_, PyAny>>, bool),
    weights: Vec<Bound<'_, PyAny>>,
) -> PyResult<Automaton> {
    let mut labelset = context.labelset.clone();
    let (given, are_keys) = labels;
    let mut distinct = Interner::default();
    let mut labels = Vec::new();
    for value in &given {
        let label =
            if are_keys { token_of(value, &mut labelset) } else { label_of(value, &mut labelset) }?;
        if are_keys
            && let earlier = distinct.intern(label.clone()) as usize
            && earlier < labels.len()
        {
            Err(invalid!(
                "the keys {} and {} are the same letter",
                given[earlier].repr()?,
                value.repr()?
            ))?;
        }
        labels.push(label);
    }
    let weights = weights_of(py, &weights, &context.weightset)?;
    let columns: [&[[u8; 4]]; 4] = columns.each_ref().map(|column| column.as_bytes().as_chunks().0);
    let state = |state: u32| {
        if (state as usize) < states {
            Ok(state)
        } else {
            Err(invalid!("there is no state {state} among {states} states"))
        }
    };
    run(py, |control| {
        let mut builder = Builder::new(context.weightset.clone(), labelset, control);
        let labels: Vec<_> = labels.iter().map(|label| builder.label(label)).collect();
        for &(entry, weight) in &ends[0] {
            builder.add_initial(state(entry)?, pick(&weights, weight)?.clone());
        }
        let weights =
            weights.into_iter().map(|weight| builder.weight(weight)).collect::<Result<Vec<_>>>()?;
        builder.add_states(states)?;
        builder.reserve_transitions(columns[0].len())?;
        for row in 0..columns[0].len() {
            let [source, label, weight, target] =
                columns.map(|column| u32::from_ne_bytes(column[row]));
            builder.link(
                state(source)?,
                *pick(&labels, label)?,
                *pick(&weights, weight)?,
                state(target)?,
            )?;
        }
        for &(exit, weight) in &ends[1] {
            builder.link_final(state(exit)?, *pick(&weights, weight)?)?;
        }
        builder.finish()
    })
}

/// Calls `function` once on each distinct weight in use.
#[pyfunction]
fn map_weights(
    py: Python<'_>,
    a: &PyAutomaton,
    function: &Bound<'_, PyAny>,
    weightset: Weightset,
) -> PyResult<Automaton> {
    let context = a.context();
    let mut is_used = vec![false; a.weight_table().len()];
    for arc in a.arcs() {
        is_used[arc.weight.index()] = true;
    }
    for state in a.final_states() {
        is_used[a.final_id(state).index()] = true;
    }
    let used = a.weight_table().iter().zip(is_used).filter(|(_, is_used)| *is_used).map(|x| x.0);
    let mut distinct = Interner::default();
    let mut images = Vec::new();
    for weight in a.initial().iter().map(|(_, weight)| weight).chain(used) {
        if distinct.intern(weight) as usize == images.len() {
            images.push(function.call1((to_python(py, weight, &context)?,))?);
        }
    }
    let images = weights_of(py, &images, &weightset)?;
    let image = |weight: &Weight| {
        Ok(distinct
            .find(&weight)
            .map_or_else(|| weightset.zero(), |index| images[index as usize].clone()))
    };
    run(py, |control| a.map_weights(weightset.clone(), &image, control))
}

operations! { |control| also [from_columns, hankel, map_weights]
    /// Sources, label indices and targets; the labels; and the weights.
    fn transitions(a: &PyAutomaton) -> ([Column; 3], Vec<String>, Weights) {
        let (sources, labels, targets) =
            a.transitions().map(|(source, arc)| (source, arc.label.0, arc.target)).collect();
        let keys = a.labels().iter().map(|label| a.labelset().label_key(label)).collect();
        Ok(([sources, labels, targets].map(Column), keys, Weights::of_transitions(a)))
    }

    /// The real and the imaginary parts of the matrices of the labels, one after the other; and the labels.
    fn matrices_of_doubles(a: &PyAutomaton) -> (Doubles, Vec<String>) {
        let keys = a.labels().iter().map(|label| a.labelset().label_key(label)).collect();
        let size = a.state_count();
        let parts = if a.weightset().facts().numbers == Numbers::ComplexDoubles { 2 } else { 1 };
        control.check(Limit::MatrixEntries, (size * size).saturating_mul(2 * parts * a.labels().len()))?;
        let mut entries = vec![0.0; parts * size * size * a.labels().len()];
        for (source, arc) in a.transitions() {
            let place = parts * ((arc.label.index() * size + source as usize) * size + arc.target as usize);
            match a.weight(arc.weight) {
                Weight::Float(real) => entries[place] = real.get(),
                Weight::FloatPair(pair) if parts == 2 => entries[place..place + 2].copy_from_slice(&pair.map(Float::get)),
                _ => bail!("these weights are no doubles"),
            }
        }
        Ok((Doubles(entries), keys))
    }

    fn initial_weights(a: &PyAutomaton) -> (Column, Weights) {
        let weights = &mut a.initial().iter().map(|(_, weight)| weight);
        Ok((Column(a.initial_states().to_vec()), Weights::of(weights, &a.context(), control)?))
    }

    fn final_weights(a: &PyAutomaton) -> (Column, Weights) {
        let weights = &mut a.finals().map(|(_, weight)| weight);
        Ok((Column(a.final_states().collect()), Weights::of(weights, &a.context(), control)?))
    }
}

#[pymethods]
impl PyMatrix {
    /// From distinct `(row, column)` places, sorted, and their weights.
    #[staticmethod]
    fn make(
        py: Python<'_>,
        context: &PyContext,
        shape: (usize, usize),
        places: Vec<(usize, u32)>,
        weights: Vec<Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let mut rows = vec![Vec::new(); shape.0];
        for ((row, column), weight) in
            places.into_iter().zip(weights_of(py, &weights, &context.weightset)?)
        {
            let row = rows.get_mut(row).filter(|_| (column as usize) < shape.1);
            row.ok_or_else(|| invalid!("an entry lies outside the matrix"))?.push((column, weight));
        }
        Ok(PyMatrix(InContext::new(context, SparseMatrix { rows, columns: shape.1 })))
    }

    /// The rows and the columns of the non-zero entries, and their weights.
    fn entries(&self, py: Python<'_>) -> PyResult<(Column, Column, Weights)> {
        run(py, |control| {
            let entries = || {
                self.value
                    .rows
                    .iter()
                    .zip(0u32..)
                    .flat_map(|(row, index)| row.iter().map(move |entry| (index, entry)))
            };
            let (rows, columns) = entries().map(|(row, entry)| (row, entry.0)).unzip();
            let weights =
                Weights::of(&mut entries().map(|(_, entry)| &entry.1), &self.context, control)?;
            Ok((Column(rows), Column(columns), weights))
        })
    }
}
