//! The symbols of one tape.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Letter, Provenance, Spacing};
use crate::collections::order_by_hint;
use crate::error::{Result, excerpt};
use crate::failure;
use crate::text::Style;

/// Two alphabets are equal when they have the same symbols.
#[derive(Clone, Debug, Default)]
pub struct Alphabet {
    symbols: Arc<BTreeSet<Letter>>,
    /// An open alphabet takes in the symbols that it meets.
    pub open: bool,
    /// Whether symbols may be longer than one character; words then have blanks between letters.
    pub named: bool,

    /// Whether Boolean weights are the outputs of a word of Walnut, which is written complete.
    pub has_outputs: bool,
    /// What the file that it came from said of it.
    pub provenance: Provenance,
    /// Where each symbol is the text of an expression, what they are expressions of.
    pub formulas: Option<Arc<dyn Formulas>>,
}

/// The expressions that are the labels of an `expressionset`.
pub trait Formulas: std::fmt::Debug + Send + Sync {
    /// How the labelset prints, or without a style its name.
    fn title(&self, style: Option<Style>) -> String;

    /// The expression `text`, as it prints.
    fn reprint(&self, text: &str, style: Style) -> Result<String>;
}

impl PartialEq for Alphabet {
    fn eq(&self, other: &Self) -> bool {
        match [self, other]
            .map(|alphabet| alphabet.formulas.as_ref().map(|formulas| formulas.title(None)))
        {
            [None, None] => {
                Arc::ptr_eq(&self.symbols, &other.symbols) || self.symbols == other.symbols
            }
            [mine, theirs] => mine == theirs,
        }
    }
}

impl Alphabet {
    /// The alphabet of these symbols and no other.
    pub fn closed(symbols: impl IntoIterator<Item = Letter>) -> Alphabet {
        let listed = |symbol: Letter| if symbol.is_unnamed() { Letter::Other } else { symbol };
        let symbols: BTreeSet<Letter> = symbols.into_iter().map(listed).collect();
        let named = symbols.iter().any(|symbol| matches!(symbol, Letter::Name(_)));
        Alphabet { symbols: Arc::new(symbols), named, ..Alphabet::default() }
    }

    /// An empty alphabet, which grows with the letters that are used.
    pub fn open() -> Alphabet {
        Alphabet { open: true, ..Alphabet::default() }
    }

    /// Its symbols so far.
    pub fn symbols(&self) -> &BTreeSet<Letter> {
        &self.symbols
    }

    /// Whether `symbol` is one of them.
    pub fn contains(&self, symbol: &Letter) -> bool {
        self.symbols.contains(if *symbol == Letter::Unknown { &Letter::Other } else { symbol })
    }

    /// Whether it has a symbol for the letters that it does not name.
    pub fn has_other(&self) -> bool {
        matches!(self.symbols.last(), Some(Letter::Other))
    }

    /// Drops that symbol.
    pub fn remove_other(&mut self) {
        if self.has_other() {
            Arc::make_mut(&mut self.symbols).pop_last();
        }
    }

    /// Whether some of its symbols are bytes beyond ASCII.
    pub fn has_bytes(&self) -> bool {
        self.symbols.iter().rev().take(2).any(|symbol| matches!(symbol, Letter::Byte(_)))
    }

    /// Its characters beyond ASCII.
    pub fn wide_characters(&self) -> impl Iterator<Item = char> {
        let later = self.symbols.range(Letter::Char('\u{80}')..);
        later.filter_map(Letter::character)
    }

    /// Whether texts are bytes here, so that no character beyond ASCII is a letter.
    pub fn is_of_bytes(&self) -> bool {
        self.has_bytes() && !self.has_other() && self.wide_characters().next().is_none()
    }

    /// Whether `target` has only bytes for some of its letters.
    pub fn must_be_encoded_for(&self, target: &Alphabet) -> bool {
        target.is_of_bytes() && (self.has_other() || self.wide_characters().next().is_some())
    }

    /// Replaces its symbols with those of `other`.
    pub fn take_letters_of(&mut self, other: &Alphabet) {
        if other.has_other() {
            self.settle_spacing();
        }
        self.symbols = other.symbols.clone();
        self.named |= other.named;
    }

    /// An open alphabet for symbols of the same sort, with none yet.
    #[must_use]
    pub fn emptied(&self) -> Alphabet {
        Alphabet { named: self.named, formulas: self.formulas.clone(), ..Alphabet::open() }
    }

    /// Adds `symbols`, whether it is open or not.
    pub fn extend(&mut self, symbols: impl Iterator<Item = Letter>) {
        let mut new = Vec::from_iter(symbols.filter(|symbol| !self.contains(symbol)));
        let order =
            order_by_hint(new.len(), &|place| new[place].sort_hint(), &|a, b| new[a].cmp(&new[b]));
        let sorted =
            order.into_iter().map(|place| std::mem::replace(&mut new[place], Letter::Empty));
        let mut new = BTreeSet::from_iter(sorted);
        if !new.is_empty() {
            self.named |= new.iter().any(|symbol| matches!(symbol, Letter::Name(_)));
            Arc::make_mut(&mut self.symbols).append(&mut new);
        }
    }

