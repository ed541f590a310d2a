//! The minimal quotient of an automaton, by partition refinement.
//!
//! A partition is a congruence when the states of a class have the same final weight and, for
//! each label and each class, the same sum of weights into that class. Every refinement here finds
//! the coarsest one (Lombardy and Sakarovitch, "Morphisms and minimisation of weighted automata").
//!
//! `algorithm.rs` names the algorithms, and `minimal.rs` chooses among them. The three splitting
//! ones share `partition.rs` and `signature.rs`; `quotient.rs` builds the result.

mod algorithm;
mod classes;
mod colours;
mod congruence;
mod domain_split;
mod exact;
mod fast_split;
mod fingerprints;
mod lumping;
mod minimal;
mod moore;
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
pub use classes::Classes;
pub use congruence::{
    coarsest_congruence, congruence_within, is_bisimilar, is_bisimilar_within, min_quotient,
    quotient_within, refinement_steps,
};
pub use minimal::{Minimization, minimize};
pub use quotient::{quotient, violation};
pub use table::distinguishability_table;
