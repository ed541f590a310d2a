"""Writes a first corpus for each target, from the installed package."""

from pathlib import Path

import vcsn

WEIGHTS = {
    "b": "1",
    "z": "-2",
    "q": "1/3",
    "fp(7)": "3",
    "r": "2e-3",
    "c": "1+2i",
    "h": "i-k",
    "zmin": "4",
    "log": ".5",
}
LABELSETS = {"lal_char(0-2)": "01", "lan": "01", "law<string(0, 1, 'a b')>": "01", "lat<lal(01), lal>": ["0|1", "1|1"]}
FORMATS = ["att", "daut", "dot", "efsm", "fado", "json", "maple", "walnut"]


def seeds():
    yield "walnut", "msd_tri {-1, 0, 12}\n0 1\n* 12 -> 0 1\n1 -3\n"
    yield "dot", 'strict digraph G { node [shape=doublecircle]; a, "b"; s [shape=point] s -> a -> {b} [label=<x&lt;>] }'
    yield "daut", '$ -> "a b" <2> // c\n"a b" x [^a], \\e\nx\nx $'
    yield "maple", "v := Vector[row]([1]); M_n_0 := Matrix([[2]]); w := Vector[column]([1]);" + LOOP
    for labelset, (a, b) in LABELSETS.items():
        for weightset, weight in WEIGHTS.items():
            name = f"{labelset}, {weightset}"
            yield "context", name
            yield "polynomial", f"{name}\n<{weight}>{a} + \\e + {b}"
            yield "expression", f"{name}\n(<{weight}>({a})+[^])*({b}){{1,2}}&({a}):\\e%({b}){{c}}"
            automaton = vcsn.context(name).expression(f"({a})*<{weight}>({b})").derived_term()
            for format in FORMATS:
                try:
                    yield format, automaton.format(format)
                except vcsn.Error:
                    continue


LOOP = "for i from 1 to Size(v)[2] do v := v.M_n_0; od;"

for number, (target, text) in enumerate(seeds()):
    folder = Path(__file__).parent / "corpus" / target
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"seed{number}").write_text(text, "utf-8")
