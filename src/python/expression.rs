//! Expressions.

use pyo3::prelude::*;

use super::automaton::PyAutomaton;
use super::context::{PyContext, word_of};
use super::expansion::PyExpansion;
use super::handle::{Handle, compute, convert};
use super::polynomial::PyPolynomial;
use super::runtime::run;
use super::weight::PyWeight;
use crate::algorithms::construct::{DerivedTerm, standard, thompson};
use crate::control::Control;
use crate::error::{Result, choose};
use crate::expression::{self, Algebra, Expression, Identities, Operator, Postfix, Shape};
use crate::format::json_expression::{self, Stored};
use crate::interner::hash_of;
use crate::label::{Context, Labelset};
use crate::text::Style;
use crate::weight::{Semiring, with_weightset};

#[pyclass(frozen, name = "Expression", module = "vcsn._core")]
pub struct PyExpression {
    pub handle: Handle,
    pub identities: Identities,
}

pub fn operator_named(name: &str) -> Result<Operator> {
    use Operator::{Conjunction, Infiltration, Product, Shuffle, Sum};
    choose(
        "operation",
        name,
        &[
            ("add", Sum),
            ("multiply", Product),
            ("conjunction", Conjunction),
            ("shuffle", Shuffle),
            ("infiltrate", Infiltration),
        ],
    )
}

impl PyExpression {
    pub fn of<S: Semiring>(
        algebra: &Algebra<S>,
        labelset: &Labelset,
        expression: Expression<S::Weight>,
    ) -> Self {
        let context = Context { labelset: labelset.clone(), weightset: algebra.ws.clone().into() };
        PyExpression { handle: Handle::new(context, expression), identities: algebra.identities }
    }

    pub fn get<S: Semiring>(&self, ws: &S) -> Result<&Expression<S::Weight>> {
        self.handle.get(ws)
    }

    fn algebra<'a, S: Semiring>(&self, ws: &'a S, control: &'a Control) -> Algebra<'a, S> {
        Algebra { ws, identities: self.identities, control }
    }

    fn labelset(&self) -> &Labelset {
        &self.handle.context.labelset
    }
}

/// An expression in the same context, from `$body`, which has the algebra and the expression.
macro_rules! rewrite {
    ($py:expr, $this:expr, |$algebra:ident, $expression:ident| $body:expr) => {
        compute!($py, $this, |ws, $expression, control| {
            let $algebra = &$this.algebra(ws, control);
            Ok(PyExpression::of($algebra, $this.labelset(), $body?))
        })
    };
}

#[pymethods]
impl PyExpression {
    #[staticmethod]
    fn parse(py: Python<'_>, context: &PyContext, text: &str, identities: &str) -> PyResult<Self> {
        let (identities, mut labelset) =
            (Identities::from_name(identities)?, context.0.labelset.clone());
        run(py, |control| {
            with_weightset!(&context.0.weightset, ws => {
                let algebra = Algebra { ws, identities, control };
                let expression = algebra.parse(text, &mut labelset)?;
                Ok(PyExpression::of(&algebra, &labelset, expression))
            })
        })
    }

    #[staticmethod]
    fn load(py: Python<'_>, text: &str) -> PyResult<Self> {
        run(py, |control| {
            let stored = Stored::read(text)?;
            let mut labelset = stored.context.labelset.clone();
            with_weightset!(&stored.context.weightset, ws => {
                let algebra = Algebra { ws, identities: stored.identities, control };
                let expression = stored.build(&algebra, &mut labelset)?;
                Ok(PyExpression::of(&algebra, &labelset, expression))
            })
        })
    }

    fn dump(&self, py: Python<'_>) -> PyResult<String> {
        compute!(py, self, |ws, e, control| json_expression::write(
            e,
            &self.algebra(ws, control),
            &self.handle.context
        ))
    }

    fn context(&self) -> PyContext {
        PyContext(self.handle.context.clone())
    }

