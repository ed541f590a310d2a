//! The derived-term (Antimirov) automaton: its states are expressions.

use crate::algorithms::search::{Construction, Plan, taken};
use crate::automaton::{Automaton, Builder, Names, StateId, WeightId};
use crate::collections::Interner;
use crate::control::Control;
use crate::error::{Result, choose};
use crate::expression::{Algebra, Expansion, Expression, Identities, Terms, print};
use crate::label::{Context, Kind, Label, Labelset, Polynomial};
use crate::limits::Limit;
use crate::weight::Semiring;

/// How the successors of a state are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Derivatives {
    /// All at once.
    #[default]
    Expansion,
    /// Letter by letter.
    Derivation,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct DerivedTerm {
    pub derivatives: Derivatives,
    pub deterministic: bool,
    /// Whether sums at the front of a term are split into separate states.
    pub breaking: bool,
}

impl DerivedTerm {
    pub fn new(algo: &str, deterministic: bool, breaking: bool) -> Result<DerivedTerm> {
        let mut method =
            DerivedTerm { derivatives: Derivatives::Expansion, deterministic, breaking };
        let options = [
            ("auto", ' '),
            ("expansion", ' '),
            ("derivation", 'd'),
            ("breaking", 'b'),
            ("deterministic", '1'),
            ("lazy", ' '),
        ];
        for option in algo.split([',', '_']) {
            match choose("algorithm", option.trim(), &options)? {
                'd' => method.derivatives = Derivatives::Derivation,
                'b' => method.breaking = true,
                '1' => method.deterministic = true,
                _ => {}
            }
        }
        Ok(method)
    }

    pub fn build(
        &self,
        algebra: &Algebra,
        expression: &Expression,
        labelset: &Labelset,
    ) -> Result<Automaton> {
        self.plan(algebra, expression, labelset)?.build()
    }

    pub fn plan<'c>(
        &self,
        algebra: &Algebra<'c>,
        expression: &Expression,
        labelset: &Labelset,
    ) -> Result<Plan<'c>> {
        let regroups = self.deterministic || self.breaking;
        let (algebra, control) = (&algebra.for_terms_of(expression, regroups), algebra.control);
        // Words that share a first letter must not look like different labels.
        let by_letters = self.derivatives == Derivatives::Derivation
            || (self.deterministic && labelset.kind() == Kind::Words);
        let letters = by_letters.then(|| labelset.letters(control)).transpose()?;
        let mut builder = Builder::new(algebra.ws.clone(), labelset.clone(), control);
        let mut states = Interner::default();
        let whole = Polynomial::from_iter([(expression.clone(), algebra.ws.one())]);
        for (term, weight) in self.targets(algebra, whole)?.0 {
            builder.add_initial(states.intern(term), weight);
        }
        control.stage("derived terms", "states");
        let context = Context { labelset: labelset.clone(), weightset: algebra.ws.clone() };
        Ok(Plan::new(
            DerivedTerms {
                method: *self,
                context,
                identities: algebra.identities,
                letters,
                states,
                stored: 0,
            },
            builder,
        ))
    }

    fn targets(&self, algebra: &Algebra, terms: Terms) -> Result<Terms> {
        let terms = if self.breaking { algebra.split_terms(&terms)? } else { terms };
        if !self.deterministic {
            return Ok(terms);
        }
        let (factor, sum) = algebra.determinize_terms(&terms)?;
        Ok(Polynomial::from_iter([(sum, factor)]))
    }
}

struct DerivedTerms {
    method: DerivedTerm,
    context: Context,
    identities: Identities,
    /// The letters to derive by, unless expansions are used.
    letters: Option<Vec<Label>>,
    states: Interner<Expression>,
    stored: usize,
}

impl Construction for DerivedTerms {
    fn state_count(&self) -> usize {
        self.states.values().len()
    }

    fn expand(&mut self, source: StateId, builder: &mut Builder) -> Result<WeightId> {
        let Context { labelset, weightset: ws } = &self.context;
        let (algebra, term) = (
            &Algebra { ws, identities: self.identities, control: builder.control },
            &self.states.values()[source as usize],
        );
        let expansion = match &self.letters {
            Some(letters) => {
                let mut expansion = Expansion::of_constant(algebra.constant_term(term)?);
                for letter in letters {
                    let derivative = algebra.derive(term, letter, labelset)?;
                    expansion.derivatives.insert(letter.clone(), derivative);
                }
                expansion
            }
            None => algebra.expansion(term, labelset)?,
        };
        for (label, terms) in
            expansion.derivatives.into_iter().filter(|(_, terms)| !terms.0.is_empty())
        {
            if label.is_empty() || label.has_gap() {
                builder.labelset.make_room(&label);
            }
            let label = builder.label(&label);
            for (target, weight) in self.method.targets(algebra, terms)?.0 {
                let known = self.state_count();
                let target = self.states.intern(target);
                // Terms may be long, or never run out. Measured later, they would look shared.
                if let Some(new) = self.states.values().get(known) {
                    self.stored += new.own_cost(|weight| ws.cost(weight));
                    algebra.control.check(Limit::ExpressionSize, self.stored / 4)?;
                }
                builder.add(source, label, weight, target)?;
            }
        }
        builder.weight(expansion.constant)
    }

    fn names(&mut self, is_last: bool) -> Names {
        let (terms, Context { labelset, weightset }) =
            (taken(&mut self.states, is_last).into_values(), self.context.clone());
        Names::computed([], move |state, style| {
            print(&terms[state as usize], &weightset, &labelset, style, &Control::default())
                .unwrap_or_default()
        })
    }
}
