//! Freeing on another thread. Millions of small objects take most of a second to free, which a user
//! who has pressed Ctrl-C, or met a limit, should not wait for.

use std::sync::Mutex;
use std::thread::{Builder, JoinHandle};

/// The threads that may still be freeing, each with its process: a fork does not copy them.
static UNDER_WAY: Mutex<Vec<(u32, JoinHandle<()>)>> = Mutex::new(Vec::new());

/// Drops `value` on a new thread, or here if the system refuses one.
pub fn free_elsewhere(value: Box<dyn Send>) {
    let Ok(thread) = Builder::new().spawn(move || drop(value)) else { return };
    if let Ok(mut threads) = UNDER_WAY.try_lock() {
        threads.retain(|(process, thread)| *process != std::process::id() || !thread.is_finished());
        threads.push((std::process::id(), thread));
    }
}

/// Waits until all that is freed. Returns whether there was any.
pub(super) fn finish() -> bool {
    let threads = UNDER_WAY.try_lock().map(|mut all| std::mem::take(&mut *all)).unwrap_or_default();
    let had_any = !threads.is_empty();
    for (process, thread) in threads {
        if process == std::process::id() {
            let _ = thread.join();
        } else {
            std::mem::forget(thread);
        }
    }
    had_any
}
