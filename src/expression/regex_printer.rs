//! A Boolean expression in the syntax of Python's `re`, with classes, `?` and `+` where they shorten it.

use std::collections::BTreeSet;

use super::{Expression, Operator, Postfix, Shape};
use crate::control::{Control, deep};
use crate::error::{Result, excerpt};
use crate::label::{Context, Letter};
use crate::limits::Limit;
use crate::refuse;
use crate::text::is_invisible;
use crate::weight::Semiring;

/// A pattern. The empty product is the empty word, and the empty class matches nothing.
#[derive(Clone, PartialEq)]
enum Pattern {
    Class(BTreeSet<char>),
    Product(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat { part: Box<Pattern>, may_skip: bool, may_repeat: bool },
}

/// How tightly a pattern binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Choice,
    Product,
    Repeat,
    Atom,
}

/// The deepest expression that is printed. `re` itself gives up on groups nested half as deep.
const MOST_DEPTH: usize = 1000;

/// Requires Boolean weights, letters that are characters, and no operator beyond sum, product and star.
pub fn print_as_regex(
    expression: &Expression,
    context: &Context,
    control: &Control,
) -> Result<String> {
    if !context.weightset.facts().is_boolean() || context.labelset.tapes.len() > 1 {
        refuse!("a regex is a language: it needs one tape, and the weightset b");
    }
    control.check(Limit::ExpressionSize, expression.size())?;
    let mut out = String::new();
    Pattern::of(expression, 0, control)?.write(Level::Choice, &mut out);
    Ok(out)
}

impl Pattern {
    fn of(expression: &Expression, depth: usize, control: &Control) -> Result<Pattern> {
        control.tick(16)?;
        if depth > MOST_DEPTH {
            refuse!("this expression is nested too deeply for re");
        }
        let inner = |operand| deep(|| Pattern::of(operand, depth + 1, control));
        let character = |letter: &Letter| match letter {
            Letter::Char(c) => Ok(Pattern::Class([*c].into())),
            _ => refuse!(
                "a regex reads characters, and the letter '{}' is none",
                excerpt(&letter.raw())
            ),
        };
        Ok(match expression.shape() {
            Shape::Zero => Pattern::Class(BTreeSet::new()),
            Shape::One => Pattern::Product(Vec::new()),
            Shape::Atom(label) => {
                Pattern::product(label.0.iter().map(character).collect::<Result<_>>()?)
            }
            Shape::Nary(Operator::Sum, terms) => {
                Pattern::choice(terms.iter().map(inner).collect::<Result<_>>()?)
            }
            Shape::Nary(Operator::Product, factors) => {
                Pattern::product(factors.iter().map(inner).collect::<Result<_>>()?)
            }
            Shape::Unary(Postfix::Star, operand) => inner(operand)?.repeated(true, true),
            Shape::Named(operand, _) => inner(operand)?,
            _ => refuse!(
                "a regex has only sums, products and stars: automaton().expression() gives an equivalent of that form"
            ),
        })
    }

    fn repeated(self, may_skip: bool, may_repeat: bool) -> Pattern {
        match self {
            Pattern::Product(factors) if factors.is_empty() => Pattern::Product(factors),
            Pattern::Repeat { part, may_skip: skips, may_repeat: repeats } => Pattern::Repeat {
                part,
                may_skip: may_skip || skips,
                may_repeat: may_repeat || repeats,
            },
            part => Pattern::Repeat { part: Box::new(part), may_skip, may_repeat },
        }
    }

    fn factors(&self) -> &[Pattern] {
        match self {
            Pattern::Product(factors) => factors,
            other => std::slice::from_ref(other),
        }
    }

    fn product(parts: Vec<Pattern>) -> Pattern {
        let mut rest = std::collections::VecDeque::new();
        for part in parts {
            match part {
                Pattern::Product(factors) => rest.extend(factors),
                other => rest.push_back(other),
            }
        }
        let mut factors = Vec::new();
        while let Some(mut factor) = rest.pop_front() {
            // EE* and E*E are E+.
            if let Pattern::Repeat { part, may_skip: may_skip @ true, may_repeat: true } =
                &mut factor
            {
                let once = part.factors();
                if factors.ends_with(once) {
                    factors.truncate(factors.len() - once.len());
                    *may_skip = false;
                } else if rest.iter().take(once.len()).eq(once) {
                    rest.drain(..once.len());
                    *may_skip = false;
                }
            }
            factors.push(factor);
        }
        if factors.len() == 1 { factors.remove(0) } else { Pattern::Product(factors) }
    }

    fn choice(terms: Vec<Pattern>) -> Pattern {
        let mut class = BTreeSet::new();
        let mut branches = Vec::new();
        let mut may_skip = false;
        for term in terms {
            match term {
                Pattern::Class(characters) => class.extend(characters),
                Pattern::Product(factors) if factors.is_empty() => may_skip = true,
                other => branches.push(other),
            }
        }
        if !class.is_empty() || branches.is_empty() {
            branches.insert(0, Pattern::Class(class));
        }
        let choice =
            if branches.len() == 1 { branches.remove(0) } else { Pattern::Choice(branches) };
        if may_skip { choice.repeated(true, false) } else { choice }
    }

    fn write(&self, needed: Level, out: &mut String) {
        let level = match self {
            Pattern::Class(_) => Level::Atom,
            Pattern::Product(_) => Level::Product,
            Pattern::Choice(_) => Level::Choice,
            Pattern::Repeat { .. } => Level::Repeat,
        };
        out.extend((level < needed).then_some('('));
        deep(|| match self {
            Pattern::Class(characters) => write_class(characters, out),
            Pattern::Product(factors) => {
                factors.iter().for_each(|factor| factor.write(Level::Product, out))
            }
            Pattern::Choice(branches) => {
                for (index, branch) in branches.iter().enumerate() {
                    out.extend((index > 0).then_some('|'));
                    branch.write(Level::Choice, out);
                }
            }
            Pattern::Repeat { part, may_skip, may_repeat } => {
                part.write(Level::Atom, out);
                out.push(if !may_repeat {
                    '?'
                } else if *may_skip {
                    '*'
                } else {
                    '+'
                });
            }
        });
        out.extend((level < needed).then_some(')'));
    }
}

fn write_character(c: char, special: &str, out: &mut String) {
    match c {
        '\n' => out.push_str("\\n"),
        '\t' => out.push_str("\\t"),
        _ if special.contains(c) => out.extend(['\\', c]),
        _ if c == ' ' || !is_invisible(c) => out.push(c),
        '\0'..='\u{ffff}' => out.push_str(&format!("\\u{:04x}", c as u32)),
        _ => out.push_str(&format!("\\U{:08x}", c as u32)),
    }
}

fn write_class(characters: &BTreeSet<char>, out: &mut String) {
    let characters = Vec::from_iter(characters.iter().copied());
    match characters[..] {
        [] => out.push_str(r"[^\s\S]"),
        [only] => write_character(only, r".^$*+?{}[]\|()", out),
        _ => {
            let special = r"^[]\-";
            out.push('[');
            for run in characters.chunk_by(|&a, &b| a as u32 + 1 == b as u32) {
                if let [first, _, _, .., last] = run {
                    write_character(*first, special, out);
                    out.push('-');
                    write_character(*last, special, out);
                } else {
                    run.iter().for_each(|&c| write_character(c, special, out));
                }
            }
            out.push(']');
        }
    }
}
