//! Labels, which are words of letters.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::Letter;

/// A word, possibly empty. Labels sort by length, then tape by tape by length and alphabetically.
///
/// On several tapes it is as long as the longest, and the others end in [`Letter::Empty`].
/// Collecting letters moves the gaps there, so that equal words are equal labels.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Label(pub SmallVec<[Letter; 1]>);

impl Clone for Label {
    /// Nearly every label is one letter, which needs none of the bookkeeping of a vector.
    #[inline]
    fn clone(&self) -> Label {
        match &self.0[..] {
            [letter] => Label(SmallVec::from_buf([letter.clone()])),
            _ => Label(self.0.clone()),
        }
    }
}

impl Label {
    /// The empty word.
    pub fn empty() -> Label {
        Label::default()
    }

    /// The word with these symbols on its tapes.
    pub fn from_tapes(mut tapes: Vec<Vec<Letter>>) -> Label {
        if let [only] = tapes.as_mut_slice() {
            return Label(std::mem::take(only).into());
        }
        let letter = |index: usize| {
            Letter::Tuple(
                tapes
                    .iter()
                    .map(|tape| tape.get(index).cloned().unwrap_or(Letter::Empty))
                    .collect(),
            )
        };
        Label((0..tapes.iter().map(Vec::len).max().unwrap_or(0)).map(letter).collect())
    }

    /// The symbols on one tape.
    pub fn tape(&self, index: usize) -> impl Iterator<Item = &Letter> {
        let symbols = self.0.iter().filter_map(move |letter| letter.tapes().get(index));
        symbols.filter(|symbol| **symbol != Letter::Empty)
    }

    /// Whether its tapes have different lengths.
    pub fn has_gap(&self) -> bool {
        self.0.last().is_some_and(Letter::has_gap)
    }

    fn packed(self) -> Label {
        match self.0.iter().find(|letter| letter.has_gap()) {
            None => self,
            Some(letter) => Label::from_tapes(
                (0..letter.tapes().len()).map(|tape| self.tape(tape).cloned().collect()).collect(),
            ),
        }
    }

    /// Whether this is the empty word.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The number of letters, which is that of the longest tape.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Its letter, if it has exactly one.
    pub fn as_letter(&self) -> Option<&Letter> {
        if self.len() == 1 { self.0.first() } else { None }
    }

    /// A number that is less only for a lesser label on as many tapes.
    pub fn sort_hint(&self) -> u64 {
        match &self.0[..] {
            [] => 0,
            [letter] => letter.sort_hint(),
            _ => u64::MAX,
        }
    }

    /// The word read backwards.
    #[must_use]
    pub fn reversed(&self) -> Label {
        self.0.iter().rev().cloned().collect()
    }

    /// This word followed by `other`, tape by tape.
    #[must_use]
    pub fn concat(&self, other: &Label) -> Label {
        self.0.iter().chain(&other.0).cloned().collect()
    }

    /// The symbols of each of the tapes named.
    pub fn columns(&self, tapes: impl IntoIterator<Item = usize>) -> Vec<Vec<Letter>> {
        tapes.into_iter().map(|tape| self.tape(tape).cloned().collect()).collect()
    }

    /// The word on the tapes named, in that order.
    #[must_use]
    pub fn project(&self, tapes: impl IntoIterator<Item = usize>) -> Label {
        let mut columns = self.columns(tapes);
        if let [only] = columns.as_mut_slice() {
            // With no second tape to differ from, the two kinds of other letter are one.
            only.iter_mut()
                .filter(|symbol| symbol.is_unnamed())
                .for_each(|symbol| *symbol = Letter::Other);
        }
        Label::from_tapes(columns)
    }

    /// This word of `mine` tapes, then `other` on `theirs` more.
    #[must_use]
    pub fn beside(&self, mine: usize, other: &Label, theirs: usize) -> Label {
        Label::from_tapes([self.columns(0..mine), other.columns(0..theirs)].concat())
    }

    /// What follows `prefix` on each of the `tapes`, if this word starts with it.
    pub fn strip_prefix(&self, prefix: &Label, tapes: usize) -> Option<Label> {
        let pairs = self.columns(0..tapes).into_iter().zip(prefix.columns(0..tapes));
        let rests = pairs.map(|(word, prefix)| word.strip_prefix(&prefix[..]).map(<[_]>::to_vec));
        rests.collect::<Option<_>>().map(Label::from_tapes)
    }
}

impl From<Letter> for Label {
    fn from(letter: Letter) -> Self {
        let is_blank = letter.tapes().iter().all(|symbol| *symbol == Letter::Empty);
        if is_blank { Label::empty() } else { Label(SmallVec::from_buf([letter])) }
    }
}

impl FromIterator<Letter> for Label {
    fn from_iter<I: IntoIterator<Item = Letter>>(letters: I) -> Self {
        Label(letters.into_iter().collect()).packed()
    }
}

impl Ord for Label {
    fn cmp(&self, other: &Self) -> Ordering {
        self.len().cmp(&other.len()).then_with(|| match self.0.as_slice() {
            [Letter::Tuple(first), _, ..] => {
                let on_tape = |tape: usize| {
                    let lengths = self.tape(tape).count().cmp(&other.tape(tape).count());
                    lengths.then_with(|| self.tape(tape).cmp(other.tape(tape)))
                };
                (0..first.len()).map(on_tape).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
            }
            _ => self.0.cmp(&other.0),
        })
    }
}

impl PartialOrd for Label {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
