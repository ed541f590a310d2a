"""Minimization beside OpenFst: races for versus.py. Usage alone: python benches/minimization.py [railroad] [plot]"""

from pathlib import Path

import families
import vcsn
from harness import Race, forget_peak, header, in_child, load, memory, row, stored, timed, wanted, yardstick

PLOT = Path(__file__).resolve().parents[1] / "docs/images/growth.svg"


def measure(path):
    """States before and after, seconds, and peak bytes a transition with the input."""
    # A first, small run brings in the code and the threads, which are not memory for data.
    with stored(families.doubled_dfa(500)) as small:
        load(small).minimize()
    baseline = memory("VmRSS")
    automaton = load(path)

    forget_peak()
    size = automaton.minimize().state_number()
    per_transition = (memory() - baseline) / automaton.info("number of transitions")
    return automaton.state_number(), size, timed(automaton.minimize, 3)[1], per_transition


def measure_peer(path):
    from openfst import acceptor

    fst = acceptor(load(path))
    runs = [timed(fst.copy().minimize) for _ in range(2)]
    return runs[0][0].num_states(), min(seconds for _, seconds in runs)


def races():
    cases = [
        (families.fibonacci, 23),
        (families.fibonacci, 28),
        (families.doubled_dfa, 50_000),
        (families.doubled_dfa, 500_000),
    ]
    for family, size in cases:
        with stored(family(size)) as path:
            before, after, seconds, _ = measure(path)
            peer_states, peer_seconds = measure_peer(path)
        assert peer_states == after
        yield Race(
            f"`minimize`, `{family.__name__}({size})`, {before:,} states to {after:,}", "OpenFst", seconds, peer_seconds
        )


def railroads():
    unit = yardstick()
    header("`railroad(2^22)` over", "seconds", "yardsticks", "times a tenth of it", "bytes a transition")
    for weightset in ("z", "b", "zmin"):
        runs = []
        for size in (2**22 // 10, 2**22):
            with stored(families.railroad(size, weightset)) as path:
                runs.append(in_child(measure, path))
        _, after, seconds, per_transition = runs[1]
        assert after == 2**22
        row(
            weightset, f"{seconds:.2f}", f"{seconds / unit:.2f}", f"{seconds / runs[0][2]:.1f}", f"{per_transition:.0f}"
        )


def growth_plot():
    """The two tables of Lombardy and Sakarovitch: each curve stops once a run takes a second."""
    import matplotlib.pyplot as plt

    figure, panels = plt.subplots(1, 2, figsize=(9, 3.6), sharey=True, layout="constrained")
    series = [(families.fibonacci, range(10, 28, 2)), (families.railroad, [2**k for k in range(7, 19)])]
    for panel, (family, sizes) in zip(panels, series, strict=True):
        automata = [vcsn.automaton(families.daut(family(size))) for size in sizes]
        for algo in ("dsa", "pcsa", "fpcsa"):
            times = []
            while len(times) < len(automata) and max(times, default=0) < 1:
                times.append(timed(lambda: automata[len(times)].minimize(algo), 2)[1])  # noqa: B023
            panel.loglog([a.state_number() for a in automata[: len(times)]], times, "o-", label=algo)
        panel.set(title=family.__name__, xlabel="states")
    panels[0].set_ylabel("seconds")
    panels[0].legend()
    plt.rcParams["svg.fonttype"] = "none"
    figure.savefig(PLOT, metadata={"Date": None})
    print(f"\nThe plot is in docs/images/{PLOT.name}.")


if __name__ == "__main__":
    if wanted("railroad"):
        railroads()
    if wanted("plot"):
        growth_plot()
