//! Whether two paths spell the same words, where tapes move at their own pace or labels are empty.
//!
//! Two such paths part somewhere. From there on, a state of the search is a state of each, and what
//! each has read that the other has not. The one that is behind moves next, so the search ends if
//! those delays are bounded. It cannot always end: the question is undecidable (Griffiths, 1968).

use crate::algorithms::search::{Discovered, StateTable};
use crate::automaton::{Automaton, NONE, StateId};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Letter};

/// The search gives up at this many states, plus the second for each transition, or at a delay of
/// the third. Estimates of a tenth of a second's work; they decide between an answer and none.
const SPARE_STATES: usize = 100_000;
const STATES_PER_TRANSITION: usize = 8;
const LONGEST_DELAY: usize = 64;

/// Where a path is once it has ended.
const EXIT: StateId = NONE;

/// Two paths that have parted.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Rivals {
    states: [StateId; 2],
    /// For each tape, what each path is ahead by. One of the two is empty.
    leads: Vec<[Vec<Letter>; 2]>,
}

impl Rivals {
    /// After path `side` has read `label`, unless that contradicts what the other has read.
    fn after(&self, side: usize, (label, target): (&Label, StateId)) -> Option<Rivals> {
        let mut next = self.clone();
        next.states[side] = target;
        for (tape, leads) in next.leads.iter_mut().enumerate() {
            for symbol in label.tape(tape) {
                if leads[1 - side].is_empty() {
                    leads[side].push(symbol.clone());
                } else if leads[1 - side].remove(0) != *symbol {
                    return None;
                }
            }
        }
        Some(next)
    }

    /// The path that must move for the two to end together; `None` if they have.
    fn side_to_move(&self) -> Option<usize> {
        let lead =
            self.leads.iter().flat_map(|leads| leads.iter().position(|x| !x.is_empty())).next();
        lead.map(|ahead| 1 - ahead).or_else(|| self.states.iter().position(|&state| state != EXIT))
    }
}

/// How many pairs of paths are worth a look.
pub(super) fn search_budget(automaton: &Automaton) -> usize {
    SPARE_STATES + STATES_PER_TRANSITION * automaton.arcs().len()
}

/// The answer for a trim automaton, or `None` if the search gave up.
pub fn has_two_paths(automaton: &Automaton, control: &Control) -> Result<Option<bool>> {
    let empty = Label::empty();
    let steps = |state: StateId| -> Vec<(&Label, StateId)> {
        if state == EXIT {
            return Vec::new();
        }
        let arcs = automaton.out(state).iter().map(|arc| (automaton.label(arc.label), arc.target));
        arcs.chain(automaton.is_final(state).then_some((&empty, EXIT))).collect()
    };
    let budget = search_budget(automaton);
    let together = Rivals {
        states: [EXIT; 2],
        leads: vec![Default::default(); automaton.labelset().tapes.len()],
    };

    let mut table = StateTable::default();
    let entries = Vec::from_iter(automaton.initial_states().iter().map(|&state| (&empty, state)));
    for choices in automaton.states().map(steps).chain([entries]) {
        for (index, &first) in choices.iter().enumerate() {
            control.tick(32 * index)?;
            for &second in &choices[..index] {
                if let Some(rivals) = together.after(0, first).and_then(|x| x.after(1, second)) {
                    table.number(rivals);
                }
            }
            if table.state_count() > budget {
                return Ok(None);
            }
        }
    }
    let mut is_complete = true;
    while let Some((_, rivals)) = table.next_to_expand() {
        let Some(side) = rivals.side_to_move() else { return Ok(Some(true)) };
        if table.state_count() > budget
            || rivals.leads.iter().flatten().any(|x| x.len() > LONGEST_DELAY)
        {
            is_complete = false;
            continue;
        }
        for step in steps(rivals.states[side]) {
            control.tick(32)?;
            if let Some(next) = rivals.after(side, step) {
                table.number(next);
            }
        }
    }
    Ok(is_complete.then_some(false))
}
