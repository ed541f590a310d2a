"""Pictures, laid out by the Graphviz inside pygraphviz, or else by the one on the path.

Graphviz runs in a child process. There it can be interrupted or timed out, its crashes spare the
notebook, and the warnings of its font library stay out of sight.
"""

from __future__ import annotations

import sys

from vcsn._errors import Error, InternalError, choice

_LAYOUT = """
import sys
sys.path[:] = sys.argv[4:]
import pygraphviz
graph = pygraphviz.AGraph(string=sys.stdin.buffer.read().decode())
sys.stdout.buffer.write(graph.draw(format=sys.argv[3], prog=sys.argv[1], args=sys.argv[2]))
"""
# The layered layout is the familiar one, but only the force-directed one scales.
_LAYERED, _BY_FORCES = ("dot", ""), ("sfdp", "-Goverlap=scale -Gsplines=false")
_LAYERED_ARROWS, _LAYERED_SECONDS = 600, 5
_MOST_ARROWS, _MOST_SECONDS = 20_000, 40
_ENGINES = ("dot", "neato", "twopi", "circo", "fdp", "sfdp")
# Past this size in points, a picture that fits its cell is hard to read.
_CELL_WIDTH, _CELL_HEIGHT = 900, 600
_FIT = 'style="max-width: 100%; height: auto"'
_ZOOM = (
    "<style>.vcsn-zoom > div {overflow: auto; max-height: 800px; max-width: 100%; contain: inline-size} "
    ".vcsn-zoom > div > svg {max-height: 790px} "
    ".vcsn-zoom:has(input:checked) > div > svg {max-width: none !important; max-height: none}</style>"
    '<label><input type="checkbox"> full size</label>'
)


class picture:
    """A drawing, which shows itself in Jupyter. Its text is in `svg`.

    >>> "<svg" in vcsn.B.expression("ab").standard().draw().svg
    True
    """

    def __init__(self, svg: str) -> None:
        self.svg = svg

    def _repr_svg_(self) -> str:
        return self.svg

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return bundle(self.svg)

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


def _is_large(svg: str) -> bool:
    import re

    size = re.match(r'<svg[^>]* width="([\d.]+)pt" height="([\d.]+)pt"', svg)
    return size is not None and (float(size[1]) > _CELL_WIDTH or float(size[2]) > _CELL_HEIGHT)


def framed(svg: str) -> str:
    """HTML in which the picture fits, with a switch to scroll through it if it is large."""
    zoom = _ZOOM if _is_large(svg) else ""
    return f'<div class="{"vcsn-zoom " * bool(zoom)}tex2jax_ignore mathjax_ignore">{zoom}<div>{svg}</div></div>'


def bundle(svg: str) -> dict[str, str]:
    """Notebooks show SVG as an image, which has no tooltips and cannot be zoomed; HTML has both."""
    return {"image/svg+xml": svg} | ({"text/html": framed(svg)} if _is_large(svg) or "xlink:title" in svg else {})


def render(dot: str, engine: str | None = None) -> str:
    """SVG that is never wider than the page around it."""
    svg = laid_out(dot, "svg", engine).decode()
    return f"<svg {_FIT} {svg.partition('<svg ')[2]}"


def laid_out(dot: str, format: str, engine: str | None = None) -> bytes:
    if engine is not None:
        drawn = _run(dot, (choice("engine", engine, _ENGINES), ""), format, _MOST_SECONDS)
    else:
        drawn = _run(dot, _LAYERED, format, _LAYERED_SECONDS) if dot.count(" -> ") <= _LAYERED_ARROWS else None
        drawn = drawn or _run(dot, _BY_FORCES, format, _MOST_SECONDS)
    if drawn is None:
        raise Error(f"Graphviz found no layout in {_MOST_SECONDS} s: draw a part with filter()")
    return drawn


def places(dot: str, states: int) -> list[list[float]]:
    """Where Graphviz puts each state, in centimetres; nowhere, if it cannot."""
    try:
        lines = laid_out(dot, "plain").decode().splitlines()
    except InternalError:
        raise
    except Error:
        return []
    nodes = {fields[1]: fields[2:4] for fields in map(str.split, lines) if fields[:1] == ["node"]}
    return [[2.54 * float(inches) for inches in nodes.get(str(state), (0, 0))] for state in range(states)]


def _command(engine: tuple[str, str], format: str) -> list[str]:
    import importlib.util
    import shutil

    if importlib.util.find_spec("pygraphviz"):
        # The child finds the same packages as this process, but none in the working directory.
        return [sys.executable, "-I", "-c", _LAYOUT, *engine, format, *filter(None, sys.path)]
    if program := shutil.which("dot"):
        return [program, f"-K{engine[0]}", f"-T{format}", *engine[1].split()]
    raise Error("drawing needs Graphviz: pip install pygraphviz, or install Graphviz so that `dot` is on the path")


def _run(dot: str, engine: tuple[str, str], format: str, seconds: int) -> bytes | None:
    import subprocess

    try:
        child = subprocess.run(
            _command(engine, format), input=dot.encode(), capture_output=True, timeout=seconds, check=False
        )
    except subprocess.TimeoutExpired:
        return None
    if child.returncode != 0 or not child.stdout:
        cause = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise Error(f"Graphviz could not draw the picture: {cause}")
    return child.stdout


def notice(*lines: str) -> str:
    """An SVG that only shows some lines of text."""
    from html import escape

    width, height = 20 + 8 * max(map(len, lines)), 14 + 20 * len(lines)
    texts = "".join(f'<text x="10" y="{22 + 20 * row}">{escape(line)}</text>' for row, line in enumerate(lines))
    return (
        f'<svg {_FIT} xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'width="{width}" height="{height}" font-family="monospace" '
        f'font-size="13"><rect width="100%" height="100%" fill="white"/>{texts}</svg>'
    )
