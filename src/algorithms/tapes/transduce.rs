//! The outputs of a transducer for one input: the paths that spell it, read on the other tapes.
//! Cost: those paths, whatever the size of the transducer.

use crate::algorithms::decide::is_finite;
use crate::algorithms::graph::trim;
use crate::algorithms::search::Operand;
use crate::algorithms::words::{lightest, paths_spelling, shortest};
use crate::automaton::Automaton;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Context, Label, Polynomial};
use crate::{bail, refuse};

/// The trim automaton of the outputs, which are on all the tapes but the first.
pub fn outputs(operand: &Operand, input: &Label, control: &Control) -> Result<Automaton> {
    let tapes = operand.labelset().tapes.len();
    if tapes < 2 {
        refuse!("transduce needs two tapes or more; on one, evaluate() gives the weight of a word");
    }
    let labelset = operand.labelset().project(&Vec::from_iter(1..tapes))?.nullable();
    trim(&paths_spelling(operand, &[input.0.to_vec()], labelset, control)?, control)
}

/// All the outputs, or the `count` lightest, with their context.
pub fn transduce(
    operand: &Operand,
    input: &Label,
    count: Option<usize>,
    control: &Control,
) -> Result<(Context, Polynomial<Label>)> {
    let outputs = outputs(operand, input, control)?;
    let words = match count {
        Some(count) => lightest(&outputs, count, control)?,
        None if is_finite(&outputs, control)? => {
            shortest(&outputs, usize::MAX, usize::MAX, control)?
        }
        None => bail!("this input has infinitely many outputs: pass num= to keep the lightest"),
    };
    Ok((outputs.context(), words))
}
