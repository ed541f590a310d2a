"""Pictures: from the dot text of an automaton to what a notebook shows, or a file holds."""

from __future__ import annotations

import functools
import os
import re
import sys
from collections.abc import Callable, Sequence
from typing import Any

from vcsn import _graphviz
from vcsn._errors import Error, InternalError, choice
from vcsn._html import left_to_right

FORMATS = ("svg", "png", "pdf")
_MOST_ARROWS = 20_000
# Past this size in points, a picture that fits its cell is hard to read.
_CELL_WIDTH, _CELL_HEIGHT = 900, 600
_FIT = 'style="max-width: 100%; height: auto"'
_ZOOM_STYLE = (
    "<style>.vcsn-zoom > div {overflow: auto; max-height: 800px; max-width: 100%; contain: inline-size} "
    ".vcsn-zoom > div > * {max-height: 790px; object-fit: contain; object-position: left} "
    ".vcsn-zoom:has(input:checked) > div > * {max-width: none !important; max-height: none}</style>"
)
# Brings the point at these fractions of the width and the height into the middle.
_SCROLL = (
    "const view = this.closest('div').lastElementChild; "
    "view.scrollTo({:.3f} * view.scrollWidth - view.clientWidth / 2, "
    "{:.3f} * view.scrollHeight - view.clientHeight / 2)"
)


