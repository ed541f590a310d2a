//! The tree of an expression in dot.

use rustc_hash::FxHashMap;

use super::writer::quote;
use crate::control::Control;
use crate::error::Result;
use crate::expression::{self, Expression, Operator, Postfix, Shape};
use crate::format::listing::put_line;
use crate::label::Context;
use crate::limits::Limit;
use crate::text::{Style, visible};
use crate::weight::Semiring;

/// With `is_shared`, equal subtrees are drawn once.
pub fn write_tree(
    root: &Expression,
    context: &Context,
    is_shared: bool,
    control: &Control,
) -> Result<String> {
    let mut out = String::from(
        "digraph\n{\n  bgcolor = white\n  ordering = out\n  edge [arrowhead = vee, arrowsize = .6]\n",
    );
    out.push_str("  node [shape = circle, style = rounded, width = 0.5]\n");
    let mut numbers = FxHashMap::default();
    let mut count = 0usize;
    let mut pending = vec![(root, None, 0..context.labelset.tapes.len())];
    while let Some((node, parent, tapes)) = pending.pop() {
        control.tick(64)?;
        control.check(Limit::ExpressionSize, count)?;
        let number = if is_shared { *numbers.entry(node).or_insert(count) } else { count };
        if number == count {
            let ws = &context.weightset;
            let labelset = context.labelset.part(tapes.clone())?;
            let text = match node.shape() {
                Shape::Nary(operator, _) => match operator {
                    Operator::Sum => "+",
                    Operator::Product => "·",
                    Operator::LeftQuotient => "{\\}",
                    Operator::Conjunction => "&",
                    Operator::Shuffle => ":",
                    Operator::Infiltration => "&:",
                    Operator::Tuple(_) => "|",
                    Operator::Composition => "@",
                }
                .to_owned(),
                Shape::Unary(operator, _) => (if *operator == Postfix::Star {
                    "*"
                } else if *operator == Postfix::Complement {
                    "c"
                } else {
                    "T"
                })
                .to_owned(),
                Shape::LeftWeight(_, weight) => format!("⟨{}⟩·", ws.print(weight, Style::Utf8)),
                Shape::RightWeight(_, weight) => format!("·⟨{}⟩", ws.print(weight, Style::Utf8)),
                _ => expression::print(node, ws, &labelset, Style::Utf8, control)?,
            };
            let shape = if node.children().len() == 0 || text.chars().count() > 3 {
                ", shape = box"
            } else {
                ""
            };
            put_line!(out, "  {number} [label = {}{shape}]", quote(&visible(&text)));
            let first = pending.len();
            let mut parts =
                node.parts().map(|(_, own)| tapes.start + own.start..tapes.start + own.end);
            pending.extend(
                node.children()
                    .map(|child| (child, Some(number), parts.next().unwrap_or(tapes.clone()))),
            );
            pending[first..].reverse();
            count += 1;
        }
        parent.inspect(|parent| put_line!(out, "  {parent} -> {number}"));
    }
    Ok(out + "}")
}
