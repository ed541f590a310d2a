//! Polynomials. One of words is held as one of expressions that are each a single word.

use pyo3::prelude::*;

use super::automaton::PyAutomaton;
use super::context::{PyContext, PyWord};
use super::expression::PyExpression;
use super::handle::{Handle, compute};
use super::runtime::run;
use super::weight::PyWeight;
use crate::algorithms::construct::trie;
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::expression::{self, Algebra, Expression, Identities, Operator, Shape, Terms};
use crate::label::{Context, Kind, Label, Polynomial};
use crate::text::Style;
use crate::weight::{Semiring, with_weightset};

#[pyclass(frozen, name = "Polynomial", module = "vcsn._core")]
pub struct PyPolynomial {
    pub handle: Handle,
    /// `None` for a polynomial of words.
    identities: Option<Identities>,
}

fn word_in<W: Ord>(term: &Expression<W>) -> Label {
    if let Shape::Atom(word) = term.shape() { word.clone() } else { Label::empty() }
}

impl PyPolynomial {
    pub fn of<W: Ord + Send + Sync + 'static>(
        context: &Context,
        identities: Option<Identities>,
        terms: Terms<W>,
    ) -> Self {
        PyPolynomial { handle: Handle::new(context.clone(), terms), identities }
    }

    pub fn of_words<S: Semiring>(
        ws: &S,
        context: &Context,
        words: Polynomial<Label, S::Weight>,
        control: &Control,
    ) -> Result<Self> {
        let term = |(word, weight)| {
            control
                .tick(16)
                .and_then(|()| ws.check(&weight, &control.limits))
                .map(|()| (Expression::atom(word), weight))
        };
        let context = Context {
            labelset: context.labelset.with_kind(Kind::Words),
            weightset: ws.clone().into(),
        };
        Ok(PyPolynomial::of(
            &context,
            None,
            Polynomial(words.0.into_iter().map(term).collect::<Result<_>>()?),
        ))
    }

    fn get<S: Semiring>(&self, ws: &S) -> Result<&Terms<S::Weight>> {
        self.handle.get(ws)
    }

    fn words<S: Semiring>(&self, ws: &S) -> Result<Polynomial<Label, S::Weight>> {
        if self.identities.is_some() {
            bail!("expected a polynomial of words, not of expressions");
        }
        Ok(Polynomial(
            self.get(ws)?.0.iter().map(|(term, weight)| (word_in(term), weight.clone())).collect(),
        ))
    }

    fn algebra<'a, S: Semiring>(&self, ws: &'a S, control: &'a Control) -> Algebra<'a, S> {
        Algebra { ws, identities: self.identities.unwrap_or(Identities::Trivial), control }
            .for_derivatives()
    }

    fn with<S: Semiring>(
        &self,
        ws: &S,
        terms: Terms<S::Weight>,
        control: &Control,
    ) -> Result<Self> {
        terms.0.values().try_for_each(|weight| ws.check(weight, &control.limits))?;
        Ok(PyPolynomial::of(&self.handle.context, self.identities, terms))
    }
}

#[pymethods]
impl PyPolynomial {
    #[staticmethod]
    fn parse(py: Python<'_>, context: &PyContext, text: &str) -> PyResult<Self> {
        let mut context = context.0.clone();
        run(py, |control| {
            with_weightset!(&context.weightset, ws => {
                let words = Polynomial::parse(ws, &mut context.labelset, text, control)?;
                PyPolynomial::of_words(ws, &context, words, control)
            })
        })
    }

    /// The sum of weighted terms, which are all in `context`: words if `identities` is `None`.
    #[staticmethod]
    fn assemble(
        py: Python<'_>,
        context: &PyContext,
        identities: Option<&str>,
        terms: Vec<(Bound<'_, PyAny>, PyRef<'_, PyWeight>)>,
    ) -> PyResult<Self> {
        let identities = identities.map(Identities::from_name).transpose()?;
        with_weightset!(&context.0.weightset, ws => {
            let mut sum = Terms::default();
            for (term, weight) in &terms {
                py.check_signals()?;
                let term = match term.cast::<PyWord>() {
                    Ok(word) => Expression::atom(word.get().word.clone()),
                    Err(_) => term.cast::<PyExpression>()?.get().get(ws)?.clone(),
                };
                sum.add_term(ws, term, weight.get(ws)?.to_owned());
            }
            Ok(PyPolynomial::of(&context.0, identities, sum))
        })
    }

