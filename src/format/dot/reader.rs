//! The automaton that a dot graph draws, by the customs of the tool that drew it.

use super::dialect::{DIALECTS, Dialect};
use super::drawing::{Drawing, outside};
use super::grammar::{Edge, Graph, parse};
use super::labels::{self, items};
use super::look::Colour;
use crate::automaton::{Names, StateId};
use crate::bail;
use crate::control::Control;
use crate::error::{Error, Result, excerpt};
use crate::format::entries::Entries;
use crate::format::listing::{Arrow, ONE};
use crate::format::states::{Order, StateTable};
use crate::format::{Listing, ReadOptions};
use crate::label::{Context, Label};
use crate::text::{Cursor, Style};

pub fn read<'t>(text: Cursor<'t>, options: &ReadOptions, control: &Control) -> Result<Listing<'t>> {
    let mut graph = parse(text, control)?;
    graph.edges.retain(|edge| !edge.look.is_hidden());
    if graph.is_automata_lib || graph.is_pyformlang {
        // They write no HTML: pygraphviz and pydot leave the quotes off any text between angle brackets.
        for edge in &mut graph.edges {
            edge.look.take_html_as_written();
        }
    }
    take_side_labels(&mut graph, control);
    follow_arrowheads(&mut graph);
    let mut table = StateTable::new(text.rest().len());
    let states = outside(&graph).into_iter().zip(graph.names.values());
    let states = states.map(|(is_outside, name)| (!is_outside).then(|| table.get(name))).collect();
    let mut drawing = Drawing::new(graph, states);
    let asked = options.dialect(&DIALECTS)?;
    drawing.empty = drawing.empty_names(asked, control);
    drawing.warn_of_decoded_letters(control);
    drawing.account_for_notes(control);
    drawing.warn_of_lone_clusters(control);
    let dialect = match asked {
        _ if drawing.graph.context.is_some() => Dialect::Words,
        Some(dialect) => dialect,
        None => {
            drawing.warn_of_doubtful_letters(control);
            drawing.dialect(control)?
        }
    };
    let mut listing = match dialect {
        Dialect::Words => drawing.weighted_words(control)?,
        Dialect::OpenFst => drawing.openfst(options, control)?,
        _ => drawing.letters(dialect, control)?,
    };
    if drawing.graph.context.is_none() && listing.initial.is_empty() {
        listing.initial.extend(drawing.nodes().filter(|x| x.0.is_bold).map(|x| (x.1, ONE)));
        let red = Vec::from_iter(drawing.nodes().filter(|(look, _)| look.colour == Colour::Red));
        if let ([], [(_, start)]) = (&listing.initial[..], &red[..]) {
            listing.initial.push((*start, ONE));
        }
        if listing.initial.is_empty() && drawing.nodes().next().is_some() {
            bail!(
                "no state is initial: add an arrow from a point, as in 'start [shape = point]; start -> q0'. The \
                 drawings of foma and HFST mark none: read their att text"
            );
        }
    }
    listing.may_lack_finals = drawing.graph.context.is_some();
    drawing.warn_of_unused_outputs(dialect, control);
    let numbers = table.finish(&mut listing, Order::Value, control)?;
    if drawing.nodes().any(|(look, _)| look.label.is_some()) {
        let mut names =
            Vec::from_iter((0..numbers.len() as u32).map(|q| listing.names.name(q, Style::Text)));
        for (look, state) in drawing.nodes().filter(|(look, _)| look.label.is_some()) {
            names[numbers[state as usize] as usize] = match dialect {
                Dialect::Moore | Dialect::Subsequential => {
                    labels::name_and_output(look.text()).map_or(look.text(), |x| x[0])
                }
                Dialect::OpenFst | Dialect::Walnut => labels::weighted(look.text()).0,
                _ => look.text(),
            }
            .to_owned();
        }
        listing.names = Names::from_texts(names);
    }
    if dialect == Dialect::Moore {
        let mut outputs = vec![Vec::new(); numbers.len()];
        for (look, state) in drawing.nodes() {
            outputs[numbers[state as usize] as usize] = drawing.output_of(look)?;
        }
        listing.write_first(&|state| outputs[state as usize].clone(), control)?;
        listing.infer_labelset(2)?;
    } else if dialect == Dialect::Subsequential {
        let renumbered = |(state, output): (StateId, _)| (numbers[state as usize], output);
        let first = rustc_hash::FxHashMap::from_iter(drawing.outer_outputs(0).map(renumbered));
        if first.values().any(|output| !output.is_empty()) {
            listing
                .write_first(&|state| first.get(&state).cloned().unwrap_or_default(), control)?;
        }
        listing
            .write_last(drawing.final_outputs().into_iter().map(renumbered).collect(), control)?;
        listing.infer_labelset(2)?;
    }
    Ok(listing)
}

