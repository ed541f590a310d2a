import dataclasses
import gzip
import lzma
import os
import random
import re
from xml.etree import ElementTree

import pytest

import oracles
import vcsn
from oracles import ZMIN, B, Q, Z, random_machine

CHARACTERS = [*"\"'\\<>&$%{}[]()#/|,+-^ \n\t@*ez0", "ε", "\u2028", "\0", "𝔹"]
NAMES = [
    "go",
    "-1",
    "10",
    "007",
    "a b",
    "<eps>",
    "@epsilon",
    "\\e",
    "it's",
    "&amp;",
    "x//y",
    "EOFSM",
    "$(rm)",
    "\\N",
    "a|b",
]


def awkward(ring, seed, tapes=1, kind="lal"):
    """A random automaton whose letters need every kind of escape."""
    dice = random.Random(seed)
    symbols = dice.sample(CHARACTERS + NAMES * (seed % 2), 4)
    labels = [tuple(dice.choices(symbols, k=tapes)) for _ in range(4)]
    machine = random_machine(ring, seed, size=3, density=0.5, labels=range(1, 5))
    context = vcsn.context(f"{kind}<lat<{', '.join(['lal'] * tapes)}>>, {ring.name}")
    arcs = [(p, labels[label - 1], ring.text(w), q) for p, label, w, q in machine.arcs]
    if kind != "lal":
        arcs.append((0, "\\e", None, 1))
    if kind == "law":
        arcs.append((2, context.word(labels[:3]), None, 1))
    ends = [{state: ring.text(w) for state, w in end.items()} for end in (machine.initial, machine.final)]
    return context.from_transitions(arcs, *ends, states=4)


