"""Words and labels."""

from __future__ import annotations

from collections.abc import Iterator
from functools import total_ordering
from typing import TYPE_CHECKING

from vcsn import _core, _pickles
from vcsn._errors import natural
from vcsn._values import InContext, core_of, join

if TYPE_CHECKING:
    import vcsn


@total_ordering
class label(InContext[_core.Word], core=_core.Word):
    r"""A word. It iterates over its letters, equals its text, and `*` concatenates.

    Even the empty word, `\e`, is true, so that `if a.distinguishing_word(b):` reads as it should.

    >>> w = vcsn.B.word("ab")
    >>> w * w, list(w), len(w), w == "ab"
    (abab, ['a', 'b'], 2, True)
    """

    __slots__ = ()

    def __init__(self, context: vcsn.context, value: object) -> None:
        core_of("the context", context, _core.Context)
        self._core = context.word(value)._core

    def project(self, tape: int) -> label:
        """The word on one tape.

        Cost: linear.

        >>> vcsn.context("lat<lan, lan>, b").word("ab|x").project(1)
        x
        """
        return self._wrap(self._core.project(natural("the tape", tape)))

    def __iter__(self) -> Iterator[str]:
        return iter(self._core.letters())

    def __len__(self) -> int:
        return len(self._core.letters())

    def __bool__(self) -> bool:
        return True

    def __mul__(self, other: label | str) -> label:
        other = other if isinstance(other, label) else self.context().word(other)
        return self._wrap(join(self._core, other._core).word([*self, *other], False))

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other) if isinstance(other, label | str) else NotImplemented

    def __lt__(self, other: label) -> bool:
        return self._core.compare(other._core) < 0 if isinstance(other, label) else NotImplemented

    def __hash__(self) -> int:
        return hash(str(self))

    def __reduce__(self) -> _pickles.Reduced:
        return _pickles.reduced_text("word", self._core.context(), str(self))
