//! The Domain Split algorithm, which extends Moore's: round after round, each class is split by
//! the global signatures of its own states, until a round splits none. Cost: O(n (m + n)).

use super::partition::{Observer, Partition};
use super::signature::{Signature, global_signature};
use crate::automaton::Automaton;
use crate::collections::Lists;
use crate::control::Control;
use crate::error::Result;

pub(super) fn domain_split(
    automaton: &Automaton,
    observe: Observer,
    control: &Control,
) -> Result<Partition> {
    let mut partition = Partition::by_final_weight(automaton, control)?;
    let mut signature = Signature::new();
    loop {
        observe(&partition)?;
        let blocks_before = partition.block_count();
        for block in 0..blocks_before as u32 {
            if partition.members(block).len() == 1 {
                continue;
            }
            let mut signatures = Lists::default();
            for state in partition.members(block).to_vec() {
                control.tick(4 * automaton.out(state).len())?;
                global_signature(
                    automaton,
                    state,
                    &|target| partition.block_of(target),
                    &mut signature,
                );
                signatures.push(&signature)?;
                partition.mark(state);
            }
            partition.split(|ticket| signatures.get(ticket as u32), control)?;
        }
        if partition.block_count() == blocks_before {
            return Ok(partition);
        }
    }
}
