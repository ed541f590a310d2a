//! The letters in one column of a table, whose cells are literal texts or lists of letters.
//!
//! All the texts of a column are cut in the same way, so that a row cannot change its meaning with
//! its place in the table.

use std::collections::BTreeSet;

use super::{Alphabet, Labelset, Letter, Provenance, Spacing, Speller};
use crate::control::Control;
use crate::error::{Result, excerpt};

/// The input or the output of a row.
pub enum Cell {
    /// It is still to be cut into letters.
    Text(String),
    /// They were given one by one.
    Letters(Vec<Letter>),
}

/// A column that has been read.
pub struct Column {
    /// The letters of each row.
    pub rows: Vec<Vec<Letter>>,
    spacing: Spacing,
    split_tags: BTreeSet<Letter>,
}

/// How texts are cut into letters.
enum Cutter {
    AtBlanks,
    IntoCharacters,
    ByLongestMatch(Speller),
}

impl Cutter {
    /// That of the `texts` for one `tape`.
    fn choose(labelset: &Labelset, tape: usize, texts: &[&str], control: &Control) -> Cutter {
        let own = &labelset.tapes[tape];
        let spacing = own.provenance.spacing;
        if spacing == Spacing::StatedWords {
            return Cutter::AtBlanks;
        } else if !own.open && own.named {
            return Cutter::ByLongestMatch(Speller::new(own));
        } else if !own.open {
            return Cutter::IntoCharacters;
        }
        // An open alphabet holds all that its context has met. A row may be that of a rule, which reads the
        // tags and the phones that another tape writes.
        let letters = labelset.tapes.iter().flat_map(|tape| tape.symbols());
        let names = letters.filter(|letter| matches!(letter, Letter::Name(_)));
        let has_words = own.has_words();
        let is_word = |name: &&Letter| {
            let is_phone = !name.raw().contains(char::is_lowercase);
            !name.is_tag() && (is_phone || (has_words && own.contains(name)))
        };
        let words = Alphabet::closed(names.clone().filter(is_word).cloned());
        if !spacing.is_stated() && words.named && list_only(&words, texts, control) {
            return Cutter::AtBlanks;
        }
        let is_inline = |name: &&Letter| name.is_tag() || (!has_words && own.contains(name));
        let inline = Alphabet::closed(names.filter(is_inline).cloned().chain([Letter::Char(' ')]));
        if inline.named {
            Cutter::ByLongestMatch(Speller::new(&inline))
        } else {
            Cutter::IntoCharacters
        }
    }

    fn cut(&self, text: &str) -> Vec<Letter> {
        match self {
            Cutter::AtBlanks => text.split_whitespace().map(Letter::symbol).collect(),
            Cutter::IntoCharacters => text.chars().map(Letter::Char).collect(),
            Cutter::ByLongestMatch(speller) => speller.word(text).0.into_vec(),
        }
    }
}

/// Whether the `texts` list some of the `words` between blanks, and nothing else but single characters.
fn list_only(words: &Alphabet, texts: &[&str], control: &Control) -> bool {
    let tokens = |text: &str| Vec::from_iter(text.split_whitespace().map(Letter::symbol));
    let is_known = |token: &Letter| matches!(token, Letter::Char(_)) || words.contains(token);
    let has_word = |text: &&&str| tokens(text).iter().any(|token| words.contains(token));
    let mut with_words = texts.iter().filter(has_word);
    if texts.iter().all(|text| tokens(text).iter().all(is_known)) {
        return with_words.next().is_some();
    }
    if let Some(text) = with_words.find(|text| text.trim().contains(' ')) {
        control.warn(format!(
            "'{}' is cut into characters, since not all the words or phones of its column are known: \
             with_spacing() on the context says whether blanks set letters apart",
            excerpt(text)
        ));
    }
    false
}

/// The runs of characters among `letters` that have the shape of a tag: `<pl>`, `[N]` or `+Pl`.
fn spelled_tags(letters: &[Letter]) -> impl Iterator<Item = Letter> {
    let character = |place: usize| match letters.get(place) {
        Some(Letter::Char(c)) => Some(*c),
        _ => None,
    };
    (0..letters.len()).filter_map(move |start| {
        let closer = match character(start)? {
            '<' => Some('>'),
            '[' => Some(']'),
            '+' if !character(start + 1)?.is_lowercase() => None,
            _ => return None,
        };
        let inside =
            (start + 1..).map_while(character).take_while(|&c| c.is_alphanumeric() || c == '_');
        let length = inside.count();
        let is_whole = length > 0 && (closer.is_none() || character(start + 1 + length) == closer);
        let places = start..start + 1 + length + usize::from(closer.is_some());
        is_whole.then(|| Letter::symbol(&String::from_iter(places.filter_map(character))))
    })
}

impl Column {
    /// Reads the `cells` of one `tape`. The texts may use the letters of `labelset`.
    pub fn read(
        cells: Vec<Cell>,
        labelset: &Labelset,
        tape: usize,
        control: &Control,
    ) -> Result<Column> {
        let texts = Vec::from_iter(cells.iter().filter_map(|cell| match cell {
            Cell::Text(text) => Some(text.as_str()),
            Cell::Letters(_) => None,
        }));
        let cutter = Cutter::choose(labelset, tape, &texts, control);
        let own = &labelset.tapes[tape];
        let are_spaced = matches!(cutter, Cutter::AtBlanks) || (!own.open && own.has_words());
        let mut rows = Vec::with_capacity(cells.len());
        let mut split_tags = BTreeSet::new();
        let mut listed = Alphabet::open();
        let mut used = Alphabet::open();
        let mut has_running_text = false;
        for cell in cells {
            let (letters, is_listed) = match cell {
                Cell::Text(text) => (cutter.cut(&text), are_spaced),
                Cell::Letters(letters) => (letters, true),
            };
            control.tick(8 * letters.len())?;
            let met = if is_listed { &mut listed } else { &mut used };
            letters.iter().try_for_each(|letter| met.admit(letter))?;
            if !is_listed {
                has_running_text |= letters.len() > 1 || letters == [Letter::Char(' ')];
                split_tags.extend(spelled_tags(&letters));
            }
            rows.push(letters);
        }
        let used = used.union(&listed);
        let is_no_phone = |letter: &Letter| matches!(letter, Letter::Char(c) if !c.is_uppercase());
        let spacing = match own.provenance.spacing {
            stated if stated.is_stated() => stated,
            known if !own.open && (own.has_words() || !has_running_text) => known,
            _ if own.open && used.looks_like_words() => Spacing::Words,
            _ if has_running_text => Spacing::Characters,
            _ if used.symbols().iter().any(is_no_phone) => Spacing::LoneCharacters,
            _ => Spacing::Unknown,
        };
        if own.open && !spacing.is_stated() && has_running_text && listed.looks_like_words() {
            control.warn(format!(
                "some rows list words or phones where others have texts, which are cut into characters: {} all the \
                 letters of that tape. with_spacing() on the context says which is meant",
                if spacing == Spacing::Words { "blanks go between" } else { "nothing goes between" }
            ));
        }
        Ok(Column { rows, spacing, split_tags })
    }

    /// Tells the tape of a table what its own rows showed, whatever else its context has met.
    pub fn describe(&self, provenance: &mut Provenance) {
        provenance.spacing = self.spacing;
        provenance.split_tags = self.split_tags.clone().into();
    }
}
