"""HTML tables, in which text stays text."""

from __future__ import annotations

from collections.abc import Iterable


def html_row(headers: Iterable[object], cells: Iterable[object]) -> str:
    from html import escape

    def tagged(tag: str, values: Iterable[object]) -> str:
        # The span keeps MathJax from pairing dollar signs across a cell.
        texts = (escape(str(value)).replace("$", "<span>$</span>") for value in values)
        return "".join(f"<{tag}>{text}</{tag}>" for text in texts)

    return f"<tr>{tagged('th', headers)}{tagged('td', cells)}</tr>"


def html_table(rows: Iterable[str], caption: str = "") -> str:
    title = f'<caption style="white-space: nowrap">{caption}</caption>' if caption else ""
    return f'<table class="tex2jax_ignore mathjax_ignore">{title}{"".join(rows)}</table>'
