//! Python's values as words, labels, weights and named choices; and weights as Python's numbers.

use num_bigint::BigInt;
use num_complex::Complex64;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyComplex, PyFloat, PyInt, PyString, PyTuple};

use super::classes::{InContext, PyExpression, PyPolynomial, PyWeight, PyWord};
use super::runtime::{Settings, run, warn};
use crate::algorithms::{combine, minimize, tapes};
use crate::compound::{Expressions, Formula};
use crate::error::{ErrorKind, Result, unless};
use crate::expression::Identities;
use crate::label::{Context, Kind, Label, Labelset, Letter, Speller, Tape};
use crate::limits::Limits;
use crate::number::{Integer, Number, Rational};
use crate::text::{Cursor, Style};
use crate::weight::{Numbers, Semiring, Value, Weight, Weightset};
use crate::{bail, invalid};

/// The choices that users type by name arrive parsed.
macro_rules! by_name {
    ($($choice:ty),*) => {$(
        impl FromPyObject<'_, '_> for $choice {
            type Error = PyErr;

            fn extract(name: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
                Ok(<$choice>::from_name(name.extract()?)?)
            }
        }
    )*};
}

by_name!(
    Identities,
    Style,
    Weightset,
    combine::Method,
    minimize::Algorithm,
    crate::format::Mode,
    tapes::Direction
);

/// Warns if a `text` is given to `tapes` whose letters are the numbers of a file's labels.
pub fn warn_of_bare_numbers(py: Python<'_>, tapes: &[Tape], text: &str) -> PyResult<()> {
    if text.is_empty() || !tapes.iter().any(|tape| tape.provenance.has_bare_numbers) {
        return Ok(());
    }
    warn(
        py,
        "this automaton came from a file with no symbol table, so its letters are numbers, and a text is read as such \
         numbers. For texts, read the file with symbols='byte' (pynini's default), symbols='utf8' or its table; for \
         numbers without this warning, give them in a list",
    )
}

/// Warns if a class of a pattern on `tape` lacks one of these `characters`.
pub fn warn_of_ascii_classes(
    py: Python<'_>,
    tape: &Tape,
    characters: impl Iterator<Item = char>,
) -> PyResult<()> {
    tape.warning_of_ascii_classes(characters).map_or(Ok(()), |warning| warn(py, &warning))
}

/// A word to look up, with any letters that the alphabets lack.
pub fn query_of(word: &Bound<'_, PyAny>, labelset: &Labelset) -> PyResult<Label> {
    let query = spelled_query(word, labelset)?;
    for (index, tape) in labelset.tapes.iter().enumerate() {
        warn_of_ascii_classes(word.py(), tape, query.tape(index).filter_map(Letter::character))?;
    }
    Ok(query)
}

fn spelled_query(word: &Bound<'_, PyAny>, labelset: &Labelset) -> PyResult<Label> {
    let text = word.cast::<PyString>().ok().and_then(|text| text.to_cow().ok());
    if let Some(text) = &text {
        warn_of_bare_numbers(word.py(), &labelset.tapes, text)?;
        if let Some(plain) = labelset.plain_word(text) {
            return Ok(plain);
        }
        // No earlier syntax reads a text here, and blanks or whole words would pass for other letters.
        let parts = Vec::from_iter(text.splitn(labelset.tapes.len(), '|'));
        if labelset.has_other() && !text.contains('\\') && parts.len() == labelset.tapes.len() {
            let speller = Speller::new(&labelset.tapes[0]);
            return Ok(Label::from_tapes(
                parts.into_iter().map(|part| speller.word(part).0.into_vec()).collect(),
            ));
        }
    }
    let hold_bytes = Vec::from_iter(labelset.tapes.iter().map(|tape| tape.is_of_bytes()));
    let mut labelset = labelset.clone();
    for (tape, holds_bytes) in labelset.tapes.iter_mut().zip(&hold_bytes) {
        tape.open |= *holds_bytes || tape.has_other();
    }
    let word = match word.cast::<PyString>() {
        Ok(text) => word_of_text(text, &mut labelset, true)?,
        Err(_) => word_of(word, &mut labelset)?,
    };
    Ok(if hold_bytes.contains(&true) { word.encoded(&hold_bytes) } else { word })
}

