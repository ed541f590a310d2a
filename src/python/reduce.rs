//! Reduction, equivalence and certificates.

use pyo3::prelude::*;

use super::classes::{PyAutomaton, PyCertified, PyMatrix, PyWord, certified};
use super::runtime::{Settings, operations};
use crate::algorithms::reduce::{self as reduction, Options, Path, Side};
use crate::algorithms::{decide, tapes};
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::{Result, choose};
use crate::linear::Conjugacy;

/// The argument is the tolerance, or `None`; the kernel is that of `vcsn.config`.
impl FromPyObject<'_, '_> for Options {
    type Error = PyErr;

    fn extract(tolerance: Borrowed<'_, '_, PyAny>) -> PyResult<Options> {
        let kernel = Settings::current(tolerance.py())?.kernel;
        Ok(Options { kernel, tolerance: tolerance.extract()?, ..Options::default() })
    }
}

fn passes(
    a: &Automaton,
    sides: &[Side],
    options: Options,
    certify: bool,
    control: &Control,
) -> Result<PyCertified> {
    let (result, steps) = reduction::reduce(a, sides, Options { certify, ..options }, control)?;
    Ok(certified((result, if certify { steps } else { Vec::new() })))
}

operations! { |control|
    /// `path` lets tests force the `direct` or the `modular` elimination.
    fn reduce(
        a: &PyAutomaton, direction: &str, tolerance: Options, certify: bool, path: &str,
    ) -> PyCertified {
        let paths = [("auto", Path::Auto), ("direct", Path::Direct), ("modular", Path::Modular)];
        let options = Options { path: choose("path", path, &paths)?, ..tolerance };
        if direction == "auto" {
            let (result, steps) = reduction::reduce_either_way(a, Options { certify, ..options }, control)?;
            return Ok(certified((result, if certify { steps } else { Vec::new() })));
        }
        passes(a, Side::sequence(direction)?, options, certify, control)
    }

    fn left_reduce(a: &PyAutomaton, tolerance: Options, certify: bool) -> PyCertified {
        passes(a, &[Side::Left], tolerance, certify, control)
    }

    fn right_reduce(a: &PyAutomaton, tolerance: Options, certify: bool) -> PyCertified {
        passes(a, &[Side::Right], tolerance, certify, control)
    }

    fn rank(a: &PyAutomaton, tolerance: Options) -> usize { reduction::rank(a, tolerance, control) }

    fn dfao(a: &PyAutomaton, max_states: usize, tolerance: Options) -> Automaton {
        reduction::dfao(a, max_states, tolerance, control)
    }

    fn is_equivalent(a: &PyAutomaton, b: &PyAutomaton, tolerance: Options) -> bool {
        if !a.labelset().is_in_step() {
            return Ok(tapes::distinguishing_pair(a, b, tolerance, control)?.is_none());
        }
        decide::is_equivalent(a, b, tolerance, control)
    }

    fn distinguishing_word(a: &PyAutomaton, b: &PyAutomaton, tolerance: Options) -> Option<PyWord> {
        let search = if a.labelset().is_in_step() { decide::distinguishing_word } else { tapes::distinguishing_pair };
        let word = search(a, b, tolerance, control)?;
        Ok(word.map(|word| PyWord::of_word(&a.context(), word)))
    }

    fn counterexample(a: &PyAutomaton, b: &PyAutomaton) -> Option<PyWord> {
        Ok(decide::counterexample(a, b, control)?.map(|word| PyWord::of_word(&a.context(), word)))
    }

    fn is_universal(a: &PyAutomaton) -> bool {
        decide::is_universal(a, control)
    }

    fn is_conjugacy(source: &PyAutomaton, target: &PyAutomaton, matrix: &PyMatrix) -> bool {
        let matrix = matrix.operand(&source.context())?.clone();
        Conjugacy { source: source.0.clone(), target: target.0.clone(), matrix }.holds(control)
    }
}
