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


def _read(text: str, context: _core.Context, ask: Callable[[object], Answer]) -> tuple[object, Answer]:
    """The reading that stands for a doubtful `text`, and what `ask` gives for it.

    A text keeps its syntax, with a warning if its literal reading has another answer. Where blanks make the only
    difference, and the syntax leads to nothing, they are letters.
    """
    spelled = _core.literal_reading(context, text)
    if spelled is None:
        answer = ask(text)
        if answer and _has_needless_quotes(text, context):
            warn("the quotes of this text were read as syntax, and not as letters: for that, pass a list of letters")
        return text, answer
    literal = wrap(spelled)
    may_be_literal = "\\" not in text
    try:
        answer = ask(text)
    except (InternalError, LimitError):
        raise
    except Error:
        if may_be_literal:
            return literal, ask(literal)
        raise
    literal_answer = ask(literal)
    if literal_answer and not answer and may_be_literal:
        return literal, literal_answer
    if (literal_answer or answer) and literal_answer != answer:
        warn(
            "this text was read with the escapes, quotes and blanks of the syntax of words, and has another answer if "
            "they are letters: for that, use apply(), or pass a list of letters"
        )
    return text, answer


def answer_to(word: object, context: _core.Context, ask: Callable[[object], Answer]) -> Answer:
    """What `ask` gives for a word, which is false if there is nothing."""
    if isinstance(word, str) and _is_doubtful(word):
        return _read(word, context, ask)[1]
    return ask(word)


def as_evaluated(words: list[object], context: _core.Context, weigh: Callable[[object], object]) -> list[object]:
    """The words, where each text that has two readings gives way to the one that `answer_to` takes."""
    all_texts = "".join([word for word in words if isinstance(word, str)])
    if not _is_doubtful(all_texts) or len(context.numerations()) != 1:
        return words
    may_quotes_be_data = _has_needless_quotes(all_texts, context)
    readings = list(words)
    for place, text in enumerate(words):
        if not (isinstance(text, str) and _is_doubtful(text)):
            continue
        if (may_quotes_be_data and "'" in text) or _core.literal_reading(context, text) is not None:
            readings[place] = _read(text, context, weigh)[0]
    return readings
