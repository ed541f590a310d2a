//! Contexts and words.

use pyo3::prelude::*;

use super::arguments::{label_of, warn_of_ascii_classes, word_of};
use super::classes::{PyContext, PyWord};
use super::facts::PyFacts;
use super::runtime::run;
use crate::compound::{Expressions, Polynomials};
use crate::format::json;
use crate::label::{AsciiClasses, Context, Kind, Label, Labelset, Letter, Numeration, Spacing};
use crate::text::Style;
use crate::weight::{Semiring, Weightset};
use crate::{bail, invalid};

#[pymethods]
impl PyContext {
    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        Ok(PyContext(Context::parse(text)?))
    }

    #[staticmethod]
    fn load(text: &str) -> PyResult<Self> {
        Ok(PyContext(json::read_context(text)?))
    }

    fn dump(&self) -> String {
        json::write_context(&self.0)
    }

    fn sname(&self) -> String {
        self.0.sname()
    }

    fn print(&self, style: Style) -> String {
        self.0.print(style)
    }

    fn join(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        run(py, |_| self.0.join(&other.0).map(PyContext))
    }

    fn is_like(&self, other: &Self) -> bool {
        self.0.weightset == other.0.weightset && self.labelset.is_like(&other.labelset)
    }

    fn weightset(&self) -> String {
        self.0.weightset.name()
    }

    fn facts(&self) -> PyFacts {
        self.0.weightset.facts().into()
    }

    fn with_weightset(&self, weightset: Weightset) -> Self {
        PyContext(Context { labelset: self.0.labelset.clone(), weightset })
    }

    fn with_weights_of(&self, other: &Self) -> Self {
        self.with_weightset(other.0.weightset.clone())
    }

    /// This context with the alphabets of `other`, which grew from it.
    fn grown(&self, other: &Self) -> PyResult<Self> {
        let mut labelset = self.labelset.with_symbols_of(&other.labelset)?;
        // What one table showed is not true of the next.
        for (tape, own) in labelset.tapes.iter_mut().zip(&self.labelset.tapes) {
            tape.provenance.spacing = own.provenance.spacing;
            tape.provenance.split_tags = own.provenance.split_tags.clone();
            tape.provenance.ascii_classes = own.provenance.ascii_classes;
        }
        let weightset = if self.0.weightset.is_compound() {
            self.0.weightset.join(&other.0.weightset)?
        } else {
            self.0.weightset.clone()
        };
        Ok(PyContext(Context { labelset, weightset }))
    }

    fn beside(&self, other: &Self) -> PyResult<Self> {
        Ok(PyContext(Context {
            labelset: self.labelset.beside(&other.labelset),
            weightset: self.0.weightset.join(&other.0.weightset)?,
        }))
    }

    fn compose(&self, other: &Self) -> PyResult<Self> {
        Ok(PyContext(Context {
            labelset: self.labelset.composed(&other.labelset)?,
            weightset: self.0.weightset.join(&other.0.weightset)?,
        }))
    }

    fn project(&self, tape: usize) -> PyResult<Self> {
        Ok(PyContext(Context { labelset: self.labelset.project(&[tape])?, ..self.0.clone() }))
    }

    /// With the empty word; or with `words`, with all words on each tape.
    fn widened(&self, words: bool) -> Self {
        let labelset = if !words {
            self.labelset.nullable()
        } else if self.labelset.tapes.len() > 1 {
            self.labelset.with_tapes(Kind::Words)
        } else {
            self.labelset.words()
        };
        PyContext(Context { labelset, ..self.0.clone() })
    }

    /// Whether labels are letters only; whether one may be empty; whether an alphabet is open.
    fn traits(&self) -> (bool, bool, bool) {
        (
            self.labelset.is_free(),
            self.labelset.has_empty(),
            self.labelset.tapes.iter().any(|tape| tape.open),
        )
    }

    /// The contexts of the components of a tuple of weights.
    fn factors(&self) -> Vec<Self> {
        self.0
            .weightset
            .factors()
            .iter()
            .map(|factor| self.with_weightset(factor.clone()))
            .collect()
    }

    /// The context of the weights, if they are expressions or polynomials, with their identities.
    fn inner(&self) -> Option<(Self, Option<&'static str>)> {
        let ws = &self.0.weightset;
        let of_expressions = ws
            .downcast::<Expressions>()
            .map(|set| (PyContext(set.context.clone()), Some(set.identities.name())));
        of_expressions
            .or_else(|| ws.downcast::<Polynomials>().map(|set| (PyContext(set.0.clone()), None)))
    }

    /// The name of the labelset, if labels are expressions.
    fn formulas(&self) -> Option<String> {
        self.labelset.tapes[0].formulas.as_ref().map(|formulas| formulas.title(None))
    }

    /// Each tape's numeration system, if it has one.
    fn numerations(&self) -> Vec<Option<String>> {
        self.0
            .labelset
            .tapes
            .iter()
            .map(|tape| tape.numeration.as_ref().map(|system| system.text().to_owned()))
            .collect()
    }

    fn has_numeration(&self) -> bool {
        self.labelset.has_numeration()
    }

    fn with_numerations(&self, systems: Vec<Option<String>>) -> PyResult<Self> {
        let read = |system: &Option<String>| system.as_deref().map(Numeration::parse).transpose();
        let labelset =
            self.labelset.with_numerations(systems.iter().map(read).collect::<Result<_, _>>()?)?;
        Ok(PyContext(Context { labelset, weightset: self.0.weightset.clone() }))
    }

    /// Whether Boolean weights are the outputs of a word of Walnut.
    fn has_outputs(&self) -> bool {
        self.labelset.tapes.iter().any(|tape| tape.has_outputs)
    }

    fn is_copied(&self) -> bool {
        self.labelset.is_copied()
    }

    /// Whether the first and the last tape were read with symbol tables that no single one can replace.
    fn has_two_tables(&self) -> bool {
        let tapes = &self.labelset.tapes;
        !tapes[0].provenance.may_share_table(&tapes[tapes.len() - 1].provenance)
    }

    fn has_other(&self) -> bool {
        self.labelset.has_other()
    }

    /// For each tape, whether blanks only set its letters apart.
    fn have_words(&self) -> Vec<bool> {
        self.labelset.tapes.iter().map(|tape| tape.has_words()).collect()
    }

    fn have_stated_words(&self) -> bool {
        self.labelset.tapes.iter().any(|tape| tape.provenance.spacing == Spacing::StatedWords)
    }

    fn with_spacings(&self, names: Vec<String>) -> PyResult<Self> {
        let mut spacings =
            names.iter().map(|name| Spacing::stated(name)).collect::<Result<Vec<_>, _>>()?;
        if let [only] = spacings[..] {
            spacings = vec![only; self.labelset.tapes.len()];
        }
        Ok(PyContext(Context {
            labelset: self.labelset.with_spacings(&spacings)?,
            ..self.0.clone()
        }))
    }

    /// Whether a file gave its letters the numbers of their labels.
    fn has_label_numbers(&self) -> bool {
        let mut provenances = self.labelset.tapes.iter().map(|tape| &tape.provenance);
        provenances.any(|provenance| provenance.table.is_some() || provenance.has_bare_numbers)
    }

    /// The same, whose tape remembers that the classes `names` of a pattern were narrowed to its letters.
    fn with_ascii_classes(&self, names: &str) -> Self {
        let mut context = self.0.clone();
        context.labelset.tapes[0].provenance.ascii_classes = AsciiClasses::named_in(names);
        PyContext(context)
    }

    /// The letters of all tapes that have several characters.
    fn tags(&self) -> Vec<String> {
        let letters = self.labelset.tapes.iter().flat_map(|tape| tape.symbols());
        letters
            .filter(|letter| matches!(letter, Letter::Name(_)))
            .map(|letter| letter.raw().to_string())
            .collect()
    }

    /// The letters of all tapes that are characters.
    fn characters(&self) -> String {
        let letters = self.labelset.tapes.iter().flat_map(|tape| tape.symbols());
        letters.filter_map(Letter::character).collect()
    }

    /// Whether a word is a sequence of labels in one way only, as it is not in a transducer.
    fn is_in_step(&self) -> bool {
        self.labelset.is_in_step()
    }

    fn letter_count(&self) -> usize {
        self.0.labelset.letter_count()
    }

    fn letters(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        run(py, |control| {
            Ok(self
                .0
                .labelset
                .letters(control)?
                .iter()
                .map(|letter| self.0.labelset.label_key(letter))
                .collect())
        })
    }

    fn warn_of_ascii_classes(&self, py: Python<'_>, text: &str) -> PyResult<()> {
        warn_of_ascii_classes(py, &self.labelset.tapes[0], text.chars())
    }

    fn without_stray_blanks(&self, text: &str) -> Option<String> {
        self.0.labelset.without_stray_blanks(text)
    }

    /// With `as_label`, the word must also be short enough to be a label.
    fn word(&self, value: &Bound<'_, PyAny>, as_label: bool) -> PyResult<PyWord> {
        let mut context = self.0.clone();
        let word = if as_label {
            label_of(value, &mut context.labelset)?
        } else {
            word_of(value, &mut context.labelset)?
        };
        Ok(if as_label { PyWord::of(&context, word) } else { PyWord::of_word(&context, word) })
    }
}

