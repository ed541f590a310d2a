//! The direct left pass over the integers: a basis of the lattice of reachable vectors, by
//! 2 x 2 Bezout steps. Entries can grow exponentially, so this is for small automata.

use super::Pass;
use super::direct::Rows;
use super::restrict::assemble;
use crate::automaton::{Automaton, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::linear::Multiplier;
use crate::number::Integer;
use crate::weight::Ring;

pub(super) fn left_pass<S: Ring<Weight = Integer>>(
    automaton: &Automaton<S>,
    control: &Control,
) -> Result<Pass<S>> {
    let mut basis = Rows::new(automaton, control);
    let mut multiplier = Multiplier::new(automaton, control);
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
        |vector: Vector<Integer>| Ok(coordinates(&basis, &vector)?.expect("the lattice is closed"));
    assemble(automaton, basis.matrix(), locate, control)
}

fn insert<S: Ring<Weight = Integer>>(basis: &mut Rows<S>, vector: &[(u32, Integer)]) -> Result<()> {
    let mut vector = basis.dense(vector);
    for (row, &pivot) in basis.rows.iter_mut().zip(&basis.order) {
        if vector[pivot].is_zero() {
            continue;
        }
        basis.ws.check(&vector[pivot], &basis.control.limits)?;
        basis.control.tick(row.len() * basis.ws.cost(&vector[pivot]))?;
        let (gcd, alpha, beta) = row[pivot].bezout(&vector[pivot]);
        let (of_row, of_vector) = (row[pivot].div_floor(&gcd), vector[pivot].div_floor(&gcd));
        for (b, v) in row.iter_mut().zip(&mut vector) {
            (*b, *v) = (&(&alpha * b) + &(&beta * v), &(&of_row * v) - &(&of_vector * b));
        }
    }
    basis.push(vector).map(drop)
}

/// `None` if `vector` is not in the lattice.
fn coordinates<S: Ring<Weight = Integer>>(
    basis: &Rows<S>,
    vector: &[(u32, Integer)],
) -> Result<Option<Vector<Integer>>> {
    let (mut vector, mut found) = (basis.dense(vector), Vec::new());
    for (index, (row, &pivot)) in basis.rows.iter().zip(&basis.order).enumerate() {
        let quotient = vector[pivot].div_floor(&row[pivot]);
        basis.subtract(&mut vector, &quotient, index)?;
        found.push((index as u32, quotient));
    }
    Ok(vector.iter().all(Integer::is_zero).then_some(found))
}
