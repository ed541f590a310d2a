//! JFLAP's regular expressions: `+`, `*` and parentheses, with `λ` or `!` for the empty word.

use crate::algorithms::graph::trim;
use crate::algorithms::minimize::minimize;
use crate::algorithms::rewrite::proper;
use crate::automaton::{Names, StateId};
use crate::control::Control;
use crate::error::Result;
use crate::format::Listing;
use crate::format::listing::{Arrow, ONE};
use crate::label::{Label, Letter};
use crate::text::{Cursor, Style};

/// The states of one factor. A star skips from `before` to `after`, and goes back from `exit` to `entry`.
#[derive(Clone, Copy)]
struct Factor {
    before: StateId,
    entry: StateId,
    exit: StateId,
    after: StateId,
}

/// Thompson's construction, from left to right.
struct Thompson<'t, 'c> {
    listing: Listing<'t>,
    control: &'c Control,
}

impl Thompson<'_, '_> {
    fn link(&mut self, source: StateId, label: Label, target: StateId) -> Result<()> {
        let label = self.listing.labels.intern(label);
        self.listing.add(Arrow { source, label, weight: ONE, target }, self.control)
    }

    fn factor_after(&mut self, before: StateId) -> Result<Factor> {
        let entry = self.listing.state_count as StateId;
        let factor = Factor { before, entry, exit: entry + 1, after: entry + 2 };
        self.listing.state_count += 3;
        self.link(before, Label::empty(), entry)?;
        self.link(factor.exit, Label::empty(), factor.after)?;
        Ok(factor)
    }
}

/// An automaton of `expression`, which stands in the element at `place`.
pub fn read<'t>(expression: &str, place: Cursor<'t>, control: &Control) -> Result<Listing<'t>> {
    let mut thompson = Thompson { listing: Listing::open(), control };
    thompson.listing.state_count = 1;
    let mut group = thompson.factor_after(0)?;
    let mut outer_groups = Vec::new();
    let mut last = None::<Factor>;
    for (c, number) in expression.chars().zip(1..) {
        let current = last.map_or(group.entry, |factor| factor.after);
        let misplaced =
            || place.error(format!("character {number} of this expression, '{c}', is misplaced"));
        match c {
            '(' => {
                outer_groups.push(std::mem::replace(&mut group, thompson.factor_after(current)?));
                last = None;
            }
            '+' | ')' => {
                thompson.link(
                    last.take().ok_or_else(misplaced)?.after,
                    Label::empty(),
                    group.exit,
                )?;
                if c == ')' {
                    last = Some(std::mem::replace(
                        &mut group,
                        outer_groups.pop().ok_or_else(misplaced)?,
                    ));
                }
            }
            '*' => {
                let factor = last.ok_or_else(misplaced)?;
                thompson.link(factor.before, Label::empty(), factor.after)?;
                thompson.link(factor.exit, Label::empty(), factor.entry)?;
            }
            _ => {
                let factor = *last.insert(thompson.factor_after(current)?);
                match c {
                    'λ' | 'ε' | '!' => {
                        thompson.link(factor.entry, Label::empty(), factor.exit)?
                    }
                    'ø' | '∅' => {}
                    _ => thompson.link(factor.entry, Letter::Char(c).into(), factor.exit)?,
                }
            }
        }
    }
    let (Some(last), true) = (last, outer_groups.is_empty()) else {
        return Err(place.error("this expression is empty or unfinished"));
    };
    if let Some(c) = expression.chars().find(|&c| c.is_whitespace() || "|?[.".contains(c)) {
        control
            .warn(format!("the expression has {c:?}, which to JFLAP is a letter like any other"));
    }
    let mut listing = thompson.listing;
    let label = listing.labels.intern(Label::empty());
    listing.add(Arrow { source: last.after, label, weight: ONE, target: group.exit }, control)?;
    listing.initial.push((0, ONE));
    listing.finals.push((group.after, ONE));
    listing.infer_labelset(1)?;
    let automaton =
        minimize(&trim(&proper(&listing.build(control)?, true, control)?, control)?, control)?;
    Listing::of(&automaton.with_names(Names::Numbers), Style::Text, control)
}
