"""Polynomials and expansions from their parts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from vcsn import _core
from vcsn._values import wrap

if TYPE_CHECKING:
    import vcsn


def polynomial_of(context: _core.Context, identities: str | None, terms: Iterable[tuple[Any, Any]]) -> vcsn.polynomial:
    """The terms are words if `identities` is `None`, and else expressions."""

    def convert(term: Any) -> Any:
        return term._in(context, identities) if identities else context.word(term, False)

    cores = [(convert(term), _core.Weight.make(context, weight)) for term, weight in terms]
    return wrap(_core.Polynomial.assemble(context, identities, cores))


def expansion_of(
    context: _core.Context, identities: str, constant: vcsn.weight, derivatives: Mapping[str, vcsn.polynomial]
) -> vcsn.expansion:
    cores = [(label, terms._in(context, identities)) for label, terms in derivatives.items()]
    return wrap(_core.Expansion.assemble(context, identities, _core.Weight.make(context, constant), cores))
