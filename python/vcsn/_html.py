"""HTML tables, in which text stays text."""

from __future__ import annotations

from collections.abc import Iterable


def html_text(value: object) -> str:
    from html import escape

    # The span keeps MathJax from pairing dollar signs across a cell.
    return escape(str(value)).replace("$", "<span>$</span>")


def html_row(headers: Iterable[object], cells: Iterable[object]) -> str:
    def tagged(tag: str, values: Iterable[object]) -> str:
        return "".join(f"<{tag}>{html_text(value)}</{tag}>" for value in values)

    return f"<tr>{tagged('th', headers)}{tagged('td', cells)}</tr>"


def html_table(rows: Iterable[str], caption: str = "") -> str:
    title = f'<caption style="white-space: nowrap">{caption}</caption>' if caption else ""
    return f'<table class="tex2jax_ignore mathjax_ignore">{title}{"".join(rows)}</table>'
