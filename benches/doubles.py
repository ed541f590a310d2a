"""Reduction of doubles beside numpy. Usage: python benches/doubles.py [NAME...]"""

import sys
from pathlib import Path

import numpy as np

import vcsn
from harness import header, row, timed, wanted, yardstick

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
import double_models as models

CASES = {
    "600 dense states, hidden by an orthogonal basis": lambda dice: models.hidden(dice, 600, 200),
    "the same, by a Gaussian basis": lambda dice: models.hidden(dice, 600, 200, orthogonal=False),
    "the same, complex and orthogonal": lambda dice: models.hidden(dice, 600, 200, imaginary=True),
    "a sparse Markov chain on one letter": lambda dice: models.chain(dice, 1000),
}


def main():
    unit = yardstick()
    header("input", "states", "ms", "numpy's states", "numpy's ms")
    for name in filter(wanted, CASES):
        model = CASES[name](np.random.default_rng(0))
        ours, seconds = timed(model.build().reduce, 5)
        theirs, peer_seconds = timed(lambda model=model: models.krylov_reduction(model), 5)
        row(name, ours.state_number(), f"{1000 * seconds:.0f}", len(theirs.initial), f"{1000 * peer_seconds:.0f}")
    dice = np.random.default_rng(0)
    for length in (1500, 15_000):
        transitions = [(p, "ab"[dice.integers(2)], dice.uniform(0.5, 1.5), p + 1) for p in range(length)]
        seconds = timed(vcsn.context("lal, r").from_transitions(transitions, [0], [length]).reduce, 5)[1]
        print(f"\nOne word of {length:,} letters: {1000 * seconds:.0f} ms, {seconds / unit:.3f} yardstick")


if __name__ == "__main__":
    main()
