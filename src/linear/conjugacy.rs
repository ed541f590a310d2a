//! Conjugacies, the certificates of equivalence, and their check.
//!
//! The check is the definition, written with ordered maps. On purpose it shares no code with
//! the algorithms whose results it vouches for. Doubles that do not meet it exactly have a check
//! of their own.

use std::collections::BTreeMap;

use super::floating::{Model, Scalar, holds_up_to_rounding};
use crate::automaton::{Automaton, Graph, NONE, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::on_doubles;
use crate::weight::{Addition, Semiring, Structure, Weight, Weightset};

#[derive(Clone, Debug, PartialEq)]
pub struct SparseMatrix<W = Weight> {
    pub rows: Vec<Vector<W>>,
    pub columns: usize,
}

impl<W: Clone> SparseMatrix<W> {
    /// The matrix with `one` at each `(row, image[row])`, and a zero row for [`NONE`].
    pub fn of_map(image: &[u32], columns: usize, one: &W) -> Self {
        let row =
            |&column: &u32| if column == NONE { Vec::new() } else { vec![(column, one.clone())] };
        SparseMatrix { rows: image.iter().map(row).collect(), columns }
    }

    pub fn identity(size: usize, one: &W) -> Self {
        SparseMatrix::of_map(&(0..size as u32).collect::<Vec<_>>(), size, one)
    }

    #[must_use]
    pub fn transposed(&self) -> Self {
        let mut rows = vec![Vec::new(); self.columns];
        for (row, index) in self.rows.iter().zip(0..) {
            row.iter()
                .for_each(|(column, weight)| rows[*column as usize].push((index, weight.clone())));
        }
        SparseMatrix { rows, columns: self.rows.len() }
    }
}

/// The claim that `source` = (I, mu, T) is conjugate to `target` = (J, nu, U) by `matrix` = X:
/// I X = J, mu(a) X = X nu(a) for every label, and T = X U. The two are then equivalent.
#[derive(Clone, Debug)]
pub struct Conjugacy {
    pub source: Automaton,
    pub target: Automaton,
    pub matrix: SparseMatrix,
}

/// A result, with the conjugacies that link the input to it if they were asked for.
pub type Certified = (Automaton, Vec<Conjugacy>);

/// `operation` on the transpose, transposed back, with its certificate.
pub fn dual(
    automaton: &Automaton,
    control: &Control,
    operation: &dyn Fn(&Automaton) -> Result<Certified>,
) -> Result<Certified> {
    let (result, steps) = operation(&automaton.transpose(control)?)?;
    let steps = steps.iter().map(|step| step.transposed(control)).collect::<Result<_>>()?;
    Ok((result.transpose(control)?, steps))
}

/// One entry of one of the three equations.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Place<'a> {
    Initial(u32),
    Transition(&'a Label, u32),
    Final,
}

/// Sums of exponentials may differ by this much, relative to the largest term of the row.
const TOLERANCE: f64 = 1e-7;

impl Conjugacy {
    /// The same claim about the transposed automata, in the other direction.
    pub fn transposed(&self, control: &Control) -> Result<Self> {
        let source = self.target.transpose(control)?;
        let target = self.source.transpose(control)?;
        let mut matrix = self.matrix.transposed();
        matrix
            .rows
            .iter_mut()
            .flatten()
            .for_each(|entry| entry.1 = self.source.weightset().mirror(&entry.1));
        Ok(Conjugacy { source, target, matrix })
    }

    pub fn holds(&self, control: &Control) -> Result<bool> {
        let Conjugacy { source, target, matrix } = self;
        if matrix.rows.len() != source.state_count() || matrix.columns != target.state_count() {
            return Ok(false);
        }
        let ws = source.weightset();
        if ws.facts().structure == Structure::Floating {
            return Ok(self.is_selection() && self.holds_by_rows(control)?
                || on_doubles!(ws, holds_on_doubles(self, control))?);
        }
        self.holds_by_rows(control)
    }

    /// Whether the matrix has only ones, and one at most in each row: then no product rounds.
    fn is_selection(&self) -> bool {
        let ws = self.source.weightset();
        self.matrix.rows.iter().all(|row| row.len() <= 1 && row.iter().all(|x| ws.is_one(&x.1)))
    }

    fn holds_by_rows(&self, control: &Control) -> Result<bool> {
        let Conjugacy { source, target, matrix } = self;
        let ws = source.weightset();
        let row_of = |state: u32| &matrix.rows[state as usize];
        let mut initial = Sides::new(ws);
        for (state, weight) in source.initial() {
            row_of(*state)
                .iter()
                .for_each(|(column, x)| initial.add(0, Place::Initial(*column), ws.mul(weight, x)));
        }
        target
            .initial()
            .iter()
            .for_each(|(state, weight)| initial.add(1, Place::Initial(*state), weight.clone()));
        let row_holds = |state: u32| {
            let mut sides = Sides::new(ws);
            sides.add(0, Place::Final, source.final_weight(state).clone());
            for arc in source.out(state) {
                control.tick(row_of(arc.target).len() * ws.cost(source.weight(arc.weight)))?;
                for (column, x) in row_of(arc.target) {
                    sides.add(
                        0,
                        Place::Transition(source.label(arc.label), *column),
                        ws.mul(source.weight(arc.weight), x),
                    );
                }
            }
            for (middle, x) in row_of(state) {
                control.tick(target.out(*middle).len() * ws.cost(x))?;
                sides.add(1, Place::Final, ws.mul(x, target.final_weight(*middle)));
                for arc in target.out(*middle) {
                    sides.add(
                        1,
                        Place::Transition(target.label(arc.label), arc.target),
                        ws.mul(x, target.weight(arc.weight)),
                    );
                }
            }
            sides.agree(control)
        };
        Ok(initial.agree(control)? && !control.map(source.states(), row_holds)?.contains(&false))
    }
}

fn holds_on_doubles<S: Scalar>(claim: &Conjugacy, control: &Control) -> Result<bool> {
    let (_, [mine, theirs]) = common_labels(&claim.source, &claim.target);
    let source = Model::<S>::relabelled(&claim.source, &mine, control)?;
    let target = Model::relabelled(&claim.target, &theirs, control)?;
    let row = |row: &Vector<Weight>| row.iter().map(|(column, x)| (*column, S::of(x))).collect();
    let rows = Vec::from_iter(claim.matrix.rows.iter().map(row));
    holds_up_to_rounding(&source, &target, &rows, control)
}

/// The labels of both graphs in order, and the place there of each graph's own.
pub fn common_labels<'a>(left: &'a Graph, right: &'a Graph) -> (Vec<&'a Label>, [Vec<u32>; 2]) {
    let mut labels = Vec::from_iter(left.labels().iter().chain(right.labels()));
    labels.sort_unstable();
    labels.dedup();
    let place = |label| labels.partition_point(|known| *known < label) as u32;
    let places = [left, right].map(|graph| graph.labels().iter().map(place).collect());
    (labels, places)
}

