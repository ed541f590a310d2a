//! The symbols of one tape.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Letter;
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
        let symbols: BTreeSet<Letter> = symbols.into_iter().collect();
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
        self.symbols.contains(symbol)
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
        Arc::make_mut(&mut self.symbols).insert(symbol.clone());
        Ok(())
    }

    /// The alphabet with the symbols of both.
    #[must_use]
    pub fn union(&self, other: &Alphabet) -> Alphabet {
        let symbols = if self.formulas.is_none() && self == other {
            self.symbols.clone()
        } else {
            Arc::new(&*self.symbols | &*other.symbols)
        };

        Alphabet {
            symbols,
            open: self.open || other.open,
            named: self.named || other.named,
            has_outputs: self.has_outputs || other.has_outputs,
            formulas: self.formulas.clone().or_else(|| other.formulas.clone()),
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
