//! Which labels an automaton may carry.

use std::ops::Bound;

use super::{Alphabet, Kind, Label, Letter, Numeration, Spacing, Tape};
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::limits::Limit;
use crate::text::Style;
use crate::{bail, refuse};

/// One tape, or several.
///
/// Tapes that all hold letters are read *in step*: a tuple is then a letter like any other, and
/// `nullableset` or `wordset` may apply to the whole. Any other tapes are a transducer's.
#[derive(Clone, Debug, PartialEq)]
pub struct Labelset {
    /// One or more.
    pub tapes: Vec<Tape>,
    /// What the tuple allows beyond what its tapes do.
    whole: Kind,
}

impl Labelset {
    /// The labelset with these tapes, whose labels as a whole are letters.
    pub fn new(tapes: Vec<Tape>) -> Labelset {
        Labelset { tapes, whole: Kind::Letters }
    }

    /// `lao`, whose only label is the empty word.
    pub fn only_empty() -> Labelset {
        Labelset::new(vec![Tape::new(Kind::Nullable, Alphabet::closed([]))])
    }

    /// The labelset with one letter of each alphabet in every label.
    pub fn letters_over(alphabets: Vec<Alphabet>) -> Labelset {
        Labelset::new(
            alphabets.into_iter().map(|alphabet| Tape::new(Kind::Letters, alphabet)).collect(),
        )
    }

    /// Whether the tapes move together, so that a word is a sequence of labels in one way only.
    pub fn is_in_step(&self) -> bool {
        self.tapes.len() == 1 || self.tapes.iter().all(|tape| tape.kind == Kind::Letters)
    }

    /// Fails on a transducer, where one pair of words can be cut into labels in many ways.
    pub fn require_in_step(&self, operation: &str) -> Result<()> {
        if !self.is_in_step() {
            refuse!(
                "{operation} needs one tape, or tapes that all hold letters, as in lat<lal, lal>; project() keeps one"
            );
        }
        Ok(())
    }

    /// Fails unless there are two tapes.
    pub fn require_two_tapes(&self, operation: &str) -> Result<()> {
        if self.tapes.len() != 2 {
            refuse!("{operation} needs two tapes, not {}", self.tapes.len());
        }
        Ok(())
    }

    /// Whether a label may have several symbols on `tape`.
    pub fn holds_words(&self, tape: usize) -> bool {
        self.tapes[tape].kind.max(self.whole) == Kind::Words
    }

    /// Whether this is `lao`.
    pub fn is_only_empty(&self) -> bool {
        self.tapes.iter().all(Tape::is_only_empty)
    }

    /// Whether every label has one symbol on each tape.
    pub fn is_free(&self) -> bool {
        self.is_in_step() && self.kind() == Kind::Letters
    }

    /// Whether the empty word, on all tapes at once, is a label.
    pub fn has_empty(&self) -> bool {
        self.whole > Kind::Letters || self.tapes.iter().all(|tape| tape.kind > Kind::Letters)
    }

    /// How long labels may be, where a tuple with gaps counts as a letter.
    pub fn kind(&self) -> Kind {
        if self.whole == Kind::Words || self.tapes.iter().any(|tape| tape.kind == Kind::Words) {
            Kind::Words
        } else if self.has_empty() {
            Kind::Nullable
        } else {
            Kind::Letters
        }
    }

    /// This labelset for labels of another length. A transducer's tapes keep their empty word.
    #[must_use]
    pub fn with_kind(&self, kind: Kind) -> Labelset {
        let mut tapes = self.tapes.clone();
        match tapes.as_mut_slice() {
            [tape] => tape.kind = kind,
            all => {
                for tape in all {
                    tape.kind = tape.kind.min(Kind::Nullable);
                }
            }
        }
        Labelset { tapes, whole: kind }.simplified()
    }

    /// The one spelling of this labelset, where `whole` says nothing that the tapes can.
    fn simplified(mut self) -> Labelset {
        if self.tapes.len() == 1 || (self.whole == Kind::Words && !self.is_in_step()) {
            for tape in &mut self.tapes {
                tape.kind = tape.kind.max(self.whole);
            }
        }
        if self.tapes.len() == 1 || self.tapes.iter().all(|tape| tape.kind > Kind::Letters) {
            self.whole = Kind::Letters;
        }
        self
    }

    /// This labelset, with at least the labels of `kind`.
    #[must_use]
    pub fn widened(&self, kind: Kind) -> Labelset {
        Labelset { tapes: self.tapes.clone(), whole: self.whole.max(kind) }.simplified()
    }

