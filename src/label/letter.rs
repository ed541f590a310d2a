//! Letters.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::error::Result;
use crate::text::{self, Cursor, Style};

/// The characters that need a backslash to be letters in a label.
const SPECIAL: &str = "',-<>[]|⟨";

/// A symbol of one tape, or one symbol for each of several tapes.
///
/// A symbol is its text, so the digit 1 of a Walnut file is the letter `1` of an expression.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Letter {
    /// One character.
    Char(char),
    /// Two characters or more.
    Name(Arc<str>),
    /// One symbol for each tape.
    Tuple(Arc<[Letter]>),
    /// Inside a tuple: nothing on this tape.
    Empty,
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

    /// Its symbol on each tape; on one tape, itself.
    pub fn tapes(&self) -> &[Letter] {
        match self {
            Letter::Tuple(symbols) => symbols,
            symbol => std::slice::from_ref(symbol),
        }
    }

    /// Whether some tape has no symbol.
    pub fn has_gap(&self) -> bool {
        self.tapes().contains(&Letter::Empty)
    }

    /// The value of a symbol that spells an integer in the usual way.
    pub fn integer(&self) -> Option<i64> {
        match self {
            Letter::Char(c) => c.to_digit(10).map(i64::from),
            Letter::Name(name) => {
                name.parse().ok().filter(|value: &i64| value.to_string() == **name)
            }
            Letter::Tuple(_) | Letter::Empty => None,
        }
    }

    /// The text of a symbol with nothing escaped; a tuple as it is parsed.
    pub fn raw(&self) -> String {
        match self {
            Letter::Char(c) => c.to_string(),
            Letter::Name(name) => name.to_string(),
            Letter::Tuple(_) | Letter::Empty => self.print(Style::Text),
        }
    }

    /// The letter as users see it, with the escapes that reading it back needs.
    pub fn print(&self, style: Style) -> String {
        match (self, style) {
            (Letter::Tuple(symbols), _) => {
                symbols.iter().map(|s| s.print(style)).collect::<Vec<_>>().join("|")
            }
            (Letter::Empty, _) => style.pick("\\e", "ε", "\\varepsilon").to_owned(),
            (Letter::Char(c), Style::Text) => {
                let mut out = String::new();
                match c {
                    ' ' => out.push_str("\\ "),
                    '\t' => out.push_str("\\x09"),
                    _ => text::push_escaped(&mut out, *c, SPECIAL),
                }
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

    /// As text, where the characters of `special` need a backslash too.
    pub fn escaped(&self, special: &str) -> String {
        match self {
            Letter::Char(c) if special.contains(*c) => format!("\\{c}"),
            Letter::Tuple(symbols) => {
                symbols.iter().map(|s| s.escaped(special)).collect::<Vec<_>>().join("|")
            }
            _ => self.print(Style::Text),
        }
    }

    /// Integers sort by value, at the place of the digits.
    fn sort_key(&self) -> (char, Option<i64>, &str) {
        match (self, self.integer()) {
            (_, Some(value)) => ('0', Some(value), ""),
            (Letter::Char(c), _) => (*c, None, ""),
            (Letter::Name(name), _) => (name.chars().next().unwrap_or('\0'), None, name),
            (Letter::Tuple(_), _) => (char::MAX, Some(0), ""),
            (Letter::Empty, _) => ('\0', None, ""),
        }
    }
}

impl Ord for Letter {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Letter::Char(a), Letter::Char(b)) => a.cmp(b),
            (Letter::Tuple(a), Letter::Tuple(b)) => a.cmp(b),
            (Letter::Empty, _) | (_, Letter::Empty) => {
                (*self != Letter::Empty).cmp(&(*other != Letter::Empty))
            }
            _ => self.sort_key().cmp(&other.sort_key()),
        }
    }
}

impl PartialOrd for Letter {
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
