//! Texts through a table of successors. A call is so short that it keeps the GIL and reads no setting.

use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use super::classes::PyAutomaton;
use super::runtime::operations;
use crate::algorithms::words::{Successors, Verdict};

/// A longer text is read without the GIL.
const LONGEST_HELD: usize = 1 << 16;

#[pyclass(frozen, name = "Successors", module = "vcsn._core")]
pub struct PySuccessors(Successors);

/// What `ask` says of `word`, if that is a text.
fn ask_of_text<T: Send>(word: &Bound<'_, PyAny>, ask: impl Fn(&str) -> T + Sync) -> Option<T> {
    let text = word.cast::<PyString>().ok()?.to_str().ok()?;
    Some(if text.len() > LONGEST_HELD { word.py().detach(|| ask(text)) } else { ask(text) })
}

/// The items of `word` in a row, if it is a list of characters.
fn characters_of(word: &Bound<'_, PyAny>) -> Option<String> {
    let character = |item: Bound<'_, PyAny>| {
        let mut characters = item.cast::<PyString>().ok()?.to_str().ok()?.chars();
        characters.next().filter(|_| characters.next().is_none())
    };
    word.cast::<PyList>().ok()?.iter().map(character).collect()
}

impl PySuccessors {
    fn verdict_on_list(&self, word: &Bound<'_, PyAny>) -> Verdict {
        characters_of(word).map_or(Verdict::Doubtful, |letters| self.0.verdict_on_letters(&letters))
    }
}

#[pymethods]
impl PySuccessors {
    /// `None` where the general evaluation must tell.
    fn accepts(&self, word: &Bound<'_, PyAny>) -> Option<bool> {
        ask_of_text(word, |text| self.0.accepts(text)).unwrap_or_else(|| {
            let verdict = self.verdict_on_list(word);
            (verdict != Verdict::Doubtful).then_some(verdict == Verdict::Accepted)
        })
    }

    /// `zero` or `one` for each word; and the places where the general evaluation must tell instead.
    fn weights<'py>(
        &self,
        words: &Bound<'py, PyList>,
        zero: &Bound<'py, PyAny>,
        one: &Bound<'py, PyAny>,
    ) -> PyResult<(Vec<Bound<'py, PyAny>>, Vec<usize>)> {
        let mut weights = Vec::with_capacity(words.len());
        let mut unanswered = Vec::new();
        for (place, word) in words.iter().enumerate() {
            if place % 4096 == 4095 {
                words.py().check_signals()?;
            }
            let verdict = ask_of_text(&word, |text| self.0.verdict(text))
                .unwrap_or_else(|| self.verdict_on_list(&word));
            // A foreign letter is an error in a closed alphabet.
            unanswered
                .extend(matches!(verdict, Verdict::Foreign | Verdict::Doubtful).then_some(place));
            weights.push(if verdict == Verdict::Accepted { one } else { zero }.clone());
        }
        Ok((weights, unanswered))
    }
}

operations! { |control|
    fn suits_successors(a: &PyAutomaton) -> bool {
        Ok(Successors::suit(a))
    }

    fn successors(a: &PyAutomaton, spare_transitions: usize) -> Option<PySuccessors> {
        Ok(Successors::new(a, spare_transitions, control)?.map(PySuccessors))
    }
}
