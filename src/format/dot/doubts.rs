//! What a picture may mean otherwise than it is read: each such thing causes a warning.

use super::dialect::Dialect;
use super::drawing::{Drawing, is_mark};
use super::grammar::Edge;
use super::labels::EmptyNames;
use super::look::Shape;
use crate::control::Control;
use crate::error::excerpt;
use crate::format::entities::decoded;
use crate::label::is_greek;

/// Whether `written` has a character reference other than the one that FAdo writes for the empty word.
fn has_entity_of_a_letter(written: &str) -> bool {
    written.split('&').skip(1).any(|rest| {
        let (text, is_known) = decoded(&format!("&{rest}"), true);
        is_known && !text.starts_with('ε')
    })
}

impl Drawing<'_> {
    /// People leave a label out by mistake, or to place two states, and write Σ for every letter. Tools do neither.
    pub fn warn_of_doubtful_letters(&self, control: &Control) {
        if self.is_of_a_tool() {
            return;
        }
        let unlabelled = self.transitions().find(|(edge, ..)| edge.look.label.is_none());
        if let Some((edge, ..)) = unlabelled {
            control.warn(format!(
                "the edge from '{}' to '{}' has no label, and is read as the empty word: label it ε, or confirm with \
                 format='dot,letters' or another dialect",
                self.name_of(edge.source),
                self.name_of(edge.target)
            ));
        }
        let is_other_greek = |c: char| is_greek(c) && !"Σελ".contains(c);
        if self.texts().any(|text| text.contains('Σ'))
            && !self.texts().any(|text| text.contains(is_other_greek))
        {
            control.warn(
                "Σ is read as a letter, and not as any letter: list those, or confirm with format='dot,letters' or \
                 another dialect"
                    .to_owned(),
            );
        }
    }

    /// Warns where such a tool may have meant the very characters of what Graphviz takes for an escape.
    pub fn warn_of_decoded_letters(&self, control: &Control) {
        if !self.is_of_a_tool() {
            return;
        }
        for (text, place) in self.transitions().filter_map(|(edge, ..)| edge.look.label.as_ref()) {
            let Some(rest) = place.rest().strip_prefix('"') else { continue };
            let written = rest.split('"').next().unwrap_or_default();
            // The dialects of learned machines tell what their lines are, unless one is a part of a reaction.
            let is_cut_short =
                || text.contains('/') && text.split('\n').any(|line| !line.contains('/'));
            let has_break = text.contains('\n')
                && (!self.is_learned || text.trim().is_empty() || is_cut_short());
            let is_break_lost =
                written.contains('\\') || self.is_of_fado() || self.graph.is_automata_lib;
            if has_entity_of_a_letter(written) || (has_break && is_break_lost) {
                return control.warn(format!(
                    "the label \"{}\" is read as Graphviz shows it, which is wrong if its letter has those very characters",
                    excerpt(written)
                ));
            }
        }
    }

    /// Warns if the empty word has two names, since one of them is then likely to be a letter.
    fn warn_of_two_empty_names(&self, control: &Control) {
        let pieces = self.texts_and_outputs().flat_map(|text| text.split([',', '\n', '/']));
        let is_name =
            |piece: &&str| !piece.is_empty() && EmptyNames { has_lambda: false }.contains(piece);
        let mut names = pieces.map(str::trim).filter(is_name);
        if let Some(first) = names.next()
            && let Some(second) = names.find(|name| *name != first)
        {
            control.warn(format!(
                "both {first} and {second} are read as the empty word: if one is a letter, rename it"
            ));
        }
    }

    /// Whether λ is the empty word here. It warns where that, or an ε, may well be a Greek letter.
    pub fn empty_names(&self, asked: Option<Dialect>, control: &Control) -> EmptyNames {
        // The pictures of fstdraw follow the conventions of att, and ours the syntax of their context.
        let is_of_openfst = asked.map_or_else(|| self.is_of_fstdraw(), |x| x == Dialect::OpenFst);
        if is_of_openfst || self.graph.context.is_some() {
            return EmptyNames { has_lambda: true };
        }
        self.warn_of_two_empty_names(control);
        if self.texts_and_outputs().all(str::is_ascii) {
            return EmptyNames { has_lambda: true };
        }
        let is_greek_text =
            || self.texts_and_outputs().flat_map(str::chars).any(|c| c != 'λ' && is_greek(c));
        let has = |name: &str| {
            self.texts_and_outputs()
                .flat_map(|text| text.split(|c: char| !c.is_alphabetic()))
                .any(|x| x == name)
        };
        let is_of_a_tool = self.is_of_a_tool();
        let is_letter = is_of_a_tool || asked == Some(Dialect::Literal);
        if has("ε") && is_greek_text() {
            control.warn(
                "a label ε is read as the empty word, though other labels are Greek letters"
                    .to_owned(),
            );
        }
        for name in ["Λ", "𝜀", "𝜖", "𝜆"].into_iter().filter(|name| !is_letter && has(name))
        {
            control.warn(format!("a label {name} is read as a letter: write ε for the empty word"));
        }
        if has("λ") && !is_letter && (is_greek_text() || has("ε")) {
            control.warn(
                "a label λ is read as the empty word: write ε for that; format='dot,literal' makes λ a letter"
                    .to_owned(),
            );
        }
        if has("λ") && is_of_a_tool && asked.is_none() && !is_greek_text() {
            control.warn(
                "a label λ is read as a letter: write ε for the empty word, or confirm with format='dot,literal' or \
                 another dialect"
                    .to_owned(),
            );
        }
        EmptyNames { has_lambda: !is_letter }
    }

    /// A text that points at a state may be a note rather than a mark. A line with no arrowhead marks nothing.
    pub fn account_for_notes(&mut self, control: &Control) {
        if self.graph.context.is_some() {
            return;
        }
        for edge in self.graph.edges.iter().filter(|edge| edge.look.is_plain_line()) {
            let reading = if self.ends(edge).contains(&None) {
                "marks nothing"
            } else {
                "is read as a transition in that direction"
            };
            control.warn(format!(
                "the edge from '{}' to '{}' has no arrowhead, and {reading}",
                self.name_of(edge.source),
                self.name_of(edge.target)
            ));
        }
        let states = &self.states;
        let is_transition = |edge: &Edge| {
            [edge.source, edge.target].iter().all(|&node| states[node as usize].is_some())
        };
        self.graph.edges.retain(|edge| is_transition(edge) || !edge.look.is_plain_line());
        for (side, kind) in ["initial", "final"].into_iter().enumerate() {
            let has_other_marks = self.outer_arrows(side).nth(1).is_some()
                || (side == 1 && self.nodes().any(|(look, _)| look.is_double()));
            for (edge, _) in self.outer_arrows(side) {
                let node = [edge.source, edge.target][side] as usize;
                let look = &self.graph.nodes[node];
                let shown =
                    look.label.as_ref().map_or(&*self.graph.names.values()[node], |label| &label.0);
                let is_shown = look.shape == Shape::Bare && !look.is_invisible;
                if is_shown && !is_mark(shown) && (look.label.is_some() || has_other_marks) {
                    control.warn(format!(
                        "the arrow of the text '{}' is read as making a state {kind}: if it is a note, remove it; \
                         if not, give it shape=point",
                        excerpt(shown)
                    ));
                }
            }
        }
    }

    /// A box of states that no edge enters or leaves is a legend or another automaton, unless it holds all the states.
    pub fn warn_of_lone_clusters(&self, control: &Control) {
        let clusters = &self.graph.clusters;
        let mut cluster_of = vec![None; self.states.len()];
        for (index, (_, nodes)) in clusters.iter().enumerate() {
            for &node in nodes {
                cluster_of[node as usize] = Some(index);
            }
        }
        let mut is_joined = vec![false; clusters.len()];
        for (edge, ..) in self.transitions() {
            let ends = [edge.source, edge.target].map(|node| cluster_of[node as usize]);
            for cluster in ends.into_iter().flatten() {
                is_joined[cluster] |= ends[0] != ends[1];
            }
        }
        let of_states =
            || cluster_of.iter().zip(&self.states).filter(|x| x.1.is_some()).map(|x| *x.0);
        let lone = of_states().flatten().rfind(|&cluster| !is_joined[cluster]);
        if let Some(lone) = lone.filter(|_| of_states().any(|cluster| cluster != lone)) {
            control.warn(format!(
                "no transition enters or leaves the box '{}', and its nodes are read as states of this automaton: if it \
                 is a legend or another automaton, remove it",
                excerpt(&clusters[lone].0)
            ));
        }
    }

    pub fn warn_of_unused_outputs(&self, dialect: Dialect, control: &Control) {
        if self.graph.context.is_some()
            || matches!(dialect, Dialect::Subsequential | Dialect::OpenFst | Dialect::Walnut)
        {
            return;
        }
        // In `start -> p -> q [label = a]`, the label is meant for the transition.
        let statements = rustc_hash::FxHashSet::from_iter(
            self.transitions().map(|(edge, ..)| edge.place.position),
        );
        let outer = self.outer_arrows(0).chain(self.outer_arrows(1));
        let on_arrows = outer
            .filter(|(edge, _)| !statements.contains(&edge.place.position))
            .map(|(edge, _)| edge.look.text());
        let mut on_arrows = on_arrows
            .filter(|text| !(is_mark(text) || (dialect == Dialect::Words && text.contains('<'))));
        let in_states =
            self.nodes().map(|(look, _)| look.text()).filter(|_| dialect != Dialect::Moore);
        let mut in_states = in_states.filter(|text| text.contains('|') || text.contains(" / "));
        if let Some(text) = on_arrows.next().or_else(|| in_states.next()) {
            control.warn(format!(
                "'{}' may hold an output, which is not used: pass format='dot,moore' or 'dot,subsequential' if it does",
                excerpt(text)
            ));
        }
    }
}
