//! How paths compare: by the order that their weightset declares, then by their number of letters.

use std::cmp::Ordering;

use crate::automaton::Graph;
use crate::error::Result;
use crate::label::Label;
use crate::refuse;
use crate::weight::{Order, Semiring, Value, Weight, Weightset};

/// The weight of a path and, to settle ties, its number of letters.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Distance<W = Weight> {
    /// The product of the weights along the path.
    pub weight: W,
    /// The symbols that it reads, on all tapes.
    pub letters: u32,
}

impl<W: Value> Distance<W> {
    /// That of a path that reads nothing.
    pub fn of(weight: W) -> Self {
        Distance { weight, letters: 0 }
    }

    /// That of this path, followed by one that has this weight and this many letters.
    #[inline]
    pub fn then<S: Semiring<Weight = W>>(&self, ws: &S, weight: &W, letters: u32) -> Self {
        let letters = self.letters.saturating_add(letters);
        Distance { weight: ws.mul(&self.weight, weight), letters }
    }

    /// `Less` if this path is the better.
    #[inline]
    pub fn compare<S: Semiring<Weight = W>>(&self, ws: &S, other: &Self) -> Ordering {
        ws.compare(&self.weight, &other.weight).then(self.letters.cmp(&other.letters))
    }
}

/// A distance with its weightset, which makes it a key for a heap or a sorted set.
pub struct Ranked<'w, S: Semiring = Weightset> {
    /// What gives the order.
    pub ws: &'w S,
    /// What is ordered.
    pub distance: Distance<S::Weight>,
}

impl<S: Semiring> Ord for Ranked<'_, S> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.distance.compare(self.ws, &other.distance)
    }
}

impl<S: Semiring> PartialOrd for Ranked<'_, S> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<S: Semiring> PartialEq for Ranked<'_, S> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<S: Semiring> Eq for Ranked<'_, S> {}

/// For each label of `graph`, its number of symbols on all tapes.
pub fn letter_counts(graph: &Graph) -> Vec<u32> {
    let count = |label: &Label| {
        let tapes = label.0.first().map_or(0, |letter| letter.tapes().len());
        (0..tapes).map(|tape| label.tape(tape).count() as u32).sum()
    };
    graph.labels().iter().map(count).collect()
}

/// Refuses `operation` unless the weightset declares an order, and returns that order.
pub fn require_order(ws: &Weightset, operation: &str) -> Result<Order> {
    let Some(order) = ws.facts().order else {
        refuse!(
            "{operation} needs weights that are ordered, as tropical ones, log, z, q and r are, not {}",
            ws.name()
        )
    };
    Ok(order)
}

/// Where a sum is the least of rounded costs, how far off a sum with this term may be; else zero. It is
/// the rounding of some thousands of additions, and decides whether a cycle counts as negative.
pub(super) fn rounding_of<S: Semiring>(ws: &S, weight: &S::Weight) -> f64 {
    let facts = ws.facts();
    if !(facts.is_logarithmic && facts.products_round && facts.has_path_property()) {
        return 0.0;
    }
    ws.to_number(weight).float().map_or(0.0, |cost| 1e-12 * cost.abs())
}
