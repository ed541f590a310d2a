//! Work on doubles that is done again with wider exponents if it leaves their range.

use super::Automaton;
use crate::control::Control;
use crate::error::{ErrorKind, Result};
use crate::failure;
use crate::weight::{Semiring, Structure, Value, Weight, Weightset, WideComplex, WideDoubles};

impl Automaton {
    /// The same automaton over [`WideDoubles`].
    pub fn widened(&self, control: &Control) -> Result<Automaton> {
        self.with_weightset(&Weightset::new(WideDoubles), control)
    }

    /// `work` on this automaton; or if it is over `r` or `c` and that left their range, `None`.
    pub fn within_doubles<T>(
        &self,
        control: &Control,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<Option<T>> {
        if self.weightset().facts().structure != Structure::Floating {
            return work().map(Some);
        }
        match control.watching_underflow(work) {
            (Err(error), _) if error.kind() == ErrorKind::Overflow => Ok(None),
            (outcome, has_underflowed) => {
                outcome.map(|result| (!has_underflowed).then_some(result))
            }
        }
    }

    /// The nearest weight here to one of [`Automaton::widened`].
    pub fn narrowed_weight(&self, weight: &Weight) -> Result<Weight> {
        let wide = WideComplex::of(weight);
        if wide.iter().any(|part| part.nearest().is_infinite()) {
            return Err(failure!(
                Overflow,
                "overflow: a weight left the range of doubles; the weightset q is exact"
            ));
        }
        self.weightset().weight_of(&WideDoubles::narrowed(wide))
    }

    /// A `wide` automaton in the weightset of this one, or an error if one of its weights would lose digits.
    pub fn narrowed(&self, wide: &Automaton, control: &Control) -> Result<Automaton> {
        if !wide.weights().all(|weight| WideDoubles::fits(WideComplex::of(weight))) {
            return Err(failure!(
                Overflow,
                "underflow or overflow: a weight of the result is beyond the range of doubles; the weightset log holds it"
            ));
        }
        wide.map_weights(self.weightset().clone(), &|weight| self.narrowed_weight(weight), control)
    }
}