/// Words to look up. Where tapes move together, each letter is one of the labelset's if that has any other letter.
pub fn words_of(words: &Bound<'_, PyAny>, labelset: &Labelset) -> PyResult<Vec<Label>> {
    let is_generalized = labelset.has_other() && labelset.is_in_step();
    let is_unnamed =
        |symbol: &Letter| *symbol != Letter::Empty && !labelset.tapes[0].contains(symbol);
    let read = |word: PyResult<Bound<'_, PyAny>>| {
        words.py().check_signals()?;
        let word = query_of(&word?, labelset)?;
        Ok(if is_generalized {
            word.0.iter().map(|letter| letter.generalized(is_unnamed)).collect()
        } else {
            word
        })
    };
    words.try_iter()?.map(read).collect()
}

/// The word that `text` spells, to be looked up if `is_query` and else to be kept. A closed alphabet
/// skips the blanks that it lacks. An open one takes them in, with a warning if that may matter.
fn word_of_text(
    text: &Bound<'_, PyString>,
    labelset: &mut Labelset,
    is_query: bool,
) -> PyResult<Label> {
    let py = text.py();
    let text = text_of(text)?;
    let parse = if is_query { Labelset::parse_query } else { Labelset::parse_word };
    if let Some(warning) = labelset.settle_epsilon(&text) {
        warn(py, &warning)?;
    }
    let Some(compact) = labelset.without_stray_blanks(&text) else {
        return Ok(parse(labelset, &text)?);
    };
    let mut grown = labelset.clone();
    let Some(word) = unless(&[ErrorKind::UnknownLetter], parse(&mut grown, &text))? else {
        return Ok(parse(labelset, &compact)?);
    };
    // With an unknown letter, both readings of a query weigh zero.
    let mut known = labelset.clone();
    if parse(&mut known, &compact).is_ok_and(|other| other != word)
        && (!is_query || known == *labelset)
    {
        warn(
            py,
            "a blank is read as a letter, since this alphabet is open: leave it out to skip it, or write it \
             after a backslash to keep it without this warning",
        )?;
    }
    *labelset = grown;
    Ok(word)
}

/// A word from its text, from a [`PyWord`], or from a sequence of letters.
pub fn word_of(value: &Bound<'_, PyAny>, labelset: &mut Labelset) -> PyResult<Label> {
    if let Ok(text) = value.cast::<PyString>() {
        return word_of_text(text, labelset, false);
    }
    let word = match native(value).cast::<PyWord>() {
        Ok(word) => word.get().value.clone(),
        Err(_) => {
            let letters = value.try_iter().map_err(|_| {
                invalid!(
                    "expected a word: a text or a sequence of letters, not {}",
                    describe(value)
                )
            })?;
            // The alphabets move, since one that is shared is copied whole for each new letter.
            let mut single = labelset.with_kind(Kind::Letters);
            let swap = |from: &mut Labelset, to: &mut Labelset| {
                for (mine, theirs) in from.tapes.iter_mut().zip(&mut to.tapes) {
                    theirs.alphabet = std::mem::take(&mut mine.alphabet);
                }
            };
            swap(labelset, &mut single);
            let token = |letter: PyResult<Bound<'_, PyAny>>| {
                value.py().check_signals()?;
                Ok(token_of(&letter?, &mut single)?.0)
            };
            let tokens = letters.map(token).collect::<PyResult<Vec<_>>>();
            swap(&mut single, labelset);
            tokens?.into_iter().flatten().collect()
        }
    };
    labelset.admit_word(&word)?;
    Ok(word)
}

/// One item of a list, or a key. On one tape, a text is that very letter.
pub fn token_of(value: &Bound<'_, PyAny>, labelset: &mut Labelset) -> PyResult<Label> {
    let label = match value.cast::<PyString>() {
        Ok(text) if labelset.tapes.len() == 1 => match (text_of(text)?.as_str(), labelset.kind()) {
            ("" | "\\e", Kind::Nullable | Kind::Words) => Label::empty(),
            ("", _) => Err(invalid!("a letter cannot be empty"))?,
            (text, Kind::Words) => labelset.literal_word(text)?,
            (text, _) => {
                let mut cursor = Cursor::new(text);
                let special = Letter::read_special(&mut cursor)
                    .filter(|symbol| cursor.is_done() && labelset.tapes[0].contains(symbol));
                special.unwrap_or_else(|| Letter::symbol(text)).into()
            }
        },
        _ => return label_of(value, labelset),
    };
    labelset.admit(&label)?;
    Ok(label)
}

