//! Reads an automaton from Graphviz's dot. Only labels, shapes and the context are kept, so
//! nothing in a file can reach Graphviz: pictures are drawn from the automaton.
//!
//! A node that is a point, or invisible, is the outside: arrows from it are initial and arrows
//! to it are final. A `doublecircle` is a final state.

use super::Listing;
use super::entries::Entries;
use super::listing::ONE;
use super::states::{Order, StateTable};
use crate::automaton::Names;
use crate::control::Control;
use crate::error::Result;
use crate::interner::Interner;
use crate::label::Context;
use crate::limits::Limit;
use crate::text::Cursor;

/// A decoded identifier, and where it stands.
type Text<'t> = (std::rc::Rc<str>, Cursor<'t>);

#[derive(Clone, Default)]
struct Look<'t> {
    label: Option<Text<'t>>,
    is_point: bool,
    is_invisible: bool,
    is_double: bool,
}

struct Graph<'t> {
    cursor: Cursor<'t>,
    context: Option<Text<'t>>,
    node_names: Interner<String>,
    nodes: Vec<Look<'t>>,
    edges: Vec<(u32, u32, Look<'t>, Cursor<'t>)>,
    /// The defaults for nodes and for edges, in each open brace.
    scopes: Vec<[Look<'t>; 2]>,
}

pub(super) fn read<'t>(text: Cursor<'t>, control: &Control) -> Result<Listing<'t>> {
    let mut graph = Graph {
        cursor: text,
        context: None,
        node_names: Interner::default(),
        nodes: Vec::new(),
        edges: Vec::new(),
        scopes: Vec::new(),
    };
    graph.parse(control)?;
    let within = |(_, place): &Text<'t>, error| place.locate(error);
    let context = graph
        .context
        .as_ref()
        .map(|text| Context::parse(&text.0).map_err(|error| within(text, without_place(error))));
    let mut entries = Entries::new(context.transpose()?);
    let mut table = StateTable::new(text.rest().len());
    let is_outside = |look: &Look| look.is_point || look.is_invisible;
    let states: Vec<Option<u32>> = graph
        .nodes
        .iter()
        .zip(graph.node_names.values())
        .map(|(look, name)| (!is_outside(look)).then(|| table.get(name)))
        .collect();
    for (source, target, look, start) in graph.edges.iter().filter(|edge| !edge.2.is_invisible) {
        let label = look.label.clone().unwrap_or(("".into(), *start));
        let is_plain = graph.context.is_none();
        let written =
            if is_plain { label.0.replace(['ε', 'λ'], "\\e") } else { label.0.to_string() };
        let entry = Cursor::new(&written);
        let added = match (states[*source as usize], states[*target as usize]) {
            (Some(source), Some(target)) => {
                entries.add((source, target), entry, |_| label.1, control)
            }
            (None, None) => Ok(()),
            (source @ None, Some(state)) | (source @ Some(state), None) => {
                // Plain files often write "start" on the initial arrow.
                let weight = if is_plain && !written.contains('<') {
                    Ok(ONE)
                } else {
                    entries.end_weight(entry, |_| label.1)
                };
                weight.map(|weight| {
                    (if source.is_none() {
                        &mut entries.listing.initial
                    } else {
                        &mut entries.listing.finals
                    })
                    .push((state, weight))
                })
            }
        };
        added.map_err(|error| within(&label, without_place(error)))?;
    }
    let mut listing = entries.finish(control)?;
    let drawn =
        || graph.nodes.iter().zip(&states).filter_map(|(look, state)| Some((look, (*state)?)));
    listing
        .finals
        .extend(drawn().filter(|(look, _)| look.is_double).map(|(_, state)| (state, ONE)));
    if graph.context.is_none() && listing.initial.is_empty() && drawn().next().is_some() {
        return Err(text.error("no state is initial: add an arrow from a point, as in 'start [shape = point]; start -> q0'"));
    }
    let numbers = table.finish(&mut listing, Order::Value, control)?;
    if drawn().any(|(look, _)| look.label.is_some()) {
        let mut names: Vec<String> = (0..numbers.len() as u32)
            .map(|state| listing.names.name(state, crate::text::Style::Text))
            .collect();
        for (label, state) in drawn()
            .filter_map(|(look, state)| Some((look.label.as_ref()?, state)))
            .filter(|(label, _)| !label.1.rest().starts_with("\"\\N\""))
        {
            names[numbers[state as usize] as usize] = label.0.to_string();
        }
        listing.names = Names::from_texts(names);
    }
    Ok(listing)
}

