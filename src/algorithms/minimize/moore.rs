//! Moore's rounds as textbooks have them: round k tells apart the states that differ on a word of at most k
//! letters, and a missing transition goes to a sink. Cost: O(m) for each round.

use super::Classes;
use crate::automaton::{Automaton, LabelId};
use crate::collections::{Interner, ListInterner};
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;

/// The partition after each round, until none changes. Requires a deterministic Boolean automaton.
pub(super) fn moore_rounds(automaton: &Automaton, control: &Control) -> Result<Vec<Classes>> {
    let sink = automaton.state_count();
    let mut finalities = Interner::default();
    let is_final = automaton.states().map(|state| automaton.is_final(state)).chain([false]);
    let mut class_of = Vec::from_iter(is_final.map(|is_final| finalities.intern(is_final)));
    let mut rounds = Vec::<Classes>::new();
    let mut signature = Vec::new();
    loop {
        // In Python, a state takes about 64 bytes in each round.
        control.check(Limit::MatrixEntries, 16 * (rounds.len() + 1) * sink)?;
        control.tick(sink + automaton.arcs().len())?;
        let count = class_of[..sink].iter().max().map_or(0, |&last| last as usize + 1);
        rounds.push(Classes { class_of: class_of[..sink].to_vec(), count });
        let mut signatures = ListInterner::default();
        let mut refined = Vec::new();
        for state in 0..=sink {
            let arcs = if state == sink { &[] } else { automaton.out(state as u32) };
            let moves = arcs.iter().map(|arc| (arc.label, class_of[arc.target as usize]));
            signature.clear();
            signature.push((LabelId(0), class_of[state]));
            signature.extend(moves.filter(|&(_, class)| class != class_of[sink]));
            refined.push(signatures.intern(&signature)?);
        }
        if refined == class_of {
            // The last rounds may only have set the sink apart.
            rounds.truncate(1 + rounds.partition_point(|round| round.count < count));
            return Ok(rounds);
        }
        class_of = refined;
    }
}
