//! Doubles that differ only by rounding, taken as one.
//!
//! A tolerance bounds the relative difference of two numbers, and the plain difference of two costs below 1.
//! Each is a distance on some scale, mostly that of logarithms. Weights are kept in a grid on that scale, so
//! that finding a near one looks at a few cells.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::automaton::Automaton;
use crate::bail;
use crate::collections::Interner;
use crate::control::Control;
use crate::error::Result;
use crate::weight::{Numbers, Semiring, Value, Weight, Weightset};

/// The tolerance where none is given, as the manual states it. It changes results.
pub const DEFAULT_TOLERANCE: f64 = 1e-9;

/// A cell is this many tolerances wide, so that seven searches in eight look at one cell on each axis.
const CELL_WIDTH: f64 = 16.0;

/// What some dozens of roundings do to a weight near one. It changes results.
const ROUNDING: f64 = 1e-14;

/// The tolerance in force: the one `given`, or else the default, which over costs that are all below 1 shrinks with
/// them. The result is `None` where weights must be equal: for a tolerance of 0, and unless they are single doubles.
pub fn tolerance_for(automaton: &Automaton, given: Option<f64>) -> Result<Option<f64>> {
    let ws = automaton.weightset();
    if !(ws.facts().is_logarithmic && ws.facts().rounds()) {
        return tolerance_over(ws, given, 1.0);
    }
    let size = |weight| ws.to_number(weight).float().map_or(0.0, f64::abs);
    tolerance_over(ws, given, automaton.weights().map(size).fold(0.0, f64::max).min(1.0))
}

/// The same where the weights are not all known: the default is multiplied by `scale`.
pub fn tolerance_over(ws: &Weightset, given: Option<f64>, scale: f64) -> Result<Option<f64>> {
    if given.is_some_and(|tolerance| !(0.0..f64::INFINITY).contains(&tolerance)) {
        bail!("the tolerance must be a finite number, at least 0");
    }
    if !matches!(ws.facts().numbers, Numbers::Doubles | Numbers::ComplexDoubles) {
        if ws.facts().rounds() && given.is_some_and(|tolerance| tolerance > 0.0) {
            Control::ambient().warn(format!(
                "the tolerance is not used: it needs weights that are single doubles, not {}",
                ws.name()
            ));
        }
        return Ok(None);
    }
    Ok(Some(given.unwrap_or(DEFAULT_TOLERANCE * scale)).filter(|&tolerance| tolerance > 0.0))
}

/// A cost and zero; or the logarithm of a modulus, and an angle.
type Point = [f64; 2];

/// Up to `largest_absolute`, which is at least 1, costs are compared by their difference, and beyond by their ratio.
fn point_of(ws: &Weightset, weight: &Weight, largest_absolute: f64) -> Point {
    let value = || ws.to_number(weight).complex().unwrap_or_default();
    if ws.facts().is_logarithmic {
        let cost = value().re;
        let beyond = (cost.abs() / largest_absolute).max(1.0).ln();
        return [(cost.abs().min(largest_absolute) + beyond).copysign(cost), 0.0];
    }
    let angle = if ws.facts().is_zero_sum_free { 0.0 } else { value().arg() };
    // The angle is cut at -1 radian, where no usual number lies.
    [ws.ln_abs(weight), (angle + 1.0).rem_euclid(std::f64::consts::TAU)]
}

fn are_near(a: Point, b: Point, tolerance: f64) -> bool {
    (a[0] - b[0]).abs() <= tolerance && (a[1] - b[1]).abs() <= tolerance
}

/// Whether two weights are equal, but for doubles in them that are within `tolerance`.
pub fn are_within(ws: &Weightset, a: &Weight, b: &Weight, tolerance: f64) -> bool {
    if a == b || !ws.facts().rounds() {
        return a == b;
    }
    if !ws.is_compound() {
        return are_near(point_of(ws, a, 1.0), point_of(ws, b, 1.0), tolerance);
    }
    let is_tuple = !ws.factors().is_empty();
    is_tuple
        && ws.factors().iter().enumerate().all(|(index, factor)| {
            are_within(factor, a.component(index), b.component(index), tolerance)
        })
}

