//! The elements of an XML file. No entity is ever expanded.

use std::borrow::Cow;

use xmlparser::{ElementEnd, Token, Tokenizer};

use crate::control::Control;
use crate::error::Result;
use crate::format::entities::decoded;
use crate::text::Cursor;

/// An element, or an attribute, which is kept as one more child.
struct Node<'t> {
    name: &'t str,
    text: Cow<'t, str>,
    /// The index after that of its last descendant.
    end: usize,
}

pub struct Document<'t> {
    /// In the order of the file.
    nodes: Vec<Node<'t>>,
    source: Cursor<'t>,
}

#[derive(Clone, Copy)]
pub struct Element<'d, 't> {
    document: &'d Document<'t>,
    index: usize,
}

impl<'t> Document<'t> {
    pub fn parse(whole: Cursor<'t>, control: &Control) -> Result<Self> {
        let text = whole.on(whole.rest().trim());
        let mut nodes = Vec::<Node>::new();
        let mut open = Vec::<usize>::new();
        let plain = |written: &'t str| {
            if !written.bytes().any(|byte| byte == b'&') {
                return Ok(Cow::Borrowed(written));
            }
            match decoded(written, false) {
                (plain, true) => Ok(Cow::Owned(plain)),
                _ => {
                    Err(text.on(written).error("this text has an unknown entity: none is expanded"))
                }
            }
        };
        for token in Tokenizer::from(text.rest()) {
            control.tick(16)?;
            let current = open.last().copied();
            match (token.map_err(|why| crate::invalid!("invalid XML: {why}"))?, current) {
                (Token::DtdStart { span, .. } | Token::EmptyDtd { span, .. }, _) => {
                    let why = "a JFLAP file has no DOCTYPE, and entities are never expanded";
                    return Err(text.on(span.as_str()).error(why));
                }
                (Token::ElementStart { local, .. }, _) => {
                    open.push(nodes.len());
                    crate::room::reserve(&mut nodes, 1)?;
                    nodes.push(Node { name: local.as_str(), text: Cow::Borrowed(""), end: 0 });
                }
                (Token::Attribute { local, value, .. }, _) => {
                    let end = nodes.len() + 1;
                    nodes.push(Node { name: local.as_str(), text: plain(value.as_str())?, end });
                }
                (Token::ElementEnd { end: ElementEnd::Close(_, name), .. }, _)
                    if current.is_none_or(|index| nodes[index].name != name.as_str()) =>
                {
                    return Err(text.on(name.as_str()).error("this closes no open element"));
                }
                (
                    Token::ElementEnd { end: ElementEnd::Close(..) | ElementEnd::Empty, .. },
                    Some(index),
                ) => {
                    nodes[index].end = nodes.len();
                    open.pop();
                }
                (Token::Text { text }, Some(index)) => {
                    let is_between_children =
                        nodes.len() > index + 1 && !nodes[index].text.is_empty();
                    if !(is_between_children && text.trim_ascii().is_empty()) {
                        nodes[index].text += plain(text.as_str())?;
                    }
                }
                (Token::Cdata { text, .. }, Some(index)) => nodes[index].text += text.as_str(),
                _ => {}
            }
        }
        match (open.last(), nodes.first()) {
            (Some(&index), _) => Err(text
                .on(nodes[index].name)
                .error("this element is never closed: is the file cut short?")),
            (_, Some(root)) if root.name == "structure" => Ok(Document { nodes, source: text }),
            (_, root) => Err(root
                .map_or(text, |root| text.on(root.name))
                .error("expected JFLAP's <structure>")),
        }
    }

    pub fn root(&self) -> Element<'_, 't> {
        Element { document: self, index: 0 }
    }
}

impl<'d, 't> Element<'d, 't> {
    /// Its name, where it stands.
    pub fn name(self) -> Cursor<'t> {
        self.document.source.on(self.tag())
    }

    /// Its name alone.
    #[inline]
    pub fn tag(self) -> &'t str {
        self.document.nodes[self.index].name
    }

    pub fn text(self) -> &'d str {
        &self.document.nodes[self.index].text
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let Element { document, index } = self;
        let nodes = &document.nodes;
        let within = move |child: usize| Some(child).filter(|&child| child < nodes[index].end);
        std::iter::successors(within(index + 1), move |&child| within(nodes[child].end))
            .map(move |index| Element { document, index })
    }

    pub fn all(self, name: &'static str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.tag() == name)
    }

    pub fn child(self, name: &'static str) -> Option<Self> {
        self.all(name).next()
    }

    /// The text of a child, which is empty if there is none.
    pub fn text_of(self, name: &'static str) -> &'d str {
        self.child(name).map_or("", Element::text)
    }

    pub fn require(self, name: &'static str) -> Result<Self> {
        self.child(name).ok_or_else(|| self.name().error(format!("'{name}' is missing")))
    }
}
