//! An expression for an automaton, by state elimination. Its size can be exponential.

use crate::algorithms::distance::{Kleene, Measure, Row, add_edge, eliminate};
use crate::algorithms::graph::trim;
use crate::automaton::Automaton;
use crate::error::{Error, ErrorKind, Result, choose};
use crate::expression::{Algebra, Expression, Postfix, Shape};

impl Kleene for Algebra<'_> {
    type Value = Expression;

    fn add(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value> {
        self.sum(vec![a.clone(), b.clone()])
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Result<Self::Value> {
        self.product(vec![a.clone(), b.clone()])
    }

    fn star(&self, a: &Self::Value) -> Result<Self::Value> {
        self.unary(Postfix::Star, a)
    }
}

/// `naive` takes first the state with the fewest paths through it, `delgado` the one whose
/// expressions are copied least, by their nodes or by their letters; `auto` keeps the smallest of their results.
pub fn to_expression(automaton: &Automaton, algebra: &Algebra, algo: &str) -> Result<Expression> {
    let letters =
        |e: &Expression| e.nodes().filter(|node| matches!(node.shape(), Shape::Atom(_))).count();
    let sizes: [Measure<Expression>; 3] = [None, Some(&Expression::size), Some(&letters)];
    let names = [
        ("auto", [0, 3]),
        ("best", [0, 3]),
        ("naive", [0, 1]),
        ("delgado", [1, 2]),
        ("delgado_label", [2, 3]),
    ];
    let [first, last] = choose("algorithm", algo, &names)?;
    let (automaton, _) = trim(automaton, false, algebra.control)?;
    // Row `count` enters the automaton, and the target `count + 1` leaves it.
    let count = automaton.state_count();
    let exit = count as u32 + 1;
    let mut rows = vec![Row::new(); count + 1];
    let mut add = |source: usize, target: u32, weight, term| {
        add_edge(algebra, &mut rows[source], target, algebra.left_weight(weight, &term)?)
    };
    automaton
        .initial()
        .iter()
        .try_for_each(|(state, weight)| add(count, *state, weight, Expression::one()))?;
    automaton
        .finals()
        .try_for_each(|(state, weight)| add(state as usize, exit, weight, Expression::one()))?;
    for (source, arc) in automaton.transitions() {
        add(
            source as usize,
            arc.target,
            automaton.weight(arc.weight),
            Expression::atom(automaton.label(arc.label).clone()),
        )?;
    }
    let mut best = Err(Error::interrupted());
    for &size in &sizes[first..last] {
        let mut rows = rows.clone();
        let found = eliminate(algebra, &mut rows, count, size, algebra.control)
            .map(|_| rows[count].remove(&exit).unwrap_or_else(Expression::zero));
        best = match (best, found) {
            (_, Err(error)) if error.kind() == ErrorKind::Interrupted => return Err(error),
            (Ok(known), Ok(new)) => Ok(std::cmp::min_by_key(known, new, Expression::size)),
            (Ok(known), Err(_)) => Ok(known),
            (Err(_), found) => found,
        };
    }
    best
}
