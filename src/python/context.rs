//! Contexts and words.

use pyo3::prelude::*;
use pyo3::types::PyString;

use super::runtime::run;
use crate::format::json;
use crate::label::{Context, Kind, Label, Labelset, Letter};
use crate::text::Style;
use crate::{bail, invalid};

#[pyclass(frozen, eq, name = "Context", module = "vcsn._core")]
#[derive(PartialEq)]
pub struct PyContext(pub Context);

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

    fn print(&self, style: &str) -> PyResult<String> {
        Ok(self.0.print(Style::from_name(style)?))
    }

    fn join(&self, other: &Self) -> PyResult<Self> {
        Ok(PyContext(self.0.join(&other.0)?))
    }

    fn weightset(&self) -> String {
        self.0.weightset.name()
    }

    fn with_weightset(&self, name: &str) -> PyResult<Self> {
        Ok(PyContext(Context {
            labelset: self.0.labelset.clone(),
            weightset: crate::weight::Weightset::from_name(name)?,
        }))
    }

    /// This context with the alphabets of `other`, which grew from it.
    fn grown(&self, other: &Self) -> PyResult<Self> {
        let labelset = self.0.labelset.join(&other.0.labelset)?.with_kind(self.0.labelset.kind);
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
        Ok(PyWord { context, word })
    }
}

/// A word from its text, from a [`PyWord`], or from a sequence of letters.
pub fn word_of(value: &Bound<'_, PyAny>, labelset: &mut Labelset) -> PyResult<Label> {
    if let Ok(text) = value.cast::<PyString>() {
        return Ok(labelset.parse_word(&text_of(text)?)?);
    }
    let word = match native(value).cast::<PyWord>() {
        Ok(word) => word.get().word.clone(),
        Err(_) => {
            let letters = value.try_iter().map_err(|_| {
                invalid!(
                    "expected a word: a text or a sequence of letters, not {}",
                    describe(value)
                )
            })?;
            letters.map(|letter| letter_of(&letter?, labelset)).collect::<PyResult<_>>()?
        }
    };
    labelset.admit_word(&word)?;
    Ok(word)
}

/// A label from its text, from a [`PyWord`], from an integer, or from a tuple of symbols.
pub fn label_of(value: &Bound<'_, PyAny>, labelset: &mut Labelset) -> PyResult<Label> {
    let label = if let Ok(text) = value.cast::<PyString>() {
        labelset.parse_label(&text_of(text)?)?
    } else if let Ok(word) = native(value).cast::<PyWord>() {
        word.get().word.clone()
    } else if let Ok(digit) = value.extract::<i64>() {
        Letter::symbol(&digit.to_string()).into()
    } else {
        let symbols = value.try_iter().map_err(|_| {
            invalid!("expected a label: a text, an integer or a tuple, not {}", describe(value))
        })?;
        let symbol = |symbol: PyResult<Bound<'_, PyAny>>| {
            let text = text_of(&symbol?.str()?)?;
            Ok(Some(text)
                .filter(|text| !text.is_empty())
                .map(|text| Letter::symbol(&text))
                .ok_or_else(|| invalid!("a letter cannot be empty"))?)
        };
        Letter::tuple(symbols.take(labelset.tapes.len() + 1).map(symbol).collect::<PyResult<_>>()?)
            .into()
    };
    labelset.admit(&label)?;
    Ok(label)
}

fn letter_of(value: &Bound<'_, PyAny>, labelset: &mut Labelset) -> PyResult<Letter> {
    value.py().check_signals()?;
    let kind = std::mem::replace(&mut labelset.kind, Kind::Letters);
    let label = label_of(value, labelset);
    labelset.kind = kind;
    Ok(label?.0.swap_remove(0))
}

fn text_of(text: &Bound<'_, PyString>) -> crate::error::Result<String> {
    match text.to_cow() {
        Ok(text) => Ok(text.into_owned()),
        Err(_) => bail!("the text is not valid Unicode"),
    }
}

/// The object of this module inside a public one, or `value` itself.
pub fn native<'py>(value: &Bound<'py, PyAny>) -> Bound<'py, PyAny> {
    value
        .getattr_opt(pyo3::intern!(value.py(), "_core"))
        .ok()
        .flatten()
        .unwrap_or_else(|| value.clone())
}

pub fn describe(value: &Bound<'_, PyAny>) -> String {
    value
        .get_type()
        .name()
        .map_or_else(|_| "this".to_owned(), |name| format!("a value of type {name}"))
}

#[pyclass(frozen, name = "Word", module = "vcsn._core")]
pub struct PyWord {
    pub context: Context,
    pub word: Label,
}

#[pymethods]
impl PyWord {
    fn context(&self) -> PyContext {
        PyContext(self.context.clone())
    }

    fn print(&self, style: &str) -> PyResult<String> {
        Ok(self.context.labelset.print_word(&self.word, Style::from_name(style)?))
    }

    fn letters(&self) -> Vec<String> {
        self.word.0.iter().map(Letter::raw).collect()
    }

    fn compare(&self, other: &Self) -> i8 {
        self.word.cmp(&other.word) as i8
    }
}
