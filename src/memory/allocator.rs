//! The system's allocator, with a count of the bytes in use.
//!
//! A failed allocation aborts the process, and nothing can catch that. So a computation must stop
//! before one fails, and only the allocator sees every table of every algorithm.

// `GlobalAlloc` has no safe form. Every call goes to `System` unchanged.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicIsize, AtomicUsize};

/// A thread tells the others of its allocations once they add up to this, so that threads seldom
/// write to one word. The count is off by as much for each thread.
const BATCH_BYTES: usize = 64 << 10;

static IN_USE: AtomicIsize = AtomicIsize::new(0);
static NEXT_STEP: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static UNREPORTED: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Counts a change of `bytes`, in a block that may next ask for `next_step` more at once.
#[inline]
fn record(bytes: isize, next_step: usize) {
    let unreported = UNREPORTED.with(|count| {
        count.set(count.get() + bytes);
        count.get()
    });
    if unreported.unsigned_abs() >= BATCH_BYTES {
        UNREPORTED.set(0);
        IN_USE.fetch_add(unreported, Relaxed);
        NEXT_STEP.fetch_max(next_step, Relaxed);
    }
}

/// Blocks of this size ask for huge pages. Below it, the unused end of a vector would waste too large a share
/// of the memory. It changes only speed.
#[cfg(target_os = "linux")]
const LEAST_BYTES_ON_HUGE_PAGES: usize = 8 << 20;

/// Algorithms jump around their large tables, and on pages of 4 KB most of that time goes to page faults and
/// to misses of the TLB. Many Linux systems give huge pages only to those who ask, as numpy does too.
#[cfg(target_os = "linux")]
#[inline]
fn ask_for_huge_pages(block: *mut u8, size: usize) {
    if size < LEAST_BYTES_ON_HUGE_PAGES {
        return;
    }
    // All the pages that the block touches, so that its mapping stays in one piece and can grow in place.
    // SAFETY: `sysconf` reads a constant. The advice changes no byte and no permission, and a refusal is harmless.
    unsafe {
        let offset = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        libc::madvise(block.wrapping_sub(offset).cast(), offset + size, libc::MADV_HUGEPAGE);
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_: *mut u8, _: usize) {}

/// A new block may be a hash table, which makes one of twice its size before it lets this one go.
#[inline]
fn record_new(block: *mut u8, size: usize) -> *mut u8 {
    if !block.is_null() {
        record(size as isize, size.saturating_mul(2));
        ask_for_huge_pages(block, size);
    }
    block
}

// SAFETY: each method passes its arguments to `System` and returns its result, so it keeps the
// contract that `System` keeps. Counting neither allocates nor panics.
unsafe impl GlobalAlloc for Counting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record_new(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        record_new(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) };
        record(-(layout.size() as isize), 0);
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        let moved = unsafe { System.realloc(block, layout, new_size) };
        if !moved.is_null() {
            // A vector doubles where it is.
            record(new_size as isize - layout.size() as isize, new_size);
            ask_for_huge_pages(moved, new_size);
        }
        moved
    }
}

/// The bytes that the core holds, in all threads.
pub fn in_use() -> usize {
    IN_USE.load(Relaxed).max(0) as usize
}

/// The most that a block made since the last call may ask for when it next grows.
pub fn take_next_step() -> usize {
    NEXT_STEP.swap(0, Relaxed)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Other tests allocate meanwhile, far less than this.
    const LARGE: usize = 1 << 29;

    #[test]
    fn blocks_keep_their_bytes_and_are_counted() {
        let start = in_use();
        let counted = || (in_use() as f64 - start as f64) / LARGE as f64;
        let mut block = vec![0u8; LARGE];
        block[..3].copy_from_slice(b"abc");
        assert_eq!(counted().round(), 1.0);
        block.reserve_exact(LARGE);
        assert_eq!(counted().round(), 2.0);
        assert_eq!((&block[..4], block[LARGE - 1]), (&b"abc\0"[..], 0));
        drop(block);
        assert_eq!(counted().round(), 0.0);
    }
}
