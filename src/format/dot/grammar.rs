//! The DOT language. Only the attributes that bear on the meaning of an automaton are kept, so
//! nothing in a file can reach Graphviz: pictures are drawn from the automaton.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::look::{Attributes, Look, Text};
use crate::collections::{Interner, hash_of};
use crate::control::{Control, deep};
use crate::error::Result;
use crate::format::entities::decoded;
use crate::limits::Limit;
use crate::text::Cursor;

/// Room for the letters of a usual alphabet. It changes only memory and speed.
const RECENT_TEXTS: usize = 256;

pub struct Edge<'t> {
    pub source: u32,
    pub target: u32,
    pub look: Look<'t>,
    pub place: Cursor<'t>,
}

#[derive(Default)]
pub struct Graph<'t> {
    pub name: String,
    pub context: Option<Text<'t>>,
    pub names: Interner<Cow<'t, str>>,
    pub nodes: Vec<Look<'t>>,
    pub edges: Vec<Edge<'t>>,
    /// The name and the nodes of each outermost box. One that is reopened comes again.
    pub clusters: Vec<(Rc<str>, Vec<u32>)>,
    /// Whether a node has the attribute `is_start`, as pyformlang's do, or automata-lib's tooltip.
    pub is_pyformlang: bool,
    pub is_automata_lib: bool,
}

/// The defaults for nodes and for edges, and the nodes met.
#[derive(Clone, Default)]
struct Scope<'t> {
    defaults: [Look<'t>; 2],
    nodes: Vec<u32>,
}

struct Parser<'t, 'c> {
    cursor: Cursor<'t>,
    graph: Graph<'t>,
    is_strict: bool,
    /// The edges that a later statement changes rather than repeats.
    keyed: FxHashMap<(u32, u32, Rc<str>), usize>,
    subgraphs: FxHashMap<Rc<str>, Scope<'t>>,
    /// The last identifier with each hash.
    recent_texts: [Rc<str>; RECENT_TEXTS],
    depth: usize,
    /// How many nodes were copied from one scope to another.
    copied: usize,
    control: &'c Control,
}

pub fn parse<'t>(cursor: Cursor<'t>, control: &Control) -> Result<Graph<'t>> {
    let (graph, keyed, subgraphs) = Default::default();
    let empty_text = Rc::<str>::from("");
    let recent_texts = std::array::from_fn(|_| empty_text.clone());
    let mut parser = Parser {
        cursor,
        graph,
        is_strict: false,
        keyed,
        subgraphs,
        recent_texts,
        depth: 0,
        copied: 0,
        control,
    };
    parser.is_strict = parser.keyword("strict");
    if !parser.keyword("digraph") {
        return Err(parser.cursor.expected("'digraph', since transitions have a direction"));
    }
    if parser.next() != Some('{') {
        parser.graph.name = parser.identifier()?.0.to_string();
    }
    parser.statements(&mut Scope::default())?;
    parser.next();
    parser.cursor.expect_end("the end of the file")?;
    Ok(parser.graph)
}

