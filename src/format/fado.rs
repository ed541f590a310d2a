//! FAdo's format for Boolean automata: `@DFA finals` or `@NFA finals * initials`, then
//! `source letter target` lines. Without a list of initial states, the source of the first
//! transition is initial.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::listing::{Arrow, ONE, put_line};
use super::states::{Order, StateTable};
use super::{Listing, ReadOptions};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Letter};
use crate::text::{self, Cursor};

const EMPTY: &str = "@epsilon";

#[derive(Clone, Copy, PartialEq)]
enum Quotes {
    None,
    /// FAdo's: what they hold is taken as it is, and has no blank.
    Literal,
    /// Ours, with escapes, for the letters that FAdo cannot read.
    Escaped,
}

/// Those of a line, which are mostly three.
type Tokens<'t> = SmallVec<[(Cow<'t, str>, Quotes); 3]>;

fn fits_literal_quotes(text: &str) -> bool {
    !text.is_empty() && !text.contains(|c: char| c == '"' || c.is_whitespace())
}

/// The tokens before any comment. Each of the `marks` is one, wherever it stands.
fn tokens<'t>(line: &mut Cursor<'t>, marks: &[char]) -> Result<Tokens<'t>> {
    let mut found = SmallVec::new();
    loop {
        line.skip_blanks();
        let rest = line.rest();
        let inner = rest.strip_prefix('"').and_then(|rest| rest.split_once('"'));
        // In the escapes of earlier releases, a quote may follow a backslash.
        let is_whole = |(inner, after): &(&str, &str)| {
            fits_literal_quotes(inner) && !(inner.ends_with('\\') && after.starts_with('"'))
        };
        found.push(match (line.peek(), inner.filter(is_whole)) {
            (None | Some('#'), _) => return Ok(found),
            _ if rest.starts_with("//") => {
                return Err(line.error("in FAdo's files a comment starts with '#'"));
            }
            (_, Some((inner, _))) => {
                line.position += inner.len() + 2;
                (inner.into(), Quotes::Literal)
            }
            (Some(quote @ ('"' | '\'')), _) if rest.matches(quote).count() > 1 => {
                (line.quoted(quote)?.into(), Quotes::Escaped)
            }
            (Some(first), _) => {
                line.bump();
                let goes_on = |c: char| {
                    !(marks.contains(&first)
                        || marks.contains(&c)
                        || c.is_whitespace()
                        || matches!(c, '#' | '"'))
                };
                (rest[..first.len_utf8() + line.take_while(goes_on).len()].into(), Quotes::None)
            }
        });
    }
}

/// FAdo writes the letter `#` as it is, and then takes it for the start of a comment.
fn warn_of_lost_transition(line: Cursor, comment: Cursor, control: &Control) {
    let ends_with_number = |word: &str| word.ends_with(|c: char| c.is_ascii_digit());
    let mut words = comment.rest().split_whitespace();
    if let (Some("#"), Some(target), None) = (words.next(), words.next(), words.next())
        && ends_with_number(target)
    {
        control.warn(format!(
            "'{}' is read as a state and a comment, as by FAdo: if it is a transition, write its letter \"#\"",
            crate::error::excerpt(line.rest().trim())
        ));
    }
}

