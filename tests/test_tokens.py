"""A reader accounts for every token: small changes to a file are read as its tool reads them, or are complained of."""

import itertools
import random
import warnings

import numpy as np
import pytest

import vcsn
from test_other_tools import WORDS, language, tool

pytestmark = pytest.mark.filterwarnings("error::vcsn.Warning")

CHANGES = [
    "# q0 0 a 1",
    " # q0 0",
    "#0",
    "// 0 1",
    " // 0",
    "/* 0 */",
    " ",
    "\t",
    "\n",
    " \\\n",
    '"',
    "*",
    "$",
    ";",
    "<!-- 0 -->",
]


def read_quietly(text, format="auto"):
    """The automaton, or `None` if there is an error or a warning."""
    try:
        return vcsn.automaton(text, format)
    except (vcsn.Error, vcsn.Warning):
        return None


def mutants(format, count, changes=CHANGES):
    """Each has one more piece, at the end of a token."""
    for seed in range(count):
        dice = random.Random(seed)
        original = vcsn.context("lal(ab), b").random_automaton(3, 0.4, seed=seed).trim()
        if not original.transitions():
            continue
        text = original.format(format).rstrip("\n") + "\n"
        place = dice.choice([0, *(index for index, c in enumerate(text) if c in " \t\n")])
        change = dice.choice(changes)
        yield original, text[:place] + change + "\n" * (place == 0) + text[place:]


def accepted(automaton):
    return [word in automaton for word in WORDS]


@pytest.mark.parametrize("format", ["att", "ba", "daut", "dot", "fado", "jflap", "mata", "timbuk"])
def test_a_comment_is_never_a_state_or_a_letter(format):
    comments = ["\n# q0 0\n", "\n// q0 0\n", " # q0 0\n", " // q0 0\n", "\n\n", " "]
    read = 0
    for original, text in mutants(format, 300, comments):
        lines = {line.split("#")[0].split("//")[0].strip() for line in text.split("\n")}
        # A comment in the middle of a line hides the rest of it, which makes another file.
        if lines - {""} == {line.strip() for line in original.format(format).split("\n")} - {""}:
            found = read_quietly(text)
            assert found is None or accepted(found) == accepted(original), text
            assert found is None or set(found.context().letters()) <= {"a", "b"}, text
            assert found is None or found.state_number() <= original.state_number() + 1, text
            read += found is not None
    assert read > 10


def test_mutants_agree_with_fado():
    fio, agreed = tool("FAdo.fio"), 0
    for _, text in mutants("fado", 500):
        ours = read_quietly(text, "fado")
        try:
            theirs = fio.readOneFromString(text)
        except Exception:  # noqa: S112
            continue
        if ours is not None:
            expected = [set(word) <= theirs.Sigma and bool(theirs.toNFA().evalWordP(word)) for word in WORDS]
            assert accepted(ours) == expected, text
            agreed += 1
    assert agreed > 30


def test_mutants_agree_with_mata(tmp_path):
    parser, alphabets, agreed = tool("libmata.parser"), tool("libmata.alphabets"), 0
    for _, text in mutants("mata", 500):
        ours, alphabet = read_quietly(text, "mata"), alphabets.OnTheFlyAlphabet()
        (tmp_path / "a.mata").write_text(text)
        # Mata ends the process on some files that we refuse too.
        if ours is None:
            continue
        try:
            theirs = parser.from_mata(str(tmp_path / "a.mata"), alphabet)
        except RuntimeError:
            continue
        symbols = alphabet.get_symbol_map()
        expected = [set(word) <= set(symbols) and theirs.is_in_lang([symbols[x] for x in word]) for word in WORDS]
        assert accepted(ours) == expected, text
        agreed += 1
    assert agreed > 30


