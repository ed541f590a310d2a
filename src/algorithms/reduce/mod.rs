//! Reduction: an equivalent automaton with the fewest states, by linear algebra.
//!
//! A left pass restricts an automaton to the span of its reachable vectors; a right pass is a
//! left pass on the transpose. One of each gives the least size (Schützenberger).

mod balance;
mod direct;
mod direct_integer;
mod floating;
mod modular;
mod rescue;
mod restrict;
mod witness;

pub use witness::{is_zero, nonzero_word};

use super::Certified;
use crate::automaton::{Automaton, Names};
use crate::control::Control;
use crate::error::{Error, Result, choose};
use crate::invalid;
use crate::linear::modular::kernel::Kernel;
use crate::linear::{Conjugacy, SparseMatrix};
use crate::number::{Integer, Modulus, Rational};
use crate::weight::{Addition, DivisionRing, Ring, Semiring, Structure};

/// Up to this size, the direct path gives the familiar results of Vcsn's manual; beyond, its
/// intermediate numbers grow too fast.
const DIRECT_STATES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    pub fn sequence(direction: &str) -> Result<&'static [Side]> {
        use Side::{Left, Right};
        choose(
            "direction",
            direction,
            &[("right_left", &[Right, Left][..]), ("left_right", &[Left, Right])],
        )
    }
}

/// How exact weights are eliminated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Path {
    #[default]
    Auto,
    Direct,
    Modular,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub path: Path,
    pub kernel: Kernel,
    /// For floating-point weights; `None` for the default.
    pub tolerance: Option<f64>,
}

/// The result of a left pass, conjugate to its input by `basis`.
struct Pass<S: Semiring> {
    automaton: Automaton<S>,
    basis: SparseMatrix<S::Weight>,
}

impl<S: Semiring> Pass<S> {
    /// The pass that finds every vector reachable.
    fn unchanged(automaton: &Automaton<S>) -> Self {
        let basis = SparseMatrix::identity(automaton.state_count(), &automaton.weightset().one());
        Pass { automaton: automaton.clone().with_names(Names::Numbers), basis }
    }
}

/// Runs the passes in order, and returns the result with one conjugacy for each.
pub fn reduce<S: Semiring>(
    automaton: &Automaton<S>,
    sides: &[Side],
    options: Options,
    control: &Control,
) -> Result<Certified<S>> {
    automaton.require_free_labelset("reduce")?;
    let reduced = run_passes(automaton, sides, options, control)?;
    if S::ADDITION != Addition::Rounded {
        return Ok(reduced);
    }
    Ok(rescue::rescue(automaton, reduced.0.state_count(), sides, options, control)?
        .unwrap_or(reduced))
}

fn run_passes<S: Semiring>(
    automaton: &Automaton<S>,
    sides: &[Side],
    options: Options,
    control: &Control,
) -> Result<Certified<S>> {
    let (mut current, mut steps) = (automaton.clone(), Vec::new());
    for &side in sides {
        let (result, step) = match side {
            Side::Left => {
                control.stage("reduce, left pass", "basis vectors");
                let Pass { automaton, basis } = left_pass(&current, options, control)?;
                (automaton.clone(), Conjugacy { source: automaton, target: current, matrix: basis })
            }
            Side::Right => {
                control.stage("reduce, right pass", "basis vectors");
                let Pass { automaton, basis } =
                    left_pass(&current.transpose(control)?, options, control)?;
                let result = automaton.transpose(control)?;
                (
                    result.clone(),
                    Conjugacy { source: current, target: result, matrix: basis.transposed() },
                )
            }
        };
        current = result;
        steps.push(step);
    }
    Ok((current, steps))
}

/// The number of states of the reduced automaton, whose last pass is proved but not built.
pub fn rank<S: Semiring>(
    automaton: &Automaton<S>,
    options: Options,
    control: &Control,
) -> Result<usize> {
    if S::ADDITION == Addition::Rounded {
        return Ok(reduce(automaton, &[Side::Right, Side::Left], options, control)?
            .0
            .state_count());
    }
    let (observable, _) = reduce(automaton, &[Side::Right], options, control)?;
    control.stage("rank", "basis vectors");
    let pass = LeftPass { automaton: &observable, options, build: false, control };
    Ok(automaton.weightset().structure(pass)?.basis.rows.len())
}

fn left_pass<S: Semiring>(
    automaton: &Automaton<S>,
    options: Options,
    control: &Control,
) -> Result<Pass<S>> {
    automaton.weightset().structure(LeftPass { automaton, options, build: true, control })
}

fn missing_structure<S: Semiring>(ws: &S, operation: &str) -> Error {
    invalid!(
        "{operation} needs a division ring (a field such as q) or z, and {} has no subtraction; \
         minimize() works on every semiring",
        ws.name()
    )
}

#[derive(Clone, Copy)]
struct LeftPass<'a, S: Semiring> {
    automaton: &'a Automaton<S>,
    options: Options,
    /// When false, only the number of rows of the basis is wanted.
    build: bool,
    control: &'a Control,
}

impl<S: Semiring> LeftPass<'_, S> {
    fn is_direct(&self) -> bool {
        let ws = self.automaton.weightset();
        match self.options.path {
            Path::Auto => {
                self.automaton.state_count() <= DIRECT_STATES
                    && self.automaton.weights().all(|w| ws.bits(w) <= 256)
            }
            path => path == Path::Direct,
        }
    }
}

impl<S: Semiring> Structure<S> for LeftPass<'_, S> {
    type Output = Result<Pass<S>>;

    fn semiring(self) -> Self::Output {
        Err(missing_structure(self.automaton.weightset(), "reduce"))
    }

    fn division_ring(self) -> Self::Output
    where
        S: DivisionRing,
    {
        direct::left_pass(self.automaton, self.control)
    }

    fn integers(self) -> Self::Output
    where
        S: Ring<Weight = Integer>,
    {
        if self.is_direct() {
            let widest = |automaton: &Automaton<S>| {
                automaton.weights().map(Integer::bits).max().unwrap_or(0)
            };
            let pass = direct_integer::left_pass(self.automaton, self.control)?;
            // Bezout steps can make weights huge where saturation keeps them small.
            if self.options.path == Path::Direct
                || widest(&pass.automaton) <= widest(self.automaton) + 16
            {
                return Ok(pass);
            }
        }
        modular::over_integers(&self)
    }

    fn rationals(self) -> Self::Output
    where
        S: DivisionRing<Weight = Rational>,
    {
        if self.is_direct() { self.division_ring() } else { modular::over_rationals(&self) }
    }

    fn prime_field(self, modulus: Modulus) -> Self::Output
    where
        S: DivisionRing<Weight = u64>,
    {
        if self.is_direct() {
            self.division_ring()
        } else {
            modular::over_prime_field(&self, modulus)
        }
    }

    fn floating(self) -> Self::Output {
        floating::left_pass(self.automaton, self.options.tolerance, self.control)
    }
}
