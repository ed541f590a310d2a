//! Conjugacies, the certificates of equivalence, and their check.
//!
//! The check is the definition, written with ordered maps (Béal, Lombardy and Sakarovitch, "On the
//! equivalence of Z-automata", 2005). On purpose it shares no code with the algorithms whose
//! results it vouches for. Weights that round need only meet it up to rounding.

use std::collections::BTreeMap;

use super::floating::{Model, Scalar, holds_up_to_rounding};
use crate::automaton::{Automaton, Graph, NONE, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::on_doubles;
use crate::weight::{Semiring, Structure, Weight, Weightset};

/// A matrix, by rows.
#[derive(Clone, Debug, PartialEq)]
pub struct SparseMatrix<W = Weight> {
    /// The entries that are not zero.
    pub rows: Vec<Vector<W>>,
    /// The length of a row.
    pub columns: usize,
}

impl<W: Clone> SparseMatrix<W> {
    /// The matrix with `one` at each `(row, image[row])`, and a zero row for [`NONE`].
    pub fn of_map(image: &[u32], columns: usize, one: &W) -> Self {
        let row =
            |&column: &u32| if column == NONE { Vec::new() } else { vec![(column, one.clone())] };
        SparseMatrix { rows: image.iter().map(row).collect(), columns }
    }

    /// The square matrix with `one` on its diagonal.
    pub fn identity(size: usize, one: &W) -> Self {
        SparseMatrix::of_map(&(0..size as u32).collect::<Vec<_>>(), size, one)
    }

    /// The matrix whose rows are the columns of this one.
    #[must_use]
    pub fn transposed(&self) -> Self {
        let mut rows = vec![Vec::new(); self.columns];
        for (row, index) in self.rows.iter().zip(0..) {
            for (column, weight) in row {
                rows[*column as usize].push((index, weight.clone()));
            }
        }
        SparseMatrix { rows, columns: self.rows.len() }
    }
}

/// The claim that `source` = (I, mu, T) is conjugate to `target` = (J, nu, U) by `matrix` = X:
/// I X = J, mu(a) X = X nu(a) for every label, and T = X U. The two are then equivalent.
#[derive(Clone, Debug)]
pub struct Conjugacy {
    /// It has a state for each row.
    pub source: Automaton,
    /// It has a state for each column.
    pub target: Automaton,
    /// X.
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

/// By how much the two sides may differ as costs, relative to the largest cost of the row or to 1.
/// The first covers the merging tolerance of a determinization, 1e-9, over many terms; the second
/// covers a few roundings of a double. They decide what `holds()` answers.
const TOLERANCE_OF_SUMS: f64 = 1e-7;
const TOLERANCE_OF_PRODUCTS: f64 = 1e-12;

impl Conjugacy {
    /// The same claim about the transposed automata, in the other direction.
    pub fn transposed(&self, control: &Control) -> Result<Self> {
        let source = self.target.transpose(control)?;
        let target = self.source.transpose(control)?;
        let mut matrix = self.matrix.transposed();
        for (_, weight) in matrix.rows.iter_mut().flatten() {
            *weight = self.source.weightset().mirror(weight);
        }
        Ok(Conjugacy { source, target, matrix })
    }

    /// Whether the three equations hold.
    pub fn holds(&self, control: &Control) -> Result<bool> {
        let Conjugacy { source, target, matrix } = self;
        if matrix.rows.len() != source.state_count() || matrix.columns != target.state_count() {
            return Ok(false);
        }
        let ws = source.weightset();
        if !ws.factors().is_empty() {
            for index in 0..ws.factors().len() {
                if !self.component(index, control)?.holds(control)? {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        if ws.facts().structure == Structure::Floating {
            // A product that underflows here is no weight of the user's.
            let (holds, _) = control.watching_underflow(|| {
                Ok(self.is_selection() && self.holds_by_rows(control)?
                    || on_doubles!(ws, holds_on_doubles(self, control))?)
            });
            return holds;
        }
        self.holds_by_rows(control)
    }

    /// The claim on one of the weights of each tuple.
    fn component(&self, index: usize, control: &Control) -> Result<Conjugacy> {
        let source = self.source.component(index, control)?;
        let mut matrix = self.matrix.clone();
        for row in &mut matrix.rows {
            for (_, weight) in row.iter_mut() {
                *weight = weight.component(index).clone();
            }
            row.retain(|(_, weight)| !source.weightset().is_zero(weight));
        }
        Ok(Conjugacy { source, target: self.target.component(index, control)?, matrix })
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
        // The terms of an expression or of a polynomial must be compared in whatever order they come.
        let sums = if ws.is_compound() { ws.with_exact_sums() } else { ws.clone() };
        let mut initial = Equations::new(ws, &sums);
        for (state, weight) in source.initial() {
            for (column, x) in row_of(*state) {
                initial.add(LEFT, Place::Initial(*column), ws.mul(weight, x))?;
            }
        }
        for (state, weight) in target.initial() {
            initial.add(RIGHT, Place::Initial(*state), weight.clone())?;
        }
        let row_holds = |state: u32| {
            let mut row = Equations::new(ws, &sums);
            row.add(LEFT, Place::Final, source.final_weight(state).clone())?;
            for arc in source.out(state) {
                let weight = source.weight(arc.weight);
                control.tick(row_of(arc.target).len() * ws.cost(weight))?;
                for (column, x) in row_of(arc.target) {
                    row.add(
                        LEFT,
                        Place::Transition(source.label(arc.label), *column),
                        ws.mul(weight, x),
                    )?;
                }
            }
            for (middle, x) in row_of(state) {
                control.tick(target.out(*middle).len() * ws.cost(x))?;
                row.add(RIGHT, Place::Final, ws.mul(x, target.final_weight(*middle)))?;
                for arc in target.out(*middle) {
                    let place = Place::Transition(target.label(arc.label), arc.target);
                    row.add(RIGHT, place, ws.mul(x, target.weight(arc.weight)))?;
                }
            }
            row.hold(control)
        };
        Ok(initial.hold(control)? && !control.map(source.states(), row_holds)?.contains(&false))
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

const LEFT: usize = 0;
const RIGHT: usize = 1;

/// The two sides of some equations, entry by entry.
struct Equations<'a> {
    ws: &'a Weightset,
    /// Where terms are added: `ws`, or [`Weightset::with_exact_sums`] of it.
    sums: &'a Weightset,
    entries: BTreeMap<Place<'a>, [Weight; 2]>,
    /// For weights that round and are compared as costs.
    tolerance: Option<f64>,
    largest_cost: f64,
}

impl<'a> Equations<'a> {
    fn new(ws: &'a Weightset, sums: &'a Weightset) -> Self {
        let facts = ws.facts();
        let tolerance = if facts.sums_round { TOLERANCE_OF_SUMS } else { TOLERANCE_OF_PRODUCTS };
        let are_costs = facts.rounds() && facts.is_positive() && !ws.is_compound();
        Equations {
            ws,
            sums,
            entries: BTreeMap::new(),
            tolerance: are_costs.then_some(tolerance),
            largest_cost: 1.0,
        }
    }

    /// `weight` on the scale where products add.
    fn cost(&self, weight: &Weight) -> f64 {
        let number = self.ws.to_number(weight);
        if self.ws.facts().is_logarithmic {
            number.float().unwrap_or(f64::NAN)
        } else {
            number.ln_abs()
        }
    }

    fn add(&mut self, side: usize, place: Place<'a>, mut term: Weight) -> Result<()> {
        if self.tolerance.is_some() && !self.ws.is_zero(&term) {
            self.largest_cost = self.largest_cost.max(self.cost(&term).abs());
        }
        if self.ws.is_compound() {
            term = self.ws.to_exact(self.sums, &term)?;
        }
        let sides =
            self.entries.entry(place).or_insert_with(|| [self.sums.zero(), self.sums.zero()]);
        self.sums.add_to(&mut sides[side], &term);
        Ok(())
    }

    fn hold(&self, control: &Control) -> Result<bool> {
        for [left, right] in self.entries.values() {
            self.sums.check(left, &control.limits)?;
            self.sums.check(right, &control.limits)?;
            let agree = match self.tolerance {
                _ if left == right => true,
                Some(tolerance) => {
                    (self.cost(left) - self.cost(right)).abs() <= tolerance * self.largest_cost
                }
                None if self.ws.is_compound() => {
                    self.ws.rounded_from(self.sums, left)?
                        == self.ws.rounded_from(self.sums, right)?
                }
                None => false,
            };
            if !agree {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
