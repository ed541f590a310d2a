//! Automata as values: files, sizes, names and equality. The algorithms on them are functions.

use pyo3::prelude::*;

use super::classes::{PyAutomaton, PyContext};
use super::runtime::run;
use crate::automaton::Automaton;
use crate::collections::{hash_of, mix};
use crate::format::{self, ReadOptions};
use crate::label::Context;
use crate::text::Style;

#[pymethods]
impl PyAutomaton {
    /// `options` has the fields of a [`ReadOptions`] but the dialect.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        data: &Bound<'_, PyAny>,
        format: &str,
        options: &Bound<'_, PyAny>,
    ) -> PyResult<Automaton> {
        let context: Option<String> = options.getattr("context")?.extract()?;
        let options = &ReadOptions {
            dialect: String::new(),
            keep_numerals: options.getattr("keep_numerals")?.extract()?,
            symbols: options.getattr("symbols")?.extract()?,
            acceptor: options.getattr("acceptor")?.extract()?,
            weightset: options.getattr("weightset")?.extract()?,
            context: context.as_deref().map(Context::parse).transpose()?,
            index: options.getattr("number")?.extract()?,
            key: options.getattr("key")?.extract()?,
            digits: options.getattr("digits")?.extract()?,
            is_lsd: options.getattr("is_lsd")?.extract()?,
        };
        if let Ok(bytes) = data.extract::<&[u8]>() {
            return run(py, |control| format::read_bytes(bytes, options, control));
        }
        let text: &str = data.extract()?;
        run(py, |control| format::read(text, format, options, control))
    }

    #[staticmethod]
    fn load(py: Python<'_>, document: &str) -> PyResult<Automaton> {
        run(py, |control| format::read(document, "json", &ReadOptions::default(), control))
    }

    fn write_bytes(
        &self,
        py: Python<'_>,
        arc_type: &str,
        symbols: [Option<String>; 2],
    ) -> PyResult<Vec<u8>> {
        run(py, |control| format::write_bytes(self, arc_type, &symbols, control))
    }

    fn write(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        run(py, |control| format::write(self, format, control))
    }

    /// Calls `sink` on the bytes of a long text as they come, and returns the end of it.
    fn write_to(&self, py: Python<'_>, format: &str, sink: Py<PyAny>) -> PyResult<String> {
        let raised = std::sync::OnceLock::new();
        let take = |text: &str| {
            let taken = Python::attach(|py| sink.call1(py, (text.as_bytes(),)).map(drop));
            taken.map_err(|error| {
                _ = raised.set(error);
                crate::error::Error::interrupted()
            })
        };
        let end = run(py, |control| format::write_to(Some(&take), self, format, control));
        raised.into_inner().map_or(end, Err)
    }

    fn picture(
        &self,
        py: Python<'_>,
        mode: format::Mode,
        are_lazy: Vec<bool>,
        is_part: bool,
    ) -> PyResult<String> {
        run(py, |control| format::picture(self, mode, &are_lazy, is_part, control))
    }

    fn write_tikz(&self, py: Python<'_>, places: Vec<[f64; 2]>) -> PyResult<String> {
        run(py, |control| format::write_tikz(self, &places, control))
    }

    fn shares_context_with(&self, other: &PyAutomaton) -> bool {
        self.weightset() == other.weightset() && self.labelset().is_like(other.labelset())
    }

    fn require_named_letters(&self, operation: &str) -> PyResult<()> {
        Ok(self.0.require_named_letters(operation)?)
    }

    fn write_editable(&self, py: Python<'_>) -> PyResult<String> {
        run(py, |control| format::write_editable(self, control))
    }

    fn has_names(&self) -> bool {
        !self.names().is_numbers()
    }

    #[pyo3(name = "context")]
    fn py_context(&self) -> PyContext {
        PyContext(self.context())
    }

    /// The numbers of states and of transitions.
    fn size(&self) -> (usize, usize) {
        (self.state_count(), self.arcs().len())
    }

    fn state_names(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        run(py, |control| {
            let name = |state| control.tick(32).map(|()| self.names().name(state, Style::Text));
            self.states().map(name).collect()
        })
    }

    fn equals(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        run(py, |_| Ok(self.0 == other.0))
    }

    fn fingerprint(&self, py: Python<'_>) -> PyResult<u64> {
        run(py, |control| {
            let labels: Vec<u64> = self.labels().iter().map(hash_of).collect();
            let weights: Vec<u64> = self.weight_table().iter().map(hash_of).collect();
            let mut hash = hash_of(&(self.initial(), self.state_count()));
            for state in self.states() {
                control.tick(2 * self.out(state).len())?;
                hash = mix(hash ^ weights[self.final_id(state).index()]);
                for arc in self.out(state) {
                    hash = hash_of(&(
                        hash,
                        labels[arc.label.index()],
                        arc.target,
                        weights[arc.weight.index()],
                    ));
                }
            }
            Ok(hash)
        })
    }
}
