//! What the parser must know of a text before it reads it: its comments, and the tapes of its tuples.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::label::read_weight_text;
use crate::text::Cursor;

/// Takes the next character that is no part of a letter, a class, a weight or a postfix operator.
fn next_mark(cursor: &mut Cursor) -> Option<char> {
    loop {
        let start = *cursor;
        match cursor.bump()? {
            '\\' => _ = cursor.bump(),
            '{' => _ = cursor.take_while(|c| c != '}'),
            '\'' => {
                *cursor = start;
                cursor.quoted('\'').ok()?;
            }
            '[' => {
                while let Some(c) = cursor.bump().filter(|&c| c != ']') {
                    if c == '\\' {
                        cursor.bump();
                    }
                }
            }
            '<' if is_left_biased_sum(start) => {}
            '<' | '⟨' => {
                *cursor = start;
                read_weight_text(cursor).ok()?;
            }
            mark => return Some(mark),
        }
    }
}

/// Whether `<+` comes next, and does not start a weight such as `<+3>`.
pub(super) fn is_left_biased_sum(mut cursor: Cursor) -> bool {
    let is_number = |c: char| c.is_ascii_digit() || " +-./,eEijk".contains(c);
    cursor.eat("<+") && (cursor.take_while(is_number).is_empty() || !cursor.eat(">"))
}

/// `text` with blanks in place of its comments `(?#...)` and of its contexts `(?@...)`; and those
/// contexts, each with whether nothing comes before it.
pub fn without_directives(text: &str) -> Result<(String, Vec<(Cursor<'_>, bool)>)> {
    let mut cursor = Cursor::new(text);
    let mut kept = String::new();
    let mut contexts = Vec::new();
    while text.contains("(?")
        && let Some(mark) = next_mark(&mut cursor)
    {
        let start = cursor.position - mark.len_utf8();
        let is_context = cursor.rest().starts_with("?@");
        if mark != '(' || !(cursor.eat("?#") || cursor.eat("?@")) {
            continue;
        }
        let inside = cursor.position;
        let mut depth = 1;
        while depth > 0 {
            match cursor.bump().ok_or_else(|| cursor.expected("')'"))? {
                '\\' if is_context => _ = cursor.bump(),
                c => depth += i32::from(c == '(' && is_context) - i32::from(c == ')'),
            }
        }
        kept.push_str(&text[kept.len()..start]);
        if is_context {
            contexts.push((cursor.on(&text[inside..cursor.position - 1]), kept.trim().is_empty()));
        }
        kept.extend(
            text[start..cursor.position].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }),
        );
    }
    kept.push_str(&text[kept.len()..]);
    Ok((kept, contexts))
}

/// For each tuple of two parts or more, by the place where it may start, the tapes of each part.
/// A part has one, unless it holds a tuple itself.
pub(super) fn tuple_widths(text: &str) -> FxHashMap<usize, Vec<usize>> {
    /// Inside a pair of parentheses: the tuple being read, and the widest so far.
    struct Level(usize, Vec<usize>, usize);
    let mut cursor = Cursor::new(text);
    let mut tuples = FxHashMap::default();
    let mut levels = vec![Level(0, vec![1], 1)];
    while let Some(Level(start, parts, widest)) = levels.last_mut() {
        match next_mark(&mut cursor) {
            Some('|') => parts.push(1),
            Some('(') => {
                if cursor.eat("?") {
                    let _ = read_weight_text(&mut cursor);
                }
                levels.push(Level(cursor.position, vec![1], 1))
            }
            end @ (None | Some('+' | '@' | ')')) => {
                *widest = parts.iter().sum::<usize>().max(*widest);
                let parts = std::mem::replace(parts, vec![1]);
                let widest = *widest;
                let start = std::mem::replace(start, cursor.position);
                if parts.len() > 1 {
                    tuples.insert(start, parts);
                }
                if matches!(end, None | Some(')')) {
                    levels.pop();
                    if let Some(part) = levels.last_mut().and_then(|outer| outer.1.last_mut()) {
                        *part = widest.max(*part);
                    }
                }
            }
            Some(_) => {}
        }
    }
    tuples
}
