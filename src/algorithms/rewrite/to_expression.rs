//! An expression for an automaton, by state elimination (Brzozowski and McCluskey). Its size depends
//! on the order of elimination, and can be exponential in every order.
//! Cost: O(n^3) operations on expressions.

use crate::algorithms::distance::{Kleene, Measure, Row, eliminate};
use crate::algorithms::graph::trim;
use crate::automaton::Automaton;

use crate::error::{Error, ErrorKind, Result, choose};
use crate::expression::{Algebra, Expression, Postfix};

impl Kleene for Algebra<'_> {
    type Value = Expression;

    fn add(&self, a: &Expression, b: &Expression) -> Result<Expression> {
        self.sum(vec![a.clone(), b.clone()])
    }

    fn mul(&self, a: &Expression, b: &Expression) -> Result<Expression> {
        self.product(vec![a.clone(), b.clone()])
    }

    fn star(&self, a: &Expression) -> Result<Expression> {
        self.unary(Postfix::Star, a)
    }
}

/// Up to this size every order is tried, in some tens of milliseconds on a chain. Beyond, it may change the
/// form of the expression.
const MOST_STATES_FOR_ALL_ORDERS: usize = 1000;

/// Which state goes first.
#[derive(Clone, Copy)]
enum Fewest {
    /// That with the fewest paths through it.
    Paths,
    /// That whose elimination copies the fewest nodes of expressions (Delgado and Morais).
    Nodes,
    /// The same, counting labels alone.
    Labels,
}

const HEURISTICS: [(&str, &[Fewest]); 5] = {
    use Fewest::{Labels, Nodes, Paths};
    [
        ("auto", &[Paths, Nodes, Labels]),
        ("best", &[Paths, Nodes, Labels]),
        ("naive", &[Paths]),
        ("delgado", &[Nodes]),
        ("delgado_label", &[Labels]),
    ]
};

/// A row for each state, and one more for the entry. The exit is the node after that.
fn graph_of(automaton: &Automaton, algebra: &Algebra) -> Result<Vec<Row<Expression>>> {
    let entry = automaton.state_count() as u32;
    let exit = entry + 1;
    // Parallel edges are summed at once: one by one, a class of letters would cost its square.
    let mut parallel = vec![Row::<Vec<Expression>>::new(); entry as usize + 1];
    let mut add = |source: u32, target: u32, weight, term| {
        let terms = parallel[source as usize].entry(target).or_default();
        algebra.left_weight(weight, &term).map(|term| terms.push(term))
    };
    for (state, weight) in automaton.initial() {
        add(entry, *state, weight, Expression::one())?;
    }
    for (state, weight) in automaton.finals() {
        add(state, exit, weight, Expression::one())?;
    }
    for (source, arc) in automaton.transitions() {
        let atom = Expression::atom(automaton.label(arc.label).clone());
        add(source, arc.target, automaton.weight(arc.weight), atom)?;
    }
    let summed = |(target, terms)| Ok((target, algebra.sum(terms)?));
    parallel.into_iter().map(|row| row.into_iter().map(summed).collect()).collect()
}

/// The smallest of the expressions that the heuristics named by `algo` give.
pub fn to_expression(automaton: &Automaton, algebra: &Algebra, algo: &str) -> Result<Expression> {
    let heuristics = choose("algorithm", algo, &HEURISTICS)?;
    let automaton = trim(automaton, algebra.control)?;
    automaton.require_named_letters("an expression")?;
    let count = automaton.state_count();
    let entry = count as u32;
    let exit = entry + 1;
    let rows = graph_of(&automaton, algebra)?;

    let by_heuristic = |heuristic: Fewest| -> Result<Expression> {
        let size: Measure<Expression> = match heuristic {
            Fewest::Paths => None,
            Fewest::Nodes => Some(&Expression::size),
            Fewest::Labels => Some(&Expression::width),
        };
        let mut rows = rows.clone();
        let outcome = eliminate(algebra, &mut rows, count, size, algebra.control);
        let expression = rows[entry as usize].remove(&exit).unwrap_or_else(Expression::zero);
        algebra.control.discard(rows);
        outcome.map(|_| expression)
    };
    // One order may pass a limit, or meet a star with no value, where another does not.
    let must_stop =
        |error: &Error| matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::Internal);
    // Where no label was copied, another order can only save a few operators.
    let is_short_enough = |expression: &Expression| {
        count > MOST_STATES_FOR_ALL_ORDERS && expression.width() <= automaton.arcs().len()
    };
    let mut best = by_heuristic(heuristics[0]);
    for &heuristic in &heuristics[1..] {
        if best.as_ref().map_or_else(must_stop, is_short_enough) {
            break;
        }
        best = match (best, by_heuristic(heuristic)) {
            (Ok(known), Ok(new)) => Ok(std::cmp::min_by_key(known, new, Expression::size)),
            (Ok(known), Err(error)) if !must_stop(&error) => Ok(known),
            (_, last) => last,
        };
    }
    best
}
