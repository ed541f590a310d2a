"""Settings and size limits."""

from __future__ import annotations

import functools
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from vcsn import _core
from vcsn._errors import Error, choice, natural, past_limit
from vcsn._fast_paths import Switches, switches

_COUNTED = {name: counted for name, counted, _ in _core.limits()}
_overrides: ContextVar[dict[str, int] | None] = ContextVar("vcsn.limits", default=None)


class Config:
    """The settings of this process, as attributes of `vcsn.config`.

    `progress` shows a bar during long work, `threads` is how many threads to use, and `kernel`
    picks the vector instructions (`auto`, `avx512`, `avx2`, `portable`); neither of the last two
    changes a result. The other attributes are the size limits.

    >>> vcsn.config.states
    30000000
    """

    progress: bool
    threads: int
    kernel: str
    depth: int
    expression_size: int
    states: int
    transitions: int
    matrix_entries: int
    digits: int
    file_size: int
    weights: int

    @property
    def memory(self) -> int:
        """Unless it was set, all that this process may use."""
        value: int = vars(self)["memory"]
        return value if value <= sys.maxsize else _core.usable_memory()

    @memory.setter
    def memory(self, value: int) -> None:
        vars(self)["memory"] = value

    def __init__(self) -> None:
        processors = getattr(os, "sched_getaffinity", None)
        threads = len(processors(0)) if processors else os.cpu_count() or 1
        vars(self).update(progress=True, threads=threads, kernel="auto")
        vars(self).update({name: default for name, _, default in _core.limits()})

    def __setattr__(self, name: str, value: object) -> None:
        if name not in vars(self):
            raise Error(f"unknown setting {name!r}: expected one of {', '.join(vars(self))}")
        if name == "progress":
            value = bool(value)
        elif name == "kernel":
            if value not in (kernels := ["auto", *_core.kernels()]):
                raise Error(f"this processor has no kernel {value!r}: expected one of {', '.join(kernels)}")
        else:
            value = natural(name, value)
            if name == "threads" and not 1 <= value <= 1024:
                raise Error("threads must lie between 1 and 1024")
        vars(self)[name] = value
        _as_configured.cache_clear()

    def __call__(self, key: str) -> object:
        """A setting by its name, as in Vcsn, where `configuration.version` is the version."""
        known = {**vars(self), "memory": self.memory, "configuration.version": _core.__version__}
        return known[choice("setting", key, known)]

    def __repr__(self) -> str:
        return "\n".join(f"{name} = {getattr(self, name)!r}" for name in vars(self))


config = Config()


@contextmanager
def limits(**values: int) -> Iterator[None]:
    """Changes size limits inside a `with` block, for this thread or task only.

    Cost: constant.

    >>> with vcsn.limits(states=10):
    ...     vcsn.context("lal_char(abc), b").ladybird(8).determinize()  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    vcsn.LimitError: more than 10 states, the limit 'states'; raise it with ...
    """
    for name in values.keys() - _COUNTED.keys():
        raise Error(f"unknown limit {name!r}: expected one of {', '.join(_COUNTED)}")
    checked = {name: natural(name, value) for name, value in values.items()}
    token = _overrides.set({**(_overrides.get() or {}), **checked})
    try:
        yield
    finally:
        _overrides.reset(token)


def limit(name: str) -> int:
    value: int = (_overrides.get() or {}).get(name, vars(config)[name])
    return value


def check(name: str, size: int) -> None:
    if size > limit(name):
        raise past_limit(
            f"more than {limit(name)} {_COUNTED[name]}, the limit '{name}'; raise it with "
            f"`with vcsn.limits({name}=...)` or `vcsn.config.{name} = ...`"
        )
    if name == "matrix_entries":
        _core.expect_bytes(4 * size)


def current() -> tuple[list[int], int, str, Switches | None]:
    """What the core reads before each operation."""
    overrides, chosen = _overrides.get(), switches.get()
    if not overrides and chosen is None:
        return _as_configured()
    values = {**vars(config), **(overrides or {})}
    return [values[name] for name in _COUNTED], config.threads, config.kernel, chosen


@functools.cache
def _as_configured() -> tuple[list[int], int, str, None]:
    return [vars(config)[name] for name in _COUNTED], config.threads, config.kernel, None
