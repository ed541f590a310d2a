"""From Walnut files to a written automaton with outputs. Usage: python benches/pipeline.py [NAME...]"""

import tempfile
from pathlib import Path

import vcsn
from harness import WALNUT, forget_peak, header, in_child, memory, row, timed, walnut_lines, wanted, yardstick

# The files, and the published number of states.
CASES = [
    (("abfirststri.txt", "abfirsttri.txt"), 5_663),
    (("occ_fib.txt.xz",), 19_133),
    (("occ_pell.txt.xz",), 28_712),
    (("occ_tri.txt.xz",), 920_930),
]


def run(names, output):
    tapes = (1, 2) if len(names) == 2 else range(5)
    series = [vcsn.automaton(filename=WALNUT / name).count(*tapes).reduce() for name in names]
    other = series[1] if len(names) == 2 else series[0].project(0, 2, 1, 3, 4)
    difference = (series[0] - other).reduce()
    result, exploring = timed(difference.dfao)
    result.save(output, "walnut")
    # The published counts include the zero vector, which the file has as its sink.
    return difference.state_number(), result.state_number() + (not result.is_complete()), exploring


def measure(names):
    with tempfile.TemporaryDirectory() as folder:
        sizes, seconds = timed(lambda: run(names, Path(folder) / "result.txt"))
    return *sizes, seconds, memory() / 1e9


def measure_reading(name):
    text = "\n".join(walnut_lines(name))
    forget_peak()
    before = memory("VmRSS")
    seconds = timed(lambda: vcsn.automaton(text, "walnut"), 3)[1]
    return len(text) / 1e6, seconds, (memory() - before) / 1e6


def main():
    unit = yardstick()
    header("input", "rank of the difference", "states", "seconds", "yardsticks", "yardsticks in `dfao`", "peak GB")
    for names, published in CASES:
        if wanted(title := " minus ".join(f"`{name.split('.')[0]}`" for name in names)) and all(
            map(walnut_lines, names)
        ):
            rank, states, exploring, seconds, peak = in_child(measure, names)
            assert states == published
            ratio = seconds / unit
            row(
                title,
                f"{rank:,}",
                f"{states:,}",
                f"{seconds:.2f}",
                f"{ratio:.2f}",
                f"{exploring / unit:.2f}",
                f"{peak:.2f}",
            )
    if wanted("reading") and walnut_lines("occ_twi.txt.xz"):
        size, seconds, peak = in_child(measure_reading, "occ_twi.txt.xz")
        print(f"\nReading the {size:.1f} MB of `occ_twi`: {size / seconds:.0f} MB a second, {peak:.0f} MB extra.")


if __name__ == "__main__":
    main()
