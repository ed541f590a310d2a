"""Partitions and tables that show how minimization works."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from vcsn._errors import Error
from vcsn._html import html_row, html_table
from vcsn._values import shorten

if TYPE_CHECKING:
    import vcsn

_MOST_STEPS_SHOWN = 12
_MOST_TABLE_STATES = 60


class partition(list[list[int]]):
    """A list of classes of states, which shows in Jupyter as the automaton in colours.

    >>> vcsn.B.expression("a+b").standard().coarsest_congruence()
    [[0], [1, 2]]
    """

    def __init__(self, automaton: vcsn.automaton, class_of: Sequence[int]) -> None:
        super().__init__([] for _ in range(max(class_of, default=-1) + 1))
        for state, number in enumerate(class_of):
            self[number].append(state)
        self._automaton, self._class_of = automaton, class_of

    def __repr__(self) -> str:
        return shorten(super().__repr__())

    def _repr_svg_(self) -> str:
        return self._automaton._picture(self._class_of)


class refinement(list[partition]):
    """The successive partitions of a minimization, which show in Jupyter one under the other.

    >>> vcsn.B.expression("aa").standard().refinement_steps()
    [[[0, 1], [2]], [[0], [1], [2]]]
    """

    def __repr__(self) -> str:
        return shorten(super().__repr__())

    def _repr_html_(self) -> str:
        parts = []
        for number, step in enumerate(self[:_MOST_STEPS_SHOWN]):
            classes = shorten(" ".join("{" + ", ".join(map(str, members)) + "}" for members in step), 300)
            parts.append(f"<p>Step {number}: {classes}</p><div>{step._repr_svg_()}</div>")
        if len(self) > _MOST_STEPS_SHOWN:
            parts.append(f"<p>There are {len(self)} steps: index this list to see the others.</p>")
        return "".join(parts)


class distinguishability_table:
    r"""The pairs of states that table filling marks.

    `table[p, q]` is `(round, word)`, where the word is a shortest one that separates the two
    states and the round is its length; or `None` if they are equivalent.

    >>> table = vcsn.B.expression("ab").standard().distinguishability_table()
    >>> table[0, 1], table[2, 0]
    ((1, b), (0, \e))
    """

    def __init__(self, names: list[str], marks: Iterable[tuple[int, int, vcsn.label]]) -> None:
        self._names = names
        self.marked = {(p, q): (len(word), word) for p, q, word in marks}

    def __getitem__(self, pair: tuple[int, int]) -> tuple[int, vcsn.label] | None:
        states = range(len(self._names))
        if not (isinstance(pair, tuple) and len(pair) == 2 and all(state in states for state in pair)):
            raise Error(f"expected two states below {len(states)}, as in table[0, 1]")
        return self.marked.get((min(pair), max(pair)))

    def _rows(self) -> list[list[str]]:
        def cell(p: int, q: int) -> str:
            mark = self[p, q]
            return f"{mark[0]}: {mark[1].format('utf8')}" if mark else "≡"

        names = [shorten(name, 40) for name in self._names]
        body = [[names[q], *(cell(p, q) for p in range(q))] for q in range(1, len(names))]
        return [*body, ["", *names[:-1]]]

    def __repr__(self) -> str:
        if len(self._names) > _MOST_TABLE_STATES:
            return (
                f"<table of {len(self._names)} states with {len(self.marked):,} marked pairs: index it as table[p, q]>"
            )
        rows = self._rows()
        width = max(len(cell) for row in rows for cell in row)
        return "\n".join("  ".join(cell.ljust(width) for cell in row).rstrip() for row in rows)

    def _repr_html_(self) -> str | None:
        if len(self._names) > _MOST_TABLE_STATES:
            return None
        *body, footer = self._rows()
        rows = [html_row(row[:1], row[1:]) for row in body] + [html_row(footer, [])]
        return html_table(rows, "round: separating word")
