"""The grammar of each foreign format, case by case: its meaning, a warning, or a refusal."""

import os
import struct
import subprocess
import sys
import warnings

import numpy as np
import pytest

import double_models
import vcsn

pytestmark = pytest.mark.filterwarnings("error::vcsn.Warning")
START = '__start0 [shape=none, label=""]; __start0 -> p;'
BITS = "@NFA-bits\n%Initial p\n"
TIMBUK = "Ops a:1 b:1 x:0\nAutomaton A\nStates p q:0\nFinal States q\nTransitions\n"
MAPLE = "v := Vector[row]([1,0]);\nM_n_0 := Matrix([{}]);\nM_n_1 := Matrix([{}]);\nw := Vector[column]([{}]);\n"
LOOP = "for i from 1 to Size(v)[2] do v := v.M_n_0; od;"


def jflap(kind, states, *transitions):
    arcs = "".join(f"<transition><from>{p}</from><to>{q}</to>{rest}</transition>" for p, rest, q in transitions)
    listed = "".join(f'<state id="{number}" name="q{number}">{rest}</state>' for number, rest in enumerate(states))
    return f"<?xml version='1.0'?><structure><type>{kind}</type><automaton>{listed}{arcs}</automaton></structure>"


def paths(automaton):
    """The labels and weights of the paths of up to three transitions that end well."""
    (finals, arcs), found = (automaton.final_weights(), automaton.transitions()), set()
    pending = [(state, ()) for state in automaton.initial_weights()]
    is_boolean = str(automaton.context()).endswith("B")
    while pending:
        state, path = pending.pop()
        found |= {" ".join(path) + ("" if is_boolean else f" <{finals[state]}>")} if state in finals else set()
        steps = [(q, x if is_boolean else f"<{w}>{x}") for p, x, w, q in arcs if p == state and len(path) < 3]
        pending += [(q, (*path, step)) for q, step in steps]
    return found


MEANINGS = [
    ("0\t1\t97\t97\n1\t2\t98\t98\n2\t3\n", {"<0>97 <0>98 <3>"}),
    ("0 1 97 120 0\n1 2 0 0121\n2", {"<0>97|120 <0>\\e|121 <0>"}),
    ("0 1 a 2\n0 1 a 1\n1 7\n1 9\n0 2 b inf\n2 0", {"<1>a <9>"}),
    ("3 1 a\n1\n1 Infinity\n3", {""}),
    ("0 1 $ ->\n1", {"$|'->'"}),
    ("1\t2\tb\t@0@\n0\t1\t@_SPACE_@\ta@_TAB_@\n2", {"\\ |'a\\t' b|\\e"}),
    ("0\t1\t \t \n1\t2\t@0@\t@_EPSILON_SYMBOL_@\n2\t3\ta b\ta b\n3", {"  \\e a b"}),
    ("0 1 a\\-b a\\-b\n1", {"a\\-b"}),
    ('digraph { vcsn_context="lan_char(a), b" I0 -> 0 0 -> 1 [label=a] 1 -> F1 }', {"a"}),
    ("digraph { s [shape=point]; s -> p -> q [label=a]; q [peripheries=2, shape=circle] }", {"a"}),
    ('digraph { s [label="", shape=None]; s -> p; q [peripheries=2]; p -> r [label=ɛ]; r -> q [label=a] }', {"\\e a"}),
    ('digraph { 0 [style=bold]; 1 [shape=doublecircle]; 0 -> 1 [label="a,\\nb\\lc"] }', {"a", "b", "c"}),
    (
        "digraph { s [shape=point] s -> {p q} {p q} -> subgraph x {r [shape=doublecircle]} [label=<a<br/>,>] }",
        {"a", ","},
    ),
    ("strict digraph { s [style=invis] s -> p q [peripheries=2] p -> q [label=a] p -> q [label=b] }", {"b"}),
    ("digraph { node [shape=plaintext] s -> p; q -> p [label=a, dir=back]; q [peripheries=2] }", {"a"}),
    ('digraph { s [shape=point]; q [shape=doublecircle]; s -> p; p -> q [label="[0,1], [1, -1]"] }', {"0|1", "1|-1"}),
    ('digraph { qi [shape=point]; qi -> 0; 0 [label="0/0"]; 1 [label="1/7"]; 0 -> 1 [label="10"] }', {"<1>10 <7>"}),
    (f'digraph {{ {START} p -> q [label="press / on, off"] }}', {"", "press|'on, off'"}),
    ('digraph { s [shape=point] s -> p; p -> q [label="a/x, b/ε"] }', {"", "a|x", "b|\\e"}),
    (f'digraph {{ {START} p [label="p|0"]; q [label="{{q|1}}"]; p -> q [label=go] }}', {"\\e|0", "\\e|0 go|1"}),
    ('@NFA 1\n0 "\\n" 1\n0 "a" 1', {"\\n", "a"}),
    ("@NFA-explicit\n%Initial q0 \\\n q1\n%Final q2\n%Epsilon e\nq0 10 q2\nq1 e q2", {"10", "\\e"}),
    (BITS + "%Final !p & !r\np (a0 & !a2) q\np !a0 & a2 & a1 q\np a1 r", {"1", "3", "6"}),
    (BITS + "%Final q | r\np (a3 | false) & !(x) q\np x & a3 r", {"8", "{a3,x}"}),
    (TIMBUK + "x() -> p\na(p) -> q b ( p )->q", {"a", "b"}),
    (TIMBUK + "x -> p\np -> q", {"\\e"}),
    ("[p]\na,[p]->[q]\n[q]\n", {"a"}),
    ("go,[1 0][2]->[0]\n", {"", "go"}),
    (
        jflap("fa", ["<initial/>", "<final/>"], (0, "<read>[0-1]</read>", 1), (0, "<read>a&lt;</read>", 1)),
        {"0", "1", "a\\<"},
    ),
    (jflap("mealy", ["<initial/>", ""], (0, "<read>a</read><transout>xy</transout>", 1)), {"", "a|xy"}),
    (
        jflap("moore", ["<initial/><output>x</output>", "<output/>"], (0, "<read>a</read>", 1)),
        {"\\e|x", "\\e|x a|\\e"},
    ),
    ("msd_2\n0 0\n* -> 1\n1 -> 1\n1 2", {"<1>0 <2>", "<1>1 <2>"}),
    ("msd_kim\n0 0\n* -> 1\n1 1", {"0", "1", "2"}),
    ("ns\n0 0\n* -> 1\n1 1", {"0", "1", "2", "3"}),
    ("false", set()),
    ("true", {"", "0", "0 0", "0 0 0"}),
]


