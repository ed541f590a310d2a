"""Random automata, both ways through the tools themselves. The weights of words are compared."""

import importlib.util
import itertools
import math
import multiprocessing
import random
import warnings
from concurrent.futures import ProcessPoolExecutor

import pytest

import vcsn
from oracles import B, random_machine

WORDS = [list(word) for length in range(4) for word in itertools.product("ab", repeat=length)]


def tool(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return pytest.importorskip(name, reason=f"{name} is not installed")


def language(automaton, words=WORDS):
    return [bool(automaton(word)) for word in words]


def transducer(seed, symbols, weights=(0, 1, 2.5)):
    """Acyclic, so that its relation can be listed."""
    dice = random.Random(seed)
    places = [(p, q) for p in range(5) for q in range(p + 1, 5) for _ in range(dice.randrange(3))]
    arcs = [(p, dice.choice(symbols), dice.choice(symbols), dice.choice(weights), q) for p, q in [(0, 1), *places]]
    return arcs, {state: dice.choice(weights) for state in (4, dice.randrange(5))}


def relation(arcs, finals, start=0):
    best, pending = {}, [(start, (), (), 0)]
    while pending:
        state, left, right, cost = pending.pop()
        if state in finals:
            best[left, right] = min(best.get((left, right), math.inf), cost + finals[state])
        pending += [
            (q, left + (a,) * bool(a), right + (b,) * bool(b), cost + w) for p, a, b, w, q in arcs if p == state
        ]
    return best


def relation_of(automaton):
    def symbols(key):
        word = automaton.context().label(key)
        return ["".join(word.project(tape)) for tape in (0, -1 % max(1, automaton.context().num_tapes()))]

    cost = (lambda w: 0) if str(automaton.context()).endswith("B") else float
    arcs = [(p, *symbols(label), cost(w), q) for p, label, w, q in automaton.transitions()]
    (start,) = automaton.initial_weights()
    return relation(arcs, {state: cost(w) for state, w in automaton.final_weights().items()}, start)


def ours(arcs, finals, weightset="rmin"):
    context = vcsn.context(f"lat<lan, lan>, {weightset}")
    return context.from_transitions([(p, (a, b), w, q) for p, a, b, w, q in arcs], [0], finals)


def relation_of_openfst(f):
    name = lambda table, label: (table.find(label) if table else chr(label)) if label else ""  # noqa: E731
    arcs = [
        (p, name(f.input_symbols(), x.ilabel), name(f.output_symbols(), x.olabel), float(x.weight), x.nextstate)
        for p in f.states()
        for x in f.arcs(p)
    ]
    return relation(arcs, {p: float(f.final(p)) for p in f.states() if float(f.final(p)) < math.inf}, f.start())


@pytest.mark.parametrize("has_tables", [True, False])
@pytest.mark.filterwarnings("ignore:the label 0 is read as the empty word, which is wrong if fstdraw")
def test_what_openfst_writes(tmp_path, has_tables):
    fst = tool("pywrapfst")
    symbols, table = ["", "a", "<n>", "7"] if has_tables else ["", "97", "98", "120"], fst.SymbolTable()
    for symbol in symbols:
        table.add_symbol(symbol or "<eps>", symbols.index(symbol) if has_tables else int(symbol or 0))
    for seed in range(25):
        arcs, finals = transducer(seed, symbols)
        compiler = fst.Compiler(isymbols=table, osymbols=table, keep_isymbols=has_tables, keep_osymbols=has_tables)
        compiler.write("".join(f"{p} {q} {a or '<eps>'} {b or '<eps>'} {w}\n" for p, a, b, w, q in arcs))
        compiler.write("".join(f"{state} 9\n{state} {w}\n" for state, w in finals.items()))
        theirs = compiler.compile()
        theirs.draw(str(tmp_path / "drawn.dot"))
        binaries = [fst.convert(theirs, kind).write_to_string() for kind in ("vector", "const")]
        for data in (theirs.print(show_weight_one=True), tmp_path / "drawn.dot", *binaries):
            assert relation_of(vcsn.automaton(data)) == relation(arcs, finals)


@pytest.mark.parametrize("arc_type", ["log", "log64"])
@pytest.mark.parametrize("kind", ["vector", "const"])
def test_logarithmic_arcs_of_openfst(arc_type, kind):
    fst = tool("pywrapfst")
    compiler = fst.Compiler(arc_type=arc_type, acceptor=True)
    compiler.write("0 1 97 0.1\n0 1 97 0.7\n1 1 98 2\n1 0.25\n")
    theirs = fst.convert(compiler.compile(), kind)
    total = float(fst.shortestdistance(theirs, reverse=True, delta=1e-9)[0])
    automaton = vcsn.automaton(theirs.write_to_string())
    assert float(automaton.weight_series()) == pytest.approx(total, abs=1e-5)
    back = fst.Fst.read_from_string(automaton.format(f"openfst,{arc_type}"))
    assert (back.arc_type(), back.verify()) == (arc_type, True)
    assert float(fst.shortestdistance(back, reverse=True, delta=1e-9)[0]) == pytest.approx(total, abs=1e-5)


def test_what_openfst_reads(tmp_path):
    fst = tool("pywrapfst")
    for seed in range(25):
        arcs, finals = transducer(seed, ["", "a", "0", "<n>"])
        automaton = ours(arcs, finals)
        automaton.save(tmp_path / "t.att")
        automaton.save(tmp_path / "t.fst")
        table = fst.SymbolTable.read_text(tmp_path / "t.att.syms")
        compiler = fst.Compiler(isymbols=table, osymbols=table, keep_isymbols=True, keep_osymbols=True)
        compiler.write((tmp_path / "t.att").read_text())
        for theirs in (compiler.compile(), fst.Fst.read(tmp_path / "t.fst")):
            assert relation_of_openfst(theirs) == relation(arcs, finals)


def test_characters_have_the_labels_of_pynini():
    pynini = tool("pynini")
    theirs = pynini.Fst.read_from_string(vcsn.B.expression("ab*").standard().format("openfst"))
    assert [(pynini.accep(word) @ theirs).num_states() > 0 for word in ("abb", "ba")] == [True, False]
    weighted = pynini.accep("é!", weight=3, token_type="utf8")
    for data in (str(weighted), weighted.write_to_string()):
        assert vcsn.automaton(data, symbols="utf8")("é!") == 3
    assert vcsn.automaton(str(weighted))([233, 33]) == 3


@pytest.mark.parametrize("codes", ["byte", "utf8"])
def test_a_symbol_that_pynini_generated_warns(codes):
    theirs = tool("pynini").accep("cat[PL]", token_type=codes)
    for data in (str(theirs), theirs.write_to_string()):
        with pytest.warns(vcsn.Warning, match="text in brackets"):
            vcsn.automaton(data, symbols=codes)


@pytest.mark.parametrize("format", ["att", "efsm", "openfst"])
def test_any_other_letter_warns_outside_the_dialects_that_have_it(format):
    rule = vcsn.context("lat<lan, lan>, b").trie([("a", "b")]).rewrite("c")
    with pytest.warns(vcsn.Warning, match="att,hfst"):
        rule.format(format)


def in_hfst(arcs, finals, path):
    """The text that HFST writes for a transducer, and the arcs and final weights that it reads in a file."""
    import hfst

    theirs = hfst.HfstBasicTransducer()
    for p, a, b, w, q in arcs:
        theirs.add_transition(p, q, a or hfst.EPSILON, b or hfst.EPSILON, w)
    for state, w in finals.items():
        theirs.set_final_weight(state, w)
    with path.open() as stream:
        back = hfst.HfstBasicTransducer(hfst.AttReader(stream).read())
    name = lambda symbol: "" if symbol == hfst.EPSILON else symbol  # noqa: E731
    read = [
        (p, name(x.get_input_symbol()), name(x.get_output_symbol()), x.get_weight(), x.get_target_state())
        for p in back.states()
        for x in back.transitions(p)
    ]
    return str(theirs), read, {p: back.get_final_weight(p) for p in back.states() if back.is_final_state(p)}


def test_hfst_both_ways(tmp_path):
    if not importlib.util.find_spec("hfst"):
        pytest.skip("hfst is not installed")
    # hfst and pynini each hold an OpenFst, and loading both in one process never returns.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as apart:
        for seed in range(25):
            arcs, finals = transducer(seed, ["", "a", " ", "0", "+N pl", "\\"])
            (tmp_path / "t.att").write_text(ours(arcs, finals).transpose().format("att,hfst"))
            text, read, exits = apart.submit(in_hfst, arcs, finals, tmp_path / "t.att").result(60)
            assert relation_of(vcsn.automaton(text)) == relation(arcs, finals)
            assert relation(read, exits) == {(a[::-1], b[::-1]): w for (a, b), w in relation(arcs, finals).items()}


def nfas(labels=("a", "b", "")):
    for seed in range(60):
        machine = random_machine(B, seed, size=4, labels=labels[: 2 + seed % 2])
        automaton = machine.build("lan" if "" in labels else "lal")
        yield automaton
        yield automaton.proper().determinize().transpose()
        yield automaton.proper().transpose().determinize().transpose().determinize().transpose().transpose()


@pytest.mark.filterwarnings("ignore:.*no final state")
def test_fado_both_ways():
    fio = tool("FAdo.fio")
    for automaton in nfas():
        theirs = fio.readOneFromString(automaton.format("fado") + "\n").toNFA()
        assert [theirs.evalWordP(word) if set(word) <= theirs.Sigma else False for word in WORDS] == language(automaton)
        assert language(vcsn.automaton(theirs.dotFormat())) == language(automaton)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", vcsn.Warning)
            text = fio.saveToString(theirs.toDFA().complete())
            reread = fio.readOneFromString(text)
            if reread.Initial is not None:
                expected = [reread.evalWordP(word) if set(word) <= reread.Sigma else False for word in WORDS]
                assert language(vcsn.automaton(text)) == expected


def test_awkward_letters_reach_fado():
    fio = tool("FAdo.fio")
    letters = ["\\", "é", "#", "a_b", "\\n", "'"]
    automaton = vcsn.B.trie([[letter] for letter in letters])
    assert fio.readOneFromString(automaton.format("fado") + "\n").Sigma == set(letters)


@pytest.mark.filterwarnings("ignore:.*no final state")
@pytest.mark.filterwarnings("ignore:.*pydot:PendingDeprecationWarning")
def test_pyformlang(tmp_path):
    module, tokens = tool("pyformlang.finite_automaton"), {"a": "go, now", "b": "x/y", "\\e": "epsilon"}
    for automaton in itertools.islice(nfas(), 60):
        theirs = module.EpsilonNFA(
            start_state=set(automaton.initial_weights()), final_states=set(automaton.final_weights())
        )
        theirs.add_transitions([(p, tokens[label], q) for p, label, _, q in automaton.transitions()])
        theirs.write_as_dot(str(tmp_path / "a.dot"))
        if automaton.initial_weights():
            words = [[tokens[letter] for letter in word] for word in WORDS]
            assert language(vcsn.automaton(tmp_path / "a.dot"), words) == [theirs.accepts(word) for word in words]


@pytest.mark.filterwarnings("ignore:.*no final state")
def test_automata_lib():
    module, letters = tool("automata.fa.nfa"), {"a": ",", "b": "<", "\\e": ""}
    tool("coloraide")
    for automaton in itertools.islice(nfas(), 40):
        automaton = automaton.standard()
        table = {state: {} for state in range(automaton.state_number())}
        for p, label, _, q in automaton.transitions():
            table[p].setdefault(letters[label], set()).add(q)
        (start,), finals = automaton.initial_weights(), set(automaton.final_weights())
        theirs = module.NFA(
            states=set(table), input_symbols=set(",<"), transitions=table, initial_state=start, final_states=finals
        )
        words = [[letters[letter] for letter in word] for word in WORDS]
        back = vcsn.automaton(theirs.show_diagram().string())
        assert language(back, words) == [theirs.accepts_input("".join(word)) for word in words]


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_pyformlang_writes_no_html(tmp_path):
    theirs = tool("pyformlang.finite_automaton").EpsilonNFA()
    theirs.add_start_state("p")
    theirs.add_final_state("q")
    theirs.add_transition("p", "<EOS>", "q")
    theirs.write_as_dot(tmp_path / "end.dot")
    assert ["<EOS>"] in vcsn.automaton(tmp_path / "end.dot")


def test_automata_lib_writes_no_html():
    tool("coloraide")
    moves = {0: {"<": 1, ">": 1}, 1: {}}
    theirs = tool("automata.fa.dfa").DFA(
        states={0, 1}, input_symbols=set("<>"), transitions=moves, initial_state=0, final_states={1}, allow_partial=True
    )
    drawing = theirs.show_diagram().string()
    assert "label=<,>" in drawing
    assert list(vcsn.automaton(drawing).words()) == ["<", ">"]


def test_the_other_drawings_of_automata_lib_do_not_pass_for_finite_automata():
    tool("coloraide")
    dfa = tool("automata.fa.dfa").DFA.from_prefix(set("ab"), "a")
    for drawing in (dfa.show_diagram(input_str="ab"), tool("automata.fa.gnfa").GNFA.from_dfa(dfa).show_diagram()):
        with pytest.warns(vcsn.Warning, match="GNFA or the run of a word"):
            vcsn.automaton(drawing.string())
    pushdown = tool("automata.pda.dpda").DPDA(
        states={"p", "q"},
        input_symbols={"a"},
        stack_symbols={"0", "1"},
        transitions={"p": {"a": {"0": ("q", ("1", "0"))}}},
        initial_state="p",
        initial_stack_symbol="0",
        final_states={"q"},
    )
    with pytest.raises(vcsn.Error, match="pushdown"):
        vcsn.automaton(pushdown.show_diagram().string())


@pytest.mark.parametrize("kind", ["dfa", "mealy", "moore"])
@pytest.mark.parametrize(
    ("inputs", "outputs"), [(["SYN(V,0)", "ack"], ["A|B", "time out", "0"]), ([" ", " the"], [" ", "\t", "x "])]
)
def test_aalpy(tmp_path, kind, inputs, outputs):
    utils = tool("aalpy.utils")
    for seed in range(12):
        random.seed(seed)
        machine = utils.generate_random_deterministic_automata(
            kind,
            4,
            2,
            2 if kind == "dfa" else 3,
            custom_input_alphabet=inputs,
            custom_output_alphabet=[True, False] if kind == "dfa" else outputs,
        )
        utils.save_automaton_to_file(machine, str(tmp_path / "m"))
        automaton = vcsn.automaton(tmp_path / "m.dot")
        for word in itertools.product(inputs, repeat=3):
            answers = machine.execute_sequence(machine.initial_state, word)
            if kind == "dfa":
                assert bool(automaton(word)) == answers[-1]
                continue
            first = [("", machine.initial_state.output)] if kind == "moore" else []
            assert automaton([*first, *zip(word, answers, strict=True)]) == 1
            assert automaton([*first, *zip(word, [*answers[:2], "other"], strict=True)]) == 0


@pytest.mark.parametrize("inputs", ["ab", [(0, 1), (1, 1)]])
def test_a_moore_machine_is_a_function(tmp_path, inputs):
    utils = tool("aalpy.utils")
    for seed in range(12):
        random.seed(seed)
        machine = utils.generate_random_deterministic_automata(
            "moore", 4, 2, 3, custom_input_alphabet=list(inputs), custom_output_alphabet=list("xyz")
        )
        utils.save_automaton_to_file(machine, str(tmp_path / "m"))
        automaton = vcsn.automaton(tmp_path / "m.dot")
        copies = [automaton]
        if inputs == "ab":
            copies += [vcsn.automaton(form.format("jflap")) for form in (automaton, automaton.minimize())]
        for copy in copies:
            assert copy.is_functional()
            assert copy.apply("") == machine.initial_state.output
            for word in itertools.product(inputs, repeat=3):
                answers = machine.execute_sequence(machine.initial_state, word)
                assert copy([("", machine.initial_state.output), *zip(map(str, word), answers, strict=True)]) == 1


@pytest.mark.parametrize("letter", [*"$'*+,-./:;<=>?[]^`{}~", "a-b", "<pl>", "->"])
def test_punctuation_keeps_its_name_in_mata(tmp_path, letter):
    text = vcsn.context("lal<string>, b").from_transitions([(0, (letter,), 1)], [0], [1]).format("mata")
    assert f"q0 {letter} q1" in text
    assert [letter] in vcsn.automaton(text)
    (tmp_path / "a.mata").write_text(text)
    alphabet = tool("libmata.alphabets").OnTheFlyAlphabet()
    tool("libmata.parser").from_mata(str(tmp_path / "a.mata"), alphabet)
    assert list(alphabet.get_symbol_map()) == [letter]


def test_the_pushdown_automata_of_aalpy_are_refused(tmp_path):
    utilities, models = tool("aalpy.utils"), tool("aalpy.utils.BenchmarkVpaModels")
    sevpas = [utilities.generate_random_sevpa(3, 2, 2, 2, accepted, return_transition_prob=1) for accepted in (0, 1)]
    for model in [models.vpa_L8(), models.vpa_L11(), models.vpa_json(), *sevpas]:
        utilities.save_automaton_to_file(model, str(tmp_path / "v"))
        with pytest.raises(vcsn.Error, match="visibly pushdown"):
            vcsn.automaton(tmp_path / "v.dot")


def test_a_table_that_a_format_has_no_use_for_warns():
    with pytest.warns(vcsn.Warning, match="symbols= is for att"):
        vcsn.automaton(vcsn.B.expression("a").standard().format("dot"), symbols="byte")


def test_the_drawings_of_mata():
    # As libmata 1.16 writes them.
    drawing = """digraph finiteAutomaton { node [shape=circle]; 1 [shape=doublecircle]; 0 -> 1 [label="%s"];
        node [shape=none, label=""]; i0 -> 0; }"""
    numbers = vcsn.automaton(drawing % "32,97,<eps>")
    assert [word in numbers for word in ([], [32], [97], [9, 7])] == [True, True, True, False]
    assert sorted(vcsn.automaton(drawing % r"\",,,a,b").words()) == ['"', ",", "a", "b"]
    for label in ("a,<32>", "[0-3]", "34,[97-99]"):
        with pytest.raises(vcsn.Error, match="Mata drew this"):
            vcsn.automaton(drawing % label)
    for label in ("<32>", "[0-15]"):
        with pytest.warns(vcsn.Warning, match="class of digits"):
            vcsn.automaton(drawing.replace("finiteAutomaton", "g") % label)


def test_a_reaction_with_two_slashes_warns():
    drawing = 'digraph { __start0 [shape=none, label=""]; __start0 -> p; p -> p [label="%s"] }'
    with pytest.warns(vcsn.Warning, match="several slashes"):
        vcsn.automaton(drawing % "GET /a/200")
    assert vcsn.automaton(drawing % "GET /a / 200")([("GET /a", "200")])


def test_mata_both_ways(tmp_path):
    parser, alphabets = tool("libmata.parser"), tool("libmata.alphabets")
    for automaton in itertools.islice(nfas(("a", "b")), 40):
        (tmp_path / "a.mata").write_text(automaton.format("mata"))
        alphabet = alphabets.OnTheFlyAlphabet.from_symbol_map({"a": 0, "b": 1})
        theirs = parser.from_mata(str(tmp_path / "a.mata"), alphabet)
        assert [theirs.is_in_lang(["ab".index(x) for x in word]) for word in WORDS] == language(automaton)
