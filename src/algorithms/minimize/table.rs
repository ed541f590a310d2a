//! Table filling: marks the pairs of states that differ, from those that differ at once back along
//! the transitions. The order is breadth first, so the marks spell shortest separating words.
//! Cost: O(k n^2) time, O(n^2) memory.

use std::collections::VecDeque;

use super::Classes;
use crate::algorithms::graph::is_sequential;
use crate::algorithms::search::spell;
use crate::automaton::{Automaton, Graph, LabelId, NONE, StateId, WeightId};
use crate::collections::{Groups, Interner};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::limits::Limit;
use crate::refuse;
use crate::room::filled;
use crate::weight::Semiring;

/// The mark of a pair that differs at once. [`NONE`] is no mark, and others are the label to follow.
const AT_ONCE: u32 = NONE - 1;

/// A triangle of marks over the states and one more, the sink that missing transitions enter.
struct Table<'a> {
    graph: &'a Graph,
    marks: Vec<u32>,
}

/// The place of two different states in the triangle.
fn cell(p: StateId, q: StateId) -> usize {
    let low = p.min(q) as usize;
    let high = p.max(q) as usize;
    high * (high - 1) / 2 + low
}

impl<'a> Table<'a> {
    fn step(&self, state: StateId, label: u32) -> StateId {
        let sink = self.graph.state_count() as StateId;
        if state == sink {
            return sink;
        }
        self.graph.out_by(state, LabelId(label)).first().map_or(sink, |arc| arc.target)
    }

    /// States, the sink last, differ at once if their `kinds` do.
    fn fill(graph: &'a Graph, kinds: &[u32], control: &Control) -> Result<Self> {
        let size = kinds.len() as u32;
        let labels = graph.labels().len() as u32;
        // A cell takes 4 bytes, and up to 16 in the queue.
        let needed = kinds.len().saturating_mul(3 * kinds.len() + 2 * labels as usize);
        let explain = |why| {
            format!(
                "the table of the pairs of {} states is too large ('auto' needs none): {why}",
                size - 1
            )
        };
        control.check(Limit::MatrixEntries, needed).map_err(|error| error.reword(explain))?;
        let mut table = Table { graph, marks: filled(NONE, cell(0, size))? };
        let sources_by = |label| {
            let arrows = || (0..size).map(|state| (table.step(state, label), state));
            Groups::new(kinds.len(), arrows, control)
        };
        let sources = (0..labels).map(sources_by).collect::<Result<Vec<_>>>()?;
        let mut queue = VecDeque::new();
        for q in 0..size {
            control.tick(q as usize)?;
            for p in (0..q).filter(|&p| kinds[p as usize] != kinds[q as usize]) {
                table.marks[cell(p, q)] = AT_ONCE;
                queue.push_back([p, q]);
            }
        }
        while let Some([p, q]) = queue.pop_front() {
            control.tick(sources.len())?;
            for (sources, label) in sources.iter().zip(0..) {
                for &before_p in sources.get(p) {
                    control.tick(sources.get(q).len())?;
                    for &before_q in sources.get(q) {
                        let mark = &mut table.marks[cell(before_p, before_q)];
                        if *mark == NONE {
                            *mark = label;
                            queue.push_back([before_p, before_q]);
                        }
                    }
                }
            }
        }
        Ok(table)
    }

    fn separating_word(&self, mut p: StateId, mut q: StateId) -> Option<Label> {
        let mut path = Vec::new();
        loop {
            match self.marks[cell(p, q)] {
                NONE => return None,
                AT_ONCE => return Some(spell(&path, self.graph.labels())),
                label => {
                    path.push(LabelId(label));
                    p = self.step(p, label);
                    q = self.step(q, label);
                }
            }
        }
    }
}

/// The coarsest congruence, where a missing transition differs from any other.
pub(super) fn classes_by_table(automaton: &Automaton, control: &Control) -> Result<Classes> {
    let mut kinds = Interner::default();
    let kind = |state| {
        let arrows = Vec::from_iter(automaton.out(state).iter().map(|arc| (arc.label, arc.weight)));
        kinds.intern((automaton.final_id(state), arrows))
    };
    let kinds = Vec::from_iter(automaton.states().map(kind).chain([NONE]));
    let table = Table::fill(automaton, &kinds, control)?;
    let least_equivalent = |q| (0..q).find(|&p| table.marks[cell(p, q)] == NONE).unwrap_or(q);
    Ok(Classes::from_keys(automaton.states().map(least_equivalent), automaton.state_count()))
}

/// For each pair `p < q` whose series differ, a shortest word that shows it.
pub fn distinguishability_table(
    automaton: &Automaton,
    control: &Control,
) -> Result<Vec<(StateId, StateId, Label)>> {
    automaton.labelset().require_in_step("the distinguishability table")?;
    automaton.require_letters("the distinguishability table")?;
    if !is_sequential(automaton) || automaton.arcs().iter().any(|arc| arc.weight != WeightId::ONE) {
        refuse!(
            "the distinguishability table needs a deterministic automaton with no weight on its transitions: call determinize() or dfao() first"
        );
    }
    let zero = automaton.weightset().zero();
    let outputs = automaton.states().map(|state| automaton.final_weight(state)).chain([&zero]);
    let mut distinct = Interner::default();
    let kinds = Vec::from_iter(outputs.map(|output| distinct.intern(output)));
    control.check(Limit::ExpressionSize, kinds.len() * kinds.len() / 2)?;
    let table = Table::fill(automaton, &kinds, control)?;
    let mut pairs = Vec::new();
    let mut letters = 0;
    for q in automaton.states() {
        for p in 0..q {
            let Some(word) = table.separating_word(p, q) else { continue };
            letters += 1 + word.len();
            control.tick(word.len())?;
            control.check(Limit::ExpressionSize, letters)?;
            pairs.push((p, q, word));
        }
    }
    Ok(pairs)
}
