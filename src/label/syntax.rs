//! Reading symbols, words, and sums of weighted labels such as `<2>a, [b-d]`.

use super::{
    Alphabet, Label, Labelset, Letter, Spacing, Speller, Tape, read_class, read_symbol,
    read_tuple_class,
};
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::text::{Cursor, Style};

/// Takes `<...>` if it comes next, and returns a cursor on what the brackets hold. They may nest.
pub fn read_weight_text<'t>(cursor: &mut Cursor<'t>) -> Result<Option<Cursor<'t>>> {
    let (open, close) = if cursor.accept("<") {
        ('<', '>')
    } else if cursor.eat("⟨") {
        ('⟨', '⟩')
    } else {
        return Ok(None);
    };
    let text = cursor.rest();
    let mut depth = 0;
    loop {
        let inner = &text[..text.len() - cursor.rest().len()];
        match cursor.peek() {
            None => return Err(cursor.expected(&format!("'{close}'"))),
            Some('\\') => _ = cursor.bump(),
            Some('\'') if { *cursor }.quoted('\'').is_ok() => {
                cursor.quoted('\'')?;
                continue;
            }
            Some(c) if c == close && depth == 0 => {
                cursor.bump();
                return Ok(Some(cursor.on(inner)));
            }
            Some(c) => depth += i32::from(c == open) - i32::from(c == close),
        }
        cursor.bump();
    }
}

/// The longest symbols that spell `text`, from the left. Only where words are written without
/// blanks: all the symbols of several characters are tags such as `<n>` or `+Pl`.
fn cut_at_tags(text: &str, tape: &Alphabet) -> Option<Vec<Letter>> {
    let mut longest = 0;
    for symbol in tape.symbols() {
        match symbol {
            Letter::Name(name) if name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c)) => {
                return None;
            }
            Letter::Name(name) => longest = longest.max(name.chars().count()),
            _ => {}
        }
    }
    let mut rest = text;
    let mut symbols = Vec::new();
    while !rest.is_empty() {
        let ends = rest.char_indices().take(longest).map(|(start, c)| start + c.len_utf8());
        let end = ends.filter(|&end| tape.contains(&Letter::symbol(&rest[..end]))).last()?;
        symbols.push(Letter::symbol(&rest[..end]));
        rest = &rest[end..];
    }
    Some(symbols)
}

/// How a text is read as a word.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Reading {
    /// Among other things: blanks are skipped.
    Entry,
    /// Alone: where letters are characters, a blank is one.
    Alone,
    /// Alone, and to be looked up: an unknown symbol is cut into known ones if it can be.
    Query,
}

/// Takes the symbols of one tape.
fn read_tape(
    cursor: &mut Cursor,
    tape: &mut Alphabet,
    stops: &str,
    reading: Reading,
) -> Result<Vec<Letter>> {
    let mut symbols = Vec::new();
    let is_alone = reading >= Reading::Alone && !tape.named;
    let has_quotes = !is_alone || cursor.peek() == Some('\'');
    while let Some(next) = cursor.peek().filter(|&c| !stops.contains(c)) {
        let start = *cursor;
        let is_known = tape.contains(&Letter::Char(next));
        let is_literal =
            is_alone && next != '\\' && (is_known || (next.is_whitespace() && !tape.named));
        let symbol = if is_literal && !tape.named {
            cursor.bump();
            Letter::Char(next)
        } else if cursor.eat("\\e") || !cursor.take_while(char::is_whitespace).is_empty() {
            continue;
        } else if tape.named || (next == '\'' && has_quotes && cursor.rest()[1..].contains('\'')) {
            read_symbol(cursor, stops)?
        } else {
            Letter::read_character(cursor)?
        };
        if tape.contains(&symbol) {
            symbols.push(symbol);
            continue;
        } else if next == 'ε' && symbol == Letter::Char('ε') {
            continue;
        }
        let characters =
            Some(Vec::from_iter(symbol.raw().chars().map(Letter::Char))).filter(|all| {
                !tape.open && !symbol.is_special() && all.iter().all(|c| tape.contains(c))
            });
        let may_cut = tape.named
            && !symbol.is_special()
            && next != '\''
            && (reading == Reading::Query || !tape.open);
        match may_cut.then(|| cut_at_tags(&symbol.raw(), tape)).flatten().or(characters) {
            Some(parts) => symbols.extend(parts),
            None => {
                tape.admit(&symbol).map_err(|error| start.locate(error))?;
                symbols.push(symbol);
            }
        }
    }
    Ok(symbols)
}

