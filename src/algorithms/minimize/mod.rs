//! The minimal quotient of an automaton, by partition refinement.
//!
//! A partition is a congruence when the states of a class have the same final weight and, for
//! each label and each class, the same sum of weights into that class. Every algorithm here finds
//! the coarsest one (Lombardy and Sakarovitch, "Morphisms and minimisation of weighted automata").

mod algorithm;
mod congruence;
mod domain_split;
mod exact;
mod fast_split;
mod fingerprints;
mod minimal;
mod partition;
mod predecessor_split;
mod pushed;
mod quotient;
mod remainders;
mod signature;
mod simulation;
mod summed_fingerprints;
mod table;

pub use algorithm::Algorithm;
pub use congruence::{coarsest_congruence, refinement_steps};
pub use minimal::{is_bisimilar, min_quotient, minimize};
pub use partition::Classes;
pub use pushed::minimize_pushed;
pub use quotient::{quotient, violation};
pub use simulation::minimize_by_simulation;
pub use table::distinguishability_table;
