//! Automata over the quaternions as automata over Q, with four states for each.
//!
//! The reachable space over H is a space over Q that is closed under i and j, which are two more
//! letters. Its leftmost pivots come in fours, and the first row of each four is a row over H.

use super::pass::{Attempt, LeftPass, Pass};
use super::{Options, modular};
use crate::automaton::{Automaton, Builder, LabelId, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::label::Letter;
use crate::linear::SparseMatrix;
use crate::linear::modular::Pivots;
use crate::number::{Quaternion, Rational};
use crate::weight::{Quaternions, Rationals, Semiring, Value, Weight, Weightset};

pub(super) fn are_weights_of(automaton: &Automaton) -> bool {
    automaton.weightset().downcast::<Quaternions>().is_some()
}

fn on_axis(axis: u32, value: &Rational) -> Weight {
    Quaternion(std::array::from_fn(|own| {
        if own == axis as usize { value.clone() } else { Rational::ZERO }
    }))
    .wrap()
}

/// The non-zero coordinates of the weight of `state`, each with its state over Q.
fn spread(state: u32, weight: &Weight) -> impl Iterator<Item = (u32, Weight)> + use<> {
    let coordinates = Quaternion::of(weight).0.clone();
    (4 * state..)
        .zip(coordinates)
        .filter(|(_, value)| !value.is_zero())
        .map(|(state, value)| (state, value.wrap()))
}

/// The automaton over Q for the coordinate of the series on `axis`. Its labels keep their ids;
/// `with_scalars` adds the two for i and j after them.
pub(super) fn real_form(
    automaton: &Automaton,
    axis: usize,
    with_scalars: bool,
    control: &Control,
) -> Result<Automaton> {
    let (ws, count) = (automaton.weightset(), automaton.labels().len());
    let mut builder =
        Builder::new(Weightset::new(Rationals), automaton.labelset().clone(), control);
    (0..count + 2)
        .for_each(|index| _ = builder.label(&Letter::symbol(&format!("x{index:010}")).into()));
    builder.add_states(4 * automaton.state_count())?;
    automaton
        .initial()
        .iter()
        .flat_map(|(state, weight)| spread(*state, weight))
        .for_each(|(state, weight)| builder.add_initial(state, weight));
    let units = [0, 1, 2, 3].map(|axis| on_axis(axis, &Rational::ONE));
    for source in 0..builder.state_count() as u32 {
        let (state, unit) = (source / 4, &units[source as usize % 4]);
        let scalars = (1..3)
            .filter(|_| with_scalars)
            .map(|axis| (LabelId((count + axis - 1) as u32), ws.mul(&units[axis], unit), state));
        let steps = automaton
            .out(state)
            .iter()
            .map(|arc| (arc.label, ws.mul(unit, automaton.weight(arc.weight)), arc.target));
        for (label, weight, target) in steps.chain(scalars) {
            control.tick(ws.cost(&weight))?;
            spread(target, &weight)
                .try_for_each(|(target, weight)| builder.add(source, label, weight, target))?;
        }
        builder.add_final(
            source,
            &Quaternion::of(&ws.mul(unit, automaton.final_weight(state))).0[axis].clone().wrap(),
        )?;
    }
    builder.finish()
}

/// The vector over H that has these coordinates.
fn gathered<'w>(ws: &Weightset, vector: impl Iterator<Item = (u32, &'w Weight)>) -> Vector<Weight> {
    let mut entries = Vec::from_iter(
        vector.map(|(index, value)| (index / 4, on_axis(index % 4, Rational::of(value)))),
    );
    entries.dedup_by(|next, kept| {
        next.0 == kept.0 && {
            ws.add_to(&mut kept.1, &next.1);
            true
        }
    });
    entries
}

/// `None` if the basis must be the familiar one of the direct pass, or if a prime misplaced a pivot.
pub(super) fn left_pass(pass: &LeftPass) -> Result<Option<Attempt>> {
    let LeftPass { automaton, options, control, .. } = *pass;
    let (ws, real) = (automaton.weightset(), real_form(automaton, 0, true, control)?);
    let inner = LeftPass {
        automaton: &real,
        options: Options { pivots: Pivots::Leftmost, certify: true, ..options },
        ..*pass
    };
    if modular::is_full_rank(&inner)? {
        return Ok(Some(Ok(Pass::unchanged(automaton))));
    } else if options.pivots == Pivots::Familiar {
        return Ok(None);
    }
    let Pass { automaton: reduced, basis } = match modular::over_rationals(&inner)? {
        Ok(found) => found,
        Err(dimension) => return Ok(Some(Err(dimension / 4))),
    };
    let rows = basis
        .rows
        .iter()
        .step_by(4)
        .map(|row| gathered(ws, row.iter().map(|(index, value)| (*index, value))));
    let matrix = SparseMatrix { rows: rows.collect(), columns: automaton.state_count() };
    if !pass.build {
        return Ok(Some(Ok(Pass { automaton: automaton.clone(), basis: matrix })));
    }
    // Row `4 r + axis` must start with a one in a column `4 c + axis` that no other row uses.
    let pivots = Vec::from_iter(basis.rows.iter().map(|row| row[0].0));
    if !pivots
        .chunks(4)
        .all(|four| four[0] % 4 == 0 && four.iter().copied().eq(four[0]..four[0] + 4))
    {
        return Ok(None);
    }
    let mut builder = Builder::with_labels_of(ws.clone(), automaton, control);
    builder.add_states(matrix.rows.len())?;
    let initial = gathered(ws, reduced.initial().iter().map(|(state, weight)| (*state, weight)));
    initial.into_iter().for_each(|(state, weight)| builder.add_initial(state, weight));
    for (row, source) in matrix.rows.iter().zip(0..) {
        control.tick(row.iter().map(|entry| ws.cost(&entry.1)).sum())?;
        builder.add_final(source, &automaton.output(row))?;
        for run in
            reduced.runs(4 * source).filter(|run| run[0].label.index() < automaton.labels().len())
        {
            for (target, weight) in
                gathered(ws, run.iter().map(|arc| (arc.target, reduced.weight(arc.weight))))
            {
                builder.add(source, run[0].label, weight, target)?;
            }
        }
    }
    Ok(Some(Ok(Pass { automaton: builder.finish()?, basis: matrix })))
}
