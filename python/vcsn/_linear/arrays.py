"""Weights in numpy arrays."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, SupportsIndex

import numpy as np

from vcsn import _core
from vcsn._config import check
from vcsn._errors import Error, InternalError, WeightOverflowError
from vcsn._html import html_row, html_table
from vcsn._values import public, wrap, wraps

Array = np.ndarray[Any, np.dtype[Any]]
# The index of each weight, and the distinct weights.
Weights = tuple[Array, list[Any]]

_NATIVE_TYPES = {
    "booleans": bool,
    "doubles": float,
    "complex doubles": complex,
    "integers": object,
    "fractions": object,
}
_MOST_SHOWN = 32


class Model(NamedTuple):
    """A linear representation in doubles, whose letters are known by their places."""

    initial: Array
    matrices: list[Array]
    final: Array


# Names, or what lists them when they are first asked for.
_Names = Sequence[Any] | Callable[[], Sequence[Any]]


class _Listed:
    """An attribute that holds names."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, matrix: labelled_matrix, names: _Names) -> None:
        vars(matrix)[self._name] = names

    def __get__(self, matrix: labelled_matrix | None, owner: type) -> Sequence[Any]:
        # Slices and products have no names.
        names: _Names = () if matrix is None else vars(matrix).get(self._name, ())
        if callable(names):
            names = vars(matrix)[self._name] = names()
        return names


class labelled_matrix(np.ndarray[Any, np.dtype[Any]]):
    r"""A numpy array with the names of its `rows` and `columns`: words, or states.

    >>> h = vcsn.Z.expression("a*").standard().hankel_matrix(1)
    >>> h.rows, h.shape
    ([\e, a], (2, 2))
    """

    rows = _Listed()
    columns = _Listed()

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        # Before version 2, numpy does not say when it wants a scalar.
        return array[()] if return_scalar or array.ndim == 0 else np.asarray(array)

    def __reduce__(self) -> tuple[Any, ...]:
        return labelled, (np.asarray(self), self.rows, self.columns)

    def __reduce_ex__(self, protocol: SupportsIndex, /) -> tuple[Any, ...]:
        return self.__reduce__()

    def _repr_html_(self) -> str | None:
        if self.shape != (len(self.rows), len(self.columns)) or max(self.shape) > _MOST_SHOWN:
            return None

        def name(value: Any) -> object:
            return value.format("utf8") if wraps(value, _core.Word) else value

        cells = (self.astype(int) if self.dtype == bool else self).tolist()
        body = (html_row([name(row)], entries) for row, entries in zip(self.rows, cells, strict=True))
        return html_table([html_row(["", *map(name, self.columns)], []), *body])


def labelled(array: Array, rows: _Names, columns: _Names) -> labelled_matrix:
    """Stored pickles name this function."""
    matrix = array.view(labelled_matrix)
    matrix.rows, matrix.columns = rows, columns
    return matrix


def check_entries(count: int) -> None:
    # The limit counts entries of 4 bytes; those of numpy take twice that.
    check("matrix_entries", 2 * count)


def take(values: Sequence[Any], indices: Array) -> Array:
    """`values[indices]` as Python objects."""
    wrapped = map(public, values)
    return np.fromiter(wrapped, dtype=object, count=len(values))[indices]


def zero_of(context: _core.Context) -> Any:
    return wrap(_core.Weight.zero(context)).value()


def typed(context: _core.Context, values: Sequence[Any], dtype: Any = None) -> Array:
    """The weights as an array of `dtype`; by default of a type whose arithmetic is theirs."""
    if dtype is None:
        facts = context.facts()
        # Only there are numpy's own sum and product those of the weightset.
        if not (facts.is_boolean or facts.is_numeric):
            return take([_core.Weight.make(context, value) for value in values], np.arange(len(values)))
        dtype = _NATIVE_TYPES[facts.numbers]
        if dtype in (float, complex):
            return np.array(values, dtype)
    try:
        kind = np.dtype(dtype)
    except (TypeError, ValueError) as error:
        raise Error(f"invalid dtype: {error}") from None
    objects = take(values, np.arange(len(values)))
    if kind.kind == "O":
        return objects
    return np.array([_cast(value, kind) for value in objects], dtype=kind)


def _cast(value: Any, kind: np.dtype[Any]) -> Any:
    """Floats may round, but nothing may overflow, vanish or lose its fraction."""
    try:
        with np.errstate(all="ignore"):
            if kind.kind in "biu":
                cast = kind.type(int(value))
                if int(cast) == value:
                    return cast
            elif kind.kind in "fc":
                cast = kind.type(complex(value) if kind.kind == "c" else float(value))
                if cast == value or (np.isfinite(cast) and cast != 0):
                    return cast
    except InternalError:
        raise
    except (OverflowError, TypeError, Error):
        pass
    shown = str(value) if not hasattr(value, "numerator") or abs(value.numerator).bit_length() < 200 else "of that size"
    raise WeightOverflowError(
        f"a weight {shown} would overflow or be lost in {kind}: leave dtype out for exact weights"
    )


def dense(
    context: _core.Context, shape: tuple[int, ...], places: tuple[Array, ...], weights: Weights, dtype: Any = None
) -> Array:
    """The array with `weights` at `places`, and the weightset's zero elsewhere."""
    check_entries(math.prod(shape))
    indices, values = weights
    table = typed(context, [*values, zero_of(context)], dtype)
    array = np.empty(shape, table.dtype)
    array.fill(table[-1])
    array[places] = table[indices]
    return array
