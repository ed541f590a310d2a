"""Exact weighted automata: build them, make them small, prove it, and see them.

>>> a = vcsn.context("lal_char(ab), q").expression("(<3>a+<5>b+<7>a)*", "associative").standard()
>>> a.state_number(), a.reduce().state_number()
(4, 1)
"""

from __future__ import annotations

import importlib
import sys
from typing import TYPE_CHECKING

from vcsn._automaton import automaton
from vcsn._automaton import lazy as _lazy  # noqa: F401
from vcsn._config import config, limits
from vcsn._conjugacy import conjugacy
from vcsn._context import context
from vcsn._core import __version__
from vcsn._drawing import picture
from vcsn._errors import (
    Error,
    InternalError,
    LimitError,
    MissingStructureError,
    NoStarError,
    UnknownLetterError,
    Warning,
    WeightOverflowError,
)
from vcsn._expansion import expansion
from vcsn._expression import expression
from vcsn._label import label
from vcsn._numeration import numeration
from vcsn._polynomial import polynomial
from vcsn._teaching import distinguishability_table, partition, refinement
from vcsn._weight import weight
from vcsn.ipython import table

if TYPE_CHECKING:
    from vcsn._linear.arrays import labelled_matrix
    from vcsn._linear.learning import guess
    from vcsn._linear.minimality import minimality_certificate
    from vcsn._linear.representation import linear_representation
    from vcsn._linear.state_space import state_space
    from vcsn._sequences.relations import recurrences

    B: context
    Z: context
    Q: context
    R: context
    b: context

__all__ = [
    "B",
    "Error",
    "InternalError",
    "LimitError",
    "MissingStructureError",
    "NoStarError",
    "Q",
    "R",
    "UnknownLetterError",
    "Warning",
    "WeightOverflowError",
    "Z",
    "__version__",
    "automaton",
    "b",
    "config",
    "conjugacy",
    "context",
    "distinguishability_table",
    "expansion",
    "expression",
    "guess",
    "label",
    "labelled_matrix",
    "limits",
    "linear_representation",
    "minimality_certificate",
    "numeration",
    "partition",
    "picture",
    "polynomial",
    "recurrences",
    "refinement",
    "state_space",
    "table",
    "version",
    "weight",
]

version = __version__

# These need numpy or fractions, which `import vcsn` does not wait for.
_ON_DEMAND = {
    "guess": "_linear.learning",
    "labelled_matrix": "_linear.arrays",
    "linear_representation": "_linear.representation",
    "minimality_certificate": "_linear.minimality",
    "recurrences": "_sequences.relations",
    "state_space": "_linear.state_space",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # These contexts are open. Each use gets a new one, so that the letters of one
        # computation do not show up in the next.
        if name in ("B", "Z", "Q", "R", "b"):
            return context(f"lal_char, {name.lower()}")
        if name in _ON_DEMAND:
            return getattr(importlib.import_module(f"vcsn.{_ON_DEMAND[name]}"), name)
        raise AttributeError(f"module 'vcsn' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)


def load_ipython_extension(shell: object) -> None:
    """Registers `%%automaton` and `%automaton`; importing `vcsn` under IPython does it too."""
    from vcsn._magics import register

    register(shell)


if "IPython" in sys.modules and (_shell := sys.modules["IPython"].get_ipython()) is not None:
    load_ipython_extension(_shell)
