//! Thompson's automaton ("Regular expression search algorithm", 1968). Each subexpression has one
//! entry and one exit, and empty transitions join them. Cost: linear.

use crate::automaton::{Automaton, Builder, StateId};
use crate::control::deep;
use crate::error::Result;
use crate::expression::{Algebra, Expression, Operator, Shape};
use crate::label::{Label, Labelset};
use crate::refuse;
use crate::weight::{Semiring, Weight, Weightset};

/// That automaton, for an expression without extended operators.
pub fn thompson(
    algebra: &Algebra,
    expression: &Expression,
    labelset: &Labelset,
) -> Result<Automaton> {
    if expression.nodes().any(Expression::is_extended) {
        refuse!(
            "thompson needs an expression made of sums, products, stars and weights only; automaton() takes any"
        );
    }
    let ws = algebra.ws;
    let mut builder = Builder::new(ws.clone(), labelset.nullable(), algebra.control);
    let (entry, exit) = fragment(ws, &mut builder, expression, ws.one(), ws.one())?;
    builder.add_initial(entry, ws.one());
    builder.add_final(exit, &ws.one())?;
    builder.finish()
}

/// The entry and exit of `<left>expression<right>`. The weights go on the transitions that leave
/// the entry and on those that reach the exit.
fn fragment(
    ws: &Weightset,
    builder: &mut Builder,
    expression: &Expression,
    left: Weight,
    right: Weight,
) -> Result<(StateId, StateId)> {
    let empty = builder.label(&Label::empty());
    let inner = |builder: &mut Builder, child: &Expression, left, right| {
        deep(|| fragment(ws, builder, child, left, right))
    };
    match expression.shape() {
        Shape::Named(child, _) => return inner(builder, child, left, right),
        Shape::LeftWeight(child, weight) => {
            return inner(builder, child, ws.mul(&left, weight), right);
        }
        Shape::RightWeight(child, weight) => {
            return inner(builder, child, left, ws.mul(weight, &right));
        }
        Shape::Nary(Operator::Product, factors) => {
            let factors = factors.iter().to_slice();
            let (entry, mut exit) = inner(builder, &factors[0], left, ws.one())?;
            for (index, factor) in factors.iter().enumerate().skip(1) {
                let after = if index + 1 == factors.len() { right.clone() } else { ws.one() };
                let (next_entry, next_exit) = inner(builder, factor, ws.one(), after)?;
                builder.add(exit, empty, ws.one(), next_entry)?;
                exit = next_exit;
            }
            return Ok((entry, exit));
        }
        _ => {}
    }
    let entry = builder.add_state()?;
    let exit = builder.add_state()?;
    for child in expression.children() {
        let (first, last) = inner(builder, child, ws.one(), ws.one())?;
        builder.add(entry, empty, left.clone(), first)?;
        builder.add(last, empty, right.clone(), exit)?;
        if let Shape::Unary(..) = expression.shape() {
            builder.add(last, empty, ws.one(), first)?;
        }
    }
    let direct = match expression.shape() {
        Shape::Atom(label) => builder.label(label),
        Shape::One | Shape::Unary(..) => empty,
        _ => return Ok((entry, exit)),
    };
    builder.add(entry, direct, ws.mul(&left, &right), exit)?;
    Ok((entry, exit))
}
