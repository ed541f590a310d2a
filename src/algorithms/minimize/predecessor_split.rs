//! The Predecessor Class Split algorithm: each class from a queue splits the classes of its
//! predecessors, and every part of a split class joins the queue. The partition is thus stable for
//! each class that is not in the queue. Cost: O(n (m + n)).

use std::collections::VecDeque;

use super::partition::{Observer, Partition};
use super::signature::splitter;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;

pub(super) fn predecessor_split(
    automaton: &Automaton,
    observe: Observer,
    control: &Control,
) -> Result<Partition> {
    let mut partition = Partition::by_final_weight(automaton, control)?;
    let mut splitter = splitter(automaton, None, control)?;
    let mut queue = VecDeque::from_iter(0..partition.block_count() as u32);
    let mut is_queued = vec![true; queue.len()];
    observe(&partition)?;
    while let Some(block) = queue.pop_front() {
        is_queued[block as usize] = false;
        splitter.split_by(block, &mut partition, &mut |parent, child| {
            if !is_queued[parent as usize] {
                is_queued[parent as usize] = true;
                queue.push_back(parent);
            }
            is_queued.push(true);
            queue.push_back(child);
        })?;
        observe(&partition)?;
    }
    Ok(partition)
}