def test_mutants_agree_with_graphviz():
    graphviz, agreed = tool("pygraphviz"), 0
    text = "digraph { s [shape = point] ; q [shape = doublecircle] ; s -> p ; "
    text += 'p -> q [label = "a" ] ; q -> p [label = b ] ; }'
    changes = [*CHANGES, " [color=red] ", ", x=1 ", " -> q ", " p ", " edge [label=b] ", " node [shape=doublecircle] "]
    for place, change in itertools.product((index for index, c in enumerate(text) if c == " "), changes):
        mutant = text[:place] + change + text[place:]
        ours = read_quietly(mutant, "dot")
        if ours is None:
            continue
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                graph = graphviz.AGraph(string=mutant)
            except ValueError:
                continue
        points = {node for node in graph.nodes() if node.attr.get("shape") == "point"}
        inner = [edge for edge in graph.edges() if not points & set(edge)]
        finals = [str(node) for node in graph.nodes() if node.attr.get("shape") == "doublecircle"]
        finals += [str(p) for p, q in graph.edges() if q in points and p not in points]
        starts = [str(q) for p, q in graph.edges() if p in points and q not in points]
        rows = [(str(edge[0]), edge.attr.get("label") or "", str(edge[1])) for edge in inner]
        assert accepted(ours) == language(vcsn.context("lan(ab), b").from_transitions(rows, starts, finals)), mutant
        agreed += 1
    assert agreed > 100


def test_mata_has_comments_quotes_and_empty_bits():
    head = "@NFA-explicit # kind\n%Initial q0\n%Final q1 # q0 is not final\n"
    assert vcsn.automaton(head + 'q0 "a#b" \\\n q1#q2\n').transitions() == [(0, "a#b", True, 1)]
    assert ["\\d"] in vcsn.automaton(head + 'q0 "\\d" q1')
    with pytest.warns(vcsn.Warning, match="mata,literal"):
        assert ["\t"] in vcsn.automaton(head + 'q0 "\\t" q1')
    assert ["\\t"] in vcsn.automaton(head + 'q0 "\\t" q1', "mata,literal")
    assert ["\t"] in vcsn.automaton(vcsn.B.trie([["\t"]]).format("mata"))
    bits = vcsn.automaton("@NFA-bits\n%Epsilon a0 & a1\n%Initial q0\n%Final q1\nq0 a0 q1\n")
    assert [str(word) for word, _ in bits.shortest(9)] == ["\\e", "1"]


