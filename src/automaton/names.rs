//! Where states came from, kept as data and turned into text only when shown.

use std::fmt;
use std::sync::Arc;

use super::StateId;
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;
use crate::text::Style;

/// Names built from names stop at this depth, so that printing and dropping them is bounded.
pub const MAX_NAME_DEPTH: usize = 8;

type Namer = dyn Fn(StateId, Style) -> String + Send + Sync;

/// The names of the states of one automaton.
#[derive(Clone, Default)]
pub enum Names {
    /// A state shows as its number.
    #[default]
    Numbers,
    /// Distinct names that the user wrote.
    Given(Arc<[String]>),
    /// A state is a set of states of an earlier automaton, which has the second names.
    Classes(Arc<Groups<StateId>>, Arc<Names>),
    /// A function of the state, with the depth of the names that it calls.
    Computed(Arc<Namer>, usize),
}

impl Names {
    /// Names given by `name`, which may call the names `parts`. Styles are `Text` or `Utf8`.
    pub fn computed<'a>(
        parts: impl IntoIterator<Item = &'a Names>,
        name: impl Fn(StateId, Style) -> String + Send + Sync + 'static,
    ) -> Names {
        let depth = 1 + parts.into_iter().map(Names::depth).max().unwrap_or(0);
        if depth > MAX_NAME_DEPTH { Names::Numbers } else { Names::Computed(Arc::new(name), depth) }
    }

    /// One text for each state; unlike given names, they may repeat.
    pub fn from_texts(texts: Vec<String>) -> Names {
        Names::computed([], move |state, _| texts[state as usize].clone())
    }

    /// Names `p, q` for pairs of states. With `extends`, a first name that is a list gains an item.
    pub fn of_pairs(pairs: Vec<[StateId; 2]>, parts: [Names; 2], extends: bool) -> Names {
        let [first, second] = parts.clone();
        Names::computed(&parts, move |state, style| {
            let [p, q] = pairs[state as usize];
            let left = if extends { first.name(p, style) } else { first.part(p, style) };
            format!("{left}, {}", second.part(q, style))
        })
    }

    /// Names in which the state `2q + 1` is `q` entered by an empty label, and `2q` is `q` otherwise.
    #[must_use]
    pub fn marked(self) -> Names {
        Names::computed([&self.clone()], move |state, style| {
            let mark = if state % 2 == 1 { "" } else { "!" };
            format!("{}, {mark}{}", self.part(state / 2, style), style.pick("\\e", "ε", "ε"))
        })
    }

    /// The same names, where the state `post` is the outside of `count` operands.
    #[must_use]
    pub fn with_post(&self, post: StateId, count: usize) -> Names {
        let names = self.clone();
        Names::computed([self], move |state, style| {
            if state == post { vec!["post"; count].join(", ") } else { names.name(state, style) }
        })
    }

    /// The names of the states `origins`.
    #[must_use]
    pub fn of_states(self, origins: Vec<StateId>) -> Names {
        Names::computed([&self.clone()], move |state, style| {
            self.name(origins[state as usize], style)
        })
    }

    /// Whether states have no names of their own.
    pub fn is_numbers(&self) -> bool {
        matches!(self, Names::Numbers)
    }

    fn depth(&self) -> usize {
        match self {
            Names::Numbers | Names::Given(_) => 0,
            Names::Classes(_, origin) => origin.depth(),
            Names::Computed(_, depth) => *depth,
        }
    }

    /// The name of `state`.
    pub fn name(&self, state: StateId, style: Style) -> String {
        match self {
            Names::Numbers => state.to_string(),
            Names::Given(names) => names[state as usize].clone(),
            Names::Classes(classes, origin) => classes
                .get(state)
                .iter()
                .map(|&member| origin.part(member, style))
                .collect::<Vec<_>>()
                .join(", "),
            Names::Computed(name, _) => name(state, style),
        }
    }

    /// The name of `state` inside a list: between parentheses if it is a list itself.
    pub fn part(&self, state: StateId, style: Style) -> String {
        let name = self.name(state, style);
        if name.contains(", ") { format!("({name})") } else { name }
    }

    /// The names after each state `p` goes to the class `class_of[p]`, or away for
    /// [`super::NONE`]. Classes of classes flatten into one list of the first states.
    pub fn merged(&self, class_of: &[u32], count: usize, control: &Control) -> Result<Names> {
        let kept = || class_of.iter().copied().zip(0..).filter(|(class, _)| *class != super::NONE);
        let Names::Classes(earlier, origin) = self else {
            return Ok(Names::Classes(
                Arc::new(Groups::new(count, kept, control)?),
                Arc::new(self.clone()),
            ));
        };
        let members = || {
            kept().flat_map(|(class, state)| {
                earlier.get(state).iter().map(move |&first| (class, first))
            })
        };
        let mut classes = Groups::new(count, members, control)?;
        for ends in classes.starts.windows(2) {
            classes.items[ends[0] as usize..ends[1] as usize].sort_unstable();
        }
        Ok(Names::Classes(Arc::new(classes), origin.clone()))
    }

    /// The names after states are renumbered or dropped. Bare numbers follow the new numbering.
    pub fn renumbered(&self, new_number: &[u32], count: usize, control: &Control) -> Result<Names> {
        if self.is_numbers() {
            return Ok(Names::Numbers);
        }
        let mut old_number = vec![0; count];
        for (&new, old) in new_number.iter().zip(0..).filter(|(new, _)| **new != super::NONE) {
            old_number[new as usize] = old;
        }
        match self {
            Names::Given(names) => Ok(Names::Given(
                old_number.iter().map(|&old| names[old as usize].clone()).collect(),
            )),
            Names::Classes(..) => self.merged(new_number, count, control),
            _ => Ok(self.clone().of_states(old_number)),
        }
    }
}

impl fmt::Debug for Names {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if self.is_numbers() { "Numbers" } else { "Named" })
    }
}
