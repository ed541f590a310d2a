//! Literal texts in, and texts out.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyBytes, PyString};

use super::arguments::{to_python, warn_of_ascii_classes, warn_of_bare_numbers};
use super::classes::{PyAutomaton, PyContext, PyWord};
use super::runtime::{operations, run};
use crate::algorithms::search::Operand;
use crate::algorithms::tapes::Lookup;
use crate::algorithms::words;
use crate::label::{Letter, Speller, Spelling};

/// Becomes a `str`.
struct Text(Spelling);

impl<'py> IntoPyObject<'py> for Text {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        decoded(py, &self.0)
    }
}

/// Bytes that are no UTF-8 become lone surrogates, as in Python's names of files.
fn decoded<'py>(py: Python<'py>, text: &[u8]) -> PyResult<Bound<'py, PyAny>> {
    match PyString::from_bytes(py, text) {
        Ok(text) => Ok(text.into_any()),
        Err(_) => PyBytes::new(py, text).call_method1("decode", ("utf-8", "surrogateescape")),
    }
}

#[pyfunction]
fn texts<'py>(
    py: Python<'py>,
    a: &PyAutomaton,
    wanted: usize,
    batch: usize,
) -> PyResult<(Vec<Bound<'py, PyAny>>, bool)> {
    let (runs, are_all) = run(py, |control| words::texts(a, wanted, batch, control))?;
    let texts = runs.iter().flat_map(|run| (0..run.len() as u32).map(|id| run.get(id)));
    Ok((texts.take(wanted).map(|text| decoded(py, text)).collect::<PyResult<_>>()?, are_all))
}

#[pyclass(frozen, name = "Lookup", module = "vcsn._core")]
pub struct PyLookup(Lookup);

impl PyLookup {
    fn check(&self, py: Python<'_>, texts: &[&str]) -> PyResult<()> {
        let input = &self.0.transducer.labelset().tapes[..1];
        warn_of_ascii_classes(py, &input[0], texts.iter().flat_map(|text| text.chars()))?;
        warn_of_bare_numbers(py, input, texts.iter().find(|text| !text.is_empty()).unwrap_or(&""))
    }
}

#[pymethods]
impl PyLookup {
    fn best(&self, py: Python<'_>, text: &str) -> PyResult<Text> {
        self.check(py, &[text])?;
        run(py, |control| match self.0.best(&[text], control)?.pop().flatten() {
            Some(output) => Ok(Text(output)),
            None => Err(self.0.failure(text, control)?),
        })
    }

    fn best_of_each(&self, py: Python<'_>, texts: Vec<PyBackedStr>) -> PyResult<Vec<Option<Text>>> {
        let texts = Vec::from_iter(texts.iter().map(|text| &**text));
        self.check(py, &texts)?;
        run(py, |control| {
            Ok(self.0.best(&texts, control)?.into_iter().map(|output| output.map(Text)).collect())
        })
    }

    fn ranked<'py>(
        &self,
        py: Python<'py>,
        text: &str,
        count: usize,
    ) -> PyResult<Vec<(Text, Bound<'py, PyAny>)>> {
        self.check(py, &[text])?;
        let context = self.0.transducer.context();
        let outputs = run(py, |control| self.0.ranked(text, count, control))?;
        outputs
            .into_iter()
            .map(|(output, weight)| Ok((Text(output), to_python(py, &weight, &context)?)))
            .collect()
    }
}

/// The word that `text` spells on the first tape if it is literal, where the syntax of words may read another.
#[pyfunction]
fn literal_reading(context: &PyContext, text: &str) -> PyResult<Option<PyWord>> {
    let tape = &context.labelset.tapes[0];
    let is_letter =
        |c: char| text.contains(c) && (tape.contains(&Letter::Char(c)) || tape.has_other());
    if !(is_letter('\\') || (tape.named && (is_letter(' ') || is_letter('\'')))) {
        return Ok(None);
    }
    let word = Speller::new(tape).word(text);
    let context =
        crate::label::Context { labelset: context.labelset.project(&[0])?, ..context.0.clone() };
    let is_readable = tape.has_other() || word.0.iter().all(|letter| tape.contains(letter));
    Ok(is_readable.then(|| PyWord::of_word(&context, word)))
}

operations! { |control| also [literal_reading, texts]
    fn lookup(a: Operand) -> PyLookup { Lookup::new(a, control).map(PyLookup) }


}
