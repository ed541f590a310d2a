//! What every parser and printer shares: a cursor, output styles and escapes.

use crate::error::{Error, Result, choose};
use crate::invalid;

/// How a value is printed. Only `Text` can be parsed back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// ASCII, which reads back.
    Text,
    /// With mathematical symbols.
    Utf8,
    /// For a formula of LaTeX.
    Latex,
}

impl Style {
    /// The style that users call `name`.
    pub fn from_name(name: &str) -> Result<Style> {
        choose(
            "format",
            name,
            &[("text", Style::Text), ("utf8", Style::Utf8), ("latex", Style::Latex)],
        )
    }

    /// The one of the three that is for this style.
    pub fn pick<T>(self, text: T, utf8: T, latex: T) -> T {
        match self {
            Style::Text => text,
            Style::Utf8 => utf8,
            Style::Latex => latex,
        }
    }

    /// A printed weight between angle brackets.
    pub fn bracket(self, weight: &str) -> String {
        let (open, close) =
            self.pick(("<", ">"), ("⟨", "⟩"), (" \\left\\langle ", " \\right\\rangle "));
        [open, weight, close].concat()
    }
}

/// A position in a text, which errors point at.
#[derive(Clone, Copy)]
pub struct Cursor<'t> {
    text: &'t str,
    /// The offset of what is read next, in bytes from the start of the whole text.
    pub position: usize,
    end: usize,
}

impl<'t> Cursor<'t> {
    /// At the start of `text`.
    pub fn new(text: &'t str) -> Self {
        Cursor { text, position: 0, end: text.len() }
    }

    /// A cursor on `part`, a slice of the same text: its errors name places in the whole.
    pub fn on(&self, part: &'t str) -> Self {
        let position = part.as_ptr() as usize - self.text.as_ptr() as usize;
        Cursor { text: self.text, position, end: position + part.len() }
    }

    /// A cursor on each line that is not blank, trimmed.
    pub fn lines(self) -> impl Iterator<Item = Cursor<'t>> + Clone {
        let lines = self.rest().split('\n').map(str::trim);
        lines.filter(|line| !line.is_empty()).map(move |line| self.on(line))
    }

    /// The text cut before each line that starts with `mark`, but the first. There is a part.
    pub fn sections(self, mark: char) -> Vec<Cursor<'t>> {
        let starts = self.lines().filter(|line| line.rest().starts_with(mark)).skip(1);
        let mut bounds = vec![self.position];
        bounds.extend(starts.map(|line| line.position).chain([self.end]));
        bounds.windows(2).map(|ends| self.on(&self.text[ends[0]..ends[1]])).collect()
    }

    /// A cursor on each blank-separated field.
    pub fn fields(self) -> impl Iterator<Item = Cursor<'t>> {
        self.rest().split_whitespace().map(move |field| self.on(field))
    }

    /// What is still to be read.
    #[inline]
    pub fn rest(&self) -> &'t str {
        &self.text[self.position..self.end]
    }

    /// Whether nothing is left.
    #[inline]
    pub fn is_done(&self) -> bool {
        self.position == self.end
    }

    /// The next character, which is not read.
    #[inline]
    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    /// Reads one character.
    #[inline]
    pub fn bump(&mut self) -> Option<char> {
        let next = self.peek()?;
        self.position += next.len_utf8();
        Some(next)
    }

    /// Reads the longest run of `wanted` characters.
    #[inline]
    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    /// Reads past any white space.
    #[inline]
    pub fn skip_blanks(&mut self) {
        self.take_while(char::is_whitespace);
    }

    /// Skips `token` if it comes right here.
    #[inline]
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        if found {
            self.position += token.len();
        }
        found
    }

    /// Skips blanks, then `token` if it comes next.
    #[inline]
    pub fn accept(&mut self, token: &str) -> bool {
        self.skip_blanks();
        self.eat(token)
    }

    /// Reads `token`, or fails if it does not come next.
    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.accept(token) { Ok(()) } else { Err(self.expected(&format!("'{token}'"))) }
    }

    /// Fails, saying that `what` was expected, unless only blanks are left.
    pub fn expect_end(&mut self, what: &str) -> Result<()> {
        self.skip_blanks();
        if self.is_done() { Ok(()) } else { Err(self.expected(what)) }
    }

    /// Skips blanks and takes letters, digits and underscores.
    pub fn identifier(&mut self) -> &'t str {
        self.skip_blanks();
        self.take_while(|c| c.is_alphanumeric() || c == '_')
    }

    /// `error`, with this place.
    pub fn locate(&self, error: Error) -> Error {
        error.at(self.text, self.position)
    }

    /// An error of bad input at this place.
    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        self.locate(invalid!("{message}"))
    }

    /// The error that says `what` was expected here, and what is there instead.
    pub fn expected(&self, what: &str) -> Error {
        match self.peek() {
            Some(found) => self.error(format!("expected {what}, found {found:?}")),
            None => self.error(format!("expected {what}, found the end")),
        }
    }

    /// Takes one character, which may be written `\x41`, `\u{41}`, `\n`, `\t` or `\+`.
    pub fn character(&mut self) -> Result<char> {
        let start = *self;
        let first = self.bump().ok_or_else(|| self.expected("a character"))?;
        if first != '\\' {
            return Ok(first);
        }
        let digits = match self.bump() {
            None | Some('\\') => return Ok('\\'),
            Some('n') => return Ok('\n'),
            Some('r') => return Ok('\r'),
            Some('t') => return Ok('\t'),
            Some('x') => self.rest().get(..2).inspect(|_| self.position += 2),
            Some('u') if self.eat("{") => {
                Some(self.take_while(|c| c.is_ascii_hexdigit())).filter(|_| self.eat("}"))
            }
            Some(other) if !other.is_ascii_alphanumeric() => return Ok(other),
            Some(_) => None,
        };
        let code = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
        code.and_then(char::from_u32).ok_or_else(|| {
            start.error("invalid escape: expected \\xHH, \\u{HHHH}, \\n, \\t or a symbol")
        })
    }

    /// Takes a text between two `quote`s, with the escapes of [`Cursor::character`].
    pub fn quoted(&mut self, quote: char) -> Result<String> {
        let start = *self;
        self.bump();
        let mut content = String::new();
        loop {
            match self.peek() {
                None => return Err(start.error(format!("expected a closing {quote}"))),
                Some(c) if c == quote => break,
                Some(_) => content.push(self.character()?),
            }
        }
        self.bump();
        Ok(content)
    }
}

