//! Keeps a fork from copying a lazy automaton halfway through a state.
//!
//! The child of a fork has only the thread that forked, so a lock that another thread held would
//! never be released there. A thread therefore takes a [`Pass`] before any such lock, and a fork
//! waits until the other threads have none.

use std::cell::Cell;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use crate::control::Control;
use crate::error::Result;

/// How long to sleep between two tries at the gate, or at a lock.
pub(super) const RETRY: Duration = Duration::from_micros(50);

static THREADS_INSIDE: AtomicUsize = AtomicUsize::new(0);
static FORKS_WAITING: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static PASSES_HELD: Cell<usize> = const { Cell::new(0) };
}

/// The right to lock lazy automata, until it is dropped.
pub(super) struct Pass(());

impl Pass {
    /// Waits for a fork, unless this thread is inside already: the fork is then waiting for it.
    pub fn take(control: &Control) -> Result<Pass> {
        while PASSES_HELD.get() == 0 {
            THREADS_INSIDE.fetch_add(1, SeqCst);
            if FORKS_WAITING.load(SeqCst) == 0 {
                break;
            }
            THREADS_INSIDE.fetch_sub(1, SeqCst);
            std::thread::sleep(RETRY);
            control.poll()?;
        }
        PASSES_HELD.set(PASSES_HELD.get() + 1);
        Ok(Pass(()))
    }
}

impl Drop for Pass {
    fn drop(&mut self) {
        PASSES_HELD.set(PASSES_HELD.get() - 1);
        if PASSES_HELD.get() == 0 {
            THREADS_INSIDE.fetch_sub(1, SeqCst);
        }
    }
}

/// 1 if this thread is inside, as it is when a signal handler forks.
fn own_count() -> usize {
    PASSES_HELD.get().min(1)
}

/// Closes the gate, and waits until the other threads have left.
pub fn before_fork() {
    FORKS_WAITING.fetch_add(1, SeqCst);
    // Others may be waiting for a lock that this thread holds, and would never leave.
    while own_count() == 0 && THREADS_INSIDE.load(SeqCst) > 0 {
        std::thread::sleep(RETRY);
    }
}

/// Opens the gate again.
pub fn after_fork(is_child: bool) {
    if is_child {
        THREADS_INSIDE.store(own_count(), SeqCst);
        FORKS_WAITING.store(0, SeqCst);
    } else {
        FORKS_WAITING.fetch_sub(1, SeqCst);
    }
}
