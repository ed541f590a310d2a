//! Running the core for Python: settings, the GIL, signals, progress and errors.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::control::{Control, Progress};
use crate::error::{Error, ErrorKind, Result};
use crate::failure;
use crate::fast_path::FAST_PATH_NAMES;
use crate::limits::{LIMITS, Limits};
use crate::linear::modular::kernel::Kernel;

/// Shorter work shows no progress.
const PATIENCE: Duration = Duration::from_secs(1);

/// The exception classes, which `vcsn._errors` defines.
mod exception {
    pyo3::import_exception!(vcsn._errors, Error);
    pyo3::import_exception!(vcsn._errors, InternalError);
    pyo3::import_exception!(vcsn._errors, LimitError);
    pyo3::import_exception!(vcsn._errors, MissingStructureError);
    pyo3::import_exception!(vcsn._errors, NoStarError);
    pyo3::import_exception!(vcsn._errors, UnknownLetterError);
    pyo3::import_exception!(vcsn._errors, WeightOverflowError);
}

impl From<Error> for PyErr {
    fn from(error: Error) -> PyErr {
        let message = error.to_string();
        match error.kind() {
            ErrorKind::Invalid => exception::Error::new_err(message),
            ErrorKind::NoStar => exception::NoStarError::new_err(message),
            ErrorKind::Overflow => exception::WeightOverflowError::new_err(message),
            ErrorKind::UnknownLetter => exception::UnknownLetterError::new_err(message),
            ErrorKind::MissingStructure => exception::MissingStructureError::new_err(message),
            ErrorKind::Limit => exception::LimitError::new_err(message),
            ErrorKind::Interrupted => PyKeyboardInterrupt::new_err(()),
            ErrorKind::Internal => exception::InternalError::new_err(message),
        }
    }
}

pub struct Settings {
    pub limits: Limits,
    threads: usize,
    pub kernel: Kernel,
    /// The `vcsn._fast_paths.Switches` of a test, if there is one.
    switches: Option<Py<PyAny>>,
}

impl Settings {
    /// Those of `vcsn.config` and of the enclosing `vcsn.limits` blocks.
    pub fn current(py: Python<'_>) -> PyResult<Settings> {
        static CURRENT: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let (limits, threads, kernel, switches): (_, _, String, _) =
            CURRENT.import(py, "vcsn._config", "current")?.call0()?.extract()?;
        Ok(Settings {
            limits: Limits(limits),
            threads,
            switches,
            kernel: if kernel == "auto" { Kernel::default() } else { Kernel::from_name(&kernel)? },
        })
    }
}

/// What the watcher keeps between its calls.
#[derive(Default)]
struct Watch {
    bar: Option<Py<PyAny>>,
    raised: Option<PyErr>,
}

impl Watch {
    fn look(&mut self, py: Python<'_>, start: Instant, progress: Progress) -> PyResult<()> {
        py.check_signals()?;
        if self.bar.is_none() && start.elapsed() >= PATIENCE {
            self.bar = Some(py.import("vcsn._progress")?.call_method0("Bar")?.unbind());
        }
        self.bar.iter().try_for_each(|bar| {
            bar.call_method1(py, "show", (progress.stage, progress.unit, progress.count)).map(drop)
        })
    }
}

/// Runs `work` without the GIL. Signal handlers run meanwhile, and what they raise stops it.
pub fn run<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Control) -> Result<T> + Send,
) -> PyResult<T> {
    run_boxed(py, Box::new(work))
}

type Work<'w, T> = Box<dyn FnOnce(&Control) -> Result<T> + Send + 'w>;

/// The part of [`run`] that is compiled once for each type of result.
#[inline(never)]
fn run_boxed<T: Send>(py: Python<'_>, work: Work<T>) -> PyResult<T> {
    let mut work = Some(work);
    let mut result = None;
    supervise(py, &mut |control| {
        result = work.take().map(|work| work(control)).transpose()?;
        Ok(())
    })?;
    Ok(result.ok_or(Error::interrupted())?)
}

