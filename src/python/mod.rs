//! The module `vcsn._core`: one typed function for each operation, and no algorithms.
//!
//! It is private. The public classes are in `python/vcsn`, and `_core.pyi` there describes this
//! module. Operands of a binary function arrive in one context. A file of functions has the name of
//! the folder of algorithms that it calls.

mod arguments;
mod automaton;
mod classes;
mod columns;
mod combine;
mod construct;
mod context;
mod decide;
mod determinize;
mod expansion;
mod expression;
mod facts;
mod graph;
mod lazy;
mod minimize;
mod polynomial;
mod reduce;
mod rewrite;
mod runtime;
mod successors;
mod tapes;
mod texts;
mod weight;
mod word_lists;
mod words;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<facts::PyFacts>()?;
    classes::register(module)?;
    columns::register(module)?;
    combine::register(module)?;
    construct::register(module)?;
    decide::register(module)?;
    determinize::register(module)?;
    graph::register(module)?;
    lazy::register(module)?;
    minimize::register(module)?;
    reduce::register(module)?;
    rewrite::register(module)?;
    runtime::register(module)?;
    module.add_class::<successors::PySuccessors>()?;
    successors::register(module)?;
    tapes::register(module)?;
    module.add_class::<texts::PyLookup>()?;
    texts::register(module)?;
    word_lists::register(module)?;
    words::register(module)?;
    // Otherwise the stub would have to list every name twice.
    module.delattr("__all__")
}
