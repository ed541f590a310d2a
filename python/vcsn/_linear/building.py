"""Automata from matrices, tuples and numpy columns."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping, Sequence
from numbers import Integral
from operator import itemgetter
from typing import Any

import numpy as np

from vcsn import _core
from vcsn._config import check
from vcsn._errors import ArgumentError, Error, listed, natural, warn
from vcsn._linear.arrays import Array, zero_of


def _factorize(what: str, column: Any) -> tuple[Array, list[Any]]:
    """The index of each item among the distinct ones, and those."""
    if isinstance(column, np.ndarray) and column.dtype != object:
        if column.ndim == 1:
            distinct, indices = np.unique(column, return_inverse=True)
            return indices.astype(np.uint32), distinct.tolist()
        column = list(map(tuple, column.tolist()))
    try:
        numbers = {item: number for number, item in enumerate(dict.fromkeys(column))}
    except TypeError as error:
        raise ArgumentError(f"invalid {what}: {error}") from None
    return np.fromiter(map(numbers.__getitem__, column), np.uint32, len(column)), list(numbers)


def _as_integers_if_whole(column: Array) -> Array:
    """A table of numbers has one type, so beside real weights its states and letters are floats too."""
    if column.dtype.kind != "f":
        return column
    is_whole = (np.abs(column) <= 2.0**53) & (column == np.floor(column))
    return column.astype(np.int64) if is_whole.all() else column


def _states(what: str, column: Any) -> Array:
    states = np.asarray(column) if isinstance(column, np.ndarray) or all(type(item) is int for item in column) else None
    if states is None or states.dtype.kind not in "iu":
        states = np.array([natural(what, state) for state in column], dtype=np.int64)
    if states.ndim != 1 or (states < 0).any():
        raise Error(f"{what} must be a number from 0")
    check("states", int(states.max(initial=-1 if states.dtype.kind == "i" else 0)) + 1)
    return states.astype(np.uint32)


def _build(
    context: _core.Context, columns: Sequence[Any], ends: Sequence[tuple[Any, Any]], states: int | None
) -> _core.Automaton:
    """`columns`: sources, factorized labels and whether they are literal, weights, targets. `ends`: states, weights."""
    sources, (label_indices, labels, are_keys), weights, targets = columns
    numbers = [_states("a state", column) for column in (sources, targets, ends[0][0], ends[1][0])]
    needed = max((int(column.max()) + 1 for column in numbers if len(column)), default=0)
    weight_indices, values = _factorize("weight", weights)
    weighted_ends = []
    for end_states, (_, end_weights) in zip(numbers[2:], ends, strict=True):
        indices, more = _factorize("weight", end_weights)
        weighted_ends.append(list(zip(end_states.tolist(), (indices + len(values)).tolist(), strict=True)))
        values += more
    arrays = [
        column.astype(np.uint32, copy=False).tobytes()
        for column in (numbers[0], label_indices, weight_indices, numbers[1])
    ]
    count = needed if states is None else natural("states", states)
    return _core.from_columns(context, count, arrays, weighted_ends, (labels, are_keys), values)


def _require_unmasked(array: Any) -> None:
    if hasattr(array, "mask") and np.ma.isMaskedArray(array) and np.any(array.mask):
        raise Error("some entries of this array are masked: fill them, or leave them out")


def _columns(transitions: Any) -> list[Any]:
    _require_unmasked(transitions)
    if isinstance(transitions, np.ndarray) and transitions.dtype.names:
        columns = [transitions[name] for name in transitions.dtype.names]
    elif isinstance(transitions, np.ndarray) and transitions.ndim == 2:
        columns = list(transitions.T)
    else:
        rows = listed("the transitions", transitions)
        if (
            isinstance(transitions, tuple | list)
            and len(rows) in (3, 4)
            and all(isinstance(row, np.ndarray) for row in rows)
        ):
            columns = rows
            if len(rows[0]) in (3, 4) and len({row.dtype for row in rows}) == 1 and isinstance(transitions, list):
                warn(
                    "these arrays are read as columns, and could be rows: put columns in a tuple, or rows in one array"
                )
        else:
            return _transposed(rows)
    if len(columns) not in (3, 4) or len({len(column) for column in columns}) > 1:
        raise Error(f"expected 3 or 4 columns of one length, not lengths {[len(column) for column in columns]}")
    for index in (0, 1, -1):
        columns[index] = _as_integers_if_whole(columns[index])
    return columns if len(columns) == 4 else [*columns[:2], [None] * len(columns[0]), columns[2]]


def _transposed(rows: list[Any]) -> list[Any]:
    try:
        is_regular = set(map(len, rows)) <= {4}
    except TypeError:
        is_regular = False
    if not is_regular:
        for number, row in enumerate(rows):
            if not hasattr(row, "__len__") or len(row) not in (3, 4):
                raise Error(f"transition {number}: expected (source, label, weight, target) or (source, label, target)")
        rows = [row if len(row) == 4 else (row[0], row[1], None, row[2]) for row in rows]
    return [list(map(itemgetter(index), rows)) for index in range(4)]


def _ends(what: str, ends: Any) -> tuple[Any, Any]:
    if isinstance(ends, Mapping):
        return list(ends), list(ends.values())
    states = [ends] if isinstance(ends, Integral) else listed(what, ends)
    return states, [None] * len(states)


def from_transitions(
    context: _core.Context, transitions: Any, initial: Any, final: Any, states: int | None, are_keys: bool = False
) -> _core.Automaton:
    sources, labels, weights, targets = _columns(transitions)
    columns = (sources, (*_factorize("label", labels), are_keys), weights, targets)
    return _build(context, columns, [_ends("initial", initial), _ends("final", final)], states)


def _array(value: Any) -> Any:
    """Lists, and the matrices of other libraries, keep their own numbers, which numpy would round."""
    _require_unmasked(value)
    if hasattr(value, "tocoo"):
        return value
    try:
        if isinstance(value, np.ndarray):
            return np.asarray(value)
        return np.asarray(value.tolist() if hasattr(value, "tolist") else value, dtype=object)
    except ValueError:
        raise Error("the rows of a matrix must have one length") from None


def _entries(context: _core.Context, array: Any) -> tuple[tuple[Array, ...], Array]:
    """The places and the values of the entries that may not be zero."""
    if hasattr(array, "tocoo"):
        # To scipy, entries at one place add up as numbers, whatever the weightset.
        stored = array.tocsr().tocoo() if getattr(array, "ndim", 2) == 2 else array.tocoo()
        return (stored.row, stored.col), stored.data
    # numpy would take the zero of tuples or of polynomials for an array.
    holds_numbers = array.dtype.kind in "biufcO" and context.facts().numbers not in ("compound", "quaternions")
    may_count = np.ones(array.shape, bool)
    # The numbers of other libraries may refuse to be compared with Python's.
    with contextlib.suppress(AttributeError, TypeError):
        may_count = np.asarray(array != zero_of(context)) if holds_numbers else may_count
    places = np.nonzero(may_count)
    return places, array[places]


def _vector(name: str, value: Any) -> Array:
    vector = _array(value.toarray() if hasattr(value, "toarray") else value)
    if vector.ndim == 0 or sum(size != 1 for size in vector.shape) > 1:
        raise Error(f"{name} must be a vector, but has the shape {vector.shape}")
    return np.asarray(vector).reshape(-1)


def from_matrices(context: _core.Context, initial: Any, matrices: Mapping[Any, Any], final: Any) -> _core.Automaton:
    if not isinstance(matrices, Mapping):
        raise ArgumentError(f"matrices must map letters to matrices, not be a {type(matrices).__name__}")
    vectors = [_vector("initial", initial), _vector("final", final)]
    size = len(vectors[0])
    if len(vectors[1]) != size:
        raise Error(f"final has the shape {vectors[1].shape}, but initial has the shape {vectors[0].shape}")
    parts = [[np.empty(0, np.uint32)] for _ in range(3)]
    weights = []
    for number, (letter, value) in enumerate(matrices.items()):
        matrix = _array(value)
        if size == 0 and not matrix.size:
            continue
        if matrix.shape != (size, size):
            raise Error(f"the matrix of {letter!r} has the shape {matrix.shape}, but {size} states need {(size, size)}")
        (rows, columns), values = _entries(context, matrix)
        for part, column in zip(parts, (rows, np.full(len(rows), number, np.uint32), columns), strict=True):
            part.append(column)
        weights.append(values)
    if len({values.dtype for values in weights}) > 1:
        weights = [values.astype(object) for values in weights]
    sources, labels, targets = map(np.concatenate, parts)
    ends = [(places[0], values) for places, values in (_entries(context, vector) for vector in vectors)]
    return _build(
        context,
        (sources, (labels, list(matrices), True), np.concatenate(weights or [np.empty(0)]), targets),
        ends,
        size,
    )


def core_matrix(context: _core.Context, matrix: Any, shape: tuple[int, int]) -> _core.Matrix:
    """A matrix for the core, from an array or from a dict of entries by row and column."""
    if isinstance(matrix, Mapping):
        places = sorted(matrix)
        return _core.Matrix.make(context, shape, places, [matrix[place] for place in places])
    array = _array(matrix)
    if 0 in shape and not array.size:
        return _core.Matrix.make(context, shape, [], [])
    if array.shape != shape:
        raise Error(f"the matrix has the shape {array.shape}, but the two automata need {shape}")
    (rows, columns), values = _entries(context, array)
    return _core.Matrix.make(context, shape, list(zip(rows.tolist(), columns.tolist(), strict=True)), values.tolist())