/// The cause alone of an error that points into a decoded string rather than into the file.
fn without_place(error: crate::error::Error) -> crate::error::Error {
    error.reword(|message| {
        match message.strip_prefix("line ").and_then(|rest| rest.split_once(": ")) {
            Some((_, cause)) => cause.lines().next().unwrap_or("").to_owned(),
            None => message,
        }
    })
}

impl<'t> Graph<'t> {
    fn skip(&mut self) {
        loop {
            if self.cursor.accept("//") || self.cursor.eat("#") {
                self.cursor.take_while(|c| c != '\n');
            } else if self.cursor.eat("/*") {
                let rest = self.cursor.rest();
                self.cursor.position += rest.find("*/").map_or(rest.len(), |end| end + 2);
            } else {
                return;
            }
        }
    }

    fn accept(&mut self, token: &str) -> bool {
        self.skip();
        self.cursor.eat(token)
    }

    fn keyword(&mut self, word: &str) -> bool {
        self.skip();
        let mut after = self.cursor;
        let found = after.identifier().eq_ignore_ascii_case(word);
        if found {
            self.cursor = after;
        }
        found
    }

    fn identifier(&mut self) -> Result<Text<'t>> {
        self.skip();
        let start = self.cursor;
        if self.cursor.peek() == Some('"') {
            let mut text = self.string()?;
            while self.accept("+") {
                self.skip();
                text += &self.string()?;
            }
            return Ok((decode_entities(&text).into(), start));
        }
        if self.cursor.eat("<") {
            return Ok((self.html(start)?.into(), start));
        }
        let sign = usize::from(!self.cursor.rest().starts_with("->") && self.cursor.eat("-"));
        let length = self
            .cursor
            .take_while(|c| {
                c.is_ascii_alphanumeric()
                    || matches!(c, '_' | '.')
                    || (!c.is_ascii() && !c.is_whitespace())
            })
            .len();
        if length == 0 {
            Err(start.expected("a name or a quoted text"))
        } else {
            Ok((start.rest()[..sign + length].into(), start))
        }
    }

    fn string(&mut self) -> Result<String> {
        let (start, mut text) = (self.cursor, String::new());
        self.cursor.expect("\"")?;
        loop {
            text += self.cursor.take_while(|c| c != '"' && c != '\\');
            match (self.cursor.bump(), self.cursor.peek()) {
                (None, _) => return Err(start.error("expected a closing \"")),
                (Some('"'), _) => return Ok(text),
                (_, Some('"' | '\\')) => text.extend(self.cursor.bump()),
                _ if self.cursor.eat("\n") || self.cursor.eat("\r\n") => {}
                _ => text.push('\\'),
            }
        }
    }

    /// The text of an HTML-like label, without its tags.
    fn html(&mut self, start: Cursor) -> Result<String> {
        let (mut depth, mut text) = (1usize, String::new());
        while depth > 0 {
            match self.cursor.bump() {
                None => return Err(start.error("expected a closing >")),
                Some('<') => depth += 1,
                Some('>') => depth -= 1,
                Some(c) => text.extend((depth == 1).then_some(c)),
            }
        }
        Ok(decode_entities(&text))
    }

    fn parse(&mut self, control: &Control) -> Result<()> {
        self.keyword("strict");
        if !self.keyword("digraph") {
            return Err(self.cursor.expected("'digraph'"));
        }
        self.open_scope(control)?;
        while !self.scopes.is_empty() {
            control.tick(32)?;
            if self.accept("}") {
                self.scopes.pop();
            } else if self.keyword("subgraph") || self.cursor.peek() == Some('{') {
                self.open_scope(control)?;
            } else if let Some(kind) =
                ["node", "edge", "graph"].iter().position(|word| self.keyword(word))
            {
                let attributes = self.attributes()?;
                match self.scopes.last_mut().and_then(|scope| scope.get_mut(kind)) {
                    Some(defaults) => defaults.apply(&attributes),
                    None => attributes
                        .into_iter()
                        .for_each(|(name, value)| self.graph_attribute(&name, value)),
                }
            } else if !self.accept(";") {
                self.statement(control)?;
            }
        }
        self.skip();
        self.cursor.expect_end("the end of the file")
    }

    fn open_scope(&mut self, control: &Control) -> Result<()> {
        if !self.accept("{") {
            self.identifier()?;
            self.skip();
            self.cursor.expect("{")?;
        }
        self.scopes.push(self.scopes.last().cloned().unwrap_or_default());
        control.check(Limit::Depth, self.scopes.len())
    }

    fn graph_attribute(&mut self, name: &str, value: Text<'t>) {
        if name == "vcsn_context" {
            self.context = Some(value);
        }
    }

    fn attributes(&mut self) -> Result<Vec<(std::rc::Rc<str>, Text<'t>)>> {
        let mut list = Vec::new();
        while self.accept("[") {
            while !self.accept("]") {
                let name = self.identifier()?.0;
                self.skip();
                self.cursor.expect("=")?;
                list.push((name, self.identifier()?));
                let _ = self.accept(",") || self.accept(";");
            }
        }
        Ok(list)
    }

    fn node(&mut self, name: &str) -> Result<u32> {
        // A port says where an arrow touches the node.
        while self.accept(":") {
            self.identifier()?;
        }
        let id =
            self.node_names.find(name).unwrap_or_else(|| self.node_names.intern(name.to_owned()));
        if id as usize == self.nodes.len() {
            self.nodes.push(self.scopes.last().map(|scope| scope[0].clone()).unwrap_or_default());
        }
        Ok(id)
    }

    /// `first`, and the nodes that follow it after commas.
    fn node_list(&mut self, first: &str) -> Result<Vec<u32>> {
        let mut nodes = vec![self.node(first)?];
        while self.accept(",") {
            let name = self.identifier()?.0;
            nodes.push(self.node(&name)?);
        }
        Ok(nodes)
    }

    fn statement(&mut self, control: &Control) -> Result<()> {
        let (first, start) = self.identifier()?;
        if self.accept("=") {
            let value = self.identifier()?;
            self.graph_attribute(&first, value);
            return Ok(());
        }
        let mut chain = vec![self.node_list(&first)?];
        while self.accept("->") {
            let (is_group, mut nodes) = (self.accept("{"), Vec::new());
            while if is_group { !self.accept("}") } else { nodes.is_empty() } {
                let name = self.identifier()?.0;
                nodes.extend(self.node_list(&name)?);
                let _ = is_group && self.accept(";");
            }
            chain.push(nodes);
        }
        let attributes = self.attributes()?;
        if let [nodes] = chain.as_slice() {
            nodes.iter().for_each(|&node| self.nodes[node as usize].apply(&attributes));
        }
        let mut look = self.scopes.last().map(|scope| scope[1].clone()).unwrap_or_default();
        look.apply(&attributes);
        for link in chain.windows(2) {
            control.check(
                Limit::Transitions,
                8 * (self.edges.len() + link[0].len() * link[1].len()),
            )?;
            self.edges.extend(
                link[0]
                    .iter()
                    .flat_map(|&source| link[1].iter().map(move |&target| (source, target)))
                    .map(|(p, q)| (p, q, look.clone(), start)),
            );
        }
        Ok(())
    }
}

