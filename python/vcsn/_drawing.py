"""Pictures, laid out by the Graphviz inside pygraphviz.

Graphviz runs in a child process. There it can be interrupted or timed out, its crashes spare the
notebook, and the warnings of its font library stay out of sight.
"""

from __future__ import annotations

import sys

from vcsn._errors import Error

_LAYOUT = """
import sys
sys.path[:] = sys.argv[3:]
import pygraphviz
graph = pygraphviz.AGraph(string=sys.stdin.buffer.read().decode())
sys.stdout.buffer.write(graph.draw(format="svg", prog=sys.argv[1], args=sys.argv[2]))
"""
# The layered layout is the familiar one, but only the force-directed one scales.
_LAYERED, _BY_FORCES = ("dot", ""), ("sfdp", "-Goverlap=scale -Gsplines=false")
_LAYERED_ARROWS, _LAYERED_SECONDS = 600, 5
_MOST_ARROWS, _MOST_SECONDS = 20_000, 40


class picture:
    """A drawing, which shows itself in Jupyter. Its text is in `svg`.

    >>> "<svg" in vcsn.B.expression("ab").standard().draw().svg
    True
    """

    def __init__(self, svg: str) -> None:
        self.svg = svg

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return "<vcsn.picture>"


def is_drawn_unasked(states: int, transitions: int) -> bool:
    # Parallel transitions share an arrow, so a few states make a small picture in any case.
    return (states <= 200 and transitions <= 400) or (states <= 12 and transitions <= 4000)


def check_drawable(states: int, transitions: int) -> None:
    if states + min(transitions, states * states) > _MOST_ARROWS:
        raise Error(
            f"{states:,} states and {transitions:,} transitions are too many to draw ({_MOST_ARROWS:,} in all "
            "at most): draw a part with filter(), or give format('dot') to another tool"
        )


def render(dot: str) -> str:
    svg = _run(dot, _LAYERED, _LAYERED_SECONDS) if dot.count(" -> ") <= _LAYERED_ARROWS else None
    svg = svg or _run(dot, _BY_FORCES, _MOST_SECONDS)
    if svg is None:
        raise Error(f"Graphviz found no layout in {_MOST_SECONDS} s: draw a part with filter()")
    return svg[svg.index("<svg") :]


def _run(dot: str, engine: tuple[str, str], seconds: int) -> str | None:
    import subprocess

    # The child finds the same packages as this process, but none in the working directory.
    search_path = [entry for entry in sys.path if entry]
    try:
        child = subprocess.run(
            [sys.executable, "-I", "-c", _LAYOUT, *engine, *search_path],
            input=dot.encode(),
            capture_output=True,
            timeout=seconds,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return None
    if child.returncode != 0 or b"<svg" not in child.stdout:
        cause = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise Error(f"Graphviz could not draw the picture (it needs pygraphviz 2): {cause}")
    return child.stdout.decode()


def notice(*lines: str) -> str:
    """An SVG that only shows some lines of text."""
    from html import escape

    width, height = 20 + 8 * max(map(len, lines)), 14 + 20 * len(lines)
    texts = "".join(f'<text x="10" y="{22 + 20 * row}">{escape(line)}</text>' for row, line in enumerate(lines))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="monospace" '
        f'font-size="13"><rect width="100%" height="100%" fill="white"/>{texts}</svg>'
    )
