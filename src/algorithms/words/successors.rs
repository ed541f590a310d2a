//! A table of successors for a language on characters, so that a text takes one load for each of its own.
//!
//! The general evaluation parses a word, copies it, and multiplies a sparse vector for each letter: some
//! thirty times the work. An automaton that is not deterministic gets a table too, if its subsets are few.

use rustc_hash::FxHashMap;

use crate::algorithms::determinize::determinize;
use crate::algorithms::graph::is_deterministic;
use crate::automaton::{Automaton, LabelId};
use crate::control::Control;
use crate::error::{ErrorKind, Result, unless};
use crate::label::{Alphabet, Letter};
use crate::limits::Limit;
use crate::weight::{Booleans, Semiring, Weightset};

/// A dense table has at most so many cells, plus so many for each transition. They bound memory, and change only speed.
const SMALL_TABLE: usize = 1 << 16;
const CELLS_PER_TRANSITION: usize = 16;

/// The first two columns: a character that is no letter, and one that the syntax of words may read otherwise.
const FOREIGN: u32 = 0;
const DOUBTFUL: u32 = 1;
/// The rows of the states come after three: no path is left; a foreign character was met; a doubtful one was.
const NO_PATH: u32 = 0;
const MET_FOREIGN: u32 = 1;
const MET_DOUBTFUL: u32 = 2;
const SINKS: u32 = 3;

/// What the table says of a text.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    /// Its weight is not zero.
    Accepted,
    /// Its weight is zero.
    Rejected,
    /// It has a character that is no letter of a closed alphabet.
    Foreign,
    /// It has a character that may be syntax, so only the general evaluation can tell.
    Doubtful,
}

/// A deterministic automaton that reads characters by their columns.
pub struct Successors {
    ascii_columns: [u32; 128],
    other_columns: FxHashMap<char, u32>,
    /// Whether a foreign character beyond ASCII may call for a warning.
    has_ascii_classes: bool,
    rows: Rows,
    /// For each row.
    verdicts: Vec<Verdict>,
    start: u32,
}

enum Rows {
    /// Row by row, where a cell holds the offset of a row.
    Dense { cells: Vec<u32>, width: usize },
    /// The transitions themselves, for a trie or a large alphabet, whose cells would be mostly empty.
    Sparse { language: Automaton, label_of_column: Vec<Option<LabelId>> },
}

/// The row that follows `row` where it has no transition for `column`.
fn sink_after(row: u32, column: u32) -> u32 {
    let met = match column {
        FOREIGN => MET_FOREIGN,
        DOUBTFUL => MET_DOUBTFUL,
        _ => NO_PATH,
    };
    if row < SINKS { row.max(met) } else { met }
}

impl Rows {
    /// `columns` has the column of each label.
    fn new(language: &Automaton, columns: &[u32], width: usize) -> Rows {
        let row_count = SINKS as usize + language.state_count();
        let most_cells = SMALL_TABLE + CELLS_PER_TRANSITION * language.arcs().len();
        if row_count.saturating_mul(width) > most_cells.min(u32::MAX as usize) {
            let mut label_of_column = vec![None; width];
            for (&column, label) in columns.iter().zip(0..).filter(|entry| *entry.0 > DOUBTFUL) {
                label_of_column[column as usize] = Some(LabelId(label));
            }
            return Rows::Sparse { language: language.clone(), label_of_column };
        }
        let offset = |row: u32| row * width as u32;
        let mut cells = Vec::with_capacity(row_count * width);
        for row in 0..row_count as u32 {
            cells.extend((0..width as u32).map(|column| offset(sink_after(row, column))));
        }
        for (source, arc) in language.transitions() {
            let place = offset(SINKS + source) + columns[arc.label.index()];
            cells[place as usize] = offset(SINKS + arc.target);
        }
        Rows::Dense { cells, width }
    }

    /// The row that `columns` lead to from `start`.
    #[inline]
    fn follow(&self, start: u32, columns: impl Iterator<Item = u32>) -> usize {
        match self {
            Rows::Dense { cells, width } => {
                // The slice is found apart from the row, so that a step waits for one load and no addition.
                let step = |offset: u32, column: u32| cells[column as usize..][offset as usize];
                columns.fold(start * *width as u32, step) as usize / width
            }
            Rows::Sparse { language, label_of_column } => {
                let successor = |row: u32, column: u32| {
                    let state = row.checked_sub(SINKS)?;
                    let arc = language.out_by(state, label_of_column[column as usize]?).first()?;
                    Some(SINKS + arc.target)
                };
                let step =
                    |row, column| successor(row, column).unwrap_or_else(|| sink_after(row, column));
                columns.fold(start, step) as usize
            }
        }
    }
}

