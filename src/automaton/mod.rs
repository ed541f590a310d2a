//! Immutable automata in flat arrays, their builder, and the names of their states.

mod builder;
mod convert;
mod distinct;
mod finals;
mod fitting;
mod graph;
mod ids;
mod indexes;
mod names;
#[cfg(test)]
pub mod samples;
mod typed;
mod weight_table;
mod weighted;
mod widened;

pub use builder::Builder;
pub use distinct::DistinctWeights;
pub use graph::Graph;
pub use ids::{LabelId, NONE, StateId, Transition, Vector, WeightId};
pub use indexes::LabelUse;
pub use names::{MAX_NAME_DEPTH, Names};
pub use typed::Typed;
pub use weighted::Automaton;
