//! A word with two accepting paths, by a search on pairs of states. Cost: quadratic.

use crate::algorithms::graph::{is_deterministic, trim};
use crate::algorithms::rewrite::letterize;
use crate::algorithms::search::spell;
use crate::automaton::{Automaton, LabelId, NONE};
use crate::bail;
use crate::collections::Interner;
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::limits::Limit;

/// A shortest one, if any.
pub fn ambiguous_word(automaton: &Automaton, control: &Control) -> Result<Option<Label>> {
    automaton.labelset().require_in_step("ambiguity")?;
    if automaton.uses_label(Label::is_empty) {
        bail!("ambiguity is defined without empty transitions: call proper() first");
    }
    let (automaton, _) = trim(&letterize(automaton, control)?, false, control)?;
    if is_deterministic(&automaton) {
        return Ok(None);
    }
    // A node is two states, in order, and whether the paths to them have differed.
    let (mut nodes, mut tree) = (Interner::default(), Vec::new());
    let mut visit =
        |nodes: &mut Interner<(u32, u32, bool)>, p: u32, q: u32, differed: bool, origin| {
            if nodes.intern((p.min(q), p.max(q), differed || p != q)) as usize == tree.len() {
                tree.push(origin);
            }
            control.tick(4).and_then(|()| control.check(Limit::States, tree.len()))
        };
    for (p, _) in automaton.initial() {
        automaton
            .initial()
            .iter()
            .try_for_each(|(q, _)| visit(&mut nodes, *p, *q, false, (NONE, LabelId(0))))?;
    }
    let mut node = 0;
    while let Some(&(p, q, differed)) = nodes.values().get(node as usize) {
        if differed && automaton.is_final(p) && automaton.is_final(q) {
            return Ok(Some(spell(&tree, node, automaton.labels())));
        }
        for a in automaton.out(p) {
            automaton.out_by(q, a.label).iter().try_for_each(|b| {
                visit(&mut nodes, a.target, b.target, differed, (node, a.label))
            })?;
        }
        node += 1;
    }
    Ok(None)
}
