"""Format specifications, as in `f"{w:.3f}"`, for the value of a weight."""

from __future__ import annotations

import re
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import Any

from vcsn._errors import Error

_SPEC = re.compile(
    r"(?P<align>.?[<>^=])?(?P<sign>[-+ ]?z?#?)(?P<zero>0?)(?P<width>\d*)(?P<digits>[,_]?(?:\.(?P<precision>\d+))?)"
    r"(?P<kind>[bcdeEfFgGnoX%]?)",
    re.DOTALL,
)


def formatted(value: Any, text: str, spec: str) -> str | None:
    """`value`, which prints as `text`, under `spec`; `None` if that is no format of a number."""
    parts = _SPEC.fullmatch(spec)
    # A leading t, u or x names a style of printing, as it does for every other value.
    if parts is None or spec[:1] in ("t", "u", "x"):
        return None
    align = parts["align"] or ">"
    if not (parts["sign"] or parts["zero"] or parts["digits"] or parts["kind"] or align.endswith("=")):
        return format(text, align + parts["width"])
    try:
        if isinstance(value, tuple):
            each = [_real(x, parts["digits"] + parts["kind"], parts) for x in value]
            signed = (("" if x.startswith("-") else "+") + x + unit for x, unit in zip(each[1:], "ijk", strict=True))
            return format(each[0] + "".join(signed), align + parts["width"])
        return _real(value, spec, parts)
    except (ValueError, OverflowError) as error:
        raise Error(f"the format {spec!r} does not apply to the weight {text[:60]}: {error}") from None


def _real(value: Any, spec: str, parts: re.Match[str]) -> str:
    if isinstance(value, float | complex):
        return format(value, spec)
    exact = Fraction(value)
    if exact.denominator == 1 and parts["kind"] in "bcdnoX" and not parts["precision"]:
        return format(exact.numerator, spec)
    precision, whole_bits = int(parts["precision"] or 6), exact.numerator.bit_length() - exact.denominator.bit_length()
    whole_digits = max(whole_bits, 0) // 3 + 3
    wanted = precision + (whole_digits if parts["kind"] in ("f", "F", "%") else 0)
    if wanted < 15 and abs(whole_bits) < 1000:
        return format(float(exact), spec)
    # More digits than a double has.
    context = Context(prec=wanted + 30, Emax=MAX_EMAX, Emin=MIN_EMIN)
    if not parts["precision"]:
        spec = spec.removesuffix(parts["kind"]) + ".6" + parts["kind"]
    quotient = context.divide(Decimal(exact.numerator), Decimal(exact.denominator))
    return format(quotient, spec if parts["kind"] else spec + "g")
