//! The module `vcsn._core`: conversion and dispatch, no algorithms.
//!
//! It is private. The public classes are in `python/vcsn`, and `_core.pyi` there describes this
//! module. Operands of a binary function arrive in one context.

mod automaton;
mod columns;
mod construct;
mod context;
mod expansion;
mod expression;
mod handle;
mod polynomial;
mod runtime;
mod smaller;
mod weight;

use pyo3::prelude::*;

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<automaton::PyAutomaton>()?;
    module.add_class::<columns::PyMatrix>()?;
    module.add_class::<context::PyContext>()?;
    module.add_class::<context::PyWord>()?;
    module.add_class::<expansion::PyExpansion>()?;
    module.add_class::<expression::PyExpression>()?;
    module.add_class::<polynomial::PyPolynomial>()?;
    module.add_class::<weight::PyWeight>()?;
    columns::register(module)?;
    construct::register(module)?;
    runtime::register(module)?;
    smaller::register(module)
}
