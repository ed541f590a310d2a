//! The one error type: its kinds, and how it points at a place in a text.
//!
//! A caller that reacts to an error looks at its [`ErrorKind`]. The message is for the end user
//! alone, and may be reworded on its way up.

use std::fmt;

/// What went wrong. Each kind has its own exception class in Python.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ErrorKind {
    /// Bad input.
    Invalid,
    /// An infinite sum has no value: a star, or the sum over the turns of a cycle.
    NoStar,
    /// A weight exists, but its weightset cannot store it.
    Overflow,
    /// A letter is not in a closed alphabet.
    UnknownLetter,
    /// The operation needs a fact that the weightset lacks, or a form that the automaton lacks.
    MissingStructure,
    /// A size limit was reached.
    Limit,
    /// The user asked to stop.
    Interrupted,
    /// A bug in this library.
    Internal,
}

/// A failure. It is one pointer wide, so that a `Result` costs little in a hot loop.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Details {
    kind: ErrorKind,
    message: String,
    /// If the message points at a place, what it said before.
    cause: Option<String>,
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

/// The result of anything that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Builds an [`Error`] from the name of an [`ErrorKind`] and format arguments.
#[macro_export]
macro_rules! failure {
    ($kind:ident, $($argument:tt)*) => {
        $crate::error::Error::formatted($crate::error::ErrorKind::$kind, format_args!($($argument)*))
    };
}

/// Builds an error of the kind [`ErrorKind::Invalid`] from format arguments.
#[macro_export]
macro_rules! invalid {
    ($($argument:tt)*) => { $crate::failure!(Invalid, $($argument)*) };
}

/// Returns an error of the kind [`ErrorKind::Invalid`].
#[macro_export]
macro_rules! bail {
    ($($argument:tt)*) => { return Err($crate::invalid!($($argument)*)) };
}

/// Returns an error of the kind [`ErrorKind::MissingStructure`]. The message names what is missing.
#[macro_export]
macro_rules! refuse {
    ($($argument:tt)*) => { return Err($crate::failure!(MissingStructure, $($argument)*)) };
}

/// Characters shown on each side of the caret, so that one huge line gives a short message.
const EXCERPT: usize = 60;

impl Error {
    /// What [`failure!`] calls.
    #[cold]
    pub fn formatted(kind: ErrorKind, message: fmt::Arguments) -> Error {
        Error(Box::new(Details { kind, message: message.to_string(), cause: None }))
    }

    /// The error that stops work at the user's request.
    pub fn interrupted() -> Error {
        failure!(Interrupted, "interrupted")
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Rewrites the message and keeps the kind.
    #[must_use]
    pub fn reword(mut self, rewrite: impl FnOnce(String) -> String) -> Error {
        self.0.message = rewrite(std::mem::take(&mut self.0.message));
        self.0.cause = None;
        self
    }

    /// Rewrites the message of an error of this `kind`, and leaves any other as it is.
    #[must_use]
    pub fn reword_if(self, kind: ErrorKind, rewrite: impl FnOnce(String) -> String) -> Error {
        if self.kind() == kind { self.reword(rewrite) } else { self }
    }

    /// The cause alone of an error that points into a decoded text rather than into the file.
    #[must_use]
    pub fn without_place(mut self) -> Error {
        match self.0.cause.take() {
            Some(cause) => self.reword(|_| cause),
            None => self,
        }
    }

    /// Adds the line and column of byte `offset` in `text`, and a caret under that place.
    #[must_use]
    pub fn at(self, text: &str, offset: usize) -> Error {
        let mut offset = offset.min(text.len());
        while !text.is_char_boundary(offset) {
            offset -= 1;
        }
        let (before, after) = text.split_at(offset);
        let line = before.matches('\n').count() + 1;
        let before = before.rsplit('\n').next().unwrap_or("");
        let column = before.chars().count() + 1;

        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let hidden = column.saturating_sub(EXCERPT + 1);
        let left: String = before.chars().skip(hidden).map(visible).collect();
        let right: String =
            after.chars().take_while(|&c| c != '\n').take(EXCERPT).map(visible).collect();
        let right = right.trim_end();
        let indent = " ".repeat(left.chars().count());

        let cause = self.0.message.lines().next().unwrap_or("").to_owned();
        let mut located = self.reword(|why| {
            format!("line {line}, column {column}: {why}\n  {left}{right}\n  {indent}^")
        });
        located.0.cause = Some(cause);
        located
    }
}

/// The value of `result`, or `None` if it failed with one of the `expected` kinds.
pub fn unless<T>(expected: &[ErrorKind], result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if expected.contains(&error.kind()) => Ok(None),
        other => other.map(Some),
    }
}

/// The start of `text`, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(EXCERPT) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// Looks `name` up among `choices`; the error lists the valid names.
pub fn choose<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> Result<T> {
    if let Some(&(_, choice)) = choices.iter().find(|(candidate, _)| *candidate == name) {
        return Ok(choice);
    }
    let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
    bail!("unknown {what} '{}': expected one of {}", excerpt(name), names.join(", "))
}
