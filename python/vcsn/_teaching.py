"""Partitions and tables that show how minimization works."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from vcsn._drawing import FORMATS, bundle, framed
from vcsn._errors import Error, choice, natural, warn
from vcsn._html import html_page, html_row, html_table, html_text
from vcsn._values import shorten

if TYPE_CHECKING:
    import vcsn

_MOST_STEPS_SHOWN = 12
_MOST_TABLE_STATES = 60


def numbers_by_name(names: Sequence[str], states: Iterable[object]) -> list[int]:
    """The states, of which texts are names and the others numbers."""
    numbers: dict[str, int | None] = {}
    for number, name in enumerate(names):
        numbers[name] = None if name in numbers else number

    def number_of(state: object) -> int:
        found = numbers.get(state) if isinstance(state, str) else natural("a state", state)
        if found is None:
            raise Error(f"{'several states are' if state in numbers else 'no state is'} named {state!r}")
        return found

    return [number_of(state) for state in states]


def lasting_colours(steps: Sequence[Sequence[int]]) -> Iterator[list[int]]:
    """For each partition, a colour for each state. When a class splits, its first part keeps the colour."""
    colours, fresh = [0] * len(steps[0]) if steps else [], itertools.count(1)
    for class_of in steps:
        of_class: dict[int, int] = {}
        used = set()
        for number, colour in zip(class_of, colours, strict=True):
            if number not in of_class:
                of_class[number] = next(fresh) if colour in used else colour
                used.add(colour)
        colours = [of_class[number] for number in class_of]
        yield colours


class partition(list[list[int]]):
    """A list of classes of states, which shows in Jupyter as the automaton in colours.

    >>> vcsn.B.expression("a+b").standard().coarsest_congruence()
    [[0], [1, 2]]
    """

    def __init__(
        self, automaton: vcsn.automaton, class_of: Sequence[int], colours: Sequence[int] | None = None
    ) -> None:
        super().__init__([] for _ in range(max(class_of, default=-1) + 1))
        for state, number in enumerate(class_of):
            self[number].append(state)
        self._automaton, self._colours = automaton, colours or class_of

    def __repr__(self) -> str:
        return shorten(super().__repr__())

    def draw(self, near: int | str | None = None, states: int | None = None) -> vcsn.picture:
        """The automaton in colours, or a part of it. The arguments, Preconditions and Cost: those of `automaton.draw`.

        >>> vcsn.B.expression("a{999}").standard().coarsest_congruence().draw(near=500)
        <vcsn.picture>
        """
        return self._automaton._drawn(self._colours, near, states)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the automaton in colours, to a `.svg`, `.png` or `.pdf` file.

        Cost: that of `automaton.save`.

        >>> vcsn.B.expression("a+b").standard().coarsest_congruence().save("classes.svg")
        """
        self._automaton._whole(self._colours).save(path)

    def _repr_svg_(self) -> str:
        return self._automaton._unasked(self._colours).svg

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return bundle(self)

    def _caption(self) -> str:
        names = [f"({name})" if ", " in name else name for name in self._automaton.state_names()]
        return shorten(" ".join("{" + ", ".join(names[state] for state in members) + "}" for members in self), 300)