impl<'t> Parser<'t, '_> {
    /// Skips blanks and comments, and shows what comes then.
    #[inline]
    fn next(&mut self) -> Option<char> {
        loop {
            match self.cursor.peek() {
                Some(c) if c.is_whitespace() => self.cursor.skip_blanks(),
                Some('/' | '#') if self.skip_comment() => {}
                next => return next,
            }
        }
    }

    /// Whether a comment came right here.
    fn skip_comment(&mut self) -> bool {
        if self.cursor.eat("//") || self.cursor.eat("#") {
            self.cursor.take_while(|c| c != '\n');
        } else if self.cursor.eat("/*") {
            let rest = self.cursor.rest();
            self.cursor.position += rest.find("*/").map_or(rest.len(), |end| end + 2);
        } else {
            return false;
        }
        true
    }

    #[inline]
    fn accept(&mut self, token: &str) -> bool {
        self.next();
        self.cursor.eat(token)
    }

    fn keyword(&mut self, word: &str) -> bool {
        if !self.next().is_some_and(|c| c.is_ascii_alphabetic()) {
            return false;
        }
        let mut after = self.cursor;
        let found = after.take_while(is_name_character).eq_ignore_ascii_case(word);
        if found {
            self.cursor = after;
        }
        found
    }

    /// An identifier that the graph may keep. Most labels and attributes repeat a recent one, whose copy they share.
    fn identifier(&mut self) -> Result<Text<'t>> {
        let (text, place) = self.borrowed_identifier()?;
        let recent = &mut self.recent_texts[hash_of(&*text) as usize % RECENT_TEXTS];
        if **recent != *text {
            *recent = text.into();
        }
        Ok((recent.clone(), place))
    }

    fn borrowed_identifier(&mut self) -> Result<(Cow<'t, str>, Cursor<'t>)> {
        let first = self.next();
        let start = self.cursor;
        if first == Some('"') {
            let mut text = self.string()?;
            while self.accept("+") {
                self.next();
                text += &self.string()?;
            }
            let text = if text.contains('&') { decoded(&text, true).0 } else { text };
            return Ok((text.into(), start));
        } else if self.cursor.eat("<") {
            return Ok((self.html(start)?.into(), start));
        }
        let sign = usize::from(!self.cursor.rest().starts_with("->") && self.cursor.eat("-"));
        match self.cursor.take_while(|c| is_name_character(c) || c == '.').len() {
            0 => Err(start.expected("a name or a quoted text")),
            length => Ok((start.rest()[..sign + length].into(), start)),
        }
    }

    fn string(&mut self) -> Result<String> {
        let start = self.cursor;
        let mut text = String::new();
        self.cursor.expect("\"")?;
        loop {
            text += self.cursor.take_while(|c| c != '"' && c != '\\');
            match (self.cursor.bump(), self.cursor.peek()) {
                (None, _) => return Err(start.error("expected a closing \"")),
                (Some('"'), _) => return Ok(text),
                (_, Some('"' | '\\')) => text.extend(self.cursor.bump()),
                (_, Some('n' | 'l' | 'r')) => text.extend(self.cursor.bump().map(|_| '\n')),
                _ if self.cursor.eat("\n") || self.cursor.eat("\r\n") => {}
                _ => text.push('\\'),
            }
        }
    }

    /// The text of an HTML-like label, without its tags.
    fn html(&mut self, start: Cursor) -> Result<String> {
        let mut depth = 1usize;
        let mut text = String::new();
        while depth > 0 {
            match self.cursor.bump() {
                None => return Err(start.error("expected a closing >")),
                Some('<') => {
                    let starts = |tag: &str| {
                        self.cursor
                            .rest()
                            .get(..tag.len())
                            .is_some_and(|start| start.eq_ignore_ascii_case(tag))
                    };
                    let is_break = starts("br") || starts("/tr");
                    if is_break {
                        text.push('\n');
                    }
                    depth += 1;
                }
                Some('>') => depth -= 1,
                // In HTML, only a tag breaks a line.
                Some(c) if depth == 1 => text.push(if c == '\n' { ' ' } else { c }),
                Some(_) => {}
            }
        }
        let is_table = text.contains('\n')
            && start.rest()[1..]
                .trim_start()
                .get(..6)
                .is_some_and(|tag| tag.eq_ignore_ascii_case("<table"));
        Ok(decoded(if is_table { text.trim() } else { &text }, true).0)
    }

    fn attributes(&mut self) -> Result<Attributes<'t>> {
        let mut list = Vec::new();
        while self.accept("[") {
            while !self.accept("]") {
                self.control.tick(16)?;
                let name = self.identifier()?.0;
                self.next();
                self.cursor.expect("=")?;
                let value = self.identifier()?;
                self.graph.is_pyformlang |= &*name == "is_start";
                self.graph.is_automata_lib |= &*name == "tooltip" && value.0.starts_with("->");
                list.push((name, value));
                let _ = self.accept(",") || self.accept(";");
            }
        }
        Ok(list)
    }

    fn statements(&mut self, scope: &mut Scope<'t>) -> Result<()> {
        self.next();
        self.cursor.expect("{")?;
        while !self.accept("}") {
            self.control.tick(32)?;
            if let Some(kind) = ["node", "edge", "graph"].iter().position(|word| self.keyword(word))
            {
                let attributes = self.attributes()?;
                match scope.defaults.get_mut(kind) {
                    Some(defaults) => defaults.apply(&attributes),
                    None => {
                        for (name, value) in attributes {
                            self.graph_attribute(&name, value);
                        }
                    }
                }
            } else if !self.accept(";") {
                self.statement(scope)?;
            }
            if self.depth == 0 {
                scope.nodes.clear();
            }
        }
        Ok(())
    }

    fn graph_attribute(&mut self, name: &str, value: Text<'t>) {
        if name == "vcsn_context" {
            self.graph.context = Some(value);
        }
    }

    /// The nodes of the subgraph that comes next, if one does. One with a name may be reopened.
    fn subgraph(&mut self, outer: &mut Scope<'t>) -> Result<Option<Vec<u32>>> {
        let has_name = self.keyword("subgraph") && self.next() != Some('{');
        if !has_name && self.next() != Some('{') {
            return Ok(None);
        }
        let name = has_name.then(|| self.identifier()).transpose()?.map(|name| name.0);
        let known = name.as_ref().and_then(|name| self.subgraphs.remove(name));
        let mut scope =
            known.unwrap_or(Scope { defaults: outer.defaults.clone(), nodes: Vec::new() });
        self.depth += 1;
        self.control.check(Limit::Depth, self.depth)?;
        deep(|| self.statements(&mut scope))?;
        self.depth -= 1;
        scope.nodes.sort_unstable();
        scope.nodes.dedup();
        self.copied += scope.nodes.len();
        self.control.tick(scope.nodes.len())?;
        self.control.check(Limit::Transitions, self.copied)?;
        let nodes = scope.nodes.clone();
        outer.nodes.extend(&nodes);
        if let Some(name) =
            name.as_ref().filter(|name| self.depth == 0 && name.starts_with("cluster"))
        {
            self.graph.clusters.push((name.clone(), nodes.clone()));
        }
        self.subgraphs.extend(name.map(|name| (name, scope)));
        Ok(Some(nodes))
    }

    /// `first`, and the nodes that follow it after commas.
    fn node_list(&mut self, first: Cow<'t, str>, scope: &mut Scope<'t>) -> Result<Vec<u32>> {
        let mut nodes = Vec::new();
        let mut name = first;
        loop {
            // A port says where an arrow touches the node.
            while self.accept(":") {
                self.identifier()?;
            }
            let names = &mut self.graph.names;
            nodes.push(names.intern(name));
            if names.values().len() > self.graph.nodes.len() {
                self.graph.nodes.push(scope.defaults[0].clone());
            }
            if !self.accept(",") {
                scope.nodes.extend(&nodes);
                return Ok(nodes);
            }
            name = self.borrowed_identifier()?.0;
        }
    }

    fn statement(&mut self, scope: &mut Scope<'t>) -> Result<()> {
        let place = self.cursor;
        let mut chain = Vec::new();
        let mut is_subgraph = false;
        while chain.is_empty() || self.accept("->") {
            let nodes = self.subgraph(scope)?;
            is_subgraph = nodes.is_some();
            chain.push(match nodes {
                Some(nodes) => nodes,
                None => {
                    let name = self.borrowed_identifier()?.0;
                    if chain.is_empty() && self.accept("=") {
                        return self.identifier().map(|value| self.graph_attribute(&name, value));
                    }
                    self.node_list(name, scope)?
                }
            });
        }
        let attributes = self.attributes()?;
        if let ([nodes], false) = (chain.as_slice(), is_subgraph) {
            for &node in nodes {
                self.graph.nodes[node as usize].apply(&attributes);
            }
        }
        let key =
            attributes.iter().rfind(|(name, _)| &**name == "key").map(|(_, key)| key.0.clone());
        let key = if self.is_strict { Some("".into()) } else { key };
        for link in chain.windows(2) {
            let edges = &mut self.graph.edges;
            self.control
                .check(Limit::Transitions, 8 * (edges.len() + link[0].len() * link[1].len()))?;
            for (&source, &target) in
                link[0].iter().flat_map(|p| link[1].iter().map(move |q| (p, q)))
            {
                self.control.tick(8 * attributes.len())?;
                let index = match key.clone() {
                    Some(key) => *self.keyed.entry((source, target, key)).or_insert(edges.len()),
                    None => edges.len(),
                };
                if index == edges.len() {
                    edges.push(Edge { source, target, look: scope.defaults[1].clone(), place });
                }
                edges[index].look.apply(&attributes);
            }
        }
        Ok(())
    }
}

fn is_name_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || (!c.is_ascii() && !c.is_whitespace())
}
