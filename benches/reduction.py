"""Exact reduction against the yardstick. Usage: python benches/reduction.py [NAME...]"""

from functools import partial

import families
from harness import header, in_child, load, memory, row, stored, timed, walnut_lines, wanted, yardstick


def counting(name, keep):
    lines = walnut_lines(name)
    return lines and families.walnut_counting(lines, keep)


def minus_swapped(name):
    """The counting series minus itself with tapes 1 and 2 swapped, side by side."""
    if not (family := counting(name, range(5))):
        return None
    context, initial, transitions, final = family
    shift = 1 + max(max(p, q) for p, _, _, q in transitions)

    def swapped(letter):
        tapes = letter.split("|")
        return "|".join([tapes[0], tapes[2], tapes[1], *tapes[3:]])

    return (
        context,
        initial | {state + shift: -weight for state, weight in initial.items()},
        transitions + [(p + shift, swapped(a), w, q + shift) for p, a, w, q in transitions],
        final | {state + shift: weight for state, weight in final.items()},
    )


CASES = [
    ("`abfirsttri`", partial(counting, "abfirsttri.txt", (1, 2))),
    ("`occ_tri`", partial(counting, "occ_tri.txt.xz", range(5))),
    ("`occ_tri` minus its swap", partial(minus_swapped, "occ_tri.txt.xz")),
    ("`occ_pof`", partial(counting, "occ_pof.txt.xz", range(5))),
    ("`occ_twi`", partial(counting, "occ_twi.txt.xz", range(5))),
    ("`hidden_rank(250, 500)`, Q", partial(families.hidden_rank, 250, 500, "q")),
    ("`hidden_rank(250, 500)`, Z", partial(families.hidden_rank, 250, 500, "z")),
    ("`low_rank(100, 300)`", partial(families.low_rank, 100, 300)),
]
NUMBERINGS = (None, 1, 2)


def measure(path):
    automaton = load(path)
    reduced, seconds = timed(automaton.reduce)
    return automaton.state_number(), reduced.state_number(), seconds, memory() / 1e9


def main():
    unit = yardstick()
    header("input", "states to rank", "seconds", "yardsticks", "peak GB")
    for name, make in CASES:
        if not wanted(name) or not (family := make()):
            continue
        runs = []
        for shuffle in NUMBERINGS:
            with stored(family, shuffle) as path:
                runs.append(in_child(measure, path))
        ((states, rank),) = {run[:2] for run in runs}
        seconds, peak = (max(run[index] for run in runs) for index in (2, 3))
        row(name, f"{states:,} to {rank:,}", f"{seconds:.2f}", f"{seconds / unit:.2f}", f"{peak:.2f}")


if __name__ == "__main__":
    main()
