//! Conjunction, shuffle and infiltration: automata on the reachable pairs of states.
//! Cost: linear in the result, plus the transitions that find no partner.

use crate::algorithms::transform::with_letters;
use crate::automaton::{Automaton, Builder, Names, StateId};
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::expression::Operator;
use crate::interner::Interner;
use crate::weight::Semiring;

/// Folds `operator` over the operands, of which there must be at least one.
pub fn product(
    operator: Operator,
    operands: &[&Automaton],
    control: &Control,
) -> Result<Automaton> {
    operands[0].labelset().require_in_step("a product")?;
    let is_central = |operand: &Automaton| {
        operand.weightset().is_commutative()
            || operand.weights().all(|w| operand.weightset().is_central(w))
    };
    if operands.iter().filter(|operand| !is_central(operand)).count() > 1 {
        bail!(
            "conjunction, shuffle and infiltration need weights that commute: only one operand may have others"
        );
    }
    control.stage("product", "states");
    let mut result = with_letters(operands[0], control)?;
    for (index, operand) in operands[1..].iter().enumerate() {
        result = of_two(operator, &result, &with_letters(operand, control)?, index > 0, control)?;
    }
    Ok(result)
}

/// Up to this many possible pairs, a table of them all replaces hashing: 64 MB at most, of which
/// only the pages in use are ever touched.
const TABLE_PAIRS: usize = 1 << 24;

/// The pairs of states met, numbered in order.
enum Pairs {
    /// Each cell holds the number of its pair plus one, or zero.
    Table {
        cells: Vec<u32>,
        width: usize,
        met: Vec<(StateId, StateId)>,
    },
    Hashed(Box<Interner<(StateId, StateId)>>),
}

impl Pairs {
    fn new(height: usize, width: usize) -> Pairs {
        match height.saturating_mul(width) {
            count @ ..=TABLE_PAIRS => {
                Pairs::Table { cells: vec![0; count], width, met: Vec::new() }
            }
            _ => Pairs::Hashed(Box::default()),
        }
    }

    #[inline(always)]
    fn intern(&mut self, pair: (StateId, StateId)) -> StateId {
        match self {
            Pairs::Hashed(pairs) => pairs.intern(pair),
            Pairs::Table { cells, width, met } => {
                let cell = &mut cells[pair.0 as usize * *width + pair.1 as usize];
                if *cell == 0 {
                    met.push(pair);
                    *cell = met.len() as u32;
                }
                *cell - 1
            }
        }
    }

    fn into_values(self) -> Vec<(StateId, StateId)> {
        match self {
            Pairs::Table { met, .. } => met,
            Pairs::Hashed(pairs) => pairs.into_values(),
        }
    }

    fn values(&self) -> &[(StateId, StateId)] {
        match self {
            Pairs::Table { met, .. } => met,
            Pairs::Hashed(pairs) => pairs.values(),
        }
    }
}

/// With `is_tuple`, the names of `left` are lists that the names of the result extend.
fn of_two(
    operator: Operator,
    left: &Automaton,
    right: &Automaton,
    is_tuple: bool,
    control: &Control,
) -> Result<Automaton> {
    let ws = left.weightset();
    let mut builder = Builder::like(left, control);
    let (labels, weights) = (builder.labels_of(right), builder.weights_of(right)?);
    let mut pairs = Pairs::new(left.state_count(), right.state_count());
    for (p, a) in left.initial() {
        builder.add_states(right.initial().len())?;
        control.tick(right.initial().len())?;
        right
            .initial()
            .iter()
            .for_each(|(q, b)| builder.add_initial(pairs.intern((*p, *q)), ws.mul(a, b)));
    }
    let mut source = 0;
    while let Some(&(p, q)) = pairs.values().get(source as usize) {
        control.tick(right.out(q).len())?;
        if source % 32 == 0 {
            let next = || pairs.values()[source as usize..].iter().take(32);
            left.warm(next().map(|pair| pair.0));
            right.warm(next().map(|pair| pair.1));
        }
        if operator != Operator::Shuffle {
            for run in right.runs(q) {
                for a in left.out_by(p, labels[run[0].label.index()]) {
                    for b in run {
                        let weight = builder.product(a.weight, weights[b.weight.index()])?;
                        builder.link(
                            source,
                            a.label,
                            weight,
                            pairs.intern((a.target, b.target)),
                        )?;
                    }
                }
            }
        }
        if operator != Operator::Conjunction {
            for a in left.out(p) {
                builder.link(source, a.label, a.weight, pairs.intern((a.target, q)))?;
            }
            for b in right.out(q) {
                builder.link(
                    source,
                    labels[b.label.index()],
                    weights[b.weight.index()],
                    pairs.intern((p, b.target)),
                )?;
            }
        }
        builder.grow_to(pairs.values().len())?;
        let exit = builder.product(left.final_id(p), weights[right.final_id(q).index()])?;
        builder.link_final(source, exit)?;
        source += 1;
        control.report(source as usize);
    }
    let (pairs, first, second) = (pairs.into_values(), left.names().clone(), right.names().clone());
    let names = Names::computed([left.names(), right.names()], move |state, style| {
        let (p, q) = pairs[state as usize];
        format!(
            "{}, {}",
            if is_tuple { first.name(p, style) } else { first.part(p, style) },
            second.part(q, style)
        )
    });
    Ok(builder.finish()?.with_names(names))
}
