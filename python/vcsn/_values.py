"""What the public classes share: wrapping a value of the core, printing and copying.

The public classes make one another, so they cannot all import one another. Each says instead which
class of the core it wraps, and `wrap` and `core_of` go from one to the other.
"""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, overload

from vcsn import _core
from vcsn._errors import Error, InternalError, aliases, expect, text, warn

if TYPE_CHECKING:
    from typing_extensions import Self

    import vcsn

Core = TypeVar("Core")

# Longer texts are cut in `repr`, and longer formulas are not typeset.
LONGEST_SHOWN = 2000


_public_class: dict[type, Any] = {}


@overload
def wrap(core: _core.Automaton | _core.Lazy) -> vcsn.automaton: ...
@overload
def wrap(core: _core.Context) -> vcsn.context: ...
@overload
def wrap(core: _core.Expansion) -> vcsn.expansion: ...
@overload
def wrap(core: _core.Expression) -> vcsn.expression: ...
@overload
def wrap(core: _core.Polynomial) -> vcsn.polynomial: ...
@overload
def wrap(core: _core.Weight) -> vcsn.weight: ...
@overload
def wrap(core: _core.Word) -> vcsn.label: ...
def wrap(core: object) -> object:
    """The public object around a value of the core."""
    return _public_class[type(core)]._wrap(core)


def public(value: Any) -> Any:
    """`value`, wrapped if it is one of the core."""
    return wrap(value) if type(value) in _public_class else value


def wraps(value: object, *kinds: type) -> bool:
    """Whether `value` is a public object around one of these `kinds` of the core."""
    return isinstance(value, tuple(_public_class[kind] for kind in kinds))


def core_of(name: str, value: object, kind: type[Core]) -> Core:
    """The core of the argument `name`, which must be of this `kind`."""
    core: Core = expect(name, value, _public_class[kind])._core
    return core


def context_of(value: object) -> _core.Context:
    """The core of a context, given as such or by its name."""
    if isinstance(value, str) or not wraps(value, _core.Context):
        return _core.Context.parse(text("a context", value))
    return core_of("the context", value, _core.Context)


def shorten(full: str, length: int = LONGEST_SHOWN) -> str:
    return full if len(full) <= length else f"{full[:length]}... ({len(full):,} characters)"


def formatted_by_letter(value: Any, spec: str, formats: dict[str, str]) -> str:
    """`spec` is a letter of `formats`, then after a colon how to format that text; or only the latter."""
    # A letter before an alignment is a fill character.
    name = None if spec[1:2] in ("<", ">", "^") and spec[0] not in "tux" else formats.get(spec[:1])
    return (
        format(value.format(name), spec[1:].removeprefix(":")) if name else format(str(value), spec.removeprefix(":"))
    )


def join(*cores: Any) -> _core.Context:
    """The least context that includes those of all the values."""
    joined: _core.Context = cores[0].context()
    for core in cores[1:]:
        joined = joined.join(core.context())
    return joined


def with_systems_of(source: _core.Context, target: _core.Context) -> _core.Context:
    """`target`, where a tape that has no numeration system takes that of `source`."""
    old, new = source.numerations(), target.numerations()
    if len(old) != len(new) or not source.has_numeration():
        return target
    for mine, theirs in zip(old, new, strict=True):
        if mine and theirs and mine.partition(":")[0] != theirs.partition(":")[0]:
            warn(f"words in {mine.partition(':')[0]} are copied as they are into {theirs.partition(':')[0]}")
    return target.with_numerations([theirs or mine for mine, theirs in zip(old, new, strict=True)])


class Immutable(Generic[Core]):
    """A public object around an immutable value of the core."""

    __slots__ = ("__weakref__", "_core")
    _core: Core

    # Makes numpy leave `scalar * value` to the reflected operators here.
    __array_priority__ = 100

    def __init_subclass__(cls, core: type | None = None) -> None:
        super().__init_subclass__()
        if core is not None:
            _public_class[core] = cls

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
    # Further formats, by the letter that names them in an f-string.
    _LETTERS: ClassVar[dict[str, str]] = {}

    @aliases(fmt="format")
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
        return formatted_by_letter(self, spec, {"t": "text", "u": "utf8", "x": "latex"} | self._LETTERS)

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
        return wrap(join(self._core))


def scalar(value: object, context: _core.Context) -> tuple[_core.Weight, _core.Context]:
    """`value` as a weight to multiply by, and the context, widened if the weight needs it."""
    if wraps(value, _core.Weight):
        theirs = context.with_weights_of(core_of("the weight", value, _core.Weight).context())
        context = context.join(theirs)
    try:
        weight = _core.Weight.make(context, value)
        return weight, weight.context()
    except InternalError:
        raise
    except Error:
        # A Python integer is in Z and a fraction in Q, which B and Z are joined with.
        facts = context.facts()
        if not (facts.is_boolean or facts.is_rational or context.inner()) or not hasattr(value, "denominator"):
            raise
    context = context.join(context.with_weightset("z" if value.denominator == 1 else "q"))
    return _core.Weight.make(context, value), context


def is_weight_text(value: object, context: _core.Context) -> bool:
    if not isinstance(value, str):
        return False
    try:
        _core.Weight.make(context, value)
    except InternalError:
        raise
    except Error:
        return False
    return True


def common_weights(*contexts: _core.Context) -> list[_core.Context]:
    """Each context with its own labels, over the join of all the weightsets."""
    joined = functools.reduce(_core.Context.beside, contexts)
    return [context.with_weights_of(joined) for context in contexts]


def is_scalar(value: object) -> bool:
    return wraps(value, _core.Weight) or hasattr(value, "__float__") or isinstance(value, complex)


def _are_sums_kept(before: _core.Facts, after: _core.Facts) -> bool:
    """Whether numbers of one kind, factors or costs, add up alike in two weightsets."""
    if before.modulus is not None:
        return after.modulus is not None and before.modulus % after.modulus == 0
    if before.has_path_property and before.is_logarithmic and before.prefers_greater != after.prefers_greater:
        return False
    return after.is_boolean or before.sums_are_idempotent == after.sums_are_idempotent


def warn_of_changed_series(source: _core.Context, target: _core.Context) -> None:
    """Warns where the same numbers give another series: as factors and as costs, or under another sum."""
    before, after = source.facts(), target.facts()
    if before.is_boolean or source.weightset() == target.weightset():
        return
    if before.is_logarithmic == after.is_logarithmic:
        is_comparable = "compound" not in (before.numbers, after.numbers)
        if is_comparable and not _are_sums_kept(before, after):
            warn(
                f"the numbers are copied from {source.weightset()} to {target.weightset()}, where they add up "
                "otherwise, so a word with several paths may change its weight. "
                f"a.map_weights(lambda w: w, {target.weightset()!r}) copies them without this warning"
            )
        return
    if not (before.numbers == after.numbers == "doubles" and before.has_path_property == after.has_path_property):
        warn(
            f"the numbers are copied from {source.weightset()} to {target.weightset()} as they are, also the initial, "
            "final and unwritten ones, though 0 is the neutral cost and 1 the neutral factor: the series changes. "
            f"a.map_weights(function, {target.weightset()!r}) converts each weight as you say"
        )
    else:
        function = "-math.log(p)" if after.is_logarithmic else "math.exp(-p)"
        warn(
            f"the numbers are copied from {source.weightset()} to {target.weightset()} as they are; to keep the "
            f"probabilities, write a.map_weights(lambda p: {function}, {target.weightset()!r}), and to copy them "
            f"without this warning, a.map_weights(float, {target.weightset()!r})"
        )
