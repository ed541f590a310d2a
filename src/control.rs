//! The object that reaches every long loop: interruption, progress, limits and threads.

use std::cell::{Cell, RefCell};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};
use std::sync::{Arc, Mutex, mpsc};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, Result};
use crate::fast_path::FastPath;
use crate::limits::{Limit, Limits};
use crate::memory::{Budget, free_elsewhere};

/// One call gives no more: a file may have the same flaw on each of its lines.
const MOST_WARNINGS: usize = 20;

/// Units of work between two looks at the clock.
const WORK_PER_POLL: usize = 4096;
/// So many bytes of small objects take about 50 ms to free. It changes only when memory comes back.
const SLOW_TO_FREE: usize = 48 << 20;
const WATCH_PERIOD: Duration = Duration::from_millis(25);

thread_local! {
    static WORK: Cell<usize> = const { Cell::new(0) };
    static AMBIENT: RefCell<Option<Control>> = const { RefCell::new(None) };
    static IN_PARALLEL_SECTION: Cell<bool> = const { Cell::new(false) };
}

/// What a computation is doing, and how many things it has found.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    /// The work under way.
    pub stage: &'static str,
    /// What is counted.
    pub unit: &'static str,
    /// How many have been found.
    pub count: usize,
}

/// Called regularly on the thread that made the [`Control`]; answers whether to go on.
pub type Watcher = Box<dyn Fn(Progress) -> bool + Send + Sync>;

/// What one call from a user hands down to every long loop. Clones belong to the same call.
#[derive(Clone)]
pub struct Control {
    /// The sizes that may not be passed.
    pub limits: Limits,
    threads: usize,
    /// The set of the [`FastPath`]s that are turned off.
    fast_paths_off: u32,
    call: Arc<Call>,
}

/// What all the parts of one call share.
struct Call {
    watcher: Option<Watcher>,
    owner: ThreadId,
    last_watch: Mutex<Instant>,
    stage: Mutex<(&'static str, &'static str)>,
    count: AtomicUsize,
    stopped: AtomicBool,
    has_underflowed: AtomicBool,
    warnings: Mutex<Vec<String>>,
    fast_paths_taken: AtomicU32,
    memory: Budget,
}

impl Default for Control {
    fn default() -> Self {
        Control::new(Limits::default(), 1, None)
    }
}

impl Control {
    /// For work on this many threads, which the `watcher` may stop.
    pub fn new(limits: Limits, threads: usize, watcher: Option<Watcher>) -> Self {
        let call = Call {
            watcher,
            owner: thread::current().id(),
            last_watch: Mutex::new(Instant::now()),
            stage: Mutex::new(("working", "")),
            count: AtomicUsize::new(0),
            stopped: AtomicBool::new(false),
            has_underflowed: AtomicBool::new(false),
            warnings: Mutex::default(),
            fast_paths_taken: AtomicU32::new(0),
            memory: Budget::default(),
        };
        Control { limits, threads: threads.max(1), fast_paths_off: 0, call: Arc::new(call) }
    }

