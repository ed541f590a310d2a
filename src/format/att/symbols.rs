//! The names of letters in AT&T files, and symbol tables.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::bail;
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::format::flags::is_flag;
use crate::format::pairs::Symbol;
use crate::label::{Labelset, Letter, Provenance, Spacing, TableEntry};
use crate::text::{self, Cursor};

/// The usual names of the empty word. A file has one, the first of these that it uses; only HFST has two.
pub const EMPTY_NAMES: [&[&str]; 5] =
    [&["@0@", "@_EPSILON_SYMBOL_@"], &["<eps>"], &["<epsilon>"], &["\\e"], &["ε"]];
/// How HFST spells some characters, inside longer symbols too.
pub const SPELLED: [(&str, &str); 3] = [("@_SPACE_@", " "), ("@_TAB_@", "\t"), ("@_COLON_@", ":")];

const IDENTITY: &str = "@_IDENTITY_SYMBOL_@";
const UNKNOWN: &str = "@_UNKNOWN_SYMBOL_@";
const DEFAULT: &str = "@_DEFAULT_SYMBOL_@";

/// Whether only HFST and its kin write `name`.
pub fn is_hfst(name: &str) -> bool {
    name.contains('@')
        && (EMPTY_NAMES[0].contains(&name)
            || [IDENTITY, UNKNOWN, DEFAULT].contains(&name)
            || is_flag(name)
            || SPELLED.iter().any(|(spelled, _)| name.contains(spelled)))
}

/// Whether `name` may read as something else than the letter of that name.
pub fn is_reserved(name: &str) -> bool {
    EMPTY_NAMES.iter().any(|names| names.contains(&name)) || is_hfst(name)
}

/// The name of a letter in a file that has no escapes.
pub fn plain_name(symbol: &Letter) -> String {
    match symbol {
        Letter::Other => IDENTITY.to_owned(),
        Letter::Unknown => UNKNOWN.to_owned(),
        _ => symbol.raw(),
    }
}

/// A name without blanks for each letter.
pub fn spell(symbol: &Letter) -> String {
    let raw = plain_name(symbol);
    if symbol.is_special() {
        return raw;
    }
    let mut out = String::new();
    let special = if is_reserved(&raw) { "<@ε " } else { " " };
    for c in raw.chars() {
        text::push_escaped(&mut out, c, special);
    }
    out
}

/// Whether `name` has one of the few escapes of [`spell`] that are likely names in the files of other tools.
pub fn has_doubtful_escape(name: &str) -> bool {
    ["\\n", "\\r", "\\t", "\\\\"].iter().any(|escape| name.contains(escape))
}

/// How one file writes its names.
#[derive(Clone, Copy)]
pub struct Conventions {
    /// Whether a name may be one that [`spell`] wrote.
    pub has_escapes: bool,
    /// Whether the names of [`SPELLED`] stand for characters.
    pub has_spelled_blanks: bool,
    /// What it calls the empty word.
    pub empty: &'static [&'static str],
}

impl Conventions {
    /// Those of a symbol table in a binary file, where only the number 0 is the empty word.
    pub const BINARY: Conventions =
        Conventions { has_escapes: false, has_spelled_blanks: true, empty: &[] };

    /// What `name` stands for.
    pub fn symbol(self, name: &str) -> Result<Symbol> {
        if self.empty.contains(&name) {
            return Ok(Symbol::Letter(Letter::Empty));
        }
        if self.has_escapes && name.contains('\\') {
            let mut cursor = Cursor::new(name);
            let letter = Letter::read_special(&mut cursor).or_else(|| {
                let characters =
                    std::iter::from_fn(|| (!cursor.is_done()).then(|| cursor.character()));
                characters.collect::<Result<String>>().ok().map(|text| Letter::symbol(&text))
            });
            if let Some(letter) = letter.filter(|letter| spell(letter) == name) {
                return Ok(Symbol::Letter(letter));
            }
        }
        Ok(Symbol::Letter(match name {
            _ if !name.bytes().any(|byte| byte == b'@') => Letter::symbol(name),
            IDENTITY => Letter::Other,
            UNKNOWN => Letter::Unknown,
            DEFAULT => bail!(
                "'{}' is the default symbol, for any letter that its state lacks: that is not supported; have HFST expand it",
                excerpt(name)
            ),
            _ if is_flag(name) => return Ok(Symbol::Flag(name.to_owned())),
            _ if !self.has_spelled_blanks => Letter::symbol(name),
            _ => Letter::symbol(
                &SPELLED.iter().fold(name.to_owned(), |name, (from, to)| name.replace(from, to)),
            ),
        }))
    }
}

/// The labels that need no table, under pynini's names for them.
#[derive(Clone, Copy, PartialEq)]
pub enum Codes {
    /// `utf8`: a label is a code point.
    Unicode,
    /// `byte`: a label is a byte of UTF-8.
    Bytes,
}

