//! The leaves of an expression as they are written: letters, words, classes and constants.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Algebra, Expression};
use crate::error::Result;
use crate::label::{Label, Labelset, Letter, read_class, read_symbol, read_tuple_class};
use crate::text::Cursor;

/// Characters that cannot start a letter.
const OPERATORS: &str = "()[]{}<>+*?&:%|.,!⟨⟩";
/// Nor can these, unless an alphabet lists them; the postfix operators come first.
pub(super) const SIGNS: &str = "∗ᶜᵗᵀ⁰¹²³⁴⁵⁶⁷⁸⁹¬ε∅";

pub(super) struct Atoms<'a> {
    algebra: &'a Algebra<'a>,
    pub labelset: &'a mut Labelset,
    pub cursor: Cursor<'a>,
    /// The tapes of the part being read. On several, a letter alone is on all of them.
    pub tapes: Range<usize>,
    /// Whether `ab|xy` is a product of two pairs.
    pub by_letters: bool,
    /// Whether the text is read only for its letters.
    is_rehearsal: bool,
    /// One node for all the occurrences of a letter: sorting a long sum then stays in cache.
    shared: FxHashMap<Label, Expression>,
}

impl<'a> Atoms<'a> {
    pub fn new(
        algebra: &'a Algebra<'a>,
        labelset: &'a mut Labelset,
        cursor: Cursor<'a>,
        by_letters: bool,
        is_rehearsal: bool,
    ) -> Self {
        Atoms {
            algebra,
            tapes: 0..labelset.tapes.len(),
            labelset,
            cursor,
            by_letters,
            is_rehearsal,
            shared: FxHashMap::default(),
        }
    }

    /// Whether `sign` comes next, and no alphabet has it for a letter.
    pub fn is_sign(&self, sign: char) -> bool {
        self.cursor.peek() == Some(sign)
            && !self.labelset.tapes.iter().any(|tape| tape.contains(&Letter::Char(sign)))
    }

    pub fn eat_sign(&mut self, sign: char) -> bool {
        self.is_sign(sign) && self.cursor.bump().is_some()
    }

    fn at_letter(&self) -> bool {
        match self.cursor.peek() {
            None => false,
            Some(c) if c.is_ascii_alphanumeric() => true,
            Some('\\') => !self.cursor.rest()[1..].starts_with(['e', 'z']),
            Some('@') => self.by_letters || self.labelset.tapes.len() == 1,
            Some(c) => {
                !(c.is_whitespace()
                    || OPERATORS.contains(c)
                    || (SIGNS.contains(c) && self.is_sign(c)))
            }
        }
    }

    pub fn starts_primary(&mut self) -> bool {
        self.cursor.skip_blanks();
        self.at_letter()
            || self.cursor.rest().starts_with(['(', '[', '\\'])
            || self.is_sign('ε')
            || self.is_sign('∅')
    }

    /// Whether letters of several tapes come next, without parentheses.
    pub fn starts_pair(&self) -> bool {
        let rest = self.cursor.rest();
        self.at_letter()
            || (rest.starts_with('[')
                && rest.strip_prefix("[^]").is_none_or(|rest| rest.starts_with('|')))
    }

    /// Whether a postfix operator comes next.
    pub fn starts_postfix(&self) -> bool {
        let rest = self.cursor.rest().trim_start();
        let is_sign = |sign: char| {
            rest.starts_with(sign)
                && !self.labelset.tapes.iter().any(|tape| tape.contains(&Letter::Char(sign)))
        };
        (rest.starts_with(['*', '?', '{']) && !rest.starts_with("{\\}") && !rest.starts_with("{/}"))
            || (!rest.starts_with(|c: char| c.is_ascii())
                && SIGNS.chars().take_while(|&sign| sign != '¬').any(is_sign))
    }

    pub fn read(&mut self) -> Result<Expression> {
        if self.cursor.eat("\\e") || self.eat_sign('ε') {
            return Ok(Expression::one());
        }
        if self.cursor.eat("\\z") || self.eat_sign('∅') {
            return Ok(Expression::zero());
        }
        if self.by_letters {
            return self.pairs();
        }
        if self.labelset.tapes.len() == 1
            && !self.labelset.holds_words(0)
            && let Some(next) = self.cursor.peek().filter(char::is_ascii_alphanumeric)
            && let Some(known) = self.shared.get(&Letter::Char(next).into())
        {
            self.cursor.bump();
            return Ok(known.clone());
        }
        let start = self.cursor;
        let tapes = self.tapes.clone();
        if tapes.len() > 1
            && let Some(labels) = self.tuples()?
        {
            return self.sum_of(labels);
        }
        let mut choices = self.symbols(tapes.start)?;
        let has_words = tapes.clone().all(|tape| self.labelset.holds_words(tape));
        let is_word = choices.len() == 1 && has_words;
        // Letters in a row make one word, but an operator after them takes the last one alone.
        while is_word && self.at_letter() {
            let before = self.cursor;
            let next = self.symbols(tapes.start)?;
            if self.starts_postfix() {
                self.cursor = before;
                break;
            }
            choices.extend(next);
        }
        let labels = if is_word {
            vec![Label::from_iter(choices)]
        } else {
            choices.into_iter().map(Label::from).collect()
        };
        if tapes.len() == 1 {
            return self.sum_of(labels);
        }
        let labels =
            Vec::from_iter(labels.iter().map(|label| label.project(tapes.clone().map(|_| 0))));
        labels
            .iter()
            .try_for_each(|label| self.labelset.admit_on(tapes.clone(), label))
            .map_err(|error| start.locate(error))?;
        self.sum_of(labels)
    }

