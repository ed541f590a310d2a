"""Looks for cliffs: `reduce` over a grid of inputs, each compared with its neighbours.

Two inputs are neighbours when they differ by one step along one axis. A cliff is a time ten times
a neighbour's, once divided by how many times more bytes its input and its answer take.
Usage: python benches/sweep.py [STATES]
"""

import itertools
import multiprocessing
import random
import sys

import vcsn
from harness import header, row, timed

AXES = {
    "weightset": ["f2", "fp(65521)", "fp(1000000007)", f"fp({2**61 - 1})", "r", "c", "z", "q", "h"],
    "successors": [1, 3, 12, 48],
    "letters": [1, 2, 8],
    "direction": ["auto", "right_left", "left_right"],
    "copies": [1, 2, 8],
}
PATIENCE = 10
# Shorter times count as this long: nobody waits for them.
NOTICEABLE = 0.02
CLIFF = 10


def automaton(states, weightset, successors, letters, copies):
    """A random automaton with each state split into `copies`, which divides its rank by as much."""
    dice, size = random.Random(0), states // copies
    pool = {"r": [0.25, -0.5], "c": [0.25, "0.5i"], "q": [1, -2, "1/2"], "h": [1, "i", "j"]}.get(weightset, [1, -1, 3])
    transitions = []
    for p, letter in itertools.product(range(size), "abcdefgh"[:letters]):
        targets = [(p + 1) % size, *dice.choices(range(size), k=successors - 1)]
        for q, weight in [(q, dice.choice(pool)) for q in targets]:
            transitions += [
                (p + size * copy, letter, weight, q + size * dice.randrange(copies)) for copy in range(copies)
            ]
    finals = {q + size * copy: 1 for q in [0, *dice.sample(range(size), size // 3)] for copy in range(copies)}
    initials = {size * copy: 1 for copy in range(copies)} if weightset != "f2" else {0: 1}
    return vcsn.context(f"lal(a-h), {weightset}").from_transitions(transitions, initials, finals)


def measure(states, weightset, successors, letters, direction, copies):
    """Seconds, and the bytes of the input and of the answer."""
    given = automaton(states, weightset, successors, letters, copies)
    reduced, seconds = timed(lambda: given.reduce(direction))
    return seconds, len(given.format("json")) + len(reduced.format("json"))


def measure_all(states):
    results, pool = {}, multiprocessing.Pool(1)
    for point in itertools.product(*AXES.values()):
        # Over `h`, a named direction fixes a basis that only the slow, direct path can find.
        if point[0] == "h" and point[3] != "auto":
            continue
        try:
            results[point] = pool.apply_async(measure, (states, *point)).get(PATIENCE)
        except multiprocessing.TimeoutError:
            pool.terminate()
            results[point], pool = (PATIENCE, 0), multiprocessing.Pool(1)
    pool.terminate()
    return results


def neighbours(point):
    for axis, values in enumerate(AXES.values()):
        place = values.index(point[axis])
        for value in values[max(place - 1, 0) : place + 2]:
            yield value, (*point[:axis], value, *point[axis + 1 :])


def main(states):
    results, cliffs = measure_all(states), 0
    header(*AXES, "seconds", "beside", "times slower", "times larger")
    for point, (seconds, size) in results.items():
        steps = [
            (seconds / max(results[other][0], NOTICEABLE), size / max(results[other][1], 1), value)
            for value, other in neighbours(point)
            if other in results
        ]
        slower, larger, value = max(steps, key=lambda step: step[0] / max(step[1], 1))
        if slower >= CLIFF * max(larger, 1):
            cliffs += 1
            row(*point, f"{seconds:.2f}", value, f"{slower:.0f}", f"{larger:.1f}")
    times = sorted(seconds for seconds, _ in results.values())
    print(f"\n{len(times)} inputs of {states} states, {cliffs} cliffs. ", end="")
    print(f"Median {1000 * times[len(times) // 2]:.0f} ms, slowest {times[-1]:.1f} s.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 320)