    /// Checks that `symbol` belongs here; an open alphabet adds it.
    pub fn admit(&mut self, symbol: &Letter) -> Result<()> {
        if self.contains(symbol) {
            return Ok(());
        }
        if !self.open {
            let symbol = excerpt(&symbol.print(Style::Utf8));
            let alphabet = excerpt(&self.list(Style::Text));
            return Err(failure!(
                UnknownLetter,
                "the letter '{symbol}' is not in the alphabet {{{alphabet}}}"
            ));
        }
        self.named |= matches!(symbol, Letter::Name(_));
        Arc::make_mut(&mut self.symbols).insert(if symbol.is_unnamed() {
            Letter::Other
        } else {
            symbol.clone()
        });
        Ok(())
    }

    /// The alphabet with the symbols of both. If one is of bytes, so is the result.
    #[must_use]
    pub fn union(&self, other: &Alphabet) -> Alphabet {
        let [small, large] =
            if self.symbols.len() <= other.symbols.len() { [self, other] } else { [other, self] };
        let mut symbols = large.symbols.clone();
        if !Arc::ptr_eq(&small.symbols, &symbols) && !small.symbols.is_subset(&symbols) {
            symbols = Arc::new(&*self.symbols | &*other.symbols);
        }
        if self.must_be_encoded_for(other) || other.must_be_encoded_for(self) {
            let names = symbols
                .iter()
                .filter(|symbol| matches!(symbol, Letter::Name(_) | Letter::Char('\0')))
                .cloned();
            symbols = Arc::new(names.chain((1..=u8::MAX).map(Letter::byte)).collect());
        }
        let provenance = Provenance {
            spacing: self.spacing_beside(other),
            ..self.provenance.or(&other.provenance)
        };
        Alphabet {
            symbols,
            provenance,
            open: self.open || other.open,
            named: self.named || other.named,
            has_outputs: self.has_outputs || other.has_outputs,
            formulas: self.formulas.clone().or_else(|| other.formulas.clone()),
        }
    }

    /// Whether its letters are words or phones, with blanks between them in a text, rather than characters
    /// with some tags or digraphs.
    pub fn has_words(&self) -> bool {
        match self.provenance.spacing {
            Spacing::Unknown => self.looks_like_words(),
            Spacing::Words => self.named,
            Spacing::StatedWords => true,
            Spacing::LoneCharacters | Spacing::Characters | Spacing::StatedCharacters => false,
        }
    }

    /// The guess from the letters alone: most are words, or a word has a character that is no letter.
    pub fn looks_like_words(&self) -> bool {
        if !self.named || self.has_other() || self.contains(&Letter::Char(' ')) {
            return false;
        }
        let is_in_word = |c: char| c.is_alphanumeric() || "_-".contains(c);
        let words = || {
            self.symbols().iter().filter_map(|symbol| match symbol {
                Letter::Name(name) if name.chars().all(is_in_word) => Some(name),
                _ => None,
            })
        };
        let characters = || self.symbols().iter().filter(|x| matches!(x, Letter::Char(_)));
        self.provenance.has_bare_numbers
            || words().any(|word| word.chars().any(|c| !self.contains(&Letter::Char(c))))
            || words().count() > characters().count()
    }

    /// Turns a guess of words into knowledge, before the letters that it rests on are mixed with others.
    pub fn settle_spacing(&mut self) {
        if self.provenance.spacing == Spacing::Unknown && self.looks_like_words() {
            self.provenance.spacing = Spacing::Words;
        }
    }

    /// That of the union of the two.
    pub fn spacing_beside(&self, other: &Alphabet) -> Spacing {
        let known = self.provenance.spacing.max(other.provenance.spacing);
        let hides_a_guess =
            known == Spacing::LoneCharacters || self.has_other() || other.has_other();
        if hides_a_guess && (self.has_words() || other.has_words()) {
            known.max(Spacing::Words)
        } else {
            known
        }
    }

    /// The symbols in order, without braces.
    pub fn list(&self, style: Style) -> String {
        let separator = if self.named || style == Style::Latex { ", " } else { "" };
        self.symbols.iter().map(|symbol| symbol.print(style)).collect::<Vec<_>>().join(separator)
    }

    /// The alphabet as users see it.
    pub fn print(&self, style: Style) -> String {
        let more = match (self.open, style) {
            (false, _) => "",
            (true, Style::Latex) if self.symbols.is_empty() => "\\ldots",
            (true, _) => style.pick("...", "...", ", \\ldots"),
        };
        let (open, close) = if style == Style::Latex { ("\\{", "\\}") } else { ("{", "}") };
        [open, &self.list(style), more, close].concat()
    }
}