/// When two doubles are the same.
#[derive(Clone, Copy)]
pub struct Nearness {
    /// One from [`tolerance_for`].
    pub tolerance: f64,
    /// Whether it shrinks near the weight one, down to rounding. A chain escapes from a loop of
    /// probability 1 - 1e-10 sooner or later, and never from one of 1, so the two must not count as equal.
    pub is_sharp_near_one: bool,
    /// Costs up to this size may cancel each other along a path, so the tolerance bounds their plain difference.
    pub cancelling_cost: f64,
}

impl Nearness {
    /// By `tolerance` alone.
    pub fn within(tolerance: f64) -> Nearness {
        Nearness { tolerance, is_sharp_near_one: false, cancelling_cost: 0.0 }
    }
}

/// Numbers weights as they are met. With a tolerance, a weight that is near an earlier one gets
/// that one's number.
pub struct WeightNumbering<W> {
    weights: Interner<W>,
    nearness: Option<Nearness>,
    grid: FxHashMap<[u64; 2], SmallVec<[(Point, u32); 1]>>,
}

impl<W: Value> WeightNumbering<W> {
    /// With a `tolerance` from [`tolerance_for`].
    pub fn new(tolerance: Option<f64>) -> Self {
        WeightNumbering {
            weights: Interner::default(),
            nearness: tolerance.map(Nearness::within),
            grid: FxHashMap::default(),
        }
    }

    /// With that `nearness`.
    pub fn by(nearness: Nearness) -> Self {
        WeightNumbering { nearness: Some(nearness), ..WeightNumbering::new(None) }
    }

    /// The weight that each number stands for.
    pub fn weights(&self) -> &[W] {
        self.weights.values()
    }

    /// The number that stands for this very weight, if one does.
    #[inline]
    pub fn find(&self, weight: &W) -> Option<u32> {
        self.weights.find(weight)
    }

    /// The number of `weight`, which belongs to `ws`.
    pub fn number(&mut self, ws: &Weightset, weight: &W) -> u32 {
        if let Some(known) = self.find(weight) {
            return known;
        }
        let Some(Nearness { tolerance, is_sharp_near_one, cancelling_cost }) = self.nearness else {
            return self.weights.intern(weight.clone());
        };
        let mut point = point_of(ws, &weight.clone().wrap(), (2.0 * cancelling_cost).max(1.0));
        if is_sharp_near_one {
            // Around the weight one, which is at 0, this term is linear and so steep that a tolerance spans only
            // `ROUNDING`. Further out it is a logarithm, so a small distance from one is kept to a tolerance of itself.
            point[0] += (point[0] * tolerance / ROUNDING).asinh();
        }
        // Adding zero makes one cell of 0 and -0.
        let cell = |x: f64| ((x / (CELL_WIDTH * tolerance)).round() + 0.0).to_bits();
        let [columns, rows] = point.map(|x| {
            let ends = [cell(x - tolerance), cell(x + tolerance)];
            ends.into_iter().take(if ends[0] == ends[1] { 1 } else { 2 })
        });
        let cells = columns.flat_map(|column| rows.clone().map(move |row| [column, row]));
        let mut around = cells.filter_map(|key| self.grid.get(&key)).flatten();
        if let Some(&(_, near)) = around.find(|(known, _)| are_near(*known, point, tolerance)) {
            return near;
        }
        let number = self.weights.intern(weight.clone());
        self.grid.entry(point.map(cell)).or_default().push((point, number));
        number
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Number;

    fn numbers(name: &str, tolerance: Option<f64>, values: &[f64]) -> Result<Vec<u32>> {
        let ws = Weightset::from_name(name)?;
        let mut numbering = WeightNumbering::new(tolerance);
        let number = |&value| Ok(numbering.number(&ws, &ws.weight_of(&Number::Float(value))?));
        values.iter().map(number).collect()
    }

    #[test]
    fn the_tolerance_is_absolute_for_small_costs_and_else_relative() -> Result<()> {
        let values = [1e-5, 2e-5, 1000.0, 1000.5, -1000.0];
        assert_eq!(numbers("rmin", Some(1e-3), &values)?, [0, 0, 1, 1, 2]);
        assert_eq!(numbers("r", Some(1e-3), &values)?, [0, 1, 2, 2, 3]);
        assert_eq!(numbers("r", None, &values)?, [0, 1, 2, 3, 4]);
        Ok(())
    }

    #[test]
    fn near_weights_meet_across_the_border_of_a_cell() -> Result<()> {
        assert_eq!(numbers("rmin", Some(0.1), &[0.79, 0.81, 0.9, 0.885])?, [0, 0, 1, 0]);
        Ok(())
    }
}