/// The left and right sides of some equations, entry by entry.
struct Sides<'a> {
    ws: &'a Weightset,
    entries: BTreeMap<Place<'a>, [Weight; 2]>,
    largest_term: f64,
}

impl<'a> Sides<'a> {
    fn new(ws: &'a Weightset) -> Self {
        Sides { ws, entries: BTreeMap::new(), largest_term: 1.0 }
    }

    fn value(&self, weight: &Weight) -> num_complex::Complex64 {
        self.ws.to_number(weight).complex().unwrap_or(f64::NAN.into())
    }

    fn add(&mut self, side: usize, place: Place<'a>, term: Weight) {
        if self.ws.addition() == Addition::Exponential && !self.ws.is_zero(&term) {
            self.largest_term = self.largest_term.max(self.value(&term).norm());
        }
        let sums = self.entries.entry(place).or_insert_with(|| [self.ws.zero(), self.ws.zero()]);
        self.ws.add_to(&mut sums[side], &term);
    }

    fn agree(&self, control: &Control) -> Result<bool> {
        self.entries.values().flatten().try_for_each(|sum| self.ws.check(sum, &control.limits))?;
        let close = |left, right| {
            (self.value(left) - self.value(right)).norm() <= TOLERANCE * self.largest_term
        };
        Ok(self.entries.values().all(|[left, right]| {
            left == right || (self.ws.addition() == Addition::Exponential && close(left, right))
        }))
    }
}
