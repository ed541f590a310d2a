"""Automata whose states have names: from a table, or from transitions."""

from __future__ import annotations

import math
from collections.abc import Collection, Hashable, Iterable, Mapping
from numbers import Integral
from typing import Any

from vcsn import _core
from vcsn._errors import ArgumentError, Error, listed, text, warn, warn_of_masks
from vcsn._linear.building import from_transitions as from_numbered


def _weighted(what: str, states: Any, known: Collection[Any]) -> list[tuple[Any, Any]]:
    """A state, a collection of states or a dict of their weights, as pairs."""
    if isinstance(states, Mapping):
        return list(states.items())
    if (
        isinstance(states, str | bytes)
        or not isinstance(states, Iterable)
        or (isinstance(states, Hashable) and states in known)
    ):
        return [(states, None)]
    # The order of a set changes from run to run.
    return [
        (state, None)
        for state in (sorted(states, key=str) if isinstance(states, set | frozenset) else listed(what, states))
    ]


def _with_plain_integers(state: Any) -> Any:
    """Inside a tuple, numpy prints the type of an integer too."""
    if type(state) is tuple:
        return tuple(map(_with_plain_integers, state))
    return int(state) if hasattr(state, "dtype") and isinstance(state, Integral) else state


def _build(
    context: _core.Context,
    first: Iterable[Any],
    rows: list[Any],
    initial: Any,
    final: Any,
    count: int | None,
    are_keys: bool,
) -> _core.Automaton:
    """The states of `first` come first, then those of `rows` as they appear."""
    try:
        numbers = {
            state: number
            for number, state in enumerate(dict.fromkeys([*first, *(x for row in rows for x in (row[0], row[-1]))]))
        }
        ends = [_weighted(what, states, numbers) for what, states in (("initial", initial), ("final", final))]
        for state in (state for end in ends for state, _ in end if state not in numbers):
            if numbers and are_keys:
                warn(f"the state {state!r} is nowhere in the table: give it an empty row if it is meant to be isolated")
            numbers[state] = len(numbers)
    except TypeError as error:
        raise ArgumentError(f"invalid state: {error}") from None
    names: dict[str, Any] = {}
    for state in numbers:
        name = text("the name of a state", str(_with_plain_integers(state)))
        if names.setdefault(name, state) is not state:
            raise Error(f"the states {names[name]!r} and {state!r} have the same name")
    if count not in (None, len(names)):
        raise Error(f"states is {count}, but {len(names)} states are named")
    numbered = [(numbers[row[0]], *row[1:-1], numbers[row[-1]]) for row in rows]
    weights = [{numbers[state]: weight for state, weight in end} for end in ends]
    return _core.with_names(from_numbered(context, numbered, weights[0], weights[1], len(names), are_keys), list(names))


def _is_name(state: Any) -> bool:
    return isinstance(state, str | tuple | frozenset) or hasattr(state, "name")


def _without_arrays_of_names(transitions: Any) -> Any:
    """numpy's table or columns as a list of rows, if the first state in them is a name."""
    if getattr(transitions, "ndim", 0) == 2 and transitions.size and _is_name(transitions[0, 0]):
        return transitions.tolist()
    are_columns = isinstance(transitions, list | tuple) and all(getattr(x, "ndim", 0) == 1 for x in transitions)
    if are_columns and len({len(x) for x in transitions}) == 1 and len(transitions[0]) and _is_name(transitions[0][0]):
        return list(zip(*(column.tolist() for column in transitions), strict=True))
    return transitions


def from_transitions(
    context: _core.Context, transitions: Any, initial: Any, final: Any, states: int | None
) -> _core.Automaton:
    transitions = _without_arrays_of_names(transitions)
    if hasattr(transitions, "dtype"):
        warn_of_masks((initial, final), ())
        return from_numbered(context, transitions, initial, final, states)
    rows = transitions if isinstance(transitions, list | tuple) else listed("the transitions", transitions)
    initial, final = (list(end) if hasattr(end, "__next__") else end for end in (initial, final))
    warn_of_masks((initial, final), (row[0] for row in rows[:1] if isinstance(row, list | tuple) and row))
    try:
        # Numbers are tried first, since there may be millions of them.
        return from_numbered(context, rows, initial, final, states)
    except ArgumentError:
        if any(hasattr(row, "dtype") for row in rows):
            raise
        ends = [state for end in (initial, final) for state, _ in _weighted("the states", end, ())]
        if not any(map(_is_name, [*(state for row in rows for state in (row[0], row[-1])), *ends])):
            raise
    return _build(context, (), list(rows), initial, final, states, False)


def from_table(context: _core.Context, table: Any, initial: Any, final: Any) -> _core.Automaton:
    if not isinstance(table, Mapping):
        raise ArgumentError(f"the table must map each state to a dict, not be a {type(table).__name__}")
    warn_of_masks((initial, final), table)
    rows, empty = [], {"", "\\e"} | ({"ε"} - set(context.letters()))
    for state, row in table.items():
        if not isinstance(row, Mapping):
            raise ArgumentError(f"the row of {state!r} must map letters to states, not be a {type(row).__name__}")
        for letter, cell in row.items():
            targets = (
                []
                if (cell is None and None not in table) or (isinstance(cell, float) and math.isnan(cell))
                else [(cell, None)]
                if isinstance(cell, tuple)
                else _weighted("a cell", cell, table)
            )
            rows += [(state, "" if letter in empty else letter, weight, target) for target, weight in targets]
    has_empty = any(row[1] == "" for row in rows)
    return _build(context.widened(False) if has_empty else context, table, rows, initial, final, None, True)