    /// This labelset, with all words. Tapes that are in step stay so.
    #[must_use]
    pub fn words(&self) -> Labelset {
        if self.is_only_empty() || self.tapes[0].formulas.is_some() {
            self.clone()
        } else {
            self.widened(Kind::Words)
        }
    }

    /// This labelset, with the empty word.
    #[must_use]
    pub fn nullable(&self) -> Labelset {
        self.widened(Kind::Nullable)
    }

    /// This labelset, without the empty word if it can do without.
    #[must_use]
    pub fn proper(&self) -> Labelset {
        match self.kind() {
            _ if self.is_only_empty() => self.clone(),
            Kind::Words if self.whole != Kind::Nullable => self.clone(),
            Kind::Words => Labelset::new(self.tapes.clone()),
            _ => self.with_kind(Kind::Letters),
        }
    }

    /// Whether some tape has a numeration system.
    pub fn has_numeration(&self) -> bool {
        self.tapes.iter().any(|tape| tape.numeration.is_some())
    }

    /// This labelset with one of the `systems` on each tape.
    pub fn with_numerations(&self, systems: Vec<Option<Numeration>>) -> Result<Labelset> {
        if systems.len() != self.tapes.len() {
            bail!("there are {} numeration systems for {} tapes", systems.len(), self.tapes.len());
        }
        let mut labelset = self.clone();
        for (tape, system) in labelset.tapes.iter_mut().zip(systems) {
            tape.numeration = system;
        }
        Ok(labelset)
    }

    /// This labelset with one of the `spacings` on each tape.
    pub fn with_spacings(&self, spacings: &[Spacing]) -> Result<Labelset> {
        if spacings.len() != self.tapes.len() {
            bail!("expected one spacing, or one for each of {} tapes", self.tapes.len());
        }
        let mut labelset = self.clone();
        for (tape, &spacing) in labelset.tapes.iter_mut().zip(spacings) {
            if spacing == Spacing::StatedWords && tape.has_bytes() {
                refuse!("the letters of a tape of bytes cannot be words");
            }
            tape.provenance.spacing = spacing;
        }
        Ok(labelset)
    }

    /// The labelset of transposed automata.
    #[must_use]
    pub fn mirrored(&self) -> Labelset {
        let mut mirror = self.clone();
        for tape in &mut mirror.tapes {
            tape.numeration = tape.numeration.as_ref().map(Numeration::mirrored);
        }
        mirror
    }

    /// The given tapes, in that order.
    pub fn project(&self, tapes: &[usize]) -> Result<Labelset> {
        let last = self.tapes.len() - 1;
        if tapes.is_empty() {
            bail!("name at least one tape to keep: they are numbered from 0 to {last}");
        }
        if let Some(tape) = tapes.iter().find(|&&tape| tape > last) {
            bail!("there is no tape {tape}: they are numbered from 0 to {last}");
        }
        let kept = |&index: &usize| self.tapes[index].alone(self.tapes[index].kind);
        Ok(Labelset { tapes: tapes.iter().map(kept).collect(), whole: self.whole }.simplified())
    }

    /// This labelset, where each tape has by itself at least the labels of `kind`.
    #[must_use]
    pub fn with_tapes(&self, kind: Kind) -> Labelset {
        let mut tapes = self.tapes.clone();
        for tape in &mut tapes {
            tape.kind = tape.kind.max(kind).max(self.whole);
        }
        Labelset::new(tapes)
    }

    /// The tapes of this labelset, then those of `other`.
    #[must_use]
    pub fn beside(&self, other: &Labelset) -> Labelset {
        let tapes = [self, other].map(|labelset| labelset.with_tapes(Kind::Letters).tapes);
        Labelset::new(tapes.concat())
    }

    /// The tapes of this labelset but its last, then those of `other` but its first.
    pub fn composed(&self, other: &Labelset) -> Result<Labelset> {
        let mine = self.tapes.len();
        let theirs = other.tapes.len();
        if mine < 2 || theirs < 2 {
            refuse!("composition needs two tapes or more on each side, not {mine} and {theirs}");
        }
        self.tapes[mine - 1].warn_of_other_system(&other.tapes[0]);
        let kept = self.tapes[..mine - 1].iter().chain(&other.tapes[1..]);
        let tapes = kept.map(|tape| tape.alone(tape.kind)).collect();
        Ok(Labelset { tapes, whole: self.whole.max(other.whole) }.simplified())
    }

    /// Lengthens what the tapes allow, if `label` needs it.
    pub fn make_room(&mut self, label: &Label) {
        if self.is_in_step() && !label.has_gap() && Kind::of_length(label.len()) <= self.kind() {
            return;
        }
        if label.has_gap() || (!label.is_empty() && !self.is_in_step()) {
            for (index, tape) in self.tapes.iter_mut().enumerate() {
                tape.kind = tape.kind.max(Kind::of_length(label.tape(index).count()));
            }
            *self = self.widened(Kind::Letters);
        } else {
            *self = self.widened(Kind::of_length(label.len()));
        }
    }

