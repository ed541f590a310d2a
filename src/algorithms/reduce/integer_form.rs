//! From a reduced automaton over Q whose words have integer weights to one over Z, of the same size.
//!
//! The reachable vectors generate a lattice, on whose basis the matrices are integers (Fatou's
//! property; Berstel and Reutenauer, chapter 7). The lattice grows until it is closed. That ends,
//! since a reduced automaton bounds the denominators of the vectors whose outputs are all integers.

use super::clear_denominators;
use super::restrict::{Restriction, wrapped};
use crate::automaton::{Automaton, Typed};
use crate::control::Control;
use crate::error::Result;
use crate::linear::Multiplier;
use crate::linear::lattice::Lattice;
use crate::number::Integer;
use crate::weight::{Integers, Semiring, Value};

/// That automaton, or `None` if some word's weight is not an integer. Each state of `automaton` must
/// be the vector of some word, as those of a Hankel basis are.
pub fn integer_form(automaton: &Automaton, control: &Control) -> Result<Option<Automaton>> {
    let (scaled, scale) = clear_denominators(automaton, control)?;
    let view = Typed { automaton: &scaled, ws: &Integers };
    let mut multiplier = Multiplier::new(view, control);
    // The vectors reached are the points of the lattice divided by `denominator`.
    let mut lattice = Lattice::whole(automaton.state_count());
    let mut denominator = Integer::ONE;
    loop {
        // The outputs and the images below are too large by this factor.
        let excess = &denominator * &scale;
        let mut outputs = Vec::new();
        let mut successors = Vec::new();
        for row in lattice.rows() {
            let (output, remainder) = view.output(row).div_mod(&excess);
            if !remainder.is_zero() {
                return Ok(None);
            }
            outputs.push(output.wrap());
            successors.push(multiplier.by_all(row)?);
        }
        let initial =
            view.initial().into_iter().map(|(state, weight)| (state, &weight * &denominator));
        let mut restriction = Restriction { initial: initial.collect(), successors };

        let mut images = Vec::from_iter(restriction.vectors_mut());
        let common = images
            .iter()
            .flat_map(|image| image.iter())
            .fold(scale.clone(), |gcd, entry| gcd.gcd(&entry.1));
        let growth = scale.div_floor(&common);
        lattice.scale(&growth);
        denominator = &denominator * &growth;
        Integers.check(&denominator, &control.limits)?;
        let mut is_closed = true;
        for image in &mut images {
            let point = Vec::from_iter(
                image.iter().map(|(state, value)| (*state, value.div_floor(&common))),
            );
            if let Some(coordinates) = lattice.coordinates(point.clone(), control)? {
                **image = coordinates;
            } else {
                lattice.insert(point, control)?;
                lattice.shorten(control)?;
                is_closed = false;
            }
        }
        if is_closed {
            return restriction.build(&scaled, outputs, wrapped, control).map(Some);
        }
    }
}
