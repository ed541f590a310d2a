//! Automata over the quaternions as automata over Q, with four states for each.
//!
//! The reachable space over H is a space over Q that is closed under i and j, which are two more
//! letters. Its leftmost pivots come in fours, and the first row of each four is a row over H.
//! Cost: that of the modular pass on 4 n states.

use super::pass::{Attempt, LeftPass, Pass};
use super::restrict::Restriction;
use super::{Options, modular};
use crate::automaton::{Automaton, Builder, LabelId, Transition, Vector};
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::label::Letter;
use crate::linear::SparseMatrix;
use crate::linear::modular::Pivots;
use crate::number::{Quaternion, Rational};
use crate::weight::{Rationals, Semiring, Value, Weight, Weightset, add_up_runs};

/// `value` times 1, i, j or k.
fn on_axis(axis: u32, value: &Rational) -> Weight {
    let coordinate = |own| if own == axis as usize { value.clone() } else { Rational::ZERO };
    Quaternion(std::array::from_fn(coordinate)).wrap()
}

/// The non-zero coordinates of the weight of `state`, each with its state over Q.
fn real_entries(state: u32, weight: &Weight) -> impl Iterator<Item = (u32, Weight)> + use<> {
    let entries = (4 * state..).zip(Quaternion::of(weight).0.clone());
    entries.filter(|(_, value)| !value.is_zero()).map(|(state, value)| (state, value.wrap()))
}

/// The vector over H that has these entries over Q.
fn quaternion_vector<'w>(
    ws: &Weightset,
    real: impl Iterator<Item = (u32, &'w Weight)>,
) -> Vector<Weight> {
    let mut entries = Vec::from_iter(
        real.map(|(index, value)| (index / 4, on_axis(index % 4, Rational::of(value)))),
    );
    add_up_runs(ws, &mut entries);
    entries
}

/// The automaton over Q for the coordinate of the series on `axis`. Its labels keep their ids;
/// `with_scalars` adds the two for i and j after them.
pub(super) fn real_form(
    automaton: &Automaton,
    axis: usize,
    with_scalars: bool,
    control: &Control,
) -> Result<Automaton> {
    let ws = automaton.weightset();
    let label_count = automaton.labels().len();
    let mut builder =
        Builder::new(Weightset::new(Rationals), automaton.labelset().clone(), control);
    for index in 0..label_count + 2 {
        // Names of one length sort as their numbers do.
        builder.label(&Letter::symbol(&format!("x{index:010}")).into());
    }
    builder.add_states(4 * automaton.state_count())?;
    for (state, weight) in automaton.initial() {
        for (state, weight) in real_entries(*state, weight) {
            builder.add_initial(state, weight);
        }
    }
    let units = [0, 1, 2, 3].map(|axis| on_axis(axis, &Rational::ONE));
    let scalars = if with_scalars { &units[1..3] } else { &[] };
    for source in 0..builder.state_count() as u32 {
        let state = source / 4;
        let unit = &units[source as usize % 4];
        let mut add = |label, weight: Weight, target| {
            control.tick(ws.cost(&weight))?;
            real_entries(target, &weight)
                .try_for_each(|(target, weight)| builder.add(source, label, weight, target))
        };
        for arc in automaton.out(state) {
            add(arc.label, ws.mul(unit, automaton.weight(arc.weight)), arc.target)?;
        }
        for (scalar, label) in scalars.iter().zip(label_count as u32..) {
            add(LabelId(label), ws.mul(scalar, unit), state)?;
        }
        let final_weight = ws.mul(unit, automaton.final_weight(state));
        builder.add_final(source, &Quaternion::of(&final_weight).0[axis].clone().wrap())?;
    }
    builder.finish()
}

/// `None` if the basis must be the familiar one of the direct pass, or if a prime misplaced a pivot.
pub(super) fn left_pass(request: &LeftPass) -> Result<Option<Attempt>> {
    let LeftPass { automaton, options, control, .. } = *request;
    let ws = automaton.weightset();
    let real_request = LeftPass {
        automaton: &real_form(automaton, 0, true, control)?,
        options: Options { pivots: Pivots::Leftmost, certify: true, ..options },
        ..*request
    };
    let done = |pass| Ok(Some(Attempt::Done(pass)));
    if control.takes(FastPath::FullRankTest) && modular::is_full_rank(&real_request)? {
        return done(Pass::unchanged(automaton));
    }
    if options.pivots == Pivots::Documented {
        return Ok(None);
    }
    let real = match modular::over_rationals(&real_request)? {
        Attempt::Done(pass) => pass,
        Attempt::GaveUp { dimension } => {
            return Ok(Some(Attempt::GaveUp { dimension: dimension / 4 }));
        }
    };
    let vector_of = |real: &[(u32, Weight)]| {
        quaternion_vector(ws, real.iter().map(|(index, value)| (*index, value)))
    };
    let rows = Vec::from_iter(real.basis.rows.iter().step_by(4).map(|row| vector_of(row)));
    if request.is_rank_enough {
        return done(Pass {
            automaton: automaton.clone(),
            basis: SparseMatrix { rows, columns: 0 },
        });
    }
    // Row `4 r + axis` must start with a one in a column `4 c + axis` that no other row uses.
    let pivots = Vec::from_iter(real.basis.rows.iter().map(|row| row[0].0));
    let are_one_state =
        |four: &[u32]| four[0].is_multiple_of(4) && four.iter().copied().eq(four[0]..four[0] + 4);
    if !pivots.chunks(4).all(are_one_state) {
        return Ok(None);
    }
    let reduced = &real.automaton;
    let mut successors = Vec::new();
    for source in reduced.states().step_by(4) {
        control.tick(8 * reduced.out(source).len())?;
        let row = |run: &[Transition]| {
            quaternion_vector(ws, run.iter().map(|arc| (arc.target, reduced.weight(arc.weight))))
        };
        let letters =
            reduced.runs(source).filter(|run| run[0].label.index() < automaton.labels().len());
        successors.push(letters.map(|run| (run[0].label, row(run))).collect());
    }
    done(
        Restriction { initial: vector_of(reduced.initial()), successors }
            .into_pass(automaton, rows, control)?,
    )
}
