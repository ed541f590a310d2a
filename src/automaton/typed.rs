//! An automaton as the hot loops see it, and the list of their copies.

use std::ops::Deref;

use super::{Automaton, Graph, StateId, Vector, WeightId};
use crate::control::Control;
use crate::fast_path::FastPath;
use crate::weight::{Semiring, Value, Weightset};

/// Evaluates `$body` with `$view` bound to a [`Typed`] view of `$automaton`.
///
/// Each weightset listed here gets its own copy of that loop, and the others share one. A copy
/// costs every user build time: add one only for a gain that `benches/fast_paths.py` shows.
#[macro_export]
macro_rules! specialised {
    (refinement: $($rest:tt)*) => {
        $crate::specialised!([Booleans, Integers, TropicalIntegers] $($rest)*)
    };
    (exploration: $($rest:tt)*) => { $crate::specialised!([TropicalIntegers, TropicalReals] $($rest)*) };
    (paths: $($rest:tt)*) => { $crate::specialised!([TropicalIntegers] $($rest)*) };
    (evaluation: $($rest:tt)*) => { $crate::specialised!([Integers, Rationals, Reals] $($rest)*) };
    ([$($weightset:ident),*] $automaton:expr, $control:expr, |$view:ident| $body:expr) => {
        $(if let Some($view) = $automaton.typed::<$crate::weight::$weightset>($control) { $body } else)* {
            let $view = $automaton.untyped();
            $body
        }
    };
}

/// An automaton whose weightset is known to be an `S`, so that its arithmetic is inlined.
pub struct Typed<'a, S> {
    /// The automaton, with weights of any type.
    pub automaton: &'a Automaton,
    /// Its weightset.
    pub ws: &'a S,
}

impl Automaton {
    /// The view over `S`, if that is the weightset.
    pub fn typed<S: Semiring>(&self, control: &Control) -> Option<Typed<'_, S>> {
        let ws = self.weightset.downcast()?;
        control.takes(FastPath::TypedLoops).then_some(Typed { automaton: self, ws })
    }

    /// The view that serves every weightset, through indirect calls.
    pub fn untyped(&self) -> Typed<'_, Weightset> {
        Typed { automaton: self, ws: &self.weightset }
    }
}

impl<'a, S: Semiring> Typed<'a, S> {
    /// The weight with this id.
    #[inline]
    pub fn weight(&self, id: WeightId) -> &'a S::Weight {
        Value::of(self.automaton.weight(id))
    }

    /// The initial vector.
    pub fn initial(&self) -> Vector<S::Weight> {
        self.automaton
            .initial()
            .iter()
            .map(|(state, w)| (*state, S::Weight::of(w).clone()))
            .collect()
    }

    /// The product of `vector` by the final weights.
    pub fn output(&self, vector: &[(StateId, S::Weight)]) -> S::Weight {
        let mut sum = self.ws.zero();
        for (state, weight) in vector {
            self.ws.add_product(&mut sum, weight, self.weight(self.final_id(*state)));
        }
        sum
    }
}

impl<S> Clone for Typed<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Typed<'_, S> {}

impl<S> Deref for Typed<'_, S> {
    type Target = Graph;

    #[inline]
    fn deref(&self) -> &Graph {
        self.automaton
    }
}