impl Codes {
    /// The codes that users call `name`, if any.
    pub fn from_name(name: &str) -> Option<Codes> {
        match name.trim() {
            "utf8" => Some(Codes::Unicode),
            "byte" | "bytes" => Some(Codes::Bytes),
            _ => None,
        }
    }

    fn letter(self, number: i64) -> Option<Letter> {
        match (self, u8::try_from(number)) {
            (Codes::Unicode, _) => {
                u32::try_from(number).ok().and_then(char::from_u32).map(Letter::Char)
            }
            (Codes::Bytes, Ok(byte)) => Some(Letter::byte(byte)),
            // pynini writes any other label between brackets.
            (Codes::Bytes, Err(_)) => (number > 0).then(|| Letter::symbol(&format!("[{number}]"))),
        }
    }
}

/// The labels that pynini gives to texts in brackets, such as `[PL]`: a private plane of Unicode.
const GENERATED_LABELS: RangeInclusive<i64> = 0xF_0000..=0xF_FFFD;

/// Warns if `labelset`, which was read with these `symbols`, has a label that pynini generated.
pub fn warn_of_generated_labels(
    labelset: &Labelset,
    symbols: &[Option<String>; 2],
    control: &Control,
) {
    if symbols.iter().flatten().all(|table| Codes::from_name(table).is_none()) {
        return;
    }
    let number = |letter: &Letter| letter.code().or_else(|| letter.bracketed_number());
    let letters = labelset.tapes.iter().flat_map(|tape| tape.symbols());
    if let Some(label) = letters.filter_map(number).find(|label| GENERATED_LABELS.contains(label)) {
        control.warn(format!(
            "pynini gave the label {label} to a text in brackets, whose name is not in the file, so that text is no \
             letter here: pass a table with the name as symbols="
        ));
    }
}

/// A symbol table, or codes.
#[derive(Clone, Default)]
pub struct Table<'s> {
    entries: Vec<(&'s str, i64)>,
    /// Only text files need it, so it is empty for the table of a binary one.
    numbers: FxHashMap<&'s str, i64>,
    /// How many of the first entries have their place for their number, as all do in most tables.
    in_order: usize,
    /// The place of each other number.
    places: FxHashMap<i64, usize>,
    /// What the labels that it lacks stand for.
    pub codes: Option<Codes>,
    /// For a table that we wrote, whose names are the letters exactly: those that are no text.
    pub literal: Option<Vec<Letter>>,
    /// For the table of a binary file: whether its names are those of an att text that we wrote.
    has_escapes: bool,
}

impl PartialEq for Table<'_> {
    fn eq(&self, other: &Self) -> bool {
        (&self.entries, self.codes, &self.literal) == (&other.entries, other.codes, &other.literal)
    }
}

impl<'s> Table<'s> {
    pub fn read(text: Cursor<'s>) -> Result<Self> {
        let mut table = Table { codes: Codes::from_name(text.rest()), ..Table::default() };
        for line in if table.codes.is_some() { "" } else { text.rest() }.lines() {
            let mut fields = line.split_ascii_whitespace();
            let Some(name) = fields.next() else { continue };
            let Some(number) = fields
                .next()
                .and_then(|field| field.parse().ok())
                .filter(|_| fields.next().is_none())
            else {
                return Err(text.on(line).error(
                    "expected a symbol and its number, in the symbol table; a file's name must be a pathlib.Path",
                ));
            };
            table.insert(name, number);
            table.numbers.entry(name).or_insert(number);
        }
        Ok(table)
    }

    /// As in OpenFst, the first entry for a name or a number stands.
    pub fn insert(&mut self, name: &'s str, number: i64) {
        let place = self.entries.len();
        self.entries.push((name, number));
        if self.in_order == place && number == place as i64 {
            self.in_order += 1;
        } else {
            self.places.entry(number).or_insert(place);
        }
    }

    /// `fstcompile` copies the names of an att text into a binary file, escapes and all. They are ours if every
    /// backslash starts one, and some escape is no likely name elsewhere.
    pub fn notice_escapes(&mut self, control: &Control) {
        let escaped = Conventions { has_escapes: true, ..Conventions::BINARY };
        let is_spelled = |name: &&str| matches!(escaped.symbol(name), Ok(Symbol::Letter(letter)) if spell(&letter) == *name);
        let with_backslash =
            |&(name, number): &(&'s str, i64)| (number != 0 && name.contains('\\')).then_some(name);
        let names = Vec::from_iter(self.entries.iter().filter_map(with_backslash));
        if names.is_empty() || !names.iter().all(is_spelled) {
            return;
        }
        self.has_escapes = !names.iter().all(|name| has_doubtful_escape(name));
        if !self.has_escapes {
            control.warn(format!(
                "the symbol {} is read as it is, backslash included: if it is an escape of an att text that was \
                 written here, read that text, or save the automaton as openfst",
                excerpt(names[0])
            ));
        }
    }

    /// How it writes its names, as the table of a binary file.
    pub fn binary_conventions(&self) -> Conventions {
        Conventions { has_escapes: self.has_escapes, ..Conventions::BINARY }
    }

    /// The place of the entry that stands for `number`.
    #[inline]
    pub fn place_of(&self, number: i64) -> Option<usize> {
        let place = usize::try_from(number).ok().filter(|&place| place < self.in_order);
        place.or_else(|| self.places.get(&number).copied())
    }

    fn name_of(&self, number: i64) -> Option<&'s str> {
        self.place_of(number).map(|place| self.entries[place].0)
    }

