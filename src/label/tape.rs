//! One tape of a labelset.

use std::ops::{Deref, DerefMut};

use super::{Alphabet, Letter, Numeration};
use crate::control::Control;
use crate::text::{Style, push_escaped};

/// How long labels may be. Each kind includes the previous one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// Exactly one letter.
    Letters,
    /// One letter, or the empty word.
    Nullable,
    /// Any word.
    Words,
}

impl Kind {
    /// The least kind that allows this many letters.
    pub fn of_length(length: usize) -> Kind {
        [Kind::Nullable, Kind::Letters, Kind::Words][length.min(2)]
    }

    /// `letters`, a printed set, with the mark of this kind.
    pub(super) fn mark(self, letters: String, style: Style, is_product: bool) -> String {
        let mark = if self == Kind::Words { '*' } else { '?' };
        match (self, style) {
            (Kind::Letters, _) => letters,
            (Kind::Words, Style::Latex) if !is_product => format!("{letters}^*"),
            (_, Style::Latex) => format!("({letters})^{mark}"),
            _ if is_product => format!("({letters}){mark}"),
            _ => format!("{letters}{mark}"),
        }
    }
}

/// An alphabet, whose methods it has, and how many of its symbols a label may hold.
#[derive(Clone, Debug)]
pub struct Tape {
    /// What a label may hold on this tape.
    pub kind: Kind,
    /// Its letters.
    pub alphabet: Alphabet,
    /// Which integers its words stand for. It bears on no weight, and so not on the equality of tapes.
    pub numeration: Option<Numeration>,
    /// How many inner `lat<...>` open before this tape and close after it. Only names show that.
    pub(super) nesting: (u8, u8),
}

impl Tape {
    /// A tape that is not grouped with any other.
    pub fn new(kind: Kind, alphabet: Alphabet) -> Tape {
        Tape { kind, alphabet, numeration: None, nesting: (0, 0) }
    }

    /// This tape by itself, for labels of this `kind`.
    #[must_use]
    pub fn alone(&self, kind: Kind) -> Tape {
        Tape { kind, nesting: (0, 0), ..self.clone() }
    }

    /// Tells the user of the operation under way if the words of two tapes that meet mean other numbers.
    pub(super) fn warn_of_other_system(&self, other: &Tape) {
        if let (Some(mine), Some(theirs)) = (&self.numeration, &other.numeration)
            && mine.common(theirs).is_none()
        {
            Control::ambient().warn(format!(
                "the operands are in the numeration systems {} and {}: they are combined word by word, not number by \
                 number. transpose() changes the order of the digits",
                mine.min(theirs).name(),
                mine.max(theirs).name()
            ));
        }
    }

    /// Whether words mean the same numbers and the same texts on both, beyond what equality says.
    pub(super) fn is_read_like(&self, other: &Tape) -> bool {
        self.numeration == other.numeration
            && self.provenance.spacing == other.provenance.spacing
            && self.provenance.split_tags == other.provenance.split_tags
            && self.provenance.ascii_classes == other.provenance.ascii_classes
    }

    /// Whether its numeration system puts the least significant digit first.
    pub fn is_lsd(&self) -> bool {
        self.numeration.as_ref().is_some_and(Numeration::is_lsd)
    }

    /// Whether this is `lao`, whose only label is the empty word.
    pub fn is_only_empty(&self) -> bool {
        self.kind == Kind::Nullable
            && !self.open
            && self.formulas.is_none()
            && self.symbols().is_empty()
    }

    pub(super) fn sname(&self) -> String {
        let spell = |symbol: &Letter| {
            let mut out = String::new();
            match symbol {
                Letter::Char(c) if !self.named => push_escaped(&mut out, *c, "()-' "),
                _ => out = symbol.escaped("()"),
            }
            out
        };
        let listed = Vec::from_iter(self.symbols().iter().map(spell));
        let letters = format!(
            "{}_letters({})",
            if self.named { "string" } else { "char" },
            listed.join(if self.named { ", " } else { "" })
        );
        let name = match self.kind {
            _ if self.formulas.is_some() => {
                self.formulas.iter().map(|formulas| formulas.title(None)).collect()
            }
            _ if self.is_only_empty() => "lao".to_owned(),
            Kind::Letters => format!("letterset<{letters}>"),
            Kind::Nullable => format!("nullableset<letterset<{letters}>>"),
            Kind::Words => format!("wordset<{letters}>"),
        };
        "lat<".repeat(self.nesting.0.into()) + &name + &">".repeat(self.nesting.1.into())
    }
}

impl PartialEq for Tape {
    fn eq(&self, other: &Tape) -> bool {
        self.kind == other.kind && self.alphabet == other.alphabet
    }
}

impl Deref for Tape {
    type Target = Alphabet;

    fn deref(&self) -> &Alphabet {
        &self.alphabet
    }
}

impl DerefMut for Tape {
    fn deref_mut(&mut self) -> &mut Alphabet {
        &mut self.alphabet
    }
}
