//! Automata: files, everyday operations and questions.

use pyo3::prelude::*;

use super::context::{PyContext, PyWord, word_of};
use super::expression::{PyExpression, operator_named};
use super::handle::{Handle, compute, convert};
use super::polynomial::PyPolynomial;
use super::runtime::run;
use super::weight::PyWeight;
use crate::algorithms::combine::{self, Method};
use crate::algorithms::{query, transform};
use crate::automaton::{Automaton, Names};
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::expression::{Algebra, Identities};
use crate::format::{self, AttOptions};
use crate::interner::{Interner, hash_of, mix};
use crate::label::Label;
use crate::number::{Integer, Number};
use crate::text::Style;
use crate::weight::{Integers, Semiring, Weightset, with_weightset};

#[pyclass(frozen, name = "Automaton", module = "vcsn._core")]
pub struct PyAutomaton {
    pub handle: Handle,
}

impl<S: Semiring> From<Automaton<S>> for PyAutomaton {
    fn from(automaton: Automaton<S>) -> Self {
        PyAutomaton { handle: Handle::new(automaton.context(), automaton) }
    }
}

impl PyAutomaton {
    pub fn get<S: Semiring>(&self, ws: &S) -> Result<&Automaton<S>> {
        self.handle.get(ws)
    }

    pub fn word(&self, word: Label) -> PyWord {
        PyWord { context: self.handle.context.clone(), word }
    }

    pub fn words(&self, words: &Bound<'_, PyAny>) -> PyResult<Vec<Label>> {
        let mut labelset = self.handle.context.labelset.clone();
        words
            .try_iter()?
            .map(|word| words.py().check_signals().and_then(|()| word_of(&word?, &mut labelset)))
            .collect()
    }
}

/// The operations that take no argument.
fn transform<S: Semiring>(
    a: &Automaton<S>,
    operation: &str,
    control: &Control,
) -> Result<Automaton<S>> {
    match operation {
        "accessible" => transform::accessible(a, control),
        "coaccessible" => transform::coaccessible(a, control),
        "complement" => combine::complement(a, control),
        "complete" => transform::complete(a, control),
        "factor" => transform::factor(a, control),
        "letterize" => transform::letterize(a, control),
        "negate" => combine::negate(a, control),
        "prefix" => transform::prefix(a, control),
        "push_weights" => transform::push_weights(a, control),
        "realtime" => transform::realtime(a, control),
        "scc" => transform::name_components(a, control),
        "standard" => transform::standardize(a, control),
        "strip" => Ok(a.clone().with_names(Names::Numbers)),
        "subword" => transform::subword(a, control),
        "suffix" => transform::suffix(a, control),
        "transpose" => a.transpose(control),
        _ => bail!("unknown operation '{operation}'"),
    }
}