    pub fn has_name(&self, name: &str) -> bool {
        self.numbers.contains_key(name)
    }

    /// What it calls the empty word.
    pub fn empty_name(&self) -> Option<&'s str> {
        self.name_of(0)
    }

    /// Whether it has an entry for `number`.
    pub fn has_number(&self, number: i64) -> bool {
        self.place_of(number).is_some()
    }

    fn symbol_of(&self, name: &str, number: i64, conventions: Conventions) -> Result<Symbol> {
        match &self.literal {
            _ if number == 0 => Ok(Symbol::Letter(Letter::Empty)),
            _ if name.is_empty() => bail!("the symbol {number} has an empty name"),
            Some(special) => {
                let mut special = special.iter().filter(|_| name.starts_with(['@', '\\']));
                Ok(Symbol::Letter(
                    special
                        .find(|x| plain_name(x) == name)
                        .cloned()
                        .unwrap_or_else(|| Letter::symbol(name)),
                ))
            }
            None => Conventions { empty: &[], ..conventions }.symbol(name),
        }
    }

    /// The symbol with this `number`, if the table has one. Only 0 is the empty word.
    pub fn numbered(&self, number: i64, conventions: Conventions) -> Result<Option<Symbol>> {
        match self.name_of(number) {
            _ if number == 0 => Ok(Some(Symbol::Letter(Letter::Empty))),
            Some(name) => self.symbol_of(name, number, conventions).map(Some),
            None => Ok(self.codes.and_then(|codes| codes.letter(number)).map(Symbol::Letter)),
        }
    }

    /// The symbol that a field of a line stands for. Names win over numbers that look the same.
    pub fn symbol(&self, field: &str, conventions: Conventions) -> Result<Symbol> {
        let known = |number: &i64| self.codes.is_some() || self.has_number(*number);
        let number = self.numbers.get(field).copied().or_else(|| field.parse().ok().filter(known));
        match number.map(|number| self.numbered(number, conventions)).transpose()?.flatten() {
            Some(symbol) => Ok(symbol),
            None => conventions.symbol(field),
        }
    }

    /// The letters that it declares, and what a tape remembers of it.
    pub fn declarations(&self, conventions: Conventions) -> (Vec<Letter>, Provenance) {
        let entry = |(place, &(name, number)): (usize, &(&str, i64))| {
            let stands = self.place_of(number) == Some(place) || self.name_of(number) == Some(name);
            let letter = match self.symbol_of(name, number, conventions) {
                Ok(Symbol::Letter(letter)) if stands => letter,
                _ => Letter::Empty,
            };
            let name = match &letter {
                Letter::Name(own) if **own == *name => own.clone(),
                // The escapes belong to the text, and not to the name.
                Letter::Char(_) | Letter::Name(_)
                    if conventions.has_escapes && name.contains('\\') =>
                {
                    letter.raw().into()
                }
                _ => name.into(),
            };
            TableEntry { name, number, letter }
        };
        let entries = Vec::from_iter(self.entries.iter().enumerate().map(entry));
        // HFST lists the symbols of other letters in every table: they count only on a transition.
        let is_named = |letter: &&Letter| **letter != Letter::Empty && !letter.is_unnamed();
        let mut letters =
            Vec::from_iter(entries.iter().map(|entry| &entry.letter).filter(is_named).cloned());
        if self.codes == Some(Codes::Bytes) {
            letters.extend((1..=u8::MAX).map(Letter::byte));
        }
        let is_default =
            |entry: &TableEntry| entry.number == 0 || entry.letter.code() == Some(entry.number);
        let is_kept = if self.literal.is_some() {
            !entries.iter().all(is_default)
        } else {
            !letters.is_empty() && self.codes.is_none()
        };
        let is_hfst = self.empty_name().is_some_and(is_hfst);
        let spacing = if is_hfst { Spacing::Characters } else { Spacing::Unknown };
        (
            letters,
            Provenance { table: is_kept.then(|| entries.into()), spacing, ..Provenance::default() },
        )
    }
}
