//! The Cauchy product of series, and powers, without empty transitions: each final state of the
//! left operand takes on the transitions that start the right one.

use super::graft::Grafted;
use super::{Method, star, sum};
use crate::automaton::{Automaton, Builder};
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::weight::Semiring;

const LONGEST_PLAIN_SUM: usize = 8;

pub fn concatenate(
    left: &Automaton,
    right: &Automaton,
    method: Method,
    control: &Control,
) -> Result<Automaton> {
    let mut builder = Builder::with_graph_of(left, control)?;
    builder.copy_initial(left, 0);
    let graft = Grafted::new(&mut builder, right, method.is_standard_for(&[left, right])?)?;
    left.finals().try_for_each(|(state, weight)| graft.enter_from(&mut builder, state, weight))?;
    builder.finish()
}

fn power(
    automaton: &Automaton,
    count: usize,
    method: Method,
    control: &Control,
) -> Result<Automaton> {
    method.is_standard_for(&[automaton])?;
    if count == 0 {
        let (mut builder, one) = (Builder::like(automaton, control), automaton.weightset().one());
        let state = builder.add_state()?;
        builder.add_initial(state, one.clone());
        builder.add_final(state, &one)?;
        return builder.finish();
    }
    if count == 1 {
        return Ok(automaton.clone());
    }
    control
        .check(Limit::States, count.saturating_mul(automaton.state_count().saturating_sub(1)))?;
    // At most 64 levels deep: the count halves.
    let half = power(automaton, count / 2, method, control)?;
    let square = concatenate(&half, &half, method, control)?;
    if count.is_multiple_of(2) {
        Ok(square)
    } else {
        concatenate(&square, automaton, method, control)
    }
}

/// The sum of the powers from `least` to `most`, with no upper bound for `None`.
pub fn repeat(
    automaton: &Automaton,
    least: usize,
    most: Option<usize>,
    method: Method,
    control: &Control,
) -> Result<Automaton> {
    let required = power(automaton, least, method, control)?;
    let optional = match most {
        None => star(automaton, method, control)?,
        Some(most) if most < least => {
            bail!("the repetition from {least} to {most} has its bounds in the wrong order")
        }
        Some(most) if most == least => return Ok(required),
        Some(most) => {
            control.check(
                Limit::States,
                (most - least).saturating_mul(automaton.state_count().max(1)),
            )?;
            let one = power(automaton, 0, method, control)?;
            (least..most).try_fold(one.clone(), |rest, count| {
                // The plain sum of the powers is the familiar one, but it is quadratic.
                if most - least <= LONGEST_PLAIN_SUM {
                    return sum(
                        &rest,
                        &power(automaton, count + 1 - least, method, control)?,
                        method,
                        control,
                    );
                }
                sum(&one, &concatenate(automaton, &rest, method, control)?, method, control)
            })?
        }
    };
    if least == 0 { Ok(optional) } else { concatenate(&required, &optional, method, control) }
}
