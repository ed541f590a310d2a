//! The comments in which daut, dot and maple keep what the name of a context does not say of its tapes:
//! their numeration systems, and their spacings where the letters would suggest others.

use crate::error::Result;
use crate::label::{Labelset, Numeration, Spacing, Tape};

const NUMERATION: &str = "numeration =";
const SPACING: &str = "spacing =";
/// For a tape that has no system.
const NONE: &str = "none";

/// `text`, and then those comments that are needed, each after this `marker`.
pub(super) fn appended(mut text: String, labelset: &Labelset, marker: &str) -> String {
    let mut append = |key: &str, value_of: fn(&Tape) -> &str| {
        let values = Vec::from_iter(labelset.tapes.iter().map(value_of));
        let line = format!("{marker} {key} {}", values.join(" "));
        text += &if text.ends_with('\n') { line + "\n" } else { format!("\n{line}") };
    };
    if labelset.has_numeration() {
        append(NUMERATION, |tape| tape.numeration.as_ref().map_or(NONE, Numeration::text));
    }
    let would_be_misjudged = |tape: &Tape| {
        tape.provenance.spacing != Spacing::Unknown && tape.has_words() != tape.looks_like_words()
    };
    if labelset.tapes.iter().any(would_be_misjudged) {
        append(SPACING, |tape| if tape.has_words() { "words" } else { "characters" });
    }
    text
}

/// The values after the last `key` that starts a comment on a line of its own. A person may have written
/// such a comment for other people, so one that does not read counts for nothing.
fn values<T>(text: &str, key: &str, read: impl Fn(&str) -> Result<T>) -> Vec<T> {
    let starts_a_comment = |(start, _): &(usize, &str)| {
        let before = text[..*start].trim_end_matches([' ', '\t']);
        let Some(rest) = before.strip_suffix("//").or(before.strip_suffix('#')) else {
            return false;
        };
        rest.trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|c| "\r\n".contains(c))
    };
    let Some((start, _)) = text.match_indices(key).filter(starts_a_comment).last() else {
        return Vec::new();
    };
    let line = text[start + key.len()..].lines().next().unwrap_or("");
    line.split_whitespace().map(read).collect::<Result<_>>().unwrap_or_default()
}

/// Gives `labelset` what the comments of `text` state.
pub(super) fn apply(text: &str, labelset: &mut Labelset) -> Result<()> {
    let read = |system: &str| (system != NONE).then(|| Numeration::parse(system)).transpose();
    let systems = values(text, NUMERATION, read);
    if !systems.is_empty() {
        *labelset = labelset.with_numerations(systems)?;
    }
    let spacings = values(text, SPACING, Spacing::stated);
    if !spacings.is_empty() {
        *labelset = labelset.with_spacings(&spacings)?;
    }
    Ok(())
}