    /// This labelset, with the symbols of `other` too.
    pub fn with_symbols_of(&self, other: &Labelset) -> Result<Labelset> {
        if self.tapes.len() != other.tapes.len() {
            bail!(
                "the operands have {} and {} tapes; partial_identity() makes a transducer that copies",
                self.tapes.len(),
                other.tapes.len()
            );
        }
        let mut grown = self.clone();
        for (mine, theirs) in grown.tapes.iter_mut().zip(&other.tapes) {
            mine.alphabet = mine.union(theirs);
            mine.numeration = match (&mine.numeration, &theirs.numeration) {
                (Some(first), Some(second)) => first.common(second).cloned(),
                (first, second) => first.clone().or_else(|| second.clone()),
            };
        }
        Ok(if self.has_other() || other.has_other() {
            grown.over(&grown.pooled_alphabet())
        } else {
            grown
        })
    }

    /// The least labelset that includes both.
    pub fn join(&self, other: &Labelset) -> Result<Labelset> {
        let mut joined = self.with_symbols_of(other)?;
        for (mine, theirs) in joined.tapes.iter_mut().zip(&other.tapes) {
            mine.kind = mine.kind.max(theirs.kind);
        }
        for (mine, theirs) in self.tapes.iter().zip(&other.tapes) {
            mine.warn_of_other_system(theirs);
            mine.warn_of_other_spacing(theirs);
            mine.warn_of_split_tags(theirs);
            mine.warn_of_bare_numbers(theirs);
            mine.warn_of_ascii_classes(theirs);
        }
        // The bytes of a character are not as many as what stands beside it.
        let is_encoded = |operand: &Labelset| {
            (operand.tapes.len() > 1 || operand.has_other())
                && operand
                    .tapes
                    .iter()
                    .zip(&joined.tapes)
                    .any(|(own, target)| own.must_be_encoded_for(target))
        };
        if is_encoded(self) || is_encoded(other) {
            joined = joined.with_tapes(Kind::Nullable);
        }
        Ok(joined.widened(other.whole))
    }

    /// Whether this is the one tape of a file that was a transducer, and only copied.
    pub fn is_copied(&self) -> bool {
        matches!(&self.tapes[..], [tape] if tape.provenance.is_copied)
    }

    /// Whether `other` is a clone, as far as that shows at once.
    pub fn is_shared_with(&self, other: &Labelset) -> bool {
        let is_shared = |(mine, theirs): (&Tape, &Tape)| {
            std::ptr::eq(mine.symbols(), theirs.symbols()) && mine.open == theirs.open
        };
        self.tapes.iter().zip(&other.tapes).all(is_shared) && self.is_like(other)
    }