impl PyWord {
    fn tapes(&self) -> usize {
        self.context.labelset.tapes.len()
    }

    fn composed(&self, other: &Self) -> crate::error::Result<Label> {
        let last = self.tapes() - 1;
        let theirs = other.tapes();
        if self.value.tape(last).ne(other.value.tape(0)) {
            bail!(
                "{} and {} do not compose: their middle parts differ",
                self.print(Style::Text),
                other.print(Style::Text)
            );
        }
        Ok(Label::from_tapes(
            [self.value.columns(0..last), other.value.columns(1..theirs)].concat(),
        ))
    }
}

#[pymethods]
impl PyWord {
    fn context(&self) -> PyContext {
        PyContext(self.context.clone())
    }

    fn print(&self, style: Style) -> String {
        self.context.labelset.print_word(&self.value, style)
    }

    fn letters(&self) -> Vec<String> {
        self.value.0.iter().map(Letter::raw).collect()
    }

    fn project(&self, tape: usize) -> PyResult<Self> {
        let context =
            Context { labelset: self.context.labelset.project(&[tape])?, ..self.context.clone() };
        Ok(PyWord::of(&context, self.value.tape(tape).cloned().collect()))
    }

    /// By length, then letter by letter where tapes are in step.
    fn compare(&self, other: &Self) -> i8 {
        let mine = &self.value;
        let theirs = &other.value;
        let are_in_step = self.context.labelset.is_in_step() && other.context.labelset.is_in_step();
        (if are_in_step {
            (mine.len(), &mine.0).cmp(&(theirs.len(), &theirs.0))
        } else {
            mine.cmp(theirs)
        }) as i8
    }

