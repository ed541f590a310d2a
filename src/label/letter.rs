//! Letters, and labels, which are words of letters.

use std::cmp::Ordering;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::error::Result;
use crate::text::{self, Cursor, Style};

/// The characters that need a backslash to be letters.
pub const SPECIAL: &str = "()[]{}<>+*?&:%|'\",.!^$#/- ⟨⟩";

/// A symbol of one tape, or one symbol for each of several tapes.
///
/// A symbol is its text, so the digit 1 of a Walnut file is the letter `1` of an expression.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Letter {
    Char(char),
    /// Two characters or more.
    Name(Arc<str>),
    Tuple(Arc<[Letter]>),
}

impl Letter {
    /// The symbol spelled `text`, which must not be empty.
    pub fn symbol(text: &str) -> Letter {
        let mut characters = text.chars();
        match (characters.next(), characters.next()) {
            (Some(only), None) => Letter::Char(only),
            _ => Letter::Name(text.into()),
        }
    }

    /// The letter with these symbols on its tapes.
    pub fn tuple(mut symbols: Vec<Letter>) -> Letter {
        if symbols.len() == 1 { symbols.swap_remove(0) } else { Letter::Tuple(symbols.into()) }
    }

    pub fn tapes(&self) -> &[Letter] {
        match self {
            Letter::Tuple(symbols) => symbols,
            symbol => std::slice::from_ref(symbol),
        }
    }

    /// The value of a symbol that spells an integer in the usual way.
    pub fn integer(&self) -> Option<i64> {
        match self {
            Letter::Char(c) => c.to_digit(10).map(i64::from),
            Letter::Name(name) => {
                name.parse().ok().filter(|value: &i64| value.to_string() == **name)
            }
            Letter::Tuple(_) => None,
        }
    }

    /// The text of a symbol with nothing escaped; a tuple as it is parsed.
    pub fn raw(&self) -> String {
        match self {
            Letter::Char(c) => c.to_string(),
            Letter::Name(name) => name.to_string(),
            Letter::Tuple(_) => self.print(Style::Text),
        }
    }

    pub fn print(&self, style: Style) -> String {
        match (self, style) {
            (Letter::Tuple(symbols), _) => {
                symbols.iter().map(|s| s.print(style)).collect::<Vec<_>>().join("|")
            }
            (Letter::Char(c), Style::Text) => {
                let mut out = String::new();
                text::push_escaped(&mut out, *c, SPECIAL);
                out
            }
            (Letter::Name(name), Style::Text) => {
                let plain = self.integer().is_some()
                    || name.chars().all(|c| c.is_alphanumeric() || c == '_');
                if plain { name.to_string() } else { text::quote(name, '\'') }
            }
            (_, Style::Utf8) => text::visible(&self.raw()),
            (Letter::Char(_), Style::Latex) => text::latex(&self.raw()),
            (Letter::Name(name), Style::Latex) => format!("\\mathit{{{}}}", text::latex(name)),
        }
    }

    /// Integers sort by value, at the place of the digits.
    fn sort_key(&self) -> (char, Option<i64>, &str) {
        match (self, self.integer()) {
            (_, Some(value)) => ('0', Some(value), ""),
            (Letter::Char(c), _) => (*c, None, ""),
            (Letter::Name(name), _) => (name.chars().next().unwrap_or('\0'), None, name),
            (Letter::Tuple(_), _) => (char::MAX, Some(0), ""),
        }
    }
}

impl Ord for Letter {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Letter::Char(a), Letter::Char(b)) => a.cmp(b),
            (Letter::Tuple(a), Letter::Tuple(b)) => a.cmp(b),
            _ => self.sort_key().cmp(&other.sort_key()),
        }
    }
}

impl PartialOrd for Letter {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A word, possibly empty. Labels sort by length, then alphabetically.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Label(pub SmallVec<[Letter; 1]>);

impl Label {
    pub fn empty() -> Label {
        Label::default()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn as_letter(&self) -> Option<&Letter> {
        if self.len() == 1 { self.0.first() } else { None }
    }

    #[must_use]
    pub fn reversed(&self) -> Label {
        self.0.iter().rev().cloned().collect()
    }

    #[must_use]
    pub fn concat(&self, other: &Label) -> Label {
        self.0.iter().chain(&other.0).cloned().collect()
    }
}

impl From<Letter> for Label {
    fn from(letter: Letter) -> Self {
        Label([letter].into())
    }
}

impl FromIterator<Letter> for Label {
    fn from_iter<I: IntoIterator<Item = Letter>>(letters: I) -> Self {
        Label(letters.into_iter().collect())
    }
}

impl Ord for Label {
    fn cmp(&self, other: &Self) -> Ordering {
        self.len().cmp(&other.len()).then_with(|| self.0.cmp(&other.0))
    }
}

impl PartialOrd for Label {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Takes a symbol: a text between single quotes, or up to a blank or one of `stops`.
pub fn read_symbol(cursor: &mut Cursor, stops: &str) -> Result<Letter> {
    let start = *cursor;
    let mut text = String::new();
    if cursor.peek() == Some('\'') {
        text = cursor.quoted('\'')?;
    } else {
        while cursor.peek().is_some_and(|c| !c.is_whitespace() && !stops.contains(c)) {
            text.push(cursor.character()?);
        }
    }
    if text.is_empty() { Err(start.expected("a letter")) } else { Ok(Letter::symbol(&text)) }
}
