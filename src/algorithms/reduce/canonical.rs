//! The reduced automaton whose states are the least words with independent vectors. It depends on the
//! series alone (Berstel and Reutenauer, "Noncommutative rational series with applications", section 2.3).
//!
//! Over Q the words and their relations are found modulo primes, and lifted. The result is then proved
//! equivalent to the input. As it has no more states, the vectors of its words are independent; and each
//! other word depends only on lesser ones, by construction. So the words are the least ones, exactly.
//! Cost: O(k n^3) for each prime, and one test of equivalence.

use super::{Options, is_zero, reduce_either_way};
use crate::algorithms::combine::{disjoint_union, negate};
use crate::algorithms::rewrite::with_letters;
use crate::algorithms::search::spell;
use crate::automaton::{Automaton, Builder, LabelId, NONE, StateId, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Kind, Label};
use crate::linear::Multiplier;
use crate::linear::lift::Lift;
use crate::linear::modular::{Echelon, LeastWords, Residual, WordOrder, least_words, primes};
use crate::number::{Modulus, Number, Rational};
use crate::weight::{Rationals, Semiring, Structure, Weight, Weightset};
use crate::{failure, refuse};

/// A reduced automaton of the series over its field, and the primes that it can be searched modulo.
fn over_a_field(
    automaton: &Automaton,
    operation: &str,
    control: &Control,
) -> Result<(Automaton, Box<dyn Iterator<Item = Modulus>>)> {
    automaton.labelset().require_in_step(operation)?;
    let ws = automaton.weightset();
    let (field, moduli): (_, Box<dyn Iterator<Item = Modulus>>) = match ws.facts().structure {
        Structure::Integers | Structure::Rationals => {
            (Weightset::new(Rationals), Box::new(primes()))
        }
        Structure::PrimeField(modulus) => (ws.clone(), Box::new([modulus].into_iter())),
        _ => refuse!("{operation} needs weights in z, q or a prime field, not {}", ws.name()),
    };
    let letters = automaton.labelset().with_kind(Kind::Letters);
    let series =
        with_letters(automaton, control)?.with_labelset(letters).with_weightset(&field, control)?;
    Ok((reduce_either_way(&series, Options::default(), control)?.0, moduli))
}

/// `None` if the prime divides a denominator.
fn modulo(automaton: &Automaton, modulus: Modulus) -> Option<Residual> {
    let residue = |weight: &Weight| {
        modulus.of_rational(&automaton.weightset().to_number(weight).exact().ok()?)
    };
    let residues = automaton.weight_table().iter().map(residue).collect::<Option<Vec<_>>>()?;
    let mut initial = vec![0; automaton.state_count()];
    for (state, weight) in automaton.initial() {
        initial[*state as usize] = residue(weight)?;
    }
    let mut matrices = vec![Vec::new(); automaton.labels().len()];
    for (source, arc) in automaton.transitions() {
        matrices[arc.label.index()].push((source, residues[arc.weight.index()], arc.target));
    }
    Some(Residual { initial, matrices })
}

fn spelled(found: &LeastWords, automaton: &Automaton, control: &Control) -> Result<Vec<Label>> {
    let mut paths: Vec<Vec<LabelId>> = Vec::new();
    for &(parent, label) in &found.kept {
        paths.push(
            paths.get(parent as usize).map_or_else(Vec::new, |path| [path, &[label][..]].concat()),
        );
        control.tick(paths[paths.len() - 1].len())?;
    }
    Ok(paths.iter().map(|path| spell(path, automaton.labels())).collect())
}

/// The searches that found a word for each state. A prime that finds fewer is of no use.
fn full_searches<'a>(
    series: &'a Automaton,
    moduli: impl Iterator<Item = Modulus> + 'a,
    order: WordOrder,
    with_relations: bool,
    control: &'a Control,
) -> impl Iterator<Item = Result<(Modulus, LeastWords)>> + 'a {
    let search = move |modulus| {
        control.stage("least words", "words");
        let found = least_words(&modulo(series, modulus)?, modulus, order, with_relations, control);
        Some(found.map(|found| (modulus, found)))
    };
    let is_short = |(_, found): &(Modulus, LeastWords)| found.kept.len() < series.state_count();
    moduli.filter_map(search).filter(move |outcome| !outcome.as_ref().is_ok_and(is_short))
}