    /// The product with `other`, `count` times. A word of one tape is copied on all those of the other.
    fn multiply(&self, py: Python<'_>, other: &Self, count: usize) -> PyResult<Self> {
        run(py, |control| {
            let tapes = self.tapes().max(other.tapes());
            let spread = |word: &Self| match word.tapes() {
                1 => PyWord::of(
                    &Context {
                        labelset: Labelset::new(vec![
                            word.context.labelset.tapes[0].clone();
                            tapes
                        ]),
                        ..word.context.clone()
                    },
                    word.value.project(vec![0; tapes]),
                ),
                _ => PyWord::of(&word.context, word.value.clone()),
            };
            let left = spread(self);
            let right = spread(other);
            control.check(
                crate::limits::Limit::ExpressionSize,
                count.saturating_mul(right.value.len()),
            )?;
            let copies = right.value.0.iter().cycle().take(count * right.value.len());
            Ok(PyWord::of_word(
                &left.context.join(&right.context)?,
                left.value.0.iter().chain(copies).cloned().collect(),
            ))
        })
    }

    /// What is left of `other` without this prefix; or with `at_end`, of this without the suffix `other`.
    fn divide(&self, other: &Self, at_end: bool) -> PyResult<Self> {
        let context = self.context.join(&other.context)?;
        let rest = if at_end {
            self.value
                .reversed()
                .strip_prefix(&other.value.reversed(), self.tapes())
                .map(|rest| rest.reversed())
        } else {
            other.value.strip_prefix(&self.value, self.tapes())
        };
        let [mine, theirs] =
            [self, other].map(|word| crate::error::excerpt(&word.print(Style::Text)));
        let refusal = || {
            if at_end {
                invalid!("{theirs} is not a suffix of {mine}")
            } else {
                invalid!("{mine} is not a prefix of {theirs}")
            }
        };
        Ok(PyWord::of(&context, rest.ok_or_else(refusal)?))
    }

    fn beside(&self, other: &Self) -> PyResult<Self> {
        let context = PyContext(self.context.clone()).beside(&PyContext(other.context.clone()))?;
        Ok(PyWord::of(&context, self.value.beside(self.tapes(), &other.value, other.tapes())))
    }

    fn compose(&self, other: &Self) -> PyResult<Self> {
        let context = PyContext(self.context.clone()).compose(&PyContext(other.context.clone()))?;
        Ok(PyWord::of(&context, self.composed(other)?))
    }
}