    /// The labels of `'a,x'`, `[a|xb|y]` or `[^]`, if one of those comes next.
    fn tuples(&mut self) -> Result<Option<Vec<Label>>> {
        let start = self.cursor;
        let mut labelset = self.labelset.part(self.tapes.clone())?;
        let rest = start.rest();
        let labels = if rest.starts_with("[^]")
            || (rest.starts_with('[')
                && rest.split(']').next().is_some_and(|class| class.contains('|')))
        {
            read_tuple_class(&mut self.cursor, &mut labelset, self.algebra.control)?
        } else if rest.starts_with('\'') {
            let text = self.cursor.quoted('\'')?;
            let wrapped = if text.starts_with('(') { text.clone() } else { format!("({text})") };
            let is_symbol = labelset.tapes.iter().all(|tape| tape.contains(&Letter::symbol(&text)));
            match labelset.parse_label(&wrapped) {
                Ok(label) if !is_symbol => vec![label],
                _ => {
                    self.cursor = start;
                    return Ok(None);
                }
            }
        } else {
            return Ok(None);
        };
        if labels.is_empty() && !self.is_rehearsal {
            return Err(start.error("this class has no letter"));
        }
        let tapes = self.labelset.tapes[self.tapes.clone()].iter_mut();
        for (tape, grown) in tapes.zip(labelset.tapes) {
            tape.alphabet = grown.alphabet;
        }
        Ok(Some(labels))
    }

    fn sum_of(&mut self, labels: Vec<Label>) -> Result<Expression> {
        let shared = |label| {
            self.shared
                .entry(label)
                .or_insert_with_key(|label| Expression::atom(label.clone()))
                .clone()
        };
        self.algebra
            .sum(labels.into_iter().map(shared).collect())
            .map_err(|error| self.cursor.locate(error))
    }

    /// A letter or a class of one tape.
    fn symbols(&mut self, tape: usize) -> Result<Vec<Letter>> {
        let start = self.cursor;
        let symbol = match self.cursor.peek() {
            Some('[') => {
                let letters = read_class(
                    &mut self.cursor,
                    &mut self.labelset.tapes[tape],
                    self.algebra.control,
                )?;
                let is_lawful = self.is_rehearsal || !letters.is_empty();
                return if is_lawful {
                    Ok(letters)
                } else {
                    Err(start.error("this class has no letter"))
                };
            }
            Some('\'') => read_symbol(&mut self.cursor, "")?,
            _ if self.at_letter() => Letter::read_character(&mut self.cursor)?,
            _ => return Err(self.cursor.expected("a letter, a class, \\e, \\z, a weight or '('")),
        };
        self.labelset.tapes[tape].admit(&symbol).map_err(|error| start.locate(error))?;
        Ok(vec![symbol])
    }

    /// `ab|xy`: a run of letters or classes on each tape, read in step.
    fn pairs(&mut self) -> Result<Expression> {
        let start = self.cursor;
        let control = self.algebra.control;
        if !self.starts_pair() && self.cursor.eat("[^]") {
            return self.sum_of(self.labelset.letters(control)?);
        }
        let mut columns: Vec<Vec<Vec<Letter>>> = Vec::new();
        for tape in 0..self.labelset.tapes.len() {
            if tape > 0 {
                self.cursor.expect("|")?;
                self.cursor.skip_blanks();
            }
            let mut run = vec![self.symbols(tape)?];
            while (self.at_letter() || self.cursor.peek() == Some('['))
                && (tape == 0 || run.len() < columns.len())
            {
                run.push(self.symbols(tape)?);
            }
            if tape == 0 {
                columns.resize(run.len(), Vec::new());
            } else if run.len() != columns.len() {
                return Err(start.error("the tapes of a word must have the same length"));
            }
            for (column, symbols) in columns.iter_mut().zip(run) {
                column.push(symbols);
            }
        }
        let factors =
            columns.iter().map(|column| self.sum_of(Labelset::combinations(column, control)?));
        let factors = factors.collect::<Result<_>>()?;
        self.algebra.product(factors)
    }
}
