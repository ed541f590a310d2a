//! Lines, comments and quotes, as Mata's parser takes them.

use crate::error::Result;
use crate::text::{self, Cursor};

/// How a backslash between quotes is read.
#[derive(Clone, Copy, PartialEq)]
pub enum Backslashes {
    /// As by Mata: it is itself, unless a quote follows.
    Literal,
    /// As in the files that earlier releases wrote, where `\t` is a tab.
    Escapes,
}

/// Where the comment of `line` starts, if it has one: as Mata writes it, or as other formats do.
fn comment_in(line: &str) -> Option<usize> {
    let mut is_quoted = false;
    let mut characters = line.char_indices();
    while let Some((offset, c)) = characters.next() {
        match c {
            '#' if !is_quoted => return Some(offset),
            '/' if !is_quoted && line[offset + 1..].starts_with(['/', '*']) => return Some(offset),
            '"' => is_quoted = !is_quoted,
            '\\' if is_quoted => _ = characters.next(),
            _ => {}
        }
    }
    None
}

/// The lines that are not blank, without their comments. A backslash at the end of one joins the next to it.
pub fn lines(text: Cursor<'_>) -> impl Iterator<Item = Result<Cursor<'_>>> {
    let mut physical = text.lines();
    let joined = std::iter::from_fn(move || {
        let first = physical.next()?;
        let mut last = first;
        while last.rest().ends_with('\\') {
            if comment_in(last.rest()).is_some() {
                return Some(Err(
                    last.error("a comment cannot end with a backslash, which joins lines")
                ));
            }
            let Some(next) = physical.next() else {
                return Some(Err(
                    last.error("this backslash joins a line to nothing: is the file cut short?")
                ));
            };
            last = next;
        }
        let comment = comment_in(last.rest());
        if comment.is_some_and(|start| last.rest()[start..].starts_with('/')) {
            return Some(Err(last.error(
                    "in Mata's files a comment starts with '#', and a name with '//' or '/*' needs quotes",
                )));
        }
        let end = last.position + comment.unwrap_or(last.rest().len());
        Some(Ok(
            text.on(text.rest()[first.position - text.position..end - text.position].trim_end())
        ))
    });
    joined.filter(|line| !line.as_ref().is_ok_and(Cursor::is_done))
}

fn is_joint(rest: &str) -> bool {
    rest.strip_prefix('\\').is_some_and(|rest| {
        rest.trim_start_matches([' ', '\t']).chars().next().is_none_or(|c| c == '\n')
    })
}

/// Skips blanks, and the backslashes that join lines.
pub fn skip(text: &mut Cursor) {
    text.skip_blanks();
    while is_joint(text.rest()) {
        text.bump();
        text.skip_blanks();
    }
}

/// A name without quotes, which one of the `operators` may end.
pub fn bare<'t>(text: &mut Cursor<'t>, operators: &str) -> &'t str {
    let rest = text.rest();
    let ends_it = |&(offset, c): &(usize, char)| {
        c.is_whitespace() || operators.contains(c) || (c == '\\' && is_joint(&rest[offset..]))
    };
    let length = rest.char_indices().find(ends_it).map_or(rest.len(), |(offset, _)| offset);
    text.position += length;
    &rest[..length]
}

/// What stands between quotes, by Mata's rule.
pub fn quoted(text: &mut Cursor) -> Result<String> {
    let start = *text;
    let mut content = String::new();
    text.bump();
    loop {
        match text.bump() {
            None => return Err(start.error("expected a closing \"")),
            Some('"') => return Ok(content),
            Some('\\') if text.eat("\"") => content.push('"'),
            Some('\\') => content.extend(['\\'].into_iter().chain(text.bump())),
            Some(c) => content.push(c),
        }
    }
}

/// The other name for which an earlier release would have written the quotes that start `text`.
pub fn with_escapes(text: Cursor) -> Option<String> {
    let name = { text }.quoted('"').ok()?;
    let is_ours = text.rest().starts_with(&text::quote(&name, '"'));
    (is_ours && quoted(&mut { text }).ok()? != name).then_some(name)
}

/// The token for `name`, if there is one that has no other reading.
pub fn spelled(name: &str) -> Option<String> {
    // Mata keeps the quotes as a part of the name, so they are used only where it needs them.
    let is_plain = |c: char| c.is_alphanumeric() || "_$'*+,-./:;<=>?[]^`{}~".contains(c);
    if name.chars().all(is_plain) && comment_in(name).is_none() {
        return Some(name.to_owned());
    }
    let token = format!("\"{}\"", name.replace('"', "\\\""));
    let reads_back = quoted(&mut Cursor::new(&token)).is_ok_and(|read| read == name);
    (reads_back && !name.contains(['\n', '\r']) && with_escapes(Cursor::new(&token)).is_none())
        .then_some(token)
}