    /// Whether the two are equal, and have the same numeration systems and spacings too: then there is nothing
    /// to join.
    pub fn is_like(&self, other: &Labelset) -> bool {
        self == other && self.tapes.iter().zip(&other.tapes).all(|(a, b)| a.is_read_like(b))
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
            let symbols = self.tapes.iter_mut().zip(letter.tapes());
            for (tape, symbol) in symbols.filter(|(_, symbol)| **symbol != Letter::Empty) {
                tape.admit(symbol)?;
            }
        }
        Ok(())
    }

    /// Checks the letters and the length of `label`.
    pub fn admit(&mut self, label: &Label) -> Result<()> {
        let text = || excerpt(&self.print_word(label, Style::Text));
        if label.is_empty() && !self.has_empty() {
            bail!("the empty word is not a label here: use a 'lan' context, or proper()");
        }
        if label.has_other() {
            self.check_other(label)?;
        }
        if label.has_gap() && self.is_in_step() {
            refuse!(
                "the tapes of a label must have the same length: those of lat<lan, lan> need not"
            );
        }
        if label.len() > 1 && self.kind() != Kind::Words {
            bail!("'{}' is a word, not a letter: use a 'law' context, or letterize()", text());
        }
        if !label.is_empty() && !self.is_in_step() {
            for (index, tape) in self.tapes.iter().enumerate() {
                match Kind::of_length(label.tape(index).count()) {
                    needed if needed <= tape.kind => {}
                    Kind::Words => {
                        refuse!("in '{}', tape {index} holds a word: make it 'law'", text())
                    }
                    _ => refuse!("in '{}', tape {index} is empty: make it 'lan'", text()),
                }
            }
        }
        self.admit_word(label)
    }

    /// What each tape may hold in a label of length one.
    fn choices(&self) -> impl Iterator<Item = (bool, &Tape)> {
        self.tapes.iter().map(|tape| (self.tapes.len() > 1 && tape.kind > Kind::Letters, tape))
    }

    /// How many labels are one letter.
    pub fn letter_count(&self) -> usize {
        let sizes = self.choices().map(|(gap, tape)| usize::from(gap) + tape.symbols().len());
        sizes.fold(1, usize::saturating_mul) - usize::from(self.choices().all(|(gap, _)| gap))
    }

    /// Every label of length one, in order.
    pub fn letters(&self, control: &Control) -> Result<Vec<Label>> {
        let symbols = |(gap, tape): (bool, &Tape)| {
            gap.then_some(Letter::Empty).into_iter().chain(tape.symbols().iter().cloned()).collect()
        };
        let mut letters =
            Labelset::combinations(&self.choices().map(symbols).collect::<Vec<_>>(), control)?;
        letters.retain(|letter| !letter.is_empty());
        Ok(letters)
    }

    /// The letter that comes after `letter` in [`Labelset::letters`].
    pub fn next_letter(&self, letter: &Letter) -> Option<Letter> {
        let mut symbols = letter.tapes().to_vec();
        let choices = Vec::from_iter(self.choices());
        for (index, (gap, tape)) in choices.into_iter().enumerate().rev() {
            let later = (Bound::Excluded(&symbols[index]), Bound::Unbounded);
            if let Some(next) = tape.symbols().range::<Letter, _>(later).next() {
                symbols[index] = next.clone();
                return Some(Letter::tuple(symbols));
            }
            symbols[index] = if gap { Letter::Empty } else { tape.symbols().first()?.clone() };
        }
        None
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
        self.spell_word(word, style, "")
    }

    /// The same, where the characters of `special` need a backslash too in a text.
    pub fn spell_word(&self, word: &Label, style: Style, special: &str) -> String {
        let print = |symbol: &Letter| match style {
            Style::Text => symbol.escaped(special),
            _ => symbol.print(style),
        };
        if word.is_empty() && self.whole == Kind::Nullable {
            return Letter::Empty.print(style);
        }
        if let ([tape], Some(symbol)) = (&self.tapes[..], word.as_letter())
            && let Some(formulas) = &tape.formulas
        {
            return formulas.reprint(&symbol.raw(), style).unwrap_or_else(|_| print(symbol));
        }
        let mut out = String::new();
        for (index, tape) in self.tapes.iter().enumerate() {
            let separator = if tape.named { style.pick(" ", " ", "\\,") } else { "" };
            let mut symbols = word.tape(index);
            out.push_str(if index > 0 { "|" } else { "" });
            let is_wrapped = style == Style::Latex
                && self.holds_words(index)
                && word.tape(index).next().is_some();
            out.push_str(if is_wrapped { "\\mathit{" } else { "" });
            out.push_str(&print(symbols.next().unwrap_or(&Letter::Empty)));
            for symbol in symbols {
                out.extend([separator, &print(symbol)]);
            }
            out.push_str(if is_wrapped { "}" } else { "" });
        }
        out
    }

    /// The name that parses back to this labelset.
    pub fn sname(&self) -> String {
        let tapes = self.tapes.iter().map(Tape::sname).collect::<Vec<_>>().join(", ");
        match self.whole {
            _ if self.tapes.len() == 1 => tapes,
            Kind::Letters => format!("lat<{tapes}>"),
            Kind::Nullable => format!("nullableset<lat<{tapes}>>"),
            Kind::Words => format!("wordset<lat<{tapes}>>"),
        }
    }

    /// The labelset as users see it.
    pub fn print(&self, style: Style) -> String {
        let tapes = self.tapes.iter().map(|tape| match tape.is_only_empty() {
            true => style.pick("{\\e}", "{ε}", "\\{\\varepsilon\\}").to_owned(),
            false if tape.formulas.is_some() => {
                tape.formulas.iter().map(|formulas| formulas.title(Some(style))).collect()
            }
            false => tape.kind.mark(tape.print(style), style, false),
        });
        self.whole.mark(
            tapes.collect::<Vec<_>>().join(style.pick(" x ", " × ", " \\times ")),
            style,
            true,
        )
    }

    /// The tapes, as those of a tuple inside another; `None` if the whole has a kind of its own.
    pub fn into_nested(mut self) -> Option<Vec<Tape>> {
        if let [first, .., last] = self.tapes.as_mut_slice() {
            first.nesting.0 += 1;
            last.nesting.1 += 1;
        }
        (self.whole == Kind::Letters).then_some(self.tapes)
    }
}