@pytest.mark.parametrize(("text", "expected"), MEANINGS)
def test_meanings(text, expected):
    assert paths(vcsn.automaton(text)) == expected


@pytest.mark.parametrize(
    ("text", "customary", "argument", "other"),
    [
        ("0 1 1 2\n1", {"1|2"}, {"acceptor": True}, {"<2>1 <0>"}),
        ("0 1 a 2\n1", {"<2>a <0>"}, {"acceptor": False}, {"a|2"}),
        ("0 1 0\n1", {"\\e"}, {"format": "att,names"}, {"0"}),
        ("@DFA 1\n2\n0 a 1\n2 b 1", {"a"}, {"format": "fado,declared"}, {"b"}),
        ("@NFA 1 *\n0 a 1", {"a"}, {"format": "fado,declared"}, set()),
        (
            f'digraph {{ {START} q [shape=doublecircle] p -> q [label="a,b"] }}',
            {"a,b"},
            {"format": "dot,letters"},
            {"a", "b"},
        ),
        (
            f'digraph {{ {START} q [shape=doublecircle] p -> q [label="a/x"] }}',
            {"a/x"},
            {"format": "dot,mealy"},
            {"", "a|x"},
        ),
    ],
)
def test_two_readings_warn_and_name_the_argument(text, customary, argument, other):
    ((name, value),) = argument.items()
    with pytest.warns(vcsn.Warning, match=f"{name}=.*{value}") as caught:
        assert paths(vcsn.automaton(text)) == customary
    assert caught[0].filename == __file__
    assert paths(vcsn.automaton(text, **argument)) == other


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1 @E.CASE.NOM@ @E.CASE.NOM@\n1", "flag"),
        ("0\t1\tx\tx\n1\n--\n0\t1\ty\ty\n1\n", "2 automata.*index="),
        ("digraph { p -> q [label=a] }", "no state is initial"),
        ("graph { p -- q }", "digraph"),
        (f'digraph {{ {START} p -> p [label="d:0.9"] }}', "Markov decision process"),
        (f'digraph {{ {START} p -> p [label="a/x"]; p -> p [label=b] }}', "input/output"),
        ("@Transducer 1\n0 a b 1", "@Transducer"),
        ("@DFA 1 * 0\n0 a 1", "only an @NFA"),
        ("@AFA-explicit\n%Initial q", "@AFA-explicit"),
        (BITS + "p a1 (q & r)", "alternating"),
        (BITS + "p " + " | ".join(f"a{i}" for i in range(60)) + " q", "limit"),
        (TIMBUK.replace("b:1", "f:2"), "tree automaton"),
        (TIMBUK + "f(p, q) -> q", "tree automaton"),
        (jflap("pda", []), "pushdown"),
        (jflap("fa", [""]), "no state is initial"),
        (jflap("fa", ["<initial/>"])[:-12], "cut short"),
        ('<?xml version="1.0"?><!DOCTYPE x [<!ENTITY a "b">]><structure/>', "never expanded"),
        ("I: (state)\n(0) 1\nF: (state)", "missing"),
        ("msd_mine\n0 1\n* -> 0", "digits="),
        ("msd_2\n0 2\n* -> 0\n1 -> 1\n1 3", "no single output"),
        ("fn main() -> i32 {}", "not recognised"),
        ("Dear all,\nthe meeting -> Monday, please.", "not recognised"),
    ],
)
def test_refusals_name_what_they_saw(text, message):
    with pytest.raises(vcsn.Error, match=message), vcsn.limits(expression_size=10_000):
        vcsn.automaton(text)


