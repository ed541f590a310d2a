//! The names of letters in AT&T files, and symbol tables.

use rustc_hash::FxHashMap;

use crate::bail;
use crate::error::{Result, excerpt};
use crate::label::Letter;
use crate::text::{self, Cursor};

/// The usual names of the empty word.
const EMPTY: [&str; 6] = ["<eps>", "\\e", "<epsilon>", "@0@", "@_EPSILON_SYMBOL_@", "ε"];
/// How HFST spells some characters, inside longer symbols too.
pub const SPELLED: [(&str, &str); 3] = [("@_SPACE_@", " "), ("@_TAB_@", "\t"), ("@_COLON_@", ":")];

/// What a symbol of HFST or foma is, if it is no letter and we cannot give it its meaning.
fn unsupported(name: &str) -> Option<&'static str> {
    match name.as_bytes() {
        b"@_IDENTITY_SYMBOL_@" => Some("the identity symbol, which copies any unknown letter"),
        b"@_UNKNOWN_SYMBOL_@" => Some("the unknown symbol, which stands for any other letter"),
        b"@_DEFAULT_SYMBOL_@" => Some("the default symbol, which stands for any other letter"),
        [b'@', b'P' | b'N' | b'R' | b'D' | b'C' | b'U' | b'E', b'.', _, .., b'@'] => {
            Some("a flag diacritic")
        }
        _ => None,
    }
}

/// Whether only HFST and its kin write `name`.
pub fn is_hfst(name: &str) -> bool {
    name.contains('@')
        && (EMPTY.contains(&name)
            || unsupported(name).is_some()
            || SPELLED.iter().any(|(spelled, _)| name.contains(spelled)))
}

/// Whether `name` reads as something else than the letter of that name.
pub fn is_reserved(name: &str) -> bool {
    EMPTY.contains(&name) || is_hfst(name)
}

/// A name without blanks for each letter.
pub fn spell(symbol: &Letter) -> String {
    let raw = symbol.raw();
    let mut out = String::new();
    let special = if is_reserved(&raw) { "<@ε " } else { " " };
    for c in raw.chars() {
        text::push_escaped(&mut out, c, special);
    }
    out
}

/// The letter called `name`. With `escapes`, it is the one that [`spell`] writes so, if any.
pub fn letter_named(name: &str, escapes: bool) -> Result<Letter> {
    if escapes && name.contains('\\') {
        let mut cursor = Cursor::new(name);
        let decoded: Result<String> =
            std::iter::from_fn(|| (!cursor.is_done()).then(|| cursor.character())).collect();
        if let Some(letter) = decoded.ok().map(|text| Letter::symbol(&text))
            && spell(&letter) == name
        {
            return Ok(letter);
        }
    }
    if let Some(what) = unsupported(name) {
        bail!(
            "'{}' is {what}: that is not supported; have the tool expand or eliminate it",
            excerpt(name)
        );
    }
    if EMPTY.contains(&name) && (escapes || name != "\\e") {
        return Ok(Letter::Empty);
    }
    let plain = SPELLED.iter().fold(name.to_owned(), |name, (from, to)| name.replace(from, to));
    Ok(Letter::symbol(&plain))
}

/// A symbol table, or the code points of Unicode.
#[derive(Default)]
pub struct Table<'s> {
    numbers: FxHashMap<&'s str, i64>,
    names: FxHashMap<i64, &'s str>,
    is_unicode: bool,
}

impl<'s> Table<'s> {
    pub fn read(text: Cursor<'s>) -> Result<Self> {
        let mut table = Table { is_unicode: text.rest().trim() == "utf8", ..Table::default() };
        for line in if table.is_unicode { "" } else { text.rest() }.lines() {
            match line.split_ascii_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                [name, number] if number.parse::<i64>().is_ok() => {
                    table.insert(name, number.parse().unwrap_or(0));
                }
                _ => {
                    let place = text.on(line);
                    return Err(
                        place.error("expected a symbol and its number, in the symbol table")
                    );
                }
            }
        }
        Ok(table)
    }

    /// As in OpenFst, the first entry for a name or a number stands.
    pub fn insert(&mut self, name: &'s str, number: i64) {
        self.numbers.entry(name).or_insert(number);
        self.names.entry(number).or_insert(name);
    }

    pub fn names(&self) -> FxHashMap<i64, &'s str> {
        self.names.clone()
    }

    pub fn has_name(&self, name: &str) -> bool {
        self.numbers.contains_key(name)
    }

    /// The letter with this `number`, if the table has one. Only 0 is the empty word.
    pub fn numbered(&self, number: i64, escapes: bool) -> Result<Option<Letter>> {
        Ok(match self.names.get(&number) {
            _ if number == 0 => Some(Letter::Empty),
            Some(&"") => bail!("the symbol {number} has an empty name"),
            Some(name) => Some(match letter_named(name, escapes)? {
                Letter::Empty => Letter::symbol(name),
                letter => letter,
            }),
            None if self.is_unicode => {
                u32::try_from(number).ok().and_then(char::from_u32).map(Letter::Char)
            }
            None => None,
        })
    }

    /// The letter that a field of a line stands for. Names win over numbers that look the same.
    pub fn letter(&self, field: &str, escapes: bool) -> Result<Letter> {
        let known = |number: &i64| self.is_unicode || self.names.contains_key(number);
        let number = self.numbers.get(field).copied().or_else(|| field.parse().ok().filter(known));
        match number.map(|number| self.numbered(number, escapes)).transpose()?.flatten() {
            Some(letter) => Ok(letter),
            None => letter_named(field, escapes),
        }
    }

    pub fn letters(&self, escapes: bool) -> Vec<Letter> {
        let letters =
            self.names.keys().filter_map(|&number| self.numbered(number, escapes).ok()?);
        letters.filter(|letter| *letter != Letter::Empty).collect()
    }
}