impl Labelset {
    /// Takes a word, up to one of `stops`; open alphabets add its letters.
    fn read_word(&mut self, cursor: &mut Cursor, stops: &str, reading: Reading) -> Result<Label> {
        if let [tape] = self.tapes.as_mut_slice() {
            if let Some(formulas) = tape.formulas.clone() {
                // An expression has a `+` of its own, and no comma.
                let start = *cursor;
                let mut is_escaped = false;
                let is_end = |c: char| {
                    !std::mem::replace(&mut is_escaped, c == '\\') && c == ',' && stops == ","
                };
                let text = cursor.rest().split(is_end).next().unwrap_or("");
                cursor.position += text.len();
                let text = formulas
                    .reprint(text, Style::Text)
                    .map_err(|error| start.locate(error.without_place()))?;
                let word =
                    if text == "\\e" { Label::empty() } else { Letter::symbol(&text).into() };
                return word.0.iter().try_for_each(|symbol| tape.admit(symbol)).map(|()| word);
            }
            return Ok(Label(read_tape(cursor, tape, stops, reading)?.into()));
        }
        let start = *cursor;
        let count = self.tapes.len();
        // In `(a,x)` a comma separates the tapes too.
        let is_wrapped = !self.tapes[0].contains(&Letter::Char('('))
            && cursor.rest().contains(')')
            && cursor.eat("(");
        let stops = if is_wrapped { "|,)".to_owned() } else { [stops, "|"].concat() };
        let mut columns: Vec<Vec<Letter>> = Vec::new();
        for tape in &mut self.tapes {
            if !(columns.is_empty() || cursor.eat("|") || (is_wrapped && cursor.eat(","))) {
                if columns.iter().all(Vec::is_empty) {
                    break;
                }
                return Err(cursor.expected(&format!("'|', since there are {count} tapes")));
            }
            if is_wrapped {
                cursor.skip_blanks();
            }
            columns.push(read_tape(cursor, tape, &stops, reading)?);
        }
        if is_wrapped {
            cursor.expect(")")?;
        }
        let word = Label::from_tapes(columns);
        self.admit_word(&word).map_err(|error| start.locate(error))?;
        Ok(word)
    }

    /// The word of the characters of `text`, if each is a letter of the one tape and none starts an escape.
    /// Every reading agrees on such a text, and this one takes a tenth of their time.
    pub fn plain_word(&self, text: &str) -> Option<Label> {
        let [tape] = self.tapes.as_slice() else { return None };
        if tape.named || tape.formulas.is_some() {
            return None;
        }
        // The last character seen with each remainder, which saves a search of the alphabet.
        let mut seen = [None; 64];
        let mut letters = Vec::with_capacity(text.len());
        for character in text.chars() {
            let last = &mut seen[character as usize % 64];
            if *last != Some(character)
                && (character == '\\' || !tape.contains(&Letter::Char(character)))
            {
                return None;
            }
            *last = Some(character);
            letters.push(Letter::Char(character));
        }
        Some(Label(letters.into()))
    }

    /// Reads a whole text as a word, in which operators are ordinary letters.
    pub fn parse_word(&mut self, text: &str) -> Result<Label> {
        self.parse_whole(text, Reading::Alone)
    }

    /// The same, for a word that is looked up rather than made: `cat<n>` is then four letters.
    pub fn parse_query(&mut self, text: &str) -> Result<Label> {
        self.parse_whole(text, Reading::Query)
    }

    /// The word of exactly the characters of `text`, which has no syntax. Only blanks between
    /// longer letters, and bars between tapes, are no letters.
    pub fn literal_word(&mut self, text: &str) -> Result<Label> {
        let count = self.tapes.len();
        let parts = if count == 1 { vec![text] } else { text.split('|').collect() };
        if parts.len() != count {
            bail!("expected {count} words with '|' between them, since there are {count} tapes");
        }
        let symbols = |(part, tape): (&str, &Tape)| match (tape.provenance.spacing, tape.named) {
            (Spacing::StatedCharacters, true) => Speller::new(tape).word(part).0.into_vec(),
            (Spacing::StatedWords, _) | (_, true) => {
                part.split_whitespace().map(Letter::symbol).collect()
            }
            _ => part.chars().map(Letter::Char).collect(),
        };
        let word = Label::from_tapes(parts.into_iter().zip(&self.tapes).map(symbols).collect());
        self.admit_word(&word).map(|()| word)
    }

