"""What the public classes share: wrapping a value of the core, printing and copying."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Generic, TypeVar

import vcsn
from vcsn._errors import Error, text

if TYPE_CHECKING:
    from typing_extensions import Self

    from vcsn import _core

Core = TypeVar("Core")

# Longer texts are cut in `repr`, and longer formulas are not typeset.
LONGEST_SHOWN = 2000


def shorten(full: str, length: int = LONGEST_SHOWN) -> str:
    return full if len(full) <= length else f"{full[:length]}... ({len(full):,} characters)"


def join(*cores: Any) -> _core.Context:
    """The least context that includes those of all the values."""
    joined: _core.Context = cores[0].context()
    for core in cores[1:]:
        joined = joined.join(core.context())
    return joined


class Immutable(Generic[Core]):
    """A public object around an immutable value of the core."""

    __slots__ = ("__weakref__", "_core")
    _core: Core

    # Makes numpy leave `scalar * value` to the reflected operators here.
    __array_priority__ = 100

    @classmethod
    def _wrap(cls, core: Core) -> Self:
        wrapper = object.__new__(cls)
        wrapper._core = core
        return wrapper

    def __copy__(self) -> Self:
        return self._wrap(self._core)

    def __deepcopy__(self, memo: object) -> Self:
        return self._wrap(self._core)


class Printed(Immutable[Core]):
    """A value that prints as text, Unicode or LaTeX."""

    __slots__ = ()

    def format(self, format: str = "text") -> str:
        r"""This value as `text`, which parses back, `utf8` or `latex`.

        Cost: linear.

        >>> vcsn.Q.expression("<1/2>a*").format("utf8")
        '⟨1/2⟩a*'
        """
        core: Any = self._core
        return str(core.print(text("the format", format)))

    def __str__(self) -> str:
        return self.format()

    def __repr__(self) -> str:
        return shorten(self.format())

    def __format__(self, spec: str) -> str:
        style = {"t": "text", "u": "utf8", "x": "latex"}.get(spec[:1])
        return format(self.format(style), spec[1:].removeprefix(":")) if style else format(str(self), spec)

    def _repr_latex_(self) -> str | None:
        formula = self.format("latex")
        return f"${formula}$" if len(formula) <= 5 * LONGEST_SHOWN else None


class InContext(Printed[Core]):
    """A printed value that belongs to a context."""

    __slots__ = ()

    def context(self) -> vcsn.context:
        """The context of this value.

        Cost: constant.

        >>> vcsn.context("lal_char(ab), z").expression("a").context()
        {ab} -> Z
        """
        return vcsn.context._wrap(join(self._core))


def scalar(value: object, context: _core.Context) -> tuple[vcsn.weight, _core.Context]:
    """`value` as a weight to multiply by, and the context, widened if the weight needs it."""
    if isinstance(value, vcsn.weight):
        theirs = context.with_weightset(value._core.context().weightset())
        context = context.join(theirs)
    try:
        return vcsn.weight(vcsn.context._wrap(context), value), context
    except Error:
        # A Python integer is in Z and a fraction in Q, which B and Z are joined with.
        if context.weightset() not in ("b", "z") or not hasattr(value, "denominator"):
            raise
    context = context.with_weightset("z" if value.denominator == 1 else "q")
    return vcsn.weight(vcsn.context._wrap(context), value), context


def is_scalar(value: object) -> bool:
    return isinstance(value, vcsn.weight) or hasattr(value, "__float__") or isinstance(value, complex)
