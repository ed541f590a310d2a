//! Contexts and words.

use pyo3::prelude::*;

use super::arguments::{label_of, word_of};
use super::classes::{PyContext, PyWord};
use super::runtime::run;
use crate::format::json;
use crate::label::{Context, Letter};
use crate::text::Style;
use crate::weight::{Semiring, Weightset};

#[pymethods]
impl PyContext {
    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        Ok(PyContext(Context::parse(text)?))
    }

    #[staticmethod]
    fn load(text: &str) -> PyResult<Self> {
        Ok(PyContext(json::read_context(text)?))
    }

    fn dump(&self) -> String {
        json::write_context(&self.0)
    }

    fn sname(&self) -> String {
        self.0.sname()
    }

    fn print(&self, style: Style) -> String {
        self.0.print(style)
    }

    fn join(&self, other: &Self) -> PyResult<Self> {
        Ok(PyContext(self.0.join(&other.0)?))
    }

    fn weightset(&self) -> String {
        self.0.weightset.name()
    }

    fn with_weightset(&self, weightset: Weightset) -> Self {
        PyContext(Context { labelset: self.0.labelset.clone(), weightset })
    }

    /// This context with the alphabets of `other`, which grew from it.
    fn grown(&self, other: &Self) -> PyResult<Self> {
        let labelset = self.labelset.with_symbols_of(&other.labelset)?;
        Ok(PyContext(Context { labelset, weightset: self.0.weightset.clone() }))
    }

    /// Each tape's numeration system, if it has one.
    fn numerations(&self) -> Vec<Option<String>> {
        self.0
            .labelset
            .tapes
            .iter()
            .map(|tape| tape.numeration.as_deref().map(str::to_owned))
            .collect()
    }

    fn letter_count(&self) -> usize {
        self.0.labelset.letter_count()
    }

    fn letters(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        run(py, |control| {
            Ok(self
                .0
                .labelset
                .letters(control)?
                .iter()
                .map(|letter| self.0.labelset.label_key(letter))
                .collect())
        })
    }

    /// With `as_label`, the word must also be short enough to be a label.
    fn word(&self, value: &Bound<'_, PyAny>, as_label: bool) -> PyResult<PyWord> {
        let mut context = self.0.clone();
        let word = if as_label {
            label_of(value, &mut context.labelset)?
        } else {
            word_of(value, &mut context.labelset)?
        };
        Ok(PyWord::of(&context, word))
    }
}

#[pymethods]
impl PyWord {
    fn context(&self) -> PyContext {
        PyContext(self.context.clone())
    }

    fn print(&self, style: Style) -> String {
        self.context.labelset.print_word(&self.value, style)
    }

    fn letters(&self) -> Vec<String> {
        self.value.0.iter().map(Letter::raw).collect()
    }

    fn project(&self, tape: usize) -> PyResult<Self> {
        let context =
            Context { labelset: self.context.labelset.project(&[tape])?, ..self.context.clone() };
        Ok(PyWord::of(&context, self.value.tape(tape).cloned().collect()))
    }

    fn compare(&self, other: &Self) -> i8 {
        self.value.cmp(&other.value) as i8
    }
}
