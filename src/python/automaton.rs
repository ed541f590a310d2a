//! Automata as values: files, sizes, names and equality. The algorithms on them are functions.

use pyo3::prelude::*;

use super::classes::{PyAutomaton, PyContext};
use super::runtime::run;
use crate::automaton::Automaton;
use crate::format::{self, AttOptions};
use crate::interner::{hash_of, mix};
use crate::text::Style;
use crate::weight::Weightset;

#[pymethods]
impl PyAutomaton {
    #[staticmethod]
    fn read(
        py: Python<'_>,
        text: &str,
        format: &str,
        keep_numerals: bool,
        tables: (Option<String>, Option<String>),
        acceptor: Option<bool>,
        weightset: Option<Weightset>,
    ) -> PyResult<Automaton> {
        let options =
            AttOptions { symbols: tables.0, output_symbols: tables.1, acceptor, weightset };
        run(py, |control| {
            format::read(text, format, keep_numerals, &options, control)?.build(control)
        })
    }

    fn write(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        run(py, |control| format::write(self, format, control))
    }

    fn picture(&self, py: Python<'_>, classes: Vec<u32>) -> PyResult<String> {
        run(py, |control| format::picture(self, &classes, control))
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