pub(super) fn read<'t>(
    whole: Cursor<'t>,
    options: &ReadOptions,
    control: &Control,
) -> Result<Listing<'t>> {
    let trusts_declarations = options.dialect(&[("declared", true), ("transitions", false)])?;
    let text = options.pick(&whole.sections('@'), "each after a line that starts with '@'")?;
    let mut listing = Listing::open();
    let mut states = StateTable::new(text.rest().len());
    let mut lines = text.lines().filter(|line| !text::is_comment(line.rest()));
    let mut header = lines.next().unwrap_or(text);
    let is_deterministic = header.eat("@DFA");
    if !is_deterministic && !header.eat("@NFA") {
        let kind = crate::error::excerpt(header.fields().next().map_or("", |field| field.rest()));
        return Err(header.error(format!("expected @DFA or @NFA: '{kind}' is not supported")));
    }
    let mut part = 'F';
    let mut lists_initial = false;
    let mut alphabet = Vec::new();
    for (word, quotes) in tokens(&mut header, &['*', '$'])? {
        match (&*word, quotes, part) {
            ("*", Quotes::None, _) if is_deterministic || lists_initial => {
                return Err(header.error("only an @NFA lists its initial states, after one '*'"));
            }
            ("*", Quotes::None, _) => {
                part = 'I';
                lists_initial = true;
            }
            ("$", Quotes::None, _) => part = 'A',
            (_, _, 'F') => listing.finals.push((states.get(&word), ONE)),
            (_, _, 'I') => listing.initial.push((states.get(&word), ONE)),
            ("", ..) => return Err(header.error("a letter cannot be empty")),
            _ => alphabet.push(Letter::symbol(&word)),
        }
    }
    if !header.is_done() {
        control.warn(
            "the first line ends with a comment, after which FAdo takes the next line for more of the first; here it \
             is a line of its own: move the comment"
                .to_owned(),
        );
    }
    let mut declared = None;
    for line in lines {
        let mut comment = line;
        match tokens(&mut comment, &[])?.as_slice() {
            [(state, _)] => {
                warn_of_lost_transition(line, comment, control);
                let state = states.get(state);
                declared = declared.or(listing.arrows.is_empty().then_some(state));
            }
            [(source, _), (letter, quotes), (target, _)] if !letter.is_empty() => {
                let is_empty = letter == EMPTY && *quotes != Quotes::Escaped;
                if is_empty && is_deterministic {
                    return Err(line.error("a @DFA has no @epsilon: make it an @NFA"));
                }
                let label = if is_empty { Label::empty() } else { Letter::symbol(letter).into() };
                let source = states.get(source);
                let label = listing.labels.intern(label);
                let arrow = Arrow { source, label, weight: ONE, target: states.get(target) };
                listing.add(arrow, control)?;
            }
            _ => return Err(line.error("expected a state, a letter and a state; or a state alone")),
        }
    }
    if listing.initial.is_empty() {
        let first = listing.arrows.first().map(|arrow| arrow.source);
        let (fado, written) = if lists_initial {
            ((trusts_declarations != Some(true)).then(|| states.get("0")), None)
        } else {
            (first.or(declared), declared.or(first))
        };
        if fado != written && trusts_declarations.is_none() {
            control.warn(
                "the initial state is the one that FAdo takes, not the one that the file seems to \
                 declare: pass format='fado,declared' for the latter, or 'fado,transitions' to confirm"
                    .to_owned(),
            );
        }
        let start = if trusts_declarations == Some(true) { written } else { fado };
        listing.initial.extend(start.map(|state| (state, ONE)));
    }
    listing.infer_labelset(1)?;
    for letter in &alphabet {
        listing.context.labelset.tapes[0].admit(letter)?;
    }
    states.finish(&mut listing, Order::Value, control)?;
    Ok(listing)
}

pub(super) fn write(listing: &Listing, control: &Control) -> Result<String> {
    let spell = |symbol: &Letter| match symbol.raw() {
        raw if raw.bytes().all(|byte| byte.is_ascii_alphanumeric()) => raw,
        raw if fits_literal_quotes(&raw) && raw != EMPTY => format!("\"{raw}\""),
        // FAdo refuses these quotes, where it would take escapes for other letters.
        raw => text::quote(&raw, '\''),
    };
    let letters = listing.spell_tapes(EMPTY, spell);
    let list = |states: &[(u32, u32)]| {
        let mut list = String::new();
        let mut numeral = itoa::Buffer::new();
        for (state, _) in states {
            list.extend([" ", numeral.format(*state)]);
        }
        list
    };
    let arrows = || listing.by_state_from_start().flat_map(|(_, _, arrows)| arrows);
    let mut out = String::new();
    let first = arrows().next().map(|arrow| arrow.source);
    match listing.initial[..] {
        [(start, _)] if first == Some(start) && listing.is_deterministic() => {
            put_line!(out, "@DFA{}", list(&listing.finals))
        }
        // FAdo reads an empty list as state 0.
        [] => put_line!(out, "@NFA{} * {}", list(&listing.finals), listing.state_count),
        _ => put_line!(out, "@NFA{} *{}", list(&listing.finals), list(&listing.initial)),
    }
    let mut numeral = itoa::Buffer::new();
    for arrow in arrows() {
        control.tick(16)?;
        out.extend([numeral.format(arrow.source), " ", &letters[arrow.label as usize][0], " "]);
        out.extend([numeral.format(arrow.target), "\n"]);
    }
    out.pop();
    Ok(out)
}
