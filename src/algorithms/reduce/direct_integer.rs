//! The direct left pass over the integers: a basis of the lattice of reachable vectors, by
//! 2 x 2 Bezout steps. Entries can grow exponentially, so this is for small automata.

use super::direct::Rows;
use super::pass::Pass;
use super::restrict::assemble;
use crate::automaton::{Automaton, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::linear::Multiplier;
use crate::number::Integer;
use crate::weight::{Semiring, Value, Weight};

pub(super) fn left_pass(automaton: &Automaton, control: &Control) -> Result<Pass> {
    let mut basis = Rows::new(automaton, control);
    let mut multiplier = Multiplier::new(automaton.untyped(), control);
    insert(&mut basis, automaton.initial())?;
    // A Bezout step may enlarge a row whose successors were already taken, so the first sweep
    // is followed by others, which only add what is missing, until one adds nothing.
    let (mut is_first_sweep, mut grew) = (true, true);
    while std::mem::take(&mut grew) {
        let mut row = 0;
        while row < basis.rows.len() {
            for (_, product) in multiplier.by_all(&basis.sparse(row))? {
                if is_first_sweep || coordinates(&basis, &product)?.is_none() {
                    insert(&mut basis, &product)?;
                    grew = true;
                }
            }
            row += 1;
        }
        is_first_sweep = false;
    }
    let locate =
        |vector: Vector<Weight>| Ok(coordinates(&basis, &vector)?.expect("the lattice is closed"));
    assemble(automaton, basis.matrix(), &locate, control)
}

fn insert(basis: &mut Rows, vector: &[(u32, Weight)]) -> Result<()> {
    let mut vector = basis.dense(vector);
    for (row, &pivot) in basis.rows.iter_mut().zip(&basis.order) {
        if basis.ws.is_zero(&vector[pivot]) {
            continue;
        }
        basis.ws.check(&vector[pivot], &basis.control.limits)?;
        basis.control.tick(row.len() * basis.ws.cost(&vector[pivot]))?;
        let (on_row, on_vector) = (Integer::of(&row[pivot]), Integer::of(&vector[pivot]));
        let (gcd, alpha, beta) = on_row.bezout(on_vector);
        let (of_row, of_vector) = (on_row.div_floor(&gcd), on_vector.div_floor(&gcd));
        for (kept, rest) in row.iter_mut().zip(&mut vector) {
            let (b, v) = (Integer::of(kept), Integer::of(rest));
            (*kept, *rest) = (
                (&(&alpha * b) + &(&beta * v)).wrap(),
                (&(&of_row * v) - &(&of_vector * b)).wrap(),
            );
        }
    }
    basis.push(vector).map(drop)
}

/// `None` if `vector` is not in the lattice.
fn coordinates(basis: &Rows, vector: &[(u32, Weight)]) -> Result<Option<Vector<Weight>>> {
    let (mut vector, mut found) = (basis.dense(vector), Vec::new());
    for (index, (row, &pivot)) in basis.rows.iter().zip(&basis.order).enumerate() {
        let quotient = Integer::of(&vector[pivot]).div_floor(Integer::of(&row[pivot])).wrap();
        basis.subtract(&mut vector, &quotient, index)?;
        found.push((index as u32, quotient));
    }
    Ok(vector.iter().all(|weight| basis.ws.is_zero(weight)).then_some(found))
}
