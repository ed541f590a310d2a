//! Doubles that differ only by rounding, taken as one.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::automaton::Automaton;
use crate::bail;
use crate::error::Result;
use crate::number::Number;
use crate::weight::{Semiring, Structure, Weight, Weightset};

const DEFAULT: f64 = 1e-9;
/// A cell of the grid is this many tolerances wide, so that most searches look at one.
const CELL: f64 = 16.0;

/// The tolerance in force: none over exact weights. It bounds a difference of costs over `rmin` and
/// `log`, where the default shrinks with weights that are all below 1; and a relative difference
/// over `r` and `c`, where there is a default only `for_numbers`.
pub fn tolerance_of(
    automaton: &Automaton,
    given: Option<f64>,
    for_numbers: bool,
) -> Result<Option<f64>> {
    let ws = automaton.weightset();
    if given.is_some_and(|tolerance| !(0.0..f64::INFINITY).contains(&tolerance)) {
        bail!("the tolerance must be a finite number, at least 0");
    }
    let default = match ws.to_number(&ws.one()) {
        _ if ws.facts().structure == Structure::Floating => for_numbers.then_some(DEFAULT),
        Number::Float(_) => {
            let sizes = automaton.weights().map(|w| ws.to_number(w).float().map_or(0.0, f64::abs));
            Some(DEFAULT * sizes.fold(0.0, f64::max).min(1.0))
        }
        _ => return Ok(None),
    };
    Ok(given.or(default).filter(|&tolerance| tolerance > 0.0))
}

type Point = [f64; 2];

/// The weights met so far, each with a number.
pub struct Nearby {
    tolerance: f64,
    cells: FxHashMap<[u64; 2], SmallVec<[(Point, u32); 1]>>,
}

impl Nearby {
    pub fn new(tolerance: f64) -> Nearby {
        Nearby { tolerance, cells: FxHashMap::default() }
    }

    /// The number of an earlier weight within the tolerance of `weight`; else `number`, which
    /// becomes its own.
    pub fn number(&mut self, ws: &Weightset, weight: &Weight, number: u32) -> u32 {
        let value = ws.to_number(weight).complex().unwrap_or_default();
        let point = match ws.facts().structure {
            // The cut of the angle is put where no usual number lies.
            Structure::Floating => {
                [value.norm().ln(), (value.arg() + 1.0).rem_euclid(std::f64::consts::TAU)]
            }
            _ => [value.re, 0.0],
        };
        let cell = |x: f64| ((x / (CELL * self.tolerance)).round() + 0.0).to_bits();
        let [xs, ys] = point.map(|x| [cell(x - self.tolerance), cell(x + self.tolerance)]);
        let distinct =
            |cells: [u64; 2]| cells.into_iter().take(1 + usize::from(cells[0] != cells[1]));
        let around = distinct(xs).flat_map(|x| distinct(ys).map(move |y| [x, y]));
        let is_near = |(known, _): &&(Point, u32)| {
            (0..2).all(|i| (known[i] - point[i]).abs() <= self.tolerance)
        };
        if let Some(&(_, known)) =
            around.filter_map(|key| self.cells.get(&key)).flatten().find(is_near)
        {
            return known;
        }
        self.cells.entry(point.map(cell)).or_default().push((point, number));
        number
    }
}
