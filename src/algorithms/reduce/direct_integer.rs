//! The direct left pass over the integers: a basis of the lattice of reachable vectors, by
//! 2 x 2 Bezout steps. Entries can grow exponentially, so this is for small automata.
//! Cost: O(k n^3) such steps for k labels, and more while the lattice grows at one rank.

use super::pass::Pass;
use super::restrict::{restrict_to_closed, wrapped};
use crate::automaton::{Automaton, Typed, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::linear::Multiplier;
use crate::linear::lattice::Lattice;
use crate::number::Integer;
use crate::weight::{Integers, Value, Weight};

pub(super) fn left_pass(automaton: &Automaton, control: &Control) -> Result<Pass> {
    let view = Typed { automaton, ws: &Integers };
    let mut multiplier = Multiplier::new(view, control);
    let mut lattice = Lattice::zero(automaton.state_count());
    lattice.insert(view.initial(), control)?;
    // A Bezout step may enlarge a row whose successors were already taken, so the first sweep
    // is followed by others, which only add what is missing, until one adds nothing.
    for sweep in 0.. {
        let mut has_grown = false;
        let mut row = 0;
        while let Some(vector) = lattice.rows().get(row) {
            for (_, product) in multiplier.by_all(vector)? {
                if sweep == 0 || lattice.coordinates(product.clone(), control)?.is_none() {
                    lattice.insert(product, control)?;
                    has_grown = true;
                }
            }
            row += 1;
        }
        if !has_grown {
            break;
        }
    }
    let coordinates = |vector: Vector<Weight>| {
        let integers = vector.iter().map(|(index, weight)| (*index, Integer::of(weight).clone()));
        Ok(wrapped(
            lattice.coordinates(integers.collect(), control)?.expect("the lattice is closed"),
        ))
    };
    let rows = lattice.rows().iter().cloned().map(wrapped).collect();
    restrict_to_closed(automaton, rows, &coordinates, control)
}
