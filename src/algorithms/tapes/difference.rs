//! A relation without the tuples of a finite one. A state follows each tape in the prefix tree of the words
//! that the finite relation has there, until one leaves its tree. Cost: linear in the result, after listing.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::algorithms::decide::is_finite;
use crate::algorithms::search::StateTable;
use crate::algorithms::words::shortest;
use crate::automaton::{Automaton, Builder, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::refuse;

/// The series of `left` on the tuples to which `right` gives the weight zero.
pub fn without_finite_relation(
    left: &Automaton,
    right: &Automaton,
    control: &Control,
) -> Result<Automaton> {
    if !is_finite(right, control)? {
        refuse!(
            "a difference needs one tape, or tapes that all hold letters, as in lat<lal, lal>, or a second operand \
             with finitely many tuples: that of two transducers need not be a transducer"
        );
    }
    let tapes = left.labelset().tapes.len();
    let tuples = shortest(right, usize::MAX, usize::MAX, control)?;
    // The root of each tree has the number of its tape.
    let roots = Vec::from_iter(0..tapes as u32);
    let mut children = FxHashMap::default();
    let mut removed = FxHashSet::default();
    for tuple in tuples.0.keys() {
        control.tick(8 * tuple.len())?;
        let leaf = |&root: &u32| {
            tuple.tape(root as usize).fold(root, |node, letter| {
                let new = (tapes + children.len()) as u32;
                *children.entry((node, letter)).or_insert(new)
            })
        };
        removed.insert(Vec::from_iter(roots.iter().map(leaf)));
    }

    let mut builder = Builder::like(left, control);
    let mut table = StateTable::default();
    for (state, weight) in left.initial() {
        builder.add_initial(table.number((*state, Some(roots.clone()))), weight.clone());
    }
    table.build(&mut builder, |table, source, (state, nodes), builder| {
        for arc in left.out(state) {
            let label = left.label(arc.label);
            let descend = |(tape, &node): (usize, &u32)| {
                label
                    .tape(tape)
                    .try_fold(node, |node, letter| children.get(&(node, letter)).copied())
            };
            let next =
                nodes.as_ref().and_then(|nodes| nodes.iter().enumerate().map(descend).collect());
            builder.link(source, arc.label, arc.weight, table.number((arc.target, next)))?;
        }
        Ok(if nodes.is_some_and(|nodes| removed.contains(&nodes)) {
            WeightId::ZERO
        } else {
            left.final_id(state)
        })
    })?;
    builder.finish()
}
