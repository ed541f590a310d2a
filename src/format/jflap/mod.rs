//! JFLAP's XML files: finite automata, Mealy and Moore machines, and regular expressions.

mod expression;
mod reader;
mod writer;
mod xml;

pub(super) use reader::read;
pub(super) use writer::write;

/// The ends of the range that JFLAP takes a label for: any that has a `[` is one.
fn range_in(label: &[char]) -> Option<(char, char)> {
    let start = label.iter().position(|&c| c == '[')?;
    Some((*label.get(start + 1)?, *label.get(start + 3)?))
}
