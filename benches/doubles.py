"""Reduction of doubles beside numpy: races for versus.py. Run alone, it counts states and times long words."""

import sys
from functools import partial
from pathlib import Path

import numpy as np

import vcsn
from harness import header, race, row, timed, yardstick

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
import double_models as models

CASES = {
    "60 dense states of rank 20": lambda dice: models.hidden(dice, 60, 20),
    "600 dense states of rank 200, in an orthogonal basis": lambda dice: models.hidden(dice, 600, 200),
    "600 dense states of rank 200, in a Gaussian basis": lambda dice: models.hidden(dice, 600, 200, orthogonal=False),
    "600 dense complex states of rank 200": lambda dice: models.hidden(dice, 600, 200, imaginary=True),
    "a sparse Markov chain of 1,000 states": lambda dice: models.chain(dice, 1000),
}


def races():
    for name, make in CASES.items():
        model = make(np.random.default_rng(0))
        yield race(f"`reduce`, {name}", "numpy", model.build().reduce, partial(models.krylov_reduction, model))


def main():
    unit = yardstick()
    header("input", "states", "numpy's states")
    for name, make in CASES.items():
        model = make(np.random.default_rng(0))
        row(name, model.build().reduce().state_number(), len(models.krylov_reduction(model).initial))
    dice = np.random.default_rng(0)
    for length in (1500, 15_000):
        transitions = [(p, "ab"[dice.integers(2)], dice.uniform(0.5, 1.5), p + 1) for p in range(length)]
        seconds = timed(vcsn.context("lal, r").from_transitions(transitions, [0], [length]).reduce, 5)[1]
        print(f"\nOne word of {length:,} letters: {1000 * seconds:.0f} ms, {seconds / unit:.3f} yardstick")


if __name__ == "__main__":
    main()
