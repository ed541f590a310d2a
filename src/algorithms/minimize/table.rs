//! Table filling: marks the pairs of states that differ, from those that differ at once back
//! along the transitions. Cost: O(k n^2) time for k labels, O(n^2) memory.

use std::collections::VecDeque;

use super::Classes;
use crate::algorithms::graph::is_sequential;
use crate::automaton::{Automaton, Graph, LabelId, NONE, StateId, WeightId};
use crate::collections::{Groups, Interner};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::limits::{Limit, filled};
use crate::refuse;
use crate::weight::Semiring;

/// The mark of a pair that differs at once; other marks are the label to follow.
const AT_ONCE: u32 = NONE - 1;

/// A triangle of marks over the states and one more, the sink that missing transitions enter.
struct Table<'a> {
    automaton: &'a Graph,
    marks: Vec<u32>,
}

fn cell(p: StateId, q: StateId) -> usize {
    let (low, high) = (p.min(q) as usize, p.max(q) as usize);
    high * (high - 1) / 2 + low
}

impl<'a> Table<'a> {
    fn step(&self, state: StateId, label: u32) -> StateId {
        let sink = self.automaton.state_count() as StateId;
        if state == sink {
            sink
        } else {
            self.automaton.out_by(state, LabelId(label)).first().map_or(sink, |arc| arc.target)
        }
    }

    /// Pairs with different `kinds` differ at once.
    fn fill(automaton: &'a Graph, kinds: &[u32], control: &Control) -> Result<Self> {
        let (size, labels) = (kinds.len() as u32, automaton.labels().len() as u32);
        // A cell takes 4 bytes, and up to 16 in the queue.
        let needed = kinds.len().saturating_mul(3 * kinds.len() + 2 * labels as usize);
        control.check(Limit::MatrixEntries, needed).map_err(|error| {
            error.reword(|why| {
                format!(
                    "the table of the pairs of {} states is too large ('auto' needs none): {why}",
                    size - 1
                )
            })
        })?;
        let mut table = Table { automaton, marks: filled(NONE, cell(0, size))? };
        let sources_by = |label| {
            Groups::new(
                kinds.len(),
                || (0..size).map(|state| (table.step(state, label), state)),
                control,
            )
        };
        let sources = (0..labels).map(sources_by).collect::<Result<Vec<_>>>()?;
        let mut queue = VecDeque::new();
        for q in 0..size {
            control.tick(q as usize)?;
            for p in (0..q).filter(|&p| kinds[p as usize] != kinds[q as usize]) {
                table.marks[cell(p, q)] = AT_ONCE;
                queue.push_back((p, q));
            }
        }
        while let Some((p, q)) = queue.pop_front() {
            for (sources, label) in sources.iter().zip(0..) {
                for &before_p in sources.get(p) {
                    control.tick(sources.get(q).len())?;
                    for &before_q in sources.get(q) {
                        let mark = &mut table.marks[cell(before_p, before_q)];
                        if *mark == NONE {
                            *mark = label;
                            queue.push_back((before_p, before_q));
                        }
                    }
                }
            }
            control.tick(sources.len())?;
        }
        Ok(table)
    }

    fn separating_word(&self, mut p: StateId, mut q: StateId) -> Option<Label> {
        let mut word = Label::empty();
        loop {
            match self.marks[cell(p, q)] {
                NONE => return None,
                AT_ONCE => return Some(word),
                label => {
                    word.0.extend(self.automaton.label(LabelId(label)).0.iter().cloned());
                    (p, q) = (self.step(p, label), self.step(q, label));
                }
            }
        }
    }
}

/// The coarsest congruence, where a missing transition differs from any other.
pub(super) fn classes(automaton: &Automaton, control: &Control) -> Result<Classes> {
    let mut kinds = Interner::default();
    let kind = |state| {
        kinds.intern((
            automaton.final_id(state),
            automaton.out(state).iter().map(|arc| (arc.label, arc.weight)).collect::<Vec<_>>(),
        ))
    };
    let kinds: Vec<u32> = automaton.states().map(kind).chain([NONE]).collect();
    let table = Table::fill(automaton, &kinds, control)?;
    let least_equivalent = |q| (0..q).find(|&p| table.marks[cell(p, q)] == NONE).unwrap_or(q);
    Ok(Classes::from_keys(automaton.states().map(least_equivalent), automaton.state_count()))
}

/// For each pair `p < q` whose futures differ, a shortest word that shows it.
pub fn distinguishability_table(
    automaton: &Automaton,
    control: &Control,
) -> Result<Vec<(StateId, StateId, Label)>> {
    automaton.labelset().require_in_step("the distinguishability table")?;
    let ws = automaton.weightset();
    automaton.require_letters("the distinguishability table")?;
    if !is_sequential(automaton) || !automaton.arcs().iter().all(|arc| arc.weight == WeightId::ONE)
    {
        refuse!(
            "the distinguishability table needs a deterministic automaton with no weight on its transitions: call determinize() or dfao() first"
        );
    }
    let (mut outputs, zero) = (Interner::default(), ws.zero());
    let kinds: Vec<u32> = automaton
        .states()
        .map(|state| automaton.final_weight(state))
        .chain([&zero])
        .map(|w| outputs.intern(w))
        .collect();
    control.check(Limit::ExpressionSize, kinds.len() * kinds.len() / 2)?;
    let (table, mut pairs, mut letters) = (Table::fill(automaton, &kinds, control)?, Vec::new(), 0);
    for (p, q) in automaton.states().flat_map(|q| (0..q).map(move |p| (p, q))) {
        if let Some(word) = table.separating_word(p, q) {
            letters += 1 + word.len();
            control.tick(word.len())?;
            control.check(Limit::ExpressionSize, letters)?;
            pairs.push((p, q, word));
        }
    }
    Ok(pairs)
}
