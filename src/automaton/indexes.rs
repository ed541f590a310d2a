//! What is found out about the transitions of a graph when first needed, and then kept. A short word
//! or a small operand must not pay for a pass over a large automaton at each call.

use std::sync::OnceLock;

use crate::label::Label;

/// The kinds of label that some transition has.
#[derive(Clone, Copy, Debug, Default)]
pub struct LabelUse {
    /// The empty word.
    pub has_empty: bool,
    /// Two letters or more.
    pub has_words: bool,
    /// Any letter that the alphabet does not name.
    pub has_other: bool,
}

impl LabelUse {
    pub(super) fn of(uses: impl Fn(&dyn Fn(&Label) -> bool) -> bool) -> LabelUse {
        LabelUse {
            has_empty: uses(&Label::is_empty),
            has_words: uses(&|label| label.len() > 1),
            has_other: uses(&Label::has_other),
        }
    }

    /// Whether every transition reads one letter.
    pub fn are_letters(self) -> bool {
        !(self.has_empty || self.has_words)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Indexes {
    pub label_use: OnceLock<LabelUse>,
    /// The places of the transitions, state by state, in the order of their symbols on the last tape.
    pub by_last_tape: OnceLock<Vec<u32>>,
}

/// The value in `cell`. It is made outside the cell's lock, which a forked child could never take.
#[inline]
pub(super) fn kept<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = make();
        cell.get_or_init(|| value)
    })
}
