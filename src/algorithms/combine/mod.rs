//! The operations on series, done on their automata.

mod complement;
mod concatenate;
mod product;
mod scale;
mod star;
mod sum;

pub use complement::{complement, difference};
pub use concatenate::{concatenate, repeat};
pub use product::product;
pub use scale::{left_weight, negate, right_weight};
pub use star::star;
pub use sum::{disjoint_union, sum};

use super::query::is_standard;
use crate::automaton::{Automaton, Builder, LabelId, NONE, StateId};
use crate::bail;
use crate::error::{Result, choose};
use crate::weight::Semiring;

/// Whether an operation keeps automata standard: one initial state, which nothing enters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Auto,
    General,
    Standard,
}

impl Method {
    pub fn from_name(name: &str) -> Result<Method> {
        choose(
            "algorithm",
            name,
            &[("auto", Method::Auto), ("general", Method::General), ("standard", Method::Standard)],
        )
    }

    fn is_standard_for<S: Semiring>(self, operands: &[&Automaton<S>]) -> Result<bool> {
        let applies =
            self != Method::General && operands.iter().all(|operand| is_standard(operand));
        if self == Method::Standard && !applies {
            bail!(
                "the algorithm 'standard' needs standard automata: call standard() first, or use 'general'"
            );
        }
        Ok(applies)
    }
}

/// An automaton copied into a builder, to be entered from other states than its initial ones.
struct Grafted<'a, S: Semiring> {
    automaton: &'a Automaton<S>,
    labels: Vec<LabelId>,
    shift: StateId,
    /// The initial state of a standard automaton, which is not copied.
    skipped: StateId,
}

impl<'a, S: Semiring> Grafted<'a, S> {
    /// Copies the states, transitions and final weights of `automaton`.
    fn new(
        builder: &mut Builder<S>,
        automaton: &'a Automaton<S>,
        is_standard: bool,
    ) -> Result<Self> {
        let shift = builder.add_states(automaton.state_count() - usize::from(is_standard))?;
        let skipped = if is_standard { automaton.initial()[0].0 } else { NONE };
        let graft = Grafted { automaton, labels: builder.labels_of(automaton), shift, skipped };
        for state in automaton.states().filter(|&state| state != skipped) {
            graft.imitate(builder, graft.place(state), &automaton.weightset().one(), state)?;
        }
        Ok(graft)
    }

    fn place(&self, state: StateId) -> StateId {
        self.shift + state - u32::from(state > self.skipped)
    }

    /// Gives `source` the future of `state`, times `factor`.
    fn imitate(
        &self,
        builder: &mut Builder<S>,
        source: StateId,
        factor: &S::Weight,
        state: StateId,
    ) -> Result<()> {
        let ws = self.automaton.weightset();
        builder.add_final(source, &ws.mul(factor, self.automaton.final_weight(state)));
        let mut out = self.automaton.out(state).iter();
        out.try_for_each(|arc| {
            builder.add(
                source,
                self.labels[arc.label.index()],
                ws.mul(factor, &arc.weight),
                self.place(arc.target),
            )
        })
    }

    /// Gives `source` the whole series of the automaton as a future, times `factor`.
    fn enter_from(
        &self,
        builder: &mut Builder<S>,
        source: StateId,
        factor: &S::Weight,
    ) -> Result<()> {
        let ws = self.automaton.weightset();
        self.automaton.initial().iter().try_for_each(|(state, weight)| {
            self.imitate(builder, source, &ws.mul(factor, weight), *state)
        })
    }
}
