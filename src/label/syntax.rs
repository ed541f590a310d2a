//! Reading symbols, words, and sums of weighted labels such as `<2>a, [b-d]`.

use super::{Alphabet, Label, Labelset, Letter, read_class, read_symbol};
use crate::control::Control;
use crate::error::Result;
use crate::text::Cursor;

/// Takes `<...>` if it comes next, and returns a cursor on what the brackets hold.
pub fn read_weight_text<'t>(cursor: &mut Cursor<'t>) -> Result<Option<Cursor<'t>>> {
    let close = match () {
        () if cursor.accept("<") => ">",
        () if cursor.eat("⟨") => "⟩",
        () => return Ok(None),
    };
    let text = cursor.take_while(|c| !close.contains(c));
    cursor.expect(close)?;
    Ok(Some(cursor.on(text)))
}

/// Takes the symbols of one tape. Blanks are skipped unless `verbatim` and in the alphabet.
fn read_tape(
    cursor: &mut Cursor,
    tape: &mut Alphabet,
    stops: &str,
    verbatim: bool,
) -> Result<Vec<Letter>> {
    let mut symbols = Vec::new();
    while let Some(next) = cursor.peek().filter(|&c| !stops.contains(c)) {
        let start = *cursor;
        let literal = verbatim && next != '\\' && !tape.named && tape.contains(&Letter::Char(next));
        let read = if literal {
            cursor.bump();
            vec![Letter::Char(next)]
        } else if cursor.eat("\\e") || !cursor.take_while(char::is_whitespace).is_empty() {
            continue;
        } else if tape.named || (next == '\'' && cursor.rest()[1..].contains('\'')) {
            let symbol = read_symbol(cursor, stops)?;
            let spelled: Vec<Letter> = symbol.raw().chars().map(Letter::Char).collect();
            let is_word =
                !tape.open && !tape.contains(&symbol) && spelled.iter().all(|c| tape.contains(c));
            if is_word { spelled } else { vec![symbol] }
        } else {
            let symbol = Letter::Char(cursor.character()?);
            tape.admit(&symbol).map_err(|error| start.locate(error))?;
            symbols.push(symbol);
            continue;
        };
        for symbol in read {
            tape.admit(&symbol).map_err(|error| start.locate(error))?;
            symbols.push(symbol);
        }
    }
    Ok(symbols)
}

impl Labelset {
    /// Takes a word, up to one of `stops`; open alphabets add its letters.
    fn read_word(&mut self, cursor: &mut Cursor, stops: &str, verbatim: bool) -> Result<Label> {
        if let [tape] = self.tapes.as_mut_slice() {
            return Ok(Label(read_tape(cursor, tape, stops, verbatim)?.into()));
        }
        let (start, count) = (*cursor, self.tapes.len());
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
            columns.push(read_tape(cursor, tape, &stops, verbatim)?);
        }
        if is_wrapped {
            cursor.expect(")")?;
        }
        let word = Label::from_tapes(columns);
        self.admit_word(&word).map_err(|error| start.locate(error))?;
        Ok(word)
    }

    /// Reads a whole text as a word, in which operators are ordinary letters.
    pub fn parse_word(&mut self, text: &str) -> Result<Label> {
        if let [tape] = self.tapes.as_slice()
            && tape.named
            && !text.is_empty()
            && tape.contains(&Letter::symbol(text))
        {
            return Ok(Letter::symbol(text).into());
        }
        let mut cursor = Cursor::new(text);
        let word = self.read_word(&mut cursor, "", true)?;
        cursor.expect_end("the end of the word")?;
        Ok(word)
    }

    /// Reads a whole text as a label. A single character is always that letter.
    pub fn parse_label(&mut self, text: &str) -> Result<Label> {
        let is_character = self.tapes.len() == 1 && text.chars().count() == 1;
        let label = if is_character { Letter::symbol(text).into() } else { self.parse_word(text)? };
        self.admit(&label)?;
        Ok(label)
    }

    /// The text that [`Labelset::parse_label`] reads back, with as few escapes as it allows.
    pub fn label_key(&self, label: &Label) -> String {
        label
            .as_letter()
            .map_or_else(|| self.print_word(label, crate::text::Style::Text), Letter::raw)
    }
}

/// Reads weighted labels up to the end, separated by one of `separators`. A class stands for
/// each of its letters. `found` gets the place of the label, its weight if any, and the label.
pub fn read_entry<'t>(
    mut cursor: Cursor<'t>,
    labelset: &mut Labelset,
    separators: &str,
    control: &Control,
    mut found: impl FnMut(Option<Cursor<'t>>, Label) -> Result<()>,
) -> Result<()> {
    loop {
        let weight = read_weight_text(&mut cursor)?;
        cursor.skip_blanks();
        let start = cursor;
        let labels = if cursor.peek() != Some('[') {
            if cursor.accept("\\z") {
                Vec::new()
            } else {
                vec![labelset.read_word(&mut cursor, separators, false)?]
            }
        } else if let [tape] = labelset.tapes.as_mut_slice() {
            read_class(&mut cursor, tape, control)?.into_iter().map(Label::from).collect()
        } else {
            cursor.expect("[^]")?;
            labelset.letters(control)?
        };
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
