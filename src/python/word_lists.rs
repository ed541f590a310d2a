//! Python's lists of words and of pairs, as prefix trees.

use pyo3::prelude::*;
use pyo3::types::PyString;

use super::arguments::{text_of, weights_of, word_of};
use super::classes::PyContext;
use super::runtime::{operations, run};
use crate::algorithms::construct::WordList;
use crate::automaton::Automaton;
use crate::label::{Cell, Column, Kind, Label, Labelset, Letter, Spacing};
use crate::weight::Semiring;

/// `error`, with the `number` of the word or of the row that caused it.
fn at_word(py: Python<'_>, number: usize, error: PyErr) -> PyErr {
    if !error.is_instance_of::<pyo3::exceptions::PyRuntimeError>(py) {
        return error;
    }
    PyErr::from_type(error.get_type(py), format!("word {number}: {}", error.value(py)))
}

/// The inputs and the outputs of `rows`. A text may use the tags that any list of the table has.
fn columns_of(
    py: Python<'_>,
    rows: &[Bound<'_, PyAny>],
    labelset: &Labelset,
) -> PyResult<Vec<Column>> {
    let mut cells = [Vec::new(), Vec::new()];
    let mut grown = [labelset.project(&[0])?, labelset.project(&[1])?];
    for (row, number) in rows.iter().zip(1..) {
        py.check_signals()?;
        for tape in 0..2 {
            let cell = row.get_item(tape)?;
            let read = match cell.cast::<PyString>() {
                Ok(text) => text_of(text).map(Cell::Text).map_err(PyErr::from),
                Err(_) => {
                    word_of(&cell, &mut grown[tape]).map(|word| Cell::Letters(word.0.into_vec()))
                }
            };
            cells[tape].push(read.map_err(|error| at_word(py, number, error))?);
        }
    }
    let read = |(tape, cells)| {
        let mut known = labelset.clone();
        for (index, (own, grown)) in known.tapes.iter_mut().zip(&grown).enumerate() {
            let letters = grown.tapes[0].symbols().iter();
            own.extend(letters.filter(|letter| index == tape || letter.is_tag()).cloned());
        }
        run(py, |control| Column::read(cells, &known, tape, control))
    };
    cells.into_iter().enumerate().map(read).collect()
}

/// The letters of a row. Unless the tapes move together, all the input comes first, so that the tree has no
/// choice on the way through it.
fn letters_of_row(input: Vec<Letter>, output: Vec<Letter>, labelset: &Labelset) -> Vec<Letter> {
    if labelset.tapes.iter().any(|tape| tape.kind == Kind::Letters) {
        return Label::from_tapes(vec![input, output]).0.into_vec();
    }
    let reading = input.into_iter().map(|letter| Letter::Tuple([letter, Letter::Empty].into()));
    reading
        .chain(output.into_iter().map(|letter| Letter::Tuple([Letter::Empty, letter].into())))
        .collect()
}

/// Without `weights`, each is one. `form` is `literal` or `syntax` for how texts are read, or `rows` for
/// pairs of an input and an output.
#[pyfunction]
fn trie(
    py: Python<'_>,
    context: &PyContext,
    words: Vec<Bound<'_, PyAny>>,
    weights: Vec<Bound<'_, PyAny>>,
    form: &str,
    from_end: bool,
) -> PyResult<Automaton> {
    let ws = &context.weightset;
    let mut labelset = context.labelset.without_other();
    let mut list = WordList::default();
    let mut weights = weights_of(py, &weights, ws)?.into_iter();
    let are_characters = form == "literal"
        && matches!(&labelset.tapes[..], [tape] if !tape.named && tape.provenance.spacing != Spacing::StatedWords);
    let mut columns = if form == "rows" { columns_of(py, &words, &labelset)? } else { Vec::new() };
    let mut has_running_text = false;
    for (word, number) in words.iter().zip(1usize..) {
        if number.is_multiple_of(256) {
            py.check_signals()?;
        }
        let weight = weights.next().unwrap_or_else(|| ws.one());
        let known = list.letters().len();
        let push = || -> PyResult<()> {
            match (&mut columns[..], word.cast::<PyString>()) {
                ([inputs, outputs], _) => {
                    let [input, output] = [inputs, outputs]
                        .map(|column| std::mem::take(&mut column.rows[number - 1]));
                    let row = letters_of_row(input, output, &labelset);
                    list.push(row.into_iter(), weight)?
                }
                (_, Ok(text)) if are_characters => {
                    let text = text_of(text)?;
                    has_running_text = has_running_text || text.chars().nth(1).is_some();
                    list.push(text.chars().map(Letter::Char), weight)?
                }
                (_, Ok(text)) if form == "literal" => {
                    list.push(labelset.literal_word(&text_of(text)?)?.0.into_iter(), weight)?
                }
                _ => list.push(word_of(word, &mut labelset)?.0.into_iter(), weight)?,
            }
            Ok(list.letters()[known..]
                .iter()
                .try_for_each(|new| labelset.admit_word(&new.clone().into()))?)
        };
        push().map_err(|error| at_word(py, number, error))?;
    }
    run(py, |control| {
        let tree = if from_end {
            list.cotrie(ws, &labelset, control)
        } else {
            list.trie(ws, &labelset, control)
        }?;
        // In the context of a grammar on bytes, the characters of the words become bytes too.
        let tree =
            tree.fitted_to(&context.labelset.without_other().with_symbols_of(&labelset)?, control)?;
        let mut described = tree.labelset().clone();
        for (tape, column) in described.tapes.iter_mut().zip(&columns) {
            column.describe(&mut tape.provenance);
        }
        if has_running_text {
            let spacing = &mut described.tapes[0].provenance.spacing;
            *spacing = (*spacing).max(Spacing::Characters);
        }
        Ok(tree.with_labelset(described))
    })
}

operations! { |control| also [trie] }
