"""The tables, label numbers and types of arc of OpenFst's files, beside OpenFst."""

import warnings

import pytest

import vcsn

fst = pytest.importorskip("pywrapfst")


def table(*names):
    symbols = fst.SymbolTable()
    for name in ("<eps>", *names):
        symbols.add_symbol(name)
    return symbols


def one_arc(input, output, weight=0, arc_type="standard"):
    machine = fst.VectorFst(arc_type)
    machine.add_states(2)
    machine.add_arc(0, fst.Arc(input, output, fst.Weight(machine.weight_type(), weight), 1))
    return machine.set_start(0).set_final(1)


def written_back(automaton, **options):
    machine = fst.Fst.read_from_string(automaton.format("openfst", **options))
    (arc,) = machine.arcs(machine.start())
    return machine.arc_type(), arc.ilabel, arc.olabel


@pytest.mark.parametrize("inputs", [None, table("c", "d")])
def test_a_table_for_the_inputs_leaves_the_stored_outputs_alone(inputs):
    data = one_arc(1, 2).set_input_symbols(inputs).set_output_symbols(table("x", "y")).write_to_string()
    assert vcsn.automaton(data, symbols="<eps> 0\na 1\nb 2").apply("a") == "y"


def test_a_table_for_the_inputs_replaces_one_that_both_tapes_share():
    data = one_arc(1, 2).set_input_symbols(table("x", "y")).set_output_symbols(table("x", "y")).write_to_string()
    assert vcsn.automaton(data, symbols="<eps> 0\na 1\nb 2").apply("a") == "b"


@pytest.mark.parametrize("arc_type", ["log", "log64"])
def test_the_type_of_arc_is_kept(arc_type):
    automaton = vcsn.automaton(one_arc(1, 2, 0.1, arc_type).write_to_string())
    for result in (automaton, automaton.push_weights().minimize(), vcsn.automaton(automaton.format("json"))):
        assert written_back(result) == (arc_type, 1, 2)


def test_a_negative_label_is_kept():
    assert written_back(vcsn.automaton(one_arc(-2, 3).write_to_string())) == ("standard", -2, 3)


def test_a_copy_between_two_tables_says_how_to_keep_their_numbers():
    data = one_arc(1, 2).set_input_symbols(table("a")).set_output_symbols(table("b", "a")).write_to_string()
    with pytest.warns(vcsn.Warning, match="partial_identity"):
        copy = vcsn.automaton(data)
    tables = {"symbols": "<eps> 0\na 1", "output_symbols": "<eps> 0\nb 1\na 2"}
    assert written_back(copy.partial_identity(), **tables) == ("standard", 1, 2)


def test_an_entry_of_an_archive_says_where_its_table_is(tmp_path):
    path = tmp_path / "corpus.far"
    writer = fst.FarWriter.create(str(path))
    writer["1"] = one_arc(1, 1).set_input_symbols(table("cat", "dog"))
    writer["2"] = one_arc(2, 2)
    del writer
    with pytest.warns(vcsn.Warning, match="The first has one"):
        vcsn.automaton(path, index=1)
    symbols = vcsn.automaton(path, index=0).format("symbols")
    assert ["dog"] in vcsn.automaton(path, index=1, symbols=symbols)


@pytest.mark.parametrize("symbols", ["utf8", "byte", "<eps> 0\nx 97\ny 99", None])
def test_the_labels_outlive_a_save_as_att(tmp_path, symbols):
    automaton = vcsn.automaton(one_arc(97, 99).write_to_string(), symbols=symbols)
    automaton.save(tmp_path / "saved.att")
    assert written_back(vcsn.automaton(tmp_path / "saved.att")) == ("standard", 97, 99)


@pytest.mark.parametrize("combine", [lambda a, b: a @ b, lambda a, b: b @ a, lambda a, b: a + b])
def test_numbers_without_a_table_that_meet_letters_warn(combine):
    numbered = vcsn.automaton("0 1 97 98\n1\n", "att", acceptor=False)
    with pytest.warns(vcsn.Warning, match="without a symbol table"):
        combine(numbered, vcsn.automaton("0 1 b a\n1\n", "att"))


def compiled(automaton):
    """What `fstcompile --keep_isymbols` makes of our att text and table."""
    symbols = table(*(line.split()[0] for line in automaton.format("symbols").splitlines()))
    compiler = fst.Compiler(acceptor=True, isymbols=symbols, keep_isymbols=True)
    compiler.write(automaton.format("att"))
    return compiler.compile()


@pytest.mark.parametrize("letters", [" ", "ε", "\r", "\0", "\u2028", " \\\n\t"])
def test_the_escapes_of_att_are_read_after_fstcompile(letters):
    word = ["a", *letters]
    automaton = vcsn.B.from_transitions([(p, (letter,), p + 1) for p, letter in enumerate(word)], [0], [len(word)])
    machine = compiled(automaton)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        stored = vcsn.automaton(machine.write_to_string(), weightset="b")
        bare = machine.set_input_symbols(None).write_to_string()
        given = vcsn.automaton(bare, symbols=automaton.format("symbols"), weightset="b")
    assert stored.is_equivalent(automaton)
    assert given.is_equivalent(automaton)


@pytest.mark.parametrize("name", [r"\n", r"\t", r"\\"])
def test_a_symbol_that_may_be_no_escape_stays_and_warns(name):
    data = one_arc(1, 1).set_input_symbols(table(name)).write_to_string()
    with pytest.warns(vcsn.Warning, match="backslash included"):
        automaton = vcsn.automaton(data)
    assert fst.Fst.read_from_string(automaton.format("openfst")).input_symbols().find(1) == name


def test_a_table_with_other_backslashes_has_no_escapes():
    data = one_arc(1, 1).set_input_symbols(table(r"\x20", r"\alpha", r"\\")).write_to_string()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        automaton = vcsn.automaton(data)
    assert fst.Fst.read_from_string(automaton.format("openfst")).input_symbols().find(1) == r"\x20"
