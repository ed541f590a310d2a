//! Expansions.

use pyo3::prelude::*;

use super::context::PyContext;
use super::handle::{Handle, compute};
use super::polynomial::PyPolynomial;
use super::weight::PyWeight;
use crate::control::Control;
use crate::error::Result;
use crate::expression::{Algebra, Expansion, Expression, Identities, Operator};
use crate::label::Polynomial;
use crate::text::Style;
use crate::weight::{Semiring, with_weightset};

#[pyclass(frozen, name = "Expansion", module = "vcsn._core")]
pub struct PyExpansion {
    pub handle: Handle,
    pub identities: Identities,
}

impl PyExpansion {
    fn get<S: Semiring>(&self, ws: &S) -> Result<&Expansion<S::Weight>> {
        self.handle.get(ws)
    }

    fn algebra<'a, S: Semiring>(&self, ws: &'a S, control: &'a Control) -> Algebra<'a, S> {
        Algebra { ws, identities: self.identities, control }.for_derivatives()
    }

    fn with<S: Semiring>(
        &self,
        ws: &S,
        expansion: Expansion<S::Weight>,
        control: &Control,
    ) -> Result<Self> {
        let weights = expansion.derivatives.values().flat_map(|terms| terms.0.values());
        weights
            .chain([&expansion.constant])
            .try_for_each(|weight| ws.check(weight, &control.limits))?;
        Ok(PyExpansion {
            handle: Handle::new(self.handle.context.clone(), expansion),
            identities: self.identities,
        })
    }
}

#[pymethods]
impl PyExpansion {
    /// The expansion with this constant and these polynomials, all in `context`.
    #[staticmethod]
    fn assemble(
        context: &PyContext,
        identities: &str,
        constant: &PyWeight,
        derivatives: Vec<(String, PyRef<'_, PyPolynomial>)>,
    ) -> PyResult<Self> {
        let (identities, mut labelset) =
            (Identities::from_name(identities)?, context.0.labelset.clone());
        with_weightset!(&context.0.weightset, ws => {
            let mut expansion = Expansion::of_constant(constant.get(ws)?.to_owned());
            for (label, terms) in derivatives {
                expansion.derivatives.insert(labelset.parse_label(&label)?, terms.handle.get::<_, Polynomial<_, _>>(ws)?.clone());
            }
            Ok(PyExpansion { handle: Handle::new(context.0.clone(), expansion), identities })
        })
    }

    fn context(&self) -> PyContext {
        PyContext(self.handle.context.clone())
    }

    fn identities(&self) -> &'static str {
        self.identities.name()
    }

    /// The constant term, and the polynomial after each label.
    fn parts(&self, py: Python<'_>) -> PyResult<(PyWeight, Vec<(String, PyPolynomial)>)> {
        let context = &self.handle.context;
        compute!(py, self, |ws, x, _control| {
            let derivatives = x.derivatives.iter().map(|(label, terms)| {
                (
                    context.labelset.label_key(label),
                    PyPolynomial::of(context, Some(self.identities), terms.clone()),
                )
            });
            Ok((PyWeight::of(context, x.constant.to_owned()), derivatives.collect()))
        })
    }

    fn print(&self, py: Python<'_>, style: &str) -> PyResult<String> {
        compute!(py, self, |ws, x, control| x.print(
            &self.algebra(ws, control),
            &self.handle.context.labelset,
            Style::from_name(style)?
        ))
    }

    fn equals(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        compute!(py, self, |ws, x, _control| Ok(x == other.get(ws)?))
    }

    fn add(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        compute!(py, self, |ws, x, control| {
            let mut sum = x.clone();
            sum.add_scaled(ws, &ws.one(), other.get(ws)?);
            self.with(ws, sum, control)
        })
    }

    fn conjunction(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        compute!(py, self, |ws, x, control| {
            // A conjunction does not look at the expressions themselves.
            let unused = Expression::zero();
            self.with(
                ws,
                self.algebra(ws, control).synchronize(
                    Operator::Conjunction,
                    (&unused, x),
                    (&unused, other.get(ws)?),
                )?,
                control,
            )
        })
    }

    fn complement(&self, py: Python<'_>) -> PyResult<Self> {
        compute!(py, self, |ws, x, control| self.with(
            ws,
            self.algebra(ws, control).complement_expansion(x, &self.handle.context.labelset)?,
            control
        ))
    }

    fn scale(&self, py: Python<'_>, weight: &PyWeight, on_left: bool) -> PyResult<Self> {
        compute!(py, self, |ws, x, control| {
            let mut scaled = Expansion::of_constant(ws.zero());
            if on_left {
                scaled.add_scaled(ws, weight.get(ws)?, x);
            } else {
                scaled = self.algebra(ws, control).right_weight_expansion(x, weight.get(ws)?)?;
            }
            self.with(ws, scaled, control)
        })
    }
}
