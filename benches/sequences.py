"""Forms, proofs and values of regular sequences. Usage: python benches/sequences.py"""

import numpy as np

import vcsn
from harness import header, row, timed, walnut_lines, yardstick


def main():
    unit = yardstick()
    header("work", "seconds", "yardsticks")

    def report(name, work, repeats=3):
        seconds = timed(work, repeats)[1]
        row(name, f"{seconds:.2f}", f"{seconds / unit:.2f}")

    if lines := walnut_lines("abfirststri.txt"):
        series = vcsn.automaton("\n".join(lines)).count(1, 2)
        report("`canonical`, `abfirststri` counted on tapes 1 and 2, of rank 262", series.canonical)
        report("`minimality_certificate`, the same", series.minimality_certificate)
        report("its `holds`", series.minimality_certificate().holds)
    if lines := walnut_lines("abfirsttri.txt"):
        report("`is_bounded`, `abfirsttri`, of rank 264", vcsn.automaton("\n".join(lines)).count(1, 2).is_bounded, 1)

    dice = np.random.default_rng(0)
    initial, final = dice.integers(-1, 2, (2, 8))
    matrices = dice.integers(-1, 2, (2, 8, 8))

    def by_numpy():
        level, values = initial[None] @ matrices[1], [initial @ final]
        while len(values) < 100_000:
            values += (level @ final).tolist()
            level = np.stack([level @ matrix for matrix in matrices], axis=1).reshape(-1, 8)
        return values[:100_000]

    f = vcsn.Z.from_matrices(initial, dict(enumerate(matrices)), final)
    (ours, seconds), (theirs, peer_seconds) = timed(lambda: f.sequence(100_000), 5), timed(by_numpy, 5)
    assert ours == theirs
    print(
        f"\n100,000 values of rank 8: {1000 * seconds:.1f} ms; numpy on 64-bit integers: {1000 * peer_seconds:.1f} ms."
    )


if __name__ == "__main__":
    main()
