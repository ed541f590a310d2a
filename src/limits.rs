//! Size limits, which turn a computation that would exhaust the machine into an error.

use crate::error::{Error, Result};
use crate::failure;

/// One kind of size that is bounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// The nesting of an expression.
    Depth,
    /// The nodes of an expression, or the letters of a list of words.
    ExpressionSize,
    /// The states of one automaton.
    States,
    /// The transitions of one automaton.
    Transitions,
    /// The entries of a matrix, or of a table as large.
    MatrixEntries,
    /// The digits of one number.
    Digits,
    /// The bytes of one file, once unpacked.
    FileSize,
    /// The distinct weights that one search may meet.
    Weights,
    /// The bytes that one computation allocates.
    Memory,
}

/// Name, what is counted, and default of each [`Limit`], in the order of the variants.
pub const LIMITS: [(&str, &str, usize); 9] = [
    ("depth", "levels of nesting", 200_000),
    ("expression_size", "symbols", 10_000_000),
    ("states", "states", 30_000_000),
    ("transitions", "transitions", 100_000_000),
    ("matrix_entries", "matrix entries", 1_000_000_000),
    ("digits", "digits in a weight", 1_000_000),
    ("file_size", "bytes in a file", 2_000_000_000),
    ("weights", "distinct weights", 1_000_000),
    ("memory", "bytes of memory", Limits::AS_THE_SYSTEM_ALLOWS),
];

/// The value of every limit.
#[derive(Clone, Copy, Debug)]
pub struct Limits(pub [usize; LIMITS.len()]);

impl Default for Limits {
    fn default() -> Self {
        Limits(LIMITS.map(|(_, _, default)| default))
    }
}

impl Limits {
    /// The default of [`Limit::Memory`], which leaves it to [`crate::memory`].
    pub const AS_THE_SYSTEM_ALLOWS: usize = usize::MAX;

    /// No limit at all.
    pub const NONE: Limits = Limits([usize::MAX; LIMITS.len()]);

    /// The most that `limit` allows.
    pub fn get(&self, limit: Limit) -> usize {
        let value = self.0[limit as usize];
        match limit {
            // States and transitions are numbered on 32 bits, with room for markers.
            Limit::States | Limit::Transitions => value.min(u32::MAX as usize / 2),
            _ => value,
        }
    }

    /// The same limits, but for one.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: usize) -> Self {
        self.0[limit as usize] = value;
        self
    }

    /// Fails if `size` is past `limit`.
    #[inline]
    pub fn check(&self, limit: Limit, size: usize) -> Result<()> {
        if size <= self.get(limit) { Ok(()) } else { Err(self.exceeded(limit)) }
    }

    /// The error for a size past `limit`.
    #[cold]
    pub fn exceeded(&self, limit: Limit) -> Error {
        let (name, counted, _) = LIMITS[limit as usize];
        failure!(
            Limit,
            "more than {} {counted}, the limit '{name}'; raise it with \
             `with vcsn.limits({name}=...)` or `vcsn.config.{name} = ...`",
            self.get(limit)
        )
    }
}
