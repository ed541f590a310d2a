"""Words and labels."""

from __future__ import annotations

from collections.abc import Iterator
from functools import total_ordering
from typing import TYPE_CHECKING

from vcsn import _core, _pickles
from vcsn._errors import Error, InternalError, aliases, natural
from vcsn._values import InContext, core_of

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

    @aliases(exp="other")
    def multiply(self, other: label | str | int) -> label:
        """The concatenation with a word, or the power by a count; also `*` and `**`.

        A word of one tape is copied on all the tapes of the other. Cost: linear in the result.

        >>> vcsn.B.word("ab").multiply(2)
        abab
        """
        if hasattr(other, "__index__"):
            return self._wrap(self.context().word("")._core.multiply(self._core, natural("the count", other)))
        return self._wrap(self._core.multiply(self._operand(other), 1))

    def ldivide(self, other: label | str) -> label:
        """What follows this word in `other`; also `//`. Requires that it is a prefix.

        Cost: linear.

        >>> vcsn.B.word("ab").ldivide("abc")
        c
        """
        return self._wrap(self._core.divide(self._operand(other), False))

    def rdivide(self, other: label | str) -> label:
        """What precedes `other` in this word; also `/`. Requires that it is a suffix.

        Cost: linear.

        >>> vcsn.B.word("abc").rdivide("c")
        ab
        """
        return self._wrap(self._core.divide(self._operand(other), True))

    def compose(self, other: label | str) -> label:
        """This word but its last tape, then `other` but its first; also `@`.

        Requires that those two tapes are equal. Cost: linear.

        >>> vcsn.context("lat<law, law>, b").word("ab|x").compose("x|cd")
        ab|cd
        """
        return self._wrap(self._core.compose(self._operand(other)))

    def compare(self, other: label | str) -> int:
        """-1, 0 or 1, as this word comes before, equals or follows `other`: by length, then alphabetically.

        Cost: linear.

        >>> vcsn.B.word("b").compare("ab")
        -1
        """
        return self._core.compare(self._operand(other))

    def _operand(self, other: object) -> _core.Word:
        return other._core if isinstance(other, label) else self.context().word(other)._core

    def __iter__(self) -> Iterator[str]:
        return iter(self._core.letters())

    def __len__(self) -> int:
        return len(self._core.letters())

    def __bool__(self) -> bool:
        return True

    def __mul__(self, other: label | str) -> label:
        return self._wrap(self._core.multiply(self._operand(other), 1))

    def __pow__(self, count: int) -> label:
        return self.multiply(natural("the count", count))

    def __floordiv__(self, other: label | str) -> label:
        return self.ldivide(other)

    def __truediv__(self, other: label | str) -> label:
        return self.rdivide(other)

    def __matmul__(self, other: label | str) -> label:
        return self.compose(other)

    def __or__(self, other: label) -> label:
        return self._wrap(self._core.beside(core_of("the operand", other, _core.Word)))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, label):
            return self._core.compare(other._core) == 0
        if not isinstance(other, str):
            return NotImplemented
        try:
            return str(self) == other or ("\\" in other and self.compare(other) == 0)
        except InternalError:
            raise
        except Error:
            return False

    def __lt__(self, other: label) -> bool:
        return self._core.compare(other._core) < 0 if isinstance(other, label) else NotImplemented

    def __hash__(self) -> int:
        return hash(str(self) if self._core.letters() else "\\e")

    def __reduce__(self) -> _pickles.Reduced:
        return _pickles.reduced_text("word", self._core.context(), str(self))