/// Makes each edge point as it is drawn. One with two arrowheads becomes two.
fn follow_arrowheads(graph: &mut Graph) {
    for index in 0..graph.edges.len() {
        let Edge { source, target, ref look, place } = graph.edges[index];
        if !look.points_back() || source == target {
            continue;
        }
        let reverse = Edge { source: target, target: source, look: look.clone(), place };
        if look.points_forward() {
            graph.edges.push(reverse);
        } else {
            graph.edges[index] = reverse;
        }
    }
}

/// An edge whose only text stands beside it, or at one of its ends, is labelled by that text.
fn take_side_labels(graph: &mut Graph, control: &Control) {
    let mut unused = None;
    for Edge { look, .. } in &mut graph.edges {
        for text in look.side_labels.take().into_iter().flat_map(|sides| *sides).flatten() {
            if look.text().trim().is_empty() {
                look.label = Some(text);
            } else if !["", look.label.as_ref().map_or("", |label| label.0.trim())]
                .contains(&text.0.trim())
            {
                unused = unused.or(Some(text.0));
            }
        }
    }
    if let Some(text) = unused {
        control.warn(format!(
            "an edge has the text '{}' besides its label, and only the label is read",
            excerpt(&text)
        ));
    }
}

/// An error about the label of `edge`, which points into the file rather than into that label.
pub fn at_label(edge: &Edge, error: Error) -> Error {
    edge.look.label.as_ref().map_or(edge.place, |label| label.1).locate(error.without_place())
}

