//! The sum of two series: the two automata side by side. Cost: O(m).

use super::Method;
use super::graft::Grafted;
use crate::automaton::{Automaton, Builder};
use crate::control::Control;
use crate::error::Result;
use crate::label::Context;
use crate::weight::Semiring;

/// Two standard automata share their initial state, unless `method` is the general one.
pub fn sum(
    left: &Automaton,
    right: &Automaton,
    method: Method,
    control: &Control,
) -> Result<Automaton> {
    if !method.is_standard_for(&[left, right])? {
        return disjoint_union(left, right, control);
    }
    let mut builder = Builder::copy_of(left, control)?;
    let graft = Grafted::new(&mut builder, right, true)?;
    graft.enter_from(&mut builder, left.initial()[0].0, &left.weightset().one())?;
    builder.finish()
}

/// The states of `left`, then those of `right`.
pub fn disjoint_union(left: &Automaton, right: &Automaton, control: &Control) -> Result<Automaton> {
    let mut builder = Builder::copy_of(left, control)?;
    let shift = builder.insert(right)?;
    builder.copy_initial(right, shift);
    builder.copy_finals(right, shift)?;
    builder.finish()
}

/// The states of all the `operands`, which must mean their series in `context`.
pub fn sum_of_all(
    operands: &[&Automaton],
    context: &Context,
    control: &Control,
) -> Result<Automaton> {
    let mut builder = Builder::new(context.weightset.clone(), context.labelset.clone(), control);
    builder.reserve_transitions(operands.iter().map(|operand| operand.arcs().len()).sum())?;
    for operand in operands {
        let shift = builder.insert(operand)?;
        builder.copy_initial(operand, shift);
        builder.copy_finals(operand, shift)?;
    }
    builder.finish()
}
