//! Expressions in pickles. The tree is stored node by node, children first, since printing and
//! parsing would keep the series but not always the tree.

use serde::{Deserialize, Serialize};

use super::json::{Header, parse, to_text};
use crate::bail;
use crate::error::Result;
use crate::expression::{Algebra, Expression, Identities, Operator, Postfix, Shape};
use crate::label::{Context, Label, Labelset, Letter};
use crate::text::Style;
use crate::weight::Semiring;

const FORMAT: &str = "vcsn-rs expression";

const OPERATORS: [(&str, Operator); 7] = [
    ("\\", Operator::LeftQuotient),
    ("@", Operator::Composition),
    ("+", Operator::Sum),
    (".", Operator::Product),
    ("&", Operator::Conjunction),
    (":", Operator::Shuffle),
    ("&:", Operator::Infiltration),
];
const POSTFIXES: [(&str, Postfix); 3] =
    [("*", Postfix::Star), ("T", Postfix::Transposition), ("c", Postfix::Complement)];

#[derive(Serialize, Deserialize)]
struct Body {
    identities: String,
    /// A tag, with a label, a weight or a number of operands.
    nodes: Vec<(String, String)>,
}

#[derive(Serialize)]
struct Document {
    #[serde(flatten)]
    header: Header,
    #[serde(flatten)]
    body: Body,
}

/// The JSON document of an expression.
pub fn write(expression: &Expression, algebra: &Algebra, context: &Context) -> Result<String> {
    let mut nodes = Vec::new();
    for node in expression.nodes() {
        algebra.control.tick(16)?;
        let (tag, detail) = match node.shape() {
            Shape::Zero => ("0", String::new()),
            Shape::One => ("1", String::new()),
            Shape::Atom(label) if label.0[0].tapes().len() == context.labelset.tapes.len() => {
                ("a", context.labelset.print_word(label, Style::Text))
            }
            // A label of a part of a tuple does not know its tapes, so it lists its symbols.
            Shape::Atom(label) => {
                let raw = |tape: Vec<Letter>| Vec::from_iter(tape.iter().map(Letter::raw));
                (
                    "p",
                    to_text(&Vec::from_iter(
                        label.columns(0..label.0[0].tapes().len()).into_iter().map(raw),
                    )),
                )
            }
            Shape::Named(_, name) => ("n", name.to_string()),
            Shape::Nary(_, copies) if node.as_shared_power().is_some() => {
                ("^", copies.iter().len().to_string())
            }
            Shape::Nary(Operator::Tuple(cuts), _) => ("|", cuts.to_string()),
            Shape::Nary(operator, operands) => {
                let known = OPERATORS.iter().find(|known| known.1 == *operator);
                (known.map_or("", |known| known.0), operands.iter().len().to_string())
            }
            Shape::Unary(operator, _) => (POSTFIXES[*operator as usize].0, String::new()),
            Shape::LeftWeight(_, weight) => ("<", algebra.ws.print(weight, Style::Text)),
            Shape::RightWeight(_, weight) => (">", algebra.ws.print(weight, Style::Text)),
        };
        nodes.push((tag.to_owned(), detail));
    }
    nodes.reverse();
    Ok(to_text(&Document {
        header: Header::new(FORMAT, context),
        body: Body { identities: algebra.identities.name().to_owned(), nodes },
    }))
}

/// A stored expression, whose weights are read once its weightset is known.
pub struct Stored {
    /// That of the expression.
    pub context: Context,
    /// Those that it was built with.
    pub identities: Identities,
    nodes: Vec<(String, String)>,
}

impl Stored {
    /// Reads a JSON document.
    pub fn read(text: &str) -> Result<Stored> {
        let context = Header::read(text, FORMAT)?;
        let body = parse::<Body>(text)?;
        Ok(Stored {
            context,
            identities: Identities::from_name(&body.identities)?,
            nodes: body.nodes,
        })
    }

    /// The expression, whose letters join `labelset`.
    pub fn build(&self, algebra: &Algebra, labelset: &mut Labelset) -> Result<Expression> {
        let mut stack: Vec<Expression> = Vec::new();
        for (tag, detail) in &self.nodes {
            let operator = OPERATORS.iter().find(|known| known.0 == tag);
            let postfix = POSTFIXES.iter().find(|known| known.0 == tag);
            let weight = || algebra.ws.read(detail, &algebra.control.limits);
            let node = match (tag.as_str(), operator, detail.parse::<usize>()) {
                ("0", ..) => Expression::zero(),
                ("1", ..) => Expression::one(),
                ("a", ..) => Expression::atom(labelset.parse_label(detail)?),
                ("^", _, Ok(count @ 2..)) if !stack.is_empty() => {
                    algebra.control.check(crate::limits::Limit::ExpressionSize, count)?;
                    algebra.control.tick(count)?;
                    Expression::shared_power(&stack.remove(stack.len() - 1), count)
                }
                ("p", ..) => {
                    let tapes = parse::<Vec<Vec<String>>>(detail)?;
                    let symbols = |tape: Vec<String>| {
                        tape.iter().filter(|x| !x.is_empty()).map(|x| Letter::symbol(x)).collect()
                    };
                    Expression::atom(Label::from_tapes(tapes.into_iter().map(symbols).collect()))
                }
                ("|", _, Ok(cuts @ 6..=0xffff_ffff))
                    if cuts % 2 == 0
                        && (2..=stack.len()).contains(&(cuts.count_ones() as usize)) =>
                {
                    let parts =
                        stack.drain(stack.len() - cuts.count_ones() as usize..).rev().collect();
                    Expression::nary(Operator::Tuple(cuts as u32), parts)
                }
                (_, Some(&(_, operator)), Ok(count)) if (2..=stack.len()).contains(&count) => {
                    Expression::nary(operator, stack.drain(stack.len() - count..).rev().collect())
                }
                _ => Expression::new(match (tag.as_str(), postfix, stack.pop()) {
                    ("n", _, Some(child)) => Shape::Named(child, detail.as_str().into()),
                    ("<", _, Some(child)) => Shape::LeftWeight(child, weight()?),
                    (">", _, Some(child)) => Shape::RightWeight(child, weight()?),
                    (_, Some(&(_, operator)), Some(child)) => Shape::Unary(operator, child),
                    _ => bail!("the stored expression is damaged"),
                }),
            };
            stack.push(algebra.checked(node)?);
        }
        match (stack.pop(), stack.is_empty()) {
            (Some(expression), true) => {
                labelset.admit_labels(&expression, algebra.control).map(|()| expression)
            }
            _ => bail!("the stored expression is damaged"),
        }
    }
}
