//! The states that a file names, and the numbers that they get.
//!
//! States are numbered as they appear, or by value if the format says so and all names are
//! numerals. Names that differ from the numbers are kept.

use super::Listing;
use crate::automaton::{NONE, Names, StateId};
use crate::control::Control;
use crate::error::Result;
use crate::interner::Interner;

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
                let id = self
                    .other_names
                    .find(name)
                    .unwrap_or_else(|| self.other_names.intern(name.to_owned()));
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
        let (count, others) = (self.keys.len(), self.other_names.values());
        let order: Vec<StateId> =
            if order == Order::Value && others.iter().all(|name| is_numeral(name)) {
                let mut large: Vec<usize> = (0..others.len()).collect();
                large.sort_by_key(|&id| (others[id].len(), &others[id]));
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
        order.iter().zip(0..).for_each(|(&state, rank)| number[state as usize] = rank);
        for arrows in listing.arrows.chunks_mut(1024) {
            control.tick(arrows.len())?;
            arrows.iter_mut().for_each(|arrow| {
                (arrow.source, arrow.target) =
                    (number[arrow.source as usize], number[arrow.target as usize])
            });
        }
        listing
            .initial
            .iter_mut()
            .chain(&mut listing.finals)
            .for_each(|(state, _)| *state = number[*state as usize]);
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
