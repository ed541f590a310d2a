//! The left quotient of one series by another: (K \ L)(v) is the sum of K(u) L(uv) over all u.
//! Cost: that of their conjunction.

use super::require_commuting;
use crate::algorithms::graph::trim;
use crate::algorithms::rewrite::{letterize, with_letters};
use crate::algorithms::search::{Operand, Pairs};
use crate::automaton::{Automaton, Builder, Names, StateId, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::weight::Semiring;

pub fn left_quotient(
    divisor: &Automaton,
    dividend: &Automaton,
    control: &Control,
) -> Result<Automaton> {
    dividend.labelset().require_in_step("a quotient")?;
    require_commuting(&[divisor, dividend].map(|a| Operand::Whole(a.clone())), "a quotient needs")?;
    let (ws, divisor) = (dividend.weightset(), with_letters(divisor, control)?);
    // Over Booleans it does not matter on which side of the cut an empty transition is counted.
    let dividend = if ws.is_boolean() {
        letterize(dividend, control)?
    } else {
        with_letters(dividend, control)?
    };
    let (mut builder, post) = (Builder::like(&dividend, control), divisor.state_count() as StateId);
    builder.labelset = dividend.labelset().nullable();
    let (empty, weights) = (builder.label(&Label::empty()), builder.weights_of(&divisor)?);
    let labels = Vec::from_iter(dividend.labels().iter().map(|label| divisor.find_label(label)));
    let mut pairs = Pairs::new(post as usize + 1, dividend.state_count());
    for ((p, a), (q, b)) in
        divisor.initial().iter().flat_map(|x| dividend.initial().iter().map(move |y| (x, y)))
    {
        builder.add_initial(pairs.number(*p, *q), ws.mul(a, b));
        control.tick(4)?;
    }
    while let Some(&[p, q]) = pairs.met.get(builder.state_count()) {
        let source = builder.add_state()?;
        if p == post {
            builder.link_final(source, dividend.final_id(q))?;
        } else if divisor.is_final(p) {
            builder.link(
                source,
                empty,
                weights[divisor.final_id(p).index()],
                pairs.number(post, q),
            )?;
        }
        for b in dividend.out(q).iter().filter(|_| p != post || !ws.is_boolean()) {
            control.tick(4)?;
            if p == post || b.label == empty {
                builder.link(source, b.label, b.weight, pairs.number(p, b.target))?;
                continue;
            }
            for a in labels[b.label.index()].map_or(&[][..], |label| divisor.out_by(p, label)) {
                let weight = builder.product(weights[a.weight.index()], b.weight)?;
                builder.link(source, empty, weight, pairs.number(a.target, b.target))?;
            }
        }
    }
    if ws.is_boolean() {
        let mut copy = Builder::with_graph_of(&dividend, control)?;
        dividend.final_states().try_for_each(|state| copy.link_final(state, WeightId::ONE))?;
        pairs
            .met
            .iter()
            .filter(|pair| pair[0] == post)
            .for_each(|pair| copy.add_initial(pair[1], ws.one()));
        return Ok(copy.finish()?.with_names(dividend.names().clone()));
    }
    let names = Names::of_pairs(
        pairs.met,
        [divisor.names().with_post(post, 1), dividend.names().clone()],
        false,
    );
    // A cycle that leads nowhere must not make the result invalid.
    Ok(trim(&builder.finish()?.with_names(names), false, control)?.0)
}
