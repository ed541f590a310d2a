//! A value of the core whose weightset is only known at run time.

use std::any::Any;
use std::sync::Arc;

use crate::error::Result;
use crate::invalid;
use crate::label::Context;
use crate::number::Number;
use crate::weight::Semiring;

#[derive(Clone)]
pub struct Handle {
    pub context: Context,
    value: Arc<dyn Any + Send + Sync>,
}

impl Handle {
    pub fn new(context: Context, value: impl Any + Send + Sync) -> Handle {
        Handle { context, value: Arc::new(value) }
    }

    /// The value, if it is of type `T` and over `ws`.
    pub fn get<S: Semiring, T: Any>(&self, ws: &S) -> Result<&T> {
        let value =
            self.value.downcast_ref().filter(|_| self.context.weightset == ws.clone().into());
        value.ok_or_else(|| {
            invalid!("expected weights of {}, not of {}", ws.name(), self.context.weightset.name())
        })
    }
}

/// A weight of another weightset, in `ws`. Since the change of context was asked for, a double
/// that is not exact becomes the decimal that it prints as.
pub fn convert<S: Semiring>(
    ws: &S,
    number: &Number,
    limits: &crate::limits::Limits,
) -> Result<S::Weight> {
    match (ws.convert(number), number) {
        (Err(_), Number::Float(value)) if value.is_finite() => {
            ws.read(&format!("{value:e}"), limits)
        }
        (converted, _) => converted.map_err(|error| {
            error.reword(|why| format!("a weight does not convert to {}: {why}", ws.name()))
        }),
    }
}

/// Evaluates `$body` without the GIL, with `$value` bound to what `$object.get(ws)` returns.
macro_rules! compute {
    ($py:expr, $object:expr, |$ws:ident, $value:pat_param, $control:ident| $body:expr) => {
        $crate::python::runtime::run($py, |$control| {
            $crate::weight::with_weightset!(&$object.handle.context.weightset, $ws => {
                let $value = $object.get($ws)?;
                $body
            })
        })
    };
}

pub(super) use compute;

macro_rules! add_functions {
    ($module:ident: $($function:ident),*) => {{
        $($module.add_function(pyo3::wrap_pyfunction!($function, $module)?)?;)*
        Ok(())
    }};
}

pub(super) use add_functions;
