//! The left pass on doubles: an orthonormal basis by Gram-Schmidt with pivoting, done twice.
//!
//! A product is new when what remains of it, once orthogonal to the basis, exceeds the tolerance
//! times the size of the terms that made it. Nothing is compared with an absolute threshold, so
//! scaling the initial or final weights, or the matrix of a letter, changes no decision.

use num_complex::Complex64;

use super::balance::balancing_exponents;
use super::pass::Pass;
use super::restrict::{Restriction, build, wrapped};
use crate::automaton::{Automaton, LabelId, Vector};
use crate::bail;
use crate::control::Control;
use crate::error::Result;
use crate::limits::Limit;
use crate::linear::SparseMatrix;
use crate::number::Number;
use crate::weight::{Semiring, Weight};

const DEFAULT_TOLERANCE: f64 = 1e-10;
/// An entry this small beside the terms that made it is a rounding error, and becomes zero.
const NOISE: f64 = 1e-14;

type Dense = Vec<Complex64>;

fn norm(vector: &[Complex64]) -> f64 {
    let largest = vector.iter().fold(0.0, |largest: f64, x| largest.max(x.l1_norm()));
    if largest == 0.0 {
        0.0
    } else {
        largest * vector.iter().map(|x| (x / largest).norm_sqr()).sum::<f64>().sqrt()
    }
}

/// The coordinate of `vector` along the unit vector `unit`.
fn along(vector: &[Complex64], unit: &[Complex64]) -> Complex64 {
    // Four separate sums do not wait for each other.
    let mut sums = [Complex64::ZERO; 4];
    for (xs, us) in vector.chunks(4).zip(unit.chunks(4)) {
        sums.iter_mut().zip(xs.iter().zip(us)).for_each(|(sum, (x, u))| *sum += x * u.conj());
    }
    sums.into_iter().sum()
}

fn remove(vector: &mut [Complex64], unit: &[Complex64]) {
    let factor = along(vector, unit);
    if factor != Complex64::ZERO {
        vector.iter_mut().zip(unit).for_each(|(x, u)| *x -= factor * u);
    }
}

/// An automaton as complex numbers, with state `p` scaled by `scales[p]`, a power of two.
struct Model<'a> {
    automaton: &'a Automaton,
    scales: Vec<f64>,
    initial: Dense,
    weights: Dense,
    finals: Dense,
    tolerance: f64,
    control: &'a Control,
}

/// A product, divided by the size of its terms, less its projection on the basis.
struct Candidate {
    word: Vec<LabelId>,
    residual: Dense,
    norm: f64,
}

impl<'a> Model<'a> {
    fn new(automaton: &'a Automaton, tolerance: Option<f64>, control: &'a Control) -> Result<Self> {
        let tolerance = tolerance.unwrap_or(DEFAULT_TOLERANCE);
        if !(0.0..1.0).contains(&tolerance) {
            bail!("the tolerance is relative: it must be at least 0 and below 1, not {tolerance}");
        }
        let value = |weight| automaton.weightset().to_number(weight).complex();
        let mut initial = vec![Complex64::ZERO; automaton.state_count()];
        for (state, weight) in automaton.initial() {
            initial[*state as usize] = value(weight)?;
        }
        let weights = automaton
            .arcs()
            .iter()
            .map(|arc| value(automaton.weight(arc.weight)))
            .collect::<Result<_>>()?;
        let finals = automaton
            .states()
            .map(|state| value(automaton.final_weight(state)))
            .collect::<Result<_>>()?;
        let scales = vec![1.0; initial.len()];
        let mut model = Model {
            automaton,
            scales,
            initial,
            weights,
            finals,
            tolerance: tolerance.max(NOISE),
            control,
        };
        model.balance()?;
        Ok(model)
    }

