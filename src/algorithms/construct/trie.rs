//! The prefix tree of a finite series. Cost: linear in the total length.

use crate::automaton::{Automaton, Builder};
use crate::control::Control;
use crate::error::Result;
use crate::interner::Interner;
use crate::label::{Kind, Label, Labelset, Polynomial};
use crate::weight::{Semiring, Weightset};

pub fn trie(
    ws: &Weightset,
    labelset: &Labelset,
    words: &Polynomial<Label>,
    control: &Control,
) -> Result<Automaton> {
    let mut builder = Builder::new(ws.clone(), labelset.with_kind(Kind::Letters), control);
    let root = builder.add_state()?;
    builder.add_initial(root, ws.one());
    // The edge with id i leads to state i + 1.
    let mut edges = Interner::default();
    for (word, weight) in &words.0 {
        control.tick(word.len())?;
        let mut state = root;
        for letter in &word.0 {
            let label = builder.label(&letter.clone().into());
            let next = edges.intern((state, label)) + 1;
            if next as usize == builder.state_count() {
                builder.add_state()?;
                builder.add(state, label, ws.one(), next)?;
            }
            state = next;
        }
        builder.add_final(state, weight)?;
    }
    builder.finish()
}
