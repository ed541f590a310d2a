//! Seeded random automata and expressions. The generator is ours, so that no dependency's
//! upgrade changes what a seed gives.

use crate::automaton::{Automaton, Builder};
use crate::bail;
use crate::collections::mix;
use crate::control::{Control, deep};
use crate::error::{Result, choose};
use crate::expression::{Algebra, Expression, Operator, Postfix};
use crate::label::{Label, Labelset};
use crate::limits::Limit;
use crate::weight::{Semiring, Weight, Weightset};

pub struct Dice(u64);

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice(mix(seed))
    }

    fn roll(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(1);
        mix(mix(self.0))
    }

    fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.roll()) * bound as u128) >> 64) as usize
    }

    pub fn fraction(&mut self) -> f64 {
        (self.roll() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// `count` distinct numbers below `bound`, in increasing order (Floyd).
    fn sample(&mut self, count: usize, bound: usize) -> std::collections::BTreeSet<usize> {
        let mut chosen = std::collections::BTreeSet::new();
        for top in bound - count..bound {
            if !chosen.insert(self.below(top + 1)) {
                chosen.insert(top);
            }
        }
        chosen
    }

    /// One of `weights`, or one if there is none.
    fn weight(&mut self, ws: &Weightset, weights: &[Weight]) -> Weight {
        weights.get(self.below(weights.len())).cloned().unwrap_or_else(|| ws.one())
    }
}

fn letters(labelset: &Labelset, control: &Control) -> Result<Vec<Label>> {
    let letters = labelset.letters(control)?;
    if letters.is_empty() {
        bail!("the alphabet is empty: give the context its letters, as in 'lal_char(ab), b'");
    }
    Ok(letters)
}

/// An automaton where every state is reachable from state 0, which is initial.
pub struct RandomAutomaton {
    pub states: usize,
    /// The chance of an arrow between two different states, besides a spanning tree.
    pub density: f64,
    pub initial: usize,
    pub finals: usize,
    pub max_labels: Option<usize>,
    pub loop_chance: f64,
    pub weights: Vec<Weight>,
    pub seed: u64,
}

impl RandomAutomaton {
    pub fn build(
        &self,
        ws: &Weightset,
        labelset: &Labelset,
        control: &Control,
    ) -> Result<Automaton> {
        let n = self.states;
        if self.initial > n || self.finals > n {
            bail!("there cannot be more initial or final states than the {n} states");
        }
        if !(0.0..=1.0).contains(&self.density)
            || !(0.0..=1.0).contains(&self.loop_chance)
            || self.max_labels == Some(0)
        {
            bail!("density and loop_chance must lie between 0 and 1, and max_labels be at least 1");
        }
        let mut builder = Builder::new(ws.clone(), labelset.clone(), control);
        builder.add_states(n)?;
        control.check(Limit::Transitions, (self.density * n as f64 * n as f64) as usize)?;
        let mut labels: Vec<_> =
            letters(labelset, control)?.iter().map(|letter| builder.label(letter)).collect();
        if labelset.has_empty() {
            labels.push(builder.label(&Label::empty()));
        }
        let mut dice = Dice::new(self.seed);
        let mut children = vec![Vec::new(); n];
        (1..n).for_each(|state| children[dice.below(state)].push(state));
        for (source, mut targets) in children.into_iter().enumerate() {
            // Gaps between arrows are geometric, so sparse automata cost their size.
            let mut target = 0usize;
            while self.density > 0.0 && target < n {
                target = target.saturating_add(
                    ((1.0 - dice.fraction()).ln() / (-self.density).ln_1p()) as usize,
                );
                targets.extend((target < n && target != source).then_some(target));
                target = target.saturating_add(1);
            }
            targets.extend((dice.fraction() < self.loop_chance).then_some(source));
            targets.sort_unstable();
            targets.dedup();
            for target in targets {
                let count =
                    1 + dice.below(self.max_labels.unwrap_or(labels.len()).min(labels.len()));
                for label in dice.sample(count, labels.len()) {
                    builder.add(
                        source as u32,
                        labels[label],
                        dice.weight(ws, &self.weights),
                        target as u32,
                    )?;
                }
            }
        }
        (0..self.initial).for_each(|state| builder.add_initial(state as u32, ws.one()));
        dice.sample(self.finals, n)
            .into_iter()
            .try_for_each(|state| builder.add_final(state as u32, &ws.one()))?;
        builder.finish()
    }
}

#[derive(Clone, Copy)]
enum Choice {
    Zero,
    One,
    Binary(Operator),
    Unary(Postfix),
    Difference,
    LeftBiasedSum,
    RightQuotient,
    Tuple,
    LeftWeight,
    RightWeight,
}

const CHOICES: [(&str, Choice); 19] = [
    ("%", Choice::Difference),
    ("<+", Choice::LeftBiasedSum),
    ("{\\}", Choice::Binary(Operator::LeftQuotient)),
    ("{/}", Choice::RightQuotient),
    ("@", Choice::Binary(Operator::Composition)),
    ("|", Choice::Tuple),
    ("\\z", Choice::Zero),
    ("\\e", Choice::One),
    ("+", Choice::Binary(Operator::Sum)),
    (".", Choice::Binary(Operator::Product)),
    ("&", Choice::Binary(Operator::Conjunction)),
    (":", Choice::Binary(Operator::Shuffle)),
    ("&:", Choice::Binary(Operator::Infiltration)),
    ("*", Choice::Unary(Postfix::Star)),
    ("{c}", Choice::Unary(Postfix::Complement)),
    ("!", Choice::Unary(Postfix::Complement)),
    ("{T}", Choice::Unary(Postfix::Transposition)),
    ("w.", Choice::LeftWeight),
    (".w", Choice::RightWeight),
];

/// An expression of at most `length` symbols, with operators drawn by their odds. A star that
/// would have no value is left out.
pub fn random_expression(
    algebra: &Algebra,
    labelset: &Labelset,
    odds: &[(String, f64)],
    weights: &[Weight],
    length: usize,
    seed: u64,
) -> Result<Expression> {
    algebra.control.check(Limit::ExpressionSize, length)?;
    if odds.iter().any(|(_, odds)| !(0.0..f64::INFINITY).contains(odds)) {
        bail!("the odds of an operator must be a finite number, at least 0");
    }
    let odds = odds
        .iter()
        .map(|(name, odds)| Ok((choose("operator", name, &CHOICES)?, *odds)))
        .collect::<Result<_>>()?;
    let of_tape = |tape| letters(&labelset.project(&[tape])?, algebra.control);
    Grower {
        algebra,
        tapes: (0..labelset.tapes.len()).map(of_tape).collect::<Result<_>>()?,
        letters: letters(labelset, algebra.control)?,
        odds,
        weights,
        dice: Dice::new(seed),
    }
    .grow(length)
}

struct Grower<'a> {
    algebra: &'a Algebra<'a>,
    letters: Vec<Label>,
    /// The letters of each tape, until a tuple has taken them apart.
    tapes: Vec<Vec<Label>>,
    odds: Vec<(Choice, f64)>,
    weights: &'a [Weight],
    dice: Dice,
}