    /// Rescales the states, so that a tiny weight made up for by a huge one is not taken for noise.
    fn balance(&mut self) -> Result<()> {
        let automaton = self.automaton;
        // The outside is one more state; entering and leaving are two more labels.
        let (outside, labels) = (automaton.state_count(), automaton.labels().len());
        let arcs = automaton
            .transitions()
            .map(|(source, arc)| (source as usize, arc.label.index(), arc.target as usize));
        let entries = (0..outside).map(|state| (outside, labels, state));
        let exits = (0..outside).map(|state| (state, labels + 1, outside));
        let places = arcs.chain(entries).chain(exits);
        let weights = self.weights.iter_mut().chain(&mut self.initial).chain(&mut self.finals);
        let present: Vec<_> =
            places.zip(weights).filter(|(_, weight)| **weight != Complex64::ZERO).collect();
        let sizes: Vec<_> =
            present.iter().map(|(place, weight)| (*place, weight.norm().log2())).collect();
        let exponents = balancing_exponents(&sizes, outside + 1, labels + 2, self.control)?;
        self.scales = exponents
            .iter()
            .map(|exponent| (exponent - exponents[outside]).round().clamp(-500.0, 500.0).exp2())
            .collect();
        for ((source, _, target), weight) in present {
            *weight *= self.scales[target] / self.scales[source];
        }
        Ok(())
    }

    /// The products of a unit vector by the labels, each with the size of its terms. Every entry
    /// of the vector may carry a rounding error, so the size counts none as tiny.
    fn products(&self, unit: &[Complex64]) -> Result<Vec<(LabelId, Dense, f64)>> {
        let mut products = std::collections::BTreeMap::new();
        for (state, factor) in (0..).zip(unit).filter(|(_, factor)| **factor != Complex64::ZERO) {
            self.control.tick(self.automaton.out(state).len())?;
            for index in self.automaton.out_range(state) {
                let (arc, weight) = (&self.automaton.arcs()[index], self.weights[index]);
                let (product, size) = products
                    .entry(arc.label)
                    .or_insert_with(|| (vec![Complex64::ZERO; unit.len()], 0.0f64));
                product[arc.target as usize] += factor * weight;
                *size = size.max(weight.l1_norm());
            }
        }
        Ok(products.into_iter().map(|(label, (product, size))| (label, product, size)).collect())
    }

    /// The output of a unit vector, or zero if it is below `tolerance` beside the final weights.
    fn output(&self, unit: &[Complex64], tolerance: f64) -> Complex64 {
        let terms = || unit.iter().zip(&self.finals).filter(|(x, _)| **x != Complex64::ZERO);
        let size = terms().fold(0.0, |size: f64, (_, weight)| size.max(weight.l1_norm()));
        Some(terms().map(|(x, weight)| x * weight).sum::<Complex64>())
            .filter(|sum| sum.norm() > tolerance * size)
            .unwrap_or_default()
    }

