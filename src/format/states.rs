//! The states that a file names, and the numbers that they get.
//!
//! States are numbered as they appear, or by value if the format says so and all names are
//! numerals. Names that differ from the numbers are kept.

use super::Listing;
use crate::automaton::{NONE, Names, StateId};
use crate::collections::{Interner, order_by};
use crate::control::Control;
use crate::error::Result;

pub(super) struct StateTable {
    /// The provisional number of each numeral below `bound`.
    by_numeral: Vec<StateId>,
    bound: usize,
    other_names: Interner<String>,
    by_other_name: Vec<StateId>,
    /// For each provisional number, its numeral or the id of its other name.
    keys: Vec<Result<u32, u32>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    Appearance,
    Value,
}

pub(super) fn is_numeral(name: &str) -> bool {
    !name.is_empty()
        && name.bytes().all(|byte| byte.is_ascii_digit())
        && (name == "0" || !name.starts_with('0'))
}

impl StateTable {
    /// A text of `length` bytes cannot use up more numerals than that: larger ones are just names.
    pub fn new(length: usize) -> Self {
        let bound = length.min(NONE as usize);
        StateTable {
            by_numeral: Vec::new(),
            bound,
            other_names: Interner::default(),
            by_other_name: Vec::new(),
            keys: Vec::new(),
        }
    }

    /// The provisional number of the state called `name`.
    #[inline]
    pub fn get(&mut self, name: &str) -> StateId {
        let (slots, index, key) = match name.parse::<u32>() {
            Ok(numeral) if (numeral as usize) < self.bound && is_numeral(name) => {
                (&mut self.by_numeral, numeral, Ok(numeral))
            }
            _ => {
                let id = self.other_names.intern_text(name);
                (&mut self.by_other_name, id, Err(id))
            }
        };
        if slots.len() <= index as usize {
            slots.resize(index as usize + 1, NONE);
        }
        if slots[index as usize] == NONE {
            slots[index as usize] = self.keys.len() as StateId;
            self.keys.push(key);
        }
        slots[index as usize]
    }

    /// Gives the states of `listing` their final numbers and names. Returns those numbers.
    pub fn finish(
        self,
        listing: &mut Listing,
        order: Order,
        control: &Control,
    ) -> Result<Vec<StateId>> {
        let count = self.keys.len();
        let others = self.other_names.values();
        let order: Vec<StateId> =
            if order == Order::Value && others.iter().all(|name| is_numeral(name)) {
                let large = in_shortlex_order(others);
                self.by_numeral
                    .iter()
                    .copied()
                    .filter(|&state| state != NONE)
                    .chain(large.iter().map(|&id| self.by_other_name[id]))
                    .collect()
            } else {
                (0..count as StateId).collect()
            };
        let mut number = vec![0; count];
        for (&state, rank) in order.iter().zip(0..) {
            number[state as usize] = rank;
        }
        listing.renumber(&|state| number[state as usize], control)?;
        listing.state_count = count;
        let name = |state: &StateId| {
            self.keys[*state as usize]
                .map_or_else(|id| others[id as usize].clone(), |numeral| numeral.to_string())
        };
        if order.iter().zip(0..).any(|(state, rank)| {
            self.keys[*state as usize] != Ok(rank) && name(state) != rank.to_string()
        }) {
            listing.names = Names::Given(order.iter().map(name).collect());
        }
        Ok(number)
    }
}

impl Listing<'_> {
    fn renumber(&mut self, number: &impl Fn(StateId) -> StateId, control: &Control) -> Result<()> {
        for arrows in self.arrows.chunks_mut(1024) {
            control.tick(arrows.len())?;
            for arrow in arrows {
                arrow.source = number(arrow.source);
                arrow.target = number(arrow.target);
            }
        }
        for end in self.initial.iter_mut().chain(&mut self.finals) {
            end.0 = number(end.0);
        }
        Ok(())
    }

    /// If every state is named `prefix` and a numeral, numbers them in the order of those.
    pub(super) fn number_by_names(&mut self, prefix: &str, control: &Control) -> Result<()> {
        let Names::Given(names) = self.names.clone() else { return Ok(()) };
        if names.iter().all(|name| name.strip_prefix(prefix).is_some_and(is_numeral)) {
            let order = in_shortlex_order(&names);
            let mut numbers = vec![0; names.len()];
            for (&state, rank) in order.iter().zip(0..) {
                numbers[state] = rank;
            }
            self.renumber(&|state| numbers[state as usize], control)?;
            self.names = Names::Given(order.iter().map(|&state| names[state].clone()).collect());
        }
        Ok(())
    }

    /// For a file whose states are numbers: renumbers without holes those in use and the `others`.
    pub(super) fn close_gaps(&mut self, others: &[StateId], control: &Control) -> Result<()> {
        let ends = || {
            self.initial.iter().chain(&self.finals).map(|end| end.0).chain(others.iter().copied())
        };
        let used =
            || self.arrows.iter().flat_map(|arrow| [arrow.source, arrow.target]).chain(ends());
        let count = used().max().map_or(0, |last| last as usize + 1);
        let mut numbers: Vec<StateId> = if count <= 8 * (2 * self.arrows.len() + ends().count()) {
            let mut is_used = vec![false; count];
            for state in used() {
                is_used[state as usize] = true;
            }
            (0..count as StateId).filter(|&state| is_used[state as usize]).collect()
        } else {
            used().collect()
        };
        numbers.sort_unstable();
        numbers.dedup();
        self.state_count = numbers.len();
        if numbers.len() < count {
            self.renumber(
                &|state| numbers.partition_point(|&known| known < state) as StateId,
                control,
            )?;
            self.names = Names::Given(numbers.iter().map(StateId::to_string).collect());
        }
        Ok(())
    }
}

/// The places of `names`, which for numerals is the order of their values.
fn in_shortlex_order(names: &[String]) -> Vec<usize> {
    let key = |place: usize| (names[place].len(), &names[place]);
    order_by(names.len(), &|a, b| key(a).cmp(&key(b)))
}
