//! Which states lie how far from a final one, found for one length of words after another.
//!
//! A state at the distance d from the start, with a path of length k to a final state, first serves the
//! words of length d + k. So that pair is found only when their turn comes, and a long first word
//! costs one pass over the automaton.

use std::collections::{BTreeMap, VecDeque};

use crate::automaton::{Automaton, NONE, StateId};
use crate::collections::{Groups, Lists};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;

/// Those pairs, for the lengths so far.
pub(super) struct Endings {
    incoming: Groups<(StateId, u32)>,
    from_start: Vec<u32>,
    /// List t has, in order, the states with such a path where d + k = t.
    by_total: Lists<StateId>,
    waiting: BTreeMap<usize, Vec<StateId>>,
    /// For each state, one more than the last total that has it.
    last_seen: Vec<usize>,
}

impl Endings {
    pub fn new(automaton: &Automaton, control: &Control) -> Result<Self> {
        let mut from_start = vec![NONE; automaton.state_count()];
        let mut queue = VecDeque::from_iter(automaton.initial_states().iter().copied());
        for &state in &queue {
            from_start[state as usize] = 0;
        }
        let mut waiting = BTreeMap::<usize, Vec<StateId>>::new();
        while let Some(state) = queue.pop_front() {
            let distance = from_start[state as usize];
            control.tick(2 * automaton.out(state).len())?;
            if automaton.is_final(state) {
                waiting.entry(distance as usize).or_default().push(state);
            }
            for arc in automaton.out(state) {
                if from_start[arc.target as usize] == NONE {
                    from_start[arc.target as usize] = distance + 1;
                    queue.push_back(arc.target);
                }
            }
        }
        let incoming = automaton.incoming(control)?;
        let last_seen = vec![0; automaton.state_count()];
        Ok(Endings { incoming, from_start, by_total: Lists::default(), waiting, last_seen })
    }

    /// Finds what the next length of words needs. Returns whether there is such a length.
    pub fn advance(&mut self, control: &Control) -> Result<bool> {
        if self.waiting.is_empty() {
            return Ok(false);
        }
        let total = self.by_total.len();
        let mut pending = self.waiting.remove(&total).unwrap_or_default();
        let mut states = Vec::new();
        while let Some(state) = pending.pop() {
            if std::mem::replace(&mut self.last_seen[state as usize], total + 1) > total {
                continue;
            }
            states.push(state);
            control.tick(4 * self.incoming.get(state).len())?;
            for &(source, _) in self.incoming.get(state) {
                let distance = self.from_start[source as usize];
                match distance.checked_add(1).map(|x| x - self.from_start[state as usize]) {
                    None => {}
                    Some(0) => pending.push(source),
                    Some(detour) => {
                        self.waiting.entry(total + detour as usize).or_default().push(source)
                    }
                }
            }
        }
        states.sort_unstable();
        self.by_total.push(&states)?;
        control.check(Limit::MatrixEntries, self.by_total.item_count())?;
        Ok(true)
    }

    /// Whether `state`, which a prefix of the current length reaches, ends in exactly so many letters.
    pub fn has(&self, state: StateId, letters_left: usize) -> bool {
        let total = self.from_start[state as usize] + letters_left as u32;
        self.by_total.get(total).binary_search(&state).is_ok()
    }
}