impl<'t> Look<'t> {
    fn apply(&mut self, attributes: &[(std::rc::Rc<str>, Text<'t>)]) {
        for (name, value) in attributes {
            match &**name {
                "label" => self.label = Some(value.clone()),
                "style" => self.is_invisible = value.0.contains("invis"),
                "peripheries" => self.is_double = &*value.0 == "2",
                "shape" => {
                    self.is_point = matches!(&*value.0, "point" | "none" | "plaintext" | "plain");
                    self.is_double = value.0.starts_with("double");
                }
                _ => {}
            }
        }
    }
}

fn decode_entities(text: &str) -> String {
    let mut parts = text.split('&');
    let mut out = parts.next().unwrap_or("").to_owned();
    for part in parts {
        let decoded = part.split_once(';').and_then(|(entity, rest)| {
            let named = [("amp", '&'), ("lt", '<'), ("gt", '>'), ("quot", '"'), ("epsilon", 'ε')]
                .into_iter()
                .find(|known| known.0 == entity);
            Some((
                named
                    .map(|known| known.1)
                    .or_else(|| char::from_u32(entity.strip_prefix('#')?.parse().ok()?))?,
                rest,
            ))
        });
        let (c, rest) = decoded.unwrap_or(('&', part));
        out.push(c);
        out.push_str(rest);
    }
    out
}
