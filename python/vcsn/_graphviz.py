"""Layouts by the Graphviz inside pygraphviz, or else by the one on the path.

Graphviz runs in a child process. There it can be interrupted or timed out, its crashes spare the
notebook, and the warnings of its font library stay out of sight.
"""

from __future__ import annotations

import functools
import re
import sys

from vcsn._errors import Error, choice

# What `_run_here` does, in a child that need not import this package.
_CHILD = """
import sys
sys.path[:] = sys.argv[4:]
import pygraphviz
graph = pygraphviz.AGraph(string=sys.stdin.buffer.read().decode())
engine, options, formats = sys.argv[1:4]
graph.layout(engine, options)
for format in formats.split(","):
    sys.stdout.buffer.write(graph.draw(format=format))
"""
# The layered layout is the familiar one, but only the force-directed one scales. The third keeps given positions.
_LAYERED, _BY_FORCES, _AS_PLACED = ("dot", ""), ("sfdp", "-Goverlap=scale -Gsplines=false"), ("nop2", "")
_ENGINES = ("dot", "neato", "twopi", "circo", "fdp", "sfdp")
# Up to these sizes, the layered layout takes about two seconds at most.
_LAYERED_ARROWS, _LAYERED_SPANS = 600, 1200
_MOST_SECONDS = 40


def _spans(arrows: list[tuple[str, str]]) -> int:
    """About how many layers the arrows cross in all. Graphviz places a node at each crossing."""
    successors: dict[str, list[str]] = {node: [] for arrow in arrows for node in arrow}
    for source, target in reversed(arrows):
        successors[source].append(target)
    # As Graphviz does, turn round the arrows that close a cycle in a depth-first search.
    finished: dict[str, int] = {}
    seen: set[str] = set()
    for root, _ in arrows:
        path = [] if root in seen else [root]
        while path:
            seen.add(path[-1])
            if not successors[path[-1]]:
                finished[path.pop()] = len(finished)
            elif (target := successors[path[-1]].pop()) not in seen:
                path.append(target)
    forward = sorted(sorted((-finished[p], -finished[q])) for p, q in arrows if p != q)
    layer = dict.fromkeys((-rank for rank in finished.values()), 0)
    for earlier, later in forward:
        layer[later] = max(layer[later], layer[earlier] + 1)
    return sum(layer[later] - layer[earlier] for earlier, later in forward)


@functools.lru_cache(maxsize=16)
def layout(dot: str, engine: str | None = None) -> tuple[str, str]:
    """The graph with positions for its nodes and edges, and its picture in SVG.

    The engine is chosen by size and never by a clock, so a graph has one layout, wherever it is drawn.
    """
    arrows = re.findall(r"(?m)^ *(\w+) -> (\w+)", dot)
    is_layered = len(arrows) <= _LAYERED_ARROWS and _spans(arrows) <= _LAYERED_SPANS
    chosen = (choice("engine", engine, _ENGINES), "") if engine else _LAYERED if is_layered else _BY_FORCES
    placed, start, svg = _run(dot, chosen, "dot,svg").decode().rpartition("\n<?xml ")
    return placed, start + svg


def converted(placed: str, format: str) -> bytes:
    """The graph that `layout` gave, in another format of Graphviz."""
    return _run(placed, _AS_PLACED, format)


def _run(dot: str, engine: tuple[str, str], formats: str) -> bytes:
    import importlib.util
    import shutil
    import subprocess

    has_library, program = importlib.util.find_spec("pygraphviz"), shutil.which("dot")
    # In a frozen application, `sys.executable` is that application.
    if has_library and sys.executable and not getattr(sys, "frozen", False):
        # The child finds the same packages as this process, but none in the working directory.
        command = [sys.executable, "-I", "-c", _CHILD, *engine, formats, *filter(None, sys.path)]
    elif program:
        command = [program, f"-K{engine[0]}", *(f"-T{name}" for name in formats.split(",")), *engine[1].split()]
    elif has_library:
        return _run_here(dot, engine, formats)
    else:
        raise Error("drawing needs Graphviz: pip install pygraphviz, or install Graphviz so that `dot` is on the path")
    try:
        child = subprocess.run(command, input=dot.encode(), capture_output=True, timeout=_MOST_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise Error(f"Graphviz found no layout in {_MOST_SECONDS} s: draw a part, with draw(near=...)") from None
    if child.returncode != 0 or not child.stdout:
        cause = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise Error(f"Graphviz could not draw the picture: {cause}")
    return child.stdout


def _run_here(dot: str, engine: tuple[str, str], formats: str) -> bytes:
    import pygraphviz

    graph = pygraphviz.AGraph(string=dot)
    graph.layout(*engine)
    return b"".join(graph.draw(format=format) for format in formats.split(","))
