"""Switches for the fast paths, which tests and benchmarks turn off to compare."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from vcsn import _core

NAMES = (
    *_core.fast_paths(),
    # A block of the Hankel matrix of doubles as one product of arrays. It rounds differently.
    "hankel_product",
    # Inner products and distances of dense doubles by a matrix equation. It rounds differently.
    "stein_equation",
    # The first values of a sequence by a product of arrays for each length.
    "sequence_by_levels",
    # Texts through a table of successors that an automaton keeps.
    "successor_table",
)


class Switches:
    """The paths that are off, with one bit for each, and the names of those taken so far."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self.off = sum(1 << NAMES.index(name) for name in set(names))
        self.taken: set[str] = set()

    def record(self, bits: int) -> None:
        """What the core calls after each operation."""
        self.taken.update(name for place, name in enumerate(NAMES) if bits >> place & 1)


switches: ContextVar[Switches | None] = ContextVar("vcsn.fast_paths", default=None)


@contextmanager
def without(*names: str) -> Iterator[Switches]:
    """Turns these paths off inside a `with` block, for this thread or task only."""
    chosen = Switches(names)
    token = switches.set(chosen)
    try:
        yield chosen
    finally:
        switches.reset(token)


def takes(name: str) -> bool:
    """Whether a path that is written in Python is on. It then counts as taken."""
    chosen = switches.get()
    if chosen is None:
        return True
    if chosen.off >> NAMES.index(name) & 1:
        return False
    chosen.taken.add(name)
    return True