/// The automaton with each weight replaced by its place, from 1, in the list of numbers. Going
/// through this form, conversions are compiled once for each weightset and not for each pair.
fn numbered<S: Semiring>(
    a: &Automaton<S>,
    control: &Control,
) -> Result<(Automaton<Integers>, Vec<Number>)> {
    let mut weights = Interner::default();
    a.weights().try_for_each(|weight| control.tick(4).map(|()| _ = weights.intern(weight)))?;
    let place =
        |weight: &S::Weight| Ok(Integer::from(weights.find(&weight).map_or(0, i64::from) + 1));
    Ok((
        a.map_weights(Integers, place, control)?,
        weights.values().iter().map(|weight| a.weightset().to_number(weight)).collect(),
    ))
}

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
        weightset: Option<&str>,
    ) -> PyResult<Self> {
        let options = AttOptions {
            symbols: tables.0,
            output_symbols: tables.1,
            acceptor,
            weightset: weightset.map(Weightset::from_name).transpose()?,
        };
        run(py, |control| {
            let listing = format::read(text, format, keep_numerals, &options, control)?;
            with_weightset!(&listing.context.weightset.clone(), ws => Ok(listing.build(ws, control)?.into()))
        })
    }

    fn write(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        compute!(py, self, |ws, a, control| format::write(a, format, control))
    }

    fn picture(&self, py: Python<'_>, classes: Vec<u32>) -> PyResult<String> {
        compute!(py, self, |ws, a, control| format::picture(a, &classes, control))
    }

    fn context(&self) -> PyContext {
        PyContext(self.handle.context.clone())
    }

    /// The numbers of states and of transitions.
    fn size(&self) -> PyResult<(usize, usize)> {
        Ok(
            with_weightset!(&self.handle.context.weightset, ws => self.get(ws).map(|a| (a.state_count(), a.arcs().len()))?),
        )
    }

    fn names(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        compute!(py, self, |ws, a, control| a
            .states()
            .map(|state| control.tick(32).map(|()| a.names().name(state, Style::Text)))
            .collect())
    }

    fn equals(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        compute!(py, self, |ws, a, _control| Ok(other.get(ws).is_ok_and(|b| a == b)))
    }

    fn fingerprint(&self, py: Python<'_>) -> PyResult<u64> {
        compute!(py, self, |ws, a, control| {
            let (labels, mut hash): (Vec<u64>, _) = (
                a.labels().iter().map(hash_of).collect(),
                hash_of(&(a.initial(), a.state_count())),
            );
            for state in a.states() {
                control.tick(2 * a.out(state).len())?;
                hash = a.out(state).iter().fold(
                    mix(hash ^ hash_of(a.final_weight(state))),
                    |hash, arc| {
                        hash_of(&(hash, labels[arc.label.index()], arc.target, &arc.weight))
                    },
                );
            }
            Ok(hash)
        })
    }

    fn convert(&self, py: Python<'_>, context: &PyContext) -> PyResult<Self> {
        let labelset = context.0.labelset.clone();
        if context.0.weightset == self.handle.context.weightset {
            return compute!(py, self, |ws, a, _control| Ok(a.restate(labelset)?.into()));
        }
        let (skeleton, numbers) =
            compute!(py, self, |ws, a, control| numbered(&a.restate(labelset)?, control))?;
        run(py, |control| {
            with_weightset!(&context.0.weightset, ws => {
                let weights = numbers.iter().map(|number| convert(ws, number, &control.limits)).collect::<Result<Vec<_>>>()?;
                let weight = |place: &Integer| Ok(weights[if let Integer::Small(place) = place { *place as usize - 1 } else { 0 }].to_owned());
                Ok(skeleton.map_weights(ws.to_owned(), weight, control)?.into())
            })
        })
    }

    fn transform(&self, py: Python<'_>, operation: &str) -> PyResult<Self> {
        compute!(py, self, |ws, a, control| Ok(transform(a, operation, control)?.into()))
    }

    fn proper(&self, py: Python<'_>, prune: bool) -> PyResult<Self> {
        compute!(py, self, |ws, a, control| Ok(transform::proper(a, prune, control)?.into()))
    }

    /// `states` must be sorted.
    fn filter(&self, py: Python<'_>, states: Vec<u32>) -> PyResult<Self> {
        compute!(py, self, |ws, a, control| Ok(transform::filter(
            a,
            |state| states.binary_search(&state).is_ok(),
            control
        )?
        .into()))
    }

    fn project(&self, py: Python<'_>, tapes: Vec<usize>) -> PyResult<Self> {
        compute!(py, self, |ws, a, control| Ok(transform::project(a, &tapes, control)?.into()))
    }

    fn count(&self, py: Python<'_>, tapes: Vec<usize>) -> PyResult<Self> {
        compute!(py, self, |ws, a, control| Ok(transform::count(a, &tapes, control)?.into()))
    }

    /// `add`, `multiply` or `difference`.
    fn combine(&self, py: Python<'_>, operation: &str, other: &Self, algo: &str) -> PyResult<Self> {
        let method = Method::from_name(algo)?;
        compute!(py, self, |ws, a, control| Ok(match operation {
            "add" => combine::sum(a, other.get(ws)?, method, control),
            "multiply" => combine::concatenate(a, other.get(ws)?, method, control),
            _ => combine::difference(a, other.get(ws)?, control),
        }?
        .into()))
    }

    fn product(
        &self,
        py: Python<'_>,
        operation: &str,
        others: Vec<PyRef<'_, Self>>,
    ) -> PyResult<Self> {
        let operands: Vec<&Self> =
            std::iter::once(self).chain(others.iter().map(|other| &**other)).collect();
        compute!(py, self, |ws, _, control| {
            let operands =
                operands.iter().map(|operand| operand.get(ws)).collect::<Result<Vec<_>>>()?;
            Ok(combine::product(operator_named(operation)?, &operands, control)?.into())
        })
    }

    fn repeat(
        &self,
        py: Python<'_>,
        least: usize,
        most: Option<usize>,
        algo: &str,
    ) -> PyResult<Self> {
        compute!(py, self, |ws, a, control| Ok(combine::repeat(
            a,
            least,
            most,
            Method::from_name(algo)?,
            control
        )?
        .into()))
    }

    fn scale(
        &self,
        py: Python<'_>,
        weight: &PyWeight,
        on_left: bool,
        algo: &str,
    ) -> PyResult<Self> {
        let method = Method::from_name(algo)?;
        compute!(py, self, |ws, a, control| {
            let weight = weight.get(ws)?;
            Ok(if on_left {
                combine::left_weight(weight, a, method, control)
            } else {
                combine::right_weight(a, weight, method, control)
            }?
            .into())
        })
    }

    fn expression(&self, py: Python<'_>, identities: &str, algo: &str) -> PyResult<PyExpression> {
        compute!(py, self, |ws, a, control| {
            let algebra = Algebra { ws, identities: Identities::from_name(identities)?, control };
            Ok(PyExpression::of(
                &algebra,
                a.labelset(),
                transform::to_expression(a, &algebra, algo)?,
            ))
        })
    }

    fn has_property(&self, py: Python<'_>, name: &str) -> PyResult<bool> {
        compute!(py, self, |ws, a, control| query::has_property(a, name, control))
    }

    fn number_of(&self, py: Python<'_>, name: &str) -> PyResult<usize> {
        compute!(py, self, |ws, a, control| query::counts(a, name, control))
    }

    fn components(&self, py: Python<'_>) -> PyResult<Vec<Vec<u32>>> {
        compute!(py, self, |ws, a, control| transform::components(a, control))
    }

    fn evaluate(&self, py: Python<'_>, words: &Bound<'_, PyAny>) -> PyResult<Vec<PyWeight>> {
        let words = self.words(words)?;
        compute!(py, self, |ws, a, control| Ok(query::evaluate(a, &words, control)?
            .into_iter()
            .map(|weight| PyWeight::of(&self.handle.context, weight))
            .collect()))
    }

    fn shortest(&self, py: Python<'_>, count: usize, length: usize) -> PyResult<PyPolynomial> {
        compute!(py, self, |ws, a, control| PyPolynomial::of_words(
            ws,
            &self.handle.context,
            query::shortest(a, count, length, control)?,
            control
        ))
    }

    fn lightest(&self, py: Python<'_>, count: usize) -> PyResult<PyPolynomial> {
        compute!(py, self, |ws, a, control| PyPolynomial::of_words(
            ws,
            &self.handle.context,
            query::lightest(a, count, control)?,
            control
        ))
    }

    fn weight_series(&self, py: Python<'_>) -> PyResult<PyWeight> {
        compute!(py, self, |ws, a, control| {
            let sum = query::weight_series(a, control)?;
            ws.check(&sum, &control.limits).map(|()| PyWeight::of(&self.handle.context, sum))
        })
    }

    fn ambiguous_word(&self, py: Python<'_>) -> PyResult<Option<PyWord>> {
        compute!(py, self, |ws, a, control| Ok(
            query::ambiguous_word(a, control)?.map(|word| self.word(word))
        ))
    }
}
