//! The determinization of an operand that is itself lazy (Mohri, "Finite-state transducers in language
//! and speech processing", 1997). A state is a vector of the operand's states, divided by its common
//! factor. The other constructions here index whole tables, which a lazy operand does not have.
//! Cost: one product by the operand's matrices for each state that is visited.

use std::collections::BTreeMap;

use super::vector_codes::vector_names;
use crate::algorithms::search::{
    Construction, Discovered, Operand, Plan, StateTable, WeightNumbering,
};
use crate::automaton::{Builder, Names, StateId, Vector, WeightId};
use crate::collections::sort_by_number;
use crate::control::Control;
use crate::error::Result;
use crate::label::Label;
use crate::limits::Limit;
use crate::weight::{Semiring, Weight, add_up_runs, divide_by_common_factor};

/// Each transition of `operand` must read one letter.
pub(super) fn plan_on_operand(
    operand: Operand,
    tolerance: Option<f64>,
    control: &Control,
) -> Result<Plan<'_>> {
    let mut builder =
        Builder::new(operand.weightset().clone(), operand.labelset().clone(), control);
    let initial = operand.initial().to_vec();
    let weights = WeightNumbering::new(tolerance);
    let mut construction = OnOperand { operand, weights, vectors: StateTable::default() };
    if let Some((factor, start)) = construction.state_of(initial, control)? {
        builder.add_initial(start, factor);
    }
    Ok(Plan::new(construction, builder))
}

struct OnOperand {
    operand: Operand,
    weights: WeightNumbering<Weight>,
    /// Each entry has the number of its weight.
    vectors: StateTable<Vector<u32>>,
}

impl OnOperand {
    /// The common factor and the state of a sum of `terms`, unless it is zero.
    fn state_of(
        &mut self,
        mut terms: Vector<Weight>,
        control: &Control,
    ) -> Result<Option<(Weight, StateId)>> {
        let ws = self.operand.weightset();
        sort_by_number(&mut terms, |term| term.0);
        add_up_runs(ws, &mut terms);
        terms.retain(|(_, weight)| !ws.is_zero(weight));
        if terms.is_empty() {
            return Ok(None);
        }
        let factor = divide_by_common_factor(ws, &mut terms, |term| &mut term.1);
        let mut vector = Vec::with_capacity(terms.len());
        for (state, weight) in &terms {
            control.tick(8 * ws.cost(weight))?;
            ws.check(weight, &control.limits)?;
            vector.push((*state, self.weights.number(ws, weight)));
        }
        control.check(Limit::Weights, self.weights.weights().len())?;
        Ok(Some((factor, self.vectors.number(vector))))
    }
}

impl Discovered for OnOperand {
    fn state_count(&self) -> usize {
        self.vectors.state_count()
    }
}

impl Construction for OnOperand {
    fn expand(&mut self, source: StateId, builder: &mut Builder) -> Result<WeightId> {
        let ws = self.operand.weightset();
        let mut successors = BTreeMap::<Label, Vector<Weight>>::new();
        let mut output = ws.zero();
        for &(state, number) in &self.vectors.keys()[source as usize] {
            let factor = &self.weights.weights()[number as usize];
            let final_weight =
                self.operand.visit(state, builder.control, &mut |arc, label, weight| {
                    let term = (arc.target, ws.mul(factor, weight));
                    successors.entry(label.clone()).or_default().push(term);
                    Ok(())
                })?;
            ws.add_product(&mut output, factor, &final_weight);
        }
        for (label, terms) in successors {
            if let Some((factor, target)) = self.state_of(terms, builder.control)? {
                let label = builder.label(&label);
                builder.add(source, label, factor, target)?;
            }
        }
        builder.weight(output)
    }

    fn depth(&self) -> usize {
        self.operand.depth()
    }

    fn names(&mut self, _: bool) -> Names {
        let vectors = self.vectors.keys().to_vec();
        let weights = self.weights.weights().to_vec();
        let vector_of = move |state: StateId| {
            let entry =
                |&(member, number): &(StateId, u32)| (member, weights[number as usize].clone());
            vectors[state as usize].iter().map(entry).collect()
        };
        vector_names(self.operand.weightset(), &self.operand.names(), Box::new(vector_of))
    }
}
