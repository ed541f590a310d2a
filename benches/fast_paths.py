"""What the copies of loops gain. Each is timed as usual, and with its switch off."""

import random

import families
import transducers
import vcsn
from harness import WALNUT, header, load, row, stored, timed
from vcsn import _fast_paths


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


def dfao(_):
    """The difference that `pipeline.py` explores for `occ_pell`."""
    series = vcsn.automaton(filename=WALNUT / "occ_pell.txt.xz").count(*range(5)).reduce()
    return (series - series.project(0, 2, 1, 3, 4)).reduce().dfao


LOOPS = [
    (refinement, "b z zmin", "typed_loops"),
    (exploration, "zmin rmin", "typed_loops"),
    (paths, "zmin", "typed_loops"),
    (evaluation, "z q r", "typed_loops"),
    *[(dfao, "q", "small_vectors")] * WALNUT.is_dir(),
]


def best_times(work, switch):
    """With the copy and without it, in turns, so that both meet the same load."""
    fast, general = [], []
    for _ in range(15):
        fast.append(timed(work)[1])
        with _fast_paths.without(switch):
            general.append(timed(work)[1])
    return min(fast), min(general)


def main():
    header("loop", "weightset", "ms", "ms without its copy", "gain")
    for loop, weightsets, switch in LOOPS:
        for weightset in weightsets.split():
            fast, general = best_times(loop(weightset), switch)
            row(loop.__name__, f"`{weightset}`", f"{1000 * fast:.0f}", f"{1000 * general:.0f}", f"{general / fast:.1f}")


if __name__ == "__main__":
    main()
