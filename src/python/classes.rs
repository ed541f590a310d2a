//! The classes of the module. Their methods, which make one another, are in a file each.

use std::ops::Deref;
use std::sync::Arc;

use pyo3::prelude::*;

use crate::algorithms::search::Lazy;
use crate::automaton::Automaton;
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::expression::{Algebra, Expansion, Expression, Identities, Terms};
use crate::label::{Context, Label, Polynomial};
use crate::linear::Certified;
use crate::linear::{Conjugacy, SparseMatrix};
use crate::weight::{Semiring, Weight};

#[pyclass(frozen, eq, name = "Context", module = "vcsn._core")]
#[derive(PartialEq)]
pub struct PyContext(pub Context);

#[pyclass(frozen, name = "Automaton", module = "vcsn._core")]
pub struct PyAutomaton(pub Automaton);

#[pyclass(frozen, name = "Lazy", module = "vcsn._core")]
pub struct PyLazy(pub Arc<Lazy>);

/// A value with the context that gives it a meaning.
pub struct InContext<T> {
    pub context: Context,
    pub value: T,
}

#[pyclass(frozen, name = "Word", module = "vcsn._core")]
pub struct PyWord(pub InContext<Label>);

#[pyclass(frozen, name = "Weight", module = "vcsn._core")]
pub struct PyWeight(pub InContext<Weight>);

/// The sparse matrix of a conjugacy.
#[pyclass(frozen, name = "Matrix", module = "vcsn._core")]
pub struct PyMatrix(pub InContext<SparseMatrix>);

#[pyclass(frozen, name = "Expression", module = "vcsn._core")]
pub struct PyExpression(pub InContext<Expression>, pub Identities);

#[pyclass(frozen, name = "Expansion", module = "vcsn._core")]
pub struct PyExpansion(pub InContext<Expansion>, pub Identities);

/// One of words has no identities, and is held as one of expressions that are each a word.
#[pyclass(frozen, name = "Polynomial", module = "vcsn._core")]
pub struct PyPolynomial(pub InContext<Terms>, pub Option<Identities>);

macro_rules! classes {
    ($($class:ident: $inner:ty,)*) => {
        $(impl Deref for $class {
            type Target = $inner;

            fn deref(&self) -> &$inner {
                &self.0
            }
        })*

        pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
            $(module.add_class::<$class>()?;)*
            Ok(())
        }
    };
}

classes! {
    PyAutomaton: Automaton,
    PyContext: Context,
    PyExpansion: InContext<Expansion>,
    PyExpression: InContext<Expression>,
    PyLazy: Arc<Lazy>,
    PyMatrix: InContext<SparseMatrix>,
    PyPolynomial: InContext<Terms>,
    PyWeight: InContext<Weight>,
    PyWord: InContext<Label>,
}

impl<T> InContext<T> {
    pub fn new(context: &Context, value: T) -> Self {
        InContext { context: context.clone(), value }
    }

    /// The value, as an operand of something in `context`.
    pub fn operand(&self, context: &Context) -> Result<&T> {
        let mine = &self.context.weightset;
        let theirs = &context.weightset;
        if mine != theirs {
            bail!("expected weights of {}, not of {}", theirs.name(), mine.name());
        }
        Ok(&self.value)
    }
}

pub fn algebra<'a>(
    context: &'a Context,
    identities: Identities,
    control: &'a Control,
) -> Algebra<'a> {
    Algebra { ws: &context.weightset, identities, control }
}

impl PyWord {
    /// In the context of all words.
    pub fn of_word(context: &Context, word: Label) -> Self {
        PyWord::of(&Context { labelset: context.labelset.words(), ..context.clone() }, word)
    }

    /// In a context that is widened if `word` is too long for it.
    pub fn of(context: &Context, word: Label) -> Self {
        let mut context = context.clone();
        context.labelset.make_room(&word);
        PyWord(InContext { context, value: word })
    }
}

impl PyWeight {
    pub fn of(context: &Context, weight: Weight) -> Self {
        let weightset = context.weightset.grown(&mut std::iter::once(&weight));
        PyWeight(InContext {
            context: Context { labelset: context.labelset.clone(), weightset },
            value: weight,
        })
    }

    /// Refuses the result of an overflow.
    pub fn checked(context: &Context, weight: Weight, control: &Control) -> Result<Self> {
        context.weightset.check(&weight, &control.limits).map(|()| PyWeight::of(context, weight))
    }
}

impl PyPolynomial {
    pub fn of_words(
        context: &Context,
        words: Polynomial<Label>,
        control: &Control,
    ) -> Result<Self> {
        let labelset = context.labelset.words();
        PyPolynomial::of_labels(&Context { labelset, ..context.clone() }, words, control)
    }

    /// In a context that is widened only if a word is too long for it.
    pub fn of_labels(
        context: &Context,
        words: Polynomial<Label>,
        control: &Control,
    ) -> Result<Self> {
        let mut terms = Terms::default();
        let mut context = context.clone();
        context.weightset = context.weightset.grown(&mut words.0.values());
        for (word, weight) in words.0 {
            if word.len() != 1 || word.has_gap() {
                context.labelset.make_room(&word);
            }
            control.tick(16)?;
            context.weightset.check(&weight, &control.limits)?;
            terms.0.insert(Expression::atom(word), weight);
        }
        Ok(PyPolynomial(InContext { context, value: terms }, None))
    }
}

impl<'py> IntoPyObject<'py> for Automaton {
    type Target = PyAutomaton;
    type Output = Bound<'py, PyAutomaton>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        Bound::new(py, PyAutomaton(self))
    }
}

/// A result, and the source, target and matrix of each step of its certificate.
pub type PyCertified = (Automaton, Vec<(Automaton, Automaton, PyMatrix)>);

pub fn certified((result, steps): Certified) -> PyCertified {
    let step = |Conjugacy { source, target, matrix }| {
        let matrix = PyMatrix(InContext::new(&Automaton::context(&source), matrix));
        (source, target, matrix)
    };
    (result, steps.into_iter().map(step).collect())
}
