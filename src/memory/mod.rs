//! The limit on memory: what the core has allocated, what the system has left, and the budget of one
//! computation, which compares them.

mod allocator;
mod budget;
mod disposal;
mod system;

pub use budget::Budget;
pub use disposal::free_elsewhere;
pub use system::usable;
