//! Transitions and matrices as numpy columns. Labels and weights travel as indices in lists of
//! their distinct values, so a million transitions need few Python objects.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use super::automaton::PyAutomaton;
use super::context::{PyContext, label_of};
use super::handle::{Handle, compute};
use super::runtime::run;
use super::weight::{Given, to_python};
use crate::algorithms::query;
use crate::automaton::Builder;
use crate::control::Control;
use crate::error::Result;
use crate::interner::Interner;
use crate::invalid;
use crate::label::Context;
use crate::linear::SparseMatrix;
use crate::number::Number;
use crate::weight::{Semiring, with_weightset};

type Column<'py> = Bound<'py, PyArray1<u32>>;
/// The index of each weight, and the distinct weights.
type Weights<'py> = (Column<'py>, Vec<Bound<'py, PyAny>>);
type Numbered = (Vec<u32>, Vec<Number>);

fn number<'a, S: Semiring>(
    ws: &S,
    weights: impl Iterator<Item = &'a S::Weight>,
    control: &Control,
) -> Result<Numbered> {
    let mut distinct = Interner::default();
    let indices = weights
        .map(|weight| control.tick(4).map(|()| distinct.intern(weight)))
        .collect::<Result<_>>()?;
    Ok((indices, distinct.values().iter().map(|weight| ws.to_number(weight)).collect()))
}

fn export<'py>(
    py: Python<'py>,
    (indices, numbers): Numbered,
    context: &Context,
) -> PyResult<Weights<'py>> {
    let values = numbers
        .into_iter()
        .map(|number| py.check_signals().and_then(|()| to_python(py, number, context)));
    Ok((indices.into_pyarray(py), values.collect::<PyResult<_>>()?))
}

fn pick<T>(values: &[T], index: u32) -> Result<&T> {
    values.get(index as usize).ok_or_else(|| invalid!("the index {index} is out of range"))
}

/// Sources, label indices and targets; the labels; and the weights.
#[pyfunction]
fn transitions<'py>(
    py: Python<'py>,
    automaton: &PyAutomaton,
) -> PyResult<([Column<'py>; 3], Vec<String>, Weights<'py>)> {
    let (columns, labels, weights) = compute!(py, automaton, |ws, a, control| {
        let (sources, labels, targets): (Vec<_>, Vec<_>, Vec<_>) =
            a.transitions().map(|(source, arc)| (source, arc.label.0, arc.target)).collect();
        let keys: Vec<String> =
            a.labels().iter().map(|label| a.labelset().label_key(label)).collect();
        Ok((
            [sources, labels, targets],
            keys,
            number(ws, a.arcs().iter().map(|arc| &arc.weight), control)?,
        ))
    })?;
    Ok((
        columns.map(|column| column.into_pyarray(py)),
        labels,
        export(py, weights, &automaton.handle.context)?,
    ))
}

/// The initial or the final states, with their weights.
#[pyfunction]
fn ends<'py>(
    py: Python<'py>,
    automaton: &PyAutomaton,
    initial: bool,
) -> PyResult<(Column<'py>, Weights<'py>)> {
    let (states, weights) = compute!(py, automaton, |ws, a, control| {
        let (states, weights): (Vec<u32>, Vec<_>) = if initial {
            a.initial().iter().map(|(state, weight)| (*state, weight)).unzip()
        } else {
            a.finals().unzip()
        };
        Ok((states, number(ws, weights.into_iter(), control)?))
    })?;
    Ok((states.into_pyarray(py), export(py, weights, &automaton.handle.context)?))
}

#[pyfunction]
fn hankel<'py>(
    py: Python<'py>,
    automaton: &PyAutomaton,
    prefixes: &Bound<'py, PyAny>,
    suffixes: &Bound<'py, PyAny>,
) -> PyResult<Weights<'py>> {
    let (prefixes, suffixes) = (automaton.words(prefixes)?, automaton.words(suffixes)?);
    let entries = compute!(py, automaton, |ws, a, control| number(
        ws,
        query::hankel(a, &prefixes, &suffixes, control)?.iter(),
        control
    ))?;
    export(py, entries, &automaton.handle.context)
}

