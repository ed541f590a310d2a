//! A transducer as a function from literal texts to texts, with what that needs built once.

use super::best_output::{CostTable, Found, Workspace};
use super::transduce::{PAIRS_PER_LETTER, letters_read, suits_best_first};
use super::{identity_operand, transduce};
use crate::algorithms::rewrite::letterize_operand;
use crate::algorithms::search::Operand;
use crate::collections::{Interner, sort_by};
use crate::control::Control;
use crate::error::{Error, Result, excerpt};
use crate::fast_path::FastPath;
use crate::label::{Spacing, Speller, Spelling, UNNAMED};
use crate::weight::{Semiring, Weight};
use crate::{invalid, refuse};

/// A thread takes so many texts at a time, or fewer if there are few. It changes only speed.
const LARGEST_BATCH: usize = 128;

/// A transducer that is ready for texts.
pub struct Lookup {
    /// It has two tapes, and no label that is a word.
    pub transducer: Operand,
    speller: Speller,
    /// Whether blanks go between the letters of an output.
    is_spaced: bool,
    table: Option<CostTable>,
    suits_best_first: bool,
}

impl Lookup {
    /// An automaton of one tape copies its words. Cost: linear, unless `operand` is lazy.
    pub fn new(operand: Operand, control: &Control) -> Result<Lookup> {
        if operand.labelset().tapes.iter().any(|tape| tape.formulas.is_some()) {
            refuse!("apply needs labels that are words, not expressions");
        }
        let operand = if operand.labelset().tapes.len() == 1 {
            identity_operand(operand, control)?
        } else {
            operand
        };
        operand.labelset().require_two_tapes("apply")?;
        let transducer = letterize_operand(operand, control)?;
        let tapes = &transducer.labelset().tapes;
        if let Operand::Whole(automaton) = &transducer {
            for (index, tape) in tapes.iter().enumerate() {
                tape.warn_of_doubtful_words(index, automaton.labels());
            }
        }
        let speller = Speller::new(&tapes[0]);
        let table = match &transducer {
            Operand::Whole(automaton) => CostTable::new(automaton, &speller, control)?,
            Operand::Lazy(_) => None,
        };
        Ok(Lookup {
            is_spaced: tapes[1].has_words(),
            speller,
            table,
            suits_best_first: suits_best_first(&transducer),
            transducer,
        })
    }

    /// The `count` best distinct outputs of `text`, best first.
    pub fn ranked(
        &self,
        text: &str,
        count: usize,
        control: &Control,
    ) -> Result<Vec<(Spelling, Weight)>> {
        let ws = self.transducer.weightset();
        let input = self.speller.word(text);
        // Two words may have one text, as a tag and its characters do.
        let mut asked = count;
        loop {
            let mut outputs =
                Vec::from_iter(transduce(&self.transducer, &input, Some(asked), control)?.1.0);
            sort_by(&mut outputs, |(_, a), (_, b)| ws.compare(a, b));
            let are_all = outputs.len() < asked;
            let mut seen = Interner::default();
            let mut distinct = Vec::new();
            for (word, weight) in outputs {
                let spelling = word.spelling(self.is_spaced);
                if distinct.len() < count
                    && seen.intern(spelling.clone()) as usize == distinct.len()
                {
                    distinct.push((spelling, weight));
                }
            }
            if are_all || distinct.len() == count {
                return Ok(distinct);
            }
            asked = asked.saturating_mul(2);
        }
    }

    fn best_in(
        &self,
        text: &str,
        space: &mut Workspace,
        control: &Control,
    ) -> Result<Option<Spelling>> {
        if let Some(table) = &self.table
            && control.takes(FastPath::BestOutput)
        {
            self.speller.read(text, &mut space.tokens);
            let most_pairs = if self.suits_best_first {
                8 * PAIRS_PER_LETTER * (space.tokens.len() + 1)
            } else {
                usize::MAX
            };
            match table.best(
                most_pairs,
                &|token| self.speller.letter(token, text),
                self.is_spaced,
                space,
                control,
            )? {
                Found::Output(output) => return Ok(Some(output)),
                Found::Nothing => return Ok(None),
                Found::GaveUp => {}
            }
        }
        Ok(self.ranked(text, 1, control)?.pop().map(|(output, _)| output))
    }

    /// The best output of each of the `texts`, on all threads.
    pub fn best(&self, texts: &[&str], control: &Control) -> Result<Vec<Option<Spelling>>> {
        if let [text] = texts {
            return Ok(vec![self.best_in(text, &mut Workspace::default(), control)?]);
        }
        let batches = texts.chunks((texts.len() / 16).clamp(1, LARGEST_BATCH));
        let outputs = control.map_with(batches, Workspace::default, |space, batch| {
            batch.iter().map(|text| self.best_in(text, space, control)).collect::<Result<Vec<_>>>()
        })?;
        Ok(outputs.into_iter().flatten().collect())
    }

    /// The error for a `text` that has no output, which says how far it can be read.
    pub fn failure(&self, text: &str, control: &Control) -> Result<Error> {
        let mut tokens = Vec::new();
        self.speller.read(text, &mut tokens);
        let read = letters_read(&self.transducer, &self.speller.word(text), control)?;
        let Some(stuck) = tokens.get(read) else {
            let length = text.chars().count();
            return Ok(invalid!(
                "'{}' has no output: all its {length} characters can be read, but no path ends there",
                excerpt(text)
            ));
        };
        let (before, after) = text.split_at(stuck.offset);
        let input = &self.transducer.labelset().tapes[0];
        let may_have_words = input.named
            && input.provenance.spacing == Spacing::Unknown
            && stuck.symbol == UNNAMED
            && after.starts_with(' ');
        let advice = if may_have_words {
            "; if blanks set its letters apart, say so with with_spacing()"
        } else {
            ""
        };
        let why = invalid!(
            "there is no output: {} characters can be read, and then not '{}'{advice}",
            before.chars().count(),
            excerpt(after)
        );
        Ok(why.at(text, stuck.offset))
    }
}
