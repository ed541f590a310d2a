//! A partition of the states, as it is given and returned.

use crate::automaton::{NONE, StateId};
use crate::bail;
use crate::collections::Groups;
use crate::control::Control;
use crate::error::Result;

/// Classes are numbered in the order of their least states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Classes {
    /// The class of each state.
    pub class_of: Vec<u32>,
    /// The number of classes.
    pub count: usize,
}

impl Classes {
    /// From a key below `bound` for each state.
    pub(super) fn from_keys(keys: impl Iterator<Item = u32>, bound: usize) -> Classes {
        let mut class_of_key = vec![NONE; bound];
        let mut count = 0;
        let class = |key: u32| {
            if class_of_key[key as usize] == NONE {
                class_of_key[key as usize] = count as u32;
                count += 1;
            }
            class_of_key[key as usize]
        };
        let class_of = keys.map(class).collect();
        Classes { class_of, count }
    }

    /// From lists that must hold each of the `states` once.
    pub fn from_lists(lists: &[Vec<usize>], states: usize) -> Result<Classes> {
        let mut keys = vec![NONE; states];
        for (list, key) in lists.iter().zip(0..) {
            for &state in list {
                if state >= states {
                    bail!("the partition names state {state}, but there are only {states} states");
                }
                if keys[state] != NONE {
                    bail!("the partition names state {state} twice");
                }
                keys[state] = key;
            }
        }
        if let Some(missing) = keys.iter().position(|&key| key == NONE) {
            bail!("the partition leaves out state {missing}");
        }
        Ok(Classes::from_keys(keys.into_iter(), lists.len()))
    }

    /// The states of each class, in order.
    pub fn members(&self, control: &Control) -> Result<Groups<StateId>> {
        Groups::new(self.count, || self.class_of.iter().copied().zip(0..), control)
    }

    /// The least state of each class, in the order of the classes.
    pub(super) fn representatives(&self) -> impl Iterator<Item = StateId> {
        let mut next_class = 0;
        (0..self.class_of.len() as StateId).filter(move |&state| {
            let is_first = self.class_of[state as usize] == next_class;
            next_class += u32::from(is_first);
            is_first
        })
    }
}
