//! The syntax that names contexts, labelsets and weightsets.

use super::{Expressions, Polynomials, Tuples};
use crate::error::Result;
use crate::expression::Identities;
use crate::label::{Alphabet, Context, Kind, Labelset, Letter, Tape, read_symbol};
use crate::text::Cursor;
use crate::weight::Weightset;

impl Context {
    /// Reads a context such as `lal_char(abc), q`.
    ///
    /// ```
    /// let context = vcsn::label::Context::parse("lal(a-c), z").unwrap();
    /// assert_eq!(context.sname(), "letterset<char_letters(abc)>, z");
    /// ```
    pub fn parse(text: &str) -> Result<Context> {
        Context::read(Cursor::new(text))
    }

    /// The context that the text at `cursor` names.
    pub fn read(mut cursor: Cursor) -> Result<Context> {
        let context = context(&mut cursor, 0)?;
        cursor.expect_end("the end of the context").map(|()| context)
    }
}

impl Weightset {
    /// The weightset that users call `name`, whether it is made of others or not.
    pub fn from_name(name: &str) -> Result<Weightset> {
        let mut cursor = Cursor::new(name);
        let weightset = weightset(&mut cursor, 0)?;
        cursor.expect_end("the end of the weightset").map(|()| weightset)
    }
}

fn context(cursor: &mut Cursor, depth: usize) -> Result<Context> {
    let labelset = labelset(cursor, depth)?;
    if !cursor.accept(",") {
        return Err(cursor.expected("',' and a weightset, as in 'lal_char(ab), q'"));
    }
    Ok(Context { labelset, weightset: weightset(cursor, depth)? })
}

fn weightset(cursor: &mut Cursor, depth: usize) -> Result<Weightset> {
    cursor.skip_blanks();
    let start = *cursor;
    if depth > MAX_DEPTH {
        return Err(start.error(format!("weightsets nest to a depth of {MAX_DEPTH} at most")));
    }
    let inner = |cursor: &mut Cursor| {
        cursor.expect("<")?;
        let inner = context(cursor, depth + 1)?;
        cursor.expect(">").map(|()| inner)
    };
    let made = match cursor.identifier() {
        "lat" => {
            cursor.expect("<")?;
            let mut factors = vec![weightset(cursor, depth + 1)?];
            while cursor.accept(",") {
                factors.push(weightset(cursor, depth + 1)?);
            }
            cursor.expect(">")?;
            Ok(Tuples::weightset(factors))
        }
        "expressionset" => {
            let inner = inner(cursor)?;
            let mut identities = Identities::Linear;
            if cursor.accept("(") {
                identities = Identities::from_name(cursor.identifier())
                    .map_err(|error| cursor.locate(error))?;
                cursor.expect(")")?;
            }
            Expressions::weightset(inner, identities)
        }
        "seriesset" => Expressions::weightset(inner(cursor)?, Identities::Distributive),
        "polynomialset" => Ok(Polynomials::weightset(inner(cursor)?)),
        name => {
            cursor.take_while(|c| c != ',' && c != '>');
            if name == "opposite" {
                cursor.eat(">");
            }
            Weightset::simple(start.rest()[..cursor.position - start.position].trim_end())
        }
    };
    made.map_err(|error| start.locate(error))
}

/// Contexts nest no deeper, so that reading one needs little stack.
const MAX_DEPTH: usize = 16;

fn labelset(cursor: &mut Cursor, depth: usize) -> Result<Labelset> {
    cursor.skip_blanks();
    let start = *cursor;
    if depth > MAX_DEPTH {
        return Err(start.error(format!("labelsets nest to a depth of {MAX_DEPTH} at most")));
    }
    let name = cursor.identifier();
    let (family, letters) = name.split_once('_').unwrap_or((name, ""));
    let kind = match family {
        "lal" | "letterset" => Kind::Letters,
        "lan" | "nullableset" => Kind::Nullable,
        "law" | "wordset" => Kind::Words,
        "lao" if letters.is_empty() => return Ok(Labelset::only_empty()),
        "expressionset" | "seriesset" if letters.is_empty() => {
            *cursor = start;
            return Ok(weightset(cursor, depth)?
                .downcast::<Expressions>()
                .map(Expressions::as_labelset)
                .expect("it has that name"));
        }
        "lat" if letters.is_empty() => return tuple(cursor, depth),
        _ => {
            return Err(start.error(
                "expected a labelset: lal_char(...), lan_char(...), law_char(...) or lat<...>",
            ));
        }
    };
    if !letters.is_empty() || !cursor.accept("<") {
        let letters = if letters.is_empty() { "char" } else { letters };
        return Ok(Labelset::new(vec![Tape::new(kind, alphabet(cursor, letters, start)?)]));
    }
    let mut after_name = *cursor;
    let letters = after_name.identifier();
    let inner = if letters.starts_with(['l', 'n', 'w', 'e']) {
        labelset(cursor, depth + 1)?
    } else {
        let start = std::mem::replace(cursor, after_name);
        Labelset::letters_over(vec![alphabet(cursor, letters.trim_end_matches("_letters"), start)?])
    };
    cursor.expect(">")?;
    Ok(inner.widened(kind))
}

fn tuple(cursor: &mut Cursor, depth: usize) -> Result<Labelset> {
    cursor.expect("<")?;
    let mut tapes = Vec::new();
    loop {
        let start = *cursor;
        let inner = labelset(cursor, depth + 1)?;
        if tapes.is_empty() && cursor.accept(">") {
            return Ok(inner);
        }
        let refusal =
            "an inner tuple cannot be nullableset or wordset as a whole: make its tapes so";
        tapes.extend(inner.into_nested().ok_or_else(|| start.error(refusal))?);
        if !cursor.accept(",") {
            cursor.expect(">")?;
            return Ok(Labelset::new(tapes));
        }
    }
}

fn alphabet(cursor: &mut Cursor, letters: &str, start: Cursor) -> Result<Alphabet> {
    let named = match letters {
        "char" => false,
        "string" | "int" => true,
        _ => return Err(start.error("expected a type of letters: char, string or int")),
    };
    let symbols = match cursor.accept("(") {
        false => Vec::new(),
        true if named => names(cursor)?,
        true => characters(cursor)?,
    };
    let mut alphabet =
        if symbols.is_empty() { Alphabet::open() } else { Alphabet::closed(symbols) };
    alphabet.named = named;
    Ok(alphabet)
}

fn names(cursor: &mut Cursor) -> Result<Vec<Letter>> {
    let mut symbols = Vec::new();
    while !cursor.accept(")") {
        symbols.push(read_symbol(cursor, ",)")?);
        cursor.accept(",");
    }
    Ok(symbols)
}

fn characters(cursor: &mut Cursor) -> Result<Vec<Letter>> {
    let mut characters = std::collections::BTreeSet::new();
    let mut special = Vec::new();
    while !cursor.eat(")") {
        if cursor.is_done() {
            return Err(cursor.expected("')'"));
        }
        if let Some(symbol) = Letter::read_special(cursor) {
            special.push(symbol);
            continue;
        }
        let start = *cursor;
        let first = cursor.character()?;
        let is_range = !cursor.rest().starts_with("-)") && cursor.eat("-");
        let last = if is_range { cursor.character()? } else { first };
        if last < first {
            return Err(start.error("this range of letters runs backwards"));
        }
        if characters.len() > 1 << 16 && is_range && characters.contains(&first) {
            return Err(start.error("this range of letters repeats an earlier one"));
        }
        characters.extend(first..=last);
    }
    Ok(characters.into_iter().map(Letter::Char).chain(special).collect())
}
