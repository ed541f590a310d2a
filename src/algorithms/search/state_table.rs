//! The states of a breadth-first search or construction, each of which stands for a key: a state of
//! an operand, a set of them, a state with a delay. The table numbers keys as they are met, hands
//! each out once to be expanded, and can spell the word that first reached one.

use std::hash::Hash;

use super::{Discovered, expand_all};
use crate::automaton::{Builder, Graph, LabelId, StateId, WeightId};
use crate::collections::{Interner, SearchTree};
use crate::control::Control;
use crate::error::Result;
use crate::failure;
use crate::label::Label;

/// The state and the label by which a state was first reached; `None` for a start.
pub type Origin = Option<(StateId, LabelId)>;

/// Distinct keys, numbered from 0.
pub struct StateTable<Key> {
    keys: Interner<Key>,
    /// Empty, unless every state is entered by [`StateTable::reach`].
    parents: SearchTree<LabelId>,
    expanded: usize,
}

impl<Key> Default for StateTable<Key> {
    fn default() -> Self {
        StateTable { keys: Interner::default(), parents: SearchTree::default(), expanded: 0 }
    }
}

impl<Key: Hash + Eq> Discovered for StateTable<Key> {
    fn state_count(&self) -> usize {
        self.keys.values().len()
    }
}

impl<Key: Clone + Hash + Eq> StateTable<Key> {
    /// The state of `key`, which joins the work list if it is new.
    #[inline]
    pub fn number(&mut self, key: Key) -> StateId {
        self.keys.intern(key)
    }

    /// [`StateTable::number`], for a search that may have to spell a witness. Such a search must number all its
    /// states this way.
    pub fn reach(&mut self, key: Key, origin: Origin) -> StateId {
        let state = self.number(key);
        if state as usize == self.parents.node_count() {
            self.parents.push(origin);
        }
        state
    }

    /// The key of each state.
    pub fn keys(&self) -> &[Key] {
        self.keys.values()
    }

    /// The key of each state, without the index.
    pub fn into_keys(self) -> Vec<Key> {
        self.keys.into_values()
    }

    /// Takes the oldest state off the work list.
    pub fn next_to_expand(&mut self) -> Option<(StateId, Key)> {
        let key = self.keys().get(self.expanded)?.clone();
        self.expanded += 1;
        Some((self.expanded as StateId - 1, key))
    }

    /// The word that first reached `state`, which is a shortest one.
    pub fn word_to(&self, state: StateId, labels: &[Label]) -> Label {
        spell(&self.parents.path_to(state), labels)
    }

    /// Runs [`expand_all`]. `expand` gets this table, a state, its key and the builder.
    pub fn build<'c>(
        &mut self,
        builder: &mut Builder<'c>,
        mut expand: impl FnMut(&mut Self, StateId, Key, &mut Builder<'c>) -> Result<WeightId>,
    ) -> Result<()> {
        expand_all(self, builder, |table, state, builder| {
            let key = table.keys()[state as usize].clone();
            expand(table, state, key, builder)
        })
    }
}

/// The word of a `path` of indices in `labels`.
pub fn spell(path: &[LabelId], labels: &[Label]) -> Label {
    path.iter().flat_map(|label| labels[label.index()].0.iter().cloned()).collect()
}

/// The word of a shortest path from `start`, which must be coaccessible, to a final state.
pub fn word_to_exit(graph: &Graph, start: StateId, control: &Control) -> Result<Label> {
    let mut table = StateTable::default();
    table.reach(start, None);
    while let Some((node, state)) = table.next_to_expand() {
        if graph.is_final(state) {
            return Ok(table.word_to(node, graph.labels()));
        }
        control.tick(4 * graph.out(state).len())?;
        for arc in graph.out(state) {
            table.reach(arc.target, Some((node, arc.label)));
        }
    }
    Err(failure!(
        Internal,
        "internal error, please report it: state {start} leads to no final state"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::label::{Context, Letter};
    use crate::limits::{Limit, Limits};

    /// From 1, the letter a adds one and b doubles, modulo 11.
    fn successors(residue: u32) -> [(LabelId, u32); 2] {
        [(LabelId(0), (residue + 1) % 11), (LabelId(1), 2 * residue % 11)]
    }

    #[test]
    fn the_word_to_a_state_is_the_first_in_shortlex_order() {
        let mut table = StateTable::default();
        table.reach(1, None);
        while let Some((state, residue)) = table.next_to_expand() {
            for (label, next) in successors(residue) {
                table.reach(next, Some((state, label)));
            }
        }
        assert_eq!(table.keys(), [1, 2, 3, 4, 6, 5, 8, 7, 10, 9, 0]);
        let labels = ['a', 'b'].map(|letter| Label::from(Letter::Char(letter)));
        assert_eq!(table.word_to(8, &labels), "abab".chars().map(Letter::Char).collect());
        assert_eq!(table.word_to(0, &labels), Label::empty());
    }

    #[test]
    fn building_expands_each_state_once_and_within_the_limit() -> Result<()> {
        let context = Context::parse("lal(ab), b")?;
        let build = |limit| {
            let control = Control::new(Limits::default().with(Limit::States, limit), 1, None);
            let Context { labelset, weightset } = context.clone();
            let mut builder = Builder::new(weightset, labelset, &control);
            for letter in ['a', 'b'] {
                builder.label(&Letter::Char(letter).into());
            }
            let mut table = StateTable::default();
            table.number(1);
            table.build(&mut builder, |table, state, residue, builder| {
                for (label, next) in successors(residue) {
                    builder.link(state, label, WeightId::ONE, table.number(next))?;
                }
                Ok(if residue == 0 { WeightId::ONE } else { WeightId::ZERO })
            })?;
            builder.finish()
        };
        let automaton = build(11)?;
        assert_eq!((automaton.state_count(), automaton.arcs().len()), (11, 22));
        assert_eq!(Vec::from_iter(automaton.final_states()), [10]);
        assert_eq!(build(10).unwrap_err().kind(), crate::error::ErrorKind::Limit);
        Ok(())
    }
}
