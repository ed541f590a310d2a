//! Classical families of automata. All their weights are one, and state 0 is initial.

use crate::automaton::{Automaton, Builder, WeightId};
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::label::Labelset;
use crate::weight::{Semiring, Weightset};

struct Family {
    name: &'static str,
    least_letters: usize,
    states: usize,
    accepting: usize,
}

impl Family {
    /// `targets(state, letter)` lists the successors, with letters numbered in alphabet order.
    fn build(
        &self,
        ws: &Weightset,
        labelset: &Labelset,
        control: &Control,
        targets: &dyn Fn(usize, usize) -> [Option<usize>; 2],
    ) -> Result<Automaton> {
        let letters = labelset.letters(control)?;
        if letters.len() < self.least_letters {
            bail!("{} needs an alphabet of at least {} letters", self.name, self.least_letters);
        }
        if self.states == 0 {
            bail!("{} needs a size of at least 1", self.name);
        }
        let mut builder = Builder::new(ws.clone(), labelset.clone(), control);
        let labels: Vec<_> = letters.iter().map(|letter| builder.label(letter)).collect();
        builder.add_states(self.states)?;
        for state in 0..self.states {
            for (letter, &label) in labels.iter().enumerate() {
                for target in targets(state, letter).into_iter().flatten() {
                    builder.link(state as u32, label, WeightId::ONE, target as u32)?;
                }
            }
        }
        builder.add_initial(0, ws.one());
        builder.add_final(self.accepting as u32, &ws.one())?;
        builder.finish()
    }
}

/// Černý's automaton, whose shortest synchronizing word has length (n - 1)^2.
pub fn cerny(
    ws: &Weightset,
    labelset: &Labelset,
    n: usize,
    control: &Control,
) -> Result<Automaton> {
    let step = |state: usize, letter| {
        [Some(if letter == 0 || state + 1 == n { (state + 1) % n } else { state }), None]
    };
    Family { name: "cerny", least_letters: 2, states: n, accepting: 0 }
        .build(ws, labelset, control, &step)
}

/// The words with the first letter at `n` places from the end.
pub fn de_bruijn(
    ws: &Weightset,
    labelset: &Labelset,
    n: usize,
    control: &Control,
) -> Result<Automaton> {
    let step = |state: usize, letter| {
        [(state == 0).then_some(0), (state <= n && (state > 0 || letter == 0)).then_some(state + 1)]
    };
    let family = Family {
        name: "de_bruijn",
        least_letters: 2,
        states: n.saturating_add(2),
        accepting: n.saturating_add(1),
    };
    family.build(ws, labelset, control, &step)
}

/// An automaton of `n` states whose determinization has 2^n - 1.
pub fn ladybird(
    ws: &Weightset,
    labelset: &Labelset,
    n: usize,
    control: &Control,
) -> Result<Automaton> {
    let step = |state: usize, letter| match letter {
        0 => [Some((state + 1) % n), None],
        1 | 2 if state > 0 => [Some(state), (letter == 2).then_some(0)],
        _ => [None, None],
    };
    Family { name: "ladybird", least_letters: 3, states: n, accepting: 0 }
        .build(ws, labelset, control, &step)
}

/// The multiples of `divisor` in `base`, whose digits are the first letters.
pub fn divkbaseb(
    ws: &Weightset,
    labelset: &Labelset,
    divisor: usize,
    base: usize,
    control: &Control,
) -> Result<Automaton> {
    if base < 2 {
        bail!("divkbaseb needs a base of at least 2");
    }
    let step = |state: usize, digit: usize| {
        [(digit < base).then(|| (state * base + digit) % divisor), None]
    };
    Family { name: "divkbaseb", least_letters: base, states: divisor, accepting: 0 }
        .build(ws, labelset, control, &step)
}
