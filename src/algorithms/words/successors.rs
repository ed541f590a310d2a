//! A table of successors for a language on characters, so that a text takes one load for each of its own.
//!
//! The general evaluation parses a word, copies it, and multiplies a sparse vector for each letter: some
//! thirty times the work. An automaton that is not deterministic gets a table too, if its subsets are few.

use rustc_hash::FxHashMap;

use crate::algorithms::determinize::determinize;
use crate::algorithms::graph::is_deterministic;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::{ErrorKind, Result, unless};
use crate::label::Letter;
use crate::limits::Limit;
use crate::weight::{Booleans, Semiring, Weightset};

/// A table has at most so many cells, plus so many for each transition. They bound memory, and change only speed.
const SMALL_TABLE: usize = 1 << 16;
const CELLS_PER_TRANSITION: usize = 16;

/// The first two columns: a character that is no letter, and one that the syntax of words may read otherwise.
const FOREIGN: u32 = 0;
const DOUBTFUL: u32 = 1;
/// The rows of the states come after three: no path is left; a foreign character was met; a doubtful one was.
const SINKS: usize = 3;

/// What the table says of a text.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    /// Its weight is not zero.
    Accepted,
    /// Its weight is zero.
    Rejected,
    /// It has a character that is no letter.
    Foreign,
    /// It has a character that may be syntax, so only the general evaluation can tell.
    Doubtful,
}

/// A complete deterministic automaton, row by row. A state is the offset of its row.
pub struct Successors {
    ascii_columns: [u32; 128],
    other_columns: FxHashMap<char, u32>,
    width: usize,
    cells: Vec<u32>,
    verdicts: Vec<Verdict>,
    start: u32,
}

fn column_of_stranger(c: char) -> u32 {
    let is_plain = c.is_alphanumeric() || c.is_ascii_punctuation();
    if is_plain && !"\\|'\"ε".contains(c) { FOREIGN } else { DOUBTFUL }
}

impl Successors {
    /// `None` if the letters are not plain characters, if paths may cancel, or if the table would be large.
    pub fn new(automaton: &Automaton, control: &Control) -> Result<Option<Successors>> {
        let [tape] = &automaton.labelset().tapes[..] else { return Ok(None) };
        let character =
            |letter: &Letter| if let Letter::Char(c) = letter { Some(*c) } else { None };
        let Some(characters) = tape.symbols().iter().map(character).collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let facts = automaton.weightset().facts();
        let has_no_cancelling =
            facts.is_positive() || (facts.is_numeric() && is_deterministic(automaton));
        let has_syntax = tape.named || tape.formulas.is_some() || tape.provenance.has_bare_numbers;
        if has_syntax || !has_no_cancelling || !automaton.label_use().are_letters() {
            return Ok(None);
        }
        let width = characters.len() + 2;
        let most_states = (SMALL_TABLE + CELLS_PER_TRANSITION * automaton.arcs().len())
            .min(u32::MAX as usize / 2)
            / width;
        let language = if is_deterministic(automaton) {
            Some(automaton.clone())
        } else {
            let modest =
                control.within(Limit::States, most_states.min(1000 + 2 * automaton.state_count()));
            unless(
                &[ErrorKind::Limit],
                determinize(&automaton.support(Weightset::new(Booleans), control)?, &modest),
            )?
        };
        Ok(language
            .filter(|language| language.state_count() <= most_states)
            .map(|language| Successors::of(&language, &characters)))
    }

    fn of(language: &Automaton, characters: &[char]) -> Successors {
        let width = characters.len() + 2;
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

        let row = |number: usize| (number * width) as u32;
        let mut cells = vec![row(0); (SINKS + language.state_count()) * width];
        for cells in cells.chunks_mut(width) {
            cells[FOREIGN as usize] = row(1);
            cells[DOUBTFUL as usize] = row(2);
        }
        cells[width + 2..2 * width].fill(row(1));
        cells[2 * width..3 * width].fill(row(2));
        for (source, arc) in language.transitions() {
            cells[(row(SINKS + source as usize) + columns[arc.label.index()]) as usize] =
                row(SINKS + arc.target as usize);
        }
        let verdict =
            |state| if language.is_final(state) { Verdict::Accepted } else { Verdict::Rejected };
        let verdicts = [Verdict::Rejected, Verdict::Foreign, Verdict::Doubtful]
            .into_iter()
            .chain(language.states().map(verdict));
        let start =
            language.initial_states().first().map_or(row(0), |&state| row(SINKS + state as usize));
        Successors {
            ascii_columns,
            other_columns,
            width,
            cells,
            verdicts: verdicts.collect(),
            start,
        }
    }

    #[inline]
    fn column(&self, c: char) -> u32 {
        match self.ascii_columns.get(c as usize) {
            Some(&column) => column,
            None => self.other_columns.get(&c).copied().unwrap_or_else(|| column_of_stranger(c)),
        }
    }

    /// Cost: one step for each character.
    pub fn verdict(&self, text: &str) -> Verdict {
        // The slice is found apart from the state, so that a step waits for one load and no addition.
        let step = |state: u32, c: char| self.cells[self.column(c) as usize..][state as usize];
        self.verdicts[text.chars().fold(self.start, step) as usize / self.width]
    }
}
