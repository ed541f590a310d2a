//! Containers that know nothing of automata or weights.

mod accumulator;
mod groups;
mod hashing;
mod id_map;
mod interner;
mod lists;
mod queue;
mod sorting;
mod tree;

pub use accumulator::SparseAccumulator;
pub use groups::Groups;
pub use hashing::{hash_of, mix};
pub use id_map::IdMap;
pub use interner::{Interner, ListInterner};
pub use lists::Lists;
pub use queue::Queue;
pub use sorting::{order_by, order_by_hint, sort_by, sort_by_number};
pub use tree::SearchTree;
