//! The expansions of tuples, compositions and quotients, from those of their operands (Demaille).

use super::{Algebra, Expansion, Expression, Operator, Terms};
use crate::error::Result;
use crate::label::{Label, Labelset};
use crate::limits::Limit;
use crate::refuse;
use crate::weight::Semiring;

/// For two firsts: the first that they make, and what each puts back before its derived terms.
type Meeting = Option<(Label, [Label; 2])>;

impl Algebra<'_> {
    /// The sum over all pairs of firsts that `meet`, a constant being a term of the empty first.
    fn pair_firsts(
        &self,
        sides: [&Expansion; 2],
        meet: &dyn Fn(&Label, &Label) -> Meeting,
        combine: &dyn Fn(Expression, Expression) -> Result<Expression>,
    ) -> Result<Expansion> {
        let ws = self.ws;
        let [left, right] = sides.map(|side| side.clone().denormalized(self.ws));
        let mut result = Expansion::of_constant(ws.zero());
        for (u, mine) in &left.derivatives {
            self.control.tick(4 * right.derivatives.len())?;
            for ((first, [a, b]), theirs) in
                right.derivatives.iter().filter_map(|(v, terms)| Some((meet(u, v)?, terms)))
            {
                self.control.check(
                    Limit::ExpressionSize,
                    result.derivatives.len() + mine.0.len() * theirs.0.len(),
                )?;
                let after = |label: &Label, term: &Expression| {
                    self.product(vec![Expression::atom(label.clone()), term.clone()])
                };
                let mut terms = Terms::default();
                for ((s, x), (t, y)) in
                    mine.0.iter().flat_map(|term| theirs.0.iter().map(move |other| (term, other)))
                {
                    self.add_term(
                        &mut terms,
                        &combine(after(&a, s)?, after(&b, t)?)?,
                        &ws.mul(x, y),
                    )?;
                }
                result.add_derivative(ws, &first, &ws.one(), &terms);
            }
        }
        Ok(result.normalized(ws))
    }

    /// Each expansion comes with its number of tapes.
    pub fn tuple_expansion(
        &self,
        (left, mine): (&Expansion, usize),
        (right, theirs): (&Expansion, usize),
    ) -> Result<Expansion> {
        let meet = |u: &Label, v: &Label| Some((u.beside(mine, v, theirs), Default::default()));
        self.pair_firsts([left, right], &meet, &|s, t| self.tuple(vec![(s, mine), (t, theirs)]))
    }

    /// The firsts must have one symbol at most on each tape.
    pub fn compose_expansion(
        &self,
        left: &Expansion,
        right: &Expansion,
        labelset: &Labelset,
    ) -> Result<Expansion> {
        labelset.require_two_tapes("the expansion of a composition")?;
        require_letters([left, right])?;
        let meet = |u: &Label, v: &Label| {
            let written = u.project([1]);
            let read = v.project([0]);
            let empty = Label::empty();
            let put_back = if written == read {
                Default::default()
            } else if labelset.is_in_step() && (u.is_empty() || v.is_empty()) {
                // No label has a gap here, so the other operand waits as a whole.
                return Some((empty, [u.clone(), v.clone()]));
            } else if written.is_empty() {
                [empty.clone(), read.beside(1, &empty, 1)]
            } else if read.is_empty() {
                [empty.beside(1, &written, 1), empty.clone()]
            } else {
                return None;
            };
            Some((u.project([0]).beside(1, &v.project([1]), 1), put_back))
        };
        // A constant has ended, so it cannot wait for the letter of a middle tape.
        let combine = |s: Expression, t: Expression| {
            let starts_on = |e: &Expression, tape: usize| {
                let first = e.operands_of(Operator::Product).next().and_then(super::label_of);
                first.is_some_and(|label| label.tape(tape).next().is_some())
            };
            if (s.is_one() && starts_on(&t, 0)) || (t.is_one() && starts_on(&s, 1)) {
                return Ok(Expression::zero());
            }
            self.nary(Operator::Composition, vec![s, t])
        };
        self.pair_firsts([left, right], &meet, &combine)
    }

    /// The firsts must be letters, or empty.
    pub fn quotient_expansion(
        &self,
        divisor: &Expansion,
        dividend: &Expansion,
        labelset: &Labelset,
    ) -> Result<Expansion> {
        labelset.require_in_step("a quotient")?;
        require_letters([divisor, dividend])?;
        if !labelset.has_empty() {
            refuse!(
                "the expansion of a quotient needs the empty word as a label: use a 'lan' context, or inductive()"
            );
        }
        let meet = |u: &Label, v: &Label| {
            if u == v {
                return Some(Default::default());
            }
            (u.is_empty() || v.is_empty()).then(|| (Label::empty(), [u.clone(), v.clone()]))
        };
        self.pair_firsts([divisor, dividend], &meet, &|s, t| self.left_quotient(&s, &t))
    }

    /// The firsts and the derived terms on one tape.
    pub fn project_expansion(&self, expansion: &Expansion, tape: usize) -> Result<Expansion> {
        let mut result = Expansion::of_constant(expansion.constant.clone());
        for (first, terms) in &expansion.derivatives {
            let terms = self.map_terms(terms, |term| self.project(term, tape))?;
            result.add_derivative(self.ws, &first.project([tape]), &self.ws.one(), &terms);
        }
        Ok(result.normalized(self.ws))
    }
}

fn require_letters(expansions: [&Expansion; 2]) -> Result<()> {
    if expansions
        .iter()
        .flat_map(|expansion| expansion.derivatives.keys())
        .any(|first| first.len() > 1)
    {
        refuse!("the firsts of these expansions are words: combine the expressions, then expand");
    }
    Ok(())
}