def test_arguments_that_settle_a_file():
    several = "0\t1\tx\tx\n1\n--\n--\n0\t1\ty\ty\n1\n--\n"
    assert [paths(vcsn.automaton(several, index=index)) for index in range(3)] == [{"x"}, set(), {"y"}]
    with pytest.raises(vcsn.Error, match="no index 3"):
        vcsn.automaton(several, index=3)
    assert paths(vcsn.automaton("msd_mine\n0 0\n* -> 1\n1 1", digits=[0, 5])) == {"0", "5"}


@pytest.mark.parametrize(("short", "full"), [("msd", "msd_2"), ("2", "msd_2"), ("fib", "msd_fib"), ("lsd", "lsd_2")])
def test_short_headers_of_walnut(short, full):
    body = "\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 1\n1 -> 0\n"
    assert vcsn.automaton(short + body).format("walnut") == vcsn.automaton(full + body).format("walnut")


def test_a_word_with_outputs_0_and_1_stays_complete():
    word = vcsn.automaton("msd_2\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 1\n1 -> 2\n2 0\n* -> 2\n")
    predicate = vcsn.automaton("msd_2\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 1\n")
    stored = vcsn.automaton(word.minimize().format("json"))
    written = [x.format("walnut").count("->") for x in (word, word.dfao(), stored, predicate.dfao(), predicate)]
    assert written == [6, 6, 6, 6, 3]


@pytest.mark.parametrize("variable", ["n_1", "word_length", "a_b_2"])
def test_a_variable_of_maple_may_hold_underscores(variable):
    text = MAPLE.format("[1,0],[0,1]", "[1,1],[0,1]", "0,1") + LOOP
    assert vcsn.automaton(text.replace("M_n", f"M_{variable}")) == vcsn.automaton(text)
    assert vcsn.automaton(text)("1101") == 3


def test_the_closing_loop_of_maple_in_an_lsd_system():
    # The number of i < n. State 1 says that i is smaller so far.
    text = MAPLE.format("[2,0],[1,1]", "[1,1],[0,2]", "0,1") + LOOP
    with pytest.warns(vcsn.Warning, match="at the end"):
        series = vcsn.automaton(text)
    assert [series(f"{n:b}"[::-1]) for n in range(9)] == list(range(9))
    assert vcsn.automaton(text, "maple,lsd") == series != vcsn.automaton(text, "maple,msd")