/// Characters that would vanish or break a line, and that XML may forbid.
pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || (c.is_whitespace() && c != ' ')
        || matches!(c, '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// Appends `c` so that [`Cursor::character`] reads it back, with a backslash if it is `special`.
pub fn push_escaped(out: &mut String, c: char, special: &str) {
    match c {
        '\n' => out.push_str("\\n"),
        '\t' => out.push_str("\\t"),
        ' ' if special.contains(' ') => out.push_str("\\x20"),
        _ if is_invisible(c) && c <= '\u{ff}' => out.push_str(&format!("\\x{:02x}", c as u32)),
        _ if is_invisible(c) => out.push_str(&format!("\\u{{{:x}}}", c as u32)),
        _ if c == '\\' || special.contains(c) => out.extend(['\\', c]),
        _ => out.push(c),
    }
}

/// The inverse of [`Cursor::quoted`].
pub fn quote(text: &str, quote: char) -> String {
    let special = quote.to_string();
    let mut out = special.clone();
    for c in text.chars() {
        push_escaped(&mut out, c, &special);
    }
    out + &special
}

/// `text` for a reader's eyes: invisible characters are spelled out, all others kept.
pub fn visible(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        if is_invisible(c) { push_escaped(&mut out, c, "") } else { out.push(c) }
    }
    out
}

/// `text` as LaTeX mathematics that shows it literally, in LaTeX and in MathJax.
pub fn latex(text: &str) -> String {
    let mut out = String::new();
    for c in visible(text).chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => out.extend(['\\', c]),
            '\\' => out.push_str("\\backslash{}"),
            '^' => out.push_str("\\hat{}"),
            '~' => out.push_str("\\sim{}"),
            ' ' => out.push_str("\\ "),
            // Braces keep these from reading as an HTML tag, a prime or a shorthand.
            '<' | '>' | '\'' | '"' => out.extend(['{', c, '}']),
            _ => out.push(c),
        }
    }
    out
}

/// Whether a trimmed line of a file is a comment.
pub fn is_comment(line: &str) -> bool {
    line.starts_with('#') || line.starts_with("//")
}
