"""What Vcsn's notebooks import from here."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from vcsn._drawing import framed
from vcsn._errors import listed
from vcsn._html import html_text

__all__ = ["table"]


class table(list[list[Any]]):
    """A list of lists that shows as a table. A cell uses its HTML, its LaTeX, its SVG, or its text.

    >>> vcsn.table([["e", vcsn.B.expression("a*")]])
    [['e', a*]]
    """

    def __init__(self, rows: Iterable[Iterable[Any]] = ()) -> None:
        super().__init__(listed("a row", row) for row in listed("the rows", rows))

    def _repr_html_(self) -> str:
        rows = ("".join(f"<td>{_cell(value)}</td>" for value in row) for row in self)
        return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"


def _cell(value: Any) -> str:
    from html import escape

    for method in ("_repr_html_", "_repr_latex_", "_repr_svg_"):
        if not isinstance(value, type) and hasattr(value, method) and (shown := getattr(value, method)()):
            return (
                escape(shown) if method == "_repr_latex_" else framed(shown) if method == "_repr_svg_" else str(shown)
            )
    return html_text(value)
