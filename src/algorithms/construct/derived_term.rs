//! The derived-term (Antimirov) automaton: its states are expressions, and the transitions of one
//! lead to the terms of its derivatives (Lombardy and Sakarovitch, 2005; Demaille, "Derived-term
//! automata for extended weighted rational expressions", 2016). An expression without extended
//! operators has at most one derived term for each of its letters.

use crate::algorithms::search::{Construction, Discovered, Plan, StateTable};
use crate::automaton::{Automaton, Builder, Names, StateId, WeightId};
use crate::control::Control;
use crate::error::{Result, choose};
use crate::expression::{
    Algebra, Expansion, Expression, Identities, Operator, Shape, Terms, print,
};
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

/// One of the words that the name of an algorithm is made of.
#[derive(Clone, Copy)]
enum Keyword {
    NoChange,
    Derivation,
    Breaking,
    Deterministic,
}

const KEYWORDS: [(&str, Keyword); 6] = [
    ("auto", Keyword::NoChange),
    ("expansion", Keyword::NoChange),
    ("derivation", Keyword::Derivation),
    ("breaking", Keyword::Breaking),
    ("deterministic", Keyword::Deterministic),
    ("lazy", Keyword::NoChange),
];

/// A variant of the construction.
#[derive(Clone, Copy, Debug, Default)]
pub struct DerivedTerm {
    /// How successors are found.
    pub derivatives: Derivatives,
    /// Whether a whole derivative is one state.
    pub deterministic: bool,
    /// Whether sums at the front of a term are split into separate states.
    pub breaking: bool,
}

impl DerivedTerm {
    /// The variant that `algo` names, by keywords between commas or underscores.
    pub fn new(algo: &str, deterministic: bool, breaking: bool) -> Result<DerivedTerm> {
        let mut method =
            DerivedTerm { derivatives: Derivatives::Expansion, deterministic, breaking };
        for keyword in algo.split([',', '_']) {
            match choose("algorithm", keyword.trim(), &KEYWORDS)? {
                Keyword::Derivation => method.derivatives = Derivatives::Derivation,
                Keyword::Breaking => method.breaking = true,
                Keyword::Deterministic => method.deterministic = true,
                Keyword::NoChange => {}
            }
        }
        Ok(method)
    }

    /// The whole automaton.
    pub fn build(
        &self,
        algebra: &Algebra,
        expression: &Expression,
        labelset: &Labelset,
    ) -> Result<Automaton> {
        self.plan(algebra, expression, labelset)?.build()
    }

    /// The construction, to be run at once or on demand.
    pub fn plan<'c>(
        &self,
        algebra: &Algebra<'c>,
        expression: &Expression,
        labelset: &Labelset,
    ) -> Result<Plan<'c>> {
        let regroups = self.deterministic || self.breaking;
        let control = algebra.control;
        let algebra = &algebra.for_terms_of(expression, regroups);
        // Words that share a first letter must not look like different labels.
        let by_letters = self.derivatives == Derivatives::Derivation
            || (self.deterministic && labelset.kind() == Kind::Words);
        let letters = by_letters.then(|| labelset.letters(control)).transpose()?;
        let mut builder = Builder::new(algebra.ws.clone(), labelset.clone(), control);
        let mut states = StateTable::default();
        let whole = Polynomial::from_iter([(expression.clone(), algebra.ws.one())]);
        for (term, weight) in self.targets(algebra, whole)?.0 {
            builder.add_initial(states.number(term), weight);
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
    states: StateTable<Expression>,
    /// The size of the terms, where shared parts count once.
    stored: usize,
}

impl Discovered for DerivedTerms {
    fn state_count(&self) -> usize {
        self.states.state_count()
    }
}

impl Construction for DerivedTerms {
    fn expand(&mut self, source: StateId, builder: &mut Builder) -> Result<WeightId> {
        let Context { labelset, weightset: ws } = &self.context;
        let algebra = &Algebra { ws, identities: self.identities, control: builder.control };
        let term = &self.states.keys()[source as usize];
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
                let target = self.states.number(target);
                // Terms may be long, or never run out. Measured later, they would look shared.
                if let Some(new) = self.states.keys().get(known) {
                    self.stored += new.own_cost(|weight| ws.cost(weight));
                    algebra.control.check(Limit::ExpressionSize, self.stored / 4)?;
                }
                builder.add(source, label, weight, target)?;
            }
        }
        builder.weight(expansion.constant)
    }

    fn widest_labelset(&self, so_far: &Labelset) -> Labelset {
        // An operand of a composition may move while the other waits.
        let composes =
            |node: &Expression| matches!(node.shape(), Shape::Nary(Operator::Composition, _));
        if !self.states.keys().iter().flat_map(Expression::nodes).any(composes) {
            so_far.clone()
        } else if so_far.is_in_step() {
            so_far.nullable()
        } else {
            so_far.with_tapes(Kind::Nullable)
        }
    }

    fn names(&mut self, is_last: bool) -> Names {
        let terms = if is_last {
            std::mem::take(&mut self.states).into_keys()
        } else {
            self.states.keys().to_vec()
        };
        let Context { labelset, weightset } = self.context.clone();
        Names::computed([], move |state, style| {
            print(&terms[state as usize], &weightset, &labelset, style, &Control::default())
                .unwrap_or_default()
        })
    }
}