    fn context(&self) -> PyContext {
        PyContext(self.handle.context.clone())
    }

    fn identities(&self) -> Option<&'static str> {
        self.identities.map(Identities::name)
    }

    fn length(&self) -> PyResult<usize> {
        Ok(with_weightset!(&self.handle.context.weightset, ws => self.get(ws)?.0.len()))
    }

    fn print(&self, py: Python<'_>, style: &str) -> PyResult<String> {
        let (style, labelset) = (Style::from_name(style)?, &self.handle.context.labelset);
        compute!(py, self, |ws, terms, control| terms.print(ws, style, |term| {
            match self.identities {
                Some(_) => expression::print(term, ws, labelset, style, control),
                None if style == Style::Latex && !term.is_one() => {
                    Ok(format!("\\mathit{{{}}}", labelset.print_word(&word_in(term), style)))
                }
                None => control
                    .tick(8 * term.size())
                    .map(|()| labelset.print_word(&word_in(term), style)),
            }
        }))
    }

    /// Each term, a word or an expression, with its weight.
    fn terms<'py>(&self, py: Python<'py>) -> PyResult<Vec<(Bound<'py, PyAny>, PyWeight)>> {
        let (context, control) = (&self.handle.context, Control::default());
        with_weightset!(&context.weightset, ws => {
            let pair = |(term, weight): (&Expression<_>, _)| {
                let term = match self.identities {
                    Some(identities) => Bound::new(py, PyExpression::of(&Algebra { ws, identities, control: &control }, &context.labelset, term.clone()))?.into_any(),
                    None => Bound::new(py, PyWord { context: context.clone(), word: word_in(term) })?.into_any(),
                };
                py.check_signals().map(|()| (term, PyWeight::of(context, Clone::clone(weight))))
            };
            self.get(ws)?.0.iter().map(pair).collect()
        })
    }

    fn add(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        compute!(py, self, |ws, terms, control| {
            let mut sum = terms.clone();
            sum.add_scaled(ws, &ws.one(), other.get(ws)?);
            self.with(ws, sum, control)
        })
    }

    fn multiply(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        compute!(py, self, |ws, terms, control| match self.identities {
            Some(_) => self.with(
                ws,
                self.algebra(ws, control).combine_terms(
                    Operator::Product,
                    terms,
                    other.get(ws)?
                )?,
                control
            ),
            None => PyPolynomial::of_words(
                ws,
                &self.handle.context,
                self.words(ws)?.multiply(ws, &other.words(ws)?, control)?,
                control
            ),
        })
    }

    fn conjunction(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        compute!(py, self, |ws, terms, control| match self.identities {
            Some(_) => self.with(
                ws,
                self.algebra(ws, control).combine_terms(
                    Operator::Conjunction,
                    terms,
                    other.get(ws)?
                )?,
                control
            ),
            None => self.with(ws, terms.hadamard(ws, other.get(ws)?), control),
        })
    }

    fn scale(&self, py: Python<'_>, weight: &PyWeight, on_left: bool) -> PyResult<Self> {
        compute!(py, self, |ws, terms, control| {
            let (weight, algebra, mut scaled) =
                (weight.get(ws)?, self.algebra(ws, control), Terms::default());
            if on_left {
                scaled.add_scaled(ws, weight, terms);
            } else {
                scaled = algebra.map_terms(terms, |term| algebra.right_weight(term, weight))?;
            }
            self.with(ws, scaled, control)
        })
    }

    fn split(&self, py: Python<'_>) -> PyResult<Self> {
        compute!(py, self, |ws, terms, control| self.with(
            ws,
            self.algebra(ws, control).split_terms(terms)?,
            control
        ))
    }

    fn trie(&self, py: Python<'_>) -> PyResult<PyAutomaton> {
        compute!(py, self, |ws, _, control| Ok(trie(
            ws,
            &self.handle.context.labelset,
            &self.words(ws)?,
            control
        )?
        .into()))
    }
}