/// Prefixes and suffixes whose Hankel block is invertible, as many of each as the rank.
pub fn hankel_basis(automaton: &Automaton, control: &Control) -> Result<[Vec<Label>; 2]> {
    let (series, moduli) = over_a_field(automaton, "a certificate of minimality", control)?;
    let moduli = Vec::from_iter(moduli.take(1000));
    let words = |side: &Automaton, order| {
        let mut searches = full_searches(side, moduli.iter().copied(), order, false, control);
        let (_, found) =
            searches.next().ok_or_else(|| failure!(Internal, "no prime keeps the rank"))??;
        spelled(&found, side, control)
    };
    let mirrors = words(&series.transpose(control)?, WordOrder::FromTheEnd)?;
    Ok([words(&series, WordOrder::FromTheStart)?, mirrors.iter().map(Label::reversed).collect()])
}

/// The automaton on the least words in this `order`, and those words.
pub fn canonical(
    automaton: &Automaton,
    order: WordOrder,
    control: &Control,
) -> Result<(Automaton, Vec<Label>)> {
    let (series, moduli) = over_a_field(automaton, "a canonical form", control)?;
    let series = &series;
    let is_modular = series.weightset().facts().structure != Structure::Rationals;
    let mut so_far: Option<(LeastWords, Lift)> = None;
    for search in full_searches(series, moduli, order, true, control) {
        let (modulus, mut found) = search?;
        let rows = std::mem::take(&mut found.relations);
        if is_modular {
            let form =
                on_words(series, &found, &rows, &|&residue| (residue as i64).into(), control)?;
            return Ok((form, spelled(&found, series, control)?));
        }
        let relations = Echelon { pivots: Vec::new(), rows };
        // An unlucky prime finds other words. Whichever was unlucky, the next ones soon agree again.
        let (found, lift) = match &mut so_far {
            Some((known, lift)) if known.kept == found.kept => {
                lift.add(&relations, modulus, control)?;
                (known, lift)
            }
            _ => {
                let (found, lift) = so_far.insert((found, Lift::new(relations, modulus)));
                (found, lift)
            }
        };
        let Some((numerators, denominator)) = lift.reconstruct(control)? else { continue };
        let fraction = |numerator: &_| Number::Exact(Rational::new(numerator, &denominator));
        let form = on_words(series, found, &numerators.rows, &fraction, control)?;
        if is_zero(
            &disjoint_union(series, &negate(&form, control)?, control)?,
            Options::default(),
            control,
        )? {
            return Ok((form, spelled(found, series, control)?));
        }
    }
    Err(failure!(Internal, "no prime gives the canonical form"))
}

/// The automaton with a state for each kept word, in which the other words follow their `relations`.
fn on_words<T>(
    series: &Automaton,
    found: &LeastWords,
    relations: &[Vector<T>],
    number: &dyn Fn(&T) -> Number,
    control: &Control,
) -> Result<Automaton> {
    let ws = series.weightset();
    let mut builder = Builder::like(series, control);
    builder.add_states(found.kept.len())?;
    let mut multiplier = Multiplier::new(series.untyped(), control);
    let mut vectors: Vec<Vector<Weight>> = Vec::new();
    for (&(parent, label), state) in found.kept.iter().zip(0 as StateId..) {
        let vector = if parent == NONE {
            builder.add_initial(state, ws.one());
            series.initial().to_vec()
        } else {
            builder.add(parent, label, ws.one(), state)?;
            multiplier.by_label(&vectors[parent as usize], label)?
        };
        builder.add_final(state, &series.output(&vector))?;
        vectors.push(vector);
    }
    for (&(parent, label), relation) in found.dependent.iter().zip(relations) {
        for (target, coefficient) in relation {
            builder.add(parent, label, ws.weight_of(&number(coefficient))?, *target)?;
        }
    }
    builder.finish()
}
