//! Polynomials.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use super::classes::{InContext, PyContext, PyExpression, PyPolynomial, PyWeight, PyWord, algebra};
use super::runtime::run;
use crate::algorithms::construct::WordList;
use crate::automaton::Automaton;
use crate::bail;
use crate::error::Result;
use crate::expression::{self, Algebra, Expression, Identities, Operator, Terms};
use crate::label::{Context, Label, Polynomial};
use crate::text::Style;
use crate::weight::Semiring;

fn word_in(term: &Expression) -> Label {
    expression::label_of(term).unwrap_or_default()
}

impl PyPolynomial {
    fn words(&self) -> Result<Polynomial<Label>> {
        if self.1.is_some() {
            bail!("expected a polynomial of words, not of expressions");
        }
        Ok(self.value.0.iter().map(|(term, weight)| (word_in(term), weight.clone())).collect())
    }

    /// Another polynomial of the same kind.
    fn rewrite(
        &self,
        py: Python<'_>,
        build: &(dyn Fn(&Algebra) -> Result<Terms> + Sync),
    ) -> PyResult<Self> {
        run(py, |control| {
            let identities = self.1.unwrap_or(Identities::Trivial);
            let terms = build(&algebra(&self.context, identities, control).for_derivatives())?;
            for weight in terms.0.values() {
                self.context.weightset.check(weight, &control.limits)?;
            }
            Ok(PyPolynomial(InContext::new(&self.context, terms), self.1))
        })
    }
}

#[pymethods]
impl PyPolynomial {
    #[staticmethod]
    fn parse(py: Python<'_>, context: &PyContext, text: &str) -> PyResult<Self> {
        let mut context = context.0.clone();
        run(py, |control| {
            let words =
                Polynomial::parse(&context.weightset, &mut context.labelset, text, control)?;
            PyPolynomial::of_labels(&context, words, control)
        })
    }

    /// The sum of weighted terms, which are all in `context`: words if `identities` is `None`.
    #[staticmethod]
    fn assemble(
        py: Python<'_>,
        context: &PyContext,
        identities: Option<Identities>,
        terms: Vec<(Bound<'_, PyAny>, Py<PyWeight>)>,
    ) -> PyResult<Self> {
        let mut sum = Terms::default();
        let mut context = context.0.clone();
        for (term, weight) in &terms {
            py.check_signals()?;
            let term = match term.cast::<PyWord>() {
                Ok(word) => {
                    context.labelset.make_room(&word.get().value);
                    Expression::atom(word.get().value.clone())
                }
                Err(_) => term.cast::<PyExpression>()?.get().operand(&context)?.clone(),
            };
            sum.add_term(&context.weightset, term, weight.get().operand(&context)?.clone());
        }
        Ok(PyPolynomial(InContext { context, value: sum }, identities))
    }

    fn context(&self) -> PyContext {
        PyContext(self.context.clone())
    }

    fn identities(&self) -> Option<&'static str> {
        self.1.map(Identities::name)
    }

    fn length(&self) -> usize {
        self.value.0.len()
    }

    fn print(&self, py: Python<'_>, style: Style) -> PyResult<String> {
        let Context { labelset, weightset } = &self.context;
        run(py, |control| match self.1 {
            Some(_) => self.value.print(weightset, style, |term| {
                expression::print(term, weightset, labelset, style, control)
            }),
            None => self.words()?.print_words(&self.context, style, control),
        })
    }

    /// Each term, a word or an expression, with its weight.
    fn terms(&self, py: Python<'_>) -> PyResult<Vec<(Py<PyAny>, PyWeight)>> {
        let mut pairs = Vec::new();
        for (term, weight) in &self.value.0 {
            py.check_signals()?;
            let term = match self.1 {
                Some(identities) => {
                    PyExpression(InContext::new(&self.context, term.clone()), identities)
                        .into_py_any(py)?
                }
                None => PyWord::of(&self.context, word_in(term)).into_py_any(py)?,
            };
            pairs.push((term, PyWeight::of(&self.context, weight.clone())));
        }
        Ok(pairs)
    }

    fn add(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.rewrite(py, &|algebra| {
            let mut sum = self.value.clone();
            sum.add_scaled(algebra.ws, &algebra.ws.one(), other.operand(&self.context)?);
            Ok(sum)
        })
    }

    fn multiply(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        let theirs = other.operand(&self.context)?;
        if self.1.is_some() {
            return self.rewrite(py, &|algebra| {
                algebra.combine_terms(Operator::Product, &self.value, theirs)
            });
        }
        run(py, |control| {
            let product =
                self.words()?.multiply(&self.context.weightset, &other.words()?, control)?;
            PyPolynomial::of_labels(&self.context, product, control)
        })
    }

    fn conjunction(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        let theirs = other.operand(&self.context)?;
        self.rewrite(py, &|algebra| match self.1 {
            Some(_) => algebra.combine_terms(Operator::Conjunction, &self.value, theirs),
            None => Ok(self.value.hadamard(algebra.ws, theirs)),
        })
    }

    fn lweight(&self, py: Python<'_>, weight: &PyWeight) -> PyResult<Self> {
        self.rewrite(py, &|algebra| {
            let mut scaled = Terms::default();
            scaled.add_scaled(algebra.ws, weight.operand(&self.context)?, &self.value);
            Ok(scaled)
        })
    }

    fn rweight(&self, py: Python<'_>, weight: &PyWeight) -> PyResult<Self> {
        let weight = weight.operand(&self.context)?;
        self.rewrite(py, &|algebra| {
            algebra.map_terms(&self.value, |term| algebra.right_weight(term, weight))
        })
    }

    fn split(&self, py: Python<'_>) -> PyResult<Self> {
        self.rewrite(py, &|algebra| algebra.split_terms(&self.value))
    }

    fn ldivide(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        run(py, |control| {
            let Some(quotient) =
                other.words()?.left_divided(&self.words()?, &self.context, control)?
            else {
                bail!("the second polynomial is not the first times another")
            };
            PyPolynomial::of_labels(&self.context, quotient, control)
        })
    }

    fn lgcd(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        run(py, |control| {
            PyPolynomial::of_labels(
                &self.context,
                self.words()?.left_gcd(&other.words()?, &self.context.weightset),
                control,
            )
        })
    }

    fn compare(&self, other: &Self) -> PyResult<i8> {
        let theirs = other.operand(&self.context)?;
        if self.1.is_some() || other.1.is_some() {
            return Ok(self.value.cmp(theirs) as i8);
        }
        // Term by term, where words compare as in a dictionary.
        let spelled = |(term, weight): (&_, &crate::weight::Weight)| {
            (word_in(term).0.to_vec(), weight.clone())
        };
        Ok(self.value.0.iter().map(spelled).cmp(theirs.0.iter().map(spelled)) as i8)
    }

    fn trie(&self, py: Python<'_>, from_end: bool) -> PyResult<Automaton> {
        run(py, |control| {
            let mut list = WordList::default();
            for (word, weight) in self.words()?.0 {
                list.push(word.0.into_iter(), weight)?;
            }
            (if from_end { WordList::cotrie } else { WordList::trie })(
                &list,
                &self.context.weightset,
                &self.context.labelset,
                control,
            )
        })
    }
}