def test_fado_has_marks_without_blanks():
    assert accepted(vcsn.automaton('@NFA 1*0$a b\n2 b 1\n0"a"1#b\n')) == [word == ["a"] for word in WORDS]


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("digraph { __start0 -> p; p -> q [label=a] }", "no final state"),
        ("@NFA-explicit\n%Initial q0\nq0 a q1", "no final state"),
        ('digraph { s [shape=point]; q [shape=doublecircle, label="q | x"]; s -> p; p -> q [label=a] }', "output"),
        ("digraph { s [shape=point]; q [shape=doublecircle]; s -> p; p -> q [label=a, xlabel=b] }", "besides"),
        ('digraph { s [shape=point]; q [shape=doublecircle]; s -> p; p -> q [label=a, texlbl="$b$"] }', "besides"),
        ("digraph { s [shape=point]; q [shape=doublecircle]; s -> p; p -> q; q -> q [label=a] }", "has no label"),
        ('digraph { s [shape=point]; q [shape=doublecircle]; s -> q; q -> q [label="Σ"] }', "any letter"),
        ("@NFA-explicit\n%Alphabet-numbers\n%Initial p\n%Final q\np 1 q\nq 01 q\n", "not as the number"),
        ('<structure><type>fa</type><state id="0"><initial/><final/><output>1</output></state></structure>', "output"),
        ("0\t1\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n1", "only excluded"),
        ("@NFA 1 * 0 # start\n0 a 1", "comment"),
        ("@DFA 2\n0 a 1\n1 # 2\n2 a 2", "'1 # 2' is read as a state and a comment"),
        ('digraph { __start0 -> q; q -> q [label="\\n/x"] }', "as Graphviz shows"),
        ("0\t1\ta\ta\n1\t2\t@R.F.A@\t@R.F.A@\n2", "block every path"),
        ('digraph { s [shape=point]; q [shape=doublecircle]; s -> q; q -> q [label="[else]"] }', "brackets"),
        ('digraph { s [shape=point]; q [shape=doublecircle]; s -> q; q -> q [label="\U0001d700"] }', "as a letter"),
        ('digraph { s [shape=point]; s -> q; q -> q [label="0,1/1, 2/0"] }', "line of its own"),
        ('digraph FST { 0 [style=bold, shape=doublecircle]; 0 -> 0 [label="0"]; 0 -> 0 [label="1"] }', "label 0"),
        ('digraph { __start0 -> q; q [shape=doublecircle]; q -> q [label="&amp;"] }', "as Graphviz shows"),
        ('digraph { __start0 -> q; q [shape=doublecircle]; q -> q [label="\\n"] }', "as Graphviz shows"),
        ('digraph { __start0 -> q; q [shape=doublecircle]; q -> q [label="&amp;ε"] }', "as Graphviz shows"),
        (
            "digraph finite_state_machine { dummy [shape=point]; q [shape=doublecircle]; dummy -> q; "
            'q -> q [label="\n"] }',
            "as Graphviz shows",
        ),
        ('digraph { s [shape=point]; q [shape=doublecircle]; s -> q; q -> q [label="ε, <eps>"] }', "both ε and <eps>"),
        ('digraph { __start0 -> p; p [label="p|ε"]; q [label="q|δ"]; p -> q [label=a] }', "Greek letters"),
        ('digraph FST { 0 [style=bold, shape=doublecircle]; 0 -> 0 [label="a:ε"] }', "label ε"),
        ("0\t1\t\\n\tx\n1", "as an escape"),
        (
            "digraph finite_state_machine { dummy [shape=point]; q [shape=doublecircle]; dummy -> q; "
            'q -> q [label="a,b"] }',
            "cut at each comma",
        ),
        (
            "digraph { s [shape=point]; q [shape=doublecircle]; s -> p; p -> q [label=a]; subgraph cluster_key { "
            "t [shape=point]; accepting [shape=doublecircle]; t -> first; first -> accepting [label=x] } }",
            "box 'cluster_key'",
        ),
    ],
)
def test_a_suspicious_result_warns(text, doubt):
    with pytest.warns(vcsn.Warning, match=doubt):
        vcsn.automaton(text)


@pytest.mark.parametrize("boxed", ["p; q", "q", "s"])
def test_a_box_around_states_of_the_automaton_is_layout(boxed):
    arrows = "s [shape=point]; q [shape=doublecircle]; s -> p; p -> q [label=a]"
    assert list(vcsn.automaton(f"digraph {{ {arrows}; subgraph cluster_0 {{ {boxed} }} }}").words()) == ["a"]


def test_inputs_between_commas_share_their_output():
    mealy = vcsn.automaton('digraph { s [shape=point]; s -> p; p -> q [label="0/0"]; q -> p [label="0, 1/1"] }')
    assert mealy.apply_many(["00", "01", "1"]) == ["01", "01", None]


def test_a_blank_and_a_comma_may_share_an_edge_into_a_state_that_dot2tex_marks():
    automaton = vcsn.automaton(
        'digraph { s [shape=point]; q [style="state,accepting"]; s -> p; p -> q [label=" ,,,a"] }'
    )
    assert [[letter] in automaton for letter in " ,a"] == [True] * 3


def test_a_transparent_edge_with_no_label_is_layout():
    arrows = "s [shape=point]; q [shape=doublecircle]; s -> p; p -> q [label=a]"
    assert vcsn.automaton(f"digraph {{ {arrows}; q -> p [color=transparent] }}").is_finite()


def test_a_file_whose_transitions_all_weigh_zero_warns():
    with pytest.warns(vcsn.Warning, match="every transition"):
        vcsn.automaton("0 1 a a 0\n1", weightset="z")


def outputs(machine, word):
    return [list(output) for output, _ in machine.transduce(word)]


