//! The module `vcsn._core`: one typed function for each operation, and no algorithms.
//!
//! It is private. The public classes are in `python/vcsn`, and `_core.pyi` there describes this
//! module. Operands of a binary function arrive in one context.

mod arguments;
mod automaton;
mod classes;
mod columns;
mod combine;
mod construct;
mod context;
mod expansion;
mod expression;
mod lazy;
mod minimize;
mod polynomial;
mod query;
mod reduce;
mod runtime;
mod tapes;
mod transform;
mod weight;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    classes::register(module)?;
    columns::register(module)?;
    combine::register(module)?;
    construct::register(module)?;
    lazy::register(module)?;
    tapes::register(module)?;
    minimize::register(module)?;
    query::register(module)?;
    reduce::register(module)?;
    runtime::register(module)?;
    transform::register(module)?;
    // Otherwise the stub would have to list every name twice.
    module.delattr("__all__")
}
