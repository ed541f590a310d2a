"""Linear representations."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from vcsn import _core
from vcsn._errors import Error, InternalError, MissingStructureError
from vcsn._linear.arrays import Array, check_entries, dense, typed, zero_of

if TYPE_CHECKING:
    import vcsn

_MOST_STATES_SHOWN = 16
_MOST_LETTERS_SHOWN = 12


class linear_representation:
    """`initial`, `matrices` by letter, and `final`, with their `context`. It unpacks as the three.

    Over `z` and `q` the arrays hold `int` and `Fraction`; over `b`, `r` and `c`, numpy's own
    types; elsewhere `vcsn.weight`s, whose `+` and `*` make `@` the right product.

    >>> a = vcsn.Z.expression("ab").standard()
    >>> a.context().from_matrices(*a.linear_representation()) == a
    True
    """

    def __init__(self, context: vcsn.context, initial: Array, matrices: dict[str, Any], final: Array) -> None:
        self.context, self.initial, self.matrices, self.final = context, initial, matrices, final

    def __iter__(self) -> Iterator[Any]:
        return iter((self.initial, self.matrices, self.final))

    def __repr__(self) -> str:
        return f"<vcsn.linear_representation: dimension {len(self.initial)}, {len(self.matrices)} letters>"

    def _repr_latex_(self) -> str | None:
        return equations(
            self.context, ("I", self.initial[None, :]), ("\\mu({})", self.matrices), ("T", self.final[:, None])
        )


def equations(
    context: vcsn.context, first: tuple[str, Array], family: tuple[str, dict[str, Any]], last: tuple[str, Array]
) -> str | None:
    """Two named vectors around the matrices of the letters, in LaTeX; `None` if too large."""
    pattern, matrices = family
    if first[1].size > _MOST_STATES_SHOWN or len(matrices) > _MOST_LETTERS_SHOWN:
        return None

    def entry(value: Any) -> str:
        try:
            return context.weight(value).format("latex")
        except InternalError:
            raise
        except Error:
            return f"{value:.6g}"

    def equation(name: str, matrix: Any) -> str:
        rows = (matrix.toarray() if hasattr(matrix, "toarray") else matrix).tolist()
        return (
            name + " = \\begin{pmatrix}" + " \\\\ ".join(" & ".join(map(entry, row)) for row in rows) + "\\end{pmatrix}"
        )

    named = [
        (pattern.replace("{}", context.label(letter).format("latex")), matrix) for letter, matrix in matrices.items()
    ]
    # A line may break between two formulas, and never inside braces.
    return " ".join(f"${{{equation(*pair)}}} \\quad$" for pair in [first, *named, last])


def represent(automaton: vcsn.automaton, dtype: Any, sparse: bool) -> linear_representation:
    if not automaton.is_realtime():
        raise MissingStructureError(
            "a linear representation needs labels that are letters: call proper() or realtime() first"
        )
    core, size = automaton._core, automaton.state_number()
    context = core.context()
    check_entries(context.letter_count() * (size + 1 if sparse else size * size))
    ends = [_core.initial_weights(core), _core.final_weights(core)]
    facts = context.facts()
    if facts.is_numeric and not facts.is_exact_ring and dtype is None and not sparse:
        initial, final = (dense(context, (size,), (states,), weights) for states, weights in ends)
        return linear_representation(automaton.context(), initial, _matrices_of_doubles(core, initial.dtype), final)
    (sources, labels, targets), keys, (indices, values) = _core.transitions(core)
    if sparse and dtype is None:
        dtype = _machine_type(context, [*values, *ends[0][1][1], *ends[1][1][1]])
    table = typed(context, [*values, zero_of(context)], dtype)
    order = np.argsort(labels, kind="stable")
    groups = dict(zip(keys, np.split(order, np.searchsorted(labels[order], np.arange(1, len(keys)))), strict=False))
    matrices = {}
    for letter in context.letters():
        chosen = groups.get(letter, order[:0])
        entries, places = table[indices[chosen]], (sources[chosen], targets[chosen])
        if sparse:
            matrices[letter] = _sparse(entries, places, size, table[-1])
        else:
            matrices[letter] = np.empty((size, size), table.dtype)
            matrices[letter].fill(table[-1])
            matrices[letter][places] = entries
    initial, final = (dense(context, (size,), (states,), weights, dtype) for states, weights in ends)
    return linear_representation(automaton.context(), initial, matrices, final)


def _matrices_of_doubles(core: _core.Automaton, dtype: Any) -> dict[str, Array]:
    """Doubles are many and seldom equal, so they come as one array, and not as Python's numbers."""
    entries, keys = _core.matrices_of_doubles(core)
    size = core.size()[0]
    used = dict(zip(keys, entries.view(dtype).reshape(len(keys), size, size), strict=True))
    letters = core.context().letters()
    return {letter: used[letter] if letter in used else np.zeros((size, size), dtype) for letter in letters}


def _machine_type(context: _core.Context, values: list[Any]) -> Any:
    """scipy has no arrays of Python objects."""
    facts = context.facts()
    if facts.numbers == "fractions" and any(value.denominator != 1 for value in values):
        return float
    machine_types = {"booleans": bool, "doubles": float, "complex doubles": complex}
    return machine_types.get(facts.numbers, np.int64 if zero_of(context) == 0 else float)


def _sparse(entries: Array, places: tuple[Array, Array], size: int, zero: Any) -> Any:
    try:
        from scipy.sparse import csr_array
    except ImportError:
        raise Error("sparse=True needs scipy: pip install scipy") from None
    if entries.dtype == object or zero != 0:
        raise Error("scipy's sparse arrays hold machine numbers, with 0 for the missing ones: leave sparse out")
    return csr_array((entries, places), shape=(size, size))
