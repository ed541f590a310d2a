"""The loops that have copies for some weightsets.

Run it once as usual, and once after `maturin develop --release --features python,unspecialised`.
"""

import random

import families
import vcsn
from harness import header, load, row, stored, timed


def refinement(weightset):
    with stored(families.railroad(2**19, weightset)) as path:
        return load(path).minimize


def exploration(weightset):
    """Signed rotations of a vector of 17 entries, and a change of its first sign."""
    size = 17
    transitions = [(p, "a", 1, (p + 1) % size) for p in range(size)]
    transitions += [(p, "b", 1 if p else -1, p) for p in range(size)]
    context = vcsn.context(f"lal(ab), {weightset}")
    return context.from_transitions(transitions, range(size), [0]).dfao


def evaluation(weightset):
    dice, size = random.Random(0), 300
    weights = [0.001, 0.005] if weightset == "r" else [1] if weightset == "b" else [1, -1]
    transitions = [(p, "a", dice.choice(weights), q) for p in range(size) for q in range(size)]
    automaton = vcsn.context(f"lal(a), {weightset}").from_transitions(transitions, [0], [0])
    return lambda: automaton.evaluate_many(["a" * 6] * 100)


if __name__ == "__main__":
    header("loop", "weightset", "ms")
    for loop, weightsets in [(refinement, "b z zmin"), (exploration, "z q"), (evaluation, "b z q r zmin")]:
        for weightset in weightsets.split():
            row(loop.__name__, weightset, f"{1000 * timed(loop(weightset), 7)[1]:.0f}")
