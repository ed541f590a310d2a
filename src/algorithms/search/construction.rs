//! A construction, and the loop that carries it out whole.

use crate::automaton::{Automaton, Builder, Names, StateId, WeightId};
use crate::error::Result;

/// How an automaton is found. States are numbered as they are met.
pub trait Construction: Send {
    /// How many states have been met.
    fn state_count(&self) -> usize;

    /// Gives `builder` the transitions that leave `state`, and returns its final weight. After an
    /// error it may be asked for the same state again.
    fn expand(&mut self, state: StateId, builder: &mut Builder) -> Result<WeightId>;

    /// The names of the states met. With `is_last`, the construction is not used again.
    fn names(&mut self, is_last: bool) -> Names;
}

/// What [`Construction::names`] keeps of a table, which is copied only if it is still needed.
pub fn taken<T: Clone + Default>(table: &mut T, is_last: bool) -> T {
    if is_last { std::mem::take(table) } else { table.clone() }
}

/// A construction, with a builder that holds its initial weights.
pub struct Plan<'c> {
    pub construction: Box<dyn Construction>,
    pub builder: Builder<'c>,
}

impl<'c> Plan<'c> {
    pub fn new(construction: impl Construction + 'static, builder: Builder<'c>) -> Plan<'c> {
        Plan { construction: Box::new(construction), builder }
    }

    pub fn build(self) -> Result<Automaton> {
        let Plan { mut construction, mut builder } = self;
        let mut state = 0;
        while (state as usize) < construction.state_count() {
            builder.control.tick(8)?;
            let exit = construction.expand(state, &mut builder)?;
            builder.grow_to(construction.state_count())?;
            builder.link_final(state, exit)?;
            state += 1;
            builder.control.report(state as usize);
        }
        let names = construction.names(true);
        drop(construction);
        Ok(builder.finish()?.with_names(names))
    }
}
