"""HTML tables, in which text stays text."""

from __future__ import annotations

import re
from collections.abc import Iterable

# Hebrew, Arabic and the other scripts that run from right to left.
_RIGHT_TO_LEFT = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]"


def left_to_right(text: str) -> str:
    """`text`, where a word in such a script no longer swaps places with the weights, bars and commas around it."""
    return text if text.isascii() else re.sub(f"{_RIGHT_TO_LEFT}+", "\\g<0>\u200e", text)


def html_text(value: object) -> str:
    from html import escape

    # The span keeps MathJax from pairing dollar signs across a cell.
    return escape(left_to_right(str(value))).replace("$", "<span>$</span>")


def html_row(headers: Iterable[object], cells: Iterable[object]) -> str:
    def tagged(tag: str, values: Iterable[object]) -> str:
        return "".join(f"<{tag}>{html_text(value)}</{tag}>" for value in values)

    return f"<tr>{tagged('th', headers)}{tagged('td', cells)}</tr>"


def html_table(rows: Iterable[str], caption: str = "") -> str:
    title = f'<caption style="white-space: nowrap">{caption}</caption>' if caption else ""
    return f'<table class="tex2jax_ignore mathjax_ignore">{title}{"".join(rows)}</table>'


def html_page(body: str) -> str:
    return f'<!DOCTYPE html>\n<meta charset="utf-8">\n<title>vcsn</title>\n{body}'