    /// If `entry` negates a class of an open alphabet, adds all the letters that it names. Returns
    /// whether so: what that class holds is known only once the whole text has had its say.
    pub fn meet_letters(&mut self, entry: Cursor, separators: &str, control: &Control) -> bool {
        let is_early = self.tapes.iter().any(|tape| tape.open) && entry.rest().contains("[^");
        if is_early {
            // The second reading reports the errors.
            let _ = read_terms(entry, self, separators, true, control, &mut |_, _| Ok(()));
        }
        is_early
    }

    fn parse_whole(&mut self, text: &str, reading: Reading) -> Result<Label> {
        if let [tape] = self.tapes.as_slice()
            && tape.named
            && !text.is_empty()
            && tape.contains(&Letter::symbol(text))
        {
            return Ok(Letter::symbol(text).into());
        }
        let mut cursor = Cursor::new(text);
        let word = self.read_word(&mut cursor, "", reading)?;
        cursor.expect_end("the end of the word")?;
        Ok(word)
    }

    /// Reads a whole text as a label. A single character is that letter, but for an unlisted `ε`.
    pub fn parse_label(&mut self, text: &str) -> Result<Label> {
        let is_character = self.tapes.len() == 1 && text.chars().count() == 1 && text != "ε";
        let label = match self.homonym(text) {
            Some(other) => other,
            None if is_character => Letter::symbol(text).into(),
            None => self.parse_word(text)?,
        };
        self.admit(&label)?;
        Ok(label)
    }

    /// The label that prints as `text`, where `text` is also the name of another one, a letter.
    fn homonym(&self, text: &str) -> Option<Label> {
        let [tape] = self.tapes.as_slice() else { return None };
        let has_syntax = text.contains(['\\', '\'', ' ']);
        if !(tape.named && has_syntax && tape.contains(&Letter::symbol(text))) {
            return None;
        }
        let mut closed = self.clone();
        closed.tapes[0].open = false;
        let other = closed.read_word(&mut Cursor::new(text), "", Reading::Alone).ok()?;
        (closed.admit(&other).is_ok() && self.print_word(&other, Style::Text) == text)
            .then_some(other)
    }

    /// The text that [`Labelset::parse_label`] reads back, with as few escapes as it allows.
    pub fn label_key(&self, label: &Label) -> String {
        let name = label.as_letter().map(Letter::raw).filter(|name| self.homonym(name).is_none());
        name.unwrap_or_else(|| self.print_word(label, Style::Text))
    }
}

/// Reads weighted labels up to the end, separated by one of `separators`. A class stands for
/// each of its letters. `found` gets the place of the label, its weight if any, and the label.
pub fn read_entry<'t>(
    cursor: Cursor<'t>,
    labelset: &mut Labelset,
    separators: &str,
    control: &Control,
    mut found: impl FnMut(Option<Cursor<'t>>, Label) -> Result<()>,
) -> Result<()> {
    read_terms(cursor, labelset, separators, false, control, &mut found)
}

fn read_terms<'t>(
    mut cursor: Cursor<'t>,
    labelset: &mut Labelset,
    separators: &str,
    allows_empty_classes: bool,
    control: &Control,
    found: &mut dyn FnMut(Option<Cursor<'t>>, Label) -> Result<()>,
) -> Result<()> {
    loop {
        let weight = read_weight_text(&mut cursor)?;
        cursor.skip_blanks();
        let start = cursor;
        let labels = if cursor.peek() != Some('[') || labelset.tapes[0].formulas.is_some() {
            if cursor.accept("\\z") {
                Vec::new()
            } else {
                vec![labelset.read_word(&mut cursor, separators, Reading::Entry)?]
            }
        } else if let [tape] = labelset.tapes.as_mut_slice() {
            read_class(&mut cursor, tape, control)?.into_iter().map(Label::from).collect()
        } else {
            read_tuple_class(&mut cursor, labelset, control)?
        };
        if labels.is_empty() && start.peek() == Some('[') && !allows_empty_classes {
            return Err(start.error("this class has no letter"));
        }
        for label in labels {
            control.tick(label.len())?;
            labelset.admit(&label).map_err(|error| start.locate(error))?;
            found(weight, label)?;
        }
        cursor.skip_blanks();
        if !cursor.peek().is_some_and(|c| separators.contains(c)) {
            return cursor.expect_end("a separator or the end of the labels");
        }
        cursor.bump();
        cursor.skip_blanks();
        if cursor.is_done() {
            return Err(cursor.expected("a label"));
        }
    }
}
