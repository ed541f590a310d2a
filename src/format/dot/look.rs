//! What the attributes of a node or of an edge show, as far as that bears on meaning.

use std::rc::Rc;

use crate::text::Cursor;

/// A decoded identifier, and where it stands.
pub type Text<'t> = (Rc<str>, Cursor<'t>);
pub type Attributes<'t> = Vec<(Rc<str>, Text<'t>)>;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Shape {
    #[default]
    Other,
    Point,
    /// Its label alone.
    Bare,
    Double,
    Record,
}

/// The attribute `color`, where it may bear on meaning.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Colour {
    #[default]
    Other,
    Red,
    Transparent,
}

/// The attribute `dir` of an edge.
#[derive(Clone, Copy, Default, PartialEq)]
enum Direction {
    #[default]
    Forward,
    Back,
    Both,
    None,
}

/// The other attributes that show a text on an edge. The last is dot2tex's, in TeX.
const SIDE_LABELS: [&str; 4] = ["xlabel", "taillabel", "headlabel", "texlbl"];

#[derive(Clone, Default)]
pub struct Look<'t> {
    pub label: Option<Text<'t>>,
    /// The values of the [`SIDE_LABELS`], if there is any.
    pub side_labels: Option<Box<[Option<Text<'t>>; SIDE_LABELS.len()]>>,
    pub shape: Shape,
    pub peripheries: Option<u8>,
    pub is_invisible: bool,
    pub is_bold: bool,
    pub colour: Colour,
    direction: Direction,
    /// Whether an edge has `arrowhead=none`, and `arrowtail=none`.
    is_headless: bool,
    is_tailless: bool,
}

impl<'t> Look<'t> {
    pub fn apply(&mut self, attributes: &Attributes<'t>) {
        for (name, text @ (value, place)) in attributes {
            match &**name {
                // `\N` shows the name of the node.
                "label" => {
                    self.label = (!place.rest().starts_with("\"\\N\"")).then(|| text.clone())
                }
                "style" => {
                    self.is_invisible = value.contains("invis");
                    self.is_bold = value.contains("bold");
                    // That is how dot2tex asks TikZ for a double circle.
                    if value.contains("accepting") {
                        self.peripheries = Some(2);
                    }
                }
                "color" => {
                    self.colour = match value.to_ascii_lowercase().as_str() {
                        "red" => Colour::Red,
                        "transparent" | "invis" | "none" => Colour::Transparent,
                        _ => Colour::Other,
                    }
                }
                "peripheries" => self.peripheries = value.parse().ok(),
                "dir" => {
                    self.direction = match &**value {
                        "back" => Direction::Back,
                        "both" => Direction::Both,
                        "none" => Direction::None,
                        _ => Direction::Forward,
                    }
                }
                "arrowhead" => self.is_headless = &**value == "none",
                "arrowtail" => self.is_tailless = &**value == "none",
                "shape" => {
                    self.shape = match value.to_ascii_lowercase().as_str() {
                        "point" => Shape::Point,
                        "none" | "plaintext" | "plain" => Shape::Bare,
                        "record" | "mrecord" => Shape::Record,
                        other if other.starts_with("double") => Shape::Double,
                        _ => Shape::Other,
                    }
                }
                other => self.take_side_label(other, text),
            }
        }
    }

    fn take_side_label(&mut self, attribute: &str, (value, place): &Text<'t>) {
        let Some(index) = SIDE_LABELS.iter().position(|name| *name == attribute) else { return };
        let formula = value.strip_prefix('$').and_then(|rest| rest.strip_suffix('$'));
        let shown = formula.filter(|_| attribute == "texlbl").unwrap_or(value);
        self.side_labels.get_or_insert_default()[index] = Some((shown.into(), *place));
    }

    pub fn text(&self) -> &str {
        self.label.as_ref().map_or("", |label| &label.0)
    }

    /// Takes a label in HTML for the characters that it is written with, its angle brackets too.
    pub fn take_html_as_written(&mut self) {
        let Some((text, place)) = self.label.as_mut().filter(|x| x.1.rest().starts_with('<'))
        else {
            return;
        };
        let mut depth = 0;
        let is_end = |c: char| {
            depth += i32::from(c == '<') - i32::from(c == '>');
            depth == 0
        };
        *text = place.rest().split_inclusive(is_end).next().unwrap_or_default().into();
    }

    /// Whether the label is in HTML, with inputs on one line and an output on a second.
    pub fn is_stacked(&self) -> bool {
        let is_html = self.label.as_ref().is_some_and(|label| label.1.rest().starts_with('<'));
        let lines = self.text().trim_start().split_once('\n');
        is_html
            && lines.is_some_and(|(inputs, output)| {
                !inputs.contains('/') && !output.trim().contains('\n')
            })
    }

    /// Whether nothing of an edge is drawn, so that it only serves the layout.
    pub fn is_hidden(&self) -> bool {
        let has_label = !self.text().is_empty() || self.side_labels.is_some();
        self.is_invisible || (self.colour == Colour::Transparent && !has_label)
    }

    /// Whether an edge is drawn with an arrowhead at its target.
    pub fn points_forward(&self) -> bool {
        matches!(self.direction, Direction::Forward | Direction::Both) && !self.is_headless
    }

    /// Whether it is drawn with one at its source.
    pub fn points_back(&self) -> bool {
        matches!(self.direction, Direction::Back | Direction::Both) && !self.is_tailless
    }

    pub fn is_plain_line(&self) -> bool {
        !self.points_forward() && !self.points_back()
    }

    pub fn is_double(&self) -> bool {
        self.peripheries.map_or(self.shape == Shape::Double, |count| count >= 2)
    }
}