@pytest.mark.parametrize("extension", ["att", "efsm", "fst"])
@pytest.mark.parametrize(
    ("context", "arcs"),
    [
        ("lat<lal(ab), lal(01)>, b", [(0, "a|0", 1), (1, "b|1", 3)]),
        ("lat<lan(ab), lan(abc)>, nmin", [(0, "a|a", 2, 1), (1, "b|b", 0, 3)]),
        ("lat<lan(01), lan(0)>, log", [(0, "\\e|0", 0.1, 1), (1, "0|\\e", 1e-3, 3)]),
        ("lal(01), zmin", [(0, "0", 1, 1), (1, "1", 1, 3)]),
        (
            "lan<string(ε, '@_SPACE_@', '<eps>', 'a b')>, rmin",
            [(0, "ε", 1, 1), (1, "@_SPACE_@", 1, 3), (3, "a b", 2, 3)],
        ),
    ],
)
def test_what_we_save_for_openfst_reads_back_equal(tmp_path, extension, context, arcs):
    automaton = vcsn.context(context).from_transitions(arcs, [0], [3], states=5)
    automaton.save(tmp_path / f"a.{extension}")
    assert vcsn.automaton(tmp_path / f"a.{extension}") == automaton
    assert len(paths(vcsn.automaton(automaton.format("att")))) == len(paths(automaton))


@pytest.mark.parametrize("format", ["att", "att,hfst", "openfst", "mata", "timbuk", "ba", "jflap", "fado"])
def test_new_formats_are_recognised_and_keep_the_language(format):
    for seed in range(40):
        automaton = vcsn.context("lal(xé), b").random_automaton(4, 0.4, seed % 3, seed % 4, seed=seed)
        written = automaton.format(format)
        if written:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*no final state")
                back = vcsn.automaton(written if isinstance(written, bytes) else written.encode("utf-16"))
            assert back.is_equivalent(automaton)


def test_a_binary_file_is_believed_only_as_far_as_it_goes():
    whole = vcsn.context("lal, zmin").expression("<2>ab").standard().format("openfst")
    for end in range(4, len(whole)):
        with pytest.raises(vcsn.Error, match="cut short|claims"):
            vcsn.automaton(whole[:end])
    for kind in (b"\5\0\0\0const", b"\6\0\0\0vector"):
        header = whole[:4] + kind + b"\10\0\0\0standard" + struct.pack("<iiqqqq", 2, 0, 3, 0, 2**40, 2**40)
        with pytest.raises(vcsn.Error, match="claims 1099511627776 states"):
            vcsn.automaton(header)
    with pytest.raises(vcsn.Error, match="would lose the weight 16777217"):
        vcsn.context("lal, zmin").expression("<16777217>a").standard().format("openfst")


def test_the_command_line_writes_utf8_and_bytes():
    def run(*words, data=None):
        environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
        command = [sys.executable, "-m", "vcsn", *words]
        return subprocess.run(command, env=environment, capture_output=True, check=True, input=data).stdout

    assert "⟨2⟩".encode() in run("draw", "-C", "lal, z", "-e", "<2>a")
    assert "é".encode() in run("convert", data=run("convert", "-e", "é", "-f", "openfst"))


def test_other_peoples_files_load_or_are_refused_by_name(shared):
    refused = {
        "cat-multiple-fst.att": "index=",
        "testfile.att": "index=",
        "faulty_car_alarm.dot": "Markov decision process",
        "simple-pda.jff": "pushdown",
    }
    for path in (path for folder in ("att", "dot", "jflap", "nfa") for path in (shared / folder).iterdir()):
        if path.name in refused:
            with pytest.raises(vcsn.Error, match=refused[path.name]):
                vcsn.automaton(path)
        elif path.name == "a_or_id.txt":
            with pytest.warns(vcsn.Warning, match="only excluded"):
                assert "z" in vcsn.automaton(path)
        else:
            assert not vcsn.automaton(path).is_useless(), path


@pytest.mark.parametrize("seed", range(3))
def test_a_pautomac_model_gives_the_probabilities_of_its_tables(seed):
    dice = np.random.default_rng(seed)
    model = double_models.sparse_source(dice, 12, 5)
    moves = np.stack(list(model.matrices.values()), axis=1)
    by_letter = moves.sum(axis=2)
    tables = {
        "I: (state)": model.initial,
        "F: (state)": model.final,
        "S: (state,symbol)": by_letter / (1 - model.final[:, None]),
        "T: (state,symbol,state)": moves / np.maximum(by_letter, 1e-300)[:, :, None],
    }
    lines = []
    for title, table in tables.items():
        lines += [title, *(f"\t({','.join(map(str, key))}) {table[tuple(key)]:.17g}" for key in np.argwhere(table))]
    read = vcsn.automaton("\r\n".join(lines))
    words = [[ord(letter) - ord("a") for letter in word] for word in double_models.drawn_words(model, 50, dice)]
    weights = [float(weight) for weight in read.evaluate_many(words)]
    assert weights == pytest.approx([model.weight(word) for word in words], rel=1e-10, abs=0)