fn column_of_stranger(c: char) -> u32 {
    if c.is_whitespace() || c == '\\' || c == 'ε' { DOUBTFUL } else { FOREIGN }
}

impl Successors {
    /// Whether the letters of `automaton` are plain characters, and its paths cannot cancel.
    pub fn suit(automaton: &Automaton) -> bool {
        let [tape] = &automaton.labelset().tapes[..] else { return false };
        let are_characters = tape.symbols().iter().all(|letter| letter.character().is_some());
        let has_syntax = tape.named || tape.formulas.is_some() || tape.provenance.has_bare_numbers;
        let facts = automaton.weightset().facts();
        are_characters
            && !has_syntax
            && automaton.label_use().are_letters()
            && (facts.is_positive() || (facts.is_numeric() && is_deterministic(automaton)))
    }

    /// `None` unless they [`suit`](Self::suit) it, or if its subsets are many: more than a few for each
    /// state, and than `spare_transitions` allow.
    pub fn new(
        automaton: &Automaton,
        spare_transitions: usize,
        control: &Control,
    ) -> Result<Option<Successors>> {
        if !Successors::suit(automaton) {
            return Ok(None);
        }
        let tape = &automaton.labelset().tapes[0];
        let characters = Vec::from_iter(tape.symbols().iter().filter_map(Letter::character));
        let language = if is_deterministic(automaton) {
            Some(automaton.clone())
        } else {
            let spare_states = spare_transitions / automaton.labels().len().max(1);
            let modest =
                control.within(Limit::States, 1000 + 2 * automaton.state_count() + spare_states);
            unless(
                &[ErrorKind::Limit],
                determinize(&automaton.support(Weightset::new(Booleans), control)?, &modest),
            )?
        };
        Ok(language.map(|language| Successors::of(&language, &characters, tape)))
    }

    fn of(language: &Automaton, characters: &[char], alphabet: &Alphabet) -> Successors {
        let mut other_columns = FxHashMap::from_iter(characters.iter().copied().zip(2..));
        let column_of = |letter: &Letter| {
            if let Letter::Char(c) = letter { other_columns[c] } else { DOUBTFUL }
        };
        let columns = Vec::from_iter(
            language.labels().iter().map(|label| label.0.first().map_or(DOUBTFUL, column_of)),
        );
        other_columns.remove(&'\\');
        let ascii = |code: usize| {
            other_columns
                .get(&(code as u8 as char))
                .copied()
                .unwrap_or(column_of_stranger(code as u8 as char))
        };
        let ascii_columns = std::array::from_fn(ascii);

        let verdict =
            |state| if language.is_final(state) { Verdict::Accepted } else { Verdict::Rejected };
        let of_foreign = if alphabet.open { Verdict::Rejected } else { Verdict::Foreign };
        let verdicts = [Verdict::Rejected, of_foreign, Verdict::Doubtful]
            .into_iter()
            .chain(language.states().map(verdict));
        Successors {
            ascii_columns,
            other_columns,
            has_ascii_classes: !alphabet.provenance.ascii_classes.is_empty(),
            rows: Rows::new(language, &columns, characters.len() + 2),
            verdicts: verdicts.collect(),
            start: language.initial_states().first().map_or(NO_PATH, |&state| SINKS + state),
        }
    }

    #[inline]
    fn column(&self, c: char) -> u32 {
        match self.ascii_columns.get(c as usize) {
            Some(&column) => column,
            None => match self.other_columns.get(&c) {
                Some(&column) => column,
                None if self.has_ascii_classes => DOUBTFUL,
                None => column_of_stranger(c),
            },
        }
    }

    /// Cost: one step for each character.
    pub fn verdict(&self, text: &str) -> Verdict {
        // Only a text that starts with a quote may have quoted letters.
        if text.starts_with('\'') && self.column('\'') == FOREIGN {
            return Verdict::Doubtful;
        }
        self.verdict_on_letters(text)
    }

    /// The same for characters that each stand for themselves.
    pub fn verdict_on_letters(&self, letters: &str) -> Verdict {
        self.verdicts[self.rows.follow(self.start, letters.chars().map(|c| self.column(c)))]
    }

    /// Whether `text` is in the language, unless only the general evaluation can tell.
    pub fn accepts(&self, text: &str) -> Option<bool> {
        match self.verdict(text) {
            Verdict::Accepted => Some(true),
            Verdict::Rejected | Verdict::Foreign => Some(false),
            // A blank that is no letter rules a text out, but calls for a warning if the rest is accepted.
            Verdict::Doubtful => {
                let is_stray = |c: char| c.is_ascii_whitespace() && self.column(c) == DOUBTFUL;
                let of_rest = self.verdict(&text.replace(is_stray, ""));
                matches!(of_rest, Verdict::Rejected | Verdict::Foreign).then_some(false)
            }
        }
    }
}
