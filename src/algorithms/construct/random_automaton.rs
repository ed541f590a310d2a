//! Seeded random automata: a random spanning tree from state 0, and an Erdős-Rényi graph on top of
//! it. Cost: linear in the result.

use crate::automaton::{Automaton, Builder, StateId, WeightId};
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::label::{Label, Labelset};
use crate::limits::Limit;
use crate::random::Generator;
use crate::weight::{Semiring, Weight, Weightset};

/// The letters of `labelset`, of which there must be one at least.
pub(super) fn letters_to_draw(labelset: &Labelset, control: &Control) -> Result<Vec<Label>> {
    let letters = labelset.letters(control)?;
    if letters.is_empty() {
        bail!("the alphabet is empty: give the context its letters, as in 'lal_char(ab), b'");
    }
    Ok(letters)
}

/// One of `weights`, or one if there is none.
pub(super) fn drawn_weight(
    generator: &mut Generator,
    ws: &Weightset,
    weights: &[Weight],
) -> Weight {
    weights.get(generator.below(weights.len())).cloned().unwrap_or_else(|| ws.one())
}

/// An automaton where every state is reachable from state 0, which is initial.
pub struct RandomAutomaton {
    /// The number of states.
    pub states: usize,
    /// The chance of an arrow between two different states, besides a spanning tree.
    pub density: f64,
    /// The number of initial states, which are the first.
    pub initial: usize,
    /// The number of final states.
    pub finals: usize,
    /// The most labels that one arrow has.
    pub max_labels: Option<usize>,
    /// The chance of an arrow from a state to itself.
    pub loop_chance: f64,
    /// What the weights of transitions are drawn from.
    pub weights: Vec<Weight>,
    /// What decides every draw.
    pub seed: u64,
}

impl RandomAutomaton {
    fn check(&self) -> Result<()> {
        if self.initial > self.states || self.finals > self.states {
            bail!("there cannot be more initial or final states than the {} states", self.states);
        }
        let is_chance = |chance| (0.0..=1.0).contains(chance);
        if !is_chance(&self.density) || !is_chance(&self.loop_chance) || self.max_labels == Some(0)
        {
            bail!("density and loop_chance must lie between 0 and 1, and max_labels be at least 1");
        }
        Ok(())
    }

    /// Adds to the `targets` that the tree gives `source` those that chance does.
    fn draw_targets(&self, source: usize, targets: &mut Vec<usize>, generator: &mut Generator) {
        // The gaps between targets are geometric, so a sparse automaton costs only its size.
        let mut target = 0usize;
        while self.density > 0.0 && target < self.states {
            let gap = (1.0 - generator.fraction()).ln() / (-self.density).ln_1p();
            target = target.saturating_add(gap as usize);
            if target < self.states && target != source {
                targets.push(target);
            }
            target = target.saturating_add(1);
        }
        if generator.fraction() < self.loop_chance {
            targets.push(source);
        }
        targets.sort_unstable();
        targets.dedup();
    }

    /// The automaton that the seed gives in this context.
    pub fn build(
        &self,
        ws: &Weightset,
        labelset: &Labelset,
        control: &Control,
    ) -> Result<Automaton> {
        self.check()?;
        let states = self.states;
        let mut builder = Builder::new(ws.clone(), labelset.clone(), control);
        builder.add_states(states)?;
        control
            .check(Limit::Transitions, (self.density * states as f64 * states as f64) as usize)?;
        let letters = letters_to_draw(labelset, control)?;
        let mut labels = Vec::from_iter(letters.iter().map(|letter| builder.label(letter)));
        if labelset.has_empty() {
            labels.push(builder.label(&Label::empty()));
        }
        let most_labels = self.max_labels.unwrap_or(labels.len()).min(labels.len());

        let mut generator = Generator::new(self.seed);
        let mut children = vec![Vec::new(); states];
        for state in 1..states {
            children[generator.below(state)].push(state);
        }
        for (source, mut targets) in children.into_iter().enumerate() {
            self.draw_targets(source, &mut targets, &mut generator);
            for target in targets {
                let count = 1 + generator.below(most_labels);
                for label in generator.subset(count, labels.len()) {
                    let weight = drawn_weight(&mut generator, ws, &self.weights);
                    builder.add(source as StateId, labels[label], weight, target as StateId)?;
                }
            }
        }
        for state in 0..self.initial {
            builder.add_initial(state as StateId, ws.one());
        }
        for state in generator.subset(self.finals, states) {
            builder.link_final(state as StateId, WeightId::ONE)?;
        }
        builder.finish()
    }
}