@pytest.mark.parametrize("format", ["daut", "dot", "json"])
@pytest.mark.parametrize("ring", oracles.ALL, ids=repr)
def test_formats_that_hold_everything(ring, format):
    for seed in range(36):
        automaton = awkward(ring, seed, 1 + seed // 18, ["lal", "lan", "law"][seed % 3])
        text = automaton.format(format)
        assert vcsn.automaton(text, format) == vcsn.automaton(text) == automaton, text
        assert vcsn.context(automaton.context().format("sname")) == automaton.context()


@pytest.mark.parametrize(
    ("format", "ring"), [("att", B), ("att", ZMIN), ("efsm", B), ("efsm", ZMIN), ("fado", B)], ids=str
)
@pytest.mark.filterwarnings("ignore:a backslash in a label is read as an escape")
def test_formats_that_hold_the_series(format, ring):
    for seed in range(60):
        automaton = awkward(ring, seed, 1 if format == "fado" else 1 + seed % 4 // 3, ["lal", "lan"][seed % 3 // 2])
        if automaton.trim().info("number of transitions") > 3:
            assert vcsn.automaton(automaton.format(format)).shortest(len=3) == automaton.shortest(len=3)


def test_expressions_on_awkward_letters_parse_back():
    for seed in range(40):
        automaton = awkward(Z, seed, 1 + seed % 4 // 3)
        e = automaton.expression()
        assert e.context().expression(str(e)).is_equivalent(e)
        assert e.context().polynomial(str(automaton.shortest(len=2))) == automaton.shortest(len=2)


def named(names):
    quoted = ['"' + name.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"' for name in names]
    return vcsn.automaton("\n".join([f"$ -> {quoted[0]}", *(f"{quoted[0]} -> {name} a" for name in quoted)]))


@pytest.mark.parametrize("format", ["daut", "dot", "json"])
def test_names_survive(format):
    names = [*NAMES, *CHARACTERS[:-2], "", "$", "->", "context ="]
    automaton = named(dict.fromkeys(names).keys())
    back = vcsn.automaton(automaton.format(format))
    assert (back, back.state_names()) == (automaton, list(dict.fromkeys(names)))


def test_text_stays_text_in_pictures():
    names = ['<img src="x"/>', "&lt;", "\\N\\l", '" image="/etc/passwd', "{a|b}", "$x$ 100%", "two\nlines"]
    svg = ElementTree.fromstring(named(names)._repr_svg_())
    shown = {node.text for node in svg.iter() if node.tag.endswith("}text")}
    assert shown == {name.replace("\n", "\\n") for name in names} | {"a"}
    assert (
        '<img src="x'
        not in named(names).filter([0]).distinguishability_table()._repr_html_()
        + named(names).refinement_steps()._repr_html_()
    )
    tikz = named(["$x_1$ 100% \\input{a} #&"]).format("tikz")
    assert r"\$x\_1\$\ 100\%\ \backslash{}input\{a\}\ \#\&" in tikz
    assert vcsn.B.expression("\\$\\%\\{\\\\").format("latex") == r"\$ \, \% \, \{ \, \backslash{}"


def test_nothing_of_a_dot_file_reaches_graphviz():
    text = """digraph { imagepath="/etc"; s [shape=point]; s -> q;
        q [image="passwd", shapefile="passwd", label=<<IMG SRC="passwd"/>q>] }"""
    automaton = vcsn.automaton(text)
    assert "passwd" not in automaton._repr_svg_() + automaton.format("dot")


def test_pictures_look_like_the_manual():
    reduced = vcsn.Q.expression("<2>(<3>a+<5>b+<7>a)*<11>", "associative").standard().reduce()
    assert {"⟨10⟩a, ⟨5⟩b", "⟨2⟩", "⟨11⟩"} <= set(re.findall(r">([^<]+)</text>", reduced._repr_svg_()))
    assert "1 [color = DimGray]" in vcsn.automaton("$ -> 0\n0 -> $\n0 -> 1 a").format("dot")
    assert '"[a-e]"' in vcsn.context("lal(a-z), b").expression("[a-e]").automaton().format("dot")


def test_daut_as_people_write_it():
    text = """// two states
        context = "lal(ab), z" // a comment
        $->start
        start "the end" <2>a,b // more
        # again
        "the end" -> $ <3>"""
    automaton = vcsn.automaton(text)
    assert (automaton("a"), automaton.state_names()) == (6, ["start", "the end"])
    numerals = "$ -> 7\n7 -> 99999999999999 a"
    assert vcsn.automaton(numerals).state_names() == ["0", "1"]
    assert vcsn.automaton(numerals, strip=False).state_names() == ["7", "99999999999999"]


def test_plain_graphviz():
    text = """digraph finite_state_machine { rankdir=LR; /* a comment */
        node [shape = doublecircle]; q1 "q 2";
        node [shape = circle];
        "" [shape=none]; "" -> q0 [label="start"];
        q0 -> { q1 "q 2" } [label = "a,b"]; q1 -> q0:n [label = "ε"] }"""
    assert vcsn.automaton(text).is_equivalent(vcsn.B.expression("(a+b){+}"))


def test_walnut_wildcards_digits_and_header():
    text = "{-1, 0, 12} lsd_2\n\n0 0\n-1 * -> 0\n12 1 -> 1\n\n1 -7\n* * -> 1\n"
    automaton = vcsn.automaton(text)
    assert automaton([(-1, 0), (-1, 1), (12, 1), (0, 0)]) == -7
    written = automaton.reduce().dfao().format("walnut")
    assert written.startswith("{-1, 0, 12} lsd_2\n")
    back = vcsn.automaton(written)
    assert (back.is_equivalent(automaton), back.is_complete()) == (True, True)


def test_maple_moves_the_initial_vector():
    text = """with(ArrayTools):\n# a comment\nv := Vector[row]([1,0]);\nM_n_0 := Matrix([[1,1],\n[0,0]]);
        M_n_1 := Matrix([[0,1/2],[0,3]]);\nw := Vector[column]([0,1]);
        for i from 1 to Size(v)[2] do v := v.M_n_0; od; #fix up v"""
    automaton = vcsn.automaton(text)
    assert automaton.initial_weights() == {0: 1, 1: 1}
    assert vcsn.automaton(automaton.format("maple")) == automaton
    with pytest.raises(vcsn.Error, match="line 9, column 1: expected v, w"):
        vcsn.automaton(text + '\nsystem("ls");')


@pytest.mark.filterwarnings("ignore:.*no final state")
def test_att_both_ways_against_openfst():
    fst = pytest.importorskip("pywrapfst")
    ring = dataclasses.replace(ZMIN, samples=(0, 1, 2))
    table = fst.SymbolTable()
    for line in ring.context().expression("a").standard().format("symbols").splitlines():
        table.add_symbol(line.split()[0], int(line.split()[1]))

    def compiled(text):
        compiler = fst.Compiler(isymbols=table, acceptor=True)
        compiler.write(text)
        return compiler.compile()

    for seed in range(20):
        machine = random_machine(ring, seed, size=4, labels=["a", "b", ""])
        theirs = compiled(machine.build("lan").format("att")).arcsort()
        for word, weight in machine.series(3).items():
            paths = fst.intersect(compiled(B.context().trie([word]).format("att")), theirs)
            assert (
                float(fst.shortestdistance(paths, reverse=True)[paths.start()]) if paths.num_states() else ring.zero
            ) == weight
        symbols = ring.context().trie([]).format("symbols")
        for text in (
            theirs.print(isymbols=table, osymbols=table),
            theirs.print(),
            theirs.print(isymbols=table, acceptor=True),
        ):
            assert (
                oracles.series_of(ring, vcsn.automaton(text, "att", symbols=symbols, weightset="zmin"))
                == machine.series()
            )


SAMPLE = vcsn.context("lal(01), z").expression("(0+1)*1").automaton().dfao()


@pytest.mark.parametrize("format", ["daut", "dot", "efsm", "fado", "att", "walnut", "maple", "json"])
def test_files_as_people_save_them(tmp_path, format):
    automaton = SAMPLE if format == "maple" else SAMPLE.automaton(vcsn.B)
    clean = automaton.format(format)
    untidy = "\n" + "".join(f"  {line} \t\n\n" for line in clean.splitlines())
    variants = [clean.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")]
    variants += [clean.replace("\n", end).encode() for end in ("\r\n", "\r")]
    for data in [*variants, untidy.encode(), gzip.compress(clean.encode()), lzma.compress(clean.encode("utf-16"))]:
        (tmp_path / "file").write_bytes(data)
        assert vcsn.automaton(filename=tmp_path / "file").shortest(len=3) == automaton.shortest(len=3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'context = "lal(a), z"\n$ -> 0\n0 -> 1 <x>a', "line 3, column 9: invalid weight 'x'"),
        (b'context = "lal(a), z"\n0 -> 1 b', "line 2, column 8: the letter 'b'"),
        (b"msd_2\n0 1\n0 -> 1\n", "line 3, column 6: this state is never declared"),
        (b"msd_2\n0 1\n2 -> 0\n", "line 3, column 1: the letter '2'"),
        (b'digraph {\n a -> b [label="x }', "line 2, column 16: expected a closing"),
        (b'{"format": "vcsn-rs automaton", "version": 3}', "upgrade"),
        (b"$ -> 0\n0 -> 0 \xe9", "line 2: the byte 0xe9"),
        (gzip.compress(b"$ -> 0" * 99, mtime=0)[:-9], "damaged"),
        (b"", "empty"),
    ],
)
def test_errors_give_file_line_and_cause(tmp_path, content, message):
    (tmp_path / "bad").write_bytes(content)
    with pytest.raises(vcsn.Error, match=f"bad: .*{message}"):
        vcsn.automaton(filename=tmp_path / "bad")


@pytest.mark.parametrize("format", ["att", "efsm", "fado", "grail", "walnut", "maple"])
def test_a_refusal_says_what_would_be_lost_and_keeps_the_file(tmp_path, format):
    (tmp_path / "kept").write_text("precious")
    with pytest.raises(vcsn.Error, match="would lose"):
        Q.context().expression("<1/2>a").standard().save(tmp_path / "kept", format)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_a_failed_write_keeps_the_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    SAMPLE.save(tmp_path / "a.json.xz")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(vcsn.Error, match="No space left"):
        (2 * SAMPLE).save(tmp_path / "a.json.xz")
    assert [vcsn.automaton(path) for path in tmp_path.iterdir()] == [SAMPLE]


def test_every_research_file_survives_a_round_trip(walnut):
    for path in walnut.iterdir():
        automaton = vcsn.automaton(filename=path)
        assert vcsn.automaton(automaton.format("maple" if path.suffix == ".mpl" else "walnut")) == automaton


@pytest.mark.parametrize("format", ["daut", "att", "ba", "fado", "mata", "dot", "json"])
@pytest.mark.parametrize("letters", [[":", "="], [":="], ["v:=w"]])
def test_letters_that_spell_an_assignment_are_not_taken_for_maple(format, letters):
    automaton = vcsn.context("lal<string>, b").from_transitions([(0, letter, 1) for letter in letters], [0], [1])
    read = vcsn.automaton(automaton.format(format))
    assert sorted(arc[1] for arc in read.transitions()) == letters