class picture:
    """A drawing, which shows itself in Jupyter. Its text is in `svg`.

    >>> "<svg" in vcsn.B.expression("ab").standard().draw().svg
    True
    """

    def __init__(self, svg: str) -> None:
        self.svg = svg
        self._placed: str | None = None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a file whose name ends with `.svg`, `.png` or `.pdf`.

        Cost: Graphviz's, without a new layout.

        >>> vcsn.B.expression("ab").standard().draw().save("word.png")
        """
        from vcsn import _files, _saving

        target = _files.path_of(path)
        _saving.write(target, self._content(choice("extension of a picture", target.suffix.lower()[1:], FORMATS)))

    def _content(self, format: str) -> str | bytes:
        if format == "svg":
            return self.svg
        if self._placed is None:
            raise Error("this picture has no layout by Graphviz, so it is only saved as .svg")
        return _graphviz.converted(self._placed, format)

    def _repr_svg_(self) -> str:
        return self.svg

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return bundle(self)

    def __repr__(self) -> str:
        return "<vcsn.picture>"


class large_picture(picture):
    """A picture that would be a blur in a notebook, which shows a `part` of it. The whole is laid out on demand."""

    def __init__(self, whole: Callable[[], picture], part: Callable[[], picture]) -> None:
        self._whole, self._part = functools.cache(whole), part

    @property
    def svg(self) -> str:  # type: ignore[override]
        return self._whole().svg

    def _content(self, format: str) -> str | bytes:
        return self._whole()._content(format)

    def _repr_svg_(self) -> str:
        return self._part().svg

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        caption = "<p>These are the states near the start. draw(near=q) shows others, and save() writes them all.</p>"
        return (shown := bundle(self)) and shown | {"text/html": shown["text/html"] + caption}


def is_drawn_unasked(states: int, transitions: int) -> bool:
    # Parallel transitions share an arrow, so a few states make a small picture in any case.
    return (states <= 200 and transitions <= 400) or (states <= 12 and transitions <= 4000)


def check_drawable(states: int, transitions: int) -> None:
    if states + min(transitions, states * states) > _MOST_ARROWS:
        raise Error(
            f"{states:,} states and {transitions:,} transitions are too many to draw ({_MOST_ARROWS:,} in all "
            "at most): draw a part with draw(near=...), or give format('dot') to another tool"
        )


def _colour(number: int) -> str:
    import colorsys

    # Steps of the golden ratio spread any number of hues evenly.
    channels = colorsys.hsv_to_rgb((0.5 + number * 0.618034) % 1, 0.45, 1)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def drawn(dot: str, engine: str | None = None, colours: Sequence[int] = ()) -> picture:
    """A picture that is never wider than its page. The `colours` of the states do not change its layout."""
    placed, svg = _graphviz.layout(left_to_right(dot), engine)
    if colours:
        fill = re.compile(r'(class="node">\s*<title>(\d+)</title>(?s:.*?) fill=")[^"]*')
        svg = fill.sub(lambda found: found[1] + _colour(colours[int(found[2])]), svg)
        fills = "".join(f'{state} [fillcolor = "{_colour(colour)}"]\n' for state, colour in enumerate(colours))
        placed = placed.rstrip().removesuffix("}") + fills + "}"
    # The comments name the version of Graphviz, and repeat the titles.
    result = picture(re.sub(r"<!--.*?-->\n", "", f"<svg {_FIT} {svg.partition('<svg ')[2]}"))
    result._placed = placed
    return result


def places(dot: str, states: int) -> list[list[float]]:
    """Where Graphviz puts each state, in centimetres; nowhere, if it cannot."""
    try:
        placed, _ = _graphviz.layout(left_to_right(dot), None)
        lines = _graphviz.converted(placed, "plain").decode().splitlines()
    except InternalError:
        raise
    except Error:
        return []
    nodes = {fields[1]: fields[2:4] for fields in map(str.split, lines) if fields[:1] == ["node"]}
    return [[2.54 * float(inches) for inches in nodes.get(str(state), (0, 0))] for state in range(states)]


def notice(*lines: str) -> picture:
    """A picture that only shows some lines of text."""
    from html import escape

    width, height = 20 + 8 * max(map(len, lines)), 14 + 20 * len(lines)
    texts = "".join(f'<text x="10" y="{22 + 20 * row}">{escape(line)}</text>' for row, line in enumerate(lines))
    return picture(
        f'<svg {_FIT} xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'width="{width}" height="{height}" font-family="monospace" '
        f'font-size="13"><rect width="100%" height="100%" fill="white"/>{texts}</svg>'
    )


def _zoom_switch(svg: str) -> str:
    """For a large picture, the box that shows it in full, with its initial state in view."""
    size = re.match(r'<svg[^>]* width="([\d.]+)pt" height="([\d.]+)pt"', svg)
    if size is None or (float(size[1]) <= _CELL_WIDTH and float(size[2]) <= _CELL_HEIGHT):
        return ""
    start = re.search(r'<title>I\d+</title>\s*<ellipse [^>]*cx="([-\d.]+)" cy="([-\d.]+)"', svg)
    # Graphviz measures heights up from the bottom, as negative numbers.
    x, y = (float(start[1]) / float(size[1]), 1 + float(start[2]) / float(size[2])) if start else (0.5, 0.5)
    return f'{_ZOOM_STYLE}<label><input type="checkbox" onchange="{_SCROLL.format(x, y)}"> full size</label>'


def framed(svg: str) -> str:
    """HTML in which the picture is an image: untrusted notebooks and exports take inline SVG apart."""
    from base64 import b64encode

    address = "data:image/svg+xml;base64," + b64encode(svg.encode()).decode()
    image = f'<img src="{address}" alt="A picture drawn by vcsn" {_FIT}>'
    if "xlink:title" in svg:
        # Only an object has tooltips. Where it is not allowed, the image inside it remains.
        image = f'<object data="{address}" type="image/svg+xml" {_FIT}>{image}</object>'
    switch = _zoom_switch(svg)
    return f'<div class="{"vcsn-zoom" if switch else "vcsn-picture"}">{switch}<div>{image}</div></div>'


def bundle(shown: Any) -> dict[str, str]:
    """What Jupyter shows of an object with `_repr_svg_`; nothing in a terminal, which must not wait for Graphviz."""
    ipython = sys.modules.get("IPython")
    shell = ipython and ipython.get_ipython()
    if shell and not {"text/html", "image/svg+xml"} & set(shell.display_formatter.active_types):
        return {}
    svg = shown._repr_svg_()
    return {"image/svg+xml": svg, "text/html": framed(svg)}