/// A label from its text, from a [`PyWord`], from an integer, or from a tuple of symbols.
pub fn label_of(value: &Bound<'_, PyAny>, labelset: &mut Labelset) -> PyResult<Label> {
    let label = if let Ok(text) = value.cast::<PyString>() {
        labelset.parse_label(&text_of(text)?)?
    } else if let Ok(word) = native(value).cast::<PyWord>() {
        word.get().value.clone()
    } else if let Ok(digit) = value.extract::<i64>() {
        Letter::symbol(&digit.to_string()).into()
    } else {
        let symbols = value.try_iter().map_err(|_| {
            invalid!("expected a label: a text, an integer or a tuple, not {}", describe(value))
        })?;
        let symbol = |symbol: PyResult<Bound<'_, PyAny>>| {
            let text = text_of(&symbol?.str()?)?;
            if !text.is_empty() {
                return Ok(Letter::symbol(&text));
            }
            if labelset.is_in_step() {
                return Err(invalid!("a letter cannot be empty").into());
            }
            Ok(Letter::Empty)
        };
        Letter::tuple(symbols.take(labelset.tapes.len() + 1).map(symbol).collect::<PyResult<_>>()?)
            .into()
    };
    labelset.admit(&label)?;
    Ok(label)
}

pub fn text_of(text: &Bound<'_, PyString>) -> Result<String> {
    match text.to_cow() {
        Ok(text) => Ok(text.into_owned()),
        Err(_) => bail!("the text is not valid Unicode"),
    }
}

/// The object of this module inside a public one, or `value` itself.
pub fn native<'py>(value: &Bound<'py, PyAny>) -> Bound<'py, PyAny> {
    value
        .getattr_opt(pyo3::intern!(value.py(), "_core"))
        .ok()
        .flatten()
        .unwrap_or_else(|| value.clone())
}

fn describe(value: &Bound<'_, PyAny>) -> String {
    value
        .get_type()
        .name()
        .map_or_else(|_| "this".to_owned(), |name| format!("a value of type {name}"))
}

/// The numerator and the denominator of a number of another library, if it tells them.
fn exact_ratio(value: &Bound<'_, PyAny>) -> PyResult<Option<(BigInt, BigInt)>> {
    value.py().import("vcsn._exact_numbers")?.call_method1("ratio", (value,))?.extract()
}

/// A weight as the user gave it, before its weightset is known.
enum Given {
    Text(String),
    Number(Number),
    /// A number of another library that has only a double to give.
    Rounded(Number, String),
    Compound(Weightset, Weight),
    Tuple(Vec<Given>),
}