impl<'t> Drawing<'t> {
    /// A listing with the initial and final states that arrows and shapes mark, and no weight.
    fn marked(&self, all_are_final: bool) -> Listing<'t> {
        let mut listing = Listing::open();
        for edge in &self.graph.edges {
            match self.ends(edge) {
                [None, Some(state)] => listing.initial.push((state, ONE)),
                [Some(state), None] => listing.finals.push((state, ONE)),
                _ => {}
            }
        }
        listing
            .finals
            .extend(self.nodes().filter(|x| all_are_final || x.0.is_double()).map(|x| (x.1, ONE)));
        listing
    }

    fn letters(&self, dialect: Dialect, control: &Control) -> Result<Listing<'t>> {
        let has_outputs =
            matches!(dialect, Dialect::Mealy | Dialect::Moore | Dialect::Subsequential);
        let mut listing = self
            .marked(dialect == Dialect::Mealy || (dialect == Dialect::Moore && !self.has_finals()));
        let reactions = if self.is_learned { labels::learned_reactions } else { labels::reactions };
        let word = |name: &str| self.empty.word(name);
        let mut tapes = has_outputs.then_some(2);
        for (edge, source, target) in self.transitions() {
            let text = edge.look.text();
            let listed = || items(text).into_iter().map(word);
            let found = match dialect {
                Dialect::Literal => Ok(vec![Label::from_iter(word(text))]),
                Dialect::Mealy if edge.look.is_stacked() => Ok(labels::stacked_reactions(text, self.empty)),
                Dialect::Mealy | Dialect::Subsequential => reactions(text, self.empty).ok_or_else(|| {
                    crate::invalid!("expected input/output, as in the other labels of this Mealy machine; pass format='dot,letters' if it is none")
                }),
                Dialect::Moore => self.output_of(&self.graph.nodes[edge.target as usize]).map(|output| {
                    let inputs = if self.is_learned { vec![word(text)] } else { listed().collect() };
                    inputs.into_iter().map(|input| Label::from_tapes(vec![input, output.clone()])).collect()
                }),
                Dialect::Walnut if labels::tuples(text).is_some() => Ok(labels::tuples(text).unwrap_or_default()),
                _ => Ok(listed().map(Label::from_iter).collect()),
            };
            for label in found.map_err(|error| at_label(edge, error))? {
                if let Some(width) = label.0.first().map(|letter| letter.tapes().len())
                    && *tapes.get_or_insert(width) != width
                {
                    return Err(at_label(
                        edge,
                        crate::invalid!("the other labels have another number of tapes"),
                    ));
                }
                let label = listing.labels.intern(label);
                listing.add(Arrow { source, label, weight: ONE, target }, control)?;
            }
        }
        listing.infer_labelset(tapes.unwrap_or(1))?;
        // Walnut labels the states of a word `state/output`.
        if dialect == Dialect::Walnut && listing.finals.is_empty() {
            for (look, state) in self.nodes() {
                let output = labels::weighted(look.text())
                    .1
                    .map(|x| listing.weight_at(x, look.label.as_ref().map(|x| x.1)));
                listing.finals.extend(output.map(|weight| (state, weight)));
            }
            listing.infer_weightset(&["b", "z", "q"], control)?;
            listing.drop_repeats();
        }
        Ok(listing)
    }

    fn weighted_words(&self, control: &Control) -> Result<Listing<'t>> {
        let context = self.graph.context.as_ref().map(|(name, place)| {
            Context::parse(name).map_err(|error| place.locate(error.without_place()))
        });
        let is_plain = context.is_none();
        let mut entries = Entries::new(context.transpose()?);
        for edge in &self.graph.edges {
            let text = edge.look.text();
            let place = edge.look.label.as_ref().map_or(edge.place, |x| x.1);
            let is_empty_word =
                |c: char| matches!(c, 'ɛ' | 'ϵ') || (c == 'λ' && self.empty.has_lambda);
            let plain =
                || text.trim().replace(is_empty_word, "ε").replace(",\n", ",").replace('\n', ",");
            let written = if is_plain { plain().into() } else { std::borrow::Cow::from(text) };
            let entry = Cursor::new(&written);
            let added = match self.ends(edge) {
                [Some(source), Some(target)] => {
                    entries.add((source, target), entry, |_| place, control)
                }
                [None, None] if is_plain => Ok(()),
                [None, None] => entries
                    .end_weight(entry, |_| place)
                    .map(|weight| entries.listing.bypass.push(weight)),
                [source @ None, Some(state)] | [source @ Some(state), None] => {
                    // Plain files often write "start" on the initial arrow.
                    let weight = if is_plain && !text.contains('<') {
                        Ok(ONE)
                    } else {
                        entries.end_weight(entry, |_| place)
                    };
                    let listing = &mut entries.listing;
                    let ends =
                        if source.is_none() { &mut listing.initial } else { &mut listing.finals };
                    weight.map(|weight| ends.push((state, weight)))
                }
            };
            added.map_err(|error| at_label(edge, error))?;
        }
        let mut listing = entries.finish(control)?;
        let has_arrow = rustc_hash::FxHashSet::from_iter(listing.finals.iter().map(|end| end.0));
        let doubles =
            self.nodes().filter(|(look, state)| look.is_double() && !has_arrow.contains(state));
        listing.finals.extend(doubles.map(|(_, state)| (state, ONE)));
        Ok(listing)
    }
}
