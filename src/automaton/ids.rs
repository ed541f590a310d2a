//! The 32-bit numbers that automata are made of.

/// States are numbered from 0 without holes. They index arrays in every algorithm.
pub type StateId = u32;

/// A marker for "no state", "no class" or "no index".
pub const NONE: u32 = u32::MAX;

/// An index in an automaton's sorted table of labels: ids compare as their labels do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LabelId(pub u32);

impl LabelId {
    /// Its place in the table.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An index in an automaton's table of weights. Zero and one have one id each; another weight
/// may have several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WeightId(pub u32);

impl WeightId {
    /// The id of zero, in every table.
    pub const ZERO: WeightId = WeightId(0);
    /// The id of one, in every table.
    pub const ONE: WeightId = WeightId(1);

    /// Its place in the table.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A transition, seen from its source.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transition {
    /// What it reads.
    pub label: LabelId,
    /// The state that it enters.
    pub target: StateId,
    /// Its weight, which in a finished automaton is never zero.
    pub weight: WeightId,
}

/// A sparse vector: increasing indices, and no zero.
pub type Vector<W> = Vec<(u32, W)>;
