//! The automaton that a dot graph draws, by the customs of the tool that drew it.

use super::grammar::{Edge, Graph, Look, Shape, parse};
use super::labels::{self, items, word};
use crate::automaton::{Names, StateId};
use crate::bail;
use crate::control::Control;
use crate::error::{Error, Result, excerpt};
use crate::format::entries::Entries;
use crate::format::listing::{Arrow, ONE};
use crate::format::pairs::Pairs;
use crate::format::states::{Order, StateTable};
use crate::format::{Listing, ReadOptions};
use crate::label::{Context, Label};
use crate::text::{Cursor, Style};

/// What the label of an edge is.
#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    /// Weighted words between commas, as in daut.
    Words,
    /// Letters between commas.
    Letters,
    /// One letter, whatever it holds.
    Literal,
    Mealy,
    Moore,
    /// fstdraw's `input:output/weight`.
    OpenFst,
    /// Tuples of digits between brackets.
    Walnut,
}

const DIALECTS: [(&str, Dialect); 7] = [
    ("letters", Dialect::Letters),
    ("literal", Dialect::Literal),
    ("mealy", Dialect::Mealy),
    ("moore", Dialect::Moore),
    ("openfst", Dialect::OpenFst),
    ("walnut", Dialect::Walnut),
    ("words", Dialect::Words),
];

/// A graph whose nodes are known to be states, or the outside.
struct Drawing<'t> {
    graph: Graph<'t>,
    states: Vec<Option<StateId>>,
}