class refinement(list[partition]):
    """The successive partitions of a minimization, which show in Jupyter one under the other.

    >>> vcsn.B.expression("aa").standard().refinement_steps()
    [[[0, 1], [2]], [[0], [1], [2]]]
    """

    _algorithm = "dsa"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes all the steps to one `.html` page; or for `steps.svg`, `.png` or `.pdf`, to `steps-0.svg` and so on.

        Cost: one layout, and a picture for each step.

        >>> vcsn.B.expression("aa").standard().refinement_steps("moore").save("rounds.html")
        """
        from vcsn import _files, _saving

        target = _files.path_of(path)
        if choice("extension", target.suffix.lower()[1:], ("html", *FORMATS)) == "html":
            _saving.write(target, html_page(self._html(len(self))))
            return
        for number, step in enumerate(self):
            step.save(target.with_stem(f"{target.stem}-{number}"))

    def __repr__(self) -> str:
        return shorten(super().__repr__())

    def _repr_html_(self) -> str:
        return self._html(_MOST_STEPS_SHOWN)

    def _html(self, most_steps: int) -> str:
        if self._algorithm == "moore":
            unit, title = (
                "Round",
                "Moore's rounds: round k tells apart the states that differ on a word of at most k letters.",
            )
        else:
            unit, title = (
                "Step",
                f'The steps of {self._algorithm}. For the rounds of textbooks, call refinement_steps("moore").',
            )
        parts = [f"<p>{html_text(title)}</p>"]
        for number, step in enumerate(self[:most_steps]):
            caption = f'<p class="tex2jax_ignore mathjax_ignore">{unit} {number}: {html_text(step._caption())}</p>'
            parts.append(caption + framed(step._repr_svg_()))
        if len(self) > most_steps:
            parts.append(f"<p>There are {len(self)} steps: index this list to see the others.</p>")
        return "".join(parts)


class distinguishability_table:
    r"""The pairs of states that table filling marks.

    `table[p, q]`, by numbers or by names, is `(round, word)`, where the word is a shortest one that separates the two
    states and the round is its length; or `None` if they are equivalent.

    >>> table = vcsn.B.expression("ab").standard().distinguishability_table()
    >>> table[0, 1], table[2, 0]
    ((1, b), (0, \e))
    """

    def __init__(self, names: list[str], marks: Iterable[tuple[int, int, vcsn.label]]) -> None:
        self._names = names
        self.marked = {(p, q): (len(word), word) for p, q, word in marks}

    def __getitem__(self, pair: tuple[int | str, int | str]) -> tuple[int, vcsn.label] | None:
        states = range(len(self._names))
        numbers: list[Any] = list(pair) if isinstance(pair, tuple) else []
        if any(isinstance(state, str) for state in numbers):
            numbers = numbers_by_name(self._names, numbers)
        elif any(str(state) in self._names and self._names.index(str(state)) != state for state in numbers):
            warn('integers are the numbers of states, and here also names of others: for names, write table["1", "2"]')
        if len(numbers) != 2 or not all(state in states for state in numbers):
            raise Error(f"expected two states below {len(states)}, or their names, as in table[0, 1]")
        return self.marked.get((min(numbers), max(numbers)))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the table to a `.html`, `.csv` or `.txt` file.

        Cost: O(n^2).

        >>> vcsn.B.expression("ab").standard().distinguishability_table().save("table.csv")
        """
        import csv
        import io

        from vcsn import _files, _saving

        target = _files.path_of(path)
        format = choice("extension", target.suffix.lower()[1:], ("html", "csv", "txt"))
        if format == "csv":
            csv.writer(stream := io.StringIO(), lineterminator="\n").writerows(self._rows())
            _saving.write(target, stream.getvalue())
        else:
            _saving.write(target, html_page(self._html()) if format == "html" else self._text())

    def _rows(self) -> list[list[str]]:
        def cell(p: int, q: int) -> str:
            mark = self.marked.get((p, q))
            return f"{mark[0]}: {mark[1].format('utf8')}" if mark else "≡"

        names = [shorten(name, 40) for name in self._names]
        body = [[names[q], *(cell(p, q) for p in range(q))] for q in range(1, len(names))]
        return [*body, ["", *names[:-1]]]

    def __repr__(self) -> str:
        if len(self._names) > _MOST_TABLE_STATES:
            return (
                f"<table of {len(self._names)} states with {len(self.marked):,} marked pairs: index it as table[p, q]>"
            )
        return self._text()

    def _text(self) -> str:
        rows = self._rows()
        width = max(len(cell) for row in rows for cell in row)
        return "\n".join("  ".join(cell.ljust(width) for cell in row).rstrip() for row in rows)

    def _repr_html_(self) -> str | None:
        return self._html() if len(self._names) <= _MOST_TABLE_STATES else None

    def _html(self) -> str:
        *body, footer = self._rows()
        rows = [html_row(row[:1], row[1:]) for row in body] + [html_row(footer, [])]
        return html_table(rows, "round: separating word")
