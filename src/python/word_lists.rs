//! Python's lists of words and of pairs, as prefix trees.

use pyo3::prelude::*;
use pyo3::types::PyString;

use super::arguments::{text_of, weights_of, word_of};
use super::classes::PyContext;
use super::runtime::{operations, run};
use crate::algorithms::construct::WordList;
use crate::automaton::Automaton;
use crate::label::{Alphabet, Kind, Label, Labelset, Letter, Speller};
use crate::weight::Semiring;

/// Reads the texts and the lists of tokens that make one column of a table.
struct Column {
    labelset: Labelset,
    /// What finds the letters in a text, unless each character is one.
    speller: Option<Speller>,
    /// For an open tape: the words or phones that a text may list between blanks.
    words: Alphabet,
}

impl Column {
    /// An open alphabet holds all that its context has met. So a text stays literal there, blanks included, unless it
    /// only lists known words or phones.
    fn new(labelset: &Labelset, tape: usize) -> PyResult<Column> {
        let own = &labelset.tapes[tape];
        let column =
            |speller, words| Ok(Column { labelset: labelset.project(&[tape])?, speller, words });
        if !own.open {
            return column(own.named.then(|| Speller::new(own)), Alphabet::default());
        }
        // A row may be that of a rule, which reads the tags and the phones that another tape writes.
        let names = || {
            labelset
                .tapes
                .iter()
                .flat_map(|tape| tape.symbols())
                .filter(|letter| matches!(letter, Letter::Name(_)))
        };
        let has_words = own.has_words();
        let is_word = |name: &&Letter| {
            !name.is_tag()
                && ((has_words && own.contains(name)) || !name.raw().contains(char::is_lowercase))
        };
        let is_inline = |name: &&Letter| name.is_tag() || (!has_words && own.contains(name));
        let inline =
            Alphabet::closed(names().filter(is_inline).cloned().chain([Letter::Char(' ')]));
        column(
            inline.named.then(|| Speller::new(&inline)),
            Alphabet::closed(names().filter(is_word).cloned()),
        )
    }

    fn read(&mut self, cell: &Bound<'_, PyAny>) -> PyResult<Vec<Letter>> {
        let Ok(text) = cell.cast::<PyString>() else {
            return Ok(word_of(cell, &mut self.labelset)?.0.into_vec());
        };
        let text = text.to_cow().map_err(|_| crate::invalid!("the text is not valid Unicode"))?;
        let tokens = || text.split_whitespace().map(Letter::symbol);
        let is_known =
            |token: Letter| matches!(token, Letter::Char(_)) || self.words.contains(&token);
        if self.words.named
            && tokens().any(|token| self.words.contains(&token))
            && tokens().all(is_known)
        {
            return Ok(tokens().collect());
        }
        Ok(match &self.speller {
            Some(speller) => speller.word(&text).0.into_vec(),
            None => text.chars().map(Letter::Char).collect(),
        })
    }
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

/// Whether blanks set the letters of a table apart depends on its rows, and not on what else an open context has met.
fn with_own_spacing(table: Automaton) -> Automaton {
    let mut labelset = table.labelset().clone();
    for (index, tape) in
        labelset.tapes.iter_mut().enumerate().filter(|(_, tape)| tape.open && tape.named)
    {
        let used =
            Alphabet::closed(table.labels().iter().flat_map(|label| label.tape(index)).cloned());
        tape.provenance.is_spaced = used.has_words();
        tape.provenance.is_unspaced = !used.has_words()
            && used
                .symbols()
                .iter()
                .any(|letter| matches!(letter, Letter::Char(c) if !c.is_uppercase()));
    }
    table.with_labelset(labelset)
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
    let are_characters = form == "literal" && labelset.tapes.len() == 1 && !labelset.tapes[0].named;
    let mut columns = if form == "rows" {
        Some([Column::new(&labelset, 0)?, Column::new(&labelset, 1)?])
    } else {
        None
    };
    for (word, number) in words.iter().zip(1usize..) {
        if number.is_multiple_of(256) {
            py.check_signals()?;
        }
        let weight = weights.next().unwrap_or_else(|| ws.one());
        let known = list.letters().len();
        let push = || -> PyResult<()> {
            match (&mut columns, word.cast::<PyString>()) {
                (Some([inputs, outputs]), _) => {
                    let row = letters_of_row(
                        inputs.read(&word.get_item(0)?)?,
                        outputs.read(&word.get_item(1)?)?,
                        &labelset,
                    );
                    list.push(row.into_iter(), weight)?
                }
                (_, Ok(text)) if are_characters => {
                    list.push(text_of(text)?.chars().map(Letter::Char), weight)?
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
        push().map_err(|error| {
            if !error.is_instance_of::<pyo3::exceptions::PyRuntimeError>(py) {
                return error;
            }
            PyErr::from_type(error.get_type(py), format!("word {number}: {}", error.value(py)))
        })?;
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
        Ok(if form == "rows" { with_own_spacing(tree) } else { tree })
    })
}

operations! { |control| also [trie] }
