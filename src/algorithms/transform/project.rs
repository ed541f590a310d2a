//! Keeping and reordering tapes. Transitions that become parallel add up. Cost: linear.

use crate::automaton::Automaton;
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Labelset, Letter};

pub fn project(automaton: &Automaton, tapes: &[usize], control: &Control) -> Result<Automaton> {
    let all = &automaton.labelset().tapes;
    if tapes.is_empty() {
        bail!("name at least one tape to keep: they are numbered from 0 to {}", all.len() - 1);
    }
    if let Some(tape) = tapes.iter().find(|&&tape| tape >= all.len()) {
        bail!("there is no tape {tape}: they are numbered from 0 to {}", all.len() - 1);
    }
    let labelset = Labelset {
        kind: automaton.labelset().kind,
        tapes: tapes.iter().map(|&tape| all[tape].clone()).collect(),
    };
    let keep = |letter: &Letter| {
        Letter::tuple(tapes.iter().map(|&tape| letter.tapes()[tape].clone()).collect())
    };
    automaton.map_labels(labelset, &|label| label.0.iter().map(keep).collect(), control)
}