    /// An orthonormal basis of the reachable vectors, largest residual first. With
    /// `find_witness`, words go in shortlex order and the first with an output is returned.
    fn span(&self, find_witness: bool) -> Result<(Vec<Dense>, Option<Vec<LabelId>>)> {
        let (dimension, size) = (self.initial.len(), norm(&self.initial));
        let (mut basis, mut candidates): (Vec<Dense>, _) = (Vec::new(), Vec::new());
        if size > 0.0 {
            candidates.push(Candidate {
                word: Vec::new(),
                residual: self.initial.iter().map(|x| x / size).collect(),
                norm: 1.0,
            });
        }
        // A basis vector mixes in the earlier ones, so only in shortlex order is its word a witness.
        let priority = |candidate: &Candidate| if find_witness { 0.0 } else { -candidate.norm };
        while let Some(best) = (0..candidates.len())
            .min_by(|&a, &b| priority(&candidates[a]).total_cmp(&priority(&candidates[b])))
            && basis.len() < dimension
        {
            let Candidate { word, residual: mut unit, .. } = candidates.remove(best);
            basis.iter().for_each(|earlier| remove(&mut unit, earlier));
            let size = norm(&unit);
            unit.iter_mut().for_each(|x| {
                *x = if x.l1_norm() > NOISE * size { *x / size } else { Complex64::ZERO }
            });
            if find_witness && self.output(&unit, self.tolerance / size) != Complex64::ZERO {
                return Ok((basis, Some(word)));
            }
            let old = candidates.len();
            for (label, product, size) in self.products(&unit)? {
                let residual = product.iter().map(|x| x / size).collect();
                candidates.push(Candidate {
                    word: [word.as_slice(), &[label]].concat(),
                    residual,
                    norm: 0.0,
                });
            }
            basis.push(unit);
            self.control.report(basis.len());
            self.control
                .check(Limit::MatrixEntries, 4 * (basis.len() + candidates.len()) * dimension)?;
            self.control.map(candidates.iter_mut().enumerate(), |(index, candidate)| {
                for unit in &basis[if index < old { basis.len() - 1 } else { 0 }..] {
                    self.control.tick(dimension)?;
                    remove(&mut candidate.residual, unit);
                }
                candidate.norm = along(&candidate.residual, &candidate.residual).re.sqrt();
                Ok(())
            })?;
            candidates.retain(|candidate| candidate.norm > self.tolerance);
        }
        Ok((basis, None))
    }

    fn weights_of(
        &self,
        entries: impl Iterator<Item = Complex64>,
        size: f64,
    ) -> Result<Vector<Weight>> {
        let kept = (0..).zip(entries).filter(|(_, x)| x.l1_norm() > NOISE * size || x.is_nan());
        kept.map(|(index, x)| {
            Ok((index, self.automaton.weightset().weight_of(&Number::Complex(x))?))
        })
        .collect()
    }
}

pub(super) fn left_pass(
    automaton: &Automaton,
    tolerance: Option<f64>,

    control: &Control,
) -> Result<Pass> {
    let model = Model::new(automaton, tolerance, control)?;
    let (basis, _) = model.span(false)?;
    if basis.len() == automaton.state_count() {
        return Ok(Pass::unchanged(automaton));
    }
    // What cancelled here must come out as zero: the next pass would take noise for a weight.
    let cancelled = (model.tolerance / 100.0 / NOISE).max(1.0);
    let coordinates = |vector: &Dense, size: f64| {
        control.tick(basis.len() * vector.len())?;
        model.weights_of(basis.iter().map(|unit| along(vector, unit)), size * cancelled)
    };
    let successors = control.map(&basis, |unit| {
        model
            .products(unit)?
            .iter()
            .map(|(label, product, size)| Ok((*label, coordinates(product, *size)?)))
            .collect()
    })?;
    let restriction =
        Restriction { initial: coordinates(&model.initial, norm(&model.initial))?, successors };
    let unscaled = |unit: &Dense| {
        model.weights_of(unit.iter().zip(&model.scales).map(|(x, scale)| x / scale), 0.0)
    };
    let rows = basis.iter().map(unscaled).collect::<Result<_>>()?;
    let mut pass = build(
        automaton,
        SparseMatrix { rows, columns: automaton.state_count() },
        restriction,
        wrapped,
        control,
    )?;
    let mut builder = crate::automaton::Builder::with_graph_of(&pass.automaton, control)?;
    builder.copy_initial(&pass.automaton, 0);
    for (state, weight) in
        model.weights_of(basis.iter().map(|unit| model.output(unit, NOISE * cancelled)), 0.0)?
    {
        builder.add_final(state, &weight)?;
    }
    pass.automaton = builder.finish()?;
    Ok(pass)
}

pub(super) fn nonzero_word(
    automaton: &Automaton,
    tolerance: Option<f64>,
    control: &Control,
) -> Result<Option<Vec<LabelId>>> {
    Ok(Model::new(automaton, tolerance, control)?.span(true)?.1)
}
