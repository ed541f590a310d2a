//! Which nodes of a graph are states, and which of its edges transitions.

use std::borrow::Cow;

use super::grammar::{Edge, Graph};
use super::labels::{self, EmptyNames};
use super::look::{Look, Shape};
use crate::automaton::StateId;
use crate::bail;
use crate::error::{Result, excerpt};
use crate::label::Letter;

/// How AALpy and LearnLib start the name of the mark of the initial state.
const LEARNED_START: &str = "__start";

/// A graph whose nodes are known to be states, or the outside.
pub struct Drawing<'t> {
    pub graph: Graph<'t>,
    pub states: Vec<Option<StateId>>,
    pub empty: EmptyNames,
    /// Whether AALpy or LearnLib drew this.
    pub is_learned: bool,
}

/// Whether `text` only says what the arrow that bears it is for.
pub fn is_mark(text: &str) -> bool {
    ["", "start", "init", "initial", "accept", "final"]
        .contains(&text.trim().to_ascii_lowercase().as_str())
}

/// Which nodes only mark the initial and the final states.
pub fn outside(graph: &Graph) -> Vec<bool> {
    // Whether each node has an edge that leaves it, one that enters it, and one with letters.
    let mut uses = vec![[false; 3]; graph.nodes.len()];
    for Edge { source, target, look, .. } in &graph.edges {
        let text = look.text().trim();
        let has_letters = !(is_mark(text) || text.starts_with('<') && text.ends_with('>'));
        for (side, node) in [source, target].into_iter().enumerate() {
            uses[*node as usize][side] = true;
            uses[*node as usize][2] |= has_letters;
        }
    }
    let is_outside =
        |((look, name), [leaves, enters, has_letters]): ((&Look, &Cow<str>), [bool; 3])| {
            let is_blank = look.label.as_ref().map_or(name.is_empty(), |label| label.0.is_empty());
            let is_unseen = look.shape == Shape::Point || look.is_invisible;
            match graph.context {
                Some(_) => name.starts_with(['I', 'F']) || is_unseen || look.shape == Shape::Bare,
                None if name.starts_with(LEARNED_START) => true,
                None if leaves && enters && has_letters => false,
                None => is_unseen || (look.shape == Shape::Bare && (is_blank || !has_letters)),
            }
        };
    graph.nodes.iter().zip(graph.names.values()).zip(uses).map(is_outside).collect()
}

impl<'t> Drawing<'t> {
    /// Each node has its state in `states`, or else is outside.
    pub fn new(graph: Graph<'t>, states: Vec<Option<StateId>>) -> Self {
        let mut nodes = graph.names.values().iter().zip(&states);
        let is_learned =
            nodes.any(|(name, state)| state.is_none() && name.starts_with(LEARNED_START));
        Drawing { graph, states, empty: EmptyNames { has_lambda: true }, is_learned }
    }

    /// What a state of a Moore machine writes.
    pub fn output_of(&self, look: &Look) -> Result<Vec<Letter>> {
        if self.is_learned
            && let Some(output) = labels::learned_output(look.text())
        {
            return Ok(self.empty.word(output));
        }
        match labels::name_and_output(look.text()) {
            Some([_, output]) => Ok(self.empty.word(output)),
            None => bail!(
                "a state of a Moore machine is labelled 'name|output', not '{}'",
                excerpt(look.text())
            ),
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = (&Look<'t>, StateId)> {
        self.graph
            .nodes
            .iter()
            .zip(&self.states)
            .filter_map(|(look, state)| Some((look, (*state)?)))
    }

    pub fn ends(&self, edge: &Edge) -> [Option<StateId>; 2] {
        [edge.source, edge.target].map(|node| self.states[node as usize])
    }

    pub fn transitions(&self) -> impl Iterator<Item = (&Edge<'t>, StateId, StateId)> {
        self.graph
            .edges
            .iter()
            .filter_map(|edge| Some((edge, self.ends(edge)[0]?, self.ends(edge)[1]?)))
    }

    /// The labels of the transitions.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.transitions().map(|(edge, ..)| edge.look.text())
    }

    /// Those, and what may be written by a state or by an arrow from or to the outside.
    pub fn texts_and_outputs(&self) -> impl Iterator<Item = &str> {
        let on_edges = self.graph.edges.iter().map(|edge| edge.look.text());
        let in_states = self.nodes().filter_map(|(look, _)| labels::name_and_output(look.text()));
        on_edges.chain(in_states.map(|[_, output]| output))
    }

    /// Whether there are transitions, and the label of each `holds`.
    pub fn all_texts(&self, holds: impl Fn(&str) -> bool) -> bool {
        self.texts().next().is_some() && self.texts().all(holds)
    }

    /// Whether there are states, and the look of each `holds`.
    pub fn all_states(&self, holds: impl Fn(&Look) -> bool) -> bool {
        self.nodes().next().is_some() && self.nodes().all(|(look, _)| holds(look))
    }

    /// What stands between the commas and the line breaks of those labels.
    pub fn items(&self) -> impl Iterator<Item = &str> {
        self.texts().flat_map(labels::items)
    }

    /// The name of a node, for a message.
    pub fn name_of(&self, node: u32) -> String {
        excerpt(&self.graph.names.values()[node as usize]).to_string()
    }

    /// The arrows that come from outside, for `side` 0, or that go there; each with its state.
    pub fn outer_arrows(&self, side: usize) -> impl Iterator<Item = (&Edge<'t>, StateId)> {
        let outer = self.graph.edges.iter().filter(move |edge| self.ends(edge)[side].is_none());
        outer.filter_map(move |edge| Some((edge, self.ends(edge)[1 - side]?)))
    }

    pub fn has_finals(&self) -> bool {
        self.outer_arrows(1).next().is_some() || self.nodes().any(|(look, _)| look.is_double())
    }

    /// What those arrows write, as `x` or as `/x`.
    pub fn outer_outputs(&self, side: usize) -> impl Iterator<Item = (StateId, Vec<Letter>)> {
        self.outer_arrows(side).map(|(edge, state)| {
            let text = Some(edge.look.text()).filter(|text| !is_mark(text)).unwrap_or("");
            let output =
                text.split_once('/').filter(|(input, _)| self.empty.word(input.trim()).is_empty());
            (state, self.empty.word(output.map_or(text, |(_, output)| output).trim()))
        })
    }

    /// What each final state writes last: on its arrow, or else after its name.
    pub fn final_outputs(&self) -> Vec<(StateId, Vec<Letter>)> {
        let mut outputs = Vec::from_iter(self.outer_outputs(1));
        let has_arrow = rustc_hash::FxHashSet::from_iter(outputs.iter().map(|end| end.0));
        let doubles =
            self.nodes().filter(|(look, state)| look.is_double() && !has_arrow.contains(state));
        outputs
            .extend(doubles.map(|(look, state)| (state, self.output_of(look).unwrap_or_default())));
        outputs
    }
}
