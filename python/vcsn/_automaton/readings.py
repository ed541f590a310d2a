"""Texts that the syntax of words reads otherwise than `apply` does."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from vcsn import _core
from vcsn._errors import Error, InternalError, LimitError, warn
from vcsn._values import wrap

Answer = TypeVar("Answer")


def _is_doubtful(text: str) -> bool:
    return " " in text or "\\" in text or "'" in text


def _has_needless_quotes(text: str, context: _core.Context) -> bool:
    """Quotes serve for letters of several characters. Where there is none, they may well be data."""
    return "'" in text and not context.tags() and not context.has_other() and "'" not in context.characters()


def answer_to(text: object, context: _core.Context, ask: Callable[[object], Answer]) -> Answer:
    """What `ask` gives for a word, which is false if there is nothing.

    A text keeps its syntax, with a warning if its literal reading has another answer. Where blanks make the only
    difference, and the syntax leads to nothing, they are letters.
    """
    is_doubtful = isinstance(text, str) and _is_doubtful(text)
    literal = _core.literal_reading(context, text) if is_doubtful and isinstance(text, str) else None
    if literal is None:
        answer = ask(text)
        if is_doubtful and answer and _has_needless_quotes(str(text), context):
            warn("the quotes of this text were read as syntax, and not as letters: for that, pass a list of letters")
        return answer
    may_be_literal = "\\" not in str(text)
    try:
        answer = ask(text)
    except (InternalError, LimitError):
        raise
    except Error:
        if may_be_literal:
            return ask(wrap(literal))
        raise
    literal_answer = ask(wrap(literal))
    if literal_answer and not answer and may_be_literal:
        return literal_answer
    if (literal_answer or answer) and literal_answer != answer:
        warn(
            "this text was read with the escapes, quotes and blanks of the syntax of words, and has another answer if "
            "they are letters: for that, use apply(), or pass a list of letters"
        )
    return answer


class _Weighed:
    """A reading of a text, which answers with its weight. A dataclass would slow `import vcsn` by a fifth."""

    def __init__(self, reading: object, weight: object) -> None:
        self.reading = reading
        self.weight = weight

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Weighed) and self.weight == other.weight

    def __bool__(self) -> bool:
        return bool(self.weight)


def as_evaluated(words: list[object], context: _core.Context, weigh: Callable[[object], object]) -> list[object]:
    """The words, where each text that has two readings gives way to the one that `answer_to` takes."""
    doubtful = [(place, text) for place, text in enumerate(words) if isinstance(text, str) and _is_doubtful(text)]
    if not doubtful or len(context.numerations()) != 1:
        return words
    may_quotes_be_data = _has_needless_quotes("".join(text for _, text in doubtful), context)
    readings = list(words)
    for place, text in doubtful:
        if (may_quotes_be_data and "'" in text) or _core.literal_reading(context, text) is not None:
            readings[place] = answer_to(text, context, lambda read: _Weighed(read, weigh(read))).reading
    return readings