impl Given {
    fn of(value: &Bound<'_, PyAny>) -> PyResult<Given> {
        let integer = |value: &Bound<'_, PyAny>| {
            value
                .extract::<i64>()
                .map(Integer::from)
                .or_else(|_| value.extract::<BigInt>().map(Integer::from))
        };
        Ok(Given::Number(if value.is_instance_of::<PyInt>() {
            integer(value)?.into()
        } else if let Ok(float) = value.cast::<PyFloat>() {
            Number::Float(float.value())
        } else if let Ok(complex) = value.cast::<PyComplex>() {
            Number::Complex(Complex64::new(complex.real(), complex.imag()))
        } else if value.is_instance_of::<PyString>() {
            return Ok(Given::Text(
                value.extract().map_err(|_| invalid!("the weight is not valid Unicode"))?,
            ));
        } else if value.is_none() {
            Number::Boolean(true)
        } else if let Ok(weight) = native(value).cast::<PyWeight>() {
            let InContext { context: Context { weightset, .. }, value } = &weight.get().0;
            match weightset.to_number(value) {
                Number::Compound => return Ok(Given::Compound(weightset.clone(), value.clone())),
                number => number,
            }
        } else if let Ok(parts) = value.cast::<PyTuple>() {
            return parts
                .iter()
                .map(|part| crate::control::deep(|| Given::of(&part)))
                .collect::<PyResult<_>>()
                .map(Given::Tuple);
        } else if let Ok(expression) = native(value).cast::<PyExpression>() {
            let PyExpression(InContext { context, value }, identities) = expression.get();
            let weightset =
                Expressions::weightset(context.clone(), (*identities).min(Identities::Linear))?;
            return Ok(Given::Compound(weightset, Formula(Ok(value.clone())).wrap()));
        } else if native(value).is_instance_of::<PyPolynomial>() {
            return Ok(Given::Text(value.str()?.extract()?));
        } else if let (Ok(numerator), Ok(denominator)) = (
            value.getattr("numerator").and_then(|n| integer(&n)),
            value.getattr("denominator").and_then(|d| integer(&d)),
        ) && !denominator.is_zero()
        {
            Number::Exact(Rational::new(&numerator, &denominator))
        } else if value.hasattr("as_tuple")? {
            // A `Decimal` is exactly what it prints.
            return Ok(Given::Text(value.str()?.extract()?));
        } else if let Some((numerator, denominator)) = exact_ratio(value)? {
            Number::Exact(Rational::new(&numerator.into(), &denominator.into()))
        } else {
            let number = Number::Complex(value.extract::<Complex64>().map_err(|_| {
                invalid!("expected a weight: a number or a text, not {}", describe(value))
            })?);
            return Ok(if value.hasattr("dtype")? {
                Given::Number(number)
            } else {
                Given::Rounded(number, describe(value))
            });
        }))
    }

    fn in_weightset(&self, ws: &Weightset, limits: &Limits) -> Result<Weight> {
        let weight = match self {
            Given::Text(text) => ws.read(text, limits)?,
            Given::Compound(source, weight) => ws.import(source, weight, limits)?,
            Given::Tuple(parts) if parts.len() == ws.factors().len() && !parts.is_empty() => parts
                .iter()
                .zip(ws.factors())
                .map(|(part, ws)| part.in_weightset(ws, limits))
                .collect::<Result<Vec<_>>>()?
                .wrap(),
            Given::Tuple(parts) => {
                bail!("expected a weight of {}, not a tuple of {}", ws.name(), parts.len())
            }
            Given::Rounded(_, what) if !ws.facts().rounds() => bail!(
                "invalid weight in {}: {what} would have to pass through a double, and lose its exact value",
                ws.name()
            ),
            Given::Number(number) | Given::Rounded(number, _) => {
                ws.convert(number).map_err(|error| {
                    error.reword(|why| format!("invalid weight in {}: {why}", ws.name()))
                })?
            }
        };
        ws.check(&weight, limits).map(|()| weight)
    }
}

/// The weights that `values` stand for. `None` is the weight one.
pub fn weights_of(
    py: Python<'_>,
    values: &[Bound<'_, PyAny>],
    ws: &Weightset,
) -> PyResult<Vec<Weight>> {
    let given = values.iter().map(Given::of).collect::<PyResult<Vec<_>>>()?;
    run(py, |control| {
        let weight =
            |given: &Given| control.tick(16).and_then(|()| given.in_weightset(ws, &control.limits));
        given.iter().map(weight).collect()
    })
}

pub fn weight_of(value: &Bound<'_, PyAny>, ws: &Weightset) -> PyResult<Weight> {
    Ok(Given::of(value)?.in_weightset(ws, &Settings::current(value.py())?.limits)?)
}

/// A `bool`, `int`, `Fraction`, `float` or `complex`; for any other weight, a [`PyWeight`].
pub fn to_python<'py>(
    py: Python<'py>,
    weight: &Weight,
    context: &Context,
) -> PyResult<Bound<'py, PyAny>> {
    match context.weightset.to_number(weight) {
        Number::Boolean(value) => value.into_bound_py_any(py),
        Number::Exact(value)
            if context.weightset.facts().numbers == Numbers::Fractions || !value.is_integer() =>
        {
            value.big().into_bound_py_any(py)
        }
        Number::Exact(Rational::Small(value, _)) => value.into_bound_py_any(py),
        Number::Exact(value) => value.numerator().big().into_owned().into_bound_py_any(py),
        Number::Float(value) => value.into_bound_py_any(py),
        Number::Complex(value) => value.into_bound_py_any(py),
        Number::Quaternion(_) | Number::Compound => {
            PyWeight::of(context, weight.clone()).into_bound_py_any(py)
        }
    }
}