    /// Runs `work` as a part of this call, so that [`Control::ambient`] finds it.
    pub fn enter<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Option<Control>);
        impl Drop for Restore {
            fn drop(&mut self) {
                AMBIENT.set(self.0.take());
            }
        }
        let _outer = Restore(AMBIENT.replace(Some(self.clone())));
        work()
    }

    /// That of the call under way on this thread. It is for the arithmetic of formal weights, which
    /// may take long and has no argument to carry one.
    pub fn ambient() -> Control {
        AMBIENT.with_borrow(Clone::clone).unwrap_or_default()
    }

    /// The same call, for an attempt that should give up at a `size` below the user's `limit`.
    #[must_use]
    pub fn within(&self, limit: Limit, size: usize) -> Control {
        let limits = self.limits.with(limit, size.min(self.limits.get(limit)));
        Control { limits, ..self.clone() }
    }

    /// The same control, with a set of [`FastPath::bit`]s turned off.
    #[must_use]
    pub fn without_fast_paths(self, fast_paths_off: u32) -> Self {
        Control { fast_paths_off, ..self }
    }

    /// Whether to take `path`. Ask only where it applies, so that [`Control::fast_paths_taken`] is true.
    #[inline]
    pub fn takes(&self, path: FastPath) -> bool {
        if self.fast_paths_off & path.bit() != 0 {
            return false;
        }
        // Threads share this word: write it once, and only read it from then on.
        if self.call.fast_paths_taken.load(Relaxed) & path.bit() == 0 {
            self.call.fast_paths_taken.fetch_or(path.bit(), Relaxed);
        }
        true
    }

    /// The set of the [`FastPath::bit`]s that were taken.
    pub fn fast_paths_taken(&self) -> u32 {
        self.call.fast_paths_taken.load(Relaxed)
    }

    /// Fails if `size` is past the `limit`.
    #[inline]
    pub fn check(&self, limit: Limit, size: usize) -> Result<()> {
        self.limits.check(limit, size)?;
        if limit == Limit::MatrixEntries {
            self.expect_bytes(size.saturating_mul(4))?;
        }
        Ok(())
    }

    /// Fails unless there is room for a table of so many `bytes`.
    #[inline]
    pub fn expect_bytes(&self, bytes: usize) -> Result<()> {
        self.call.memory.expect(bytes, &self.limits)
    }

    /// Drops `value`, on another thread if this call has allocated enough for that to take long.
    pub fn discard(&self, value: impl Send + 'static) {
        if self.call.memory.growth() > SLOW_TO_FREE {
            free_elsewhere(Box::new(value));
        }
    }

    /// Notes that the input has two readings, which one was taken, and how to choose.
    pub fn warn(&self, message: String) {
        if let Ok(mut warnings) = self.call.warnings.lock()
            && warnings.len() < MOST_WARNINGS
            && !warnings.contains(&message)
        {
            warnings.push(message);
        }
    }

    /// Tells the call under way on this thread that a weight was too small for a double.
    #[cold]
    pub fn note_underflow() {
        AMBIENT.with_borrow(|control| {
            control.iter().for_each(|control| control.call.has_underflowed.store(true, Relaxed))
        });
    }

    /// The result of `work`, and whether it underflowed. That is then the caller's to mend or to note.
    pub fn watching_underflow<T>(&self, work: impl FnOnce() -> T) -> (T, bool) {
        let before = self.call.has_underflowed.swap(false, Relaxed);
        let result = work();
        (result, self.call.has_underflowed.swap(before, Relaxed))
    }

    /// The warnings so far, each once.
    pub fn take_warnings(&self) -> Vec<String> {
        if self.call.has_underflowed.swap(false, Relaxed) {
            self.warn(
                "underflow: a weight was too small for a double, and became 0 or lost digits; log_weights() gives \
                 the logarithms of the weights of words at any length, and the weightset log holds any weight"
                    .to_owned(),
            );
        }
        self.call
            .warnings
            .lock()
            .map(|mut warnings| std::mem::take(&mut *warnings))
            .unwrap_or_default()
    }

    /// Names the work that starts, and the unit of the counts given to [`Control::report`].
    pub fn stage(&self, stage: &'static str, unit: &'static str) {
        if let Ok(mut current) = self.call.stage.lock() {
            *current = (stage, unit);
        }
        self.report(0);
    }

    /// Notes how many things have been found, for the progress bar.
    #[inline]
    pub fn report(&self, count: usize) {
        self.call.count.store(count, Relaxed);
    }

    /// The last count given to [`Control::report`].
    pub fn reported(&self) -> usize {
        self.call.count.load(Relaxed)
    }

    /// Accounts for about `work` elementary steps; fails if the user asked to stop, or if memory is short.
    #[inline]
    pub fn tick(&self, work: usize) -> Result<()> {
        let total = WORK.get().saturating_add(work).saturating_add(1);
        if total < WORK_PER_POLL {
            WORK.set(total);
            return Ok(());
        }
        WORK.set(0);
        self.poll()
    }

    /// Calls the watcher if it is due, and fails if the user asked to stop.
    #[cold]
    pub fn poll(&self) -> Result<()> {
        if let Some(watcher) = &self.call.watcher
            && !self.call.stopped.load(Relaxed)
            && thread::current().id() == self.call.owner
            && let Ok(mut last) = self.call.last_watch.try_lock()
            && last.elapsed() >= WATCH_PERIOD
        {
            let (stage, unit) = self.call.stage.lock().map_or(("", ""), |stage| *stage);
            if !watcher(Progress { stage, unit, count: self.call.count.load(Relaxed) }) {
                self.call.stopped.store(true, Relaxed);
            }
            *last = Instant::now();
        }
        if self.call.stopped.load(Relaxed) {
            // Arithmetic cannot return this error, so the very next tick must.
            WORK.set(WORK_PER_POLL);
            return Err(Error::interrupted());
        }
        self.call.memory.check(&self.limits)
    }

    /// Maps `task` over `items` on all threads. Results, and the error reported, are those of
    /// a sequential run. Each thread gets its own `workspace()`.
    pub fn map_with<I: Send, T: Send, W>(
        &self,
        items: impl IntoIterator<Item = I, IntoIter: Send + ExactSizeIterator>,
        workspace: impl Fn() -> W + Sync,
        task: impl Fn(&mut W, I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let items = items.into_iter();
        let helpers = self.threads.min(items.len()).saturating_sub(1);
        let results = Mutex::new(Vec::from_iter((0..items.len()).map(|_| None)));
        let queue = Mutex::new(items.enumerate());
        let failed = AtomicBool::new(false);
        self.share(helpers, &|| {
            let mut space = workspace();
            while !failed.load(Relaxed)
                && let Some((index, item)) = queue.lock().ok().and_then(|mut queue| queue.next())
            {
                let result = self.tick(0).and_then(|()| task(&mut space, item));
                failed.fetch_or(result.is_err(), Relaxed);
                results.lock().expect("no task runs under this lock")[index] = Some(result);
            }
        });
        // Items start in order, so those before a failure all have a result.
        results.into_inner().expect("no task runs under this lock").into_iter().flatten().collect()
    }

    /// [`Control::map_with`] without a workspace.
    pub fn map<I: Send, T: Send>(
        &self,
        items: impl IntoIterator<Item = I, IntoIter: Send + ExactSizeIterator>,
        task: impl Fn(I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.map_with(items, || (), |(), item| task(item))
    }

    /// Runs `job` here and on `helpers` other threads. This thread takes part rather than
    /// blocking in the pool, because only it may call the watcher.
    fn share(&self, helpers: usize, job: &(dyn Fn() + Sync)) {
        let wanted = helpers > 0 && !IN_PARALLEL_SECTION.get();
        let Some(pool) = wanted.then(|| pool(self.threads - 1)).flatten() else {
            return job();
        };
        let marked_job = || {
            IN_PARALLEL_SECTION.set(true);
            job();
            IN_PARALLEL_SECTION.set(false);
        };
        pool.in_place_scope(|scope| {
            let (running, all_done) = mpsc::channel::<()>();
            for running in vec![running; helpers] {
                scope.spawn(move |_| {
                    self.enter(marked_job);
                    drop(running);
                });
            }
            marked_job();
            while all_done.recv_timeout(WATCH_PERIOD) == Err(mpsc::RecvTimeoutError::Timeout) {
                // An interruption is recorded in `stopped`, where the helpers see it.
                let _ = self.poll();
            }
        });
    }
}

/// The calling thread's pool, or `None` if the system refuses threads. A pool per caller keeps
/// a short job from queueing behind another thread's long one.
fn pool(size: usize) -> Option<Arc<ThreadPool>> {
    thread_local! {
        static POOL: Cell<Option<(u32, Arc<ThreadPool>)>> = const { Cell::new(None) };
    }
    let process = std::process::id();
    let pool = match POOL.take() {
        // After a fork the pool's threads are gone and its locks may be held: abandon it.
        Some((owner, inherited)) if owner != process => {
            std::mem::forget(inherited);
            None
        }
        known => known.map(|(_, pool)| pool).filter(|pool| pool.current_num_threads() == size),
    };
    let pool =
        pool.or_else(|| ThreadPoolBuilder::new().num_threads(size).build().ok().map(Arc::new))?;
    POOL.set(Some((process, pool.clone())));
    Some(pool)
}

/// Runs one level of a recursion over user data, on a new heap segment when the stack runs low.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(96 * 1024, 2 * 1024 * 1024, level)
}
