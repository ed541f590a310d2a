"""The loops that have copies for some weightsets.

Run it once as usual, and once after `maturin develop --release --features python,unspecialised`.
"""

import random

import families
import transducers
import vcsn
from harness import header, load, row, stored, timed


def refinement(weightset):
    with stored(families.railroad(2**19, weightset)) as path:
        return load(path).minimize


def exploration(weightset):
    automaton = transducers.lattice(1, list("abcdefghijklmnopqrst"), 3)
    return automaton.automaton(vcsn.context(f"lal(a-z), {weightset}")).determinize


def paths(_):
    return transducers.minimize_push(1)[0]


def evaluation(weightset):
    dice, size = random.Random(0), 300
    weights = [0.001, 0.005] if weightset == "r" else [1] if weightset == "b" else [1, -1]
    transitions = [(p, a, dice.choice(weights), q) for p in range(size) for a in "ab" for q in range(size)]
    automaton = vcsn.context(f"lal(ab), {weightset}").from_transitions(transitions, [0], [0])
    return lambda: automaton.evaluate_many(["a" * 6, "b" * 6] * 50)


LOOPS = [(refinement, "b z zmin"), (exploration, "zmin rmin"), (paths, "zmin"), (evaluation, "z q r")]

if __name__ == "__main__":
    header("loop", "weightset", "ms")
    for loop, weightsets in LOOPS:
        for weightset in weightsets.split():
            row(loop.__name__, weightset, f"{1000 * timed(loop(weightset), 7)[1]:.0f}")
