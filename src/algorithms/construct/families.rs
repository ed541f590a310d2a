//! Classical families of automata. Each is a rule for the targets of a state under a letter, and
//! state 0 is initial. Cost: linear in the result.

use crate::automaton::{Automaton, Builder, WeightId};
use crate::collections::mix;
use crate::control::Control;
use crate::error::{Result, excerpt};
use crate::label::{Kind, Labelset, Letter};
use crate::random::scaled;
use crate::text::Style;
use crate::weight::{Facts, Lighter, Semiring, Weightset};
use crate::{bail, refuse};

struct Family<'a> {
    name: &'static str,
    least_letters: usize,
    states: usize,
    accepting: &'a [usize],
}

impl Family<'_> {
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
            refuse!("{} needs an alphabet of at least {} letters", self.name, self.least_letters);
        }
        if self.states == 0 {
            refuse!("{} needs a size of at least 1", self.name);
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
        for &state in self.accepting {
            if state >= self.states {
                bail!(
                    "{} has no state {state} to make final, among {} states",
                    self.name,
                    self.states
                );
            }
            builder.link_final(state as u32, WeightId::ONE)?;
        }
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
    Family { name: "cerny", least_letters: 2, states: n, accepting: &[0] }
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
        accepting: &[n.saturating_add(1)],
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
    Family { name: "ladybird", least_letters: 3, states: n, accepting: &[0] }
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
        refuse!("divkbaseb needs a base of at least 2");
    }
    let step = |state: usize, digit: usize| {
        [(digit < base).then(|| (state * base + digit) % divisor), None]
    };
    Family { name: "divkbaseb", least_letters: base, states: divisor, accepting: &[0] }
        .build(ws, labelset, control, &step)
}

/// A ring of `n` states, which the first letter goes round one way and the second the other.
pub fn double_ring(
    ws: &Weightset,
    labelset: &Labelset,
    n: usize,
    finals: &[usize],
    control: &Control,
) -> Result<Automaton> {
    if n == 0 && finals.is_empty() {
        return Builder::new(ws.clone(), labelset.clone(), control).finish();
    }
    let step = |state: usize, letter| {
        [[1, n - 1].get(letter).map(|turn: &usize| (state + turn) % n), None]
    };
    Family { name: "double_ring", least_letters: 2, states: n, accepting: finals }
        .build(ws, labelset, control, &step)
}

/// Brzozowski's universal witness, whose letters give every map on its `n` states.
pub fn u(ws: &Weightset, labelset: &Labelset, n: usize, control: &Control) -> Result<Automaton> {
    if n < 2 {
        refuse!("u needs a size of at least 2");
    }
    let step = |state: usize, letter| {
        let targets = [(state + 1) % n, if state < 2 { 1 - state } else { state }, state % (n - 1)];
        [targets.get(letter).copied(), None]
    };
    Family { name: "u", least_letters: 3, states: n, accepting: &[n - 1] }
        .build(ws, labelset, control, &step)
}

/// The transducer that divides the multiples of `divisor` by it, in `base`.
pub fn quotkbaseb(
    ws: &Weightset,
    labelset: &Labelset,
    divisor: usize,
    base: usize,
    control: &Control,
) -> Result<Automaton> {
    labelset.require_two_tapes("quotkbaseb")?;
    let digits = Vec::from_iter(labelset.tapes.iter().map(|tape| Vec::from_iter(tape.symbols())));
    if divisor < 1 || base < 2 || digits.iter().any(|digits| digits.len() < base) {
        refuse!(
            "quotkbaseb needs a divisor of at least 1, a base of at least 2, and as many letters as the base on each tape"
        );
    }
    let mut builder = Builder::new(ws.clone(), labelset.clone(), control);
    builder.add_states(divisor)?;
    for number in 0..divisor * base {
        let pair = Letter::tuple(vec![
            digits[0][number % base].clone(),
            digits[1][number / divisor].clone(),
        ]);
        let label = builder.label(&pair.into());
        builder.link((number / base) as u32, label, WeightId::ONE, (number % divisor) as u32)?;
    }
    builder.add_initial(0, ws.one());
    builder.link_final(0, WeightId::ONE)?;
    builder.finish()
}

/// The transducer that gives two words their edit distance.
pub fn levenshtein(ws: &Weightset, labelset: &Labelset, control: &Control) -> Result<Automaton> {
    labelset.require_two_tapes("levenshtein")?;
    let facts = ws.facts();
    let takes_least_cost =
        facts.is_logarithmic && facts.order == Facts::of_paths(Lighter::Lesser).order;
    if labelset.tapes.iter().any(|tape| tape.kind == Kind::Letters) || !takes_least_cost {
        refuse!(
            "levenshtein needs two tapes with the empty word, and costs, as in 'lat<lan(ab), lan(ab)>, nmin'"
        );
    }
    if labelset.tapes.iter().any(|tape| tape.open) {
        control.warn(format!(
            "levenshtein edits only the letters that its context has so far, {}, and this alphabet is open: a \
             word with another is at no finite distance. List the letters, as in 'lat<lan(a-z), lan(a-z)>, nmin'",
            excerpt(&labelset.print(Style::Text))
        ));
    }
    let mut builder = Builder::new(ws.clone(), labelset.clone(), control);
    let state = builder.add_state()?;
    let edit = builder.weight(ws.convert(&1.into())?)?;
    for letter in labelset.letters(control)? {
        let is_copy = letter.tape(0).eq(letter.tape(1));
        let label = builder.label(&letter);
        builder.link(state, label, if is_copy { WeightId::ONE } else { edit }, state)?;
    }
    builder.add_initial(state, ws.one());
    builder.link_final(state, WeightId::ONE)?;
    builder.finish()
}

/// A complete deterministic automaton whose targets, and whose final state, are drawn by `seed`.
pub fn random_deterministic(
    ws: &Weightset,
    labelset: &Labelset,
    n: usize,
    seed: u64,
    control: &Control,
) -> Result<Automaton> {
    let draw = |key: u64| scaled(mix(mix(seed).wrapping_add(key)), n);
    let step =
        |state: usize, letter: usize| [Some(draw((state as u64) << 32 | letter as u64)), None];
    Family {
        name: "random_deterministic",
        least_letters: 1,
        states: n,
        accepting: &[draw(u64::MAX)],
    }
    .build(ws, labelset, control, &step)
}