def test_machines_keep_their_outputs():
    wiki = "digraph { s0 [color=red]; s0 -> s1 [label=<Hi<br />Yes / Key>]; s1 -> s0 [label=<Bye | Hi<br/>No>] }"
    assert outputs(vcsn.automaton(wiki), ["Hi", "Bye"]) == [["Yes / Key", "No"]]
    moore = vcsn.automaton(
        'digraph { __start0 -> P; P [shape=record, label="{ P | idle }"]; Q [shape=doublecircle, label="{ Q | tea }"];'
        "P -> Q [label=push]; Q -> P [label=wait] }"
    )
    assert [outputs(moore, word) for word in (["push"], [])] == [[["idle", "tea"]], []]
    subsequential = vcsn.automaton(
        'digraph { i [shape=point]; f [shape=point]; i -> p [label=w]; p -> q [label="a/x"]; q -> f [label="/y"];'
        'r [shape=doublecircle, label="r/z"]; q -> r [label="a/ε"] }'
    )
    assert subsequential.apply_many(["", "a", "aa"]) == [None, "wxy", "wxz"]


@pytest.mark.parametrize("attribute", ["xlabel", "taillabel", "headlabel", "texlbl"])
def test_a_label_may_stand_beside_its_edge(attribute):
    text = f"digraph {{ s [shape=point]; q [shape=doublecircle]; s -> p; p -> q [{attribute}=a] }}"
    assert list(vcsn.automaton(text).words()) == ["a"]


def test_the_expressions_of_jflap():
    for seed in range(60):
        expression = vcsn.context("lal(ab), b").random_expression("+=1,.=2,*=0.6,\\e=0.3", 12, "none", seed=seed)
        if "{" in str(expression):
            continue
        written = str(expression).replace("\\e", random.Random(seed).choice("λ!"))
        found = vcsn.automaton(f"<structure><type>re</type><expression>{written}</expression></structure>")
        assert found.is_equivalent(expression.automaton()), written
    for written in ("a+", "(a", "a)", "*a", ""):
        with pytest.raises(vcsn.Error, match=r"misplaced|unfinished"):
            vcsn.automaton(f"<structure><type>re</type><expression>{written}</expression></structure>")


def test_version_8_and_the_ranges_of_jflap():
    p, q = "<name>even</name><id>0</id>", "<name>odd</name><id>7</id>"
    parts = {
        "transition_set": f"<fsa_trans><input>a</input><from>{p}</from><to>{q}</to></fsa_trans>"
        f"<fsa_trans><input/><from>{q}</from><to>{p}</to></fsa_trans>",
        "input_alph": "<symbol>a</symbol><symbol>b</symbol>",
        "final_states": f"<state>{q}</state>",
        "state_set": f"<state>{p}</state><state>{q}</state>",
        "start_state": f"<state>{p}</state>",
    }
    inner = "".join(f'<structure type="{kind}">{content}</structure>' for kind, content in parts.items())
    found = vcsn.automaton(f'<structure type="editor_panel"><structure type="fsa">{inner}</structure></structure>')
    assert (found.state_names(), list(found.words(2)), found.context().letters()) == (
        ["even", "odd"],
        ["a", "aa"],
        ["a", "b"],
    )
    ranged = vcsn.B.expression("x").automaton().format("jflap").replace(">x<", ">[a,c]<")
    with pytest.warns(vcsn.Warning, match="range from 'a' to 'c'"):
        vcsn.automaton(ranged)


def test_att_settles_its_conventions_once():
    assert vcsn.automaton("0\t1\tμ\tμ\t0.0\n1\t2\tε\tε\t0.0\n2\t3\t@0@\tν\t0.0\n3\t0.0\n").apply("με") == "μεν"
    assert "ok" in vcsn.automaton("0\t1\to\to\t0.000000\n1\t2\tk\tk\t0.000000\n2\t0.000000\n", weightset="b")
    assert "\t \t " in vcsn.B.trie(["a b"]).format("att,foma")
    with pytest.warns(vcsn.Warning, match="ε"):
        vcsn.automaton("0\t1\tμ\tμ\n1\t2\tε\tε\n2\n")


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_wide_encodings_need_no_mark(encoding):
    automaton = vcsn.B.expression("aé*").automaton()
    assert vcsn.automaton(automaton.format("daut").encode(encoding)).is_equivalent(automaton)


