"""The errors, and the checks of arguments that raise them."""

from __future__ import annotations

import functools
import operator
import os
import sys
from collections.abc import Callable, Collection, Iterable
from typing import Any, TypeVar

T = TypeVar("T")
Function = TypeVar("Function", bound=Callable[..., Any])


class Error(RuntimeError):
    """Bad input. It is also the base class of the other kinds of error."""

    __module__ = "vcsn"


class LimitError(Error):
    """A size limit was reached. The message names it, and says how to raise it."""

    __module__ = "vcsn"


class MissingStructureError(Error):
    """The operation needs a fact that the weightset lacks, or a form that the automaton lacks.

    The message names it: subtraction, an order, commuting products, determinism, and so on.
    """

    __module__ = "vcsn"


class NoStarError(Error):
    """An infinite sum has no value: the star of a weight, or the sum over the turns of a cycle."""

    __module__ = "vcsn"


class WeightOverflowError(Error):
    """A weight exists, but is too large or too small for its weightset to store."""

    __module__ = "vcsn"


class UnknownLetterError(Error):
    """A letter is not in a closed alphabet."""

    __module__ = "vcsn"


class InternalError(Error):
    """A bug in this library, which says nothing about the input. Please report it."""

    __module__ = "vcsn"


class Warning(UserWarning):
    """The input has two readings. The message says which was taken, and how to choose."""

    __module__ = "vcsn"


def _entry() -> tuple[int, str]:
    """How many frames lead from the caller out of this package, and the function that the user called."""
    level, frame, name = 0, sys._getframe(), ""
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "vcsn":
        name = name if frame.f_code.co_name.startswith(("_", "<")) else frame.f_code.co_name
        level, frame = level + 1, frame.f_back
    return level, name


def warn(message: str) -> None:
    """Raises a `Warning` at the line that called this package."""
    import warnings

    warnings.warn(message, Warning, stacklevel=_entry()[0])


def past_limit(message: str) -> LimitError:
    """The error for a limit, which names the work that reached it."""
    name = _entry()[1]
    return LimitError(message if name in ("past_limit", "check") else f"{message} (reached by {name})")


class ArgumentError(Error, TypeError):
    """An argument of the wrong type."""


def natural(name: str, value: Any) -> int:
    """`value` as a count. Huge ones are capped: they exceed every limit anyway."""
    count = long_integer(name, value)
    if count < 0:
        raise Error(f"{name} must be at least 0")
    return min(count, sys.maxsize)


def long_integer(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise ArgumentError(f"{name} must be an integer, not {type(value).__name__}") from None


def integer(name: str, value: Any) -> int:
    number = long_integer(name, value)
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


def warn_of_masks(ends: Iterable[Any], states: Iterable[Any]) -> None:
    """To Python, `False` and `True` are the states 0 and 1."""

    def is_boolean(value: Any) -> bool:
        return type(value).__name__ in ("bool", "bool_")

    lists = [end for end in ends if isinstance(end, list | tuple) or getattr(end, "ndim", 0) == 1]
    if any(len(end) > 1 and all(map(is_boolean, end)) for end in lists) and not any(map(is_boolean, states)):
        warn(
            "a list of booleans is read as the states 0 and 1, not as a mask: numpy.flatnonzero(mask) lists its states"
        )


def bounds(count: Any) -> tuple[int, int | None]:
    """A repetition `n` or `(least, most)`; -1 or `None` is no bound, and -1 alone a star."""
    pair = count if isinstance(count, tuple) else (count, count)
    pair = pair * 2 if len(pair) == 1 else pair
    if len(pair) != 2:
        raise ArgumentError("a repetition is a count, or a pair (least, most)")
    least, most = (None if bound is None or bound == -1 else natural("a count", bound) for bound in pair)
    return least or 0, most


def choice(what: str, name: object, names: Collection[str]) -> str:
    if not isinstance(name, str) or name not in names:
        raise Error(f"unknown {what} {name!r}: expected one of {', '.join(names)}")
    return name


def seed_of(seed: int | None) -> int:
    return int.from_bytes(os.urandom(8), "little") if seed is None else natural("seed", seed)


def aliases(**names: str) -> Callable[[Function], Function]:
    """Lets a function take Vcsn's keywords for its own parameters."""

    def decorate(function: Function) -> Function:
        @functools.wraps(function)
        def _call(*arguments: Any, **keywords: Any) -> Any:
            for alias in names.keys() & keywords.keys() if keywords else ():
                if names[alias] in keywords:
                    raise ArgumentError(f"{alias} and {names[alias]} are the same argument")
                keywords[names[alias]] = keywords.pop(alias)
            return function(*arguments, **keywords)

        return _call  # type: ignore[return-value]

    return decorate
