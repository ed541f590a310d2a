//! Reduction and certificates.

use pyo3::prelude::*;

use super::classes::{PyAutomaton, PyCertified, PyMatrix, certified};
use super::runtime::{Settings, operations};
use crate::algorithms::reduce::{self as reduction, Options, Path, Side};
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
            let options = Options { certify, ..options };
            let (result, steps) = reduction::reduce_either_way(a, options, control)?;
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

    fn integer_form(a: &PyAutomaton) -> Option<Automaton> { reduction::integer_form(a, control) }

    fn is_conjugacy(source: &PyAutomaton, target: &PyAutomaton, matrix: &PyMatrix) -> bool {
        let matrix = matrix.operand(&source.context())?.clone();
        Conjugacy { source: source.0.clone(), target: target.0.clone(), matrix }.holds(control)
    }
}
