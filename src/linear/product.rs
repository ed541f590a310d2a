//! Products of a sparse vector by the matrices of an automaton.

use crate::automaton::{LabelId, StateId, Transition, Typed, Vector, WeightId};
use crate::collections::SparseAccumulator;
use crate::control::Control;
use crate::error::Result;
use crate::fast_path::FastPath;
use crate::weight::Semiring;

/// A sum of sparse vectors over a weightset.
pub struct Accumulator<'w, S: Semiring> {
    ws: &'w S,
    sum: SparseAccumulator<S::Weight>,
}

impl<'w, S: Semiring> Accumulator<'w, S> {
    /// The zero vector of this dimension.
    pub fn new(ws: &'w S, dimension: usize) -> Self {
        Accumulator { ws, sum: SparseAccumulator::new(ws.zero(), dimension) }
    }

    /// Adds `a * b` to the entry at `index`.
    #[inline]
    pub fn add_product(&mut self, index: u32, a: &S::Weight, b: &S::Weight) {
        let entry = self.sum.entry(index, |weight| self.ws.is_zero(weight));
        self.ws.add_product(entry, a, b);
    }

    /// Adds `factor` times a row.
    #[inline]
    pub fn add_row(&mut self, factor: &S::Weight, row: &[(u32, S::Weight)]) {
        for (index, weight) in row {
            self.add_product(*index, factor, weight);
        }
    }

    /// Takes the sum out, and starts again from zero.
    pub fn take(&mut self) -> Vector<S::Weight> {
        let ws = self.ws;
        self.sum.sort();
        self.sum.drain(|entry| (!ws.is_zero(entry)).then(|| std::mem::replace(entry, ws.zero())))
    }
}

/// Up to this many terms, sorting them costs less than scattering them.
const FEW_TERMS: usize = 96;

/// The label and the target of a term, and the places of its coefficient and its weight.
type Term = (LabelId, StateId, u32, WeightId);

/// Not a method, so that all weightsets share one copy.
fn sort_terms(terms: &mut [Term]) {
    terms.sort_by_key(|term| u64::from(term.0.0) << 32 | u64::from(term.1));
}

/// Rows of one matrix, each with the place of its coefficient in the vector being multiplied.
type Rows<'a> = Vec<(usize, &'a [Transition])>;

type Visit<'v, W> = &'v mut dyn FnMut(LabelId, &mut Vector<W>) -> Result<()>;

/// Multiplies vectors by the matrices of an automaton. A label that the vector's states do not
/// use costs nothing.
pub struct Multiplier<'a, S: Semiring> {
    automaton: Typed<'a, S>,
    /// This and the next are as long as the automaton, so they are made when first needed.
    sum: Accumulator<'a, S>,
    rows_by_label: Vec<Rows<'a>>,
    terms: Vec<Term>,
    product: Vector<S::Weight>,
    control: &'a Control,
}

impl<'a, S: Semiring> Multiplier<'a, S> {
    /// It allocates nothing yet.
    pub fn new(automaton: Typed<'a, S>, control: &'a Control) -> Self {
        let sum = Accumulator::new(automaton.ws, 0);
        Multiplier {
            automaton,
            sum,
            rows_by_label: Vec::new(),
            terms: Vec::new(),
            product: Vec::new(),
            control,
        }
    }

    fn make_room(&mut self) {
        if self.sum.sum.dimension() == 0 {
            self.sum = Accumulator::new(self.automaton.ws, self.automaton.state_count());
            self.rows_by_label.resize(self.automaton.labels().len(), Vec::new());
        }
    }

    fn by_sorting(
        &mut self,
        vector: &[(StateId, S::Weight)],
        visit: Visit<S::Weight>,
    ) -> Result<()> {
        let ws = self.automaton.ws;
        self.terms.clear();
        for ((state, factor), place) in vector.iter().zip(0..) {
            let arcs = self.automaton.out(*state);
            ws.check(factor, &self.control.limits)?;
            self.control.tick(4 * arcs.len() * ws.cost(factor))?;
            self.terms.extend(arcs.iter().map(|arc| (arc.label, arc.target, place, arc.weight)));
        }
        if vector.len() > 1 {
            sort_terms(&mut self.terms);
        }
        for terms in self.terms.chunk_by(|a, b| a.0 == b.0) {
            self.product.clear();
            for terms in terms.chunk_by(|a, b| a.1 == b.1) {
                let factors = |term: &(_, _, u32, _)| {
                    (&vector[term.2 as usize].1, self.automaton.weight(term.3))
                };
                let (a, b) = factors(&terms[0]);
                let mut sum = ws.mul(a, b);
                for (a, b) in terms[1..].iter().map(factors) {
                    ws.add_product(&mut sum, a, b);
                }
                if !ws.is_zero(&sum) {
                    self.product.push((terms[0].1, sum));
                }
            }
            if !self.product.is_empty() {
                visit(terms[0].0, &mut self.product)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn add_row(&mut self, factor: &S::Weight, row: &[Transition]) -> Result<()> {
        let ws = self.automaton.ws;
        ws.check(factor, &self.control.limits)?;
        for arc in row {
            self.sum.add_product(arc.target, factor, self.automaton.weight(arc.weight));
        }
        self.control.tick(row.len() * ws.cost(factor))
    }

    /// `vector` times the matrix of `label`.
    pub fn by_label(
        &mut self,
        vector: &[(StateId, S::Weight)],
        label: LabelId,
    ) -> Result<Vector<S::Weight>> {
        self.make_room();
        for (state, factor) in vector {
            self.add_row(factor, self.automaton.automaton.out_by(*state, label))?;
        }
        Ok(self.sum.take())
    }

    /// The non-zero products of `vector` by every label, in the order of labels.
    pub fn by_all(
        &mut self,
        vector: &[(StateId, S::Weight)],
    ) -> Result<Vec<(LabelId, Vector<S::Weight>)>> {
        let mut products = Vec::new();
        self.visit_all(vector, &mut |label, product| {
            products.push((label, std::mem::take(product)));
            Ok(())
        })?;
        Ok(products)
    }

    /// Shows each product of [`Multiplier::by_all`] to `visit`, which may spoil it.
    pub fn visit_all(
        &mut self,
        vector: &[(StateId, S::Weight)],
        visit: Visit<S::Weight>,
    ) -> Result<()> {
        let mut counts = vector.iter().scan(0, |count, (state, _)| {
            *count += self.automaton.out(*state).len();
            Some(*count)
        });
        if counts.all(|count| count <= FEW_TERMS) && self.control.takes(FastPath::FewTerms) {
            return self.by_sorting(vector, visit);
        }
        self.make_room();
        let mut labels = Vec::new();
        for (place, (state, _)) in vector.iter().enumerate() {
            for row in self.automaton.automaton.runs(*state) {
                let rows = &mut self.rows_by_label[row[0].label.index()];
                if rows.is_empty() {
                    labels.push(row[0].label);
                }
                rows.push((place, row));
            }
        }
        labels.sort_unstable();
        for label in labels {
            let mut rows = std::mem::take(&mut self.rows_by_label[label.index()]);
            for (place, row) in rows.drain(..) {
                self.add_row(&vector[place].1, row)?;
            }
            self.rows_by_label[label.index()] = rows;
            let mut product = self.sum.take();
            if !product.is_empty() {
                visit(label, &mut product)?;
            }
        }
        Ok(())
    }
}
