"""The errors, and the checks of arguments that raise them."""

from __future__ import annotations

import operator
import sys
from typing import Any, TypeVar

T = TypeVar("T")


class Error(RuntimeError):
    """Bad input, or an operation outside its preconditions. Every error here is one."""

    __module__ = "vcsn"


class LimitError(Error):
    """A size limit was reached. The message names it, and says how to raise it."""

    __module__ = "vcsn"


class Warning(UserWarning):
    """The input has two readings. The message says which was taken, and how to choose."""

    __module__ = "vcsn"


def warn(message: str) -> None:
    """Raises a `Warning` at the line that called this package."""
    import warnings

    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "vcsn":
        level, frame = level + 1, frame.f_back
    warnings.warn(message, Warning, stacklevel=level)


class ArgumentError(Error, TypeError):
    """An argument of the wrong type."""


def natural(name: str, value: Any) -> int:
    """`value` as a count. Huge ones are capped: they exceed every limit anyway."""
    try:
        count = operator.index(value)
    except TypeError:
        raise ArgumentError(f"{name} must be an integer, not {type(value).__name__}") from None
    if count < 0:
        raise Error(f"{name} must be at least 0")
    return min(count, sys.maxsize)


def integer(name: str, value: Any) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise ArgumentError(f"{name} must be an integer, not {type(value).__name__}") from None
    if abs(number) > sys.maxsize:
        raise Error(f"{name} is too large")
    return number


def real(name: str, value: Any) -> float:
    if not hasattr(value, "__float__"):
        raise ArgumentError(f"{name} must be a number, not {type(value).__name__}")
    try:
        return float(value)
    except (OverflowError, TypeError, ValueError):
        raise Error(f"{name} must be a real number that a double can hold") from None


def expect(name: str, value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise ArgumentError(f"{name} must be of type {kind.__name__}, not {type(value).__name__}")
    return value


def text(name: str, value: object) -> str:
    checked = expect(name, value, str)
    if not checked.isascii():
        try:
            checked.encode()
        except UnicodeEncodeError as error:
            raise Error(f"{name} is not valid Unicode at character {error.start + 1}") from None
    return checked


def listed(name: str, values: Any) -> list[Any]:
    try:
        iterator = iter(values)
    except TypeError:
        raise ArgumentError(f"{name} must be a sequence, not {type(values).__name__}") from None
    return list(iterator)


def bounds(count: Any) -> tuple[int, int | None]:
    """A repetition `n` or `(least, most)`; -1 or `None` is no bound, and -1 alone a star."""
    pair = count if isinstance(count, tuple) else (count, count)
    if len(pair) != 2:
        raise ArgumentError("a repetition is a count, or a pair (least, most)")
    least, most = (None if bound is None or bound == -1 else natural("a count", bound) for bound in pair)
    return least or 0, most