/// The part of [`run`] that is compiled once.
fn supervise(
    py: Python<'_>,
    work: &mut (dyn FnMut(&Control) -> Result<()> + Send),
) -> PyResult<()> {
    let settings = Settings::current(py)?;
    let start = Instant::now();
    let watch = Arc::new(Mutex::new(Watch::default()));
    let shared = watch.clone();
    let watcher = move |progress| {
        let Ok(mut watch) = shared.lock() else { return false };
        watch.raised = Python::try_attach(|py| watch.look(py, start, progress).err()).flatten();
        watch.raised.is_none()
    };
    let mut control = Control::new(settings.limits, settings.threads, Some(Box::new(watcher)));
    if let Some(switches) = &settings.switches {
        control = control.without_fast_paths(switches.getattr(py, "off")?.extract(py)?);
    }
    let outcome = py.detach(|| catch_unwind(AssertUnwindSafe(|| control.enter(|| work(&control)))));
    let Watch { bar, raised } =
        watch.lock().map(|mut watch| std::mem::take(&mut *watch)).unwrap_or_default();
    if let Some(switches) = &settings.switches {
        switches.call_method1(py, "record", (control.fast_paths_taken(),))?;
    }
    if let Some(bar) = bar {
        bar.call_method0(py, "close")?;
    }
    if let Some(error) = raised {
        return Err(error);
    }
    match outcome.unwrap_or_else(|panic| Err(internal_error(&*panic))) {
        Ok(()) => {
            for warning in control.take_warnings() {
                warn(py, &warning)?;
            }
            Ok(())
        }
        // Python adds the name of the method that reached the limit.
        Err(error) if error.kind() == ErrorKind::Limit => {
            let errors = py.import("vcsn._errors")?;
            Err(PyErr::from_value(errors.call_method1("past_limit", (error.to_string(),))?))
        }
        Err(error) => Err(error.into()),
    }
}

/// Raises a `vcsn.Warning` at the user's line.
pub fn warn(py: Python<'_>, message: &str) -> PyResult<()> {
    py.import("vcsn._errors")?.call_method1("warn", (message,)).map(drop)
}

/// The error for a caught panic.
fn internal_error(panic: &(dyn Any + Send)) -> Error {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let cause = formatted.or_else(|| panic.downcast_ref::<&str>().copied());
    failure!(Internal, "internal error, please report it: {}", cause.unwrap_or("unknown cause"))
}

/// Defines the functions of a file, and its `register`. Each body runs without the GIL, and may
/// use the [`Control`] under the name given first.
macro_rules! operations {
    (
        |$control:ident| $(also [$($other:ident),*])?
        $($(#[$doc:meta])* fn $name:ident($($argument:ident: $type:ty),* $(,)?) -> $output:ty $body:block)*
    ) => {
        $($(#[$doc])*
        #[pyfunction]
        fn $name(py: Python<'_>, $($argument: $type),*) -> PyResult<$output> {
            $crate::python::runtime::run(py, |#[allow(unused_variables)] $control| $body)
        })*

        pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
            $($(module.add_function(wrap_pyfunction!($other, module)?)?;)*)?
            $(module.add_function(wrap_pyfunction!($name, module)?)?;)*
            Ok(())
        }
    };
}

pub(super) use operations;

/// The name, what is counted, and the default of each limit.
#[pyfunction]
fn limits() -> Vec<(&'static str, &'static str, usize)> {
    LIMITS.to_vec()
}

/// The bytes that this process may use.
#[pyfunction]
fn usable_memory() -> usize {
    crate::memory::usable()
}

#[pyfunction]
fn kernels() -> Vec<&'static str> {
    Kernel::available().into_iter().map(|(name, _)| name).collect()
}

/// The name of each fast path, in the order of their bits.
#[pyfunction]
fn fast_paths() -> Vec<&'static str> {
    FAST_PATH_NAMES.to_vec()
}

/// Each extension of a file name, with its format.
#[pyfunction]
fn extensions() -> Vec<(&'static str, &'static str)> {
    crate::format::extensions().collect()
}

operations! { |control| also [extensions, fast_paths, kernels, limits, usable_memory]
    fn expect_bytes(bytes: usize) -> () { control.expect_bytes(bytes) }
}