pub fn read<'t>(text: Cursor<'t>, options: &ReadOptions, control: &Control) -> Result<Listing<'t>> {
    let mut graph = parse(text, control)?;
    graph.edges.retain(|edge| !edge.look.is_invisible);
    for index in 0..graph.edges.len() {
        let Edge { source, target, ref look, place } = graph.edges[index];
        let reverse = Edge { source: target, target: source, look: look.clone(), place };
        if look.is_two_way && source != target {
            graph.edges.push(reverse);
        } else if look.is_backward {
            graph.edges[index] = reverse;
        }
    }
    let mut table = StateTable::new(text.rest().len());
    let states = outside(&graph).into_iter().zip(graph.names.values());
    let states = states.map(|(is_outside, name)| (!is_outside).then(|| table.get(name))).collect();
    let drawing = Drawing { graph, states };
    let dialect = match options.dialect(&DIALECTS)? {
        _ if drawing.graph.context.is_some() => Dialect::Words,
        Some(dialect) => dialect,
        None => drawing.dialect(control)?,
    };
    let mut listing = match dialect {
        Dialect::Words => drawing.weighted_words(control)?,
        Dialect::OpenFst => drawing.openfst(options, control)?,
        _ => drawing.letters(dialect, control)?,
    };
    if drawing.graph.context.is_none() && listing.initial.is_empty() {
        listing.initial.extend(drawing.nodes().filter(|x| x.0.is_bold).map(|x| (x.1, ONE)));
        if listing.initial.is_empty() && drawing.nodes().next().is_some() {
            bail!(
                "no state is initial: add an arrow from a point, as in 'start [shape = point]; start -> q0'"
            );
        }
    }
    let numbers = table.finish(&mut listing, Order::Value, control)?;
    if drawing.nodes().any(|(look, _)| look.label.is_some()) {
        let mut names =
            Vec::from_iter((0..numbers.len() as u32).map(|q| listing.names.name(q, Style::Text)));
        for (look, state) in drawing.nodes().filter(|(look, _)| look.label.is_some()) {
            names[numbers[state as usize] as usize] = match dialect {
                Dialect::Moore => {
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
            outputs[numbers[state as usize] as usize] = output_of(look)?;
        }
        listing.write_first(&|state| outputs[state as usize].clone(), control)?;
        listing.infer_labelset(2)?;
    }
    Ok(listing)
}

/// Which nodes only mark the initial and the final states.
fn outside(graph: &Graph) -> Vec<bool> {
    // Whether each node has an edge that leaves it, one that enters it, and one with letters.
    let mut uses = vec![[false; 3]; graph.nodes.len()];
    for Edge { source, target, look, .. } in &graph.edges {
        let text = look.text().trim().to_ascii_lowercase();
        let is_mark = ["", "start", "init", "initial", "accept", "final"].contains(&text.as_str());
        let has_letters = !(is_mark || text.starts_with('<') && text.ends_with('>'));
        for (side, node) in [source, target].into_iter().enumerate() {
            uses[*node as usize][side] = true;
            uses[*node as usize][2] |= has_letters;
        }
    }
    let is_outside =
        |((look, name), [leaves, enters, has_letters]): ((&Look, &String), [bool; 3])| {
            let is_blank = look.label.as_ref().map_or(name.is_empty(), |label| label.0.is_empty());
            let is_unseen = look.shape == Shape::Point || look.is_invisible;
            match graph.context {
                Some(_) => name.starts_with(['I', 'F']) || is_unseen || look.shape == Shape::Bare,
                None if name.starts_with("__start") => true,
                None if leaves && enters && has_letters => false,
                None => is_unseen || (look.shape == Shape::Bare && (is_blank || !has_letters)),
            }
        };
    graph.nodes.iter().zip(graph.names.values()).zip(uses).map(is_outside).collect()
}

fn output_of(look: &Look) -> Result<Vec<crate::label::Letter>> {
    match labels::name_and_output(look.text()) {
        Some([_, output]) => Ok(word(output)),
        None => bail!(
            "a state of a Moore machine is labelled 'name|output', not '{}'",
            excerpt(look.text())
        ),
    }
}

/// An error about the label of `edge`, which points into the file rather than into that label.
fn at_label(edge: &Edge, error: Error) -> Error {
    edge.look.label.as_ref().map_or(edge.place, |label| label.1).locate(error.without_place())
}

impl<'t> Drawing<'t> {
    fn nodes(&self) -> impl Iterator<Item = (&Look<'t>, StateId)> {
        self.graph
            .nodes
            .iter()
            .zip(&self.states)
            .filter_map(|(look, state)| Some((look, (*state)?)))
    }

    fn ends(&self, edge: &Edge) -> [Option<StateId>; 2] {
        [edge.source, edge.target].map(|node| self.states[node as usize])
    }

    fn transitions(&self) -> impl Iterator<Item = (&Edge<'t>, StateId, StateId)> {
        self.graph
            .edges
            .iter()
            .filter_map(|edge| Some((edge, self.ends(edge)[0]?, self.ends(edge)[1]?)))
    }

    fn has_outside(&self, is_named: impl Fn(&str) -> bool) -> bool {
        self.graph
            .names
            .values()
            .iter()
            .zip(&self.states)
            .any(|(name, state)| state.is_none() && is_named(name))
    }

    /// Whether AALpy or LearnLib drew this.
    fn is_learned(&self) -> bool {
        self.has_outside(|name| name.starts_with("__start"))
    }

    fn dialect(&self, control: &Control) -> Result<Dialect> {
        let texts = || self.transitions().map(|(edge, ..)| edge.look.text());
        let all = |holds: &dyn Fn(&str) -> bool| texts().next().is_some() && texts().all(holds);
        let has_end = |side: usize| {
            self.graph
                .edges
                .iter()
                .any(|edge| self.ends(edge)[side].is_none() && self.ends(edge)[1 - side].is_some())
        };
        let has_finals = has_end(1) || self.nodes().any(|(look, _)| look.is_double());
        let is_probability = |text: &str| text.parse().is_ok_and(|p: f64| (0.0..=1.0).contains(&p));
        let is_stochastic =
            all(&|text| text.rsplit_once(':').is_some_and(|(_, p)| is_probability(p)))
                || all(&|text| text.contains('.') && is_probability(text));
        let has_output = |look: &Look| {
            let text = look.text();
            text.contains(" / ")
                || (text.contains('|') && (look.shape == Shape::Record || self.is_learned()))
        };
        let is_walnut = self.has_outside(|name| name == "qi")
            && texts().all(|text| {
                labels::tuples(text).is_some()
                    || items(text).iter().all(|item| item.parse::<i64>().is_ok())
            });
        let warn = |taken: &str, others: &str| {
            control.warn(format!("{taken}: pass format={others} to choose"));
        };
        Ok(match () {
            () if self.graph.is_pyformlang && all(&|text| text.contains(" -> ")) => {
                bail!(
                    "this is a transducer or a pushdown automaton of pyformlang: only its finite automata are read"
                )
            }
            () if self.graph.is_pyformlang => Dialect::Literal,
            () if self.graph.is_automata_lib => Dialect::Letters,
            () if !has_end(0)
                && self.nodes().any(|(look, _)| look.is_bold)
                && self.graph.name == "FST" =>
            {
                Dialect::OpenFst
            }
            () if is_walnut
                || all(&|text| {
                    text.contains(',')
                        && labels::tuples(text).is_some_and(|x| x[0].0[0].tapes().len() > 1)
                }) =>
            {
                Dialect::Walnut
            }
            () if !has_finals && is_stochastic => bail!(
                "the edges have probabilities, as in a Markov chain, a Markov decision process or a stochastic Mealy \
                 machine: these are not supported; pass format='dot,mealy' or 'dot,literal' if they are only labels"
            ),
            () if !has_finals
                && self.nodes().next().is_some()
                && self.nodes().all(|(look, _)| has_output(look)) =>
            {
                Dialect::Moore
            }
            () if !has_finals && texts().any(|text| text.len() > 1 && text.contains('/')) => {
                Dialect::Mealy
            }
            () if !has_finals
                && self.nodes().next().is_some()
                && self.nodes().all(|(look, _)| labels::name_and_output(look.text()).is_some()) =>
            {
                Dialect::Moore
            }
            () if all(&|text| text.len() > 2 && text.contains('/') && !text.contains('<')) => {
                warn(
                    "the graph has final states, so a label such as a/x is read as one letter",
                    "'dot,mealy' or 'dot,literal'",
                );
                Dialect::Literal
            }
            () if self.is_learned() => {
                if texts().any(|text| {
                    text.len() > 1 && text.contains(',') && !text.contains(['(', '[', '{'])
                }) {
                    warn(
                        "a label with a comma is read as one letter, as AALpy does",
                        "'dot,letters' or 'dot,literal'",
                    );
                }
                Dialect::Literal
            }
            () if self.has_outside(|name| name.starts_with("dummy"))
                && self.graph.name == "finite_state_machine" =>
            {
                Dialect::Letters
            }
            () if texts()
                .flat_map(items)
                .all(|item| item.chars().count() == 1 || word(item).is_empty())
                && !self.graph.edges.iter().any(|edge| {
                    self.ends(edge).contains(&None) && edge.look.text().contains('<')
                }) =>
            {
                Dialect::Letters
            }
            () => {
                if !texts().any(|text| text.contains(['<', '[', '\\', '\'']))
                    && texts().flat_map(items).any(|x| x.chars().count() > 1)
                {
                    warn(
                        "a label of several characters is read as a word of as many letters",
                        "'dot,letters' or 'dot,words'",
                    );
                }
                Dialect::Words
            }
        })
    }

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
        let has_outputs = matches!(dialect, Dialect::Mealy | Dialect::Moore);
        let mut listing = self.marked(has_outputs);
        let are_listed = !self.is_learned();
        let mut tapes = has_outputs.then_some(2);
        for (edge, source, target) in self.transitions() {
            let text = edge.look.text();
            let listed = || items(text).into_iter().map(word);
            let found = match dialect {
                Dialect::Literal => Ok(vec![Label::from_iter(word(text))]),
                Dialect::Mealy => labels::reactions(text, are_listed).ok_or_else(|| {
                    crate::invalid!("expected input/output, as in the other labels of this Mealy machine; pass format='dot,letters' if it is none")
                }),
                Dialect::Moore => output_of(&self.graph.nodes[edge.target as usize]).map(|output| {
                    let inputs = if are_listed { listed().collect() } else { vec![word(text.trim())] };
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

    fn openfst(&self, options: &ReadOptions, control: &Control) -> Result<Listing<'t>> {
        let mut listing = Listing::open();
        let mut pairs = Pairs::default();
        let names = || self.transitions().map(|(edge, ..)| labels::weighted(edge.look.text()).0);
        let is_acceptor =
            options.acceptor.unwrap_or_else(|| names().any(|x| labels::colons(x).next().is_none()));
        let are_numbers =
            names().all(|text| text.bytes().all(|byte| byte.is_ascii_digit() || byte == b':'));
        let weight_of =
            |listing: &mut Listing<'t>, look: &Look<'t>| match labels::weighted(look.text()).1 {
                Some("Infinity") => None,
                Some(text) => {
                    Some(listing.weight_at(text, look.label.as_ref().map(|label| label.1)))
                }
                None => Some(ONE),
            };
        for (edge, source, target) in self.transitions() {
            let symbols =
                labels::pair(labels::weighted(edge.look.text()).0, is_acceptor, are_numbers);
            let symbols = symbols.map_err(|error| at_label(edge, error))?.map(|x| pairs.symbol(x));
            if let Some(weight) = weight_of(&mut listing, &edge.look) {
                listing
                    .add(Arrow { source, label: pairs.label(symbols), weight, target }, control)?;
            }
        }
        for (look, state) in self.nodes().filter(|(look, _)| look.is_double()) {
            let weight = weight_of(&mut listing, look);
            listing.finals.extend(weight.map(|weight| (state, weight)));
        }

        pairs.is_acceptor = is_acceptor;
        if pairs.has_flags() {
            bail!("a picture with flag diacritics is not read: use the att file");
        }
        pairs.finish(&mut listing, None, control)?;
        listing.weigh_as_openfst(options, control)?;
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
            let plain =
                || text.trim().replace(['λ', 'ɛ', 'ϵ'], "ε").replace(",\n", ",").replace('\n', ",");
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
