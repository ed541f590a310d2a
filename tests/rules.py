"""Rewrite rules by their definition: a pass over one text, with every choice tried."""

from grid import naive


def outputs(ring, change, left, right, text, direction, is_optional):
    """`change` maps pairs of tuples to weights, and the contexts are sets of tuples."""
    if direction == "rtl":
        mirrored = {(x[::-1], y[::-1]): weight for (x, y), weight in change.items()}
        sides = ({word[::-1] for word in side} for side in (right, left))
        found = _passes(ring, mirrored, *sides, text[::-1], False, is_optional, lambda x, y: ring.mul(y, x))
        terms = [((word[::-1],), weight) for word, weight in found]
    else:
        found = _passes(ring, change, left, right, text, direction == "sim", is_optional, ring.mul)
        terms = [((word,), weight) for word, weight in found]
    return {word: weight for (word,), weight in naive.collect(ring, terms).items()}


def _passes(ring, change, left, right, text, reads_input, is_optional, times):
    def from_place(place, written, weight, may_rewrite):
        seen = text[:place] if reads_input else written
        matches = [
            (old, new, factor)
            for (old, new), factor in change.items()
            if may_rewrite
            and any(seen[len(seen) - len(word) :] == word for word in left if len(word) <= len(seen))
            and any(text[place : place + len(old + word)] == old + word for word in right)
        ]
        for old, new, factor in matches:
            yield from from_place(place + len(old), written + new, times(weight, factor), bool(old))
        if matches and not is_optional:
            return
        if place == len(text):
            yield written, weight
        else:
            yield from from_place(place + 1, written + text[place : place + 1], weight, True)

    return from_place(0, (), ring.one, True)