/// `columns` are sources, label indices, weight indices and targets; `ends` are the initial and
/// the final states, each with the index of its weight.
#[pyfunction]
fn from_columns(
    py: Python<'_>,
    context: &PyContext,
    states: usize,
    columns: [PyReadonlyArray1<'_, u32>; 4],
    ends: [Vec<(u32, u32)>; 2],
    labels: Vec<Bound<'_, PyAny>>,
    weights: Vec<Bound<'_, PyAny>>,
) -> PyResult<PyAutomaton> {
    let mut labelset = context.0.labelset.clone();
    let labels =
        labels.iter().map(|label| label_of(label, &mut labelset)).collect::<PyResult<Vec<_>>>()?;
    let weights = Given::all(&weights)?;
    let [sources, label_indices, weight_indices, targets] =
        columns.map(|column| column.as_array().to_vec());
    let state = |state: u32| {
        if (state as usize) < states {
            Ok(state)
        } else {
            Err(invalid!("there is no state {state} among {states} states"))
        }
    };
    run(py, |control| {
        with_weightset!(&context.0.weightset, ws => {
            let (weights, mut builder) = (Given::all_in(&weights, ws, &control.limits)?, Builder::new(ws.to_owned(), labelset, control));
            let labels: Vec<_> = labels.iter().map(|label| builder.label(label)).collect();
            builder.add_states(states)?;
            builder.reserve_transitions(sources.len())?;
            for (((source, label), weight), target) in sources.into_iter().zip(label_indices).zip(weight_indices).zip(targets) {
                builder.add(state(source)?, *pick(&labels, label)?, pick(&weights, weight)?.to_owned(), state(target)?)?;
            }
            for &(entry, weight) in &ends[0] {
                builder.add_initial(state(entry)?, pick(&weights, weight)?.to_owned());
            }
            for &(exit, weight) in &ends[1] {
                builder.add_final(state(exit)?, pick(&weights, weight)?);
            }
            Ok(builder.finish()?.into())
        })
    })
}

/// The sparse matrix of a conjugacy.
#[pyclass(frozen, name = "Matrix", module = "vcsn._core")]
pub struct PyMatrix {
    pub handle: Handle,
}

impl PyMatrix {
    pub fn get<S: Semiring>(&self, ws: &S) -> Result<&SparseMatrix<S::Weight>> {
        self.handle.get(ws)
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
        let weights = Given::all(&weights)?;
        run(py, |control| {
            with_weightset!(&context.0.weightset, ws => {
                let mut rows = vec![Vec::new(); shape.0];
                for ((row, column), weight) in places.into_iter().zip(Given::all_in(&weights, ws, &control.limits)?) {
                    let row = rows.get_mut(row).filter(|_| (column as usize) < shape.1).ok_or_else(|| invalid!("an entry lies outside the matrix"))?;
                    row.push((column, weight));
                }
                Ok(PyMatrix { handle: Handle::new(context.0.clone(), SparseMatrix { rows, columns: shape.1 }) })
            })
        })
    }

    /// The rows and the columns of the non-zero entries, and their weights.
    fn entries<'py>(&self, py: Python<'py>) -> PyResult<(Column<'py>, Column<'py>, Weights<'py>)> {
        let ((rows, columns), weights) = compute!(py, self, |ws, matrix, control| {
            let places = matrix
                .rows
                .iter()
                .zip(0u32..)
                .flat_map(|(row, index)| row.iter().map(move |entry| (index, entry.0)));
            Ok((
                places.unzip::<_, _, Vec<u32>, Vec<u32>>(),
                number(ws, matrix.rows.iter().flatten().map(|entry| &entry.1), control)?,
            ))
        })?;
        Ok((
            rows.into_pyarray(py),
            columns.into_pyarray(py),
            export(py, weights, &self.handle.context)?,
        ))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    super::handle::add_functions!(module: ends, from_columns, hankel, transitions)
}
