//! Expressions.

use pyo3::prelude::*;

use super::arguments::word_of;
use super::classes::{
    InContext, PyContext, PyExpansion, PyExpression, PyPolynomial, PyWeight, algebra,
};
use super::runtime::run;
use crate::algorithms::construct::{inductive, standard, thompson, zpc};
use crate::automaton::Automaton;
use crate::collections::hash_of;
use crate::error::Result;
use crate::expression::{self, Algebra, Expression, Identities, Operator, Postfix, Shape};
use crate::format::json_expression::{self, Stored};
use crate::format::write_tree;
use crate::label::Context;
use crate::text::Style;
use crate::weight::Weight;

type Others = Vec<Py<PyExpression>>;

impl PyExpression {
    fn tapes(&self) -> usize {
        self.context.labelset.tapes.len()
    }

    /// The expression that `build` makes, over other tapes.
    fn moved(
        &self,
        py: Python<'_>,
        mut context: Context,
        build: &(dyn Fn(&Algebra) -> Result<Expression> + Sync),
    ) -> PyResult<Self> {
        let value = self.with_algebra(py, |algebra| {
            let value = build(algebra)?;
            context.labelset.admit_labels(&value, algebra.control).map(|()| value)
        })?;
        Ok(PyExpression(InContext { context, value }, self.1))
    }

    fn with_algebra<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Algebra) -> Result<T> + Send,
    ) -> PyResult<T> {
        run(py, |control| work(&algebra(&self.context, self.1, control)))
    }

    /// Another expression in the same context.
    fn rewrite(
        &self,
        py: Python<'_>,
        build: &(dyn Fn(&Algebra) -> Result<Expression> + Sync),
    ) -> PyResult<Self> {
        Ok(PyExpression(InContext::new(&self.context, self.with_algebra(py, build)?), self.1))
    }

    fn nary(&self, py: Python<'_>, operator: Operator, others: &Others) -> PyResult<Self> {
        self.rewrite(py, &|algebra| {
            let operands = std::iter::once(self).chain(others.iter().map(Py::get));
            algebra.nary(
                operator,
                operands.map(|e| e.operand(&self.context).cloned()).collect::<Result<_>>()?,
            )
        })
    }
}

#[pymethods]
impl PyExpression {
    #[staticmethod]
    fn parse(
        py: Python<'_>,
        context: &PyContext,
        text: &str,
        identities: Identities,
    ) -> PyResult<Self> {
        run(py, |control| {
            let (text, switches) = expression::without_directives(text)?;
            let mut context = context.0.clone();
            for (name, is_first) in switches {
                let stated = Context::read(name)?;
                context = if is_first {
                    stated
                } else {
                    context.join(&stated).map_err(|error| name.locate(error))?
                };
            }
            context.labelset = context.labelset.without_other();
            let value = algebra(&context.clone(), identities, control)
                .parse(&text, &mut context.labelset)?;
            if context.labelset.has_other() {
                crate::refuse!(
                    "only an automaton can hold the symbols of other letters, \\o and \\O"
                );
            }
            context.weightset = context.weightset.grown(&mut value.weights());
            Ok(PyExpression(InContext { context, value }, identities))
        })
    }

    #[staticmethod]
    fn load(py: Python<'_>, text: &str) -> PyResult<Self> {
        run(py, |control| {
            let stored = Stored::read(text)?;
            let mut context = stored.context.clone();
            let value = stored.build(
                &algebra(&stored.context, stored.identities, control),
                &mut context.labelset,
            )?;
            Ok(PyExpression(InContext { context, value }, stored.identities))
        })
    }

    fn dump(&self, py: Python<'_>) -> PyResult<String> {
        self.with_algebra(py, |algebra| json_expression::write(&self.value, algebra, &self.context))
    }

    fn context(&self) -> PyContext {
        PyContext(self.context.clone())
    }