def test_the_numbers_of_numpy_are_states():
    rows = np.loadtxt(["0 1 0.5 1", "1 2 0.25 1"])
    chain = vcsn.context("lal<int>, r").from_transitions(rows, np.int64(0), np.int32(1))
    assert float(chain([1, 2])) == 0.125
    assert (chain & np.int64(2)) == chain.conjunction(2)
    assert chain.lift().eliminate_state(np.int64(-1)).state_number() == 1
    assert type(chain.hankel_matrix(1).sum()) is np.float64
    with pytest.raises(vcsn.Error, match="integer"):
        vcsn.R.from_transitions(np.array([[0.5, 1, 1, 1]]), [0], [1])


@pytest.mark.parametrize(
    ("call", "doubt"),
    [
        (lambda: vcsn.automaton("0 1 a a 2\n1\n").automaton(vcsn.Z), "series changes"),
        (lambda: vcsn.Z.expression("<2>a").standard().automaton("lal, zmin"), "series changes"),
        (lambda: vcsn.B.from_transitions(list(np.array([[0, 1, 1], [1, 0, 0], [1, 1, 1]])), [0], [1]), "could be rows"),
        (lambda: vcsn.B.from_table({0: {"a": 1}, 1: {"a": 2}, 2: {}}, 0, np.array([False, False, True])), "mask"),
        (lambda: vcsn.B.from_transitions([(0, "a", 1)], [0], [False, True]), "mask"),
        (lambda: vcsn.B.expression("ab").standard().filter([True, False, True]), "mask"),
        (lambda: vcsn.automaton("$ -> 0\n0 -> 0 <2>a\n0 -> $", weightset="zmin"), "not used"),
        (lambda: vcsn.automaton('digraph { __start0 -> p; p -> p [label="0/1, 1/0"] }'), "one input"),
        (lambda: vcsn.context("lal, f2").expression("a*a*").automaton().automaton(vcsn.B), "add up"),
        (lambda: vcsn.context("lal, zmax").expression("<1>a").automaton().automaton("lal, zmin"), "add up"),
        (lambda: vcsn.automaton("[0]\na,[0]->[1]\n[1] [0]"), "one state"),
    ],
)
def test_data_with_two_readings_warns(call, doubt):
    with pytest.warns(vcsn.Warning, match=doubt):
        call()


def test_costs_become_their_language_over_b():
    assert list(vcsn.automaton("0\t1\ta\ta\t0.0\n1\t2\tb\tb\t2.5\n2\t0.0\n").automaton(vcsn.B).words()) == ["ab"]


def test_numpy_integers_in_a_tuple_name_a_state_as_others_do():
    source, target = map(tuple, np.array([[0, 1], [1, 1]]))
    assert vcsn.B.from_transitions([(source, "a", target)], [source], [target]).state_names() == ["(0, 1)", "(1, 1)"]


def test_arrays_mean_what_they_do_to_their_library():
    with pytest.raises(vcsn.Error, match="masked"):
        vcsn.Z.from_matrices([1], {"a": np.ma.array([[5]], mask=[[1]])}, [1])
    twice = tool("scipy.sparse").coo_matrix(([2, 3], ([0, 0], [0, 0])))
    assert vcsn.context("lal, zmin").from_matrices([0], {"a": twice}, [0])("a") == 5


def test_hfst_has_one_name_for_the_empty_word():
    assert ["<eps>", "a"] in vcsn.automaton("0\t1\t<eps>\t<eps>\n1\t2\ta\ta\n2\n", "att,hfst")


@pytest.mark.parametrize(
    ("attributes", "moves"),
    [
        ("dir=both", {"pq", "qp"}),
        ("dir=both, arrowhead=none", {"qp"}),
        ("dir=both, arrowtail=none", {"pq"}),
        ("dir=back, arrowhead=none", {"qp"}),
        ("arrowtail=none", {"pq"}),
    ],
)
def test_an_edge_leads_where_its_arrowheads_point(attributes, moves):
    a = vcsn.automaton(f"digraph {{ s [shape=point]; s -> p; q [shape=doublecircle]; p -> q [label=a, {attributes}] }}")
    assert {"pq"[source] + "pq"[target] for source, _, _, target in a.transitions()} == moves
