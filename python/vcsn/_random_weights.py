"""Random weights, as a text such as `0=0.5, min=1, max=4` describes them."""

from __future__ import annotations

from typing import Any

from vcsn import _core
from vcsn._errors import Error, text

_INTEGERS = (-(2**31), 2**31 - 1)


def _default_range(facts: _core.Facts) -> tuple[int, int]:
    if facts.numbers in ("doubles", "complex doubles") or facts.modulus == 2:
        return 0, 1
    least, greatest = facts.bounds
    return _INTEGERS[0] if least is None else least, _INTEGERS[1] if greatest is None else greatest


def draw_weights(context: _core.Context, parameters: str, count: int, seed: int) -> list[object]:
    import random
    from fractions import Fraction

    dice, chances, limits = random.Random(seed), {}, {}
    for item in filter(None, map(str.strip, text("parameters", parameters).split(","))):
        name, _, value = map(str.strip, item.partition("="))
        try:
            if name in ("min", "max"):
                limits[name] = Fraction(value)
            else:
                chances[name] = float(value)
        except (ValueError, ZeroDivisionError):
            raise Error(f"expected a number after '=' in {item!r}") from None
    if not all(0 <= chance <= 1 for chance in chances.values()) or sum(chances.values()) > 1 + 1e-9:
        raise Error("the probabilities of weights must lie between 0 and 1, and add up to 1 at most")

    def uniform(context: _core.Context) -> Any:
        if factors := context.factors():
            return tuple(map(uniform, factors))
        if inner := context.inner():
            return uniform(inner[0])
        facts = context.facts()
        is_double = facts.numbers in ("doubles", "complex doubles")
        least, greatest = _default_range(facts)
        low = limits.get("min", least)
        high = limits.get("max", greatest)
        scale = dice.randint(1, 1000) if facts.numbers in ("fractions", "quaternions") else 1
        first, last = -(-low * scale // 1), high * scale // 1
        if low > high or (first > last and scale == 1 and not is_double):
            raise Error(f"no weight of {context.weightset()} lies between min={low} and max={high}")
        if is_double:
            return dice.uniform(float(low), float(high))
        return Fraction(dice.randint(first, last), scale) if first <= last else low

    rest = max(0.0, 1 - sum(chances.values()))
    return [
        uniform(context) if name is None else name
        for name in dice.choices([*chances, None], [*chances.values(), rest], k=count)
    ]
