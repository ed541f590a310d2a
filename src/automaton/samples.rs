//! Small automata on the letters a, b and c, for the unit tests.

use super::{Automaton, Builder, StateId};
use crate::control::Control;
use crate::label::{Context, Letter};
use crate::limits::Limits;
use crate::random::Generator;
use crate::weight::Semiring;

/// A source, a letter, the text of a weight, and a target.
pub type Arrow<'a> = (StateId, char, &'a str, StateId);

/// The automaton over `weightset` with these transitions. A state gets an initial or a final weight
/// of one each time it is listed.
pub fn listed(
    weightset: &str,
    initial: &[StateId],
    arrows: &[Arrow],
    finals: &[StateId],
) -> Automaton {
    let Context { labelset, weightset: ws } =
        Context::parse(&format!("lal(abc), {weightset}")).unwrap();
    let control = Control::default();
    let mut builder = Builder::new(ws.clone(), labelset, &control);
    let ends = arrows.iter().flat_map(|(source, _, _, target)| [source, target]);
    let last = ends.chain(initial).chain(finals).max();
    builder.add_states(last.map_or(0, |last| *last as usize + 1)).unwrap();
    for &(source, letter, weight, target) in arrows {
        let label = builder.label(&Letter::Char(letter).into());
        builder.add(source, label, ws.read(weight, &Limits::NONE).unwrap(), target).unwrap();
    }
    for &state in initial {
        builder.add_initial(state, ws.one());
    }
    for &state in finals {
        builder.add_final(state, &ws.one()).unwrap();
    }
    builder.finish().unwrap()
}

/// An automaton whose transitions are drawn by `seed`, with weights of 1 or 2. State 0 is initial,
/// and every third state is final, the last included.
pub fn drawn(weightset: &str, states: usize, transitions: usize, seed: u64) -> Automaton {
    let mut generator = Generator::new(seed);
    let weights = if weightset == "b" { ["1", "1"] } else { ["1", "2"] };
    let mut arrow = |_| {
        let [source, target] = [(); 2].map(|()| generator.below(states) as StateId);
        (source, ['a', 'b'][generator.below(2)], weights[generator.below(2)], target)
    };
    let arrows = Vec::from_iter((0..transitions).map(&mut arrow));
    let finals = Vec::from_iter((0..states as StateId).rev().step_by(3));
    listed(weightset, &[0], &arrows, &finals)
}
