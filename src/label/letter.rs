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
    /// A byte of UTF-8 beyond ASCII, on a tape of bytes. Those of ASCII are characters.
    Byte(u8),
    /// Any letter that the alphabet does not name; on two tapes, the same on both.
    Other,
    /// Any such letter, on one of two tapes; on both, two that differ.
    Unknown,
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

    /// The letter of `byte` on a tape of bytes.
    pub fn byte(byte: u8) -> Letter {
        if byte.is_ascii() { Letter::Char(byte.into()) } else { Letter::Byte(byte) }
    }

    /// The character that it is, if it is one.
    pub fn character(&self) -> Option<char> {
        if let Letter::Char(c) = self { Some(*c) } else { None }
    }

    /// Its code point, or its value as a byte, if that is not 0.
    pub fn code(&self) -> Option<i64> {
        match *self {
            Letter::Char(c @ '\u{1}'..) => Some(c as i64),
            Letter::Byte(byte) => Some(byte.into()),
            _ => None,
        }
    }

    /// Whether it stands for the letters that the alphabet does not name.
    pub fn is_unnamed(&self) -> bool {
        matches!(self, Letter::Other | Letter::Unknown)
    }

    /// Whether it is a symbol that no text is.
    pub fn is_special(&self) -> bool {
        matches!(self, Letter::Byte(_) | Letter::Other | Letter::Unknown)
    }

    /// Takes such a symbol, if one comes next: `\b{c3}`, `\o` or `\O`.
    pub fn read_special(cursor: &mut Cursor) -> Option<Letter> {
        let (letter, length) = match cursor.rest().as_bytes() {
            [b'\\', b'o', ..] => (Letter::Other, 2),
            [b'\\', b'O', ..] => (Letter::Unknown, 2),
            [b'\\', b'b', b'{', _, _, b'}', ..] => {
                (Letter::byte(u8::from_str_radix(&cursor.rest()[3..5], 16).ok()?), 6)
            }
            _ => return None,
        };
        cursor.position += length;
        Some(letter)
    }

    /// Takes a character, or a symbol that no text is.
    pub fn read_character(cursor: &mut Cursor) -> Result<Letter> {
        Letter::read_special(cursor).map_or_else(|| cursor.character().map(Letter::Char), Ok)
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
            // With no plus sign and no leading zero.
            Letter::Name(name) => match name.as_bytes() {
                [b'1'..=b'9', ..] | [b'-', b'1'..=b'9', ..] => name.parse().ok(),
                _ => None,
            },
            _ => None,
        }
    }

    /// The number in a symbol such as `[300]`, which is how pynini writes a label that is no byte.
    pub fn bracketed_number(&self) -> Option<i64> {
        let Letter::Name(name) = self else { return None };
        name.strip_prefix('[')?.strip_suffix(']')?.parse().ok()
    }

    /// The text of a symbol with nothing escaped; a tuple as it is parsed.
    pub fn raw(&self) -> String {
        match self {
            Letter::Char(c) => c.to_string(),
            Letter::Name(name) => name.to_string(),
            _ => self.print(Style::Text),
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
            (Letter::Byte(_) | Letter::Other | Letter::Unknown, Style::Latex) => {
                text::latex(&self.raw())
            }
            (Letter::Byte(byte), _) => format!("\\b{{{byte:02x}}}"),
            (Letter::Other, _) => "\\o".to_owned(),
            (Letter::Unknown, _) => "\\O".to_owned(),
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

    /// A number that is less only for a lesser letter: mostly the first bytes of its text. Sorting by these
    /// spares the names, which lie all over the memory.
    pub fn sort_hint(&self) -> u64 {
        if let Some(value) = self.integer() {
            // After the names that start with 0, whose hint is that byte alone.
            let place = (1 << 48) + value.clamp(i32::MIN.into(), u32::MAX.into());
            return u64::from(b'0') << 56 | place as u64;
        }
        let mut bytes = [0; 8];
        match self {
            Letter::Empty => {}
            Letter::Tuple(symbols) => return symbols.first().map_or(0, Letter::sort_hint),
            Letter::Byte(_) | Letter::Other | Letter::Unknown => return u64::MAX,
            Letter::Char(c) => _ = c.encode_utf8(&mut bytes),
            Letter::Name(name) if name.starts_with('0') => bytes[0] = b'0',
            Letter::Name(name) => {
                for (place, byte) in bytes.iter_mut().zip(name.bytes()) {
                    *place = byte;
                }
            }
        }
        u64::from_be_bytes(bytes)
    }

    /// Integers sort by value, at the place of the digits. The symbols that are no text come last.
    fn sort_key(&self) -> (char, Option<i64>, &str) {
        match (self, self.integer()) {
            (_, Some(value)) => ('0', Some(value), ""),
            (Letter::Char(c), _) => (*c, None, ""),
            (Letter::Name(name), _) => (name.chars().next().unwrap_or('\0'), None, name),
            (Letter::Tuple(_), _) => (char::MAX, Some(0), ""),
            (Letter::Empty, _) => ('\0', None, ""),
            (Letter::Byte(byte), _) => (char::MAX, Some(1 + i64::from(*byte)), ""),
            (Letter::Other, _) => (char::MAX, Some(300), ""),
            (Letter::Unknown, _) => (char::MAX, Some(301), ""),
        }
    }
}

impl Ord for Letter {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Letter::Char(a), Letter::Char(b)) => a.cmp(b),
            (Letter::Tuple(a), Letter::Tuple(b)) => a.cmp(b),
            (Letter::Name(a), Letter::Name(b)) if Arc::ptr_eq(a, b) => Ordering::Equal,
            // Past the digits, no name is an integer.
            (Letter::Name(a), Letter::Name(b))
                if a.as_bytes()[0] > b'9' && b.as_bytes()[0] > b'9' =>
            {
                a.cmp(b)
            }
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
    if let Some(symbol) = Letter::read_special(cursor) {
        return Ok(symbol);
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hints_follow_the_order_of_letters() {
        let texts = "- -1 -0 -a -9999999999 +1 / 0 00 01 0a 1 1a 10 9 99 9999999999 : a aa abcdefgh abcdefghi b é éa 中 \u{10ffff} \u{10ffff}a \0";
        let mut letters = Vec::from_iter(texts.split(' ').map(Letter::symbol));
        letters.extend([Letter::Empty, Letter::Byte(0x80), Letter::Other, Letter::Unknown]);
        for (a, b) in letters.iter().flat_map(|a| letters.iter().map(move |b| (a, b))) {
            assert!(a.sort_hint() >= b.sort_hint() || a < b, "{a:?} and {b:?}");
        }
        assert!(Letter::symbol("aa").sort_hint() < Letter::symbol("ab").sort_hint());
    }
}
