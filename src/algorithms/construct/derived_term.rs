//! The derived-term (Antimirov) automaton: its states are expressions.

use crate::automaton::{Automaton, Builder, Names};
use crate::control::Control;
use crate::error::{Result, choose};
use crate::expression::{Algebra, Expansion, Expression, Terms, print};
use crate::interner::Interner;
use crate::label::{Kind, Labelset, Polynomial};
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
        use Derivatives::{Derivation, Expansion};
        let (derivatives, breaks) = choose(
            "algorithm",
            algo,
            &[
                ("auto", (Expansion, false)),
                ("expansion", (Expansion, false)),
                ("derivation", (Derivation, false)),
                ("breaking_expansion", (Expansion, true)),
                ("breaking_derivation", (Derivation, true)),
            ],
        )?;
        Ok(DerivedTerm { derivatives, deterministic, breaking: breaking || breaks })
    }

    pub fn build(
        &self,
        algebra: &Algebra,
        expression: &Expression,
        labelset: &Labelset,
    ) -> Result<Automaton> {
        let (algebra, control) = (&algebra.for_derivatives(), algebra.control);
        // Words that share a first letter must not look like different labels.
        let by_letters = self.derivatives == Derivatives::Derivation
            || (self.deterministic && labelset.kind() == Kind::Words);
        let letters = if by_letters { labelset.letters(control)? } else { Vec::new() };
        let mut builder = Builder::new(algebra.ws.clone(), labelset.clone(), control);
        let mut states = Interner::default();
        let whole = Polynomial([(expression.clone(), algebra.ws.one())].into());
        for (term, weight) in self.targets(algebra, whole)?.0 {
            builder.add_initial(states.intern(term), weight);
        }
        let (mut source, mut stored) = (0, 0);
        control.stage("derived terms", "states");
        while let Some(term) = states.values().get(source as usize).cloned() {
            let expansion = if by_letters {
                let derivatives = letters.iter().map(|letter| {
                    Ok((letter.clone(), algebra.derivation(&term, letter, false, labelset)?))
                });
                Expansion {
                    constant: algebra.constant_term(&term)?,
                    derivatives: derivatives.collect::<Result<_>>()?,
                }
            } else {
                algebra.expansion(&term, labelset)?
            };
            for (label, terms) in
                expansion.derivatives.into_iter().filter(|(_, terms)| !terms.0.is_empty())
            {
                let label = builder.label(&label);
                for (target, weight) in self.targets(algebra, terms)?.0 {
                    let known = states.values().len();
                    let target = states.intern(target);
                    // Terms may be long, or never run out. Measured later, they would look shared.
                    if let Some(new) = states.values().get(known) {
                        stored += new.own_cost(|weight| algebra.ws.cost(weight));
                        control.check(Limit::ExpressionSize, stored / 4)?;
                    }
                    builder.add(source, label, weight, target)?;
                }
            }
            builder.grow_to(states.values().len())?;
            builder.add_final(source, &expansion.constant)?;

            source += 1;
            control.report(source as usize);
        }
        let (terms, ws, labelset) = (states.into_values(), algebra.ws.clone(), labelset.clone());
        let name = move |state: u32, style| {
            print(&terms[state as usize], &ws, &labelset, style, &Control::default())
                .unwrap_or_default()
        };
        Ok(builder.finish()?.with_names(Names::computed([], name)))
    }

    fn targets(&self, algebra: &Algebra, terms: Terms) -> Result<Terms> {
        let terms = if self.breaking { algebra.split_terms(&terms)? } else { terms };
        if !self.deterministic {
            return Ok(terms);
        }
        let (factor, sum) = algebra.determinize_terms(&terms)?;
        Ok(Polynomial([(sum, factor)].into()))
    }
}
