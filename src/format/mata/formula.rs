//! The Boolean formulas of Mata's format, on bits and on states.

use std::collections::BTreeSet;

use super::tokens::{bare, quoted, skip};
use crate::collections::Interner;
use crate::control::{Control, deep};
use crate::error::Result;
use crate::limits::Limit;
use crate::text::Cursor;

/// Formulas nest no deeper, so that dropping one cannot exhaust the stack.
const MOST_DEPTH: usize = 200;

pub(super) enum Formula {
    Variable(u32),
    Not(Box<Formula>),
    /// A conjunction if true, else a disjunction. With no operand, it is that constant.
    All(bool, Vec<Formula>),
}

/// Reads a whole text. Names side by side are alternatives, as in a list of states.
pub(super) fn parse(mut text: Cursor, names: &mut Interner<String>) -> Result<Formula> {
    let formula = operation(&mut text, names, false, 0)?;
    text.expect_end("an operator or the end of the formula")?;
    Ok(formula)
}

fn operation(
    text: &mut Cursor,
    names: &mut Interner<String>,
    is_and: bool,
    depth: usize,
) -> Result<Formula> {
    let start = *text;
    let mut operands = Vec::new();
    let mut is_list = false;
    loop {
        operands.push(if is_and {
            operand(text, names, depth)?
        } else {
            operation(text, names, true, depth)?
        });
        skip(text);
        let goes_on = text.accept(if is_and { "&" } else { "|" });
        if !goes_on && (is_and || text.peek().is_none_or(|c| c == ')')) {
            if is_list && !operands.iter().all(|operand| matches!(operand, Formula::Variable(_))) {
                return Err(start.error(
                    "expected a list of names, or a formula with '&' or '|' between its operands",
                ));
            }
            return Ok(if operands.len() == 1 {
                operands.remove(0)
            } else {
                Formula::All(is_and, operands)
            });
        }
        is_list |= !goes_on;
    }
}

fn operand(text: &mut Cursor, names: &mut Interner<String>, depth: usize) -> Result<Formula> {
    skip(text);
    if depth > MOST_DEPTH {
        return Err(text.error(format!("formulas nest to a depth of {MOST_DEPTH} at most")));
    } else if text.accept("!") {
        return Ok(Formula::Not(Box::new(deep(|| operand(text, names, depth + 1))?)));
    } else if text.eat("(") {
        let inner = deep(|| operation(text, names, false, depth + 1))?;
        return text.expect(")").map(|()| inner);
    } else if text.peek() == Some('"') {
        return Ok(Formula::Variable(names.intern(quoted(text)?)));
    }
    Ok(match bare(text, "()!&|") {
        "" => return Err(text.expected("a name, '!' or '('")),
        "true" | "\\true" => Formula::All(true, Vec::new()),
        "false" | "\\false" => Formula::All(false, Vec::new()),
        name => {
            Formula::Variable(names.find(name).unwrap_or_else(|| names.intern(name.to_owned())))
        }
    })
}

impl Formula {
    /// The variables that satisfy the formula when each alone is true: those listed, or with
    /// `true`, all the others.
    pub fn alone(&self) -> (BTreeSet<u32>, bool) {
        match self {
            Formula::Variable(variable) => ([*variable].into(), false),
            Formula::Not(inner) => {
                let (listed, is_complement) = inner.alone();
                (listed, !is_complement)
            }
            // A disjunction is the complement of the conjunction of the complements.
            Formula::All(is_and, operands) => {
                let mut within = None::<BTreeSet<u32>>;
                let mut outside = BTreeSet::new();
                for (listed, is_complement) in operands.iter().map(Formula::alone) {
                    if is_complement == *is_and {
                        outside.extend(listed);
                    } else {
                        within =
                            Some(within.map_or_else(|| listed.clone(), |known| &known & &listed));
                    }
                }
                within.map_or_else(
                    || (outside.clone(), *is_and),
                    |within| (&within - &outside, !is_and),
                )
            }
        }
    }

    /// The value when the first variables have these `values`, if the others cannot change it.
    fn value(&self, values: &[bool], work: &mut usize) -> Option<bool> {
        *work += 1;
        match self {
            Formula::Variable(variable) => values.get(*variable as usize).copied(),
            Formula::Not(inner) => inner.value(values, work).map(|value| !value),
            Formula::All(is_and, operands) => {
                let mut result = Some(*is_and);
                for operand in operands {
                    match operand.value(values, work) {
                        Some(value) if value != *is_and => return Some(value),
                        Some(_) => {}
                        None => result = None,
                    }
                }
                result
            }
        }
    }

    /// Calls `found` with each way to give `count` variables values that satisfy the formula.
    pub fn solve(
        &self,
        count: usize,
        control: &Control,
        found: &mut dyn FnMut(&[bool]) -> Result<()>,
    ) -> Result<()> {
        let mut values = Vec::new();
        let mut total = 0;
        loop {
            let mut work = 0;
            let value = self.value(&values, &mut work);
            total += work;
            control.tick(work)?;
            control.check(Limit::ExpressionSize, total / 100)?;
            if value != Some(false) && values.len() < count {
                values.push(false);
                continue;
            } else if value == Some(true) {
                found(&values)?;
            }
            while values.pop_if(|last| *last).is_some() {}
            match values.last_mut() {
                Some(last) => *last = true,
                None => return Ok(()),
            }
        }
    }
}
