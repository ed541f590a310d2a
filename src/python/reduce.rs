//! Reduction and certificates.

use pyo3::prelude::*;

use super::classes::{PyAutomaton, PyCertified, PyMatrix, PyWord, certified};
use super::runtime::{Settings, operations};
use crate::algorithms::reduce::{self as reduction, Options, Path, Side};
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::{Result, choose};
use crate::label::Label;
use crate::linear::Conjugacy;
use crate::linear::modular::WordOrder;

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

fn public_words(a: &Automaton, words: Vec<Label>) -> Vec<PyWord> {
    let context = a.context();
    words.into_iter().map(|word| PyWord::of_word(&context, word)).collect()
}

operations! { |control|
    /// `path` lets tests force the `direct` or the `modular` elimination.
    fn reduce(
        a: &PyAutomaton, direction: &str, options: Options, certify: bool, path: &str,
    ) -> PyCertified {
        let paths = [("auto", Path::Auto), ("direct", Path::Direct), ("modular", Path::Modular)];
        let options = Options { path: choose("path", path, &paths)?, ..options };
        if direction == "auto" {
            let options = Options { certify, ..options };
            let (result, steps) = reduction::reduce_either_way(a, options, control)?;
            return Ok(certified((result, if certify { steps } else { Vec::new() })));
        }
        passes(a, Side::sequence(direction)?, options, certify, control)
    }

    fn left_reduce(a: &PyAutomaton, options: Options, certify: bool) -> PyCertified {
        passes(a, &[Side::Left], options, certify, control)
    }

    fn right_reduce(a: &PyAutomaton, options: Options, certify: bool) -> PyCertified {
        passes(a, &[Side::Right], options, certify, control)
    }

    fn rank(a: &PyAutomaton, options: Options) -> usize { reduction::rank(a, options, control) }

    fn dfao(a: &PyAutomaton, max_states: usize, options: Options) -> Automaton {
        reduction::dfao(a, max_states, options, control)
    }

    /// With `from_the_end`, words of one length compare by their last letters.
    fn canonical(a: &PyAutomaton, from_the_end: bool) -> (Automaton, Vec<PyWord>) {
        let order = if from_the_end { WordOrder::FromTheEnd } else { WordOrder::FromTheStart };
        let (form, words) = reduction::canonical(a, order, control)?;
        Ok((form, public_words(a, words)))
    }

    fn hankel_basis(a: &PyAutomaton) -> [Vec<PyWord>; 2] {
        Ok(reduction::hankel_basis(a, control)?.map(|words| public_words(a, words)))
    }

    fn integer_form(a: &PyAutomaton) -> Option<Automaton> { reduction::integer_form(a, control) }

    fn is_conjugacy(source: &PyAutomaton, target: &PyAutomaton, matrix: &PyMatrix) -> bool {
        let matrix = matrix.operand(&source.context())?.clone();
        Conjugacy { source: source.0.clone(), target: target.0.clone(), matrix }.holds(control)
    }
}
