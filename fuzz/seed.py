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
FORMATS = ["att", "ba", "daut", "dot", "efsm", "fado", "jflap", "json", "maple", "mata", "openfst", "timbuk", "walnut"]


def seeds():
    yield "walnut", "kim {-1, 0, 12}\n0 1\n* 12 -> 0 1\n1 -3\n"
    yield "dot", 'strict digraph G { node [shape=doublecircle]; a, "b"; s [shape=point] s -> a -> {b} [label=<x&lt;>] }'
    yield "daut", '$ -> "a b" <2> // c\n"a b" x [^a], \\e\nx\nx $'
    yield "maple", "v := Vector[row]([1]); M_n_0 := Matrix([[2]]); w := Vector[column]([1]);" + LOOP
    yield "att", "0\t1\t@0@\ta@_SPACE_@\t0.5\n1\t0\t \t@P.A.B@\n1 Infinity\n--\n"
    yield "att", "0 1 97 0\n1 2 0 98\n2 3\n"
    yield "dot", 'digraph { __start0 -> s; s -> {t subgraph u {v}} [label="a/x, b / y", key=k, dir=both] }'
    yield "dot", 'digraph { s [shape=record, label="{s|0}"]; __start0 -> s; s -> s [label="a\\nb"] }'
    yield "dot", 'digraph FST { 0 [label="0/2", style=bold, peripheries=2]; 0 -> 0 [label="a:<eps>/1.5"] }'
    yield "dot", 'digraph { qi [shape=point]; qi -> 0; 0 [label="0/3"]; 0 -> 0 [label="[0,1], [1,1]"] }'
    yield "mata", "@NFA-bits\n%Initial q0 | q1\n%Final !q0 & \\\n!q2\nq0 (a1 & !a2) | b q1\nq1 true q2\n"
    yield "mata", '@NFA-explicit\n%Alphabet-enum a "b c"\n%Epsilon e\n%States-enum p\np e "q r"\n'
    yield "pautomac", "I: (state)\n(0) 1\nF: (state)\n(1) .5\nS: (state,symbol)\n(0,2) 1\nT: (s)\n(0,2,1) 1\n"
    moore = '<state id="0"><initial/><output>xy</output></state><transition><from>0</from><to>0</to></transition>'
    yield "jflap", f"<structure><type>moore</type>{moore}</structure>"
    yield "jflap", "<structure><type>re</type><expression>(λ+b)(ab)*</expression></structure>"
    state = "<state><id>0</id></state>"
    parts = "".join(f'<structure type="{kind}">{state}</structure>' for kind in ("state_set", "start_state"))
    loop = "<fsa_trans><input>a</input><from><id>0</id></from><to><id>0</id></to></fsa_trans>"
    yield "jflap", f'<structure type="fsa">{parts}<structure type="transition_set">{loop}</structure></structure>'
    yield "dot", "digraph { s [color=red]; s -> t [label=<a | b<br/>x>]; t -> s [xlabel=<a<br/>y>] }"
    yield "dot", 'digraph { i, f [shape=point]; i -> p [label=w]; p -> p [label="a/x"]; p -> f [label="/y"] }'
    yield "att", "0\t0\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n0\t0\t@_UNKNOWN_SYMBOL_@\ta\n0\t0\t@R.A@\t@R.A@\n0\n"
    yield "mata", '@NFA-bits # c\n%Epsilon a0 & a1\n%Initial "q\\t"\nq0 a0 q1\n'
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
    (folder / f"seed{number}").write_bytes(text if isinstance(text, bytes) else text.encode())
