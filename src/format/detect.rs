//! The format of a text. A format is named only on evidence of its own grammar: a header that no
//! other has, or else the form of every line.

use super::{att, ba};
use crate::bail;
use crate::error::Result;
use crate::text::{Cursor, is_comment};

pub(super) fn detect(text: Cursor) -> Result<&'static str> {
    let whole = text.rest().trim();
    if whole.starts_with('#') && whole.contains("transitions.fsm") {
        return Ok("efsm");
    }
    let lines = || text.lines().map(|line| line.rest()).filter(|line| !is_comment(line));
    let Some(first) = lines().next() else {
        bail!(
            "there is no automaton: the text is empty; with format='att' that is the empty language"
        )
    };
    let starts = |prefixes: &[&str]| {
        prefixes.iter().any(|prefix| {
            first.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
        })
    };
    let after_brace = first.strip_prefix('{').map(str::trim_start);
    let word = Cursor::new(first).identifier().to_ascii_lowercase();
    let has_outside = || lines().any(touches_outside);
    let is_state = |line: &str| line.starts_with('[') && line.ends_with(']');
    if let Some(name) = exported_matrices(whole, first) {
        return Ok(name);
    }
    Ok(match () {
        () if is_walnut(lines()) => "walnut",
                () if after_brace.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit() || c == '-')) => "walnut",
        () if after_brace.is_some() => "json",
        () if starts(&["/*"]) || (["digraph", "strict", "graph"].contains(&word.as_str()) && whole.contains('{')) => "dot",
        () if starts(&["<?xml", "<structure", "<!"]) => "jflap",
        () if starts(&["@"]) => {
            let has_keys = lines().nth(1).is_some_and(|line| line.starts_with('%'));
            if has_keys || first.split_whitespace().next().is_some_and(|kind| kind.contains('-')) { "mata" } else { "fado" }
        }
        () if starts(&["with(", "with (", "restart"]) || is_assignment(first) => "maple",
        () if starts(&["(START)", "\\"]) => return Err(text.on(first).error("the formats grail and tikz can be written but not read")),
        () if starts(&["I:"]) && first.contains("(state)") => "pautomac",
        () if ["ops", "automaton"].contains(&word.as_str()) && whole.contains("Transitions") => "timbuk",
        () if ["context", "vcsn_context"].contains(&word.as_str()) && first.contains('=') => "daut",
        () if lines().all(att::is_line) => "att",
        () if lines().all(|line| ba::transition(line).is_some() || is_state(line)) => "ba",
        () if has_outside() => "daut",
        () if starts(&["msd_", "lsd_"]) => "walnut",
        () if whole.contains("->") && lines().all(|line| ba::transition(line).is_some() || !line.contains(['>', ' '])) && lines().any(|line| ba::transition(line).is_some()) => "ba",
        () if whole.contains("->") && lines().all(is_plain_arrow) => "daut",
        // Its reader then points at the line that is wrong.
        () if att::is_line(first) && !whole.contains("->") => "att",
        () => return Err(text.on(first).error(
            "the format is not recognised: expected att, ba, daut, dot, efsm, fado, jflap, json, maple, \
             mata, mathematica, matlab, openfst, pautomac, sage, timbuk or walnut; name one with format= to see what is wrong",
        )),
    })
}

/// Whether `line` starts by giving a value to a name, as Maple does. Elsewhere in a line, `:=` may be letters.
fn is_assignment(line: &str) -> bool {
    let is_name = |name: &str| !name.contains(|c: char| c.is_whitespace() || c == '=');
    line.split_once(":=").is_some_and(|(name, _)| is_name(name.trim())) && !line.contains("->")
}

/// The system for which Walnut wrote a row vector `v` and matrices `M_...`, by the way in which `v` starts.
fn exported_matrices(whole: &str, first: &str) -> Option<&'static str> {
    if !first.starts_with(['v', '%', '(']) || !whole.contains("M_") {
        return None;
    }
    let mut values = whole
        .lines()
        .filter_map(|line| line.trim_start().strip_prefix('v')?.trim_start().strip_prefix('='));
    let value = values.next()?.trim_start();
    let openings = [("matrix", "sage"), ("[", "matlab"), ("{", "mathematica")];
    openings.into_iter().find(|(opening, _)| value.starts_with(opening)).map(|(_, name)| name)
}

/// The first two states of a line of daut, and whether an arrow stands between them.
fn ends(line: &str) -> Option<([&str; 2], bool)> {
    let mut line = Cursor::new(line);
    let state = |line: &mut Cursor<'_>| {
        line.skip_blanks();
        let start = line.position;
        if line.peek() == Some('"') {
            line.quoted('"').ok()?;
        } else if !line.eat("$") {
            line.identifier();
        }
        Some(start..line.position).filter(|range| !range.is_empty())
    };
    let whole = line.rest();
    let source = state(&mut line)?;
    let has_arrow = line.accept("->");
    Some(([&whole[source], state(&mut line).map_or("", |target| &whole[target])], has_arrow))
}

fn touches_outside(line: &str) -> bool {
    let is_outside = |end: &str| {
        end.trim_start()
            .strip_prefix('$')
            .is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
    };
    is_outside(line)
        || line.split_once("->").is_some_and(|(_, target)| is_outside(target))
        || ends(line).is_some_and(|(ends, _)| ends[1] == "$")
}

/// `p -> q labels` between plain names, or a state alone.
fn is_plain_arrow(line: &str) -> bool {
    ends(line).is_some_and(|([source, target], has_arrow)| {
        let after =
            |part: &str| &line[part.as_ptr() as usize - line.as_ptr() as usize + part.len()..];
        match target {
            "" => source == line,
            _ => {
                has_arrow
                    && !after(target).contains("->")
                    && after(target).chars().next().is_none_or(|c| c.is_whitespace() || c == '<')
            }
        }
    })
}

/// A truth value; or names of systems, then states with their outputs and digits with their targets.
fn is_walnut<'t>(mut lines: impl Iterator<Item = &'t str>) -> bool {
    let are_integers =
        |text: &str| text.split_whitespace().all(|x| x == "*" || x.parse::<i64>().is_ok());
    let is_state = |line: &str| line.split_whitespace().count() == 2 && are_integers(line);
    let header = lines.next().unwrap_or("");
    let Some(second) = lines.next() else { return matches!(header, "true" | "false") };
    let are_names =
        header.chars().all(|c| c.is_alphanumeric() || c.is_whitespace() || "_{},-".contains(c));
    // A transducer has bare states.
    let is_transducer = second.parse::<u32>().is_ok()
        && header.get(..4).is_some_and(|start| ["msd_", "lsd_"].contains(&start));
    if !are_names || !(is_state(second) || is_transducer) {
        return false;
    } else if header.starts_with("msd_") || header.starts_with("lsd_") {
        return true;
    }
    let mut has_transition = false;
    let is_line = |line: &str| match line.split_once("->") {
        Some((digits, targets)) => {
            has_transition = true;
            are_integers(digits) && are_integers(targets)
        }
        None => is_state(line),
    };
    lines.all(is_line) && (has_transition || header.starts_with(char::is_alphabetic))
}
