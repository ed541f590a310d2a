//! The loop that every construction runs: expand each state, in the order in which it was met.
//!
//! States are numbered as they are met, so the work list is implicit: it is the states from the
//! next one to expand up to the last one met. The order is breadth first.

use crate::automaton::{Automaton, Builder, Names, StateId, WeightId};
use crate::collections::ListInterner;
use crate::error::Result;
use crate::label::Labelset;

/// A table of the states met so far, which grows while they are expanded.
pub trait Discovered {
    /// How many states have been met.
    fn state_count(&self) -> usize;
}

impl<T: Clone> Discovered for ListInterner<T> {
    fn state_count(&self) -> usize {
        self.lists.len()
    }
}

/// Calls `expand` on each state of `table`, those that it adds included. `expand` gives `builder`
/// the transitions that leave the state, and returns its final weight.
#[inline]
pub fn expand_all<'c, T: Discovered + ?Sized>(
    table: &mut T,
    builder: &mut Builder<'c>,
    mut expand: impl FnMut(&mut T, StateId, &mut Builder<'c>) -> Result<WeightId>,
) -> Result<()> {
    let mut state = 0;
    while (state as usize) < table.state_count() {
        builder.grow_to(table.state_count())?;
        builder.control.tick(8)?;
        let final_weight = expand(table, state, builder)?;
        builder.link_final(state, final_weight)?;
        state += 1;
        builder.control.report(state as usize);
    }
    Ok(())
}

/// A rule for the successors of a state, which owns its operands. [`Plan::build`] runs it to the
/// end, and a [`super::Lazy`] automaton runs it on the states that are asked for.
pub trait Construction: Discovered + Send {
    /// Gives `builder` the transitions that leave `state`, and returns its final weight. After an
    /// error it may be asked for the same state again.
    fn expand(&mut self, state: StateId, builder: &mut Builder) -> Result<WeightId>;

    /// The longest chain of lazy automata that it reads from.
    fn depth(&self) -> usize {
        0
    }

    /// The labels that it may come to use, given that `so_far` holds those used until now. A construction that
    /// widens the labelset of its builder as it goes must say here how far.
    fn widest_labelset(&self, so_far: &Labelset) -> Labelset {
        so_far.clone()
    }

    /// The names of the states met. With `is_last`, the construction is not used again.
    fn names(&mut self, is_last: bool) -> Names;
}

/// What [`Construction::names`] keeps of a table, which is copied only if it is still needed.
pub fn take_or_clone<T: Clone + Default>(table: &mut T, is_last: bool) -> T {
    if is_last { std::mem::take(table) } else { table.clone() }
}

/// A construction that has not started.
pub struct Plan<'c> {
    /// The rule, which has met the initial states.
    pub construction: Box<dyn Construction>,
    /// The context and the initial weights.
    pub builder: Builder<'c>,
}

impl<'c> Plan<'c> {
    /// `builder` must hold the initial weights of `construction`.
    pub fn new(construction: impl Construction + 'static, builder: Builder<'c>) -> Plan<'c> {
        Plan { construction: Box::new(construction), builder }
    }

    /// The whole automaton.
    pub fn build(self) -> Result<Automaton> {
        let Plan { mut construction, mut builder } = self;
        let expand = |rule: &mut (dyn Construction + 'static), state, builder: &mut Builder| {
            rule.expand(state, builder)
        };
        if let Err(error) = expand_all(&mut *construction, &mut builder, expand) {
            builder.control.discard(construction);
            return Err(error);
        }
        let names = construction.names(true);
        // Its tables go before the builder makes its own, which lowers the peak of memory.
        drop(construction);
        Ok(builder.finish()?.with_names(names))
    }
}
