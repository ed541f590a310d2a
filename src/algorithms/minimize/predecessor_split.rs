//! The Predecessor Class Split algorithm: each class from a queue splits the classes of its
//! predecessors, and every part of a split class joins the queue. Cost: O(n (m + n)).

use std::collections::VecDeque;

use super::partition::{Observer, Partition};
use super::signature::splitter;
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;

pub(super) fn refine(
    automaton: &Automaton,
    observe: Observer,
    control: &Control,
) -> Result<Partition> {
    let mut partition = Partition::by_final_weight(automaton, control)?;
    let mut splitter = splitter(automaton, None, control)?;
    let mut queue: VecDeque<u32> = (0..partition.block_count() as u32).collect();
    let mut is_queued = vec![true; queue.len()];
    observe(&partition)?;
    while let Some(block) = queue.pop_front() {
        is_queued[block as usize] = false;
        splitter.split_by(block, &mut partition, &mut |parent, child| {
            if !std::mem::replace(&mut is_queued[parent as usize], true) {
                queue.push_back(parent);
            }
            is_queued.push(true);
            queue.push_back(child);
        })?;
        observe(&partition)?;
    }
    Ok(partition)
}