impl Grower<'_> {
    /// `None` stands for a letter, which has odds of 1 among the leaves.
    fn choose(&mut self, length: usize) -> Option<Choice> {
        let fits = |(choice, _): &&(Choice, f64)| match choice {
            Choice::Zero | Choice::One => length <= 1,
            Choice::Tuple => self.tapes.len() > 1 && length > self.tapes.len(),
            Choice::Binary(Operator::Composition) => self.tapes.len() == 2 && length >= 3,
            Choice::Binary(_)
            | Choice::Difference
            | Choice::LeftBiasedSum
            | Choice::RightQuotient => length >= 3,
            _ => length >= 2,
        };
        let total: f64 = self.odds.iter().filter(fits).map(|(_, odds)| odds).sum();
        let mut left = self.dice.fraction() * (total + f64::from(length <= 1));
        let reached = |(_, odds): &&(Choice, f64)| {
            left -= odds;
            left < 0.0
        };
        self.odds.iter().filter(fits).find(reached).map(|(choice, _)| *choice)
    }

    fn grow(&mut self, length: usize) -> Result<Expression> {
        let algebra = self.algebra;
        deep(|| match self.choose(length) {
            None => Ok(Expression::atom(self.letters[self.dice.below(self.letters.len())].clone())),
            Some(Choice::Zero) => Ok(Expression::zero()),
            Some(Choice::One) => Ok(Expression::one()),
            Some(Choice::Binary(operator)) => {
                let left = 1 + self.dice.below(length - 2);
                algebra.nary(operator, vec![self.grow(left)?, self.grow(length - 1 - left)?])
            }
            Some(choice @ (Choice::Difference | Choice::LeftBiasedSum | Choice::RightQuotient)) => {
                let share = 1 + self.dice.below(length - 2);
                let (left, right) = (self.grow(share)?, self.grow(length - 1 - share)?);
                match choice {
                    Choice::Difference => algebra.difference(&left, &right),
                    Choice::RightQuotient => algebra.right_quotient(&left, &right),
                    _ => algebra.sum(vec![left.clone(), algebra.difference(&right, &left)?]),
                }
            }
            Some(Choice::Tuple) => {
                let (tapes, letters) =
                    (std::mem::take(&mut self.tapes), std::mem::take(&mut self.letters));
                let mut part = |own: &Vec<Label>| {
                    self.letters = own.clone();
                    Ok((self.grow((length - 1) / tapes.len())?, 1))
                };
                let parts = tapes.iter().map(&mut part).collect::<Result<_>>();
                (self.tapes, self.letters) = (tapes, letters);
                algebra.tuple(parts?)
            }
            Some(Choice::Unary(operator)) => {
                let child = self.grow(length - 1)?;
                let is_valid = operator != Postfix::Star
                    || child.nodes().any(Expression::erases)
                    || algebra.ws.star(&algebra.constant_term(&child)?).is_some();
                if is_valid { algebra.unary(operator, &child) } else { Ok(child) }
            }
            Some(Choice::LeftWeight) => algebra
                .left_weight(&self.dice.weight(algebra.ws, self.weights), &self.grow(length - 1)?),
            Some(Choice::RightWeight) => algebra
                .right_weight(&self.grow(length - 1)?, &self.dice.weight(algebra.ws, self.weights)),
        })
    }
}