    fn identities(&self) -> &'static str {
        self.1.name()
    }

    fn print(&self, py: Python<'_>, style: Style) -> PyResult<String> {
        let Context { labelset, weightset } = &self.context;
        run(py, |control| expression::print(&self.value, weightset, labelset, style, control))
    }

    fn regex(&self, py: Python<'_>) -> PyResult<String> {
        run(py, |control| expression::print_as_regex(&self.value, &self.context, control))
    }

    fn compare(&self, py: Python<'_>, other: &Self) -> PyResult<i8> {
        run(py, |_| Ok(self.value.cmp(other.operand(&self.context)?) as i8))
    }

    fn fingerprint(&self) -> u64 {
        hash_of(&self.value)
    }

    fn size(&self) -> usize {
        self.value.size()
    }

    fn star_height(&self, py: Python<'_>) -> PyResult<usize> {
        run(py, |_| Ok(self.value.star_height()))
    }

    /// The depth, and how many nodes there are of each kind that occurs.
    fn census(&self, py: Python<'_>) -> PyResult<(usize, Vec<(&'static str, usize)>)> {
        run(py, |control| {
            let mut counts = Vec::<(_, usize)>::new();
            let mut pending = vec![(&self.value, 1usize)];
            while let Some((node, copies)) = pending.pop() {
                control.tick(4)?;
                let each =
                    copies.saturating_mul(node.as_shared_power().map_or(1, |(_, count)| count));
                pending.extend(node.distinct_children().map(|child| (child, each)));
                let kind = match node.shape() {
                    Shape::Zero => "zero",
                    Shape::One => "one",
                    Shape::Atom(_) => "atom",
                    Shape::Nary(operator, _) => match operator {
                        Operator::Sum => "add",
                        Operator::Product => "mul",
                        Operator::LeftQuotient => "ldivide",
                        Operator::Conjunction => "conjunction",
                        Operator::Shuffle => "shuffle",
                        Operator::Infiltration => "infiltrate",
                        Operator::Tuple(_) => "tuple",
                        Operator::Composition => "compose",
                    },
                    Shape::Named(..) => "name",
                    Shape::Unary(operator, _) => {
                        ["star", "transposition", "complement"][*operator as usize]
                    }
                    Shape::LeftWeight(..) => "lweight",
                    Shape::RightWeight(..) => "rweight",
                };
                match counts.iter_mut().find(|(known, _)| *known == kind) {
                    Some((_, count)) => *count = count.saturating_add(copies),
                    None => counts.push((kind, copies)),
                }
            }
            Ok((self.value.height(), counts))
        })
    }

    /// A form that keeps its series when it is converted to `context`, which may have more letters. The
    /// complement over an open alphabet is meant for all the letters to come.
    fn confined_for(&self, py: Python<'_>, context: &PyContext) -> PyResult<Self> {
        let labelset = &self.context.labelset;
        let mut tapes = labelset.tapes.iter().zip(&context.0.labelset.tapes);
        if !tapes.any(|(mine, theirs)| !mine.open && mine.alphabet != theirs.alphabet) {
            return self.moved(py, self.context.clone(), &|_| Ok(self.value.clone()));
        }
        self.moved(py, self.context.clone(), &|algebra| {
            algebra.with_confined_complements(&self.value, labelset)
        })
    }

    /// The same series in another context or under other identities.
    fn convert(
        &self,
        py: Python<'_>,
        context: &PyContext,
        identities: Identities,
    ) -> PyResult<Self> {
        run(py, |control| {
            let mut target = context.0.clone();
            let mut value = self.value.clone();
            if self.tapes() == 1 && target.labelset.tapes.len() > 1 {
                value = algebra(&self.context, self.1, control).identity_on(
                    &value,
                    1,
                    target.labelset.tapes.len(),
                )?;
            } else {
                target.labelset.join(&self.context.labelset)?;
            }
            target.labelset.admit_labels(&value, control)?;
            let from = &self.context.weightset;
            let to = &context.weightset;
            let import = |weight: &Weight| to.import(from, weight, &control.limits);
            let value = if identities == self.1 && from == to {
                value
            } else {
                algebra(context, identities, control).import(&value, &import)?
            };
            target.weightset = to.grown(&mut value.weights());
            Ok(PyExpression(InContext { context: target, value }, identities))
        })
    }

    fn add(&self, py: Python<'_>, others: Others) -> PyResult<Self> {
        self.nary(py, Operator::Sum, &others)
    }

    fn multiply(&self, py: Python<'_>, others: Others) -> PyResult<Self> {
        self.nary(py, Operator::Product, &others)
    }

    fn conjunction(&self, py: Python<'_>, others: Others) -> PyResult<Self> {
        self.nary(py, Operator::Conjunction, &others)
    }

    fn shuffle(&self, py: Python<'_>, others: Others) -> PyResult<Self> {
        self.nary(py, Operator::Shuffle, &others)
    }

    fn infiltrate(&self, py: Python<'_>, others: Others) -> PyResult<Self> {
        self.nary(py, Operator::Infiltration, &others)
    }

    fn star(&self, py: Python<'_>) -> PyResult<Self> {
        self.rewrite(py, &|algebra| algebra.unary(Postfix::Star, &self.value))
    }

    fn transposition(&self, py: Python<'_>) -> PyResult<Self> {
        self.rewrite(py, &|algebra| algebra.unary(Postfix::Transposition, &self.value))
    }

    fn complement(&self, py: Python<'_>) -> PyResult<Self> {
        self.rewrite(py, &|algebra| algebra.unary(Postfix::Complement, &self.value))
    }

    fn repeat(&self, py: Python<'_>, least: usize, most: Option<usize>) -> PyResult<Self> {
        self.rewrite(py, &|algebra| algebra.repeat(&self.value, least, most))
    }

    fn lweight(&self, py: Python<'_>, weight: &PyWeight) -> PyResult<Self> {
        self.rewrite(py, &|algebra| {
            algebra.left_weight(weight.operand(&self.context)?, &self.value)
        })
    }

    fn rweight(&self, py: Python<'_>, weight: &PyWeight) -> PyResult<Self> {
        self.rewrite(py, &|algebra| {
            algebra.right_weight(&self.value, weight.operand(&self.context)?)
        })
    }

    fn star_normal_form(&self, py: Python<'_>) -> PyResult<Self> {
        self.rewrite(py, &|algebra| algebra.star_normal_form(&self.value))
    }

    fn transpose(&self, py: Python<'_>) -> PyResult<Self> {
        let Context { labelset, weightset } = &self.context;
        let context = Context { labelset: labelset.mirrored(), weightset: weightset.transposed() };
        let value = run(py, |control| algebra(&context, self.1, control).transpose(&self.value))?;
        Ok(PyExpression(InContext { context, value }, self.1))
    }

    fn constant_term(&self, py: Python<'_>) -> PyResult<PyWeight> {
        let constant = self.with_algebra(py, |algebra| algebra.constant_term(&self.value))?;
        Ok(PyWeight::of(&self.context, constant))
    }

    fn split(&self, py: Python<'_>) -> PyResult<PyPolynomial> {
        let terms = self.with_algebra(py, |algebra| algebra.split(&self.value))?;
        Ok(PyPolynomial(InContext::new(&self.context, terms), Some(self.1)))
    }

    fn derivation(&self, word: &Bound<'_, PyAny>, breaking: bool) -> PyResult<PyPolynomial> {
        let py = word.py();
        let labelset = &self.context.labelset;
        let word = word_of(word, &mut labelset.clone())?;
        let terms = self.with_algebra(py, |algebra| {
            algebra.derivation(&self.value, &word, breaking, labelset)
        })?;
        Ok(PyPolynomial(InContext::new(&self.context, terms), Some(self.1)))
    }

    fn expansion(&self, py: Python<'_>) -> PyResult<PyExpansion> {
        let expansion = self
            .with_algebra(py, |algebra| algebra.expansion(&self.value, &self.context.labelset))?;
        Ok(PyExpansion(InContext::new(&self.context, expansion), self.1))
    }

    /// `algo` is `standard`, `inductive`, `thompson`, `zpc` or `compact`.
    fn construct(&self, py: Python<'_>, algo: &str) -> PyResult<Automaton> {
        self.with_algebra(py, |algebra| {
            let expression = &algebra.with_nested_powers(&self.value)?;
            let labelset = &self.context.labelset;
            match algo {
                "standard" => standard(algebra, expression, labelset),
                "inductive" => inductive(algebra, expression, labelset),
                "thompson" => thompson(algebra, expression, labelset),
                _ => zpc(algebra, expression, labelset, algo == "compact"),
            }
        })
    }

    fn tree(&self, py: Python<'_>, is_shared: bool) -> PyResult<String> {
        run(py, |control| write_tree(&self.value, &self.context, is_shared, control))
    }

    fn named(&self, py: Python<'_>, name: &str) -> PyResult<Self> {
        self.rewrite(py, &|algebra| algebra.named(&self.value, name))
    }

    fn ldivide(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.rewrite(py, &|algebra| {
            algebra.left_quotient(&self.value, other.operand(&self.context)?)
        })
    }

    fn rdivide(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.rewrite(py, &|algebra| {
            algebra.right_quotient(&self.value, other.operand(&self.context)?)
        })
    }

    fn compose(&self, py: Python<'_>, others: Others) -> PyResult<Self> {
        self.context.labelset.require_two_tapes("the composition of expressions")?;
        self.nary(py, Operator::Composition, &others)
    }

    /// The operands must have the same weights and identities.
    fn beside(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        let context = Context {
            labelset: self.context.labelset.beside(&other.context.labelset),
            ..self.context.clone()
        };
        let parts = vec![
            (self.value.clone(), self.tapes()),
            (other.operand(&self.context)?.clone(), other.tapes()),
        ];
        self.moved(py, context, &|algebra| algebra.tuple(parts.clone()))
    }

    fn partial_identity(&self, py: Python<'_>) -> PyResult<Self> {
        let context = Context {
            labelset: self.context.labelset.beside(&self.context.labelset),
            ..self.context.clone()
        };
        self.moved(py, context, &|algebra| algebra.identity_on(&self.value, self.tapes(), 2))
    }

    fn project(&self, py: Python<'_>, tape: usize) -> PyResult<Self> {
        let context =
            Context { labelset: self.context.labelset.project(&[tape])?, ..self.context.clone() };
        self.moved(py, context, &|algebra| algebra.project(&self.value, tape))
    }
}
