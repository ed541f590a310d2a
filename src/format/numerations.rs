//! The comment in which daut, dot and maple keep the numeration system of each tape.

use crate::error::Result;
use crate::label::{Labelset, Numeration};

const KEY: &str = "numeration =";
/// For a tape that has no system.
const NONE: &str = "none";

/// The line to put last, after the `marker` of comments.
fn comment(labelset: &Labelset, marker: &str) -> String {
    let systems =
        labelset.tapes.iter().map(|tape| tape.numeration.as_ref().map_or(NONE, Numeration::text));
    format!("{marker} {KEY} {}", Vec::from_iter(systems).join(" "))
}

/// `text`, and then that line.
pub(super) fn appended(mut text: String, labelset: &Labelset, marker: &str) -> String {
    if labelset.has_numeration() {
        let line = comment(labelset, marker);
        text += &if text.ends_with('\n') { line + "\n" } else { format!("\n{line}") };
    }
    text
}

/// The systems that a comment in `text` gives, if one does.
pub(super) fn stated(text: &str) -> Vec<Option<Numeration>> {
    let comments = text.match_indices(KEY).filter(|(start, _)| {
        let before = text[..*start].trim_end_matches([' ', '\t']);
        let marker = before.strip_suffix("//").or(before.strip_suffix('#'));
        marker.is_some_and(|rest| {
            rest.trim_end_matches([' ', '\t'])
                .chars()
                .next_back()
                .is_none_or(|c| "\r\n".contains(c))
        })
    });
    let Some((start, _)) = comments.last() else { return Vec::new() };
    let systems = text[start + KEY.len()..].lines().next().unwrap_or("").split_whitespace();
    let read = |system| (system != NONE).then(|| Numeration::parse(system)).transpose();
    // A person may have written such a comment for other people.
    systems.map(read).collect::<Result<_>>().unwrap_or_default()
}
