//! Which labels an automaton may carry.

use super::{Alphabet, Label, Letter};
use crate::bail;
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::limits::Limit;
use crate::text::Style;

/// How long labels may be. Each kind includes the previous one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Letters,
    Nullable,
    Words,
}

/// A kind of label over one alphabet, or over a tuple of alphabets read in step.
#[derive(Clone, Debug, PartialEq)]
pub struct Labelset {
    pub kind: Kind,
    pub tapes: Vec<Alphabet>,
}

impl Labelset {
    pub fn letters_over(tapes: Vec<Alphabet>) -> Labelset {
        Labelset { kind: Kind::Letters, tapes }
    }

    #[must_use]
    pub fn with_kind(&self, kind: Kind) -> Labelset {
        Labelset { kind, tapes: self.tapes.clone() }
    }

    /// This labelset, with the empty word.
    #[must_use]
    pub fn nullable(&self) -> Labelset {
        self.with_kind(self.kind.max(Kind::Nullable))
    }

    #[must_use]
    pub fn mirrored(&self) -> Labelset {
        Labelset { kind: self.kind, tapes: self.tapes.iter().map(Alphabet::mirrored).collect() }
    }

    /// The least labelset that includes both.
    pub fn join(&self, other: &Labelset) -> Result<Labelset> {
        if self.tapes.len() != other.tapes.len() {
            bail!("the operands have {} and {} tapes", self.tapes.len(), other.tapes.len());
        }
        let tapes = self.tapes.iter().zip(&other.tapes).map(|(mine, theirs)| mine.union(theirs));
        Ok(Labelset { kind: self.kind.max(other.kind), tapes: tapes.collect() })
    }

    /// Checks the letters of `word`; open alphabets add them.
    pub fn admit_word(&mut self, word: &Label) -> Result<()> {
        for letter in &word.0 {
            if letter.tapes().len() != self.tapes.len() {
                let text = excerpt(&letter.print(Style::Text));
                bail!(
                    "the letter '{text}' has {} tapes, not {}",
                    letter.tapes().len(),
                    self.tapes.len()
                );
            }
            self.tapes
                .iter_mut()
                .zip(letter.tapes())
                .try_for_each(|(tape, symbol)| tape.admit(symbol))?;
        }
        Ok(())
    }

    /// Checks the letters and the length of `label`.
    pub fn admit(&mut self, label: &Label) -> Result<()> {
        match (label.len(), self.kind) {
            (0, Kind::Letters) => {
                bail!("the empty word is not a label here: use a 'lan' context, or proper()")
            }
            (2.., Kind::Letters | Kind::Nullable) => {
                let text = excerpt(&self.print_word(label, Style::Text));
                bail!("'{text}' is a word, not a letter: use a 'law' context, or letterize()")
            }
            _ => self.admit_word(label),
        }
    }

    pub fn letter_count(&self) -> usize {
        self.tapes.iter().fold(1, |count, tape| count.saturating_mul(tape.symbols().len()))
    }

    /// Every letter, in order.
    pub fn letters(&self, control: &Control) -> Result<Vec<Label>> {
        let tapes: Vec<Vec<Letter>> =
            self.tapes.iter().map(|tape| tape.symbols().iter().cloned().collect()).collect();
        Labelset::combinations(&tapes, control)
    }

    /// Every letter that takes one of `choices[i]` on tape `i`, in order.
    pub fn combinations(choices: &[Vec<Letter>], control: &Control) -> Result<Vec<Label>> {
        let count =
            choices.iter().fold(1usize, |count, symbols| count.saturating_mul(symbols.len()));
        control.check(Limit::ExpressionSize, count.saturating_mul(choices.len()))?;
        let letter = |mut index: usize| {
            control.tick(choices.len())?;
            let mut symbols = Vec::with_capacity(choices.len());
            for tape in choices.iter().rev() {
                symbols.push(tape[index % tape.len()].clone());
                index /= tape.len();
            }
            symbols.reverse();
            Ok(Letter::tuple(symbols).into())
        };
        (0..count).map(letter).collect()
    }

    /// A word tape by tape, as in `ab|xy`.
    pub fn print_word(&self, word: &Label, style: Style) -> String {
        if word.is_empty() {
            return style.pick("\\e", "ε", "\\varepsilon").to_owned();
        }
        let print_tape = |(index, tape): (usize, &Alphabet)| {
            let symbols = word.0.iter().filter_map(|letter| letter.tapes().get(index));
            let separator = if tape.named { style.pick(" ", " ", "\\,") } else { "" };
            symbols.map(|symbol| symbol.print(style)).collect::<Vec<_>>().join(separator)
        };
        self.tapes.iter().enumerate().map(print_tape).collect::<Vec<_>>().join("|")
    }

    /// The name that parses back to this labelset.
    pub fn sname(&self) -> String {
        let letters = |tape: &Alphabet| {
            format!(
                "{}_letters({})",
                if tape.named { "string" } else { "char" },
                tape.list(Style::Text)
            )
        };
        let letterset = |tape: &Alphabet| format!("letterset<{}>", letters(tape));
        let (free, generators) = match self.tapes.as_slice() {
            [tape] => (letterset(tape), letters(tape)),
            tapes => {
                let tuple =
                    format!("lat<{}>", tapes.iter().map(letterset).collect::<Vec<_>>().join(", "));
                (tuple.clone(), tuple)
            }
        };
        match self.kind {
            Kind::Letters => free,
            Kind::Nullable => format!("nullableset<{free}>"),
            Kind::Words => format!("wordset<{generators}>"),
        }
    }

    pub fn print(&self, style: Style) -> String {
        let tapes: Vec<String> = self.tapes.iter().map(|tape| tape.print(style)).collect();
        let letters = tapes.join(style.pick(" x ", " × ", " \\times "));
        let mark = if self.kind == Kind::Words { '*' } else { '?' };
        match (self.kind, style) {
            (Kind::Letters, _) => letters,
            (_, Style::Latex) => format!("({letters})^{mark}"),
            _ if tapes.len() > 1 => format!("({letters}){mark}"),
            _ => format!("{letters}{mark}"),
        }
    }
}
