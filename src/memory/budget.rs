//! What one computation may allocate.
//!
//! It stops once it has allocated more than the limit `memory`. It also stops while the system still
//! has room for its next step, since that step could not fail gracefully: its largest table may
//! double, and what it has made may be copied into a result.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::{allocator, disposal, system};
use crate::error::{Error, Result};
use crate::failure;
use crate::limits::{Limit, Limits};

/// The system is asked again each time the core has grown by this much. Asking takes about 0.1 ms,
/// a few percent of what it takes to touch so many new pages.
const BYTES_PER_LOOK: usize = 16 << 20;

/// Left for what is allocated between two looks, for the stacks and arenas of threads, and for Python.
const SPARE_BYTES: usize = 8 * BYTES_PER_LOOK;

/// What the core held when the system was last asked, or has held since if that is less. It is shared,
/// since a lazy automaton grows through many small computations.
static IN_USE_AT_LOOK: AtomicUsize = AtomicUsize::new(0);

/// The account of one computation. Those that run at the same time count against each other.
pub struct Budget {
    in_use_at_start: usize,
    next_step: AtomicUsize,
    /// The largest size given to [`Budget::expect`] for which the system had room.
    granted: AtomicUsize,
}

impl Default for Budget {
    fn default() -> Budget {
        Budget {
            in_use_at_start: allocator::in_use(),
            next_step: AtomicUsize::new(0),
            granted: AtomicUsize::new(BYTES_PER_LOOK),
        }
    }
}

impl Budget {
    /// The bytes that the computation has allocated, less those that it has freed.
    pub fn growth(&self) -> usize {
        allocator::in_use().saturating_sub(self.in_use_at_start)
    }

    /// Fails if the computation has allocated too much to go on.
    pub fn check(&self, limits: &Limits) -> Result<()> {
        let in_use = allocator::in_use();
        let growth = self.growth();
        limits.check(Limit::Memory, growth)?;
        if in_use <= IN_USE_AT_LOOK.fetch_min(in_use, Relaxed) + BYTES_PER_LOOK {
            return Ok(());
        }
        // The step may be that of a block of an earlier computation, which has been freed.
        self.next_step.fetch_max(allocator::take_next_step().min(2 * in_use), Relaxed);
        require_room(self.next_step.load(Relaxed).max(growth), limits)?;
        IN_USE_AT_LOOK.store(in_use, Relaxed);
        Ok(())
    }

    /// Fails unless there is room for a table of so many `bytes`.
    #[inline]
    pub fn expect(&self, bytes: usize, limits: &Limits) -> Result<()> {
        limits.check(Limit::Memory, bytes)?;
        if bytes > self.granted.load(Relaxed) {
            let with_margin = bytes.saturating_add(bytes / 8);
            require_room(with_margin, limits)?;
            self.granted.store(with_margin, Relaxed);
        }
        Ok(())
    }
}

/// Fails unless the system has so many `bytes` left. A user who sets the limit above all that the
/// process may use has turned this off.
#[cold]
fn require_room(bytes: usize, limits: &Limits) -> Result<()> {
    if bytes < BYTES_PER_LOOK || bytes.saturating_add(SPARE_BYTES) <= system::left() {
        return Ok(());
    }
    if disposal::finish() && bytes.saturating_add(SPARE_BYTES) <= system::left() {
        return Ok(());
    }
    let usable = system::usable();
    match limits.get(Limit::Memory) {
        limit if limit != Limits::AS_THE_SYSTEM_ALLOWS && limit > usable => Ok(()),
        _ => Err(shortage(usable)),
    }
}

fn shortage(usable: usize) -> Error {
    failure!(
        Limit,
        "too little is left of the {usable} bytes that this process may use, the limit 'memory'; free \
         some, or to go on at the risk of a crash, raise it with `with vcsn.limits(memory=...)` or \
         `vcsn.config.memory = ...`"
    )
}
