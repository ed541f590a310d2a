//! An operand whose labels and weights are rewritten as its states are met, so that a lazy one stays
//! lazy. A label may become a chain of several, whose first has the weight. Cost: linear.

use super::{letterize, plan_forward_proper, with_letters};
use crate::algorithms::search::{Construction, Discovered, Operand, Plan, StateTable, Translation};
use crate::automaton::{Builder, Names, StateId, WeightId};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Context, Kind, Label};
use crate::text::Style;

/// The first label of the chain that a label becomes, and what is left for the rest of the chain.
type Cut = Box<dyn Fn(&Label) -> (Label, Label) + Send>;

/// `operand` in `context`, on demand, with `convert` applied to each label.
pub fn relabel_on_demand(
    operand: Operand,
    context: Context,
    convert: impl Fn(&Label) -> Label + Send + 'static,
    control: &Control,
) -> Result<Operand> {
    respell(operand, context, Box::new(move |label| (convert(label), Label::empty())), control)
}

/// An equivalent operand whose transitions each read one letter.
pub fn on_letters(operand: Operand, control: &Control) -> Result<Operand> {
    match &operand {
        Operand::Whole(automaton) => with_letters(automaton, control).map(Operand::Whole),
        Operand::Lazy(_) if operand.labelset().kind() == Kind::Letters => Ok(operand),
        Operand::Lazy(_) => {
            plan_forward_proper(letterize_operand(operand, control)?, control)?.on_demand()
        }
    }
}

/// An equivalent operand whose labels are letters or empty.
pub fn letterize_operand(operand: Operand, control: &Control) -> Result<Operand> {
    match &operand {
        _ if operand.labelset().kind() != Kind::Words => Ok(operand),
        Operand::Whole(automaton) => letterize(automaton, control).map(Operand::Whole),
        Operand::Lazy(lazy) => {
            let labelset = lazy.context.labelset.with_kind(Kind::Words).with_kind(Kind::Nullable);
            let context = Context { labelset, ..lazy.context.clone() };
            let first_letter = |word: &Label| {
                let (first, rest) = word.0.split_at(word.len().min(1));
                (Label(first.into()), Label(rest.into()))
            };
            respell(operand, context, Box::new(first_letter), control)
        }
    }
}

fn respell(operand: Operand, context: Context, cut: Cut, control: &Control) -> Result<Operand> {
    let mut builder = Builder::new(context.weightset, context.labelset, control);
    let translation = Translation::of(&operand);
    let mut states = StateTable::default();
    for (state, weight) in translation.initial(&operand, &builder)? {
        builder.add_initial(states.number((state, Label::empty())), weight);
    }
    Plan::new(Respelling { operand, translation, cut, states }, builder).on_demand()
}

struct Respelling {
    operand: Operand,
    translation: Translation,
    cut: Cut,
    /// A state of the operand, and what is still to be read before it.
    states: StateTable<(StateId, Label)>,
}

impl Discovered for Respelling {
    fn state_count(&self) -> usize {
        self.states.state_count()
    }
}

impl Construction for Respelling {
    fn expand(&mut self, source: StateId, builder: &mut Builder) -> Result<WeightId> {
        let Respelling { operand, translation, cut, states } = self;
        let (state, unread) = states.keys()[source as usize].clone();
        let mut link = |label: &Label, weight, target, builder: &mut Builder| {
            let (first, rest) = cut(label);
            let first = builder.label(&first);
            builder.link(source, first, weight, states.number((target, rest)))
        };
        if !unread.is_empty() {
            link(&unread, WeightId::ONE, state, builder)?;
            return Ok(WeightId::ZERO);
        }
        let final_weight = operand.visit(state, builder.control, &mut |arc, label, weight| {
            let weight = translation.weight(arc.weight, weight, builder)?;
            link(label, weight, arc.target, builder)
        })?;
        builder.weight(translation.import(&final_weight, builder)?)
    }

    fn depth(&self) -> usize {
        self.operand.depth()
    }

    fn names(&mut self, _: bool) -> Names {
        let inner = self.operand.names();
        let keys = self.states.keys().to_vec();
        Names::computed([&inner.clone()], move |state, style: Style| {
            let (origin, unread) = &keys[state as usize];
            let letters = unread.0.iter().map(|letter| letter.print(style) + ":");
            letters.chain([inner.name(*origin, style)]).collect()
        })
    }
}
