//! A standard automaton, by the operation on automata of each node. Cost: that of those operations.

use super::DerivedTerm;
use super::standard::with_stand_ins;
use crate::algorithms::combine::{difference, left_quotient, product};
use crate::algorithms::search::Operand;
use crate::algorithms::tapes::{plan_compose, tuple};
use crate::automaton::Automaton;
use crate::control::deep;
use crate::error::Result;
use crate::expression::{Algebra, Expression, Operator, Postfix, Shape};
use crate::label::Labelset;

/// The standard automaton of `expression`, with products, quotients and compositions of automata for
/// the operators that have no positions.
pub fn inductive(
    algebra: &Algebra,
    expression: &Expression,
    labelset: &Labelset,
) -> Result<Automaton> {
    with_stand_ins(algebra, expression, labelset, &|node| {
        deep(|| operation(algebra, node, labelset))
    })
}

fn operation(algebra: &Algebra, node: &Expression, labelset: &Labelset) -> Result<Automaton> {
    let control = algebra.control;
    let mut parts =
        node.parts().map(|(part, tapes)| inductive(algebra, part, &labelset.part(tapes)?));
    if let Some(first) = parts.next() {
        return parts.try_fold(first?, |left, right| tuple(&left, &right?, false, control));
    }
    let operands = node
        .children()
        .map(|child| inductive(algebra, child, labelset))
        .collect::<Result<Vec<_>>>()?;
    match node.shape() {
        Shape::Nary(Operator::LeftQuotient, _) => {
            left_quotient(&operands[0], &operands[1], control)
        }
        Shape::Nary(Operator::Composition, _) => {
            operands[1..].iter().try_fold(operands[0].clone(), |left, right| {
                plan_compose([left, right.clone()].map(Operand::Whole), control)?.build()
            })
        }
        Shape::Nary(operator, _) => product(*operator, &Vec::from_iter(&operands), control),
        Shape::Unary(Postfix::Complement, _) => {
            let everything = algebra.unary(Postfix::Complement, &Expression::zero())?;
            difference(
                &DerivedTerm::default().build(algebra, &everything, labelset)?,
                &operands[0],
                control,
            )
        }
        _ => operands[0].transpose(control),
    }
}
