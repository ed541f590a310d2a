//! The one error type, and how it points at a place in a text.

/// Everything that can go wrong. The messages are written for the end user.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Error {
    /// Bad input, or an operation outside its preconditions.
    Invalid(String),
    /// A size limit was reached.
    Limit(String),
    /// The user asked to stop.
    Interrupted,
}

impl std::fmt::Display for Error {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Error::Invalid(message) | Error::Limit(message) => out.write_str(message),
            Error::Interrupted => out.write_str("interrupted"),
        }
    }
}

impl std::error::Error for Error {}

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Builds an [`Error::Invalid`] from format arguments.
#[macro_export]
macro_rules! invalid {
    ($($argument:tt)*) => { $crate::error::Error::Invalid(format!($($argument)*)) };
}

/// Returns an [`Error::Invalid`] built from format arguments.
#[macro_export]
macro_rules! bail {
    ($($argument:tt)*) => { return Err($crate::invalid!($($argument)*)) };
}

/// Characters shown on each side of the caret, so that one huge line gives a short message.
const EXCERPT: usize = 60;

impl Error {
    /// Rewrites the message and keeps the kind.
    pub fn reword(self, rewrite: impl FnOnce(String) -> String) -> Error {
        match self {
            Error::Invalid(message) => Error::Invalid(rewrite(message)),
            Error::Limit(message) => Error::Limit(rewrite(message)),
            Error::Interrupted => Error::Interrupted,
        }
    }

    /// The cause alone of an error that points into a decoded text rather than into the file.
    #[must_use]
    pub fn without_place(self) -> Error {
        self.reword(|message| {
            match message.strip_prefix("line ").and_then(|rest| rest.split_once(": ")) {
                Some((_, cause)) => cause.lines().next().unwrap_or("").to_owned(),
                None => message,
            }
        })
    }

    /// Adds the line and column of byte `offset` in `text`, and a caret under that place.
    pub fn at(self, text: &str, offset: usize) -> Error {
        let mut offset = offset.min(text.len());
        while !text.is_char_boundary(offset) {
            offset -= 1;
        }
        let (before, after) = text.split_at(offset);
        let line = before.matches('\n').count() + 1;
        let before = before.rsplit('\n').next().unwrap_or("");
        let column = before.chars().count();
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let left: String =
            before.chars().skip(column.saturating_sub(EXCERPT)).map(visible).collect();
        let right: String =
            after.chars().take_while(|&c| c != '\n').take(EXCERPT).map(visible).collect();
        let indent = " ".repeat(left.chars().count());
        let column = column + 1;
        let right = right.trim_end();
        self.reword(|why| {
            format!("line {line}, column {column}: {why}\n  {left}{right}\n  {indent}^")
        })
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