    fn identities(&self) -> &'static str {
        self.identities.name()
    }

    fn print(&self, py: Python<'_>, style: &str) -> PyResult<String> {
        compute!(py, self, |ws, e, control| expression::print(
            e,
            ws,
            self.labelset(),
            Style::from_name(style)?,
            control
        ))
    }

    fn compare(&self, py: Python<'_>, other: &Self) -> PyResult<i8> {
        compute!(py, self, |ws, e, _control| Ok(e.cmp(other.get(ws)?) as i8))
    }

    fn fingerprint(&self) -> PyResult<u64> {
        Ok(with_weightset!(&self.handle.context.weightset, ws => hash_of(self.get(ws)?)))
    }

    fn size(&self) -> PyResult<usize> {
        Ok(with_weightset!(&self.handle.context.weightset, ws => self.get(ws)?.size()))
    }

    fn star_height(&self, py: Python<'_>) -> PyResult<usize> {
        compute!(py, self, |ws, e, _control| Ok(e.star_height()))
    }

    /// The depth, and how many nodes there are of each kind.
    fn census(
        &self,
        py: Python<'_>,
    ) -> PyResult<(usize, std::collections::BTreeMap<&'static str, usize>)> {
        compute!(py, self, |ws, e, control| {
            let mut counts = std::collections::BTreeMap::new();
            for node in e.nodes() {
                control.tick(4)?;
                let kind = match node.shape() {
                    Shape::Zero => "zero",
                    Shape::One => "one",
                    Shape::Atom(_) => "atom",
                    Shape::Nary(operator, _) => {
                        ["add", "mul", "conjunction", "shuffle", "infiltrate"][*operator as usize]
                    }
                    Shape::Unary(operator, _) => {
                        ["star", "transposition", "complement"][*operator as usize]
                    }
                    Shape::LeftWeight(..) => "lweight",
                    Shape::RightWeight(..) => "rweight",
                };
                *counts.entry(kind).or_default() += 1;
            }
            Ok((e.depth() - 1, counts))
        })
    }

    /// The same series in another context or under other identities.
    fn convert(&self, py: Python<'_>, context: &PyContext, identities: &str) -> PyResult<Self> {
        let (identities, mut numbers) = (Identities::from_name(identities)?, Vec::new());
        let skeleton = compute!(py, self, |ws, e, control| {
            let mut number = |weight: &_| {
                numbers.push(ws.to_number(weight));
                Ok(numbers.len() - 1)
            };
            e.map_weights(&mut number, control)
        })?;
        run(py, |control| {
            let mut labelset = context.0.labelset.clone();
            labelset.join(self.labelset())?;
            skeleton.nodes().try_for_each(|node| {
                if let Shape::Atom(label) = node.shape() { labelset.admit(label) } else { Ok(()) }
            })?;
            with_weightset!(&context.0.weightset, ws => {
                let algebra = Algebra { ws, identities, control };
                let weight = |index: &usize| convert(ws, &numbers[*index], &control.limits);
                let is_same_algebra = identities == self.identities && context.0.weightset == self.handle.context.weightset;
                let expression = if is_same_algebra { self.get(ws)?.clone() } else { algebra.import(&skeleton, &weight)? };
                Ok(PyExpression::of(&algebra, &labelset, expression))
            })
        })
    }

    fn combine(
        &self,
        py: Python<'_>,
        operation: &str,
        others: Vec<PyRef<'_, Self>>,
    ) -> PyResult<Self> {
        let operands: Vec<&Self> =
            std::iter::once(self).chain(others.iter().map(|other| &**other)).collect();
        rewrite!(py, self, |algebra, _first| {
            algebra.nary(
                operator_named(operation)?,
                operands
                    .iter()
                    .map(|operand| operand.get(algebra.ws).cloned())
                    .collect::<Result<_>>()?,
            )
        })
    }

    fn postfix(&self, py: Python<'_>, operation: &str) -> PyResult<Self> {
        let choices = [
            ("star", Postfix::Star),
            ("transposition", Postfix::Transposition),
            ("complement", Postfix::Complement),
        ];
        rewrite!(py, self, |algebra, e| algebra.unary(choose("operation", operation, &choices)?, e))
    }

    fn repeat(&self, py: Python<'_>, least: usize, most: Option<usize>) -> PyResult<Self> {
        rewrite!(py, self, |algebra, e| algebra.repeat(e, least, most))
    }

    fn scale(&self, py: Python<'_>, weight: &PyWeight, on_left: bool) -> PyResult<Self> {
        rewrite!(py, self, |algebra, e| if on_left {
            algebra.left_weight(weight.get(algebra.ws)?, e)
        } else {
            algebra.right_weight(e, weight.get(algebra.ws)?)
        })
    }

    fn star_normal_form(&self, py: Python<'_>) -> PyResult<Self> {
        rewrite!(py, self, |algebra, e| algebra.star_normal_form(e))
    }

    fn transpose(&self, py: Python<'_>) -> PyResult<Self> {
        compute!(py, self, |ws, e, control| {
            let opposite = ws.opposite();
            let algebra = self.algebra(&opposite, control);
            Ok(PyExpression::of(&algebra, &self.labelset().mirrored(), algebra.transpose(e)?))
        })
    }

    fn constant_term(&self, py: Python<'_>) -> PyResult<PyWeight> {
        compute!(py, self, |ws, e, control| Ok(PyWeight::of(
            &self.handle.context,
            self.algebra(ws, control).constant_term(e)?
        )))
    }

    fn split(&self, py: Python<'_>) -> PyResult<PyPolynomial> {
        compute!(py, self, |ws, e, control| Ok(PyPolynomial::of(
            &self.handle.context,
            Some(self.identities),
            self.algebra(ws, control).split(e)?
        )))
    }

    fn derivation(
        &self,
        py: Python<'_>,
        word: &Bound<'_, PyAny>,
        breaking: bool,
    ) -> PyResult<PyPolynomial> {
        let word = word_of(word, &mut self.labelset().clone())?;
        compute!(py, self, |ws, e, control| {
            let terms =
                self.algebra(ws, control).derivation(e, &word, breaking, self.labelset())?;
            Ok(PyPolynomial::of(&self.handle.context, Some(self.identities), terms))
        })
    }

    fn expansion(&self, py: Python<'_>) -> PyResult<PyExpansion> {
        compute!(py, self, |ws, e, control| {
            let handle = Handle::new(
                self.handle.context.clone(),
                self.algebra(ws, control).expansion(e, self.labelset())?,
            );
            Ok(PyExpansion { handle, identities: self.identities })
        })
    }

    fn standard(&self, py: Python<'_>) -> PyResult<PyAutomaton> {
        compute!(py, self, |ws, e, control| Ok(standard(
            &self.algebra(ws, control),
            e,
            self.labelset()
        )?
        .into()))
    }

    fn thompson(&self, py: Python<'_>) -> PyResult<PyAutomaton> {
        compute!(py, self, |ws, e, control| Ok(thompson(
            &self.algebra(ws, control),
            e,
            self.labelset()
        )?
        .into()))
    }

    fn derived_term(
        &self,
        py: Python<'_>,
        algo: &str,
        deterministic: bool,
        breaking: bool,
    ) -> PyResult<PyAutomaton> {
        let method = DerivedTerm::new(algo, deterministic, breaking)?;
        compute!(py, self, |ws, e, control| Ok(method
            .build(&self.algebra(ws, control), e, self.labelset())?
            .into()))
    }
}
