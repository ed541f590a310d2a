//! The left quotient of one series by another: (K \ L)(v) is the sum of K(u) L(uv) over all u.
//!
//! Pairs of states read u together, by empty transitions. The divisor then leaves to a state `post`,
//! and the dividend goes on alone to read v. Cost: that of their conjunction.

use crate::algorithms::graph::trim;
use crate::algorithms::rewrite::{letterize, with_letters};
use crate::algorithms::search::{Operand, Pairs, label_ids_in, matching_items, require_commuting};
use crate::automaton::{Automaton, Builder, Names, StateId, Transition, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::weight::Semiring;

/// The automaton of `divisor \ dividend`.
pub fn left_quotient(
    divisor: &Automaton,
    dividend: &Automaton,
    control: &Control,
) -> Result<Automaton> {
    dividend.labelset().require_in_step("a quotient")?;
    if !dividend.weightset().facts().sums_are_idempotent {
        divisor.require_named_letters("a quotient")?;
    }
    let operands = [divisor, dividend].map(|automaton| Operand::Whole(automaton.clone()));
    require_commuting(operands.each_ref(), "a quotient", control)?;
    let is_boolean = dividend.weightset().is_boolean();
    let divisor = with_letters(divisor, control)?;
    // Over Booleans it does not matter on which side of the cut an empty transition is counted.
    let dividend =
        if is_boolean { letterize(dividend, control)? } else { with_letters(dividend, control)? };

    let mut builder = Builder::like(&dividend, control);
    builder.labelset = dividend.labelset().nullable();
    let empty = builder.label(&Label::empty());
    let divisor_weights = builder.weights_of(&divisor)?;
    let divisor_labels = label_ids_in(&dividend, &divisor);
    let post = divisor.state_count() as StateId;
    let mut pairs = Pairs::new(divisor.state_count() + 1, dividend.state_count(), control);
    pairs.start(divisor.initial(), dividend.initial(), &mut builder)?;
    pairs.walk(&mut builder, &mut |[p, q], moves| {
        control.tick(4 * dividend.out(q).len())?;
        if p == post {
            // Over Booleans only the states at the cut are wanted.
            for b in dividend.out(q).iter().filter(|_| !is_boolean) {
                moves.add(b.label, b.weight, [post, b.target])?;
            }
            return Ok(dividend.final_id(q));
        }
        if divisor.is_final(p) {
            moves.add(empty, divisor_weights[divisor.final_id(p).index()], [post, q])?;
        }
        for b in dividend.out_by(q, empty) {
            moves.add(empty, b.weight, [p, b.target])?;
        }
        let in_divisor = |b: &Transition| divisor_labels[b.label.index()];
        for (b, a) in matching_items(dividend.out(q), in_divisor, divisor.out(p), |a| a.label) {
            moves.add_product(
                empty,
                [divisor_weights[a.weight.index()], b.weight],
                [a.target, b.target],
            )?;
        }
        Ok(WeightId::ZERO)
    })?;

    if is_boolean {
        let at_cut = pairs.met.iter().filter(|pair| pair[0] == post).map(|pair| pair[1]);
        return starting_from(&dividend, at_cut, control);
    }
    let parts = [divisor.names().with_post(post, 1), dividend.names().clone()];
    let whole = builder.finish()?.with_names(Names::of_pairs(pairs.met, parts, false));
    // A cycle that leads nowhere must not make the result invalid.
    trim(&whole, control)
}

/// The same automaton, with `states` as its initial ones.
fn starting_from(
    automaton: &Automaton,
    states: impl Iterator<Item = StateId>,
    control: &Control,
) -> Result<Automaton> {
    let mut builder = Builder::with_graph_of(automaton, control)?;
    builder.copy_finals(automaton, 0)?;
    for state in states {
        builder.add_initial(state, automaton.weightset().one());
    }
    Ok(builder.finish()?.with_names(automaton.names().clone()))
}
