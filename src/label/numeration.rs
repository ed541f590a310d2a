//! The numeration system of a tape: which integer a word of digits stands for.

use std::sync::Arc;

use crate::bail;
use crate::error::{Result, excerpt};

/// A name such as `msd_fib`. For a system that a user defined, a colon and a table of its valid words follow.
/// The table is Python's to read; it is that of the order `msd`, whatever the name says.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Numeration(Arc<str>);

impl Numeration {
    /// The system with this [`Numeration::text`].
    pub fn parse(text: &str) -> Result<Numeration> {
        let (name, table) = text.split_once(':').unwrap_or((text, ""));
        let is_name = (name.starts_with("msd_") || name.starts_with("lsd_"))
            && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        if !is_name || !table.chars().all(|c| c.is_ascii_digit() || ",;>!".contains(c)) {
            bail!(
                "a numeration system is a name such as msd_2 or lsd_fib, not '{}'",
                excerpt(text)
            );
        }
        Ok(Numeration(text.into()))
    }

    /// All of it, with no blank.
    pub fn text(&self) -> &str {
        &self.0
    }

    /// What Walnut calls it.
    pub fn name(&self) -> &str {
        self.0.split_once(':').map_or(&self.0, |(name, _)| name)
    }

    /// Whether the least significant digit comes first.
    pub fn is_lsd(&self) -> bool {
        self.0.starts_with("lsd")
    }

    /// The same system read from the other end: `msd_2` becomes `lsd_2`.
    #[must_use]
    pub fn mirrored(&self) -> Numeration {
        Numeration([if self.is_lsd() { "msd" } else { "lsd" }, &self.0[3..]].concat().into())
    }

    /// The system that both are, if there is one. A bare name agrees with any table under that name.
    pub fn common<'a>(&'a self, other: &'a Numeration) -> Option<&'a Numeration> {
        if self == other || self.name() == other.text() {
            Some(self)
        } else {
            (other.name() == self.text()).then_some(other)
        }
    }
}
